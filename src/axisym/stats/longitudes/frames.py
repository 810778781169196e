"""Turning frames, and what all the scans need to test many of them at once.

A frame turns as a belt of sunspots does, at Ω = Ω₀ − shear · sin²(the belt's latitude).
"""

import numpy as np

from axisym.stats.choices import ALPHA
from axisym.stats.validation import Array

ROTATION_DAYS = 27.2753  # as seen from the Earth
GREATEST_SHEAR = 4.0  # degrees a day
SCATTER_DEGREES = 15  # the standard deviation of the groups about an active longitude
# Groups are seen on the side that faces the Earth. Bins of a rotation, or of half of one, would
# alias that into the frames tried; bins of 20 days and their halves do not.
WIDEST_BIN_DAYS = 20.0
CARRINGTON_RATE = 360 / 25.38  # sidereal, in degrees a day
SMOOTHING_DAYS = 180


def unit_phasors(degrees: Array) -> Array:
    """exp(i angle), in the precision of the angles."""
    angles = degrees * (np.pi / 180)
    phasors = np.empty(angles.shape, np.result_type(angles, np.complex64))
    phasors.real, phasors.imag = np.cos(angles), np.sin(angles)
    return phasors


class Belt:
    """The running mean of sin²(latitude) from day `start` to day `end`, bridging any gaps."""

    def __init__(self, days: Array, latitudes: Array, start: float, end: float) -> None:
        self.start = start
        self._days = np.linspace(start, end, int(end - start) + 2)
        order = np.argsort(days, kind="stable")
        totals = np.append(0, np.cumsum(np.sin(np.radians(latitudes[order])) ** 2))
        first = np.searchsorted(days[order], self._days - SMOOTHING_DAYS / 2)
        last = np.searchsorted(days[order], self._days + SMOOTHING_DAYS / 2)
        seen = last > first
        means = (totals[last] - totals[first])[seen] / (last - first)[seen]
        curve = np.interp(self._days, self._days[seen], means)
        steps = (curve[1:] + curve[:-1]) / 2
        self.mean = float(steps.mean())
        self._lag = np.append(0, np.cumsum((steps - self.mean) * np.diff(self._days)))

    def lag(self, days: Array) -> Array:
        """∫ (sin² − its mean over time) dt: the degrees lost for each unit of shear."""
        return np.interp(days, self._days, self._lag)

    def drift(self, days: Array, rate: Array | float, shear: Array | float) -> Array:
        """The degrees of Carrington longitude that a frame has gained since the start.

        Longitude grows in the direction of rotation, so a faster frame gains. `rate` is its
        mean excess over Carrington's, and shear makes it slower while the belt is high.
        """
        return rate * (days - self.start) - shear * self.lag(days)

    def equatorial_rate(self, rate: float, shear: float) -> float:
        """The frame's Ω₀, sidereal, in degrees a day."""
        return CARRINGTON_RATE + rate + shear * self.mean


class RateBank:
    """The clustered location test in many steadily turning frames at once.

    `rows` are a sum's and its terms', over bins at `days`. `rates`, in degrees a day, rise evenly
    from -r to r through zero.
    """

    def __init__(self, rows: Array, days: Array, rates: Array) -> None:
        angles = np.radians(rates[len(rates) // 2 :, None] * (days - (days[0] + days[-1]) / 2))
        # Opposite rates share their cosines and sines, and close rates have similar ones. So a
        # few dozen singular vectors represent all the rates, to the precision of the sums.
        left, values, right = np.linalg.svd([np.cos(angles), np.sin(angles)], full_matrices=False)
        self._factors = {}
        for real in (np.float32, np.float64):
            rank = int((values > values.max() * np.finfo(real).eps).sum(axis=1).max())
            basis = right[:, None, :rank] * rows[:, None]
            mixture = (left * values[:, None])[:, None, :, :rank]
            self._factors[real] = basis.astype(real), mixture.astype(real)

    def powers(self, sums: Array) -> tuple[Array, Array]:
        """|Σ z|² and Σ |L_j|² at each rate: shape (rates, ...) from sums of shape (bins, ...)."""
        basis, mixture = self._factors[sums.real.dtype.type]
        parts = np.ascontiguousarray(sums).reshape(len(sums), -1).view(basis.dtype)
        reduced = (basis.reshape(-1, len(sums)) @ parts).reshape(*basis.shape[:3], -1)
        even, odd = (mixture @ reduced).view(sums.dtype)
        odd *= 1j
        slower, faster = _powers(even + odd), _powers(np.subtract(even, odd, out=even))
        signal, noise = np.concatenate([slower[:, :0:-1], faster], axis=1)
        return signal.reshape(-1, *sums.shape[1:]), noise.reshape(-1, *sums.shape[1:])


def _powers(totals: Array) -> Array:
    """The squared modulus of the first row, and the sum of those of the rest. Overwrites totals."""
    squares = totals.view(totals.real.dtype)
    np.square(squares, out=squares)
    both = np.array([squares[0], squares[1:].sum(axis=0)])
    return both[..., ::2] + both[..., 1::2]


class LeastPvalueLaw:
    """The simulated law of the least p-value among a scan's candidates."""

    def __init__(self, least_log_pvalues: Array) -> None:
        self._draws = np.sort(least_log_pvalues).astype(float)

    def pvalue(self, least_log_pvalue: Array | float) -> Array:
        as_small = np.searchsorted(self._draws, least_log_pvalue, side="right")
        return np.asarray((as_small + 1) / (len(self._draws) + 1))

    @property
    def critical_pvalue(self) -> float:
        """A candidate below this gives the scan p ≤ 0.05. Zero if the draws are too few."""
        allowed = int(ALPHA * (len(self._draws) + 1))
        return float(np.exp(self._draws[allowed - 1])) if allowed else 0.0

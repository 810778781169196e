"""The turning frames of the scan for active longitudes, and the law of their least p-value.

A frame turns as a belt of sunspots does, at Ω = Ω₀ − shear · sin²(the belt's latitude). A
candidate is a number of evenly spaced longitudes (its mode m), a hemisphere and a frame. It gets
the clustered F ratio of exp(i m (longitude − the frame's drift)).
"""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator
from scipy.sparse import csr_array

from axisym.stats.choices import ALPHA
from axisym.stats.distributions.draws import batch_sizes, open_uniform
from axisym.stats.symmetry.clustered import (
    SCAN_PARTNERS,
    Nests,
    orthonormal_rows,
    ratio_log_pvalue,
    term_count,
)
from axisym.stats.validation import Array

ROTATION_DAYS = 27.2753  # as seen from the Earth
GREATEST_SHEAR = 4.0  # degrees a day
SCATTER_DEGREES = 15  # the standard deviation of the groups about an active longitude
# Groups are seen on the side that faces the Earth. Bins of a rotation, or of half of one, would
# alias that into the frames tried; bins of 20 days and their halves do not.
WIDEST_BIN_DAYS = 20.0
CARRINGTON_RATE = 360 / 25.38  # sidereal, in degrees a day
SMOOTHING_DAYS = 180

MODES, DRIFTING_MODES = (1, 2, 3, 4), (1, 2)
GREATEST_RATE = 1.0  # degrees a day
_FEWEST_BINS = 100
RATE_STEP, SHEAR_STEP = 0.02, 1.0  # for one longitude; two need half of each
_DAYS_SPREAD, _LAG_SPREAD = 1200, 30  # standard deviations up to which those steps are enough
_BATCH_CANDIDATES = 200_000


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


class TooFewTimesError(ValueError):
    """The observations cannot support a scan."""


class BinnedGroups:
    """The groups in `rows`, in the `bins` of time given for each. `weights` is for all groups."""

    def __init__(self, rows: Array, bins: Array, weights: Array) -> None:
        self.totals = np.bincount(bins, weights[rows])
        self.variances = np.bincount(bins, weights[rows] ** 2)
        entries = weights[rows].astype(np.float32), (bins, rows)
        self._binning = csr_array(entries, shape=(len(self.totals), len(weights)))

    def sums(self, phasors: Array) -> Array:
        """Weighted sums in each bin, for phasors of shape (groups, samples)."""
        parts = np.ascontiguousarray(phasors).view(phasors.real.dtype)
        return (self._binning @ parts).view(phasors.dtype)


class Hemisphere(BinnedGroups):
    """The groups of one hemisphere or of both: their belt, and their bins in time."""

    def __init__(
        self, name: str, kept: Array, days: Array, latitudes: Array, weights: Array
    ) -> None:
        self.name, self.kept = name, kept
        self.belt = Belt(days[kept], latitudes[kept], days.min(), days.max())
        width = WIDEST_BIN_DAYS
        while np.ptp(days) < _FEWEST_BINS * width:
            width /= 2
        self.bins, bins = np.unique((days[kept] - days.min()) // width, return_inverse=True)
        super().__init__(np.flatnonzero(kept), bins, weights)
        counts = np.bincount(bins)
        self.days = np.bincount(bins, days[kept]) / counts
        self.nests = Nests(self.days, counts, self.totals, self.variances, SCAN_PARTNERS)
        self.total_weight = float(weights[kept].sum())

    def fineness(self, values: Array, enough: float) -> int:
        """By how much to divide a grid's step, so that no frame falls far from the grid."""
        mean = np.average(values, weights=self.variances)
        spread = np.sqrt(np.average((values - mean) ** 2, weights=self.variances))
        return max(1, int(np.ceil(spread / enough)))


class Family:
    """The candidates of one mode and hemisphere: each of `rates` with each of `shears`."""

    def __init__(
        self, mode: int, hemisphere: Hemisphere, terms: int, rates: Array, shears: Array
    ) -> None:
        self.mode, self.hemisphere, self.terms = mode, hemisphere, terms
        self.rates, self.shears = rates, shears
        belt, days = hemisphere.belt, hemisphere.days
        rows = orthonormal_rows(hemisphere.variances, terms)
        self._bank = RateBank(rows, days - belt.start, mode * rates)
        self._unshear = np.exp(-1j * np.radians(mode * belt.drift(days[:, None], 0, shears)))

    def powers(self, sums: Array) -> tuple[Array, Array]:
        """The signal and the noise, of shape (rates, shears, samples)."""
        return self._bank.powers(sums[:, None] * self._unshear[..., None].astype(sums.dtype))

    def least_log_pvalues(self, sums: Array) -> Array:
        return ratio_log_pvalue(*self.powers(sums), self.terms).min(axis=(0, 1))


def _least_log_pvalues(found: Iterator[tuple[Family, Array]]) -> Array:
    """The least over all the families, for each sample of their sums."""
    return np.min([family.least_log_pvalues(sums) for family, sums in found], axis=0)


def _grid(mode: int, hemisphere: Hemisphere) -> tuple[Array, Array]:
    """The rates and the shears that are tried."""
    if mode not in DRIFTING_MODES:
        return np.zeros(1), np.zeros(1)
    days, lags = hemisphere.days, hemisphere.belt.lag(hemisphere.days)
    rates = round(mode * GREATEST_RATE / RATE_STEP) * hemisphere.fineness(days, _DAYS_SPREAD)
    shears = round(mode * GREATEST_SHEAR / SHEAR_STEP) * hemisphere.fineness(lags, _LAG_SPREAD)
    return (
        GREATEST_RATE * np.arange(-rates, rates + 1) / rates,
        GREATEST_SHEAR * np.arange(shears + 1) / shears,
    )


class FrameSearch:
    """Every candidate for groups at these days and latitudes. No longitude enters it."""

    def __init__(
        self, days: Array, latitudes: Array, terms: int | None, weights: Array | None = None
    ) -> None:
        if np.ptp(days) < ROTATION_DAYS:
            raise TooFewTimesError(
                f"times span {np.ptp(days):.3g} days, less than one solar rotation; "
                "give them in days or as dates, not in years"
            )
        self.days, self.terms, self._nested = days, term_count(terms), terms is None
        weights = np.ones(len(days)) if weights is None else weights / weights.max()
        both = Hemisphere("both", np.ones(len(days), bool), days, latitudes, weights)
        if len(both.days) <= 2 * self.terms:
            raise TooFewTimesError(
                f"terms={self.terms} needs more than {2 * self.terms} well separated times; "
                f"times has {len(both.days)}"
            )
        sides = {"north": latitudes > 0, "south": latitudes < 0, "equator": latitudes == 0}
        self._sides = [
            Hemisphere(name, kept, days, latitudes, weights)
            for name, kept in sides.items()
            if kept.any()
        ]
        self.hemispheres = [both] + [
            side
            for side in self._sides
            if side.name != "equator" and len(side.days) > 2 * self.terms
        ]
        self.families = [
            Family(mode, hemisphere, self.terms, *_grid(mode, hemisphere))
            for mode in MODES
            for hemisphere in self.hemispheres
        ]
        self.size = sum(family.rates.size * family.shears.size for family in self.families)
        self._batch = max(1, _BATCH_CANDIDATES // max(self.size, len(days)))

    def sums(self, phasors: Array) -> Iterator[tuple[Family, Array]]:
        """Each family with its sums, for exp(i longitude) of shape (groups, samples)."""
        phasors = np.ascontiguousarray(phasors)
        harmonics = {1: phasors}
        for mode in MODES[1:]:
            harmonics[mode] = harmonics[mode - 1] * phasors
        for family in self.families:
            yield family, family.hemisphere.sums(harmonics[family.mode])

    def least_log_pvalues(self, phasors: Array) -> Array:
        """The scan's statistic for each sample."""
        batches = np.split(phasors, range(self._batch, phasors.shape[1], self._batch), axis=1)
        return np.concatenate([_least_log_pvalues(self.sums(batch)) for batch in batches])

    def _nested_sums(self, rng: Generator, count: int) -> Iterator[tuple[Family, Array]]:
        """As `sums`, for nests that do not cross the equator."""
        both = self.hemispheres[0]
        for mode in MODES:
            drawn = {side.name: side.nests.draw(rng, count) for side in self._sides}
            drawn["both"] = np.zeros((len(both.bins), count), np.complex64)
            for side in self._sides:
                drawn["both"][np.searchsorted(both.bins, side.bins)] += drawn[side.name]
            yield from ((f, drawn[f.hemisphere.name]) for f in self.families if f.mode == mode)

    def _independent_sums(self, rng: Generator, count: int) -> Iterator[tuple[Family, Array]]:
        uniform = open_uniform(rng, count * len(self.days), np.float32)
        return self.sums(unit_phasors(360 * uniform.reshape(len(self.days), -1)))

    def null_law(self, n_resamples: int, rng: Generator) -> LeastPvalueLaw:
        """The statistic at the same times and latitudes, when no longitude is favoured.

        The groups come in nests by default, and are independent if `terms` was given.
        """
        draw = self._nested_sums if self._nested else self._independent_sums
        sizes = batch_sizes(n_resamples, self._batch)
        return LeastPvalueLaw(np.concatenate([_least_log_pvalues(draw(rng, k)) for k in sizes]))

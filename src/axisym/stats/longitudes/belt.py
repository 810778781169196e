"""Frames that turn as a belt of sunspots does, at Ω = Ω₀ − shear · sin²(the belt's latitude)."""

import numpy as np

from axisym.stats.validation import Array

CARRINGTON_RATE = 360 / 25.38  # sidereal, in degrees a day
SMOOTHING_DAYS = 180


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

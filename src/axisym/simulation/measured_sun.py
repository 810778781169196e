"""Simulated cycles whose nests are fitted to a measured memory, and that favour no longitude."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from axisym.simulation.nests import CYCLE_DAYS, belt_latitudes
from axisym.stats.longitudes.scan_input import Births
from axisym.stats.validation import Array

# Few data may set no upper limit, but the simulated nests must fit in a cycle.
_LONGEST_DAYS, _MOST_PARTNERS = 730, 100


class NestLaw(NamedTuple):
    """A nest's members emerge at exponential times, while its longitude takes a random walk.

    In harmonic m, the correlation of longitudes then fades at the rate 1/life + m² diffusion.
    """

    size: float  # the mean number of members
    life: float  # days
    diffusion: float = 0.0  # square radians a day

    @classmethod
    def fitted(
        cls, first: Mapping[str, float], second: Mapping[str, float], *, longer: bool = False
    ) -> "NestLaw":
        """From the two harmonics' `Memory.summary`. The law has their time scales, and the first
        one's variance. With `longer`, the nests are as long and as large as the 95% limits allow.
        """
        time_scale = first["time_scale_upper" if longer else "time_scale"]
        excess = 1 / first["independent_share_lower" if longer else "independent_share"] - 1
        if not (time_scale > 0 and excess > 0):  # no memory was found, so they may be NaN
            return cls(1, 1)
        time_scale, excess = min(time_scale, _LONGEST_DAYS), min(excess, _MOST_PARTNERS)
        # The walk is given at most half of the fading, however short the second time scale is.
        ratio = np.nan_to_num(first["time_scale"] / second["time_scale"])
        walk = float(np.clip((ratio - 1) / 3, 0, 0.5))
        partners = excess / (1 - walk)
        # With 1 + Poisson members, each has size - 1/size partners.
        size = (partners + np.sqrt(partners**2 + 4)) / 2
        return cls(float(size), time_scale / (1 - walk), walk / time_scale)


class SimulatedSun:
    """Fixed times and latitudes, for cycles of these sizes, whose longitudes can be drawn anew."""

    def __init__(self, rng: Generator, law: NestLaw, sizes: Sequence[int]) -> None:
        parts = [self._cycle(rng, law, size) for size in sizes]
        days, self.latitudes, self._first = map(np.concatenate, zip(*parts, strict=True))
        self.cycles = np.repeat(np.arange(len(sizes)), sizes)
        self.days = days + CYCLE_DAYS * self.cycles
        gaps = np.where(self._first, 0, np.diff(days, prepend=0))
        self._steps = np.degrees(np.sqrt(2 * law.diffusion * gaps)).astype(np.float32)

    @staticmethod
    def _cycle(rng: Generator, law: NestLaw, size: int) -> tuple[Array, Array, Array]:
        """Days, latitudes and whether a group is its nest's first, in order of nest and time."""
        nests = np.repeat(np.arange(size), 1 + rng.poisson(law.size - 1, size))[:size]
        onsets = CYCLE_DAYS * rng.beta(2.5, 3.5, nests[-1] + 1)
        days = onsets[nests] + rng.exponential(law.life, size)
        days = days[np.lexsort([days, nests])]
        return days, belt_latitudes(rng, nests, days), np.diff(nests, prepend=-1) > 0

    def longitudes(self, rng: Generator, count: int) -> Array:
        """In degrees, with shape (count, groups)."""
        steps = self._steps * rng.standard_normal((count, len(self.days)), np.float32)
        # One walk passes through all the nests, with a uniform jump at the start of each.
        steps[:, self._first] = rng.uniform(-180, 180, (count, self._first.sum()))
        return np.cumsum(steps, axis=1, out=steps)

    def births(self, rng: Generator) -> Births:
        return Births(self.days, self.latitudes, self.longitudes(rng, 1)[0], self.cycles)

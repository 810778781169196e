"""How large a pair of longitudes one cycle's scan would find. These are not confidence bounds."""

from bisect import bisect_left
from itertools import pairwise, product

import numpy as np
from numpy.random import Generator

from axisym.simulation import planting
from axisym.stats.longitudes.frames import (
    GREATEST_RATE,
    Family,
    FrameSearch,
    Hemisphere,
    unit_phasors,
)
from axisym.stats.validation import Array

POWER = 0.8
# A cycle's own nests hide a pair better at some rates, so the limit is that of the worst band.
BANDS = list(pairwise(GREATEST_RATE * edge for edge in (-1, -0.6, -0.2, 0.2, 0.6, 1)))
_NEAR_RATES = 5  # We search so many steps of the grid on each side of a planted rate.


class PlantedPairs:
    """Pairs of longitudes in random frames, planted among one hemisphere's real groups.

    A pair counts as found if a candidate of two longitudes, at nearly its rate, is significant.
    So neither a false alarm elsewhere nor a pattern that the groups already hold counts.
    """

    def __init__(
        self,
        search: FrameSearch,
        longitudes: Array,
        hemisphere: Hemisphere,
        band: planting.Band,
        rng: Generator,
        trials: int,
    ) -> None:
        frames = planting.random_frames(rng, trials, band)
        longitudes, self._kept = longitudes.astype(np.float32)[:, None], hemisphere.kept
        track = frames.track(hemisphere.belt, search.days[self._kept])
        self._places = planting.places(longitudes[self._kept], track)
        self._doubled = unit_phasors(2 * longitudes)
        self._near = []
        for family in search.families:
            side = family.hemisphere
            if family.mode == 2 and (side.kept & hemisphere.kept).any():
                step = family.rates[1] - family.rates[0]
                offsets = step * np.arange(-_NEAR_RATES, _NEAR_RATES + 1)
                drift = side.belt.drift(side.days[:, None], step * np.round(frames.rates / step), 0)
                unturn = unit_phasors(-2 * drift).astype(np.complex64)
                self._near.append((Family(2, side, search.terms, offsets, family.shears), unturn))

    def power(self, share: float, critical_pvalue: float) -> float:
        # This moves the groups as `planting.draw_together` does, but looks the sines up.
        turns = unit_phasors(2 * planting.pull(share).astype(np.float32))
        doubled = np.repeat(self._doubled, self._places.shape[1], axis=1)
        doubled[self._kept] = self._doubled[self._kept] * turns.take(self._places)
        least = [f.least_log_pvalues(f.hemisphere.sums(doubled) * turn) for f, turn in self._near]
        return float(np.mean(np.exp(np.min(least, axis=0)) < critical_pvalue))

    def least_percent(self, critical_pvalue: float, at_least: int) -> int:
        """The least whole percentage that is found 80% of the time; 101 if not even all is."""

        def is_found(percent: int) -> bool:
            return percent > 100 or self.power(percent / 100, critical_pvalue) >= POWER

        # The strides grow, since the answer is mostly at or just above `at_least`.
        low, high = at_least, at_least
        while not is_found(high):
            low, high = high + 1, min(101, 2 * high - at_least + 2)
        return bisect_left(range(101), True, low, high, key=is_found)


def detectable_shares(
    search: FrameSearch, longitudes: Array, critical_pvalue: float, rng: Generator, trials: int
) -> dict[str, float | None]:
    """The share of all the groups, and that of one hemisphere's, in the harder hemisphere."""

    def worst(sides: list[Hemisphere]) -> float | None:
        percent = 1
        for side, band in product(sides, BANDS):
            pairs = PlantedPairs(search, longitudes, side, band, rng, trials)
            if (percent := pairs.least_percent(critical_pvalue, percent)) > 100:
                return None
        return percent / 100

    halves = [side for side in search.hemispheres if side.name != "both"]
    return {
        "detectable_share": worst([side for side in search.hemispheres if side.name == "both"]),
        "detectable_share_of_hemisphere": worst(halves) if len(halves) == 2 else None,
    }

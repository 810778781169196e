"""Do the memory, the default tests and the pooled test hold on a Sun like the measured one?

Each study fits its simulated nests to the groups that it is given, so no stored figure enters it.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from axisym.simulation import planting
from axisym.simulation.nests import (
    CYCLE_DAYS,
    GROUPS,
    belt_latitudes,
    nests_and_onsets,
    pole_rejections,
    scan_rejections,
)
from axisym.stats.choices import ALPHA
from axisym.stats.distributions.draws import stream
from axisym.stats.longitudes import pooled
from axisym.stats.longitudes.frames import (
    GREATEST_SHEAR,
    FrameSearch,
    TooFewTimesError,
    unit_phasors,
)
from axisym.stats.longitudes.memory import HARMONICS, Memory
from axisym.stats.longitudes.scan_input import Births
from axisym.stats.symmetry.clustered import DEFAULT_TERMS
from axisym.stats.validation import Array

Rows = list[dict[str, Any]]
COLUMNS = {
    "memory_study": ["time_scale", "median_estimate", "covered", "replications"],
    "span_study": ["nests", "years", "kappa", "test", "method", "rejections", "replications"],
    "pooled_study": ["mode", "weights", "share", "rejections", "covered", "replications"],
}
TIME_SCALES = (60, 120, 240)  # days
YEARS, KAPPA = (1, 2, 4, 11), 0.2
SHARES = (0.05, 0.08, 0.2)
_YEAR_DAYS, _FEWEST_GROUPS = 365.25, 30
_METHODS = {"six_terms": DEFAULT_TERMS, "default": None}
_MOST_LAYOUTS, _RESAMPLES = 10, 99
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
        """Fit the time scales of two harmonics' `Memory.summary`, and the first one's variance.

        With `longer`, the nests are as long and as large as the 95% limits allow.
        """
        time_scale = first["time_scale_upper" if longer else "time_scale"]
        excess = 1 / first["independent_share_lower" if longer else "independent_share"] - 1
        if not (time_scale > 0 and excess > 0):  # They may be NaN if no memory was found.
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
        """Draw days and latitudes in order of nest and time, and mark each nest's first group."""
        nests, onsets = nests_and_onsets(rng, law.size, size)
        days = onsets + rng.exponential(law.life, size)
        days = days[np.lexsort([days, nests])]
        return days, belt_latitudes(rng, nests, days), np.diff(nests, prepend=-1) > 0

    def longitudes(self, rng: Generator, count: int) -> Array:
        """Draw longitudes in degrees, with shape (count, groups)."""
        steps = self._steps * rng.standard_normal((count, len(self.days)), np.float32)
        # One walk passes through all the nests, with a uniform jump at the start of each.
        steps[:, self._first] = rng.uniform(-180, 180, (count, self._first.sum()))
        return np.cumsum(steps, axis=1, out=steps)

    def births(self, rng: Generator) -> Births:
        return Births(self.days, self.latitudes, self.longitudes(rng, 1)[0], self.cycles)


def _fitted(births: Births, *, longer: bool = False) -> NestLaw:
    first, second = (Memory(births, harmonic).summary() for harmonic in HARMONICS)
    return NestLaw.fitted(first, second, longer=longer)


def _sizes(births: Births) -> list[int]:
    return [len(rows) for rows in births.by_cycle()]


def memory_study(births: Births, replications: int, seed: int) -> Rows:
    """Estimate the time scale and its interval, for nests whose time scale is known."""
    size, rows = _fitted(births).size, []
    if size == 1:  # These groups show no nests that could be imitated.
        return []
    for truth in TIME_SCALES:
        rng = stream(seed, f"memory_study/{truth}")
        found = [
            Memory(SimulatedSun(rng, NestLaw(size, truth), _sizes(births)).births(rng), 1).summary()
            for _ in range(replications)
        ]
        estimates = [each["time_scale"] for each in found if np.isfinite(each["time_scale"])]
        covered = sum(each["time_scale_lower"] < truth < each["time_scale_upper"] for each in found)
        median = float(np.median(estimates)) if estimates else None
        row = {"time_scale": truth, "median_estimate": median, "covered": covered}
        rows.append({**row, "replications": replications})
    return rows


def _simulated_stretches(
    rng: Generator, law: NestLaw, years: int, layouts: int, count: int
) -> Iterator[tuple[Array, Array, Array]]:
    """Yield days, latitudes and `count` rows of longitudes, from a cycle's start to its decline."""
    for start in np.linspace(0, max(8 - years, 0), layouts) * _YEAR_DAYS:
        sun = SimulatedSun(rng, law, [GROUPS])
        days = sun.days - sun.days.min() - start
        kept = (days >= 0) & (days < years * _YEAR_DAYS)
        if kept.sum() >= _FEWEST_GROUPS:
            yield days[kept], sun.latitudes[kept], sun.longitudes(rng, count).compress(kept, axis=1)


def _real_stretches(births: Births, years: int) -> Iterator[Array]:
    """Yield the rows of each cycle's successive stretches of so many years."""
    for rows in births.by_cycle():
        days = births.days[rows] - births.days[rows].min()
        stretches = days // (years * _YEAR_DAYS)
        for stretch in range(int(stretches.max())):
            kept = rows[stretches == stretch]
            if len(np.unique(births.days[kept])) >= _FEWEST_GROUPS:
                yield kept


def _all_scan_rejections(
    rng: Generator, days: Array, latitudes: Array, phasors: Array
) -> dict[tuple[str, str], int]:
    counts: dict[tuple[str, str], int] = {}
    for method, terms in _METHODS.items():
        found = scan_rejections(rng, days, phasors, terms, _RESAMPLES)
        counts |= {(scan, method): count for scan, count in found.items()}
    search = FrameSearch(days, latitudes, None)
    pvalues = search.null_law(_RESAMPLES, rng).pvalue(search.least_log_pvalues(phasors.T))
    return counts | {("active_longitudes", "default"): int((pvalues <= ALPHA).sum())}


def _span_trials(
    births: Births, replications: int, seed: int
) -> Iterator[tuple[tuple[str, int, float], dict[tuple[str, str], int], int]]:
    """Yield a design, its rejections by test and method, and the number of samples."""
    layouts = min(_MOST_LAYOUTS, 1 + replications // 100)
    count = replications // layouts
    laws = {"measured": _fitted(births), "longer": _fitted(births, longer=True)}
    for (nests, law), years in product(laws.items(), YEARS):
        rng = stream(seed, f"span_study/{nests}/{years}")
        for days, latitudes, longitudes in _simulated_stretches(rng, law, years, layouts, count):
            phasors = unit_phasors(longitudes)
            yield (nests, years, 0), pole_rejections(days, latitudes, phasors, _METHODS), count
            if nests == "measured":
                few = phasors[::4]
                yield (nests, years, 0), _all_scan_rejections(rng, days, latitudes, few), len(few)
                # This gives a density near 1 + KAPPA cos(longitude), and keeps the nests.
                leaning = unit_phasors(longitudes[::4] - np.degrees(KAPPA * few.imag))
                counts = pole_rejections(days, latitudes, leaning, _METHODS)
                yield (nests, years, KAPPA), counts, len(few)
    for years in YEARS[:-1]:
        for rows in _real_stretches(births, years):
            phasors = unit_phasors(births.longitudes[None, rows])
            counts = pole_rejections(births.days[rows], births.latitudes[rows], phasors, _METHODS)
            yield ("real", years, 0), counts, 1


def span_study(births: Births, replications: int, seed: int) -> Rows:
    """Find the level and power of the clustered tests at each span. Scans get fewer samples."""
    totals: dict[tuple[Any, ...], Array] = defaultdict(lambda: np.zeros(2, int))
    for design, counts, samples in _span_trials(births, replications, seed):
        for test_and_method, rejections in counts.items():
            totals[design + test_and_method] += rejections, samples
    columns = COLUMNS["span_study"]
    return [dict(zip(columns, (*key, *sums.tolist()), strict=True)) for key, sums in totals.items()]


def _pooled_trial(
    rng: Generator, sun: SimulatedSun, search: pooled.PooledSearch, share: float
) -> tuple[bool, bool]:
    """Plant the share in a random frame. Say whether the test rejects, and its bound covers."""
    longitudes = sun.longitudes(rng, 1)[0]
    if share:
        rate = rng.uniform(-pooled.GREATEST_RATE, pooled.GREATEST_RATE)
        law = pooled.Law(rng.uniform(0, GREATEST_SHEAR), same_equator=rng.random() < 0.5)
        track = search.track(rate, law)
        longitudes = planting.move_singly(rng, longitudes, track, share, search.mode)
    correlations = search.correlations(longitudes)
    pvalue, _ = search.test(correlations, _RESAMPLES, rng)
    return pvalue <= ALPHA, search.share_bound(correlations) >= share


def pooled_study(
    births: Births, mode: int, weighting: str, weights: Array, replications: int, seed: int
) -> Rows:
    """Test `replications` symmetric Suns, and a quarter as many for each planted share.

    The cycles are as large as the real ones, and the groups get the real `weights`, shuffled.
    """
    law = _fitted(births)
    totals: dict[float, Counter[str]] = defaultdict(Counter)
    for done in range(0, replications, 100):
        rng = stream(seed, f"pooled_study/{mode}/{weighting}/{done}")
        sun, count = SimulatedSun(rng, law, _sizes(births)), min(100, replications - done)
        try:
            search = pooled.PooledSearch(sun.births(rng), mode, rng.permutation(weights))
        except TooFewTimesError:
            continue
        for share in [0.0] * count + list(SHARES) * max(1, count // 4):
            rejected, covered = _pooled_trial(rng, sun, search, share)
            totals[share].update(rejections=int(rejected), covered=int(covered), replications=1)
    key = {"mode": mode, "weights": weighting}
    return [key | {"share": share, **counts} for share, counts in totals.items()]

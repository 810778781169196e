"""Do the memory, the default tests and the pooled test hold on a Sun like the measured one?

Each study fits its nests to the groups that it is given, so no stored figure enters it.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np
from numpy.random import Generator

from axisym.simulation import planting
from axisym.simulation.measured_sun import NestLaw, SimulatedSun
from axisym.simulation.nests import pole_rejections, scan_rejections
from axisym.simulation.seeds import stream
from axisym.stats.choices import ALPHA
from axisym.stats.longitudes import pooled
from axisym.stats.longitudes.frame_search import FrameSearch, TooFewTimesError
from axisym.stats.longitudes.frames import GREATEST_SHEAR, unit_phasors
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
_YEAR_DAYS, _TYPICAL_GROUPS, _FEWEST_GROUPS = 365.25, 4000, 30
_METHODS = {"six_terms": DEFAULT_TERMS, "default": None}
_MOST_LAYOUTS, _RESAMPLES = 10, 99


def _fitted(births: Births, *, longer: bool = False) -> NestLaw:
    first, second = (Memory(births, harmonic).summary() for harmonic in HARMONICS)
    return NestLaw.fitted(first, second, longer=longer)


def _sizes(births: Births) -> list[int]:
    return [len(rows) for rows in births.by_cycle()]


def memory_study(births: Births, replications: int, seed: int) -> Rows:
    """The estimated time scale and its interval, for nests whose time scale is known."""
    size, rows = _fitted(births).size, []
    for truth in TIME_SCALES:
        rng = stream(seed, f"memory_study/{truth}")
        found = [
            Memory(SimulatedSun(rng, NestLaw(size, truth), _sizes(births)).births(rng), 1).summary()
            for _ in range(replications)
        ]
        estimates = [each["time_scale"] for each in found if np.isfinite(each["time_scale"])]
        covered = sum(each["time_scale_lower"] < truth < each["time_scale_upper"] for each in found)
        rows.append(
            {
                "time_scale": truth,
                "median_estimate": float(np.median(estimates)) if estimates else None,
                "covered": covered,
                "replications": replications,
            }
        )
    return rows


class _Tally:
    def __init__(self) -> None:
        self._totals: dict[tuple[Any, ...], Array] = defaultdict(lambda: np.zeros(2, int))

    def add(self, design: tuple[Any, ...], counts: dict[tuple[str, str], int], of: int) -> None:
        for key, count in counts.items():
            self._totals[(*design, *key)] += count, of

    def rows(self) -> Rows:
        return [
            dict(zip(COLUMNS["span_study"], (*key, *totals.tolist()), strict=True))
            for key, totals in self._totals.items()
        ]


def _simulated_stretches(
    rng: Generator, law: NestLaw, years: int, layouts: int, count: int
) -> Iterator[tuple[Array, Array, Array]]:
    """Days, latitudes and `count` rows of longitudes, from the start of a cycle to its decline."""
    for start in np.linspace(0, max(8 - years, 0), layouts) * _YEAR_DAYS:
        sun = SimulatedSun(rng, law, [_TYPICAL_GROUPS])
        days = sun.days - sun.days.min() - start
        kept = (days >= 0) & (days < years * _YEAR_DAYS)
        if kept.sum() >= _FEWEST_GROUPS:
            yield days[kept], sun.latitudes[kept], sun.longitudes(rng, count).compress(kept, axis=1)


def _real_stretches(births: Births, years: int) -> Iterator[Array]:
    """The rows of each cycle's successive stretches of so many years."""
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


def span_study(births: Births, replications: int, seed: int) -> Rows:
    """The level and power of the clustered tests against the span. Scans get fewer samples."""
    tally, layouts = _Tally(), min(_MOST_LAYOUTS, 1 + replications // 100)
    count = replications // layouts
    laws = {"measured": _fitted(births), "longer": _fitted(births, longer=True)}
    for (nests, law), years in product(laws.items(), YEARS):
        rng = stream(seed, f"span_study/{nests}/{years}")
        for days, latitudes, longitudes in _simulated_stretches(rng, law, years, layouts, count):
            phasors = unit_phasors(longitudes)
            tally.add((nests, years, 0), pole_rejections(days, latitudes, phasors, _METHODS), count)
            if nests == "measured":
                few = phasors[::4]
                counts = _all_scan_rejections(rng, days, latitudes, few)
                tally.add((nests, years, 0), counts, len(few))
                # This gives a density near 1 + KAPPA cos(longitude), and keeps the nests.
                leaning = unit_phasors(longitudes[::4] - np.degrees(KAPPA * few.imag))
                counts = pole_rejections(days, latitudes, leaning, _METHODS)
                tally.add((nests, years, KAPPA), counts, len(few))
    for years in YEARS[:-1]:
        for rows in _real_stretches(births, years):
            phasors = unit_phasors(births.longitudes[None, rows])
            counts = pole_rejections(births.days[rows], births.latitudes[rows], phasors, _METHODS)
            tally.add(("real", years, 0), counts, 1)
    return tally.rows()


def _pooled_trial(
    rng: Generator, sun: SimulatedSun, search: pooled.PooledSearch, share: float
) -> tuple[bool, bool]:
    """Whether the test rejects, and whether its bound covers, with the share in a random frame."""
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
    """`replications` symmetric Suns with cycles as large as the real ones, and a quarter as many
    for each planted share. The groups get the real `weights`, in a random order."""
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

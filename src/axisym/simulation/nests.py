"""The level and power of the tests and scans, on cycles with nests of given sizes and lifetimes.

These nests stand still and end abruptly. measured_sun.py has nests that fade as the Sun's do.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.random import Generator

from axisym.simulation import planting
from axisym.stats.choices import ALPHA
from axisym.stats.distributions.components import von_mises_fisher
from axisym.stats.distributions.draws import stream
from axisym.stats.longitudes import scans
from axisym.stats.longitudes.frames import FrameSearch, unit_phasors
from axisym.stats.numerics.geometry import Decomposition
from axisym.stats.symmetry.clustered import clustered_procedures, term_count, time_weights
from axisym.stats.symmetry.procedures import PROCEDURES, rejects
from axisym.stats.validation import Array

GROUPS, CYCLE_DAYS, _SPREAD_DEGREES = 4000, 4000, 10
_KAPPAS = (0.04, 0.08, 0.12, 0.16, 0.24, 0.32)
# A design is a nest's mean size, its lifetime in days and the skewness. Size 1 means no nests.
TEST_DESIGNS = sorted(
    [(1, 0, kappa) for kappa in (0.0, *_KAPPAS)]
    + [(size, days, 0.0) for size in (3, 6, 12) for days in (30, 90, 180, 365, 730, 1460)]
    + [(6, 90, kappa) for kappa in _KAPPAS],
    key=itemgetter(0),
)
# A scan's design ends with the shares of the groups to plant on a pair of longitudes.
_SHARES = (0.1, 0.2, 0.3, 0.4)
SCAN_DESIGNS = [(1, 0, ()), (6, 30, ()), (6, 90, _SHARES)]
SCAN_DESIGNS += [(12, 180, _SHARES), (12, 365, ()), (12, 730, ())]
_TESTS_PER_LAYOUT, _SCANS_PER_LAYOUT, _RESAMPLES = 250, 500, 499
_LEVEL_TO_POWER = 10  # A level must be known more finely than a power.


def nests_and_onsets(rng: Generator, size: float, groups: int) -> tuple[Array, Array]:
    """Give each group a nest, and the day on which that starts in a cycle's rise and fall."""
    nests = np.repeat(np.arange(groups), 1 + rng.poisson(size - 1, groups))[:groups]
    return nests, CYCLE_DAYS * rng.beta(2.5, 3.5, nests[-1] + 1)[nests]


def layout(rng: Generator, size: int, lifetime: int, groups: int = GROUPS) -> tuple[Array, Array]:
    """Give each group a nest and a day. A nest's members emerge evenly within its lifetime."""
    nests, onsets = nests_and_onsets(rng, size, groups)
    return nests, onsets + lifetime * rng.random(groups)


def belt_latitudes(rng: Generator, nests: Array, days: Array) -> Array:
    """Each nest keeps a latitude, 6° or so from belts that close on the equator from 28°."""
    middles = np.bincount(nests, days) / np.bincount(nests)
    heights = np.abs(rng.normal(28 * np.exp(-middles / 2700), 6))
    return (rng.choice([-1, 1], len(heights)) * heights)[nests]


def draw_phasors(rng: Generator, nests: Array, kappa: float, count: int) -> Array:
    """Draw exp(i longitude) for `count` cycles. Members scatter about their nest's longitude."""
    law = von_mises_fisher(np.eye(2)[0], kappa)
    first, second = law.draw(rng, count * (nests[-1] + 1), np.float32)
    offsets = rng.standard_normal((count, len(nests)), np.float32)
    offsets *= np.radians(_SPREAD_DEGREES)
    centres = (first + 1j * second).reshape(count, -1)
    phasors = np.empty(offsets.shape, np.complex64)
    phasors.real, phasors.imag = np.cos(offsets), np.sin(offsets)
    # Unlike indexing, `take` keeps each cycle contiguous, which the tests' speed depends on.
    return centres.take(nests, axis=1) * phasors


def pole_rejections(
    days: Array, latitudes: Array, phasors: Array, clustered: Mapping[str, int | None]
) -> dict[tuple[str, str], int]:
    """Count by test and method. `clustered` has each clustered method's name and its terms."""
    signs = np.array([phasors.real, phasors.imag])
    heights = np.radians(latitudes).astype(signs.dtype)
    parts = Decomposition(np.sin(heights), np.cos(heights), signs)
    times = (days * 86400e6).astype("m8[us]")  # The default tests need times with a unit.
    methods = {"plain": PROCEDURES} | {
        name: clustered_procedures(time_weights(times, terms)) for name, terms in clustered.items()
    }
    return {
        (test, name): int(rejects(procedures[test], parts, ALPHA).sum())
        for name, procedures in methods.items()
        for test in ("scatter", "location", "hybrid", "covariance")
    }


def scan_rejections(
    rng: Generator, days: Array, phasors: Array, terms: int | None, n_resamples: int
) -> dict[str, int]:
    bins = scans.TimeBins(days)
    sums = bins.sums(phasors)
    both = {
        "rate_scan": scans.rate_scan(bins, terms),
        "window_scan": scans.window_scan(bins, terms)[0],
    }
    return {
        name: int((scan.pvalue(sums, n_resamples, rng) <= ALPHA).sum())
        for name, scan in both.items()
    }


def simulate_tests(
    size: int, lifetime: int, kappa: float, replications: int, terms: int | None, seed: int
) -> list[dict[str, Any]]:
    """The times and latitudes are redrawn every 250 replications, and the longitudes in each."""
    totals: Counter[tuple[str, str]] = Counter()
    for done in range(0, replications, _TESTS_PER_LAYOUT):
        name = f"nests/{size}/{lifetime}/{kappa}/{done}"
        rng = stream(seed, name)
        nests, days = layout(rng, size, lifetime)
        latitudes = belt_latitudes(stream(seed, f"{name}/latitudes"), nests, days)
        phasors = draw_phasors(rng, nests, kappa, min(_TESTS_PER_LAYOUT, replications - done))
        totals.update(pole_rejections(days, latitudes, phasors, {"clustered": terms}))
        by_scan = scan_rejections(rng, days, phasors, terms, _RESAMPLES)
        totals.update({(scan, "clustered"): count for scan, count in by_scan.items()})
    design = {"nest_size": size, "lifetime": lifetime, "kappa": kappa, "terms": term_count(terms)}
    rows = [{"test": t, "method": m, "rejections": count} for (t, m), count in totals.items()]
    return [{**design, **row, "replications": replications} for row in rows]


def simulate_scan(
    size: int, lifetime: int, shares: tuple[float, ...], cycles: int, terms: int | None, seed: int
) -> list[dict[str, Any]]:
    """Scan `cycles` symmetric cycles, and a tenth as many for each share and way of planting it.

    The times, the latitudes and the null law are redrawn every 500 cycles.
    """
    totals: dict[tuple[float, str | None], Counter[str]] = defaultdict(Counter)
    for done in range(0, cycles, _SCANS_PER_LAYOUT):
        rng = stream(seed, f"scan_study/{size}/{lifetime}/{done}")
        nests, days = layout(rng, size, lifetime)
        search = FrameSearch(days, belt_latitudes(rng, nests, days), terms)
        law = search.null_law(_RESAMPLES, rng)
        symmetric = draw_phasors(rng, nests, 0.0, min(_SCANS_PER_LAYOUT, cycles - done)).T
        samples: dict[tuple[float, str | None], Array] = {(0.0, None): symmetric}
        longitudes = np.angle(symmetric[:, ::_LEVEL_TO_POWER], deg=True)
        frames = planting.random_frames(rng, longitudes.shape[1])
        track = frames.track(search.hemispheres[0].belt, days)
        for share in shares:
            singly = planting.move_singly(rng, longitudes, track, share)
            samples[share, "singly"] = unit_phasors(singly)
            samples[share, "nests"] = unit_phasors(planting.draw_together(longitudes, track, share))
        for key, phasors in samples.items():
            rejected = law.pvalue(search.least_log_pvalues(phasors)) <= ALPHA
            totals[key].update(rejections=int(rejected.sum()), replications=len(rejected))
    design = {"nest_size": size, "lifetime": lifetime}
    return [
        {**design, "share": share, "planted": way, "terms": term_count(terms), **counts}
        for (share, way), counts in totals.items()
    ]

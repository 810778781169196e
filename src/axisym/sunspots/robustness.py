"""Does a cycle's asymmetry hold up? Clustering, the analyst's choices, and drifting frames."""

import warnings
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy.special import chdtrc

from axisym.catalogues.observations.first_sightings import FEWEST_GROUPS
from axisym.stats.distributions.draws import stream
from axisym.stats.longitudes import scans
from axisym.stats.longitudes.active_longitudes import (
    RESAMPLES,
    ActiveLongitudeResult,
    active_longitude_scan,
    describe,
)
from axisym.stats.longitudes.frames import FrameSearch, TooFewTimesError
from axisym.stats.longitudes.scan_input import in_days
from axisym.stats.symmetry.clustered import Nests, orthonormal_rows, ratio_log_pvalue, term_count
from axisym.stats.symmetry.null_laws import fisher_combination
from axisym.stats.validation import Array, AxisWarning
from axisym.sunspots.analysis import (
    POLE_TESTS,
    asymmetry,
    clustered_pvalue,
    pole_pvalues,
    symmetry_tests,
)
from axisym.sunspots.groups import KEY, POLE, Groups, Rows
from axisym.sunspots.sensitivity import detectable_shares

Settings = Mapping[str, Any]  # This is the setting `robustness`.
TERMS = (2, 3, 4, 6, 8, 12, 16, 24)
SCAN_RESAMPLES, CHOICE_RESAMPLES = 4999, 499
_FIRST_RESAMPLES, _WORTH_MORE_DRAWS = 199, 0.15
# So many pairs are planted in each band of rates: with a number of terms, and by default.
_TRIALS, _FEWER_TRIALS = 200, 80
_CANDIDATE = ["mode", "rate", "shear", "hemisphere", "pvalue"]
_DETAILS = ["equatorial_rate", "longitude", "amplitude", "least_pvalue", "critical_pvalue"]
_SIZES = ["n", "terms", "resamples", "complete", "main"]
_SHARES = ["detectable_share", "detectable_share_of_hemisphere"]
COLUMNS = {
    "active_longitudes": [*KEY, *_CANDIDATE, "pvalue_holm", *_SHARES, *_DETAILS, *_SIZES],
    "active_longitude_choices": [*KEY, "choice", *_CANDIDATE, "pvalue_holm", *_DETAILS, *_SIZES],
}


def by_terms(groups: Groups) -> Rows:
    return [
        {"test": test, "terms": k, "pvalue_clustered": clustered_pvalue(groups, test, POLE, k)}
        for test in POLE_TESTS
        for k in TERMS
    ]


def weighted_pvalues(
    points: Array, weights: Array, days: Array, terms: int | None
) -> dict[str, tuple[float, float]]:
    """Each test's plain and clustered p-value about the pole, with fixed positive weights.

    Equal weights give the library's tests. The clustered p-value is NaN where a few times hold
    so much of the weight that they count for no more than the terms.
    """
    signs = np.exp(1j * np.arctan2(points[:, 1], points[:, 0]))
    summands = {
        "scatter": weights * signs**2,
        "location": weights * signs,
        "covariance": weights * signs * points[:, 2],
    }
    statistics = {
        test: 2 * abs(values.sum()) ** 2 / np.square(np.abs(values)).sum()
        for test, values in summands.items()
    }
    plain = {test: float(chdtrc(2, statistic)) for test, statistic in statistics.items()}
    plain["hybrid"] = float(chdtrc(4, statistics["scatter"] + statistics["location"]))

    distinct, which, counts = np.unique(days, return_inverse=True, return_counts=True)
    variances, count = np.bincount(which, weights**2), term_count(terms)
    clustered = dict.fromkeys(summands, np.nan)
    if variances.sum() ** 2 / np.square(variances).sum() > count + 0.5:
        if terms is None:
            nests = Nests(distinct, counts, np.bincount(which, weights), variances)
            rows = np.vstack([np.ones(len(counts)), nests.term_rows()])
        else:
            rows = orthonormal_rows(variances, terms)
        for test, values in summands.items():
            power = np.abs(rows[:, which] @ values) ** 2
            clustered[test] = float(np.exp(ratio_log_pvalue(power[0], power[1:].sum(), count)))
    clustered["hybrid"] = fisher_combination([clustered["scatter"], clustered["location"]])[1]
    return {test: (plain[test], clustered[test]) for test in plain}


def choices(groups: Groups, settings: Settings) -> Rows:
    """Every test about the pole, on subsets of the groups and weighted by their greatest area."""
    subsets: dict[str, Array] = {
        "all": np.ones(len(groups.times), bool),
        "north": groups.latitudes > 0,
        "south": groups.latitudes < 0,
        "no_east_limb": groups.born_in_sight(settings["east_limb"]),
        "no_lettered": np.array([not name[-1].isalpha() for name in groups.names]),
        "least_area": groups.areas >= settings["least_area"],
    }
    found = {
        (choice, int(kept.sum())): pole_pvalues(groups.select(kept), settings["terms"])
        for choice, kept in subsets.items()
        if kept.sum() >= FEWEST_GROUPS
    }
    if (kept := groups.area_weights > 0).sum() >= FEWEST_GROUPS:
        weighted = groups.points[kept], groups.area_weights[kept], groups.days[kept]
        found["greatest_area", int(kept.sum())] = weighted_pvalues(*weighted, settings["terms"])
    return [
        {"choice": choice, "n": n, "test": test}
        | dict(zip(("pvalue", "pvalue_clustered"), pvalues[test], strict=True))
        for (choice, n), pvalues in found.items()
        for test in POLE_TESTS
    ]


def selection(groups: Groups, east_limb: float) -> dict[str, Any]:
    """How many groups the east limb and the weighting by area concern."""
    placed = int(np.isfinite(groups.meridian_distances).sum())
    hidden = placed - int(groups.born_in_sight(east_limb).sum())
    return {
        "n": len(groups.times),
        "with_meridian_distance": placed,
        "near_east_limb": hidden if placed else None,
        "east_limb_share": hidden / placed if placed else None,
        "from_archive": groups.record["from_archive"],
        "with_greatest_area": int((groups.area_weights > 0).sum()),
    }


def _resampled(
    row_with: Callable[[int], dict[str, Any]], resamples: int, terms: int | None
) -> dict[str, Any]:
    """Make a scan's row. Only a small p-value needs many draws, so by default we try a few first.

    A number of terms always gets them all, which keeps the p-values of earlier releases.
    """
    if terms is None and (row := row_with(_FIRST_RESAMPLES))["pvalue"] > _WORTH_MORE_DRAWS:
        return row | {"resamples": _FIRST_RESAMPLES}
    return row_with(resamples) | {"resamples": resamples}


def _scan_pvalue(scan: scans.Scan, phasors: Array, rng: Generator, draws: int) -> dict[str, Any]:
    return {"pvalue": float(scan.pvalue(scan.bins.sums(phasors), draws, rng))}


def scan_tables(groups: Groups, terms: int | None, seed: int) -> dict[str, Rows]:
    """One p-value for each scan, and every candidate's own."""
    bins, phasors = scans.TimeBins(groups.days), np.exp(1j * np.radians(groups.longitudes))
    tables: dict[str, Rows] = {"scans": [], "scan_profiles": []}
    if len(bins.counts) <= 3 * term_count(terms):
        return tables
    windows, spans = scans.window_scan(bins, terms)

    def date(day: float) -> str:
        return str((groups.times[0] + np.timedelta64(int(day * 86400), "s")).astype("M8[D]"))

    labels: dict[str, Rows] = {
        "rate": [{"rate": rate, "start": None, "end": None} for rate in scans.RATES.tolist()],
        "window": [{"rate": None, "start": date(a), "end": date(b)} for a, b in spans],
    }
    for name, scan in (("rate", scans.rate_scan(bins, terms)), ("window", windows)):
        own = scan.candidate_pvalues(phasors)
        rng = stream(seed, f"scan/{name}/{groups.record['catalogue']}/{groups.record['cycle']}")
        tables["scans"].append(
            {
                "scan": name,
                **labels[name][int(own.argmin())],
                "least_pvalue": float(own.min()),
                **_resampled(partial(_scan_pvalue, scan, phasors, rng), SCAN_RESAMPLES, terms),
            }
        )
        tables["scan_profiles"] += [
            {"scan": name, **label, "pvalue_clustered": pvalue}
            for label, pvalue in zip(labels[name], own.tolist(), strict=True)
        ]
    return tables


def _search(groups: Groups, terms: int) -> FrameSearch:
    return FrameSearch(in_days(groups.times), groups.latitudes, terms)


def scan_of_row(groups: Groups, row: Mapping[str, Any]) -> ActiveLongitudeResult:
    """The whole result behind a row of active_longitudes.csv, without resampling again."""
    outcome = row["pvalue"], row["critical_pvalue"], row["resamples"]
    return describe(_search(groups, row["terms"]), groups.longitudes, *outcome, dated=True)


def _best_candidate(
    groups: Groups, weights: Array | None, terms: int | None, rng: Generator, draws: int
) -> dict[str, Any]:
    position = groups.times, groups.latitudes, groups.longitudes
    scan = active_longitude_scan(
        *position, terms=terms, n_resamples=draws, rng=rng, weights=weights
    )
    return {column: getattr(scan, column) for column in [*_CANDIDATE, *_DETAILS, "n", "terms"]}


def active_longitude_tables(groups: Groups, settings: Settings, seed: int) -> dict[str, Rows]:
    """The scan for active longitudes under each choice. Too few groups or times give no row."""
    name = f"active_longitudes/{groups.record['catalogue']}/{groups.record['cycle']}"
    terms, areas = settings["terms"], groups.area_weights
    in_sight = groups.born_in_sight(settings["east_limb"])
    rows = []
    for choice, chosen, weights, resamples in (
        ("all", groups, None, RESAMPLES),
        ("no_east_limb", groups.select(in_sight), None, CHOICE_RESAMPLES),
        ("greatest_area", groups.select(areas > 0), areas[areas > 0], CHOICE_RESAMPLES),
    ):
        if len(chosen.times) >= FEWEST_GROUPS:
            scan = partial(
                _best_candidate, chosen, weights, terms, stream(seed, f"{name}/{choice}")
            )
            with suppress(TooFewTimesError):
                rows.append({"choice": choice, **_resampled(scan, resamples, terms)})
    whole = [row for row in rows if row["choice"] == "all"]
    rng, trials = stream(seed, f"{name}/planted"), _FEWER_TRIALS if terms is None else _TRIALS
    shares = []
    for row in whole:
        search = _search(groups, row["terms"])
        found = detectable_shares(search, groups.longitudes, row["critical_pvalue"], rng, trials)
        shares.append(row | found)
    return {"active_longitudes": shares, "active_longitude_choices": rows}


def _without_nan(row: dict[str, Any]) -> dict[str, Any]:
    """JSON has no NaN."""
    return {
        name: None if isinstance(value, float) and np.isnan(value) else value
        for name, value in row.items()
    }


def scrutinise(groups: Groups, settings: Settings, seed: int) -> dict[str, Rows]:
    """The cycle's share of each table of `results/cycles`."""
    terms = settings["terms"]
    with warnings.catch_warnings(action="ignore", category=AxisWarning):
        tables = {
            "tests": symmetry_tests(groups, terms, covariance=True),
            "terms": by_terms(groups),
            "asymmetry": [fit] if (fit := asymmetry(groups, terms)) else [],
            "choices": choices(groups, settings),
            "selection": [selection(groups, settings["east_limb"])],
            **scan_tables(groups, terms, seed),
            **active_longitude_tables(groups, settings, seed),
        }
    complete = {"complete": groups.record["complete"]}
    return {
        name: [groups.key | _without_nan(row) | complete for row in rows]
        for name, rows in tables.items()
    }

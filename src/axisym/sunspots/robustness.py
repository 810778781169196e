"""Does a cycle's asymmetry hold up? Clustering, the analyst's choices, and drifting frames."""

import warnings
from typing import Any

import numpy as np

from axisym.catalogues.births import FEWEST_GROUPS
from axisym.simulation.seeds import stream
from axisym.stats.cautions import AxisWarning
from axisym.stats.longitudes import scans
from axisym.stats.symmetry.clustered import projection_norm, time_weights
from axisym.stats.symmetry.null_laws import VarianceRatio
from axisym.stats.symmetry.weighted import weighted_pvalues
from axisym.stats.validation import Array
from axisym.sunspots.active_longitudes import active_longitude_tables
from axisym.sunspots.analysis import AXES, PAPER_TESTS, POLE_TESTS, clustered_pvalue, result_row
from axisym.sunspots.groups import POLE, Groups, cosine_fit
from axisym.sunspots.options import Robustness

Rows = list[dict[str, Any]]
TERMS = (2, 3, 4, 6, 8, 12, 16, 24)
SCAN_RESAMPLES = 4999


def clustered_tests(groups: Groups, terms: int) -> Rows:
    return [
        {
            **result_row(groups, axis, name, test(groups.points, theta)),
            "terms": terms,
            "pvalue_clustered": clustered_pvalue(groups, name, theta, terms),
        }
        for axis, theta in AXES.items()
        for name, test in (POLE_TESTS if axis == "pole" else PAPER_TESTS).items()
    ]


def by_terms(groups: Groups) -> Rows:
    return [
        {
            "test": test,
            "terms": terms,
            "pvalue_clustered": clustered_pvalue(groups, test, POLE, terms),
        }
        for test in POLE_TESTS
        for terms in TERMS
    ]


def asymmetry(groups: Groups, terms: int) -> dict[str, float | None]:
    """The longitudes' density as 1 + amplitude · cos(longitude - peak), with a 95% region.

    The region is the disc of mean signs that the clustered location test would not reject. It
    bounds the longitude only if it leaves out the origin.
    """
    angles = np.radians(groups.longitudes)
    signs = np.array([np.cos(angles), np.sin(angles)])
    amplitude, longitude = cosine_fit(groups.longitudes)
    variance = projection_norm(signs, time_weights(groups.times, terms))
    critical = VarianceRatio(2, 2 * terms).critical_value(0.05)
    radius = 2 * float(np.sqrt(critical * variance)) / len(angles)  # on the amplitude's scale
    half = float(np.degrees(np.arcsin(radius / amplitude))) if radius < amplitude else None
    return {
        "amplitude": amplitude,
        "amplitude_lower": max(amplitude - radius, 0),
        "amplitude_upper": amplitude + radius,
        "longitude": longitude,
        "longitude_lower": None if half is None else (longitude - half) % 360,
        "longitude_upper": None if half is None else (longitude + half) % 360,
        "region_radius": radius,
    }


def _weighted_by_area(groups: Groups, terms: int) -> Rows:
    kept = groups.area_weights > 0
    if kept.sum() < FEWEST_GROUPS:
        return []
    found = weighted_pvalues(
        groups.points[kept], groups.area_weights[kept], groups.times[kept], terms
    )
    key = {"choice": "greatest_area", "n": int(kept.sum())}
    return [
        {**key, "test": test, "pvalue": found[test][0], "pvalue_clustered": found[test][1]}
        for test in POLE_TESTS
    ]


def choices(groups: Groups, settings: Robustness) -> Rows:
    """Every test about the pole, on each subset that the catalogue's columns can pick, and with
    the groups weighted by their greatest area."""
    subsets: dict[str, Array] = {
        "all": np.ones(len(groups.times), bool),
        "north": groups.latitudes > 0,
        "south": groups.latitudes < 0,
        "no_east_limb": groups.born_in_sight(settings["east_limb"]),
        "no_lettered": np.array([not name[-1].isalpha() for name in groups.names]),
        "least_area": groups.areas >= settings["least_area"],
    }
    return [
        {
            "choice": choice,
            "n": int(kept.sum()),
            "test": name,
            "pvalue": test(groups.points[kept], POLE).pvalue,
            "pvalue_clustered": clustered_pvalue(groups, name, POLE, settings["terms"], kept),
        }
        for choice, kept in subsets.items()
        if kept.sum() >= FEWEST_GROUPS
        for name, test in POLE_TESTS.items()
    ] + _weighted_by_area(groups, settings["terms"])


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


def scan_tables(groups: Groups, terms: int, seed: int) -> dict[str, Rows]:
    """One p-value for each scan, and every candidate's own."""
    bins, phasors = scans.TimeBins(groups.days), np.exp(1j * np.radians(groups.longitudes))
    tables: dict[str, Rows] = {"scans": [], "scan_profiles": []}
    if len(bins.counts) <= 3 * terms:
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
                "pvalue": float(scan.pvalue(scan.bins.sums(phasors), SCAN_RESAMPLES, rng)),
                "resamples": SCAN_RESAMPLES,
            }
        )
        tables["scan_profiles"] += [
            {"scan": name, **label, "pvalue_clustered": pvalue}
            for label, pvalue in zip(labels[name], own.tolist(), strict=True)
        ]
    return tables


def scrutinise(groups: Groups, settings: Robustness, seed: int) -> dict[str, Rows]:
    """The cycle's share of each table of `results/cycles`."""
    terms = settings["terms"]
    with warnings.catch_warnings(action="ignore", category=AxisWarning):
        tables = {
            "tests": clustered_tests(groups, terms),
            "terms": by_terms(groups),
            "asymmetry": [asymmetry(groups, terms)] if len(np.unique(groups.times)) > terms else [],
            "choices": choices(groups, settings),
            "selection": [selection(groups, settings["east_limb"])],
            **scan_tables(groups, terms, seed),
            **active_longitude_tables(groups, settings, seed),
        }
    return {
        name: [
            {**groups.key, **{k: None if v != v else v for k, v in row.items()}}
            | {"complete": groups.record["complete"]}
            for row in rows
        ]
        for name, rows in tables.items()
    }

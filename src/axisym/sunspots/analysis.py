"""Section 6 for one cycle: the tests, the size of the asymmetry and the density of the cosines.

`terms` is the setting `robustness.terms`. None, its default, allows for the Sun's nests.
"""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from axisym.catalogues.observations.first_sightings import FEWEST_GROUPS
from axisym.stats.choices import ALPHA
from axisym.stats.distributions.kernel_density import CosineDensity
from axisym.stats.numerics.coordinates import to_angles
from axisym.stats.symmetry.clustered import NEST_DAYS, projection_norm, term_count, time_weights
from axisym.stats.symmetry.null_laws import VarianceRatio
from axisym.stats.symmetry.public_tests import (
    covariance_test,
    hybrid_test,
    location_test,
    scatter_test,
)
from axisym.stats.symmetry.sample import SymmetryResult
from axisym.stats.validation import Array, AxisWarning
from axisym.sunspots.groups import KEY, POLE, Groups, Rows, cosine_fit

AXES: dict[str, Any] = {"pole": POLE, "mean": "mean", "pca": "pca"}
PAPER_TESTS: dict[str, Callable[..., SymmetryResult]] = {
    "scatter": scatter_test,
    "location": location_test,
    "hybrid": hybrid_test,
}
POLE_TESTS: dict[str, Callable[..., SymmetryResult]] = {
    **PAPER_TESTS,
    "covariance": covariance_test,
}
EAST_LIMB_COLUMNS = [*KEY, "east_limb", "n", "test", "pvalue"]
_FEWEST_FOR_DENSITY = 10


def _has_enough_times(times: Array, terms: int | None) -> bool:
    return len(np.unique(times)) > term_count(terms)


def clustered_pvalue(groups: Groups, test: str, theta: Any, terms: int | None) -> float:
    """It is NaN where there are too few distinct times for so many terms."""
    if not _has_enough_times(groups.times, terms):
        return np.nan
    return POLE_TESTS[test](groups.points, theta, times=groups.times, terms=terms).pvalue


def pole_pvalues(groups: Groups, terms: int | None) -> dict[str, tuple[float, float]]:
    """Each test's plain and clustered p-value about the pole."""
    return {
        name: (test(groups.points, POLE).pvalue, clustered_pvalue(groups, name, POLE, terms))
        for name, test in POLE_TESTS.items()
    }


def _result_row(groups: Groups, axis: str, test: str, terms: int | None) -> dict[str, Any]:
    """One test's plain and clustered p-values."""
    # The row gives the axis's standard error, which says more than the warning.
    with warnings.catch_warnings(action="ignore", category=AxisWarning):
        result = POLE_TESTS[test](groups.points, AXES[axis])
        clustered = clustered_pvalue(groups, test, AXES[axis], terms)
    return {
        **groups.key,
        "n": result.n,
        "axis": axis,
        "test": test,
        "statistic": result.statistic,
        "df": result.df,
        "pvalue": result.pvalue,
        "complete": groups.record["complete"],
        "axis_tilt": 90 - abs(float(to_angles(result.theta)[0])),
        "axis_standard_error": result.axis_standard_error,
        "terms": term_count(terms),
        "pvalue_clustered": clustered,
        "allowed_time_scale": NEST_DAYS if terms is None else None,
    }


def symmetry_tests(groups: Groups, terms: int | None = None, *, covariance: bool = False) -> Rows:
    """The paper's tests about each axis. The `covariance` test exists only for a given axis."""
    return [
        _result_row(groups, axis, test, terms)
        for axis in AXES
        for test in (POLE_TESTS if covariance and axis == "pole" else PAPER_TESTS)
    ]


def east_limb_tests(groups: Groups, east_limb: float) -> Rows:
    """The paper's tests about the pole, without the groups first seen at the east limb."""
    points = groups.points[groups.born_in_sight(east_limb)]
    if len(points) < FEWEST_GROUPS:
        return []
    key = {**groups.key, "east_limb": east_limb, "n": len(points)}
    return [
        {**key, "test": name, "pvalue": test(points, POLE).pvalue}
        for name, test in PAPER_TESTS.items()
    ]


def asymmetry(groups: Groups, terms: int | None, mode: int = 1) -> dict[str, float | None] | None:
    """The longitudes' density as 1 + amplitude · cos mode(longitude - peak), with a 95% region.

    The region is the disc of means that the clustered test would not reject: the location test
    for mode 1, and the scatter test for mode 2. It bounds the longitude only if it leaves out the
    origin. The result is None where that test gives no p-value.
    """
    if not _has_enough_times(groups.times, terms):
        return None
    angles, period = mode * np.radians(groups.longitudes), 360 / mode
    amplitude, peak = cosine_fit(groups.longitudes, mode)
    weights = time_weights(groups.times, terms)
    variance = projection_norm(np.array([np.cos(angles), np.sin(angles)]), weights)
    critical = VarianceRatio(2, 2 * len(weights)).critical_value(ALPHA)
    # The amplitude is twice the length of the mean, so the radius is doubled too.
    radius = 2 * float(np.sqrt(critical * variance)) / len(angles)
    half = float(np.degrees(np.arcsin(radius / amplitude))) / mode if radius < amplitude else None
    return {
        "amplitude": amplitude,
        "amplitude_lower": max(amplitude - radius, 0),
        "amplitude_upper": amplitude + radius,
        "longitude": peak,
        "longitude_lower": None if half is None else (peak - half) % period,
        "longitude_upper": None if half is None else (peak + half) % period,
        "region_radius": radius,
    }


def _parts_of_cycle(groups: Groups) -> dict[str, Array]:
    """The paper's caption takes quarters of the duration; its authors' example, of the groups."""
    ranks = (np.arange(len(groups.times)) + 0.5) / len(groups.times)
    return {
        "whole": np.ones(len(ranks), bool),
        "first_quarter": groups.phases < 0.25,
        "last_quarter": groups.phases >= 0.75,
        "first_quarter_of_groups": ranks < 0.25,
        "last_quarter_of_groups": ranks >= 0.75,
    }


def densities(groups: Groups) -> tuple[Rows, Rows]:
    """For each part of the cycle: the 90% set's intervals, and the curve."""
    latitudes = np.linspace(-90, 90, 721)
    cosines = np.sin(np.radians(latitudes))
    intervals, curves = [], []
    for part, inside in _parts_of_cycle(groups).items():
        seen = groups.latitudes[inside]
        if len(seen) < _FEWEST_FOR_DENSITY or np.ptp(seen) == 0:
            continue
        estimate = CosineDensity(groups.points[inside], POLE)
        found = estimate.highest_density_set(0.9)
        key = {**groups.key, "part": part, "complete": groups.record["complete"]}
        fit = {"n": len(seen), "bandwidth": estimate.bandwidth, "threshold": found.threshold}
        belts = {
            "north_share": float(np.mean(seen > 0)),
            "mean_unsigned_latitude": float(np.abs(seen).mean()),
            "highest_latitude": float(np.abs(seen).max()),
        }
        for ends, mode in zip(found.intervals, found.modes, strict=True):
            lower, upper, peak = np.degrees(np.arcsin([*ends, mode])).tolist()
            intervals.append(key | fit | {"lower": lower, "upper": upper, "mode": peak} | belts)
        meridian = np.column_stack([np.sqrt(1 - cosines**2), 0 * cosines, cosines])
        columns = {
            "latitude": latitudes,
            "cosine": cosines,
            "density": estimate.pdf(cosines).round(12),
            "density_on_sphere": estimate.sphere_pdf(meridian).round(12),
        }
        rows = np.column_stack(list(columns.values())).tolist()
        curves += [{**key, **dict(zip(columns, row, strict=True))} for row in rows]
    return intervals, curves

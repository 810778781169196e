"""Section 6 for one cycle: the tests, and the density of the cosines."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from axisym.stats.cautions import AxisWarning
from axisym.stats.distributions.kernel_density import CosineDensity
from axisym.stats.numerics.coordinates import to_angles
from axisym.stats.symmetry.given_axis_tests import covariance_test
from axisym.stats.symmetry.main_tests import hybrid_test, location_test, scatter_test
from axisym.stats.symmetry.sample import SymmetryResult
from axisym.stats.validation import Array
from axisym.sunspots.groups import POLE, Groups

AXES: dict[str, Any] = {"pole": POLE, "mean": "mean", "pca": "pca"}
PAPER_TESTS: dict[str, Callable[..., SymmetryResult]] = {
    "scatter": scatter_test,
    "location": location_test,
    "hybrid": hybrid_test,
}
POLE_TESTS = {**PAPER_TESTS, "covariance": covariance_test}
_FEWEST_FOR_DENSITY = 10


def result_row(groups: Groups, axis: str, test: str, result: SymmetryResult) -> dict[str, Any]:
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
    }


def clustered_pvalue(
    groups: Groups, test: str, theta: Any, terms: int, kept: Any = slice(None)
) -> float:
    """NaN where there are too few distinct times for so many terms."""
    times = groups.times[kept]
    if len(np.unique(times)) <= terms:
        return np.nan
    return POLE_TESTS[test](groups.points[kept], theta, times=times, terms=terms).pvalue


def symmetry_tests(groups: Groups, terms: int = 6) -> list[dict[str, Any]]:
    # The table gives each axis's standard error, which says more than the warning.
    with warnings.catch_warnings(action="ignore", category=AxisWarning):
        return [
            result_row(groups, axis, name, test(groups.points, theta))
            | {"terms": terms, "pvalue_clustered": clustered_pvalue(groups, name, theta, terms)}
            for axis, theta in AXES.items()
            for name, test in PAPER_TESTS.items()
        ]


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


def densities(groups: Groups) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """For each part of the cycle: the 90% set's intervals, and the curve."""
    latitudes = np.linspace(-90, 90, 721)
    cosines = np.sin(np.radians(latitudes))
    intervals, curves = [], []
    for part, inside in _parts_of_cycle(groups).items():
        if inside.sum() < _FEWEST_FOR_DENSITY or np.ptp(groups.latitudes[inside]) == 0:
            continue
        estimate = CosineDensity(groups.points[inside], POLE)
        found = estimate.highest_density_set(0.9)
        key = {**groups.key, "part": part, "complete": groups.record["complete"]}
        for ends, mode in zip(found.intervals, found.modes, strict=True):
            angles = np.degrees(np.arcsin([*ends, mode])).tolist()
            intervals.append(
                {
                    **key,
                    "n": int(inside.sum()),
                    "bandwidth": estimate.bandwidth,
                    "threshold": found.threshold,
                    **dict(zip(("lower", "upper", "mode"), angles, strict=True)),
                    "north_share": float(np.mean(groups.latitudes[inside] > 0)),
                    "mean_unsigned_latitude": float(np.abs(groups.latitudes[inside]).mean()),
                    "highest_latitude": float(np.abs(groups.latitudes[inside]).max()),
                }
            )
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

"""`axisym test`: all that is found in one sample, as its JSON holds it."""

import warnings
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from axisym.cli.bearings import angles, heading
from axisym.stats.choices import ALPHA, OMNIBUS_RESAMPLES, PAPER_TEST_NAMES, RESAMPLES, PaperMethod
from axisym.stats.symmetry.asymmetry import asymmetry_of
from axisym.stats.symmetry.null_laws import holm
from axisym.stats.symmetry.sample import Sample, SymmetryResult
from axisym.stats.validation import Array
from axisym.tables.directions import Directions
from axisym.tables.options import Kind

HARMONICS = {"location": 1, "scatter": 2}
_MOST_RESAMPLED_COORDINATES = 60_000
_WIDEST_MEASURED = 20
_FEW_GROUPS = 5
_IN_OPTIONS = {
    "x has": "there are",
    "rows of x": "rows",
    "axial=True": "--axial",
    "theta": "--axis",
    "clusters cannot go with times": "--cluster cannot go with --times",
    "use 'auto'": "use --axis auto",
}


@dataclass(frozen=True)
class Plan:
    theta: Any
    axial: bool
    kind: Kind
    method: PaperMethod
    seed: int
    omnibus: bool
    groups: int


class Rows(NamedTuple):
    """One group's directions, with their times or their clusters' labels if they have any."""

    points: Array
    times: Array | None
    clusters: Array | None

    @classmethod
    def of(cls, directions: Directions, numbers: ArrayLike) -> "Rows":
        kept = np.asarray(numbers)
        labels = (directions.times, directions.clusters)
        times, clusters = (None if column is None else column[kept] for column in labels)
        return cls(directions.points[kept], times, clusters)


def _in_options(message: object) -> str:
    text = str(message)
    for argument, option in _IN_OPTIONS.items():
        text = text.replace(argument, option)
    return text


def _omnibus(sample: Sample, plan: Plan) -> tuple[SymmetryResult, Array | None]:
    """Holm's adjustment multiplies a p-value by up to the number of groups: it must be finer."""
    result, other_axis = sample.omnibus(OMNIBUS_RESAMPLES, plan.seed)
    if plan.groups > _FEW_GROUPS and result.pvalue <= 0.01:
        return sample.omnibus(max(5 * OMNIBUS_RESAMPLES + 4, 50 * plan.groups - 1), plan.seed)
    return result, other_axis


def _verdict(results: dict[str, SymmetryResult]) -> dict[str, Any]:
    """One test decides, so that the verdict is a test at 5%, not the best of four."""
    deciding = results.get("omnibus", results["hybrid"])
    rejected = deciding.pvalue <= ALPHA
    harmonic = (
        deciding.harmonic
        or HARMONICS[
            min(HARMONICS, key=lambda name: (results[name].pvalue, -results[name].statistic))
        ]
    )
    return {
        "test": deciding.test,
        "pvalue": deciding.pvalue,
        "rejected": rejected,
        "harmonic": harmonic if rejected else None,
        "varying": deciding.varying if rejected else None,
    }


def _size(sample: Sample, verdict: dict[str, Any], kind: Kind) -> dict[str, Any] | None:
    """The size of the asymmetry that was found, or else of an elongation that may be missed."""
    if sample.p > _WIDEST_MEASURED:
        return None
    try:
        found = asymmetry_of(sample, verdict["harmonic"] or 2, 1 - ALPHA)
    except ValueError:  # too few points, or a kind of asymmetry that has no measure
        return None
    if verdict["varying"] and found.direction_error is None:
        return None  # it cancels over the whole sample
    bearing, name = heading(found.direction, sample.theta, kind, both_ways=found.harmonic == 2)
    return {
        "harmonic": found.harmonic,
        "size": found.size,
        "interval": list(found.interval),
        "direction": found.direction.tolist(),
        "direction_error": found.direction_error,
        "bearing": bearing,
        "text": found.describe(name),
    }


def _blank(points: Array, plan: Plan) -> dict[str, Any]:
    return {
        "n": len(points),
        "p": points.shape[1],
        **dict.fromkeys(("axis", "axis_angles", "estimator", "axis_standard_error")),
        "method": plan.method,
        "tests": [],
        "warnings": [],
        "adjustments": [],
        "axial": plan.axial,
        **dict.fromkeys(("cone", "verdict", "asymmetry", "other_axis", "untested")),
    }


def untested(rows: Rows, plan: Plan, error: ValueError) -> dict[str, Any]:
    return {**_blank(rows.points, plan), "untested": _in_options(error)}


def analyse(rows: Rows, plan: Plan) -> dict[str, Any]:
    if plan.method == "monte_carlo" and rows.points.size > _MOST_RESAMPLED_COORDINATES:
        raise ValueError(f"monte_carlo takes up to {_MOST_RESAMPLED_COORDINATES:,} coordinates")
    found = _blank(rows.points, plan)
    with warnings.catch_warnings(record=True, action="always") as caught:
        given_only = "--method high_dimensional" if plan.method == "high_dimensional" else None
        sample = Sample(
            rows.points,
            plan.theta,
            given_only,
            axial=plan.axial,
            clusters=rows.clusters,
            times=rows.times,
        )
        results: dict[str, SymmetryResult] = {
            name: sample.test(name, plan.method, RESAMPLES, plan.seed) for name in PAPER_TEST_NAMES
        }
        if plan.omnibus:
            results["omnibus"], other_axis = _omnibus(sample, plan)
            found["other_axis"] = None if other_axis is None else other_axis.tolist()
        verdict = _verdict(results)
        # The axis's error and the asymmetry's interval hold only for independent rows.
        if rows.times is None:
            found["asymmetry"] = _size(sample, verdict, plan.kind)
        if sample.fit and rows.times is None:
            found["cone"] = sample.fit.estimate().cone(1 - ALPHA)
            found["axis_standard_error"] = min(sample.fit.standard_error, 90.0)
    return {
        **found,
        "n": results["hybrid"].n,
        "method": results["hybrid"].method,
        "estimator": results["hybrid"].estimator,
        "adjustments": list(sample.observations.notes),
        "axis": sample.theta.tolist(),
        "axis_angles": None if plan.kind == "cartesian" else angles(sample.theta),
        "tests": [
            {"test": r.test, "statistic": r.statistic, "df": r.df, "pvalue": r.pvalue}
            for r in results.values()
        ],
        "warnings": list(dict.fromkeys(_in_options(warning.message) for warning in caught or [])),
        "verdict": verdict,
    }


def with_holm(results: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Each group with its verdict's p-value adjusted for the number of groups that were tested."""
    adjusted = holm([r["verdict"]["pvalue"] if r["verdict"] else np.nan for r in results])
    return [
        {**result, "pvalue_holm": None if np.isnan(pvalue) else float(pvalue)}
        for result, pvalue in zip(results, adjusted, strict=True)
    ]

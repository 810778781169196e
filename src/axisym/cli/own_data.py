"""`axisym test`: from a file to its results, as its JSON holds them, and to its plot."""

import argparse
import json
import os
import sys
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from axisym.cli.test import reading_options
from axisym.cli.verdict import NORTH_EAST_DOWN, Result, angles, as_text, bearing_of
from axisym.errors import InputError
from axisym.stats.choices import (
    ALPHA,
    ESTIMATOR_NAMES,
    HARMONIC_OF_TEST,
    OMNIBUS_RESAMPLES,
    PAPER_TEST_NAMES,
    RESAMPLES,
)
from axisym.stats.numerics.coordinates import from_angles
from axisym.stats.numerics.geometry import fold
from axisym.stats.symmetry.asymmetry import asymmetry_of
from axisym.stats.symmetry.null_laws import holm
from axisym.stats.symmetry.sample import Sample, SymmetryResult
from axisym.stats.validation import Array
from axisym.tables.directions import Directions, read
from axisym.tables.notation import parse_number
from axisym.tables.options import Kind

_MOST_PLOTTED_GROUPS = 12
_MOST_RESAMPLED_COORDINATES = 60_000
_MOST_MEASURED_DIMENSIONS = 20
_FEW_GROUPS = 5
# The library's messages name its arguments, and the command's must name its options.
_IN_OPTIONS = {
    "x has": "there are",
    "rows of x": "rows",
    "axial=True": "--axial",
    "theta": "--axis",
    "clusters cannot go with times": "--cluster cannot go with --times",
    "use 'auto'": "use --axis auto",
}


def _in_options(message: object) -> str:
    text = str(message)
    for argument, option in _IN_OPTIONS.items():
        text = text.replace(argument, option)
    return text


def _numbers(text: str, option: str, count: int, wanted: str) -> list[float]:
    values = [parse_number(word.strip()) for word in text.split(",")]
    found = [value for value in values if value is not None]
    if not len(found) == len(values) == count:
        raise InputError(f"{option} must be {wanted}; got {text!r}")
    return found


def _axis(arguments: argparse.Namespace, p: int) -> Any:
    if arguments.axis_angles is not None:
        angles = np.array(
            _numbers(arguments.axis_angles, "--axis-angles", 2, "two angles, as 90,0")
        )
        latitude, longitude = np.degrees(angles) if arguments.unit == "radians" else angles
        if p != 3 or abs(latitude) > (90.1 if arguments.unit == "radians" else 90):
            raise InputError("--axis-angles needs 3 dimensions, and a first angle within ±90°")
        return from_angles(np.clip(latitude, -90, 90), longitude)
    if arguments.axis.lower() in ESTIMATOR_NAMES:
        return arguments.axis.lower()
    vector = _numbers(arguments.axis, "--axis", p, f"auto, mean, pca or {p} numbers with commas")
    if not any(vector):
        raise InputError("--axis is the zero vector, which has no direction")
    return vector


def _verdict(results: dict[str, SymmetryResult]) -> Result:
    """One test decides, so that the verdict is a test at 5%, and not the best of four."""
    deciding = results.get("omnibus", results["hybrid"])
    rejected = deciding.pvalue <= ALPHA
    strongest = min(
        HARMONIC_OF_TEST, key=lambda name: (results[name].pvalue, -results[name].statistic)
    )
    return {
        "test": deciding.test,
        "pvalue": deciding.pvalue,
        "rejected": rejected,
        "harmonic": (deciding.harmonic or HARMONIC_OF_TEST[strongest]) if rejected else None,
        "varying": deciding.varying if rejected else None,
    }


def _size(sample: Sample, verdict: Result, kind: Kind) -> Result | None:
    """Measure the asymmetry that was found, or else an elongation that may be missed."""
    if sample.p > _MOST_MEASURED_DIMENSIONS:
        return None
    try:
        found = asymmetry_of(sample, verdict["harmonic"] or 2, 1 - ALPHA)
    except ValueError:  # The points are too few, or this kind of asymmetry has no measure.
        return None
    if verdict["varying"] and found.direction_error is None:
        return None  # It cancels over the whole sample.
    bearing, name = bearing_of(found.direction, sample.theta, kind, both_ways=found.harmonic == 2)
    return {
        "harmonic": found.harmonic,
        "size": found.size,
        "interval": list(found.interval),
        "direction": found.direction.tolist(),
        "direction_error": found.direction_error,
        "bearing": bearing,
        "text": found.describe(name),
    }


class _Analysis:
    """What is done to each group of a file's rows."""

    def __init__(self, arguments: argparse.Namespace, directions: Directions, groups: int) -> None:
        self.directions, self.groups, self.notes = directions, groups, list(directions.notes)
        self.method, self.seed, self.axial = arguments.method, arguments.seed, arguments.axial
        self.theta = _axis(arguments, directions.points.shape[1])
        if self.axial is None:
            self.axial = directions.kind in ("lines", "poles")
        if self.axial and isinstance(self.theta, str) and self.theta == "mean":
            self.theta = "pca"
            self.notes.append(
                "lines have no mean direction, so the axis is their principal one (pca); for "
                "arrows, say --no-axial"
            )
        self.independent = directions.times is None
        self.omnibus = self.independent and arguments.omnibus is not False
        if not self.independent and (arguments.omnibus or self.method != "asymptotic"):
            option = "--omnibus" if arguments.omnibus else f"--method {self.method}"
            raise InputError(
                f"{option} assumes independent rows, but these have times and may cluster. If they "
                "do not, say --times none"
            )

    def result(self, rows: Array) -> Result:
        """Test the rows with these numbers. If they cannot be tested, `untested` says why."""
        result = {
            "n": len(rows),
            "p": self.directions.points.shape[1],
            **dict.fromkeys(("axis", "axis_angles", "estimator", "axis_standard_error")),
            "method": self.method,
            "tests": [],
            "warnings": [],
            "adjustments": [],
            "axial": self.axial,
            **dict.fromkeys(("cone", "verdict", "asymmetry", "other_axis", "untested")),
        }
        with warnings.catch_warnings(record=True, action="always") as caught:
            try:
                result |= self._findings(self._sample(rows))
            except ValueError as error:
                return result | {"untested": _in_options(error)}
        messages = (_in_options(warning.message) for warning in caught or [])
        return result | {"warnings": list(dict.fromkeys(messages))}

    def _sample(self, rows: Array) -> Sample:
        points, labels = self.directions.points[rows], {}
        if self.method == "monte_carlo" and points.size > _MOST_RESAMPLED_COORDINATES:
            raise ValueError(f"monte_carlo takes up to {_MOST_RESAMPLED_COORDINATES:,} coordinates")
        for name in ("times", "clusters"):
            if (column := getattr(self.directions, name)) is not None:
                labels[name] = column[rows]
        given_only = "--method high_dimensional" if self.method == "high_dimensional" else None
        return Sample(points, self.theta, given_only, axial=self.axial, **labels)

    def _omnibus(self, sample: Sample) -> tuple[SymmetryResult, Array | None]:
        """Holm's adjustment multiplies a p-value by up to the number of groups, so among many
        groups a small p-value is found again with more resamples."""
        result, other_axis = sample.omnibus(OMNIBUS_RESAMPLES, self.seed)
        if self.groups > _FEW_GROUPS and result.pvalue <= 0.01:
            return sample.omnibus(max(5 * OMNIBUS_RESAMPLES + 4, 50 * self.groups - 1), self.seed)
        return result, other_axis

    def _findings(self, sample: Sample) -> Result:
        kind, found = self.directions.kind, Result()
        tests: dict[str, SymmetryResult] = {
            name: sample.test(name, self.method, RESAMPLES, self.seed) for name in PAPER_TEST_NAMES
        }
        if self.omnibus:
            tests["omnibus"], other_axis = self._omnibus(sample)
            found["other_axis"] = None if other_axis is None else other_axis.tolist()
        found["verdict"] = _verdict(tests)
        if self.independent:  # Otherwise the axis's error and the size's interval would not hold.
            found["asymmetry"] = _size(sample, found["verdict"], kind)
            if sample.fit:
                found["cone"] = sample.fit.estimate().cone(1 - ALPHA)
                found["axis_standard_error"] = min(sample.fit.standard_error, 90.0)
        return found | {
            "n": tests["hybrid"].n,
            "method": tests["hybrid"].method,
            "estimator": tests["hybrid"].estimator,
            "adjustments": list(sample.observations.notes),
            "axis": sample.theta.tolist(),
            "axis_angles": None if kind == "cartesian" else angles(sample.theta),
            "tests": [
                {"test": r.test, "statistic": r.statistic, "df": r.df, "pvalue": r.pvalue}
                for r in tests.values()
            ],
        }


def _add_holm(results: list[Result]) -> None:
    """Adjust each group's verdict for the number of groups that were tested."""
    adjusted = holm([r["verdict"]["pvalue"] if r["verdict"] else np.nan for r in results])
    for result, pvalue in zip(results, adjusted, strict=True):
        result["pvalue_holm"] = None if np.isnan(pvalue) else float(pvalue)


def _is_input(plot: Path, file: str) -> bool:
    try:
        source = os.fstat(sys.stdin.fileno()) if file == "-" else Path(file).stat()
        # The path is resolved first, since writing makes any missing folder on the way to a "..".
        return os.path.samestat(source, Path(os.path.realpath(plot)).stat())
    except (OSError, ValueError):
        return False


def _plot(path: Path, samples: list[Array], results: list[Result], kind: Kind) -> None:
    # Matplotlib is slow to import, and most runs draw nothing.
    from axisym.figures.own_sample import PlottedSample, nets_figure, samples_figure
    from axisym.figures.style import font_has_letters, save_as

    shown = []
    for points, result in zip(samples, results, strict=True):
        if not result["untested"]:
            name, theta, axial = result.get("group", ""), np.array(result["axis"]), result["axial"]
            folded = fold(points.T, theta).T if axial else points
            shown.append(PlottedSample(name, folded, theta, result["cone"], axial))
    with warnings.catch_warnings():
        if not all(font_has_letters(sample.name) for sample in shown):
            warnings.simplefilter("ignore", UserWarning)  # Matplotlib would warn of each letter.
            message = "the font lacks some letters of a group's name, so the plot shows boxes"
            print(f"warning: {message}", file=sys.stderr)
        if kind == "cartesian":
            save_as(samples_figure(shown), path)
        else:
            save_as(nets_figure(shown, compass=kind in NORTH_EAST_DOWN), path)


def test_file(arguments: argparse.Namespace) -> None:
    file, plot = arguments.file, arguments.plot
    if plot and _is_input(plot, file):
        raise InputError(f"--plot {plot} is the input file, and would replace it")
    if plot and plot.suffix.lower() not in (".png", ".pdf", ".svg"):
        raise InputError("--plot must end in .png, .pdf or .svg")
    if arguments.seed < 0:
        raise InputError("--seed must not be negative")
    directions, groups = read(file, reading_options(arguments))
    if plot and len(groups) > _MOST_PLOTTED_GROUPS:
        raise InputError(f"--plot draws up to {_MOST_PLOTTED_GROUPS} groups, not {len(groups)}")
    analysis, results = _Analysis(arguments, directions, len(groups)), []
    for name, rows in groups.items():
        result = analysis.result(rows)
        results.append({"group": name, **result} if name else result)
    if all(result["untested"] for result in results):  # One such group among others stops nothing.
        place = f"{file}, group {results[0]['group']!r}" if "group" in results[0] else file
        raise InputError(f"{place}: {results[0]['untested']}")
    if arguments.group:
        _add_holm(results)
    for note in analysis.notes:
        print(f"note: {note}", file=sys.stderr)
    if plot:
        _plot(plot, [directions.points[rows] for rows in groups.values()], results, directions.kind)
    if arguments.json:
        whole = {"groups": results} if arguments.group else results[0]
        whole |= {"skipped": directions.skipped, "notes": analysis.notes}
        print(json.dumps(whole, indent=1))
    else:
        print(as_text(results, directions))

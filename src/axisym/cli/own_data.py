"""`axisym test`: from a file to its results."""

import argparse
import json
import sys
from collections.abc import Mapping
from typing import Any

import numpy as np

from axisym.cli.findings import Plan, Rows, analyse, untested, with_holm
from axisym.cli.plotting import check_plot, draw
from axisym.cli.reading_options import reading_options
from axisym.cli.verdict import as_text
from axisym.errors import InputError
from axisym.stats.choices import ESTIMATOR_NAMES
from axisym.stats.numerics.coordinates import from_angles
from axisym.tables.directions import Directions, read
from axisym.tables.notation import parse_number

_MOST_PLOTTED_GROUPS = 12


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


def _plan(
    arguments: argparse.Namespace, directions: Directions, groups: int
) -> tuple[Plan, list[str]]:
    """What is done to each group, and notes on that."""
    p, notes = directions.points.shape[1], []
    theta = _axis(arguments, p)
    axial = directions.kind in ("lines", "poles") if arguments.axial is None else arguments.axial
    if axial and isinstance(theta, str) and theta == "mean":
        theta = "pca"
        notes.append(
            "lines have no mean direction, so the axis is their principal one (pca); for arrows, "
            "say --no-axial"
        )
    has_times = directions.times is not None
    if has_times and (arguments.omnibus or arguments.method != "asymptotic"):
        option = "--omnibus" if arguments.omnibus else f"--method {arguments.method}"
        raise InputError(
            f"{option} assumes independent rows, but these have times and may cluster. If they do "
            "not, say --times none"
        )
    by_omnibus = arguments.omnibus is not False and not has_times
    plan = Plan(theta, axial, directions.kind, arguments.method, arguments.seed, by_omnibus, groups)
    return plan, notes


def _results(file: str, samples: Mapping[str | None, Rows], plan: Plan) -> list[dict[str, Any]]:
    """A group that cannot be tested stops nothing, unless none can be."""
    results = []
    for name, rows in samples.items():
        try:
            found = analyse(rows, plan)
        except ValueError as error:
            found = untested(rows, plan, error)
        results.append({"group": name, **found} if name else found)
    if all(result["untested"] for result in results):
        first = results[0]
        where = file + (f", group {first['group']!r}" if "group" in first else "")
        raise InputError(f"{where}: {first['untested']}")
    return results


def test_file(arguments: argparse.Namespace) -> None:
    if arguments.plot:
        check_plot(arguments.plot, arguments.file)
    if arguments.seed < 0:
        raise InputError("--seed must not be negative")
    directions, groups = read(arguments.file, reading_options(arguments))
    if arguments.plot and len(groups) > _MOST_PLOTTED_GROUPS:
        raise InputError(f"--plot draws up to {_MOST_PLOTTED_GROUPS} groups, not {len(groups)}")
    plan, notes = _plan(arguments, directions, len(groups))
    samples = {name: Rows.of(directions, rows) for name, rows in groups.items()}
    results = _results(arguments.file, samples, plan)
    if arguments.group:
        results = with_holm(results)
    notes = directions.notes + notes
    for note in notes:
        print(f"note: {note}", file=sys.stderr)
    if arguments.plot:
        draw(arguments.plot, [rows.points for rows in samples.values()], results, directions.kind)
    if arguments.json:
        whole = {"groups": results} if arguments.group else results[0]
        print(json.dumps({**whole, "skipped": directions.skipped, "notes": notes}, indent=1))
    else:
        print(as_text(results, directions))

"""`axisym test`: from a file to its results."""

import argparse
import json
import sys
import warnings
from typing import Any

import numpy as np

from axisym.cli.verdict import as_text
from axisym.errors import InputError
from axisym.stats.coordinates import from_angles, to_angles
from axisym.stats.inference import Sample
from axisym.stats.validation import Array
from axisym.tables import numbers
from axisym.tables.delimited import read_table
from axisym.tables.directions import Directions, find_directions
from axisym.tables.table import Table

_RESAMPLES = 9999
_MOST_RESAMPLED_COORDINATES = 60_000
_MOST_PLOTTED_GROUPS = 12


def _numbers(text: str, option: str, count: int, wanted: str) -> list[float]:
    values = [numbers.parse(word.strip()) for word in text.split(",")]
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
    if arguments.axis.lower() in ("auto", "mean", "pca"):
        return arguments.axis.lower()
    vector = _numbers(arguments.axis, "--axis", p, f"auto, mean, pca or {p} numbers with commas")
    if not any(vector):
        raise InputError("--axis is the zero vector, which has no direction")
    return vector


def _analyse(points: Array, theta: Any, angular: bool, method: str, seed: int) -> dict[str, Any]:
    if method == "monte_carlo" and points.size > _MOST_RESAMPLED_COORDINATES:
        raise ValueError(f"monte_carlo takes up to {_MOST_RESAMPLED_COORDINATES:,} coordinates")
    with warnings.catch_warnings(record=True, action="always") as caught:
        given_only = "--method high_dimensional" if method == "high_dimensional" else None
        sample = Sample(points, theta, given_only)
        names = ("scatter", "location", "hybrid")
        results = [sample.test(name, method, _RESAMPLES, seed) for name in names]
    first = results[0]
    error = first.axis_standard_error
    return {
        "n": first.n,
        "p": points.shape[1],
        "axis": first.theta.tolist(),
        "axis_angles": [float(angle) for angle in to_angles(first.theta)] if angular else None,
        "estimator": first.estimator,
        "axis_standard_error": None if error is None else min(error, 90.0),
        "method": method,
        "tests": [
            {"test": r.test, "statistic": r.statistic, "df": r.df, "pvalue": r.pvalue}
            for r in results
        ],
        "warnings": list(dict.fromkeys(str(warning.message) for warning in caught or [])),
    }


def _groups(table: Table, column: int | None) -> dict[str | None, list[int]]:
    groups: dict[str | None, list[int]] = {}
    for index, (line, cells) in enumerate(table.rows):
        if column is not None and not cells[column]:
            raise table.fault(line, f"column {table.label(column)!r} is empty")
        groups.setdefault(None if column is None else cells[column], []).append(index)
    return groups


def _read(arguments: argparse.Namespace) -> tuple[Directions, dict[str | None, list[int]]]:
    if (arguments.latitude is None) != (arguments.longitude is None):
        raise InputError("--latitude and --longitude go together")
    if arguments.latitude and arguments.columns:
        raise InputError("give --columns, or --latitude and --longitude, but not both")
    table = read_table(arguments.file)
    group = table.column(arguments.group) if arguments.group else None
    directions = find_directions(
        table,
        columns=arguments.columns and [name.strip() for name in arguments.columns.split(",")],
        angles=(arguments.latitude, arguments.longitude) if arguments.latitude else None,
        unit=arguments.unit,
        normalise=arguments.normalise,
        group=group,
    )
    return directions, _groups(table, group)


def test_file(arguments: argparse.Namespace) -> None:
    if arguments.plot and arguments.plot.suffix.lower() not in (".png", ".pdf", ".svg"):
        raise InputError("--plot must end in .png, .pdf or .svg")
    if arguments.seed < 0:
        raise InputError("--seed must not be negative")
    directions, groups = _read(arguments)
    if arguments.plot and len(groups) > _MOST_PLOTTED_GROUPS:
        raise InputError(f"--plot draws up to {_MOST_PLOTTED_GROUPS} groups, not {len(groups)}")
    theta = _axis(arguments, directions.points.shape[1])
    results = []
    for name, rows in groups.items():
        try:
            found = _analyse(
                directions.points[rows], theta, directions.angular, arguments.method, arguments.seed
            )
        except ValueError as error:
            where = arguments.file + (f", group {name!r}" if name else "")
            cause = str(error).replace("x has", "there are").replace("rows of x", "rows")
            raise InputError(f"{where}: {cause.replace('theta', '--axis')}") from None
        results.append({"group": name, **found} if name else found)

    if arguments.plot:
        from axisym.figures.sample import samples_figure
        from axisym.figures.style import save_as

        panels = [
            (name or "", directions.points[rows], np.array(result["axis"]))
            for (name, rows), result in zip(groups.items(), results, strict=True)
        ]
        save_as(samples_figure(panels), arguments.plot)
    for note in directions.notes:
        print(f"note: {note}", file=sys.stderr)
    if arguments.json:
        whole = {"groups": results} if arguments.group else results[0]
        print(json.dumps({**whole, "notes": directions.notes}, indent=1))
    else:
        print("\n\n".join(as_text(result, directions.columns) for result in results))

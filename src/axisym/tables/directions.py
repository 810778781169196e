"""Unit vectors from a user's table, in Cartesian or angular columns."""

import re
import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from axisym.errors import InputError
from axisym.stats.coordinates import from_angles
from axisym.stats.validation import Array, choice, unit_tolerance
from axisym.tables import numbers
from axisym.tables.angles import LATITUDE, LONGITUDE, latitudes, longitudes, stated_unit
from axisym.tables.delimited import read_table
from axisym.tables.table import Table, plain_name

MOST_DIMENSIONS = 5000
_DECLINATION = ("declination", "dec", "decl", "dej2000", "decj2000", "d")
# Each pair as (the angle from the equator, the angle around the axis). A declination is the
# first in astronomy and the second in palaeomagnetism: its partner tells which.
_ANGLE_PAIRS = [
    (LATITUDE, LONGITUDE),
    (("inclination", "inc", "incl", "i"), _DECLINATION),
    (_DECLINATION, ("rightascension", "ra", "raj2000")),
    (("plunge",), ("trend",)),
]
_ROW_NUMBERS = ("", "id", "index", "row", "no", "n", "nr", "unnamed0")


@dataclass(frozen=True)
class Directions:
    points: Array
    columns: list[str]
    angular: bool
    notes: list[str]


def _from_angle_columns(table: Table, up: int, around: int, unit: str | None) -> Directions:
    labels = [table.label(up), table.label(around)]
    if up == around:
        raise InputError(f"{table.name}: column {labels[0]!r} cannot be both angles")
    latitude, longitude = latitudes(table, up, unit), longitudes(table, around, unit)
    units = [stated_unit(table, column) or unit for column in (up, around)]
    small = [np.abs(latitude).max() <= 1.571, np.abs(longitude).max() <= 6.284]
    if None in units and all(
        known == "radians" or (known is None and fits)
        for known, fits in zip(units, small, strict=True)
    ):
        raise InputError(
            f"{table.name}: the angles are small enough to be in radians; say --radians or "
            "--degrees"
        )
    is_ascension = plain_name(labels[1]) in _ANGLE_PAIRS[2][1]
    if units[1] is None and is_ascension and longitude.min() >= 0 and longitude.max() <= 24:
        raise InputError(
            f"{table.name}: {labels[1]!r} never passes 24, so it may be in hours; "
            "add (hours) to its heading, or say --degrees"
        )
    return Directions(from_angles(latitude, longitude), labels, True, table.notes)


def _from_cartesian_columns(table: Table, columns: list[int], normalise: bool) -> Directions:
    labels = [table.label(column) for column in columns]
    if len(set(columns)) < len(columns):
        raise InputError(f"{table.name}: a column is named twice")
    if not 3 <= len(columns) <= MOST_DIMENSIONS:
        raise InputError(
            f"{table.name}: {len(columns)} column(s) of coordinates, where 3 to "
            f"{MOST_DIMENSIONS:,} are needed; for angles, give --latitude and --longitude"
        )
    points = np.column_stack([table.numbers(column) for column in columns])
    lengths = np.hypot.reduce(points, axis=1)
    wrong = lengths == 0 if normalise else np.abs(lengths - 1) > unit_tolerance(len(columns))
    if wrong.any():
        row = int(wrong.argmax())
        if lengths[row] == 0:
            raise table.fault(table.rows[row][0], "a zero vector has no direction")
        raise table.fault(
            table.rows[row][0],
            f"columns {', '.join(labels[:8])} give length {lengths[row]:.4g}, not 1; choose "
            "columns with --columns, or scale the rows with --normalise",
        )
    return Directions(points / lengths[:, None], labels, False, table.notes)


def _named_coordinates(table: Table, free: list[int]) -> list[int] | None:
    """x, y, z (and w), or one stem with the numbers from 0 or 1, in whatever order they stand."""
    axes = [table.find([name]) for name in "xyzw"]
    if None not in axes[:3]:
        return [column for column in axes if column is not None]
    stems: dict[str, dict[int, int]] = {}
    for column in free if table.header else []:
        if match := re.fullmatch(r"([a-z]+)(\d+)", plain_name(table.label(column))):
            stems.setdefault(match[1], {})[int(match[2])] = column
    runs = [run for run in stems.values() if len(run) >= 3]
    return [column for _, column in sorted(runs[0].items())] if len(runs) == 1 else None


def _numeric_columns(table: Table, free: list[int]) -> list[int]:
    """Columns that are mostly numbers, other than a row counter."""
    found = []
    for column in free:
        values = [numbers.parse(cells[column]) for _, cells in table.rows[:50]]
        if sum(value is not None for value in values) < len(values) / 2:
            continue
        counts = values in (list(range(len(values))), list(range(1, len(values) + 1)))
        named = table.header is not None and plain_name(table.header[column]) in _ROW_NUMBERS
        if not (counts or (named and max(value or 0 for value in values) > 1)):
            found.append(column)
    return found


def _without_extras(table: Table, columns: list[int]) -> list[int]:
    """Drop columns that the unit vectors do not need: a small one would pass for a coordinate."""
    if not 3 < len(columns) <= 60:
        return columns
    rows = [[numbers.parse(cells[column]) for column in columns] for _, cells in table.rows[:1000]]
    values = np.array(rows, float).clip(-1e6, 1e6)
    complete = ~np.isnan(values).any(axis=0)
    squares = np.square(np.nan_to_num(values))
    candidates = complete & (np.ptp(squares, axis=0) > 0)
    needed = candidates.copy()
    needed[candidates] = np.linalg.lstsq(squares[:, candidates], np.ones(len(rows)))[0] > 0.5
    misfit, misfit_of_all = (np.abs(part.sum(axis=1) - 1) for part in (squares[:, needed], squares))
    # Rounding can hide a tiny column, but one that never varies is no coordinate either.
    constant = not (candidates & ~needed).any() and complete.all() and misfit.mean() < 2e-3
    better = misfit.mean() < misfit_of_all.mean() / 2 or constant
    if needed.sum() < 3 or needed.all() or misfit.max() > 2 * unit_tolerance(3) or not better:
        return columns
    extras = [table.label(column) for column, kept in zip(columns, needed, strict=True) if not kept]
    table.notes.append(f"left out column(s) {', '.join(extras)}: the others make unit vectors")
    return [column for column, kept in zip(columns, needed, strict=True) if kept]


def find_directions(
    table: Table,
    *,
    columns: list[str] | None = None,
    angles: tuple[str, str] | None = None,
    unit: str | None = None,
    normalise: bool = False,
    group: int | None = None,
) -> Directions:
    if angles:
        return _from_angle_columns(table, table.column(angles[0]), table.column(angles[1]), unit)
    if columns:
        return _from_cartesian_columns(table, [table.column(name) for name in columns], normalise)
    free = [column for column in range(table.width) if column != group]
    present = {plain_name(heading) for heading in table.header or []}
    pairs = [
        (table.find(up) or 0, table.find(around) or 0)
        for up, around in _ANGLE_PAIRS
        if present & set(up) and present & set(around)
    ]
    named = _named_coordinates(table, free)
    if len(pairs) + bool(named) > 1:
        options = [", ".join(map(table.label, found)) for found in [*pairs, named or []] if found]
        raise InputError(
            f"{table.name}: the directions could be ({') or ('.join(options)}); choose with "
            "--latitude and --longitude, or --columns"
        )
    if pairs:
        return _from_angle_columns(table, *pairs[0], unit)
    found = _without_extras(table, named or _numeric_columns(table, free))
    if normalise and len(found) > 3 and not named:
        table.notes.append(f"took all {len(found)} columns of numbers as coordinates")
    return _from_cartesian_columns(table, found, normalise)


def read_directions(
    path: str | Path,
    *,
    columns: list[str] | None = None,
    angles: tuple[str, str] | None = None,
    unit: str | None = None,
    normalise: bool = False,
) -> Array:
    """The (n, p) unit vectors in a text table, read as `axisym test` reads it.

    `columns` names Cartesian columns and `angles` a latitude and a longitude, where the headings
    do not tell. `unit` is "degrees" or "radians". A broken or ambiguous file is a ValueError.
    """
    if unit is not None:
        choice(unit, "unit", ("degrees", "radians"))
    found = find_directions(
        read_table(path), columns=columns, angles=angles, unit=unit, normalise=normalise
    )
    for note in found.notes:
        warnings.warn(f"{path}: {note}", stacklevel=2)
    return found.points

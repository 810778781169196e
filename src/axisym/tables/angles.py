"""Columns of angles, with the unit and the hemisphere that the table states for them."""

import re

import numpy as np

from axisym.stats.validation import Array
from axisym.tables.table import Table

LATITUDE = ("latitude", "lat", "glat", "decimallatitude")
LONGITUDE = ("longitude", "lon", "long", "lng", "glon", "decimallongitude", "carringtonlongitude")
_DEGREES_IN = {"degrees": 1, "radians": 180 / np.pi, "hours": 15}
_UNIT_WORDS = {
    "radians": "rad|radians?",
    "hours": "h|hrs?|hours?",
    "degrees": "°|º|deg|degrees?|dd",
}
_SIDES = {"N": "north", "S": "south", "E": "east", "W": "west"}


def _remarks(table: Table, column: int) -> list[str]:
    """The words of a heading after its first: "Lat (deg S)" gives deg and s."""
    return re.findall(r"[a-z]+|[°º]", table.label(column).lower())[1:]


def stated_unit(table: Table, column: int) -> str | None:
    words = _remarks(table, column)
    return next(
        (unit for unit, form in _UNIT_WORDS.items() if any(re.fullmatch(form, w) for w in words)),
        None,
    )


def _sides(table: Table, column: int, letters: str) -> Array | int:
    """-1 where a heading, or a column of letters right beside it, says south or west."""
    positive, negative = ({letter.lower(), _SIDES[letter]} for letter in letters)
    for other in sorted(range(table.width), key=lambda other: other != column + 1):
        if table.rows[0][1][other].lower() in positive | negative:
            marks = [cells[other].lower() for _, cells in table.rows]
            if other == column + 1:
                for (line, _), mark in zip(table.rows, marks, strict=True):
                    if mark not in positive | negative:
                        raise table.fault(line, f"{mark!r} is neither {' nor '.join(letters)}")
                return np.array([-1 if mark in negative else 1 for mark in marks])
            if set(marks) <= positive | negative and set(marks) & negative:
                table.notes.append(
                    f"column {table.label(other)!r} was not taken for the hemisphere of "
                    f"{table.label(column)!r}; if it is, put it right after that column"
                )
    words = set(_remarks(table, column))
    return -1 if words & negative and not words & positive else 1


def _degrees(table: Table, column: int, unit: str | None, letters: str, limit: float) -> Array:
    unit = stated_unit(table, column) or unit or "degrees"
    values = np.array(table.numbers(column, letters)) * _DEGREES_IN[unit]
    sides = _sides(table, column, letters)
    lettered = np.array(
        [cells[column].upper().strip(letters) != cells[column].upper() for _, cells in table.rows]
    )
    # A heading's side may be a convention, as in "positive west"; a row's own cannot be negative.
    twice = (lettered & (np.asarray(sides) < 0)) | ((values < 0) & (np.ndim(sides) > 0))
    beyond = np.abs(values) > limit + 0.1 * (unit == "radians")  # 1.571 is π/2, rounded
    for wrong, problem in ((beyond, f"past {limit:g}°"), (twice, "which gives its side twice")):
        if wrong.any():
            line, cells = table.rows[int(wrong.argmax())]
            raise table.fault(line, f"{table.label(column)!r} is {cells[column]}, {problem}")
    return (values * sides).clip(-limit, limit)


def latitudes(table: Table, column: int, unit: str | None = None) -> Array:
    """In degrees. `unit` applies if the heading states none."""
    return _degrees(table, column, unit, "NS", 90)


def longitudes(table: Table, column: int, unit: str | None = None) -> Array:
    return _degrees(table, column, unit, "EW", 720)

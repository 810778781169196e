"""A user's own catalogue: a table of time, group, latitude and longitude."""

import re
from collections.abc import Mapping

from axisym.errors import InputError
from axisym.sunspots.rows import NOT_A_GROUP, Reading, Sighting
from axisym.tables import numbers
from axisym.tables.angles import LATITUDE, LONGITUDE, latitudes, longitudes
from axisym.tables.dates import read_times
from axisym.tables.delimited import parse_table
from axisym.tables.table import Table

_USUAL_NAMES = {
    "time": ("time", "datetime", "timestamp"),
    "date": ("date", "day"),
    "group": ("group", "groupid", "groupnumber", "region", "noaa"),
    "id": ("id",),
    "latitude": LATITUDE,
    "longitude": LONGITUDE,
    "central_meridian_distance": ("centralmeridiandistance", "cmd", "lcm"),
    "area": ("area",),
}


def _optional_numbers(table: Table, column: int | None) -> list[float | None]:
    cells = [(line, "" if column is None else row[column]) for line, row in table.rows]
    given = [(line, cell) for line, cell in cells if cell.lower() not in numbers.MISSING]
    for line, cell in given:
        if numbers.parse(cell) is None:
            raise table.fault(line, f"{cell[:40]!r} is not a number")
    marked = [(line, cell) for line, cell in given if "." in cell or "," in cell]
    doubtful = marked and (len(marked) < len(given) or "," in marked[0][1])
    if doubtful and all(numbers.could_be_thousands(cell) for _, cell in marked):
        line, cell = marked[0]
        raise table.fault(line, f"the mark in {cell!r} may be for thousands or for decimals")
    return [numbers.parse(cell) for _, cell in cells]


def read_own_catalogue(lines: list[str], file: str, names: Mapping[str, str]) -> Reading:
    """`names` gives the headings of any columns that do not have their usual names."""
    table = parse_table(lines, file)
    found = {
        role: table.column(names[role]) if role in names else table.find(usual)
        for role, usual in _USUAL_NAMES.items()
        if role != "id" or ("group" not in names and table.find(_USUAL_NAMES["group"]) is None)
    }

    def required(*roles: str) -> list[int]:
        columns = [column for role in roles if (column := found.get(role)) is not None]
        if not columns:
            raise table.fault(
                table.rows[0][0],
                f"not a DPD or NOAA file, and as a table it has no column {roles[-1]!r}",
            )
        return columns

    when, group = required("date", "time"), required("id", "group")[0]
    if len(when) == 2 and re.match(r"\d+[-/.]\d+[-/.]\d+", table.rows[0][1][when[1]]):
        when = when[1:]  # the time already holds the date
    columns = zip(
        table.rows,
        read_times(table, when),
        latitudes(table, required("latitude")[0]).tolist(),
        (longitudes(table, required("longitude")[0]) % 360).round(10).tolist(),
        _optional_numbers(table, found["central_meridian_distance"]),
        _optional_numbers(table, found["area"]),
        strict=True,
    )
    reading = Reading("table", lines=sum(bool(text.strip()) for text in lines))
    for (line, cells), time, latitude, longitude, meridian, area in columns:
        name = re.sub(r"^'|(?<=\d)[.,]0$", "", cells[group])  # spreadsheets write 13000 as 13000.0
        if name.lower() in numbers.MISSING:
            raise InputError(f"{file}, line {line}: the group has no name")
        reading.sightings.append(
            Sighting(time, name, latitude, longitude, meridian, area, file, line)
        )
    reading.skipped[NOT_A_GROUP] = reading.lines - len(reading.sightings)
    reading.notes = table.notes
    return reading

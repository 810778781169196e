"""The time of each row: from a date and a clock, their parts, a Julian day or a rotation."""

import calendar
import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from axisym.stats.validation import Array
from axisym.tables.notation import is_gap, tidy
from axisym.tables.table import Roles, Table

_CLOCK = r"(\d\d?:\d\d(:\d\d([.,]\d+)?)?|\d{4}(\d\d)?) ?([AP]M)? ?(Z|[+-]\d\d:?\d*)?"
# Pandas would complete a part of a date, so it is given only those that are whole.
_WHOLE_DATE = re.compile(
    r"(\d{4}[-/.]\d\d?[-/.]\d\d?|\d{8}|\d\d?[ -][A-Z]{3,9}[ ,-]+\d{4}"
    rf"|[A-Z]{{3,9}}[ -]\d\d?[ ,-]+\d{{4}}|\d{{4}}[ -][A-Z]{{3}}[ -]\d\d?)([T ,]+{_CLOCK})?"
)
YEAR_LAST = re.compile(r"^(\d\d?)[-/.](\d\d?)[-/.](\d{4})\.?")
_DAY_FIRST, _MONTH_FIRST = r"\3-\2-\1", r"\3-\1-\2"
# TAI, in which the SDO archive writes 2012.01.03_05:00:00_TAI, is within a minute of UTC.
_UNIVERSAL = re.compile(r" ?(UTC?|GMT|TAI)$")
_MONTHS = {name.lower(): number for number, name in enumerate(calendar.month_abbr) if name}
DAY = 86_400
_PARTS_OF_A_DAY = {"hour": (3600, 24), "minute": (60, 60), "second": (1, 61)}
_ROTATION = 27.2752316  # This is the Sun's mean synodic period, in days.
# Each count of time has the Julian day at which it is 0, its step in days, and its likely range.
_COUNTS = {
    "julian_day": (0, 1, (2_290_000, 2_590_000)),
    "modified_julian_day": (2400000.5, 1, (-110_000, 190_000)),
    "rotation": (2398140.2270, _ROTATION, (1, 5000)),
}
_JULIAN_DAY_OF_1970 = 2440587.5


def parse_dates(cells: Iterable[str], order: str = _DAY_FIRST) -> Array:
    """Seconds since 1970 in UTC, with NaN for a gap and infinity for a cell that is no date."""
    codes, distinct = pd.factorize(np.array(list(cells), object))
    texts = [tidy(cell).upper().replace("_", " ").replace(" AT ", " ") for cell in distinct]
    texts = [_UNIVERSAL.sub("Z", YEAR_LAST.sub(order, text)) for text in texts]
    whole = [text if _WHOLE_DATE.fullmatch(text) else None for text in texts]
    times = pd.to_datetime(whole, format="mixed", utc=True, errors="coerce")
    seconds = times.to_numpy("M8[s]").astype(float)
    seconds[times.isna()] = [np.nan if is_gap(cell) else np.inf for cell in distinct[times.isna()]]
    return seconds[codes]


def read_dates(table: Table, column: int) -> Array:
    """Seconds since 1970, with NaN for a gap."""
    written = pd.Series(table.cells(column)).astype(str)
    if written.str.match(r"\d{4}-\d\d-\d\d").all():  # ISO 8601 is many times faster as it is.
        times = pd.to_datetime(written, format="ISO8601", utc=True, errors="coerce")
        if times.notna().all():
            return times.to_numpy("M8[s]").astype(float)
    cells = table.text(column)
    seconds = parse_dates(cells)
    if any(YEAR_LAST.match(tidy(cell)) for cell in pd.unique(cells)):
        month_first = parse_dates(cells, _MONTH_FIRST)
        faults = np.isinf(seconds).sum(), np.isinf(month_first).sum()
        if not any(faults):
            differ = np.nan_to_num(seconds) != np.nan_to_num(month_first)
            table.refuse(differ, column, "which may be day or month first; write YYYY-MM-DD")
        seconds = month_first if faults[1] < faults[0] else seconds
    table.refuse(np.isinf(seconds), column, "which is not a possible date; write 2024-01-31T12:00")
    return seconds


def holds_dates(table: Table, column: int) -> bool:
    readings = [parse_dates(table.sampled(column), order) for order in (_DAY_FIRST, _MONTH_FIRST)]
    are_dates = np.isfinite(readings).any(axis=0)
    return bool(are_dates.sum() > are_dates.size / 2)


def time_columns(roles: Roles) -> dict[str, int]:
    """The columns that give the time, by their roles. It is empty where there are none."""
    table, chosen = roles.table, roles.chosen

    def found(*wanted: str) -> dict[str, int]:
        return {role: column for role in wanted if (column := roles.find(role)) is not None}

    for role in _COUNTS:
        if role in chosen or chosen.get("time") in table.named[role]:
            return {role: chosen[role if role in chosen else "time"]}
    columns = found("date", "time")
    dated = {role: column for role, column in columns.items() if holds_dates(table, column)}
    clocks = [c for c in roles.headed("clock") if table.mostly(c, re.compile(_CLOCK).match)]
    if "time" in columns and "time" not in dated:
        clock = {"clock": columns["time"]}
    elif any(":" in cell for column in dated.values() for cell in table.sampled(column)[:50]):
        clock = {}
    else:
        clock = {"clock": clocks[0]} if clocks else found("hour") and found(*_PARTS_OF_A_DAY)
    if dated and not {"year", "month", "day"} & set(chosen):
        return ({role: dated[role] for role in dated if role in chosen} or dated) | clock
    if len(parts := found("year", "month", "day")) == 3:
        return parts | clock
    # A column that is so headed and holds no dates is refused when it is read.
    if (date := columns.get("date", parts.get("day"))) is not None:
        return {"date": date} | clock
    return next(filter(None, map(found, _COUNTS)), columns)


def _part(table: Table, columns: dict[str, int], role: str, low: int, high: int) -> Array:
    column = columns[role]
    values = table.floats(column)
    if role == "month":
        named = table.text(column, lambda cell: _MONTHS.get(cell[:3].lower(), np.inf), float)
        values = np.where(np.isinf(values), named, values)
    wrong = (values < low) | (values >= high)
    if role in ("year", "month", "rotation"):
        wrong |= np.nan_to_num(values, posinf=0) % 1 != 0
    table.refuse(wrong, column, f"which is not a possible {role}")
    return values


def _from_parts(table: Table, columns: dict[str, int]) -> Array:
    months = 12 * (_part(table, columns, "year", 1000, 3000) - 1970)
    months += _part(table, columns, "month", 1, 13) - 1
    first = np.nan_to_num(months).astype(int).astype("M8[M]")
    start, end = (month.astype("M8[D]").astype(float) for month in (first, first + 1))
    days = start + _part(table, columns, "day", 1, 32) - 1
    table.refuse(days >= end, columns["day"], "which is not a day of that month")
    return np.where(np.isnan(months), np.nan, days * DAY)


def _from_dates(roles: Roles, columns: dict[str, int]) -> Array:
    """Where both the date and the time hold a date, one may be that of an export."""
    table, dated = roles.table, [columns[role] for role in ("date", "time") if role in columns]
    seconds = [read_dates(table, column) for column in dated]
    problem = roles.with_advice(f"so columns {table.listed(dated)} give different days", "time")
    table.refuse(np.abs(seconds[0] - seconds[-1]) >= 2 * DAY, dated[0], problem)
    return seconds[-1]


def read_times(roles: Roles, columns: dict[str, int]) -> Array:
    """Times in UTC, with NaT for a gap. A rotation gives the time at which it began."""
    table = roles.table
    if (role := next(iter(columns))) in _COUNTS:
        origin, step, (low, high) = _COUNTS[role]
        days = origin - _JULIAN_DAY_OF_1970 + step * _part(table, columns, role, low, high)
        seconds = DAY * days
    else:
        seconds = _from_parts(table, columns) if role == "year" else _from_dates(roles, columns)
    for part, (size, limit) in _PARTS_OF_A_DAY.items():
        if part in columns:
            seconds = seconds + size * np.nan_to_num(_part(table, columns, part, 0, limit))
    if (column := columns.get("clock")) is not None:
        # A spreadsheet writes 0930 as 930.
        cells = (re.sub(r"^(?=\d{3}$)", "0", tidy(cell)) for cell in table.text(column))
        clock = parse_dates("" if is_gap(cell) else f"1970-01-01 {cell}" for cell in cells)
        table.refuse(np.isinf(clock), column, "which is not a time of day; write it as 14:30")
        seconds = seconds // DAY * DAY + np.nan_to_num(clock)
    return seconds.round().astype("M8[s]")


def passages(rotation_starts: Array, longitudes: Array) -> Array:
    """When each Carrington longitude crossed the central meridian in its rotation."""
    turned = 1 - np.where(longitudes < 0, longitudes % 360, longitudes) / 360
    return rotation_starts + (turned * _ROTATION * DAY).round().astype("m8[s]")

"""The time of each row: from a date, a date and a clock, its parts, or a Carrington rotation."""

import calendar
import re
from datetime import UTC, datetime, timedelta

import numpy as np
import pandas as pd

from axisym.errors import InputError
from axisym.stats.validation import Array
from axisym.tables import numbers
from axisym.tables.table import Roles, Rows, Table

_NUMERIC = re.compile(r"(\d{1,4})[-/.](\d{1,2})[-/.](\d{1,4})\.?(?:[T ,]+(.*))?")
_ISO = re.compile(
    r"\d{4}-\d\d-\d\d([T ][0-2]\d:[0-5]\d(:[0-5]\d)?Z?)?|\d{8}(T\d{4}(\d\d)?(Z|[+-]\d{4})?)?"
)
_CLOCK = re.compile(
    r"(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?([AP]M)? ?(Z|UTC?|GMT|[+-]\d\d:?\d*)?"
)
_WORDED = ("%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%Y %b %d")
_MONTHS = {name.lower(): number for number, name in enumerate(calendar.month_abbr) if name}
_EPOCH, _DAY = datetime(1970, 1, 1), 86_400
_PART_OF_A_DAY = {"hour": (3600, 24), "minute": (60, 60), "second": (1, 61)}
# Rotation 0 began on the Julian day 2398140.2270, and the mean synodic period is in days.
_FIRST_ROTATION, _SYNODIC_PERIOD = 2398140.2270 - 2440587.5, 27.2752316


def _clock_seconds(clock: str) -> float:
    """Seconds since midnight in UTC. Raises ValueError."""
    if not clock:
        return 0
    if not (match := _CLOCK.fullmatch(clock.strip().upper())):
        raise ValueError
    hour, minute, second = int(match[1]), int(match[2]), int(match[3] or 0)
    if second > 60 or (match[4] and hour > 12):
        raise ValueError
    if match[4]:
        hour = hour % 12 + (12 if match[4] == "PM" else 0)
    zone = match[5] if match[5] and match[5][0] in "+-" else "Z"
    return datetime.fromisoformat(f"1970-01-01T{hour:02}:{minute:02}{zone}").timestamp() + second


def _date_seconds(cell: str, day_first: bool) -> float:
    """Seconds since 1970 in UTC. Raises ValueError."""
    if _ISO.fullmatch(cell):
        time = datetime.fromisoformat(cell)
        return (time if time.tzinfo else time.replace(tzinfo=UTC)).timestamp()
    if match := _NUMERIC.fullmatch(cell):
        year, month, day = map(int, match.groups()[:3])
        if len(match[3]) == 4:
            year, month, day = (day, month, year) if day_first else (day, year, month)
        elif len(match[1]) != 4:
            raise ValueError
        return (datetime(year, month, day) - _EPOCH).total_seconds() + _clock_seconds(match[4])
    words = re.split(r"[ ,-]+", cell, maxsplit=3)
    for pattern in _WORDED:
        try:
            start = datetime.strptime(" ".join(words[:3]), pattern)
        except ValueError:
            continue
        return (start - _EPOCH).total_seconds() + _clock_seconds("".join(words[3:]))
    raise ValueError


def parse_date(cell: str, day_first: bool = True) -> float:
    """Seconds since 1970, with NaN for a gap and infinity for a cell that is no date."""
    try:
        return _date_seconds(numbers.tidy(cell), day_first)
    except (ValueError, OverflowError):
        return np.nan if numbers.is_gap(cell) else np.inf


def _parse_clock(cell: str) -> float:
    try:
        return _clock_seconds(numbers.tidy(cell))
    except ValueError:
        return np.nan if numbers.is_gap(cell) else np.inf


def has_day_and_month_first(cell: str) -> bool:
    """Whether a date is written as 01/02/2024 is, whose order only other dates can settle."""
    return bool(re.match(r"'?\d\d?[-/.]\d\d?[-/.]\d{4}", cell))


def read_dates(rows: Rows, column: int) -> Array:
    """Seconds since 1970, with NaN for a gap."""
    cells = rows.cells[column].astype(str)
    if cells.str.match(r"\d{4}-\d\d-\d\d").all():  # Pandas reads ISO 8601 many times faster.
        times = pd.to_datetime(cells, format="ISO8601", utc=True, errors="coerce")
        if times.notna().all():
            return times.to_numpy("M8[s]").astype(float)
    seconds = rows.convert(column, parse_date)
    if any(map(has_day_and_month_first, pd.unique(rows.text(column)))):
        month_first = rows.convert(column, lambda cell: parse_date(cell, day_first=False))
        faults = np.isinf(seconds).sum(), np.isinf(month_first).sum()
        if not any(faults):
            differ = np.nan_to_num(seconds) != np.nan_to_num(month_first)
            rows.refuse(differ, column, "which may be day or month first; write YYYY-MM-DD")
        seconds = month_first if faults[1] < faults[0] else seconds
    rows.refuse(np.isinf(seconds), column, "which is not a possible date; write 2024-01-31T12:00")
    return seconds


def holds_dates(table: Table, column: int) -> bool:
    return table.mostly(
        column, lambda cell: min(parse_date(cell), parse_date(cell, False)) < np.inf
    )


def time_columns(roles: Roles) -> dict[str, int]:
    """The columns that give the time, by their roles. It is empty where there are none."""
    table, chosen = roles.table, roles.chosen

    def found(*wanted: str) -> dict[str, int]:
        return {role: column for role in wanted if (column := roles.find(role)) is not None}

    if "rotation" in chosen:
        return found("rotation")
    columns = found("date", "time")
    dated = {role: column for role, column in columns.items() if holds_dates(table, column)}
    if "time" in columns and "time" not in dated:
        clock = {"clock": columns["time"]}
    else:
        clocks = [c for c in roles.headed("clock") if table.mostly(c, _CLOCK.fullmatch)]
        has_hours = any(":" in cell for c in dated.values() for cell in table.sampled(c)[:50])
        clock = {"clock": clocks[0]} if clocks and not has_hours else {}
    if dated and not {"year", "month", "day"} & set(chosen):
        return ({role: dated[role] for role in dated if role in chosen} or dated) | clock
    if len(parts := found("year", "month", "day")) == 3:
        return parts | (clock or found(*_PART_OF_A_DAY))
    # A column that is so headed and holds no dates is refused when it is read.
    if (date := columns.get("date", parts.get("day"))) is not None:
        return {"date": date} | clock
    return found("rotation") or columns


def _within(rows: Rows, column: int, values: Array, role: str, low: int, high: int) -> Array:
    wrong = (values < low) | (values >= high)
    if role in ("year", "month", "rotation"):
        wrong |= np.nan_to_num(values, posinf=0) % 1 != 0
    rows.refuse(wrong, column, f"which is not a possible {role}")
    return values


def _from_parts(rows: Rows, columns: dict[str, int]) -> Array:
    def part(role: str, low: int, high: int) -> Array:
        values = rows.floats(columns[role])
        if role == "month":
            named = rows.convert(columns[role], lambda cell: _MONTHS.get(cell[:3].lower(), np.inf))
            values = np.where(np.isinf(values), named, values)
        return _within(rows, columns[role], values, role, low, high)

    months = (part("year", 1000, 3000) - 1970) * 12 + part("month", 1, 13) - 1
    first = np.nan_to_num(months).astype(int).astype("M8[M]")
    start, end = (month.astype("M8[D]").astype(float) for month in (first, first + 1))
    days = start + part("day", 1, 32) - 1
    rows.refuse(days >= end, columns["day"], "which is not a day of that month")
    seconds = np.where(np.isnan(months), np.nan, days * _DAY)
    for role, (size, limit) in _PART_OF_A_DAY.items():
        if role in columns:
            seconds += size * np.nan_to_num(part(role, 0, limit))
    return seconds


def _from_dates(rows: Rows, columns: dict[str, int], roles: Roles) -> Array:
    """Where both the date and the time hold a date, one may be that of an export."""
    dated = [columns[role] for role in ("date", "time") if role in columns]
    seconds = [read_dates(rows, column) for column in dated]
    apart = timedelta(seconds=np.nan_to_num(np.abs(seconds[0] - seconds[-1])).max()).days
    doubt = f"columns {rows.table.listed(dated)} give different days"
    if apart >= 30:
        raise InputError(f"{rows.table.name}: {doubt}; say {roles.advice('time')}")
    if apart >= 2:
        rows.table.notes.append(f"{doubt}, and the second was used")
    return seconds[-1]


def read_times(rows: Rows, columns: dict[str, int], roles: Roles, longitudes: Array) -> Array:
    """Times in UTC, with NaT for a gap.

    A rotation gives the time at which the row's Carrington longitude crossed the central meridian.
    """
    if (column := columns.get("rotation")) is not None:
        rotations = _within(rows, column, rows.floats(column), "rotation", 1, 5000)
        turned = 1 - np.where(longitudes < 0, longitudes % 360, longitudes) / 360
        seconds = (_FIRST_ROTATION + _SYNODIC_PERIOD * (rotations + turned)) * _DAY
    elif "year" in columns:
        seconds = _from_parts(rows, columns)
    else:
        seconds = _from_dates(rows, columns, roles)
    if (column := columns.get("clock")) is not None:
        clock = rows.convert(column, _parse_clock)
        rows.refuse(np.isinf(clock), column, "which is not a time of day; write it as 14:30")
        seconds = seconds // _DAY * _DAY + np.nan_to_num(clock)
    times = np.nan_to_num(seconds).round().astype(np.int64).astype("M8[s]")
    return np.where(np.isnan(seconds), np.datetime64("NaT"), times)

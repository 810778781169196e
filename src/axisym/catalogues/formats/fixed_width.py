"""The fixed-width formats: Debrecen's, which it also uses for Greenwich, and NOAA's."""

import re
from collections.abc import Callable
from datetime import datetime, timedelta

from axisym.catalogues.formats.sightings import (
    NO_POSITION,
    NOT_A_GROUP,
    PLACEHOLDER,
    Reading,
    Sighting,
    checked_position,
    implied_distance,
)
from axisym.errors import InputError
from axisym.files import decode_text

FIRST_DEBRECEN_YEAR = 1974
FIRST_NOAA_YEAR = 1977
# A line of each format starts like this.
DEBRECEN_START = re.compile(r"[dgs] [\d ]{4} [\d ]\d [\d ]\d ")
NOAA_START = re.compile(r"\d{4}[ \d]\d[ \d]\d\.\d{3}[ \d]{8}")
_NOT_VISIBLE = 999999
_NUMBER = re.compile(r" *[+-]?(\d+\.?\d*|\.\d+) *", re.ASCII)
# In these years NOAA's distances from the central meridian are 6.1° too far east. Its longitudes
# agree with Debrecen's, so the distance is worked out from them.
_SHIFTED_NOAA_YEARS = range(1982, 1996)
_SHIFT_NOTE = (
    "from 1982 to 1995 the printed distances from the central meridian are 6° too far east, so "
    "they were worked out from the longitudes and times"
)


def _field(row: str, first: int, last: int, name: str) -> float:
    text = row[first - 1 : last]
    if not _NUMBER.fullmatch(text):
        raise ValueError(f"the {name} in columns {first}-{last} is {text!r}, not a number")
    return float(text)


def _check_length(row: str, least: int, most: int) -> None:
    if len(row) < least:
        raise ValueError(f"the row is cut short: {len(row)} characters where {least} are needed")
    if len(row) > most:
        raise ValueError(f"the row has {len(row)} characters; are two rows run together?")


def _debrecen_row(row: str, file: str, line: int) -> Sighting | str:
    if row.startswith(("d ", "s ")):
        _check_length(row, 70 if row[0] == "d" else 93, 120)
        return NOT_A_GROUP
    if not row.startswith("g"):
        raise ValueError(f"expected a row that starts with d, g or s; found {row[:20]!r}")
    _check_length(row, 93, 120)
    if row[1:28].split() == ["00"] * 5 + ["0"]:
        return PLACEHOLDER
    try:
        year, month, day, hour, minute, second = map(int, row[2:21].split())
        if not 0 <= second <= 60:
            raise ValueError
        time = datetime(year, month, day, hour, minute) + timedelta(seconds=second)
    except (ValueError, OverflowError):
        raise ValueError(f"{row[2:21]!r} is an impossible date or time") from None
    group = row[21:28].strip()
    if not re.fullmatch(r"\d+[A-Za-z]*", group):
        raise ValueError(f"{group!r} in columns 22-28 is not a group id")
    latitude, longitude = _field(row, 60, 65, "latitude"), _field(row, 67, 72, "longitude")
    if _NOT_VISIBLE in (latitude, longitude):
        return NO_POSITION
    meridian = _field(row, 74, 79, "distance from the central meridian")
    return Sighting(
        time,
        group if year >= FIRST_DEBRECEN_YEAR else f"GPR{group}",  # The two series share numbers.
        *checked_position(latitude, longitude),
        None if meridian == _NOT_VISIBLE else meridian,
        _field(row, 54, 58, "area"),
        file,
        line,
    )


def _noaa_row(row: str, file: str, line: int) -> Sighting | str:
    _check_length(row, 74, 120)
    number = row[12:20].strip()
    if not number.strip("0"):
        return PLACEHOLDER
    if not number.isdecimal():
        raise ValueError(f"{number!r} in columns 13-20 is not a group number")
    try:
        day = datetime(int(row[:4]), int(row[4:6]), int(row[6:8]))
        if row[8] != ".":
            raise ValueError
    except ValueError:
        raise ValueError(f"{row[:12]!r} is an impossible date") from None
    series = "" if day.year >= FIRST_NOAA_YEAR else "RGO"  # Greenwich numbered its own groups.
    group = series + number + (row[20].upper() if row[20].isalpha() else "")
    time = day + timedelta(seconds=round(86400 * _field(row, 9, 12, "fraction of the day")))
    latitude, longitude = checked_position(
        _field(row, 64, 68, "latitude"), _field(row, 58, 62, "longitude")
    )
    meridian = _field(row, 70, 74, "distance from the central meridian")
    if day.year in _SHIFTED_NOAA_YEARS:
        meridian = implied_distance(longitude, time)
    area = _field(row, 41, 44, "area")
    return Sighting(time, group, latitude, longitude, meridian, area, file, line)


def _read_rows(
    read_row: Callable[[str, str, int], Sighting | str], content: bytes, file: str
) -> Reading:
    """`read_row` gives a row's sighting, or the reason to skip it."""
    reading = Reading()
    for line, text in enumerate(decode_text(content).split("\n"), 1):
        if not (row := text.rstrip()):
            continue
        reading.lines += 1
        try:
            outcome = read_row(row, file, line)
        except ValueError as error:
            raise InputError(f"{file}, line {line}: {error}") from None
        if isinstance(outcome, str):
            reading.skipped[outcome] += 1
        else:
            reading.sightings.append(outcome)
    return reading


def read_debrecen(content: bytes, file: str) -> Reading:
    return _read_rows(_debrecen_row, content, file)


def read_noaa(content: bytes, file: str) -> Reading:
    reading = _read_rows(_noaa_row, content, file)
    if any(sighting.time.year in _SHIFTED_NOAA_YEARS for sighting in reading.sightings):
        reading.notes.append(_SHIFT_NOTE)
    return reading

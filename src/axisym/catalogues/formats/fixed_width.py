"""A catalogue's lines, and the fixed-width formats: Debrecen's (also for Greenwich) and NOAA's."""

import re
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial
from typing import NamedTuple

from axisym.catalogues.formats.sightings import (
    NO_POSITION,
    NOT_A_GROUP,
    PLACEHOLDER,
    Reading,
    Sighting,
    central_meridian,
)
from axisym.errors import InputError
from axisym.stats.numerics.meridians import signed

FIRST_DEBRECEN_YEAR = 1974
FIRST_NOAA_YEAR = 1977
_NOT_VISIBLE = 999999
_NUMBER = re.compile(r" *[+-]?(\d+\.?\d*|\.\d+) *", re.ASCII)
# In these years NOAA's distances from the central meridian are 6.1° too far east. Its longitudes
# agree with Debrecen's, so the distance is worked out from them.
_SHIFTED_NOAA_YEARS = range(1982, 1996)
_SHIFT_NOTE = (
    "from 1982 to 1995 the printed distances from the central meridian are 6° too far east, so "
    "they were worked out from the longitudes and times"
)


def text_lines(content: bytes) -> list[str]:
    """A file's lines, numbered as an editor numbers them."""
    from bs4 import UnicodeDammit  # Planning a run reads no catalogue, and need not load this.

    # Latin-1 reads any bytes, so the library neither guesses nor complains, as it does at no bytes.
    encodings = ["utf-8", "windows-1252", "latin-1"]
    text = UnicodeDammit(content or b"\n", user_encodings=encodings).unicode_markup or ""
    # Files that were joined have byte-order marks inside, and Ctrl-Z ends a DOS file.
    return re.split(r"\r{0,2}\n|\r", text.replace("\ufeff", "").rstrip("\x1a"))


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


def checked_position(latitude: float, longitude: float) -> tuple[float, float]:
    if abs(latitude) > 90:
        raise ValueError(f"latitude {latitude:g} is past 90°")
    if not -360 <= longitude <= 720:
        raise ValueError(f"longitude {longitude:g} is not an angle")
    return latitude, round(longitude % 360, 6)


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
        year, second = int(row[2:6]), int(row[19:21])
        time = datetime(year, *(int(row[k : k + 2]) for k in (7, 10, 13, 16)))  # type: ignore[arg-type]
        if not 0 <= second <= 60:
            raise ValueError
        time += timedelta(seconds=second)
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
        group if year >= FIRST_DEBRECEN_YEAR else f"GPR{group}",  # the two series share numbers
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
    except ValueError:
        raise ValueError(f"{row[:12]!r} is an impossible date") from None
    if row[8] != ".":
        raise ValueError(f"{row[:12]!r} is an impossible date")
    series = "" if day.year >= FIRST_NOAA_YEAR else "RGO"  # Greenwich numbered its own groups
    group = series + number + (row[20].upper() if row[20].isalpha() else "")
    time = day + timedelta(seconds=round(86400 * _field(row, 9, 12, "fraction of the day")))
    latitude, longitude = checked_position(
        _field(row, 64, 68, "latitude"), _field(row, 58, 62, "longitude")
    )
    meridian = _field(row, 70, 74, "distance from the central meridian")
    if day.year in _SHIFTED_NOAA_YEARS:
        meridian = round(signed(longitude - central_meridian(time)), 2)
    area = _field(row, 41, 44, "area")
    return Sighting(time, group, latitude, longitude, meridian, area, file, line)


def _read_rows(
    read_row: Callable[[str, str, int], Sighting | str], lines: list[str], file: str
) -> Reading:
    """`read_row` gives a row's sighting, or the reason to skip it."""
    reading = Reading()
    for line, text in enumerate(lines, 1):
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


def _read_noaa(lines: list[str], file: str) -> Reading:
    reading = _read_rows(_noaa_row, lines, file)
    if any(sighting.time.year in _SHIFTED_NOAA_YEARS for sighting in reading.sightings):
        reading.notes.append(_SHIFT_NOTE)
    return reading


class Format(NamedTuple):
    """`start` recognises a line of such a file, and `read` takes its lines and its name."""

    start: re.Pattern[str]
    read: Callable[[list[str], str], Reading]


DEBRECEN = Format(
    re.compile(r"[dgs] [\d ]{4} [\d ]\d [\d ]\d "), partial(_read_rows, _debrecen_row)
)
USAF = Format(re.compile(r"\d{4}[ \d]\d[ \d]\d\.\d{3}[ \d]{8}"), _read_noaa)

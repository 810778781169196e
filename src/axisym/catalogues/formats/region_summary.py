"""NOAA's Solar Region Summary: its daily reports, and the table that was made of them."""

import csv
import json
import re
from contextlib import suppress
from datetime import date, datetime, time

from axisym.catalogues.formats.sightings import (
    NOT_A_GROUP,
    Reading,
    Sighting,
    central_meridian,
    checked_position,
    parse_location,
)
from axisym.errors import InputError
from axisym.files import decode_text
from axisym.stats.numerics.meridians import signed

_TABLE_HEADER = "date,noaa_number,location,lo,area,z_class,ll,nn,mag_type_raw,"
_STARTS = [_TABLE_HEADER, r'\{"day": ', r":product: .*srs\.txt", "joint usaf/noaa solar region"]
REGION_SUMMARY_START = re.compile("|".join(_STARTS), re.IGNORECASE)
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_ISSUED = re.compile(r":issued: +(?P<year>\d{4}) (?P<month>[a-z]{3}) +(?P<day>\d+)", re.IGNORECASE)
_SECTION = re.compile(r"(I|IA|II)\. ", re.IGNORECASE)
_WRAP, _FIRST_WRAP = 10_000, date(2002, 6, 14)
_NUMBER_IN_1996, _NUMBERS_A_YEAR = 7935, 215  # This is the mean pace up to 2026.
_MOST_DISAGREEMENT = 10  # Degrees. Rounding and drift within a day explain up to about half of it.


def unwrap(printed: int, day: date) -> int:
    """The region's full number: of those with these four digits, the nearest to the usual pace."""
    if printed >= _WRAP or day < _FIRST_WRAP:
        return printed
    expected = _NUMBER_IN_1996 + _NUMBERS_A_YEAR * (day.year - 1996)
    least = 1 if day.year > _FIRST_WRAP.year else 0
    return printed + _WRAP * max(least, round((expected - printed) / _WRAP))


def _sighting(day: date, fields: list[str], file: str, line: int) -> Sighting:
    """The fields are a number, a location, a Carrington longitude (Lo) and an area."""
    location = parse_location(fields[1]) if len(fields) >= 4 else None
    if not location or not all(fields[k].isdecimal() for k in (0, 2, 3)):
        raise InputError(f"{file}, line {line}: {' '.join(fields)[:60]!r} is not a region's row")
    try:
        position = checked_position(location.latitude, float(fields[2]))
    except ValueError as error:
        raise InputError(f"{file}, line {line}: {error}") from None
    number, midnight = str(unwrap(int(fields[0]), day)), datetime.combine(day, time())
    implied, doubt = (central_meridian(midnight) + location.west) % 360, ""
    if abs(signed(position[1] - implied)) > _MOST_DISAGREEMENT:
        doubt = (
            f"Lo is {position[1]:g}, but the location {fields[1]} and the date give {implied:.0f}"
        )
    return Sighting(midnight, number, *position, location.west, float(fields[3]), file, line, doubt)


def _day_of_issue(row: str) -> date | None:
    with suppress(ValueError):
        if found := _ISSUED.match(row):
            month = _MONTHS.index(found["month"].lower()) + 1
            return date(int(found["year"]), month, int(found["day"]))
    return None


def read_reports(content: bytes, file: str) -> Reading:
    """One report, or several run together. Only section I lists sunspot groups."""
    reading, day, section = Reading(), None, ""
    for line, row in enumerate(map(str.strip, decode_text(content).split("\n")), 1):
        if not row:
            continue
        reading.lines += 1
        if row.lower().startswith(":issued:"):
            if day and day not in reading.report_days:
                break
            if not (day := _day_of_issue(row)) or day in reading.report_days:
                raise InputError(f"{file}, line {line}: {row[:40]!r} is no date, or a repeated one")
            section = ""
        elif heading := _SECTION.match(row):
            if not day:
                raise InputError(f"{file}, line {line}: the report has no :Issued: line to date it")
            if section == "I":
                reading.report_days.add(day)
            section = heading[1].upper() if not section else "later"
        elif day and section == "I" and not row.lower().startswith(("nmbr", "none")):
            reading.sightings.append(_sighting(day, row.split(), file, line))
    if day not in reading.report_days:
        raise InputError(f"{file}: the report is cut short, before the end of its section I")
    reading.skipped[NOT_A_GROUP] = reading.lines - len(reading.sightings)
    return reading


def _read_table(lines: list[str], file: str) -> Reading:
    reading = Reading(lines=1)
    reading.skipped[NOT_A_GROUP] = 1
    for line, cells in enumerate(csv.reader(lines[1:]), 2):
        if not any(cells):
            continue
        try:
            day = date.fromisoformat(cells[0])
        except ValueError:
            raise InputError(f"{file}, line {line}: {cells[0][:40]!r} is not a date") from None
        reading.lines += 1
        reading.sightings.append(_sighting(day, cells[1:], file, line))
    return reading


def _read_year(lines: list[str], file: str) -> Reading:
    """This is how data/raw keeps a year of reports: a line of JSON for each day."""
    reading = Reading()
    for line, row in enumerate(lines, 1):
        try:
            text = json.loads(row)["text"] if row else None
        except (ValueError, TypeError, KeyError):
            raise InputError(f"{file}, line {line}: not a day's entry") from None
        if text:
            report = read_reports(text.encode(), f"{file}, line {line}")
            reading.lines += report.lines
            reading.skipped += report.skipped
            reading.report_days |= report.report_days
            reading.sightings += [s._replace(file=file, line=line) for s in report.sightings]
    return reading


def read_region_summary(content: bytes, file: str) -> Reading:
    lines = decode_text(content).split("\n")
    if lines[0].startswith(_TABLE_HEADER):
        return _read_table(lines, file)
    return _read_year(lines, file) if lines[0].startswith("{") else read_reports(content, file)

"""Read any catalogue file, recognising its format by its content."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from axisym.catalogues.known import CATALOGUES, OwnCatalogue, reuse_days
from axisym.catalogues.rows import OWN_TABLE, Reading, Sighting
from axisym.catalogues.sources import Wanted
from axisym.errors import InputError
from axisym.tables.text import decode_lines, read_bytes

ROLES = (
    "time",
    "date",
    "group",
    "latitude",
    "longitude",
    "central_meridian_distance",
    "location",
    "area",
)


def _published(lines: list[str], name: str, columns: Mapping[str, str]) -> Reading | None:
    # A user who names columns means a table, even the one of Solar Region Summaries.
    for line in [] if columns and "," in lines[0] else lines[:1000]:
        for catalogue in CATALOGUES.values():
            if catalogue.format.start.match(line):
                return replace(catalogue.format.read(lines, name), kind=catalogue.name)
    return None


def read_catalogues(files: Mapping[str, bytes], columns: Mapping[str, str]) -> dict[str, Reading]:
    """A reading for each file, except that users' tables with the same headings make one."""
    readings, tables = {}, {}
    for name, content in files.items():
        lines = decode_lines(content, name)
        if reading := _published(lines, name, columns):
            readings[name] = reading
        else:
            tables[name] = lines
    if not tables:
        return readings
    # Imported here because it loads NumPy, which planning a run does not otherwise need.
    from axisym.catalogues.own.reader import read_own_catalogue

    return readings | read_own_catalogue(tables, columns)


def read_catalogue(content: bytes, name: str, columns: Mapping[str, str] | None = None) -> Reading:
    return read_catalogues({name: content}, columns or {})[name]


def read_user_catalogue(own: OwnCatalogue, root: Path = Path()) -> Reading:
    from axisym.catalogues.own.plausibility import check_strays

    reading = read_catalogue(read_bytes(root / own["file"]), own["file"], own["columns"])
    if reading.kind == OWN_TABLE:
        reading.notes += check_strays(reading.sightings, reuse_days(own))
    return reading


def read_year(wanted: Wanted, content: bytes, name: str) -> list[Sighting]:
    """Read a copy in full, which is the only check that an unpinned one can have."""
    reading = read_catalogue(content, name)
    years = {sighting.time.year for sighting in reading.sightings}
    if reading.kind != wanted.catalogue or years != {wanted.year}:
        raise InputError(f"{name}: does not hold the {wanted.series} rows of {wanted.year}")
    return reading.sightings

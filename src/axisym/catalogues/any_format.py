"""Read any catalogue file, in a published format or as a user's table.

The reader of tables is imported only when it is needed, because it loads pandas.
"""

from collections.abc import Mapping
from datetime import datetime
from pathlib import Path

from axisym.catalogues.formats.sightings import Reading
from axisym.catalogues.known import OwnCatalogue, read_published, reuse_days
from axisym.catalogues.observations.first_sightings import histories
from axisym.errors import InputError

# What a user can name a column as.
ROLES = (
    *("time", "date", "year", "month", "day", "hour", "minute", "rotation", "julian_day"),
    *("modified_julian_day", "group", "area", "latitude", "longitude", "carrington_longitude"),
    *("central_meridian_distance", "degrees_east", "location"),
)


def _published(content: bytes, name: str, own: OwnCatalogue) -> Reading | None:
    # A user who names columns means a table, even the one of Solar Region Summaries.
    if own["columns"] and b"," in content[:1000].partition(b"\n")[0]:
        return None
    if (reading := read_published(content, name)) and own.get("where"):
        raise InputError(f"{name} is in the {reading.kind} format; conditions are only for tables")
    return reading


def read_catalogues(files: Mapping[str, bytes], own: OwnCatalogue) -> dict[str, Reading]:
    """A reading for each file, except that tables with the same headings make one."""
    published = {name: _published(content, name, own) for name, content in files.items()}
    readings = {name: reading for name, reading in published.items() if reading}
    if tables := {name: content for name, content in files.items() if name not in readings}:
        from axisym.catalogues.own.reader import read_tables

        readings |= {name: table.reading() for name, table in read_tables(tables, own).items()}
    return readings


def read_user_catalogue(own: OwnCatalogue, root: Path = Path()) -> Reading:
    from axisym.tables.containers import read_file

    return read_catalogues({own["file"]: read_file(root / own["file"])[0]}, own)[own["file"]]


def birth_times(own: OwnCatalogue) -> list[datetime]:
    """When each group was first seen. It makes no sightings, so that planning stays quick."""
    from axisym.catalogues.own.plausibility import first_sightings
    from axisym.catalogues.own.reader import read_tables
    from axisym.tables.containers import read_file

    content, name = read_file(Path(own["file"]))
    if reading := _published(content, name, own):
        return [history[0].time for history in histories(reading.sightings, reuse_days(own))]
    firsts = first_sightings(read_tables({name: content}, own)[name].rows, reuse_days(own))
    return firsts["time"][firsts["is_first"]].to_numpy("M8[s]").tolist()

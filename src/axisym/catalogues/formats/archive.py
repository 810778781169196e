"""The authors' archive of first observations, which stands in for years that cannot be had."""

from datetime import datetime
from pathlib import Path

from axisym.catalogues.formats.sightings import ARCHIVE, Sighting
from axisym.catalogues.known import DPD
from axisym.errors import InputError

_NUMBERS = {
    "latitude": "w_mean_helio_lat_B",
    "longitude": "w_mean_helio_long_L",
    "central_meridian_distance": "w_mean_longitudinal_dist_LCM",
    "area": "total_corr_whole_area",
}


def unpack(path: str | Path) -> str:
    """The archive as CSV, under our column names."""
    from rdata.parser import parse_data  # It loads pandas, which the table's readers do without.

    content = Path(path).read_bytes()
    if not DPD.stand_ins[0].matches_pin(content):
        raise InputError(f"{path} does not match its pin")
    # The pin fixes the layout: one data frame, whose first attribute is its names. We take the six
    # columns as they were parsed, since converting the whole frame takes a second longer.
    frame = parse_data(content).object.value[0]
    assert frame.attributes
    names = [name.value.decode() for name in frame.attributes.value[0].value]
    columns = dict(zip(names, frame.value, strict=True))
    # The ids are a factor of R, whose codes count its levels from 1. The dates are in seconds.
    levels = [level.value.decode() for level in columns["NOAA"].attributes.value[0].value]
    groups = [levels[code - 1] for code in columns["NOAA"].value.tolist()]
    times = [f"{time}Z" for time in columns["date"].value.astype("M8[s]").astype(str).tolist()]
    numbers = [
        [f"{value + 0.0:.12g}" for value in columns[name].value.tolist()]
        for name in _NUMBERS.values()
    ]
    rows = [("time", "group", *_NUMBERS), *zip(times, groups, *numbers, strict=True)]
    return "".join(",".join(row) + "\n" for row in rows)


def archived_sightings(table: str, years: set[int]) -> list[Sighting]:
    """The rows of the unpacked table that fall in these years."""
    starts, sightings = tuple(f"{year}-" for year in years), []
    for row in table.splitlines():
        if row.startswith(starts):
            time, group, *numbers = row.split(",")
            latitude, longitude, distance, area = map(float, numbers)
            when, position = datetime.fromisoformat(time[:-1]), (latitude, longitude % 360)
            sightings.append(Sighting(when, group, *position, distance, area, ARCHIVE, None))
    return sightings

"""The authors' archive of first observations, which stands in for years that cannot be had."""

import io
from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from axisym.catalogues.formats.sightings import ARCHIVE, Sighting
from axisym.catalogues.known import DPD
from axisym.errors import InputError

_COLUMNS = {
    "latitude": "w_mean_helio_lat_B",
    "longitude": "w_mean_helio_long_L",
    "central_meridian_distance": "w_mean_longitudinal_dist_LCM",
    "area": "total_corr_whole_area",
}


def unpack(path: str | Path) -> list[dict[str, Any]]:
    """The archive's rows under our column names."""
    import rdata  # It loads pandas, which the jobs that only read the unpacked table do without.

    content = Path(path).read_bytes()
    if not DPD.stand_ins[0].matches_pin(content):
        raise InputError(f"{path} does not match its pin")
    # Dates stay the seconds since 1970 that R stores.
    constructors = {**rdata.conversion.DEFAULT_CLASS_MAP, "POSIXct": lambda seconds, _: seconds}
    frame = rdata.read_rda(io.BytesIO(content), constructor_dict=constructors)["births_g"]
    columns = {
        "time": [
            datetime(1970, 1, 1) + timedelta(seconds=value) for value in frame["date"].tolist()
        ],
        "group": frame["NOAA"].tolist(),
        **{ours: frame[theirs].tolist() for ours, theirs in _COLUMNS.items()},
    }
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def archived_sightings(rows: Iterable[Mapping[str, str]], years: set[int]) -> list[Sighting]:
    """The rows of the unpacked table that fall in these years."""
    dated = ((datetime.fromisoformat(row["time"].removesuffix("Z")), row) for row in rows)
    return [
        Sighting(
            time,
            row["group"],
            float(row["latitude"]),
            float(row["longitude"]) % 360,
            float(row["central_meridian_distance"]),
            float(row["area"]),
            ARCHIVE,
            None,
        )
        for time, row in dated
        if time.year in years
    ]

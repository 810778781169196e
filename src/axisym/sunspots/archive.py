"""The authors' archive of first observations, which stands in for years that cannot be had."""

import warnings
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from axisym.sunspots.rows import Sighting
from axisym.tables.output import read_rows

_COLUMNS = {
    "latitude": "w_mean_helio_lat_B",
    "longitude": "w_mean_helio_long_L",
    "central_meridian_distance": "w_mean_longitudinal_dist_LCM",
    "area": "total_corr_whole_area",
}
ARCHIVE = "archive"


def unpack(path: str | Path) -> list[dict[str, Any]]:
    """The archive's rows under our column names."""
    import rdata  # slow to load, and only this job needs it

    with warnings.catch_warnings(action="ignore"):  # it leaves dates as seconds, and says so
        frame = rdata.read_rda(path)["births_g"]
    columns = {
        "time": [datetime(1970, 1, 1) + timedelta(seconds=value) for value in frame["date"]],
        "group": frame["NOAA"].astype(str).tolist(),
        **{ours: frame[theirs].tolist() for ours, theirs in _COLUMNS.items()},
    }
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def read_unpacked(path: str | Path, years: set[int]) -> list[Sighting]:
    return [
        Sighting(
            datetime.fromisoformat(row["time"].removesuffix("Z")),
            row["group"],
            float(row["latitude"]),
            float(row["longitude"]) % 360,
            float(row["central_meridian_distance"]),
            float(row["area"]),
            ARCHIVE,
            None,
        )
        for row in read_rows(path)
        if int(row["time"][:4]) in years
    ]

"""A cycle's first observations, loaded for analysis."""

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from axisym.files import read_json
from axisym.stats.coordinates import from_angles
from axisym.stats.validation import Array
from axisym.sunspots.cycles import Cycle, cycle_title
from axisym.tables.output import cell_text, read_rows

POLE = np.array([0.0, 0.0, 1.0])


@dataclass(frozen=True)
class Groups:
    record: dict[str, Any]
    names: Array
    times: Array
    latitudes: Array
    longitudes: Array
    meridian_distances: Array
    areas: Array

    @classmethod
    def from_rows(cls, rows: list[dict[str, Any]], record: dict[str, Any]) -> "Groups":
        def column(name: str) -> list[str]:
            return [cell_text(row[name]) for row in rows]

        return cls(
            record,
            np.array(column("group")),
            np.array([time.removesuffix("Z") for time in column("time")], "datetime64[s]"),
            *(
                np.array([float(value or "nan") for value in column(name)])
                for name in ("latitude", "longitude", "central_meridian_distance", "area")
            ),
        )

    @classmethod
    def load(cls, births: str | Path) -> "Groups":
        return cls.from_rows(read_rows(births), read_json(Path(births).with_name("record.json")))

    @property
    def key(self) -> dict[str, Any]:
        return {"catalogue": self.record["catalogue"], "cycle": self.record["cycle"]}

    @property
    def title(self) -> str:
        return cycle_title(self.record)

    @property
    def points(self) -> Array:
        return from_angles(self.latitudes, self.longitudes)

    @property
    def days(self) -> Array:
        return (self.times - self.times[0]) / np.timedelta64(1, "D")

    @property
    def years(self) -> Array:
        return 1970 + self.times.astype("int64") / (365.2425 * 86400)

    @property
    def span(self) -> tuple[datetime, datetime]:
        """The cycle's dates; for a cycle covered in part, those of its data."""
        cycle = Cycle.from_dict({**self.record, "number": self.record["cycle"]})
        if self.record["complete"] and cycle.end:
            return cycle.start, cycle.end
        return self.times[0].item(), self.times[-1].item()

    @property
    def phases(self) -> Array:
        """Each group's date as a share of `span`."""
        start, end = (np.datetime64(time, "s") for time in self.span)
        return (self.times - start) / max(end - start, np.timedelta64(1, "s"))

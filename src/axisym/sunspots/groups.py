"""A cycle's first observations, loaded for analysis."""

from dataclasses import dataclass, fields, replace
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from axisym.catalogues.known import Cycle
from axisym.catalogues.observations.first_sightings import Record, cycle_title, read_record
from axisym.csv_tables import read_rows
from axisym.stats.numerics.coordinates import from_angles
from axisym.stats.validation import Array

Rows = list[dict[str, Any]]
POLE = np.array([0.0, 0.0, 1.0])
KEY = ("catalogue", "cycle")


@dataclass(frozen=True)
class Groups:
    """A column for each property, in order of time. A value that is not known is NaN."""

    record: Record
    names: Array
    times: Array
    latitudes: Array
    longitudes: Array
    meridian_distances: Array
    areas: Array
    greatest_areas: Array | None = None

    @classmethod
    def from_rows(cls, rows: list[dict[str, Any]], record: Record) -> "Groups":
        """The rows may be as they were extracted, or as text from births.csv."""

        def numbers(name: str) -> Array:
            return np.array([None if row.get(name) == "" else row.get(name) for row in rows], float)

        implied = numbers("implied_meridian_distance")
        return cls(
            record,
            np.array([row["group"] for row in rows]),
            np.array([str(row["time"]).removesuffix("Z") for row in rows], "datetime64[s]"),
            numbers("latitude"),
            numbers("longitude"),
            np.where(np.isnan(implied), numbers("central_meridian_distance"), implied),
            numbers("area"),
            numbers("greatest_area"),
        )

    @classmethod
    def load(cls, births: str | Path) -> "Groups":
        return cls.from_rows(read_rows(births), read_record(Path(births).with_name("record.json")))

    def select(self, kept: Array) -> "Groups":
        columns: dict[str, Any] = {
            field.name: column[kept]
            for field in fields(self)
            if isinstance(column := getattr(self, field.name), np.ndarray)
        }
        return replace(self, **columns)

    @property
    def key(self) -> dict[str, Any]:
        return {"catalogue": self.record["catalogue"], "cycle": self.record["cycle"]}

    @property
    def title(self) -> str:
        return cycle_title(self.record)

    @cached_property
    def points(self) -> Array:
        return from_angles(self.latitudes, self.longitudes)

    @property
    def area_weights(self) -> Array:
        """Each group's greatest area, and zero where that is unknown.

        The first area is not used instead, since most groups are first seen before they have grown.
        """
        if self.greatest_areas is None:
            return np.zeros(len(self.times))
        return np.nan_to_num(self.greatest_areas).clip(0)

    def born_in_sight(self, east_limb: float) -> Array:
        """Which groups are known to be first seen at most so many degrees east of the meridian."""
        return self.meridian_distances >= -east_limb

    @property
    def days(self) -> Array:
        return (self.times - self.times[0]) / np.timedelta64(1, "D")

    @property
    def years(self) -> Array:
        return 1970 + self.times.astype("int64") / (365.2425 * 86400)

    @property
    def span(self) -> tuple[datetime, datetime]:
        """The cycle's dates; for a cycle covered in part, those of its data."""
        if self.record["complete"]:
            cycle = Cycle.from_dict({**self.record, "number": self.record["cycle"]})
            if cycle.end:
                return cycle.start, cycle.end
        return self.times[0].item(), self.times[-1].item()

    @property
    def phases(self) -> Array:
        """Each group's date as a share of `span`."""
        start, end = (np.datetime64(time, "s") for time in self.span)
        return (self.times - start) / max(end - start, np.timedelta64(1, "s"))


def cosine_fit(longitudes: Array, mode: int = 1) -> tuple[float, float]:
    """The amplitude and first peak of the density 1 + amplitude · cos mode(longitude - peak)."""
    mean = np.exp(1j * mode * np.radians(longitudes)).mean()
    return float(2 * abs(mean)), float(np.angle(mean, deg=True) % 360 / mode)

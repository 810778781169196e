"""What every catalogue reader returns."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import NamedTuple

OWN_TABLE = "table"
ARCHIVE = "archive"  # This is the `file` of a sighting from the authors' archive.


class Sighting(NamedTuple):
    """One group on one day. `doubt` says how its row contradicts itself, if it does."""

    time: datetime
    group: str
    latitude: float
    longitude: float
    central_meridian_distance: float | None
    area: float | None
    file: str
    line: int | None
    doubt: str = ""

    @property
    def observation(self) -> tuple[datetime, str, float, float, float | None, float | None]:
        """What was seen, without where it was read."""
        position = self.latitude, self.longitude, self.central_meridian_distance
        return self.time, self.group, *position, self.area


@dataclass
class Reading:
    """A file's sightings, and a count of its other rows by the reason they were skipped."""

    kind: str = OWN_TABLE  # A file in a published format has its catalogue's name here.
    sightings: list[Sighting] = field(default_factory=list)
    skipped: Counter[str] = field(default_factory=Counter)
    lines: int = 0  # Blank lines are not counted.
    notes: list[str] = field(default_factory=list)
    report_days: set[date] = field(default_factory=set)  # Spotless days are among them.


# The fates of a row, in the order of the accounting table.
NOT_A_GROUP = "not_a_group_row"
PLACEHOLDER = "placeholder"
NO_POSITION = "no_position"
YEAR_READ_RAW = "year_read_from_raw_rows"
LATER_SIGHTING = "later_sighting"
OTHER_CYCLE = "other_cycle"
KEPT = "kept"
FATES = [NOT_A_GROUP, PLACEHOLDER, NO_POSITION, YEAR_READ_RAW, LATER_SIGHTING, OTHER_CYCLE, KEPT]

"""What every catalogue reader returns."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple


class Sighting(NamedTuple):
    """One group on one day. Field order is sort order, so that ties break alike in any file."""

    time: datetime
    group: str
    latitude: float
    longitude: float
    central_meridian_distance: float | None
    area: float | None
    file: str
    line: int | None


@dataclass
class Reading:
    """A file's sightings, and a count of its other rows by the reason they were skipped."""

    kind: str
    sightings: list[Sighting] = field(default_factory=list)
    skipped: Counter[str] = field(default_factory=Counter)
    lines: int = 0  # not blank
    notes: list[str] = field(default_factory=list)


# The fates of a row, in the order of the accounting table.
NOT_A_GROUP = "not_a_group_row"
PLACEHOLDER = "placeholder"
NO_POSITION = "no_position"
YEAR_READ_RAW = "year_read_from_raw_rows"
LATER_SIGHTING = "later_sighting"
OTHER_CYCLE = "other_cycle"
KEPT = "kept"
FATES = [NOT_A_GROUP, PLACEHOLDER, NO_POSITION, YEAR_READ_RAW, LATER_SIGHTING, OTHER_CYCLE, KEPT]

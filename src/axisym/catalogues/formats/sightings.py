"""What every catalogue reader returns, and positions on the Sun as seen from the Earth."""

import math
import re
from collections import Counter
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from typing import NamedTuple

from axisym.stats.numerics.meridians import signed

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


_LOCATION = re.compile(
    r"([NS]) ?(\d{1,2}(?:\.\d+)?)[ ,]*([EW]) ?(\d{1,3}(?:\.\d+)?)", re.IGNORECASE
)
# Carrington's elements: the inclination of the Sun's equator, and its sidereal period in days.
_INCLINATION, _PERIOD = math.radians(7.25), 25.38


class Location(NamedTuple):
    latitude: float
    west: float  # degrees from the central meridian


def parse_location(text: str) -> Location | None:
    """Such as N11W06."""
    if not (found := _LOCATION.fullmatch(text.strip().upper())):
        return None
    north, west = (-1 if found[side] in "SE" else 1 for side in (1, 3))
    return Location(north * float(found[2]) + 0.0, west * float(found[4]) + 0.0)


def central_meridian(time: datetime) -> float:
    """L₀, the Carrington longitude of the middle of the disc, in degrees, to about 0.02°."""
    days = (time - datetime(2000, 1, 1, 12)) / timedelta(days=1)
    anomaly = math.radians(357.52911 + 0.98560028 * days)
    centre = 1.914602 * math.sin(anomaly) + 0.019993 * math.sin(2 * anomaly)
    sun = 280.46646 + 0.98564736 * days + centre - 0.00569  # its apparent ecliptic longitude
    since_1850, since_1854 = days + 54787, days + 53325
    node = 73.6667 + 1.3958333 * since_1850 / 36525
    from_node = math.radians(sun - node)
    earth = math.atan2(-math.sin(from_node) * math.cos(_INCLINATION), -math.cos(from_node))
    return (math.degrees(earth) - 360 * since_1854 / _PERIOD) % 360


def implied_distance(longitude: float, time: datetime) -> float:
    """The distance west of the central meridian that a Carrington longitude has at this time."""
    return round(signed(longitude - central_meridian(time)), 2)


def checked_position(latitude: float, longitude: float) -> tuple[float, float]:
    if abs(latitude) > 90:
        raise ValueError(f"latitude {latitude:g} is past 90°")
    if not -360 <= longitude <= 720:
        raise ValueError(f"longitude {longitude:g} is not an angle")
    return latitude, round(longitude % 360, 6)

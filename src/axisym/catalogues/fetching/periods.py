"""The one rule for years and days: which copy of a period is kept, and when it is final.

A period is final if it matches a pin. Without a pin, it is final once its keeper has sent it whole,
long after it ended, and it has no hole. Every fetch asks again for all that is not final.
"""

import logging
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import groupby
from typing import Any, NamedTuple

from axisym.catalogues.fetching.addresses import Period
from axisym.catalogues.fetching.copies import Pin
from axisym.catalogues.formats.region_summary import read_reports
from axisym.catalogues.formats.sightings import Sighting
from axisym.catalogues.known import read_published
from axisym.errors import InputError

log = logging.getLogger(__name__)
SETTLING_TIME = timedelta(days=180)  # NOAA's server has twice been four months behind.
# Corrections remove a few rows. A copy that has lost more than both of these is damaged.
_MOST_LOST_SHARE, _MOST_LOST_ROWS = 0.02, 5
_WEEK = 7


class Offer(NamedTuple):
    """A copy of a period. If it comes straight from its keeper, `sent` is the day when it came."""

    name: str
    source: str
    address: str
    content: bytes
    sent: date | None = None


def read_period(period: Period, content: bytes) -> list[Sighting]:
    """Read a year or a day in full, which is the only check that an unpinned copy can have."""
    if period.day:
        report = read_reports(content, "the file")
        if report.report_days != {period.day}:
            raise InputError(f"issued on {max(report.report_days)}, not on {period.day}")
        return report.sightings
    reading = read_published(content, "the file")
    years = {sighting.time.year for sighting in reading.sightings} if reading else set()
    if not reading or reading.kind != period.catalogue or years != {period.year}:
        raise InputError(f"the file does not hold the {period.series} rows of {period.year}")
    return reading.sightings


@dataclass
class Holding:
    """The best copy that we have of a period, and what is known of it."""

    period: Period
    best: Offer | None = None
    rows: list[Sighting] = field(default_factory=list)  # They are left unread if there is a pin.
    pin: Pin = "not pinned"
    final_since: date | None = None
    # These are the days on which an earlier copy had more groups than ours, and how many it had.
    lost: dict[str, int] = field(default_factory=dict)
    fault: str = ""  # This says why the servers failed in this fetch. To have no file is no fault.

    @property
    def is_final(self) -> bool:
        return self.pin == "matches" or self.final_since is not None

    def knowledge(self) -> dict[str, Any]:
        """What a later fetch cannot tell from the copy itself."""
        known = {"final_since": self.final_since and str(self.final_since), "lost": self.lost}
        return {name: value for name, value in known.items() if value}

    def recall(self, knowledge: dict[str, Any], today: date) -> None:
        """A date in the future came from a wrong clock, and is forgotten."""
        self.lost = knowledge.get("lost", {})
        if self.best and (since := knowledge.get("final_since")) and since <= str(today):
            self.final_since = date.fromisoformat(since)

    def consider(self, offer: Offer, settings: Mapping[str, Any]) -> bool:
        """Take a copy unless ours is better, and return whether no other source need be tried.

        Raises InputError for a file that is no copy of the period at all.
        """
        if self.period.pin:
            return self._consider_edition(offer, settings["accept_other_editions"])
        rows = read_period(self.period, offer.content)
        agrees = self.best is not None and observations(rows) == observations(self.rows)
        if not agrees:
            if self.best and not self._gives_way(offer, rows, settings["refresh"]):
                return False
            had, has = Counter(self.lost) | _groups_by_day(self.rows), _groups_by_day(rows)
            self.lost = {day: count for day, count in had.items() if has[day] < count}
            self.best, self.rows, self.final_since = offer, rows, None
        # A report cannot be read without its end. A year's file has no end to show, so it counts
        # as whole only when the keeper sends what we already had.
        is_whole = (agrees or self.period.day) and not self.lost
        if is_whole and offer.sent and offer.sent >= self.period.last_day + SETTLING_TIME:
            self.final_since = offer.sent
        return True

    def _consider_edition(self, offer: Offer, other_editions: bool) -> bool:
        matches = self.period.matches_pin(offer.content)
        if not matches and not (other_editions and self.period.year):
            raise InputError("does not match its pin")
        # The pin vouches only for a year's group rows, so a file with other rows is read as well.
        if self.period.year and (not matches or re.search(rb"\n[^g]", offer.content)):
            read_period(self.period, offer.content)
        if matches or not self.best:
            self.best, self.pin = offer, "matches" if matches else "differs"
        return matches

    def _gives_way(self, offer: Offer, rows: list[Sighting], refresh: bool) -> bool:
        damage = _damage(self.rows, rows)
        if not offer.sent and self.best and offer.address != self.best.address:
            # A second-hand copy may lack the keeper's corrections, so it has to be plainly fuller.
            return not damage and bool(_damage(rows, self.rows))
        lost = (_groups_by_day(self.rows) - _groups_by_day(rows)).total()
        if damage:
            why = f"{damage}. To take it all the same, move ours out of data/raw"
        elif lost and observations(rows) <= observations(self.rows) and not refresh:
            why = f"it lacks {lost} row(s) of ours and has nothing new. --refresh takes it"
        else:
            return True
        log.warning("Refused %s: %s", offer.address, why)
        return False


def observations(rows: list[Sighting]) -> Counter[tuple[Any, ...]]:
    return Counter(row.observation for row in rows)


def _groups_by_day(rows: list[Sighting]) -> Counter[str]:
    """A group that was renumbered is not lost, and a row that was repeated is no gain."""
    return Counter(str(day) for day, _ in {(row.time.date(), row.group) for row in rows})


def _damage(old: list[Sighting], new: list[Sighting]) -> str:
    """What the new copy has lost that no correction would remove, if anything."""
    before, after = _groups_by_day(old), _groups_by_day(new)
    # The totals tell a cut from the correction of a date that was too late.
    if len(before) > 1 and after.total() < before.total():
        end = max(before)
        if max(after) <= end and after[end] < before[end]:
            return f"it ends on {max(after)}, cut short of ours"
    for is_kept, stretch in groupby(sorted(before), key=after.__contains__):
        days = list(map(date.fromisoformat, stretch))
        if not is_kept and (days[-1] - days[0]).days + 1 >= _WEEK:
            return f"it has lost every row from {days[0]} to {days[-1]}"
    if (lost := (before - after).total()) > max(_MOST_LOST_ROWS, _MOST_LOST_SHARE * before.total()):
        return f"it has lost {lost:,} of {before.total():,} rows"
    return ""

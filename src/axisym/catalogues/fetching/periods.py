"""The one rule for years and days that have no pin: which copy is kept, and when it is final.

A period is final once its keeper has sent it long after it ended, and it has no hole. Every fetch
asks again for all that is not final.
"""

import logging
from collections import Counter
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cached_property
from itertools import groupby
from typing import Any

from axisym.catalogues.fetching.addresses import Wanted
from axisym.catalogues.fetching.copies import Candidate
from axisym.catalogues.fetching.store import Store, read_copy
from axisym.catalogues.formats.sightings import Sighting

log = logging.getLogger(__name__)
SETTLING_TIME = timedelta(days=180)  # NOAA's server has twice been four months behind.
# Corrections remove a few rows. A copy that has lost more than both of these is damaged.
_MOST_LOST_SHARE, _MOST_LOST_ROWS = 0.02, 5
_WEEK = 7


@dataclass
class Period:
    """A year's file or a day's report, which its keeper may add to and correct.

    `best` is the best copy so far, and `confirmed` is the last day on which the keeper confirmed
    it. `faults` says why servers failed in this run.
    """

    wanted: Wanted
    best: Candidate | None = None
    confirmed: date | None = None
    faults: list[str] = field(default_factory=list)

    @cached_property
    def sightings(self) -> list[Sighting]:
        return read_copy(self.wanted, self.best.content, self.best.name) if self.best else []

    @property
    def is_settled(self) -> bool:
        return self.confirmed is not None and self.confirmed >= self.wanted.last_day + SETTLING_TIME

    def ask_servers(self, store: Store) -> bool:
        """Stop at the first server that has our copy or a better one. Returns whether one has."""
        return any(map(self.consider, store.on_servers(self.wanted, self.faults)))

    def consider(self, found: Candidate) -> bool:
        """Take a copy unless it is worse than ours. Returns whether the two now agree."""
        new = read_copy(self.wanted, found.content, found.address)
        agrees = self.best is not None and observations(new) == observations(self.sightings)
        if not agrees:
            if self.best and not self._is_better(found, new, self.best.address):
                return False
            self.best, self.sightings, self.confirmed = found, new, None
        # A report that is cut short cannot be read. A year's file can lose rows without a trace,
        # so it is confirmed only when the keeper sends what we already have.
        if found.sent_by_keeper and (agrees or self.wanted.day):
            self.confirmed = found.sent_by_keeper
        return True

    def _is_better(self, found: Candidate, new: list[Sighting], our_address: str) -> bool:
        may_correct = bool(found.sent_by_keeper) or found.address == our_address
        if self.wanted.day:
            return may_correct
        if loss := _serious_loss(self.sightings, new):
            # It is usual for a second-hand copy to be older than ours.
            level = logging.WARNING if may_correct else logging.INFO
            advice = "To take it all the same, move ours out of data/raw"
            log.log(level, "Refused %s: %s. %s", found.address, loss, advice)
            return False
        # A second-hand copy may lack the keeper's corrections, so it has to be plainly fuller.
        return may_correct or bool(_serious_loss(new, self.sightings))


def observations(rows: list[Sighting]) -> Counter[tuple[Any, ...]]:
    return Counter(row.observation for row in rows)


def _groups_by_day(rows: list[Sighting]) -> Counter[date]:
    """A group that was renumbered is not lost, and a row that was repeated is no gain."""
    return Counter(day for day, _ in {(row.time.date(), row.group) for row in rows})


def _serious_loss(old: list[Sighting], new: list[Sighting]) -> str:
    """Why the new copy of a year cannot replace the old one, or nothing if it can."""
    before, after = _groups_by_day(old), _groups_by_day(new)
    end = max(before)
    # The totals tell a cut from the correction of a date that was too late.
    if after[end] < before[end] and max(after) <= end and after.total() < before.total():
        return f"it ends on {max(after)}, cut short of ours"
    for kept, stretch in groupby(sorted(before), key=after.__contains__):
        days = list(stretch)
        if not kept and (days[-1] - days[0]).days + 1 >= _WEEK:
            return f"it has lost every row from {days[0]} to {days[-1]}"
    lost = (before - after).total()
    if lost > max(_MOST_LOST_ROWS, _MOST_LOST_SHARE * before.total()):
        return f"it has lost {lost:,} of {before.total():,} rows"
    return ""

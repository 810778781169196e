"""Supply a cycle from a catalogue that has a file for each year."""

import logging
from collections import Counter
from datetime import date, datetime, timedelta
from functools import cache, partial
from itertools import groupby
from typing import Any

from axisym.catalogues import copies, coverage
from axisym.catalogues.copies import Candidate
from axisym.catalogues.cycles import Cycle
from axisym.catalogues.known import Catalogue
from axisym.catalogues.rows import Sighting
from axisym.catalogues.sources import Wanted
from axisym.catalogues.store import Store, may_correct, read_year
from axisym.catalogues.supply import CycleSupply
from axisym.errors import InputError

log = logging.getLogger(__name__)
# Corrections remove a few rows. A copy that has lost more than both of these is damaged.
_MOST_LOST_SHARE, _MOST_LOST_ROWS = 0.02, 5
_WEEK = 7
# A download is cut at its end. There a fifth of a hole is reason enough to ask again, and so is
# a silence of three weeks, which none of NOAA's years has ended with.
_DOUBTFUL_END, _LONGEST_QUIET_END = 0.2, timedelta(weeks=3)


def pinned_years(
    catalogue: Catalogue, archive_file: Wanted, cycle: Cycle, years: list[int], store: Store
) -> CycleSupply:
    # The archive comes first, since it alone can supply every year and its host limits requests.
    # It is fetched even when no year needs it, to check our extraction against.
    found = {
        file: store.pinned(file, []) for file in [archive_file, *map(catalogue.file_of, years)]
    }
    unsettled = [file for file, copy in found.items() if not copy or copy["pin"] != "matches"]
    archive = found.pop(archive_file)
    lacking = [year for year in years if not found[catalogue.file_of(year)]]
    return CycleSupply(
        catalogue.name,
        cycle,
        [copy for copy in found.values() if copy],
        archive,
        archive_years=lacking if archive else [],
        missing=[] if archive else [catalogue.file_of(year).file_names[0] for year in lacking],
        final=not unsettled,
        awaited=store.awaited(unsettled),
    )


def unpinned_years(
    catalogue: Catalogue, cycle: Cycle, years: list[int], store: Store
) -> CycleSupply:
    held = {year: UnpinnedYear(catalogue.file_of(year), year, store) for year in years}
    before = [year.copy for year in held.values()]
    for year in held.values():
        year.look_in_mirror()
    faults: dict[int, list[str]] = {}
    # A year that arrives can show up a hole in its neighbour, which is then asked for as well.
    due = years if store.settings["refresh"] else _not_final(cycle, held, store)
    while unasked := [number for number in due if number not in faults]:
        for number in unasked:
            faults[number] = held[number].ask_servers()
        due = _not_final(cycle, held, store)
    kept = [year.copy for year in held.values() if year.copy]
    # The first and last years may have been fetched for a neighbouring cycle alone.
    if any(before[1:-1]):
        for earlier, year in zip(before, held.values(), strict=True):
            if year.copy and not earlier:
                log.warning("%s is new", year.copy["path"])
    if store.settings["refresh"] and kept == before:
        log.warning("Refresh: %s cycle %s is unchanged", catalogue.name, cycle.number)

    lacking = [number for number, year in held.items() if not year.copy]
    awaited = store.awaited([catalogue.file_of(number) for number in lacking])
    if kept and (cycle.end is None or cycle.end.year >= store.today.year):
        # The running cycle ends with the last year that can be had.
        latest = max(kept[-1]["year"] or 0, cycle.start.year)
        lacking = [number for number in lacking if number <= latest]
    outage = ""
    if failed := [number for number in due if faults[number]]:
        outage = (
            f"{catalogue.name} cycle {cycle.number}: {faults[failed[0]][0]}, so "
            f"{', '.join(map(str, failed))} may not be up to date"
        )
    return CycleSupply(
        catalogue.name,
        cycle,
        kept,
        missing=[catalogue.file_of(number).file_names[0] for number in lacking],
        final=not due,
        awaited=awaited,
        outage=outage,
    )


class UnpinnedYear:
    """A year's file that its keeper adds to and corrects. `copy` is the best one so far."""

    def __init__(self, wanted: Wanted, year: int, store: Store) -> None:
        self._wanted, self._year, self._store = wanted, year, store
        self._read = cache(partial(read_year, wanted, name=wanted.file_names[0]))
        self.last_day = date(year, 12, 31)
        self.copy = store.held(wanted)
        self.sightings: list[Sighting] = []
        self.obtained: date | None = None
        if self.copy:
            path = self.copy["path"]
            self.sightings = self._read((store.root / path).read_bytes())
            self.obtained = store.obtained_dates(path).get(self.last_day)

    def look_in_mirror(self) -> None:
        # A mirror's last year may have been copied before it was over.
        following = Wanted(self._wanted.catalogue, self._wanted.series, self._year + 1)
        is_followed = any(self._store.in_mirror(following.file_names))
        for found in self._store.in_mirror(self._wanted.file_names):
            try:
                self._consider(found._replace(current=is_followed))
            except InputError as error:
                log.warning("mirror/%s", error)

    def ask_servers(self) -> list[str]:
        """Returns the failures of the servers that were tried."""
        faults: list[str] = []
        for found in self._store.on_servers(self._wanted, faults, self._read):
            if self._consider(found):
                break
        return faults

    def _consider(self, found: Candidate) -> bool:
        """Take the copy unless it is worse than ours. Returns whether the two now agree."""
        old, new = self.sightings, self._read(found.content)
        trusted = self.copy and may_correct(found, self.copy["address"])
        if not self.copy:
            self.copy = self._store.keep(self._wanted, found)
        elif _observations(new) != _observations(old):
            if loss := _serious_loss(old, new):
                # It is usual for a second-hand copy to be older than ours.
                level = logging.WARNING if trusted else logging.INFO
                log.log(level, "Refused %s: %s", found.address, loss)
                return False
            # A second-hand copy may lack the keeper's corrections, so it has to be plainly fuller.
            if not (trusted or _serious_loss(new, old)):
                return False
            log.warning("%s has %s", self.copy["path"], _what_changed(old, new))
            self.copy, self.obtained = self._store.keep(self._wanted, found), None
        self.sightings = new
        if found.current:
            self.obtained = self._store.today
            copies.write_note(self.copy, self._store.root, {self.last_day: self.obtained})
        return True


def _not_final(cycle: Cycle, held: dict[int, UnpinnedYear], store: Store) -> list[int]:
    sightings = [sighting for year in held.values() for sighting in year.sightings]
    if not sightings:
        return list(held)
    # Whole years are judged, so that two cycles agree on the year that they share.
    span = Cycle(cycle.number, datetime(min(held), 1, 1), datetime(max(held) + 1, 1, 1))
    activity = coverage.Activity(sightings)
    holes = coverage.gaps(span, activity)

    def is_final(number: int, year: UnpinnedYear) -> bool:
        if not store.is_settled(year.last_day, year.obtained):
            return False
        last_row = max(sighting.time for sighting in year.sightings).date()
        if year.last_day - last_row >= _LONGEST_QUIET_END:
            return False
        if activity.surprise(last_row + timedelta(days=1), year.last_day) >= _DOUBTFUL_END:
            return False
        return not any(hole.first.year <= number <= hole.last.year for hole in holes)

    return [number for number, year in held.items() if not is_final(number, year)]


def _observations(rows: list[Sighting]) -> Counter[tuple[Any, ...]]:
    return Counter(row.observation for row in rows)


def _serious_loss(old: list[Sighting], new: list[Sighting]) -> str:
    """Why the new copy cannot replace the old one, or nothing if it can.

    Rows are counted by day, so a group that was renumbered is not lost.
    """
    before, after = (Counter(row.time.date() for row in rows) for rows in (old, new))
    if max(after) < max(before):
        return f"it ends on {max(after)}, and ours on {max(before)}"
    if len(new) < len(old) and _observations(new) == _observations(old[: len(new)]):
        return f"it is cut short on {max(after)}"
    for kept, stretch in groupby(sorted(before), key=after.__contains__):
        days = list(stretch)
        if not kept and (days[-1] - days[0]).days + 1 >= _WEEK:
            return f"it has lost every row from {days[0]} to {days[-1]}"
    lost = (before - after).total()
    if lost > max(_MOST_LOST_ROWS, _MOST_LOST_SHARE * len(old)):
        return f"it has lost {lost:,} of {len(old):,} rows"
    return ""


def _what_changed(old: list[Sighting], new: list[Sighting]) -> str:
    before, after = _observations(old), _observations(new)
    gone, come = (
        Counter((time.date(), group) for time, group, *_ in rows.elements())
        for rows in (before - after, after - before)
    )
    return (
        f"{(come - gone).total():,} row(s) added, {(come & gone).total():,} corrected and "
        f"{(gone - come).total():,} removed; it ends on {max(row.time for row in new):%Y-%m-%d}"
    )

"""Supply a cycle from a catalogue that has a file for each year."""

import logging
from collections import Counter
from datetime import datetime, timedelta

from axisym.catalogues.fetching import copies
from axisym.catalogues.fetching.addresses import Wanted
from axisym.catalogues.fetching.copies import Candidate, Copy
from axisym.catalogues.fetching.periods import SETTLING_TIME, Period, observations
from axisym.catalogues.fetching.store import Store, read_copy
from axisym.catalogues.fetching.supply import CycleSupply
from axisym.catalogues.formats.sightings import Sighting
from axisym.catalogues.known import Catalogue, Cycle
from axisym.catalogues.observations import coverage
from axisym.errors import InputError

log = logging.getLogger(__name__)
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
    held = {number: _load(catalogue.file_of(number), store) for number in years}
    before = {number: year.best for number, year in held.items()}
    for year in held.values():
        for found in store.in_mirror(year.wanted.file_names):
            try:
                year.consider(found)
            except InputError as error:
                log.warning("%s", error)

    if not store.settings["offline"]:
        doubtful = _doubtful_years(cycle, held)
        for number, year in held.items():
            is_due = store.settings["refresh"] or number in doubtful or not year.is_settled
            if is_due and not year.ask_servers(store) and year.best and not year.faults:
                log.warning("No server has as good a %s as ours. Has it moved?", year.best.name)
    doubtful = _doubtful_years(cycle, held)

    kept = [_save(year, year.best, before[n], store) for n, year in held.items() if year.best]
    # The first and last years may have been fetched for a neighbouring cycle alone.
    if any(before[number] for number in years[1:-1]):
        for year in (held[number] for number in years if not before[number]):
            if year.best:
                log.warning("%s is new", year.best.name)

    lacking = [number for number, year in held.items() if not year.best]
    awaited = store.awaited([catalogue.file_of(number) for number in lacking])
    if kept and (cycle.end is None or cycle.end.year >= store.today.year):
        # The running cycle ends with the last year that can be had.
        latest = max(kept[-1]["year"] or 0, cycle.start.year)
        lacking = [number for number in lacking if number <= latest]
    # An old year that looks whole lacks only its confirmation, which can wait for the next run.
    recent = {n for n in years if store.today < held[n].wanted.last_day + SETTLING_TIME}
    outage = ""
    if failed := [number for number in sorted(doubtful | recent) if held[number].faults]:
        outage = (
            f"{catalogue.name} cycle {cycle.number}: {held[failed[0]].faults[0]}, so "
            f"{', '.join(map(str, failed))} may not be up to date"
        )
    return CycleSupply(
        catalogue.name,
        cycle,
        kept,
        missing=[catalogue.file_of(number).file_names[0] for number in lacking],
        final=not doubtful and all(year.is_settled for year in held.values()),
        awaited=awaited,
        outage=outage,
    )


def _load(wanted: Wanted, store: Store) -> Period:
    if not (copy := store.held(wanted)):
        return Period(wanted)
    path = store.root / copy["path"]
    best = Candidate(path.name, copy["source"], copy["address"], path.read_bytes())
    return Period(wanted, best, store.confirmed_dates(copy["path"]).get(wanted.last_day))


def _save(year: Period, best: Candidate, earlier: Candidate | None, store: Store) -> Copy:
    copy = best.as_copy(year.wanted.catalogue, year.wanted.year, "not pinned")
    if best is not earlier:
        store.keep(year.wanted, best)
        if earlier:
            old = read_copy(year.wanted, earlier.content, earlier.name)
            log.warning("%s has %s", copy["path"], _what_changed(old, year.sightings))
    confirmed = {year.wanted.last_day: year.confirmed} if year.confirmed else {}
    copies.write_note(copy, store.root, confirmed)
    return copy


def _doubtful_years(cycle: Cycle, held: dict[int, Period]) -> set[int]:
    """The years that are absent, have a hole, or stop suspiciously early."""
    sightings = [sighting for year in held.values() for sighting in year.sightings]
    if not sightings:
        return set(held)
    # Whole years are judged, so that two cycles agree on the year that they share.
    span = Cycle(cycle.number, datetime(min(held), 1, 1), datetime(max(held) + 1, 1, 1))
    activity = coverage.Activity(sightings)
    holes = coverage.gaps(span, activity)

    def is_doubtful(number: int, year: Period) -> bool:
        if not year.best:
            return True
        last_row, end = max(row.time for row in year.sightings).date(), year.wanted.last_day
        return (
            end - last_row >= _LONGEST_QUIET_END
            or activity.surprise(last_row + timedelta(days=1), end) >= _DOUBTFUL_END
            or any(hole.first.year <= number <= hole.last.year for hole in holes)
        )

    return {number for number, year in held.items() if is_doubtful(number, year)}


def _what_changed(old: list[Sighting], new: list[Sighting]) -> str:
    before, after = observations(old), observations(new)
    gone, come = (
        Counter((time.date(), group) for time, group, *_ in rows.elements())
        for rows in (before - after, after - before)
    )
    return (
        f"{(come - gone).total():,} row(s) added, {(come & gone).total():,} corrected and "
        f"{(gone - come).total():,} removed; it ends on {max(row.time for row in new):%Y-%m-%d}"
    )

"""Bring the files that a cycle needs up to date, and say what changed and what is lacking."""

import logging
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import date, timedelta
from hashlib import sha256
from pathlib import Path

from axisym import files
from axisym.catalogues.fetching import copies
from axisym.catalogues.fetching.copies import RAW, STORE_LOCK, USER, Copy
from axisym.catalogues.fetching.periods import Holding, observations
from axisym.catalogues.fetching.store import FetchSettings, Store, StoredFile, StoredReports
from axisym.catalogues.fetching.supply import CycleSupply, files_at_hand
from axisym.catalogues.formats.report_files import read_bytes
from axisym.catalogues.known import (
    CATALOGUES,
    Catalogue,
    Cycle,
    OwnCatalogue,
    days_between,
    read_published,
)
from axisym.catalogues.observations.coverage import years_with_holes
from axisym.catalogues.observations.first_sightings import FEWEST_GROUPS, histories
from axisym.progress import with_progress

log = logging.getLogger(__name__)
_DAY = timedelta(days=1)
_LATER_TRIES = 5
_MOST_ABSENT_SHARE = 0.1  # Without the table, so many of a cycle's days may lack a report.
_DELAY = timedelta(days=60)  # A server that is further behind may have moved.
_YOUTH = timedelta(days=3 * 365)  # With data of so long, a cycle surely has enough groups.


@contextmanager
def shared_store(
    settings: FetchSettings, root: Path = Path(), memory: Path | None = None
) -> Iterator[Store]:
    """Cycles share files, and a server deserves one connection, so fetches take turns.

    In the file `memory`, each fetch of a run tells the next what the store remembers.
    """
    for folder in (RAW, "logs"):
        (root / folder).mkdir(parents=True, exist_ok=True)
    # Unlike a job's own log, this one outlives the next fetch.
    history = logging.FileHandler(root / "logs/data.log", encoding="utf-8", delay=True)
    history.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
    logger = logging.getLogger(__package__)
    logger.setLevel(logging.INFO)
    with (root / STORE_LOCK).open("a") as lock:
        with suppress(ImportError):  # Windows has no fcntl.
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX)
        copies.remove_credentials(root)
        dead_hosts, downloaded = files.read_json(memory) if memory and memory.exists() else ({}, [])
        store = Store(settings, root, dead_hosts, set(downloaded))
        logger.addHandler(history)
        try:
            yield store
        finally:
            logger.removeHandler(history)
            history.close()
        if memory:
            files.write_json(memory, [store.dead_hosts, sorted(store.downloaded)])


def fetch_cycle(
    catalogue: str, cycle: Cycle, own: OwnCatalogue | None, store: Store
) -> CycleSupply:
    """`own` describes the catalogue if it is a user's."""
    if own:  # We copy the file in, so that the run's folder holds all its inputs.
        place, original = RAW / catalogue / "catalogue.txt", Path(own["file"])
        note = {"year": None, "source": USER, "address": original.name, "pin": "not pinned"}
        copy = copies.keep(place, read_bytes(original), note, store.root)
        supply = CycleSupply(catalogue, cycle, [copy], final=True)
        supply.own = {**own, "file": copy["path"]}
    else:
        supply = _Fetch(CATALOGUES[catalogue], cycle, store).run()
    supply.at_hand = files_at_hand(catalogue, store.settings["mirror"], store.root)
    return supply


class _Fetch:
    """One fetch of one cycle of a published catalogue.

    Whole years are fetched and judged, so that two cycles agree on the year that they share.
    """

    def __init__(self, catalogue: Catalogue, cycle: Cycle, store: Store) -> None:
        self.catalogue, self.cycle, self.store = catalogue, cycle, store
        self.yesterday = store.today - _DAY
        self.every_day = bool(catalogue.table and store.settings["daily_reports"]["every_day"])
        self.years = list(filter(catalogue.covers, cycle.years(store.today.year)))
        kind = StoredReports if catalogue.table else StoredFile
        self.files = [kind(catalogue.period(year), store) for year in self.years]
        self.holdings = [holding for file in self.files for holding in file.holdings]
        self.is_pinned = any(file.period.pin for file in self.files)
        self.stand_ins = [StoredFile(period, store) for period in catalogue.stand_ins]

    def run(self) -> CycleSupply:
        stand_ins = [file.holdings[0] for file in self.stand_ins]
        self.store.ask_mirror(stand_ins + ([] if self.every_day else self.holdings))
        outage = "" if self.store.settings["offline"] else self._update_from_servers()
        kept = [copy for file in self.stand_ins + self.files if (copy := self._save(file))]
        is_over = self.cycle.last_day <= self.yesterday
        supply = CycleSupply(
            self.catalogue.name,
            self.cycle,
            kept,
            missing=self._missing_reports() or self._missing_years() or self._too_young(kept),
            reports_only=self.every_day,
            due_in_full=is_over and self.years == list(self.cycle.years(self.store.today.year)),
            final=is_over and not any(map(self._is_open, stand_ins + self.holdings)),
            outage=outage,
        )
        if self.catalogue.archive and self._has_stand_in():
            supply.archive, supply.archive_years = kept.pop(0), self._lacking_years()
        return supply

    def _is_open(self, holding: Holding) -> bool:
        """Whether the servers are to be asked for it. The table spares them the older days."""
        period, table = holding.period, self.catalogue.table
        if period.day and table:
            first = table.first_day if self.every_day else table.last_day + _DAY
            return first <= period.day <= self.yesterday and not holding.is_final
        return not holding.is_final or (self.store.settings["refresh"] and not period.pin)

    def _update_from_servers(self) -> str:
        """Returns the outage, if a server's failure has left the data behind."""
        # The archive comes first, since it alone can supply every year and its host limits
        # requests. It is fetched even when no year needs it, to check our extraction against.
        self._ask_for_open_periods(self.stand_ins)
        if self._missing_reports() and not self.every_day:
            return ""
        self._reopen_holes()
        self._ask_for_open_periods(self.files)
        doubtful = self._reopen_holes()

        name = f"{self.catalogue.name} cycle {self.cycle.number}"
        end = max(self._covered_days(), default=self.cycle.start.date())
        failed = [holding for holding in self.holdings if holding.fault]
        for period, fault in ((h.period, h.fault) for h in failed if h.period.last_day > end):
            # A bad day is skipped, but a year is too much to go without.
            if self.store.has_given_up(period) if period.day else period.year in doubtful:
                log.warning("%s", outage := f"{name}: {fault}, so its data end on {end}")
                return outage
        if failed:
            log.warning("%s: skipped %d file(s), such as %s", name, len(failed), failed[0].fault)
        elif not self.is_pinned and end < min(self.cycle.last_day, self.yesterday) - _DELAY:
            log.warning("%s has no data after %s. If a server moved, set `addresses`", name, end)
        return ""

    def _ask_for_open_periods(self, stored: list[StoredFile]) -> None:
        due = [(file, h) for file in stored for h in file.holdings if self._is_open(h)]
        for index in with_progress(range(len(due)), "files"):
            # If a period fails, a few later ones are tried until one is answered. That keeps the
            # host from being dropped, so a stretch of bad files blocks nothing.
            later = [] if self.is_pinned else due[:index:-1]
            for file, holding in [due[index], *later[:: len(later) // _LATER_TRIES + 1]]:
                if self.store.ask_servers(holding):
                    file.secure(holding)
                if not holding.fault:
                    break

    def _reopen_holes(self) -> set[int]:
        """Returns the years that may have a hole, which are then not final.

        In daily reports a hole is made of days without a report, and these never were.
        """
        if self.catalogue.table or self.is_pinned:
            return set()
        doubtful = years_with_holes(self.years, [row for h in self.holdings for row in h.rows])
        for holding in self.holdings:
            if holding.period.year in doubtful:
                holding.final_since = None
        return doubtful

    def _save(self, file: StoredFile) -> Copy | None:
        if (copy := file.save()) and copy["sha256"] != sha256(file.earlier_content).hexdigest():
            log.info("%s: taken from %s (%s)", copy["path"], copy["address"], copy["source"])
            # The first and last years may have been fetched for a neighbouring cycle alone.
            if any(earlier.earlier_content for earlier in [file, *self.files[1:-1]]):
                log.warning("%s %s", copy["path"], _what_changed(file))
        return copy

    def _has_stand_in(self) -> bool:
        return any(file.holdings[0].best for file in self.stand_ins)

    def _covered_days(self) -> set[date]:
        """The days with a report or a row, and those that the table stands in for."""
        days = {h.period.day for h in self.holdings if h.period.day and h.best}
        days.update(row.time.date() for holding in self.holdings for row in holding.rows)
        if (table := self.catalogue.table) and self._has_stand_in() and not self.every_day:
            days.update(days_between(table.first_day, table.last_day))
        return days

    def _lacking_years(self) -> list[int]:
        return [h.period.last_day.year for h in self.holdings if not (h.best or h.period.day)]

    def _missing_years(self) -> list[str]:
        lacking = [] if self._has_stand_in() else self._lacking_years()
        if self.cycle.last_day.year >= self.store.today.year and lacking != self.years:
            # The running cycle ends with the last year that can be had.
            last = max(self.cycle.start.year, *(set(self.years) - set(lacking)))
            lacking = [year for year in lacking if year <= last]
        return [self.catalogue.period(year).file_names[0] for year in lacking]

    def _missing_reports(self) -> list[str]:
        """Without the table, the reports at hand must cover most of the days in its place."""
        if not self.catalogue.table:
            return []
        covered, end = self._covered_days(), self.catalogue.table.last_day
        if self.every_day:
            end = self.cycle.last_day if self.cycle.end else max(covered, default=self.yesterday)
        days = days_between(self.cycle.start.date(), min(end, self.cycle.last_day, self.yesterday))
        if (absent := len(set(days) - covered)) <= _MOST_ABSENT_SHARE * len(days):
            return []
        reports, table = f"the daily reports of {absent:,} days", self.stand_ins[0].holdings[0]
        if self.every_day:
            return [reports]
        return [
            f"{table.period.file_names[0]} ({table.fault or 'not found'}), or else {reports}, "
            "which the server is asked for only with `daily_reports: {every_day: true}`"
        ]

    def _too_young(self, kept: list[Copy]) -> list[str]:
        """What is missing if the data end before the cycle has enough groups."""
        start = self.cycle.start.date()
        if self.is_pinned or max(self._covered_days(), default=start) - start > _YOUTH:
            return []
        readings = (read_published((self.store.root / c["path"]).read_bytes(), "") for c in kept)
        rows = (row for reading in readings if reading for row in reading.sightings)
        born = sum(self.cycle.holds(history[0].time) for history in histories(rows))
        return [f"later data (the cycle has {born} groups so far)"] if born < FEWEST_GROUPS else []


def _what_changed(file: StoredFile) -> str:
    if not (file.earlier_content and (rows := file.rows())):
        return "is new"
    before, after = observations(file.earlier_rows), observations(rows)
    gone, come = (
        Counter((time.date(), group) for time, group, *_ in changed.elements())
        for changed in (before - after, after - before)
    )
    text = (
        f"has {(come - gone).total():,} row(s) added, {(come & gone).total():,} corrected and "
        f"{(gone - come).total():,} removed; it ends on {max(row.time for row in rows):%Y-%m-%d}"
    )
    if any(holding.lost for holding in file.holdings):
        text += ". The fuller copy is in set-aside/, and each run asks for the lost rows again"
    return text

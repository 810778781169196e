"""Supply a cycle from a catalogue that has a file for each day, and a table of the older ones.

data/raw keeps each year's reports in one file, a line a day, so that thousands of them make a few
inputs. Each download first goes to a journal, from which a killed run takes up its work.
"""

import json
import logging
import re
import time
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, timedelta
from functools import partial
from pathlib import Path

from axisym.catalogues import copies
from axisym.catalogues.copies import JOURNAL_SUFFIX, MIRROR, RAW, YEAR_SUFFIX, Candidate, Copy
from axisym.catalogues.cycles import Cycle, days_between
from axisym.catalogues.formats import text_lines
from axisym.catalogues.known import Catalogue, Table
from axisym.catalogues.region_summary import DayEntry, read_reports
from axisym.catalogues.report_files import is_report, packed_name, report_name, unpack
from axisym.catalogues.sources import Wanted
from axisym.catalogues.store import Store, may_correct
from axisym.catalogues.supply import CycleSupply
from axisym.errors import InputError
from axisym.progress import with_progress

log = logging.getLogger(__name__)
_SAMPLES = 5
_DAY = timedelta(days=1)
_LEAST_SHARE_OF_DAYS = 0.9  # Without the table, a cycle needs reports of this share of its days.
_LONG_SILENCE = timedelta(days=14)


def _day_of(content: bytes, name: str) -> date:
    day, *others = read_reports(text_lines(content), name).report_days
    if others:
        raise InputError(f"{name}: holds several reports; give each a file of its own")
    return day


def _check_report(day: date, content: bytes) -> None:
    if (issued := _day_of(content, report_name(day))) != day:
        raise InputError(f"the report was issued on {issued}, not on {day}")


def _regions(entry: DayEntry) -> list[tuple[object, ...]]:
    sightings = read_reports((entry.text or "").split("\n"), entry.address).sightings
    return [sighting.observation for sighting in sightings]


class YearOfReports:
    """`reports` has those at hand. `faults` says why a server failed on a day, if it did."""

    def __init__(self, wanted: Wanted, year: int, store: Store) -> None:
        self._wanted, self._year, self._store = wanted, year, store
        self._path = (RAW / wanted.catalogue / f"reports-{year}{YEAR_SUFFIX}").as_posix()
        self._journal = store.root / (self._path + JOURNAL_SUFFIX)
        self.reports: dict[date, DayEntry] = {}
        self.faults: dict[date, str] = {}
        self._obtained: dict[date, date] = {}

        self._copy = copies.read_note(self._path, store.root)
        if self._copy and copies.is_intact(self._copy, store.root):
            self._load(store.root / self._path)
            self._obtained = store.obtained_dates(self._path)
        else:
            self._copy = None
            if (store.root / self._path).exists():
                copies.discard(self._path, "has changed since it was fetched", store.root)
        self._stored = dict(self.reports)
        if self._journal.exists():
            self._load(self._journal)

    def _load(self, path: Path) -> None:
        for line in path.read_bytes().splitlines():
            with suppress(ValueError, TypeError):  # A kill may cut the journal's last line.
                fields = json.loads(line)
                obtained = fields.pop("obtained", None)
                entry = DayEntry(**fields)
                if entry.text:
                    self.reports[date.fromisoformat(entry.day)] = entry
                if obtained and obtained <= str(self._store.today):
                    self._obtained[date.fromisoformat(entry.day)] = date.fromisoformat(obtained)

    def _consider(self, day: date, found: Candidate) -> None:
        entry = DayEntry(
            str(day), found.source, found.address, "\n".join(text_lines(found.content))
        )
        held = self.reports.get(day)
        if not held or (held.text != entry.text and _regions(held) != _regions(entry)):
            if held and not may_correct(found, held.address):
                return
            self.reports[day] = entry
            self._obtained.pop(day, None)
        if found.current:
            self._obtained[day] = self._store.today

    def _mirror_files(self) -> Iterator[Candidate]:
        """The reports that may be of this year. Of two for one day, the later is preferred."""
        for packed in self._store.in_mirror([packed_name(self._year)]):
            try:
                for name, content in list(unpack(packed.content, packed.address)):
                    yield Candidate(name, MIRROR, f"{packed.address}/{name}", content)
            except InputError as error:
                log.warning("%s", error)
        mirror = self._store.settings["mirror"]
        names = (
            sorted(filter(is_report, (p.name for p in Path(mirror).glob("*")))) if mirror else []
        )
        yield from self._store.in_mirror([name for name in names if not re.match(r"\d{8}", name)])
        yield from self._store.in_mirror([n for n in names if re.match(rf"{self._year}\d{{4}}", n)])

    def look_in_mirror(self) -> None:
        """A report counts for the day of its :Issued: line, whatever the file's name."""
        offered = {}
        for found in self._mirror_files():
            try:
                offered[_day_of(found.content, found.address)] = found
            except InputError as error:
                log.warning("%s; the report is left out", error)
        for day, found in offered.items():
            if day.year == self._year:
                self._consider(day, found._replace(current=True))

    def forget_mirror(self) -> None:
        self.reports = {day: e for day, e in self.reports.items() if e.source != MIRROR}

    def not_final(self, first: date, last: date) -> list[date]:
        """A day without a report is a hole, so it is never final."""
        days = days_between(max(first, date(self._year, 1, 1)), min(last, date(self._year, 12, 31)))
        return [
            day
            for day in days
            if not (day in self.reports and self._store.is_settled(day, self._obtained.get(day)))
        ]

    def ask_servers(self, days: list[date]) -> None:
        for day in with_progress(days, f"daily reports of {self._year}"):
            found, fault = self._download(day)
            if found:
                self._consider(day, found)
                self._write_to_journal(day)
            if fault:
                self.faults[day] = fault
                self._sample_later_days(day)

    def _sample_later_days(self, day: date) -> None:
        """Try a few days between this one and yesterday, until one is answered.

        One answer keeps the host from being dropped, so that bad days never block the later ones.
        """
        span = (self._store.today - day).days - 1
        steps = {span * share // _SAMPLES for share in range(1, _SAMPLES + 1)} - {0}
        for step in sorted(steps, reverse=True):
            if not self._download(day + timedelta(days=step))[1]:
                break

    def _download(self, day: date) -> tuple[Candidate | None, str]:
        """The report, or else the fault. A day that the servers do not have gives neither."""
        if not self._store.has_given_up(self._wanted):
            time.sleep(self._store.settings["daily_reports"]["pause"])
        faults: list[str] = []
        offers = self._store.on_servers(self._wanted, faults, partial(_check_report, day), day)
        found = next(offers, None)
        return found, faults[0] if faults and not found else ""

    def _write_to_journal(self, day: date) -> None:
        obtained = self._obtained.get(day)
        fields = self.reports[day]._asdict() | {"obtained": obtained and str(obtained)}
        self._journal.parent.mkdir(parents=True, exist_ok=True)
        with self._journal.open("a") as journal:
            journal.write("\n" + json.dumps(fields))

    def save(self) -> Copy | None:
        """Store the year. The file changes only if its reports have."""
        root, reports = self._store.root, [self.reports[day] for day in sorted(self.reports)]
        if not reports:
            return None
        obtained = {day: when for day, when in self._obtained.items() if day in self.reports}
        if self._copy and self.reports == self._stored:
            copies.write_note(self._copy, root, obtained)
        else:
            added = len(self.reports.keys() - self._stored.keys())
            corrected = sum(self.reports.get(day) != entry for day, entry in self._stored.items())
            level = logging.WARNING if self._stored else logging.INFO
            log.log(level, "%s has %d new report(s) and %d corrected", self._path, added, corrected)
            found = Candidate(
                Path(self._path).name,
                " and ".join(sorted({entry.source for entry in reports})),
                f"{len(reports)} daily reports, the last at {reports[-1].address}",
                b"".join(entry.as_line() for entry in reports),
            )
            self._copy = found.as_copy(self._wanted.catalogue, self._year, "not pinned")
            copies.keep(self._copy, found.content, root, obtained, only_grew=not corrected)
        self._journal.unlink(missing_ok=True)
        return self._copy


def _too_few_reports(first: date, last: date, covered: set[date]) -> str:
    span = days_between(first, last)
    absent = sum(day not in covered for day in span)
    if len(span) - absent >= _LEAST_SHARE_OF_DAYS * len(span):
        return ""
    return f"the daily reports of {absent:,} days"


def daily_reports(
    catalogue: Catalogue, table: Table, cycle: Cycle, years: list[int], store: Store
) -> CycleSupply:
    every_day, yesterday = store.settings["daily_reports"]["every_day"], store.today - _DAY
    start, end = cycle.start.date(), min(cycle.last_day, yesterday)
    table_file, table_faults = Wanted(catalogue.name, table.series), list[str]()
    table_copy = store.pinned(table_file, table_faults)
    reports_only = every_day or not table_copy
    first = table.first_day if every_day else table.last_day + _DAY

    held = [YearOfReports(catalogue.file_of(year), year, store) for year in years]
    for year in held:
        if every_day:
            year.forget_mirror()
        else:
            year.look_in_mirror()

    missing = []
    if not table_copy and not every_day:
        at_hand = {day for year in held for day in year.reports}
        if reports := _too_few_reports(start, min(end, table.last_day), at_hand):
            why = f" ({table_faults[0]})" if table_faults else ""
            missing = [
                f"{table_file.file_names[0]}{why}, or else {reports}, which the server is asked "
                "for only with `daily_reports: {every_day: true}`"
            ]
    online = not store.settings["offline"] and not missing
    kept = [table_copy] if table_copy else []
    # Whole years are fetched, so that two cycles agree on the file of the year that they share.
    for year in held:
        if online:
            year.ask_servers(year.not_final(first, yesterday))
        if copy := year.save():
            kept.append(copy)

    covered = {day for year in held for day in year.reports}
    if not reports_only:
        covered.update(days_between(table.first_day, table.last_day))
    last = max(covered, default=end)
    due = last if end == yesterday else end
    if every_day and (reports := _too_few_reports(start, due, covered)):
        missing = [reports]

    name, outage = f"{catalogue.name} cycle {cycle.number}", ""
    faults = {day: why for year in held for day, why in year.faults.items() if day not in covered}
    since_last = [why for day, why in faults.items() if day > last]
    if since_last and store.has_given_up(catalogue.file_of(last.year)):
        outage = f"{name}: {since_last[0]}, so its data end on {last}"
    elif faults:
        log.warning("%s: skipped %d day(s), such as %s", name, len(faults), faults[min(faults)])
    elif online and end - last > _LONG_SILENCE:
        log.warning("The server has no report after %s. If it has moved, set `addresses`", last)

    last_of_years = date(years[-1], 12, 31)
    return CycleSupply(
        catalogue.name,
        cycle,
        kept,
        missing=missing,
        new_group_after=catalogue.new_group_after,
        reports_only=reports_only,
        final=bool(table_copy) and not any(year.not_final(first, last_of_years) for year in held),
        awaited=[] if table_copy else store.awaited([table_file]),
        outage=outage,
    )

"""Supply a cycle from a catalogue that has a file for each day, and a table of the older ones.

data/raw keeps each year's reports in one file, a line a day, so that thousands of them make a few
inputs. Each download first goes to a journal, from which a killed run takes up its work.
"""

import json
import logging
import time
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, timedelta
from pathlib import Path

from axisym.catalogues.fetching import copies
from axisym.catalogues.fetching.addresses import Wanted
from axisym.catalogues.fetching.copies import (
    JOURNAL_SUFFIX,
    MIRROR,
    RAW,
    YEAR_SUFFIX,
    Candidate,
    Copy,
)
from axisym.catalogues.fetching.periods import Period
from axisym.catalogues.fetching.store import Store
from axisym.catalogues.fetching.supply import CycleSupply
from axisym.catalogues.formats.fixed_width import text_lines
from axisym.catalogues.formats.region_summary import DayEntry, read_reports
from axisym.catalogues.formats.report_files import is_report, unpack
from axisym.catalogues.known import Catalogue, Cycle, Table, days_between
from axisym.errors import InputError
from axisym.progress import with_progress

log = logging.getLogger(__name__)
_SAMPLES = 5
_DAY = timedelta(days=1)
_LEAST_SHARE_OF_DAYS = 0.9  # Without the table, a cycle needs reports of this share of its days.
_LONG_SILENCE = timedelta(days=14)


def _mirror_files(years: list[int], store: Store) -> Iterator[Candidate]:
    for packed in store.in_mirror([f"{year}_SRS.tar.gz" for year in years]):
        try:
            for name, content in list(unpack(packed.content, packed.address)):
                yield Candidate(name, MIRROR, f"{packed.address}/{name}", content)
        except InputError as error:
            log.warning("%s", error)
    if mirror := store.settings["mirror"]:
        names = sorted(filter(is_report, (path.name for path in Path(mirror).glob("*"))))
        yield from store.in_mirror([name for name in names if not name[:8].isdecimal()])
        starts = tuple(map(str, years))
        yield from store.in_mirror([n for n in names if n[:8].isdecimal() and n.startswith(starts)])


def _mirror_reports(years: list[int], store: Store) -> dict[date, Candidate]:
    """A report counts for its day of issue, whatever its name. Of two, the one found later wins."""
    offered = {}
    for found in _mirror_files(years, store):
        try:
            day, *others = read_reports(text_lines(found.content), found.address).report_days
            if others:
                raise InputError(f"{found.address}: holds several reports, not one")
            offered[day] = found
        except InputError as error:
            log.warning("%s; the file is left out", error)
    return offered


def _entry(day: date, report: Candidate) -> DayEntry:
    return DayEntry(str(day), report.source, report.address, "\n".join(text_lines(report.content)))


class YearOfReports:
    """Stores the days of one year together. `days` has a period for each, with a report or not."""

    def __init__(self, wanted: Wanted, year: int, store: Store) -> None:
        self._wanted, self._store = wanted, store
        self._path = (RAW / wanted.catalogue / f"reports-{year}{YEAR_SUFFIX}").as_posix()
        self._journal = store.root / (self._path + JOURNAL_SUFFIX)
        self.days = {
            d: Period(wanted.on(d)) for d in days_between(date(year, 1, 1), wanted.last_day)
        }

        self._copy = copies.read_note(self._path, store.root)
        if self._copy and copies.is_intact(self._copy, store.root):
            self._load(store.root / self._path)
            for day, confirmed in store.confirmed_dates(self._path).items():
                self.days[day].confirmed = confirmed
        else:
            self._copy = None
            if (store.root / self._path).exists():
                copies.discard(self._path, "has changed since it was fetched", store.root)
        self._stored = self._reports()
        if self._journal.exists():
            self._load(self._journal)

    def _reports(self) -> dict[date, Candidate]:
        return {day: period.best for day, period in self.days.items() if period.best}

    def _load(self, path: Path) -> None:
        for line in path.read_bytes().splitlines():
            with suppress(ValueError, TypeError):  # A kill may cut the journal's last line.
                fields = json.loads(line)
                confirmed = fields.pop("confirmed", None)
                entry = DayEntry(**fields)
                if entry.text and (period := self.days.get(date.fromisoformat(entry.day))):
                    period.best = Candidate(
                        entry.day, entry.source, entry.address, entry.text.encode()
                    )
                    period.confirmed = confirmed and date.fromisoformat(confirmed)

    def write_to_journal(self, day: date) -> None:
        if report := (period := self.days[day]).best:
            fields = _entry(day, report)._asdict() | {"confirmed": period.confirmed}
            self._journal.parent.mkdir(parents=True, exist_ok=True)
            with self._journal.open("a") as journal:
                journal.write("\n" + json.dumps(fields, default=str))

    def save(self) -> Copy | None:
        """The file changes only if its reports have."""
        if not (reports := self._reports()):
            return None
        confirmed = {day: period.confirmed for day, period in self.days.items() if period.confirmed}
        if self._copy and reports == self._stored:
            copies.write_note(self._copy, self._store.root, confirmed)
        else:
            added = len(reports.keys() - self._stored.keys())
            corrected = sum(reports.get(day) != report for day, report in self._stored.items())
            level = logging.WARNING if self._stored else logging.INFO
            log.log(level, "%s has %d new report(s) and %d corrected", self._path, added, corrected)
            found = Candidate(
                Path(self._path).name,
                " and ".join(sorted({report.source for report in reports.values()})),
                f"{len(reports)} daily reports, the last at {reports[max(reports)].address}",
                b"".join(_entry(day, report).as_line() for day, report in reports.items()),
            )
            self._copy = found.as_copy(self._wanted.catalogue, self._wanted.year, "not pinned")
            copies.keep(
                self._copy, found.content, self._store.root, confirmed, only_grew=not corrected
            )
        self._journal.unlink(missing_ok=True)
        return self._copy


def _ask_politely(day: Period, store: Store) -> bool:
    """Returns whether the servers answered, be it with a report or with "not found"."""
    if not store.has_given_up(day.wanted):
        time.sleep(store.settings["daily_reports"]["pause"])
    return day.ask_servers(store) or not day.faults


def _ask_servers(year: YearOfReports, days: list[date], store: Store) -> None:
    for day in with_progress(days, f"daily reports of {days[0].year}"):
        if _ask_politely(year.days[day], store):
            year.write_to_journal(day)
            continue
        # One answer for a later day keeps the host from being dropped, so bad days block nothing.
        span = (store.today - day).days - 1
        steps = {span * share // _SAMPLES for share in range(1, _SAMPLES + 1)} - {0}
        for step in sorted(steps, reverse=True):
            if _ask_politely(Period(year.days[day].wanted.on(day + step * _DAY)), store):
                break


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
    first = table.first_day if every_day else table.last_day + _DAY

    held = [YearOfReports(catalogue.file_of(year), year, store) for year in years]
    days = {day: period for year in held for day, period in year.days.items()}
    if every_day:
        for period in days.values():
            if period.best and period.best.source == MIRROR:
                period.best = period.confirmed = None
    else:
        for day, found in _mirror_reports(years, store).items():
            if day in days:
                days[day].consider(found)

    missing = []
    if not table_copy and not every_day:
        at_hand = {day for day, period in days.items() if period.best}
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
        asked = [d for d in year.days if first <= d <= yesterday and not days[d].is_settled]
        if online and asked:
            _ask_servers(year, asked, store)
        if copy := year.save():
            kept.append(copy)

    covered = {day for day, period in days.items() if period.best}
    if table_copy and not every_day:
        covered.update(days_between(table.first_day, table.last_day))
    last = max(covered, default=end)
    due = last if end == yesterday else end
    if every_day and (reports := _too_few_reports(start, due, covered)):
        missing = [reports]

    name, outage = f"{catalogue.name} cycle {cycle.number}", ""
    faults = {
        day: period.faults[0]
        for day, period in days.items()
        if period.faults and day not in covered
    }
    since_last = [why for day, why in faults.items() if day > last]
    if since_last and store.has_given_up(catalogue.file_of(last.year)):
        outage = f"{name}: {since_last[0]}, so its data end on {last}"
    elif faults:
        log.warning("%s: skipped %d day(s), such as %s", name, len(faults), faults[min(faults)])
    elif online and end - last > _LONG_SILENCE:
        log.warning("The server has no report after %s. If it has moved, set `addresses`", last)

    return CycleSupply(
        catalogue.name,
        cycle,
        kept,
        missing=missing,
        new_group_after=catalogue.new_group_after,
        reports_only=every_day,
        final=bool(table_copy) and all(days[day].is_settled for day in days if day >= first),
        awaited=[] if table_copy else store.awaited([table_file]),
        outage=outage,
    )

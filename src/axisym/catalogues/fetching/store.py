"""Where copies of a period come from: data/raw, the mirror and the servers."""

import json
import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypedDict

from axisym import files
from axisym.catalogues.fetching import copies
from axisym.catalogues.fetching.addresses import Address, Period, host_of, without_credentials
from axisym.catalogues.fetching.copies import JOURNAL_SUFFIX, MIRROR, NOTE_SUFFIX, RAW, Copy
from axisym.catalogues.fetching.periods import Holding, Offer
from axisym.catalogues.formats.region_summary import read_reports
from axisym.catalogues.formats.report_files import YEAR_SUFFIX, contents, is_report, read_bytes
from axisym.catalogues.formats.sightings import Sighting
from axisym.catalogues.known import days_between
from axisym.errors import AxisymError, InputError

if TYPE_CHECKING:
    from axisym.catalogues.fetching.download import Answer, Downloader

log = logging.getLogger(__name__)


class FetchSettings(TypedDict):
    mirror: str | None
    offline: bool
    refresh: bool
    accept_other_editions: bool
    addresses: dict[str, list[str]]
    download: dict[str, Any]
    daily_reports: dict[str, Any]


def today() -> date:
    return datetime.now(UTC).date()


@contextmanager
def _passing_over(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        log.warning("%s/%s: %s; the file is left out", MIRROR, name, error)


@dataclass
class Store:
    """The sources of one run. It remembers the hosts that it dropped, and what it downloaded."""

    settings: FetchSettings
    root: Path = Path()
    dead_hosts: dict[str, str] = field(default_factory=dict)
    downloaded: set[str] = field(default_factory=set)

    def __post_init__(self) -> None:
        self.today = today()

    @cached_property
    def downloader(self) -> "Downloader":
        from axisym.catalogues.fetching import download  # An offline run never loads requests.

        return download.Downloader(**self.settings["download"], dead_hosts=self.dead_hosts)

    def has_given_up(self, period: Period) -> bool:
        addresses = period.addresses(self.settings["addresses"])
        return all(host_of(address.url) in self.dead_hosts for address in addresses)

    def ask_servers(self, holding: Holding) -> bool:
        """Try each address until one has a good copy, and return whether one had."""
        period, holding.fault = holding.period, ""
        if period.day and not self.has_given_up(period):
            time.sleep(self.settings["daily_reports"]["pause"])
        for rank, address in enumerate(period.addresses(self.settings["addresses"])):
            shown = address._replace(url=without_credentials(address.url))
            if address.other_edition and not self.settings["accept_other_editions"]:
                log.info("%s: not asked for, since it is known to fail its pin", shown.url)
                continue
            try:
                if self.downloader.get(address.url, partial(self._use, holding, shown, rank == 0)):
                    holding.fault = ""
                    return True
            except AxisymError as error:
                holding.fault = holding.fault or f"{shown.url}: {error}"
        return False

    def _use(self, holding: Holding, at: Address, is_keeper: bool, answer: "Answer") -> bool:
        names = holding.period.file_names
        name = next((name for name in names if at.url.endswith(f"/{name}")), names[0])
        # Two cycles share a year, and its second download in one run confirms nothing. The earlier
        # of two clocks counts, so that one that runs ahead makes nothing final.
        sent = min(self.today, answer.day) if is_keeper and at.url not in self.downloaded else None
        offer = Offer(name, at.source, at.url, answer.content, sent)
        self.downloaded.add(at.url)
        return holding.consider(offer, self.settings)

    def ask_mirror(self, holdings: list[Holding]) -> None:
        if not self.settings["mirror"]:
            return
        mirror = Path(self.settings["mirror"])
        reports = _mirror_reports(mirror, {str(h.period.year) for h in holdings if h.period.day})
        for holding in holdings:
            if holding.period.day in reports:
                with _passing_over(reports[holding.period.day].name):
                    holding.consider(reports[holding.period.day], self.settings)
            for name in [] if holding.period.day else holding.period.file_names:
                if holding.pin != "matches" and (mirror / name).is_file():
                    with _passing_over(name):
                        holding.consider(_in_mirror(name, read_bytes(mirror / name)), self.settings)


def _in_mirror(name: str, content: bytes) -> Offer:
    return Offer(name, MIRROR, f"{MIRROR}/{name}", content)


def _mirror_reports(mirror: Path, years: set[str]) -> dict[date, Offer]:
    """A report counts for its day of issue. A loose file wins over one in a year's tar file."""
    names = [f"{year}_SRS.tar.gz" for year in years]
    loose = sorted(path.name for path in mirror.glob("*") if years and is_report(path.name))
    names += [name for name in loose if name[:4] in years or not name[:8].isdecimal()]
    reports = {}
    for name in (name for name in names if (mirror / name).is_file()):
        with _passing_over(name):
            for path, content in contents(str(mirror / name), []):
                offer = _in_mirror(Path(path).relative_to(mirror).as_posix(), content)
                with _passing_over(offer.name):
                    reports[min(read_reports(content, "the file").report_days)] = offer
    return reports


class StoredFile:
    """A file of data/raw, opened as the holding of its period. One that is no good is set aside."""

    def __init__(self, period: Period, store: Store) -> None:
        self.period, self._store, self._folder = period, store, RAW / period.catalogue
        self.holdings, self.earlier_content = [Holding(part) for part in self._periods()], b""
        for name in self._names():
            if (path := store.root / self._folder / name).is_file():
                try:
                    self._open(path)
                except InputError as error:
                    place = files.set_aside(self._folder / name, store.root)
                    log.warning("%s: %s; moved to %s", self._folder / name, error, place)
                    Path(f"{path}{NOTE_SUFFIX}").unlink(missing_ok=True)
        self.earlier_rows = self.rows()

    def _periods(self) -> list[Period]:
        return [self.period]

    def _names(self) -> list[str]:
        return self.period.file_names

    def _open(self, path: Path) -> None:
        note, content = copies.read_note(path), path.read_bytes()
        if note and not files.has_checksum(path, note["sha256"]):
            raise InputError("it has changed since it was fetched")
        source, address = note.get("source", "data folder"), note.get("address", path.name)
        self._load(Offer(path.name, source, address, content))
        self.earlier_content, known = content, note.get("periods", {})
        for holding in self.holdings:
            holding.recall(known.get(str(holding.period.last_day), {}), self._store.today)

    def _load(self, stored: Offer) -> None:
        if self.holdings[0].pin != "matches":
            self.holdings[0].consider(stored, self._store.settings)

    def rows(self) -> list[Sighting]:
        return [row for holding in self.holdings for row in holding.rows]

    def secure(self, holding: Holding) -> None:
        """Keep a download at once, so that a killed run takes up where it stopped."""
        self.save()

    def save(self) -> Copy | None:
        return self._keep(best) if (best := self.holdings[0].best) else None

    def _keep(self, offer: Offer, grew: bool = False) -> Copy:
        note: dict[str, Any] = {"year": self.period.year, "pin": self.holdings[0].pin}
        note |= {"source": offer.source, "address": offer.address}
        if known := {str(h.period.last_day): h.knowledge() for h in self.holdings if h.knowledge()}:
            note["periods"] = known
        return copies.keep(self._folder / offer.name, offer.content, note, self._store.root, grew)


class StoredReports(StoredFile):
    """A year's daily reports in one file, a line a day, so that thousands make a few inputs.

    Each download first goes to a journal, which is quicker than writing the year again.
    """

    def __init__(self, year: Period, store: Store) -> None:
        self._name = f"reports-{year.year}{YEAR_SUFFIX}"
        super().__init__(year, store)
        self._journal = store.root / self._folder / (self._name + JOURNAL_SUFFIX)
        if self._journal.exists():
            self._load(Offer(self._name, "", "", self._journal.read_bytes()))

    def _periods(self) -> list[Period]:
        days = days_between(self.period.last_day.replace(month=1, day=1), self.period.last_day)
        return [self.period._replace(day=day) for day in days]

    def _names(self) -> list[str]:
        return [self._name]

    def _load(self, stored: Offer) -> None:
        days = {str(holding.period.day): holding for holding in self.holdings}
        trusts_mirror = not self._store.settings["daily_reports"]["every_day"]
        for line in stored.content.splitlines():
            with suppress(ValueError, TypeError, KeyError):  # A kill may cut a journal's last line.
                entry = json.loads(line)
                # Earlier releases also stored the days without a report.
                if entry["text"] and (trusts_mirror or entry["source"] != MIRROR):
                    sent = date.fromisoformat(entry["sent"]) if entry.get("sent") else None
                    found = entry["source"], entry["address"], entry["text"].encode(), sent
                    days[entry["day"]].consider(Offer(stored.name, *found), self._store.settings)

    def secure(self, holding: Holding) -> None:
        if report := holding.best:
            entry = _entry(holding.period, report) | {"sent": holding.final_since or report.sent}
            self._journal.parent.mkdir(parents=True, exist_ok=True)
            with self._journal.open("a") as journal:
                journal.write("\n" + json.dumps(entry, default=str))

    def save(self) -> Copy | None:
        if not (entries := [_entry(h.period, h.best) for h in self.holdings if h.best]):
            return None
        content = "".join(json.dumps(entry) + "\n" for entry in entries).encode()
        sources = " and ".join(sorted({entry["source"] for entry in entries}))
        address = f"{len(entries)} daily reports, the last at {entries[-1]['address']}"
        grew = set(self.earlier_content.splitlines()) <= set(content.splitlines())
        copy = self._keep(Offer(self._name, sources, address, content), grew)
        self._journal.unlink(missing_ok=True)
        return copy


def _entry(day: Period, report: Offer) -> dict[str, Any]:
    text = files.decode_text(report.content)
    return {"day": str(day.day), "source": report.source, "address": report.address, "text": text}

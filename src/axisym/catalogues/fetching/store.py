"""Where catalogue files are looked for: data/raw, the mirror and the servers."""

import logging
from collections.abc import Iterator
from datetime import UTC, date, datetime
from functools import cached_property, partial
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, TypedDict

from axisym.catalogues.fetching import copies
from axisym.catalogues.fetching.addresses import Wanted, is_web_page, without_credentials
from axisym.catalogues.fetching.copies import MIRROR, RAW, Candidate, Copy, Pin
from axisym.catalogues.formats.fixed_width import text_lines
from axisym.catalogues.formats.region_summary import read_reports
from axisym.catalogues.formats.sightings import Sighting
from axisym.catalogues.known import read_published
from axisym.errors import InputError

if TYPE_CHECKING:
    from axisym.catalogues.fetching.download import Downloader

log = logging.getLogger(__name__)


class Patience(TypedDict):
    timeout: float
    retries: int
    backoff: float


class DailyReports(TypedDict):
    every_day: bool
    pause: float


class FetchSettings(TypedDict):
    mirror: str | None
    offline: bool
    refresh: bool
    accept_other_editions: bool
    addresses: dict[str, list[str]]
    download: Patience
    daily_reports: DailyReports


def today() -> date:
    return datetime.now(UTC).date()


class Store:
    """data/raw, the mirror and the servers. `dead_hosts` maps the dropped hosts to the reason."""

    def __init__(
        self, settings: FetchSettings, root: Path = Path(), dead_hosts: dict[str, str] | None = None
    ) -> None:
        self.settings, self.root, self.today = settings, root, today()
        self.dead_hosts = {} if dead_hosts is None else dead_hosts

    @cached_property
    def downloader(self) -> "Downloader":
        from axisym.catalogues.fetching.download import (
            Downloader,  # An offline run never loads requests.
        )

        return Downloader(**self.settings["download"], dead_hosts=self.dead_hosts)

    def confirmed_dates(self, path: str) -> dict[date, date]:
        """A date in the future came from a wrong clock, and is forgotten."""
        dates = copies.confirmed_dates(path, self.root)
        return {last_day: day for last_day, day in dates.items() if day <= self.today}

    def has_given_up(self, wanted: Wanted) -> bool:
        """Whether every host of this file has been dropped."""
        addresses = wanted.addresses(self.settings["addresses"])
        return all(self.downloader.is_dropped(address.url) for address in addresses)

    def in_mirror(self, names: list[str]) -> Iterator[Candidate]:
        for name in names:
            if self.settings["mirror"] and (path := Path(self.settings["mirror"], name)).is_file():
                try:
                    yield Candidate(name, MIRROR, f"mirror/{name}", copies.read_bytes(path))
                except InputError as error:
                    log.warning("%s", error)

    def on_servers(self, wanted: Wanted, faults: list[str]) -> Iterator[Candidate]:
        """Each server's copy, if it has a pin or reads well. `faults` gains all failures but 404.

        Only the first address is the keeper's, since the others may lag behind it.
        """
        if self.settings["offline"]:
            return
        from axisym.catalogues.fetching.download import DownloadError, NotFoundError

        check = len if wanted.pin else partial(read_copy, wanted, name="the file")
        for rank, address in enumerate(wanted.addresses(self.settings["addresses"])):
            shown = without_credentials(address.url)
            if address.other_edition and not self._accepts_other_edition(wanted):
                log.info("%s: not asked for, since it is known to fail its pin", shown)
                continue
            try:
                answer = self.downloader.get(address.url, check)
            except (DownloadError, InputError) as error:
                if not self.downloader.is_dropped(address.url):
                    log.info("%s: %s", shown, error)
                if not isinstance(error, NotFoundError):
                    faults.append(f"{shown}: {error}")
                continue
            name = shown.rsplit("/", 1)[1]
            if name not in wanted.file_names:
                name = wanted.file_names[0]
            # The earlier of two clocks counts, so that one that runs ahead makes nothing final.
            sent = min(self.today, answer.day) if rank == 0 else None
            yield Candidate(name, address.source, shown, answer.content, sent)

    def own_file(self, catalogue: str, original: Path) -> Copy:
        """Copy a user's catalogue in, so that the run's folder holds all its inputs."""
        found = Candidate("catalogue.txt", copies.USER, original.name, copies.read_bytes(original))
        return copies.keep(found.as_copy(catalogue, None, "not pinned"), found.content, self.root)

    def pinned(self, wanted: Wanted, faults: list[str]) -> Copy | None:
        """The first copy that matches the pin: the one here, the mirror's, or a server's."""
        held = self.held(wanted)
        if held and held["pin"] == "matches":
            return held
        other_edition = None
        for found in chain(self.in_mirror(wanted.file_names), self.on_servers(wanted, faults)):
            if wanted.matches_pin(found.content):
                if _is_readable(wanted, found):
                    return self.keep(wanted, found)
                continue
            faults.append(f"{found.address}: {_mismatch(found)}")
            log.warning("%s", faults[-1])
            usable = self._accepts_other_edition(wanted) and _is_readable(wanted, found)
            if usable and not other_edition:
                other_edition = found
        return held or (self.keep(wanted, other_edition) if other_edition else None)

    def held(self, wanted: Wanted) -> Copy | None:
        """The best copy in data/raw. Any that is no good is set aside."""
        good = [copy for name in wanted.file_names if (copy := self._examine(wanted, name))]
        return min(good, key=lambda copy: copy["pin"] != "matches", default=None)

    def awaited(self, wanted: list[Wanted]) -> list[str]:
        """The empty places in data/raw where a user could put these files."""
        paths = (RAW / file.catalogue / name for file in wanted for name in file.file_names)
        return [path.as_posix() for path in paths if not (self.root / path).exists()]

    def keep(self, wanted: Wanted, found: Candidate) -> Copy:
        copy = copies.keep(_describe(wanted, found), found.content, self.root)
        log.info("%s: taken from %s (%s)", copy["path"], found.address, found.source)
        return copy

    def _accepts_other_edition(self, wanted: Wanted) -> bool:
        return self.settings["accept_other_editions"] and wanted.year is not None

    def _examine(self, wanted: Wanted, name: str) -> Copy | None:
        path = (RAW / wanted.catalogue / name).as_posix()
        if not (self.root / path).is_file():
            return None
        note = copies.read_note(path, self.root)
        source, address = (note["source"], note["address"]) if note else ("data folder", name)
        found = Candidate(name, source, address, (self.root / path).read_bytes())
        copy = _describe(wanted, found)
        if note and note["sha256"] != copy["sha256"]:
            problem = "has changed since it was fetched"
        elif copy["pin"] == "differs" and not self._accepts_other_edition(wanted):
            problem = _mismatch(found)
        elif note or _is_readable(wanted, found):
            return copies.keep(copy, found.content, self.root, self.confirmed_dates(path))
        else:
            problem = "cannot be read"
        copies.discard(path, problem, self.root)
        return None


def read_copy(wanted: Wanted, content: bytes, name: str) -> list[Sighting]:
    """Read a year or a day in full, which is the only check that an unpinned copy can have."""
    if wanted.day:
        report = read_reports(text_lines(content), name)
        if report.report_days != {wanted.day}:
            raise InputError(f"{name}: issued on {max(report.report_days)}, not on {wanted.day}")
        return report.sightings
    reading = read_published(content, name)
    years = {sighting.time.year for sighting in reading.sightings} if reading else set()
    if not reading or reading.kind != wanted.catalogue or years != {wanted.year}:
        raise InputError(f"{name}: does not hold the {wanted.series} rows of {wanted.year}")
    return reading.sightings


def _is_readable(wanted: Wanted, found: Candidate) -> bool:
    """If it is not, the reason is logged. The pin alone vouches for the archive and the table."""
    try:
        if wanted.year:
            read_copy(wanted, found.content, found.address)
    except InputError as error:
        log.warning("%s", error)
        return False
    return True


def _describe(wanted: Wanted, found: Candidate) -> Copy:
    pin: Pin = "not pinned"
    if wanted.pin:
        pin = "matches" if wanted.matches_pin(found.content) else "differs"
    return found.as_copy(wanted.catalogue, wanted.year, pin)


def _mismatch(found: Candidate) -> str:
    if is_web_page(found.content):
        return "an HTML page, not the catalogue"
    return "does not match its pin"

"""data/raw: the checked copy of each catalogue file, with a note of where it came from."""

import hashlib
import logging
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from axisym import files
from axisym.errors import InputError
from axisym.sunspots.sources import Wanted
from axisym.tables.text import read_bytes

if TYPE_CHECKING:
    from axisym.sunspots.download import Downloader

log = logging.getLogger(__name__)
RAW = Path("data/raw")
NOTE_SUFFIX = ".source.json"
Copy = dict[str, Any]  # path, year, source, address, sha256, pin


@dataclass(frozen=True)
class _Candidate:
    name: str
    source: str
    address: str
    content: bytes


def _note_path(path: Path) -> Path:
    return path.with_name(path.name + NOTE_SUFFIX)


def _write_note(copy: Copy) -> None:
    note = {name: value for name, value in copy.items() if name != "path"}
    files.write_if_changed(_note_path(Path(copy["path"])), files.json_bytes(note))


def stored_copies() -> list[Copy]:
    """Every file in the store as it was when fetched, whether or not a result uses it."""
    copies = []
    for note in sorted(RAW.glob(f"*/*{NOTE_SUFFIX}")):
        path = note.as_posix().removesuffix(NOTE_SUFFIX)
        with suppress(ValueError, TypeError):
            copy = {**files.read_json(note), "path": path}
            if (
                Path(path).exists()
                and {"sha256", "source", "address", "pin", "year"} <= copy.keys()
            ):
                copies.append(copy)
    return copies


class Store:
    """Works in the current folder. Unless `fetching`, it only looks at what is already there."""

    def __init__(self, settings: Mapping[str, Any], *, fetching: bool) -> None:
        self._settings = settings
        self._fetching = fetching
        self._found: dict[tuple[Wanted, bool], Copy | None] = {}

    def obtain(self, wanted: Wanted, *, network: bool = True) -> Copy | None:
        """The first good copy: one already here, the mirror's, or a server's."""
        key = (wanted, network and not self._settings["offline"])
        if key not in self._found:
            self._found[key] = self._obtain(*key)
        return self._found[key]

    def own_file(self, catalogue: str) -> Copy:
        """Copy a user's catalogue in, so that the run's folder holds all its inputs."""
        original = Path(self._settings["catalogues"][catalogue]["file"])
        path = RAW / catalogue / "catalogue.txt"
        if self._fetching:
            files.write_if_changed(path, read_bytes(original))
        origin = {"source": "user", "address": original.name, "pin": "not pinned"}
        checksum = files.sha256(path) if path.exists() else ""
        copy = {"path": path.as_posix(), "year": None, **origin, "sha256": checksum}
        if self._fetching:
            _write_note(copy)
        return copy

    def _obtain(self, wanted: Wanted, network: bool) -> Copy | None:
        held = self._held(wanted)
        if not self._fetching:
            return held
        if wanted.pin is None:
            if held and not self._settings["refresh"]:
                return held
            return self._newest(wanted, held, network)
        if held and held["pin"] == "matches":
            return held
        other_edition = None
        for candidate in self._candidates(wanted, network):
            if wanted.matches_pin(candidate.content):
                if wanted.series == "archive" or self._reads(wanted, candidate):
                    return self._keep(wanted, candidate)
                continue
            log.warning("%s: %s", candidate.address, wanted.mismatch(candidate.content))
            if self._accepts_other(wanted) and not other_edition and self._reads(wanted, candidate):
                other_edition = candidate
        return held or (self._keep(wanted, other_edition) if other_edition else None)

    def _newest(self, wanted: Wanted, held: Copy | None, network: bool) -> Copy | None:
        """An unpinned year. A refresh never trades it for a shorter or a second-hand copy."""
        candidates = self._candidates(wanted, network, servers_first=bool(held))
        for candidate in candidates:
            if not (last := self._reads(wanted, candidate)):
                continue
            if held:
                held_last = wanted.last_observation(read_bytes(held["path"]), held["path"])
                trusted = candidate.source in ("official", "configured", held["source"])
                if last < held_last or (last == held_last and not trusted):
                    log.info("%s: no newer than the copy already here", candidate.address)
                    continue
            return self._keep(wanted, candidate)
        return held

    def _accepts_other(self, wanted: Wanted) -> bool:
        return self._settings["accept_other_editions"] and wanted.series != "archive"

    def _reads(self, wanted: Wanted, candidate: _Candidate) -> datetime | None:
        try:
            return wanted.last_observation(candidate.content, candidate.address)
        except InputError as error:
            log.warning("%s", error)
            return None

    def _held(self, wanted: Wanted) -> Copy | None:
        copies = [self._examine(wanted, RAW / wanted.folder / name) for name in wanted.file_names]
        good = [copy for copy in copies if copy]
        return min(good, key=lambda copy: copy["pin"] != "matches", default=None)

    def _examine(self, wanted: Wanted, path: Path) -> Copy | None:
        if not path.is_file():
            return None
        content = path.read_bytes()
        try:
            note = files.read_json(_note_path(path))
            origin, recorded = (note["source"], note["address"]), note["sha256"]
        except (OSError, ValueError, KeyError, TypeError):
            origin, recorded = ("data folder", path.name), None
        candidate = _Candidate(path.name, *origin, content)
        copy = self._describe(wanted, candidate)
        if recorded not in (None, copy["sha256"]):
            problem = "has changed since it was fetched"
        elif copy["pin"] == "differs" and not self._accepts_other(wanted):
            problem = wanted.mismatch(content)
        elif recorded or wanted.series == "archive" or self._reads(wanted, candidate):
            if self._fetching:
                _write_note(copy)
            return copy
        else:
            problem = "cannot be read"
        if self._fetching:
            log.warning("%s %s; moved to %s", path, problem, files.set_aside(path))
            _note_path(path).unlink(missing_ok=True)
        return None

    def _describe(self, wanted: Wanted, candidate: _Candidate) -> Copy:
        pin = "not pinned"
        if wanted.pin:
            pin = "matches" if wanted.matches_pin(candidate.content) else "differs"
        return {
            "path": (RAW / wanted.folder / candidate.name).as_posix(),
            "year": wanted.year,
            "source": candidate.source,
            "address": candidate.address,
            "sha256": hashlib.sha256(candidate.content).hexdigest(),
            "pin": pin,
        }

    def _keep(self, wanted: Wanted, candidate: _Candidate) -> Copy:
        copy = self._describe(wanted, candidate)
        path = Path(copy["path"])
        if path.exists() and files.sha256(path) != copy["sha256"]:
            files.set_aside(path)  # an earlier result may rest on it
        _write_note(copy)  # first: a file without one would lose its origin
        files.write_if_changed(path, candidate.content)
        log.info("%s: taken from %s (%s)", path, candidate.address, candidate.source)
        return copy

    def _candidates(
        self, wanted: Wanted, network: bool, servers_first: bool = False
    ) -> Iterator[_Candidate]:
        stages = [self._in_mirror(wanted), self._on_servers(wanted) if network else iter(())]
        for stage in reversed(stages) if servers_first else stages:
            yield from stage

    def _in_mirror(self, wanted: Wanted) -> Iterator[_Candidate]:
        for name in wanted.file_names if self._settings["mirror"] else []:
            if (path := Path(self._settings["mirror"]) / name).is_file():
                try:
                    yield _Candidate(name, "mirror", f"mirror/{name}", read_bytes(path))
                except InputError as error:
                    log.warning("%s", error)

    def _on_servers(self, wanted: Wanted) -> Iterator[_Candidate]:
        for source, address in wanted.addresses(self._settings["addresses"]):
            if (content := self._downloader.get(address)) is not None:
                name = address.rsplit("/", 1)[1]
                name = name if name in wanted.file_names else wanted.file_names[0]
                yield _Candidate(name, source, address, content)

    @cached_property
    def _downloader(self) -> "Downloader":
        from axisym.sunspots.download import Downloader  # an offline run never loads requests

        return Downloader(**self._settings["download"])

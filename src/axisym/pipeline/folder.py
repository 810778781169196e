"""A run's folder: its lock, and the care of the files in it that a run could not make again."""

import fcntl
import os
import socket
from functools import cache, cached_property
from pathlib import Path
from typing import IO

from axisym import files
from axisym.configuration import Settings
from axisym.errors import AxisymError, InputError
from axisym.pipeline import safekeeping
from axisym.pipeline.cycle_plan import FETCH_MEMORY
from axisym.pipeline.safekeeping import EDITED, FOREIGN, IRREPLACEABLE, Warn, keep_copy, move_aside
from axisym.provenance.manifest import (
    MANIFEST,
    WRITTEN_CHECKSUM,
    Result,
    earlier_manifest,
    earlier_results,
    known_results,
)
from axisym.provenance.receipts import RECEIPTS, STATE, is_state, stored_receipts


@cache  # The cache keeps the file open, and so locked, until this process ends.
def _lock(folder: Path) -> IO[str]:
    (folder / STATE).mkdir(parents=True, exist_ok=True)
    lock = (folder / STATE / "lock").open("a+")
    try:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        lock.seek(0)
        raise AxisymError(
            f"another run is already working in {folder} ({lock.read() or 'just started'}); "
            "wait for it to end, or choose another --directory"
        ) from None
    lock.truncate(0)
    print(f"process {os.getpid()} on {socket.gethostname()}", end="", file=lock, flush=True)
    return lock


@cache  # The size and the date are arguments only so that a changed file is read again.
def _checksum(path: Path, size: int, date: int) -> str:
    return files.sha256(path)


class Folder:
    """Names of files are relative to `root`."""

    def __init__(self, root: Path, settings: Settings) -> None:
        self.root = root
        self._own_catalogues = {Path(own["file"]) for own in settings["catalogues"].values()}

    def holds(self, name: str, checksum: str) -> bool:
        if not (path := self.root / name).is_file():
            return False
        status = path.stat()
        return _checksum(path, status.st_size, status.st_ctime_ns) == checksum

    def prepare(self, warn: Warn) -> None:
        """Take the lock, and make the folder ready for the first job."""
        _lock(self.root.resolve())
        (self.root / "results").mkdir(exist_ok=True)
        self._remove_leftovers()
        self._protect_manifest(warn)
        for name, result in known_results(self.root, earlier_results(self.root)).items():
            is_edited = (self.root / name).exists() and not self.holds(name, result["sha256"])
            if is_edited and not self._is_own_catalogue(name):
                move_aside(self.root, name, EDITED, warn)
        safekeeping.hand_over_copies(self.root, warn)

    def protect(self, outputs: list[str], logs: list[str]) -> None:
        """Keep a copy of each file of a planned job that would be a loss if it were deleted."""
        for name in logs:
            if safekeeping.is_foreign_log(self.root / name):
                keep_copy(self.root, name, FOREIGN)
        for name in outputs:
            if is_state(name) or not (self.root / name).exists():
                continue
            if self._is_own_catalogue(name):
                raise InputError(
                    f"setting catalogues: {name} stands where a result belongs. Move it out of "
                    "results/, and name it there"
                )
            if name not in self._recorded:
                keep_copy(self.root, name, FOREIGN)
            elif not self.holds(name, self._recorded[name]["sha256"]):
                keep_copy(self.root, name, EDITED)
            elif absent := self._absent_data(name):
                keep_copy(self.root, name, IRREPLACEABLE, sorted(absent))

    def _is_own_catalogue(self, name: str) -> bool:
        return (self.root / name).resolve() in self._own_catalogues

    @cached_property
    def _recorded(self) -> dict[str, Result]:
        # The manifest also describes the tables of rows that an exported crate leaves out.
        return earlier_results(self.root) | known_results(self.root, {})

    def _absent_data(self, name: str) -> set[str]:
        """The catalogue files behind a result that are not in this folder."""
        waiting, behind = [name], set[str]()
        while waiting:
            if result := self._recorded.get(waiting.pop()):
                waiting += result["inputs"].keys() - behind
                behind.update(result["inputs"])
        return {n for n in behind if n.startswith("data/") and not (self.root / n).exists()}

    def _remove_leftovers(self) -> None:
        for pattern in (FETCH_MEMORY.format(run="*"), f"{STATE}/call-handlers-*"):
            for path in self.root.glob(pattern):
                path.unlink()
        for folder in ("results", "data/raw", RECEIPTS):
            for partial in (self.root / folder).rglob(f".*{files.PARTIAL_SUFFIX}"):
                partial.unlink()
        for path, receipt in stored_receipts(self.root).items():
            if not any((self.root / name).exists() for name in receipt["outputs"]):
                path.unlink()

    def _protect_manifest(self, warn: Warn) -> None:
        path, written = self.root / MANIFEST, self.root / WRITTEN_CHECKSUM
        if not path.exists():
            return
        if not earlier_manifest(self.root):
            why = "is damaged, or is no manifest that this axisym can read"
            move_aside(self.root, MANIFEST, why, warn)
        elif written.exists() and written.read_text() != files.sha256(path):
            content = path.read_bytes()
            move_aside(self.root, MANIFEST, "is not the one that the last run here wrote", warn)
            files.write_bytes(path, content)  # It may still be all that describes some results.
            written.unlink()

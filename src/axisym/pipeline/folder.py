"""Make a run's folder ready for its first job."""

import fcntl
import os
import socket
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import IO

from axisym import files
from axisym.errors import AxisymError, InputError
from axisym.files import set_aside
from axisym.pipeline import safekeeping
from axisym.pipeline.cycle_plan import DEAD_HOSTS
from axisym.provenance.manifest import MANIFEST, read_manifest
from axisym.provenance.receipts import STATE, stored_receipts
from axisym.provenance.recording import WRITTEN_CHECKSUM, earlier_results, known_results

Warn = Callable[[str], None]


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


def _remove_leftovers(root: Path) -> None:
    for path in [root / DEAD_HOSTS, *(root / STATE).glob("call-handlers-*")]:
        path.unlink(missing_ok=True)
    for folder in ("results", "data/raw", STATE / "receipts"):
        for partial in (root / folder).rglob(f".*{files.PARTIAL_SUFFIX}"):
            partial.unlink()
    for path, receipt in stored_receipts(root).items():
        if not any((root / name).exists() for name in receipt["outputs"]):
            path.unlink()


def _protect_manifest(root: Path, warn: Warn) -> None:
    path, written = root / MANIFEST, root / WRITTEN_CHECKSUM
    if not path.exists():
        return
    try:
        read_manifest(path)
    except (InputError, OSError):
        why = "is damaged, or is no manifest that this axisym can read"
        warn(f"{MANIFEST} {why}. Moved to {set_aside(MANIFEST, root)}")
        return
    if written.exists() and written.read_text() != files.sha256(path):
        content, why = path.read_bytes(), "is not the one that the last run here wrote"
        warn(f"{MANIFEST} {why}. Moved to {set_aside(MANIFEST, root)}")
        files.write_bytes(path, content)  # It may still be all that describes some results.
        written.unlink()


def _set_aside_edited_results(root: Path, warn: Warn, own_catalogues: list[str]) -> None:
    for name, result in known_results(root, earlier_results(root)).items():
        path = root / name
        is_edited = path.exists() and not files.has_checksum(path, result["sha256"])
        if is_edited and str(path.resolve()) not in own_catalogues:
            safekeeping.keep_copy(root, name, safekeeping.EDITED)
            set_aside(name, root)
    safekeeping.hand_over_copies(root, warn)


def prepare_folder(root: Path, warn: Warn, own_catalogues: list[str]) -> None:
    _lock(root.resolve())
    (root / "results").mkdir(exist_ok=True)
    _remove_leftovers(root)
    _protect_manifest(root, warn)
    _set_aside_edited_results(root, warn, own_catalogues)

"""data/raw: each catalogue file beside a note of where it came from."""

import hashlib
import logging
import re
from contextlib import suppress
from pathlib import Path
from typing import Any, Literal, TypedDict

from axisym import files
from axisym.catalogues.fetching.addresses import without_credentials

log = logging.getLogger(__name__)
RAW = Path("data/raw")
STORE_LOCK = RAW / ".lock"
NOTE_SUFFIX, JOURNAL_SUFFIX = ".source.json", ".journal"
USER, MIRROR = "user", "mirror"  # These are the sources of a user's catalogue and a mirror's file.
Pin = Literal["matches", "differs", "not pinned"]
_BETWEEN_QUOTES = re.compile(r'(?:\\.|[^"\\]+)+')


class Origin(TypedDict):
    year: int | None
    source: str
    address: str
    sha256: str
    pin: Pin


class Copy(Origin):
    path: str  # It is relative to the run's folder.


def origin(copy: Any) -> Origin:
    return without_credentials({name: copy[name] for name in Origin.__annotations__})


def is_intact(copy: Copy, root: Path) -> bool:
    return files.has_checksum(root / copy["path"], copy["sha256"])


def read_note(path: Path) -> dict[str, Any]:
    """The note beside a file. It is empty if there is none that can be read."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        note = files.read_json(f"{path}{NOTE_SUFFIX}")
        return note | origin(note)
    return {}


def stored_copies(root: Path) -> list[Copy]:
    """Every file in data/raw that has a note, whether or not a result uses it."""
    return [
        Copy(path=path.relative_to(root).as_posix(), **origin(note))
        for path in sorted((root / RAW).glob("*/*"))
        if (note := read_note(path))
    ]


def keep(path: Path, content: bytes, note: dict[str, Any], root: Path, grew: bool = False) -> Copy:
    """Store a file. A result may rest on the earlier one, so that is set aside unless it `grew`."""
    note = without_credentials(note) | {"sha256": hashlib.sha256(content).hexdigest()}
    note = origin(note) | note  # The fields keep the order that earlier releases gave them.
    if (root / path).exists() and not grew and not files.has_checksum(root / path, note["sha256"]):
        log.info("%s: moved the earlier file to %s", path, files.set_aside(path, root))
    # The note is written first, since a file without one would lose its origin.
    files.write_if_changed(f"{root / path}{NOTE_SUFFIX}", files.json_bytes(note))
    files.write_if_changed(root / path, content)
    files.undo_future_date(root / path)
    return Copy(path=path.as_posix(), **origin(note))


def remove_credentials(root: Path) -> None:
    """Earlier releases wrote whole addresses into notes, years of reports and logs."""
    patterns = [f"{RAW}/*/*{NOTE_SUFFIX}", f"{RAW}/*/*.jsonl*", f"set-aside/{RAW}/*/*.jsonl"]
    for path in (path for pattern in patterns for path in root.glob(pattern)):
        text, note = path.read_bytes().decode(errors="surrogateescape"), read_note(path)
        if (safe := _BETWEEN_QUOTES.sub(lambda part: without_credentials(part[0]), text)) != text:
            was_intact = note and files.has_checksum(path, note["sha256"])
            files.write_bytes(path, safe.encode(errors="surrogateescape"))
            if was_intact:
                files.write_json(f"{path}{NOTE_SUFFIX}", note | {"sha256": files.sha256(path)})
    for path in [*root.glob("logs/data.log"), *root.glob("logs/fetch/*.log")]:
        with suppress(FileNotFoundError):  # Snakemake deletes a log as another fetch starts.
            text = path.read_bytes().decode(errors="surrogateescape")
            # Two messages showed only a part of the address: its host, or its file's name.
            safe = re.sub(r"(?<=Giving up on )\S*@", "", without_credentials(text))
            if (safe := re.sub(r"( MB of [^\s?]*)\?\S*", r"\1", safe)) != text:
                files.write_bytes(path, safe.encode(errors="surrogateescape"))

"""data/raw: each catalogue file beside a note of where it came from."""

import hashlib
import json
import logging
import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Literal, NamedTuple, TypedDict

from axisym import files
from axisym.catalogues.fetching.addresses import without_credentials
from axisym.errors import InputError, describe_os_error
from axisym.files import set_aside

log = logging.getLogger(__name__)
RAW = Path("data/raw")
STORE_LOCK = RAW / ".lock"
NOTE_SUFFIX, JOURNAL_SUFFIX, YEAR_SUFFIX = ".source.json", ".journal", ".jsonl"
USER, MIRROR = "user", "mirror"  # These are the sources of a user's catalogue and a mirror's file.
LARGEST_FILE_BYTES = 200_000_000
Pin = Literal["matches", "differs", "not pinned"]


class Origin(TypedDict):
    year: int | None
    source: str
    address: str
    sha256: str
    pin: Pin


class Copy(Origin):
    path: str  # It is relative to the run's folder.


class Candidate(NamedTuple):
    """A file on offer. If it has just come from its keeper, `sent_by_keeper` is today."""

    name: str
    source: str
    address: str
    content: bytes
    sent_by_keeper: date | None = None

    def as_copy(self, catalogue: str, year: int | None, pin: Pin) -> Copy:
        return Copy(
            path=(RAW / catalogue / self.name).as_posix(),
            year=year,
            source=self.source,
            address=self.address,
            sha256=hashlib.sha256(self.content).hexdigest(),
            pin=pin,
        )


def origin(copy: Origin) -> Origin:
    return Origin(
        year=copy["year"],
        source=copy["source"],
        address=without_credentials(copy["address"]),
        sha256=copy["sha256"],
        pin=copy["pin"],
    )


def read_bytes(path: str | Path) -> bytes:
    try:
        with Path(path).open("rb") as file:
            content = file.read(LARGEST_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {describe_os_error(error)}") from None
    if len(content) > LARGEST_FILE_BYTES:
        raise InputError(f"{path}: larger than the limit of {LARGEST_FILE_BYTES // 10**6} MB")
    return content


def is_intact(copy: Copy, root: Path) -> bool:
    return files.has_checksum(root / copy["path"], copy["sha256"])


def read_note(path: str, root: Path) -> Copy | None:
    """The file as it was when fetched."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        return Copy(path=path, **origin(files.read_json(root / (path + NOTE_SUFFIX))))
    return None


def confirmed_dates(path: str, root: Path) -> dict[date, date]:
    """When the keeper last confirmed each period in the file. A period is named by its last day."""
    with suppress(OSError, ValueError, KeyError, TypeError, AttributeError):
        dates = files.read_json(root / (path + NOTE_SUFFIX))["confirmed"]
        return {date.fromisoformat(end): date.fromisoformat(day) for end, day in dates.items()}
    return {}


def write_note(copy: Copy, root: Path, confirmed: Mapping[date, date] | None = None) -> None:
    note: dict[str, object] = {**origin(copy)}
    if confirmed:
        note["confirmed"] = {str(end): str(day) for end, day in sorted(confirmed.items())}
    files.write_if_changed(root / (copy["path"] + NOTE_SUFFIX), files.json_bytes(note))


def stored_copies(root: Path) -> list[Copy]:
    """Every file in the store, whether or not a result uses it."""
    notes = sorted((root / RAW).glob(f"*/*{NOTE_SUFFIX}"))
    paths = [note.relative_to(root).as_posix().removesuffix(NOTE_SUFFIX) for note in notes]
    return [copy for path in paths if (root / path).exists() and (copy := read_note(path, root))]


def keep(
    copy: Copy,
    content: bytes,
    root: Path,
    confirmed: Mapping[date, date] | None = None,
    *,
    only_grew: bool = False,
) -> Copy:
    """Store a file. An earlier one is set aside, since a result may rest on it."""
    path = root / copy["path"]
    if path.exists() and not only_grew and not is_intact(copy, root):
        note = read_note(copy["path"], root)
        level = logging.INFO if note and is_intact(note, root) else logging.WARNING
        log.log(level, "%s: moved the earlier file to %s", path, set_aside(copy["path"], root))
    # The note is written first, since a file without one would lose its origin.
    write_note(copy, root, confirmed)
    files.write_if_changed(path, content)
    files.undo_future_date(path)
    return copy


def discard(path: str, problem: str, root: Path) -> None:
    log.warning("%s %s; moved to %s", path, problem, set_aside(path, root))
    (root / (path + NOTE_SUFFIX)).unlink(missing_ok=True)


def _clean_reports(content: bytes) -> bytes:
    lines = []
    for line in content.split(b"\n"):
        try:
            entry = json.loads(line)
            cleaned = {key: without_credentials(entry[key]) for key in ("address", "problem")}
            lines.append(json.dumps(entry | cleaned).encode())
        except (ValueError, KeyError, TypeError):
            lines.append(without_credentials(line.decode("latin-1")).encode("latin-1"))
    return b"\n".join(lines)


def remove_credentials(root: Path) -> None:
    """Earlier releases wrote whole addresses into notes, years of reports and logs."""
    for folder in (root / RAW, root / "set-aside" / RAW):
        for path in folder.glob(f"*/reports-*{YEAR_SUFFIX}*"):
            if path.name.endswith(NOTE_SUFFIX):
                continue
            content = path.read_bytes()
            if (cleaned := _clean_reports(content)) != content:
                note = read_note(path.relative_to(root).as_posix(), root)
                if note and is_intact(note, root):
                    write_note({**note, "sha256": hashlib.sha256(cleaned).hexdigest()}, root)
                files.write_bytes(path, cleaned)
    for path in (root / RAW).glob(f"*/*{NOTE_SUFFIX}"):
        with suppress(ValueError):
            stored = files.read_json(path)
            if without_credentials(stored) != stored:
                files.write_json(path, without_credentials(stored))
    for path in [*root.glob("logs/data.log"), *root.glob("logs/fetch/*.log")]:
        text = path.read_bytes().decode("latin-1")
        # Two messages showed only a part of the address: its host, or its file's name.
        safe = re.sub(r"(?<=Giving up on )\S*@", "", without_credentials(text))
        safe = re.sub(r"( MB of [^\s?]*)\?\S*", r"\1", safe)
        if safe != text:
            files.write_bytes(path, safe.encode("latin-1"))

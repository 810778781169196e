"""Keep the files that Snakemake would delete, and that a run could not make again.

Snakemake deletes a job's outputs and log just before the job starts, and calls nothing of ours in
between. So such a file gets a hidden copy while the job is planned, which may be in a dry run.
Once the original has really gone, the copy moves to set-aside/.
"""

import hashlib
import shutil
from collections.abc import Callable, Collection
from contextlib import suppress
from pathlib import Path

from axisym import files
from axisym.provenance.receipts import STATE

LOG_HEADER = "Log of axisym"
EDITED = "was changed after it was made; its target makes it again"
FOREIGN = "is in the way, and nothing shows that axisym wrote it"
IRREPLACEABLE = "rests on catalogue files that are not here, so it cannot be made again"
_COPIES = STATE / "copies"
Warn = Callable[[str], None]


def move_aside(root: Path, name: str, why: str, warn: Warn, copy: Path | None = None) -> None:
    warn(f"{name} {why}. Moved to {files.set_aside(name, root, copy)}")


def is_foreign_log(path: Path) -> bool:
    if not path.is_file():
        return path.exists()
    with path.open("rb") as file:
        return file.read(len(LOG_HEADER)) not in (b"", LOG_HEADER.encode())


def keep_copy(root: Path, name: str, why: str, absent_data: Collection[str] = ()) -> None:
    """`absent_data` are files whose return would let the run make this one again."""
    if not (root / name).is_file():
        return  # Snakemake deletes no folder that holds anything.
    content = (root / name).read_bytes()
    place = root / _COPIES / hashlib.sha256(name.encode() + content).hexdigest()[:16]
    files.write_if_changed(place / "copy", content)
    files.write_json(place / "note.json", {"name": name, "why": why, "absent": list(absent_data)})


def hand_over_copies(root: Path, warn: Warn, names: Collection[str] | None = None) -> None:
    """Set aside the copies, of `names` or of any file, whose original has gone."""
    for note_path in sorted((root / _COPIES).glob("*/note.json")):
        with suppress(FileNotFoundError):  # Another job has just handed this one over.
            note, copy = files.read_json(note_path), note_path.with_name("copy")
            name = note["name"]
            if names is not None and name not in names:
                continue
            if note["absent"] and all((root / path).exists() for path in note["absent"]):
                shutil.rmtree(note_path.parent)
            elif not (root / name).exists():
                move_aside(root, name, note["why"], warn, copy)
                shutil.rmtree(note_path.parent)


def make_way(warn: Warn, names: Collection[str]) -> None:
    """Set aside what stood, or still stands, in the places that a starting job will write to."""
    hand_over_copies(Path(), warn, names)
    for name in names:
        if Path(name).is_dir():
            move_aside(Path(), name, FOREIGN, warn)

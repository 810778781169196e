"""record.json: what one cycle's first observations cover, and where they came from."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NotRequired, TypedDict

from axisym.catalogues.copies import Origin
from axisym.catalogues.known import source_title
from axisym.csv_tables import is_true
from axisym.files import read_json


class ArchiveCheck(TypedDict):
    compared: int
    different: int
    examples: list[str]


class Record(TypedDict):
    catalogue: str
    cycle: int
    start: str
    end: str | None
    n: int
    complete: bool
    coverage: str
    holes: NotRequired[list[str]]  # Records of earlier releases have none.
    from_archive: int
    flagged: int
    notes: list[str]
    archive_check: ArchiveCheck | None
    sources: list[Origin]
    accounting: list[dict[str, Any]]  # Each file has its name, its rows and a count of each fate.


def read_record(path: str | Path) -> Record:
    return read_json(path)


def cycle_title(row: Mapping[str, Any]) -> str:
    """A cycle's name with its marks, from a record or a table's row, for wherever it is shown."""
    partial = "" if is_true(row["complete"]) else ", partial"
    source = source_title(row["catalogue"], int(row["cycle"]))
    return f"Cycle {row['cycle']} ({source}{partial})"

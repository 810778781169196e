"""Our CSV files: the same bytes for the same numbers, and safe to open in a spreadsheet."""

import csv
import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any, TypeVar

from axisym.files import write_bytes

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_Row = TypeVar("_Row", bound=Any)  # It is anything that gives a cell for the name of a column.


def cell_text(value: Any) -> str:
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value + 0.0:.12g}"
    if value is None:
        return ""
    if isinstance(value, datetime):
        return value.replace(microsecond=0).isoformat() + "Z"
    text = str(value)
    starts_formula = text.lstrip().startswith(("=", "+", "-", "@"))
    if starts_formula and not _NUMBER.fullmatch(text):
        return "'" + text
    return text


def is_true(cell: str | bool) -> bool:
    """A truth value, as it is or as our tables spell it."""
    return {"True": True, "False": False}[str(cell)]


def csv_text(rows: Iterable[Mapping[str, Any]], columns: Sequence[str] | None = None) -> str:
    rows = list(rows)
    columns = columns or list(dict.fromkeys(name for row in rows for name in row))
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([cell_text(row.get(name)) for name in columns] for row in rows)
    return buffer.getvalue()


def write_rows(
    path: str | Path, rows: Iterable[Mapping[str, Any]], columns: Sequence[str] | None = None
) -> None:
    write_bytes(path, csv_text(rows, columns).encode())


def read_rows(*paths: str | Path) -> list[dict[str, str]]:
    """The rows of one or more of our own tables, as text."""
    rows: list[dict[str, str]] = []
    for path in paths:
        with Path(path).open(encoding="utf-8", newline="") as file:
            rows += csv.DictReader(file)
    return rows


def where(rows: Iterable[_Row], **values: Any) -> list[_Row]:
    """The rows that have these values, compared as text."""
    return [row for row in rows if all(str(row[k]) == str(v) for k, v in values.items())]


def grouped(rows: Iterable[_Row], names: Sequence[str]) -> dict[tuple[Any, ...], list[_Row]]:
    """The rows that agree in these columns, in the order of their first."""
    found: dict[tuple[Any, ...], list[_Row]] = {}
    for row in rows:
        found.setdefault(tuple(row[name] for name in names), []).append(row)
    return found


def number_ranges(numbers: list[int], dash: str) -> list[str]:
    """Rising numbers, such as rows or years, in short: 2, 3, 4, 9 give "2-4" and "9"."""
    starts = [number for number in numbers if number - 1 not in numbers]
    ends = [number for number in numbers if number + 1 not in numbers]
    return [str(a) if a == b else f"{a}{dash}{b}" for a, b in zip(starts, ends, strict=True)]

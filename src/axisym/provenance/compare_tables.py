"""Compare one table in two runs: its shared rows and columns, and whether it has lost any."""

import csv
import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from typing import NamedTuple

from axisym.bundle import reference_rows
from axisym.files import has_checksum
from axisym.provenance.run import Run

Row = dict[str, str]
_RELATIVE, _ABSOLUTE = 1e-6, 1e-11
# Another machine may round one simulated point otherwise, and so redraw the rest of its block.
_COUNT_SHARE = 0.005
_LABELS = ["id", "catalogue", "cycle", "exercise", "alternative", "shape", "n", "level", "axis"]
_LABELS += ["method", "choice", "scan", "test", "group"]
_PROVENANCE_COLUMNS = ("file", "line", "flag")


@dataclass
class Outcome:
    differences: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)


class _Table(NamedTuple):
    run: str
    columns: list[str]
    rows: list[Row]
    code: str
    as_made: bool  # It still has the checksum that its manifest gives.


def released_columns(name: str) -> list[str]:
    """The columns that a release has promised for this table, so that no run may lack them."""
    tables = reference_rows("result_columns.csv")
    return next((row["columns"].split() for row in tables if fnmatchcase(name, row["table"])), [])


def _read(name: str, run: Run, which: str) -> _Table:
    with run.path(name).open(encoding="utf-8", newline="") as file:
        reader = csv.DictReader(file, restval="")
        rows, columns = list(reader), list(reader.fieldnames or [])
    entry = run.results[name]
    as_made = has_checksum(run.path(name), entry["sha256"])
    return _Table(which, columns, rows, entry["code_sha256"], as_made)


def _number(text: str) -> float | None:
    try:
        return float(text)
    except ValueError:
        return None


def _same(column: str, one: Row, other: Row, other_machine: bool) -> bool:
    first, second = one[column], other[column]
    if first == second or column in _PROVENANCE_COLUMNS:
        return True
    if "verdict" in one and column != "verdict":
        a, b = _number(first), _number(second)  # A claim's number is rounded.
        return a is not None and b is not None and math.isclose(a, b, rel_tol=1e-4)
    try:
        a, b = float(first), float(second)
        if column == "rejections" and other_machine:
            return abs(a - b) <= _COUNT_SHARE * float(one["replications"])
    except (ValueError, KeyError):
        return False
    if column.startswith("pvalue") and 0 < min(a, b) < 1e-3:
        return math.isclose(math.log(a), math.log(b), rel_tol=_RELATIVE)
    return math.isclose(a, b, rel_tol=_RELATIVE, abs_tol=0 if "pvalue" in column else _ABSOLUTE)


def _only_words(column: str, one: Row, other: Row, may_be_reworded: bool) -> bool:
    """Whether a change in a claim's row is to be named, but not counted as a difference."""
    if "verdict" not in one or column == "verdict":
        return False
    in_words = [_number(row[column]) is None for row in (one, other)]
    return may_be_reworded and all(in_words) if column == "obtained" else any(in_words)


def _by_label(table: _Table, labels: list[str]) -> dict[tuple[str, int], Row]:
    seen: Counter[str] = Counter()
    rows = {}
    for row in table.rows:
        label = " ".join(row[column] for column in labels)
        seen[label] += 1
        rows[label, seen[label]] = row
    return rows


def _check_columns(name: str, table: _Table, other: _Table, outcome: Outcome) -> None:
    promised = released_columns(name)
    # A table without rows has never had its full header.
    expected = dict.fromkeys([*(promised if table.rows else []), *other.columns])
    lacking = [column for column in expected if column not in table.columns]
    # An intact table may lack a column that other code, or the user, has added to the other.
    same_origin = table.code == other.code and other.as_made and bool(table.rows)
    is_explained = table.as_made and not same_origin
    lost = [column for column in lacking if column in promised or not is_explained]
    if lost:
        outcome.differences.append(f"the {table.run} run has lost the column(s) {', '.join(lost)}")
    elif lacking:
        outcome.left_out.append(f"column(s) {', '.join(lacking)}, in the {other.run} run only")


def _shared_rows(
    first: _Table, second: _Table, labels: list[str], other_code: bool, outcome: Outcome
) -> list[tuple[Row, Row]]:
    """Other code may add rows to a table. Any other change in its rows is a difference."""
    one, other = _by_label(first, labels), _by_label(second, labels)
    shared = [(one[label], other[label]) for label in one if label in other]
    if len(one) == len(other):  # If labels differ too, the first that does is then reported.
        return (
            shared if len(shared) == len(one) else list(zip(first.rows, second.rows, strict=True))
        )
    if other_code and 0 < len(shared) == min(len(one), len(other)):
        longer = first if len(one) > len(other) else second
        outcome.left_out.append(f"{abs(len(one) - len(other))} row(s) in the {longer.run} run only")
    else:
        outcome.differences.append(f"{len(one)} rows → {len(other)}")
    return shared


def compare_table(name: str, runs: tuple[Run, Run], other_machine: bool) -> Outcome:
    try:
        first, second = _read(name, runs[0], "first"), _read(name, runs[1], "second")
    except (OSError, ValueError, csv.Error):
        return Outcome(["missing or unreadable in one run"])
    outcome = Outcome()
    _check_columns(name, first, second, outcome)
    _check_columns(name, second, first, outcome)
    columns = [column for column in first.columns if column in second.columns]
    labels = [column for column in _LABELS if column in columns]
    unedited = first.as_made and second.as_made
    other_code = unedited and first.code != second.code
    pairs = _shared_rows(first, second, labels, other_code, outcome)

    if other_code and "verdict" in columns:
        columns.remove("verdict")
        if judged := [one["id"] for one, other in pairs if one["verdict"] != other["verdict"]]:
            outcome.left_out.append(f"other code gave other verdicts on {', '.join(judged)}")
    # What a claim obtained restates other tables, whose counts another machine may move a little.
    may_be_reworded = other_code or (other_machine and unedited)
    changes, reworded = [], defaultdict(list)
    for one, other in pairs:
        for column in columns:
            if _same(column, one, other, other_machine):
                continue
            if _only_words(column, one, other, may_be_reworded):
                reworded[column].append(one.get("id", "?"))
            else:
                changes.append((one, column, other[column]))
    for column, claims in reworded.items():
        outcome.left_out.append(f"the text of `{column}`, which differs for {', '.join(claims)}")
    if changes:
        row, column, value = changes[0]
        where = " ".join(row[label] for label in labels)
        outcome.differences.append(
            f"{len(changes)} value(s), first {column} of [{where}]: {row[column]} → {value}"
        )
    return outcome

"""Whether two runs agree, and if not, what differs between them."""

import csv
import math
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from typing import Any, NamedTuple

from axisym.bundle import reference_rows
from axisym.files import has_checksum
from axisym.provenance.finished_run import Run
from axisym.provenance.manifest import Manifest
from axisym.provenance.verify import package_notes

Row = dict[str, str]
_RELATIVE, _ABSOLUTE = 1e-6, 1e-11
_CLAIM_RELATIVE = 1e-4  # A claim's number is rounded.
# Another machine may round one simulated point otherwise, and so redraw the rest of its block.
_COUNT_SHARE = 0.005
_MOST_SHOWN = 12
# Rows are matched by those of these columns that a table has.
_LABELS = ["id", "catalogue", "cycle", "exercise", "alternative", "shape", "n", "level", "axis"]
_LABELS += ["method", "choice", "scan", "test", "group"]
# Where a row came from is reported as a difference of the inputs, and not of the numbers.
_PROVENANCE_TABLES = ("/sources.csv", "/accounting.csv", "/coverage.csv", "/archive.csv")
_PROVENANCE_COLUMNS = ("file", "line", "flag")


@dataclass
class Outcome:
    differences: list[str] = field(default_factory=list)
    not_compared: list[str] = field(default_factory=list)


class _Table(NamedTuple):
    run: str
    columns: list[str]
    rows: list[Row]
    code: str
    is_unedited: bool  # It still has the checksum that its manifest gives.


def released_columns(name: str) -> list[str]:
    """The columns that a release has promised for this table, so that no run may lack them."""
    tables = reference_rows("result_columns.csv")
    return next((row["columns"].split() for row in tables if fnmatchcase(name, row["table"])), [])


def _read(name: str, run: Run, which: str) -> _Table:
    with run.path(name).open(encoding="utf-8", newline="") as file:
        reader = csv.DictReader(file, restval="")
        rows, columns = list(reader), list(reader.fieldnames or [])
    entry = run.results[name]
    is_unedited = has_checksum(run.path(name), entry["sha256"])
    return _Table(which, columns, rows, entry["code_sha256"], is_unedited)


def _number(text: str) -> float | None:
    try:
        return float(text)
    except ValueError:
        return None


def _same(column: str, one: Row, other: Row, other_machine: bool) -> bool:
    if one[column] == other[column] or column in _PROVENANCE_COLUMNS:
        return True
    a, b = _number(one[column]), _number(other[column])
    if a is None or b is None:
        return False
    if "verdict" in one:
        return math.isclose(a, b, rel_tol=_CLAIM_RELATIVE)
    if column == "rejections" and other_machine:
        return abs(a - b) <= _COUNT_SHARE * (_number(one.get("replications", "")) or 0)
    if column.startswith("pvalue") and 0 < min(a, b) < 1e-3:
        return math.isclose(math.log(a), math.log(b), rel_tol=_RELATIVE)
    return math.isclose(a, b, rel_tol=_RELATIVE, abs_tol=0 if "pvalue" in column else _ABSOLUTE)


def _is_rewording(column: str, one: Row, other: Row, may_be_reworded: bool) -> bool:
    """Whether a change in a claim's row is to be named, but not counted as a difference."""
    if "verdict" not in one or column == "verdict":
        return False
    in_words = [_number(row[column]) is None for row in (one, other)]
    if column == "obtained":
        return may_be_reworded and all(in_words)
    return any(in_words)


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
    # An unedited table may lack a column that other code, or the user, has added to the other.
    same_origin = table.code == other.code and other.is_unedited and bool(table.rows)
    is_explained = table.is_unedited and not same_origin
    lost = [column for column in lacking if column in promised or not is_explained]
    if lost:
        outcome.differences.append(f"the {table.run} run has lost the column(s) {', '.join(lost)}")
    elif lacking:
        outcome.not_compared.append(f"column(s) {', '.join(lacking)}, in the {other.run} run only")


def _shared_rows(
    first: _Table, second: _Table, labels: list[str], other_code: bool, outcome: Outcome
) -> list[tuple[Row, Row]]:
    """Other code may add rows to a table. Any other change in its rows is a difference."""
    one, other = _by_label(first, labels), _by_label(second, labels)
    shared = [(one[label], other[label]) for label in one if label in other]
    if len(one) == len(other) == len(shared):
        return shared
    if len(one) == len(other):  # Rows are paired by position, which shows the label that differs.
        return list(zip(first.rows, second.rows, strict=True))
    if other_code and 0 < len(shared) == min(len(one), len(other)):
        longer = first if len(one) > len(other) else second
        outcome.not_compared.append(
            f"{abs(len(one) - len(other))} row(s) in the {longer.run} run only"
        )
    else:
        outcome.differences.append(f"{len(one)} rows → {len(other)}")
    return shared


def _compare_table(name: str, runs: tuple[Run, Run], other_machine: bool) -> Outcome:
    try:
        first, second = _read(name, runs[0], "first"), _read(name, runs[1], "second")
    except (OSError, ValueError, csv.Error):
        return Outcome(["missing or unreadable in one run"])
    outcome = Outcome()
    _check_columns(name, first, second, outcome)
    _check_columns(name, second, first, outcome)
    columns = [column for column in first.columns if column in second.columns]
    labels = [column for column in _LABELS if column in columns]
    unedited = first.is_unedited and second.is_unedited
    other_code = unedited and first.code != second.code
    pairs = _shared_rows(first, second, labels, other_code, outcome)

    if other_code and "verdict" in columns:
        columns.remove("verdict")
        if judged := [one["id"] for one, other in pairs if one["verdict"] != other["verdict"]]:
            outcome.not_compared.append(f"other code gave other verdicts on {', '.join(judged)}")
    # What a claim obtained restates other tables, whose counts another machine may move a little.
    may_be_reworded = other_code or (other_machine and unedited)
    changes, reworded = [], defaultdict(list)
    for one, other in pairs:
        for column in columns:
            if _same(column, one, other, other_machine):
                continue
            if _is_rewording(column, one, other, may_be_reworded):
                reworded[column].append(one.get("id", "?"))
            else:
                changes.append((one, column, other[column]))
    for column, claims in reworded.items():
        outcome.not_compared.append(
            f"the text of `{column}`, which differs for {', '.join(claims)}"
        )
    if changes:
        row, column, value = changes[0]
        where = " ".join(row[label] for label in labels)
        outcome.differences.append(
            f"{len(changes)} value(s), first {column} of [{where}]: {row[column]} → {value}"
        )
    return outcome


def _flatten(value: Any, prefix: str = "") -> dict[str, Any]:
    if not isinstance(value, dict):
        return {prefix.rstrip("."): value}
    return {
        k: v for key, item in value.items() for k, v in _flatten(item, f"{prefix}{key}.").items()
    }


def _changed_keys(first: Mapping[str, Any], second: Mapping[str, Any]) -> list[str]:
    one, other = _flatten(first), _flatten(second)
    return [
        f"{key}: {one.get(key, 'absent')} → {other.get(key, 'absent')}"
        for key in sorted(one.keys() | other.keys())
        if one.get(key) != other.get(key)
    ]


def _section(title: str, lines: list[str], most: int = _MOST_SHOWN) -> str:
    if not lines:
        return f"{title}: the same"
    if len(lines) > most:
        lines = [*lines[:most], f"… and {len(lines) - most} more"]
    return "\n  ".join([f"{title}:", *lines])


def _outdated_in(name: str, runs: dict[str, Run]) -> str:
    """This goes by the manifests, since a release's results are current for its own code."""
    which = [key for key, run in runs.items() if name in run.outdated]
    return f"outdated in the {' and the '.join(which)} run" if which else ""


def _verdict(differ: bool, shared: int, outdated: int) -> str:
    if differ:
        return "The runs differ."
    if outdated:
        return (
            f"No agreement is shown: {outdated} of the {shared} table(s) that both runs have are "
            "outdated. Run their targets again; or delete those that you no longer need, and run "
            "any target."
        )
    return f"The runs agree on the {shared} table(s) that both have."


def _described_inputs(run: Run) -> dict[str, str]:
    return {name: f"{copy['sha256'][:12]} ({copy['source']})" for name, copy in run.inputs.items()}


def _environment_changes(one: Manifest, other: Manifest) -> list[str]:
    # A package that only one release uses says nothing of the machines.
    shared = one["packages"].keys() & other["packages"].keys()
    first, second = (
        {
            "packages": {name: each["packages"][name] for name in shared},
            "platform": each["platform"],
        }
        for each in (one, other)
    )
    return _changed_keys(first, second)


def _tables(run: Run) -> set[str]:
    names = run.results.keys() - run.withheld()
    return {
        name for name in names if name.endswith(".csv") and not name.endswith(_PROVENANCE_TABLES)
    }


def compare(first: Run, second: Run) -> tuple[bool, str]:
    """Whether the runs agree, and a report. The tables are read from disk, so an edit shows."""
    runs, named = (first, second), {"first": first, "second": second}
    environment = _environment_changes(first.manifest, second.manifest)
    seeds = {run.manifest["configuration"]["seed"] for run in runs}
    shared = sorted(_tables(first) & _tables(second))
    other_machine = bool(environment) and len(seeds) == 1
    outcomes = {name: _compare_table(name, runs, other_machine) for name in shared}
    differences = [
        f"{name}: {text}" for name, found in outcomes.items() for text in found.differences
    ]
    if not shared:
        differences = ["the runs have no table in common"]
    not_compared = [
        f"{name}: {text}" for name, found in outcomes.items() for text in found.not_compared
    ]
    not_compared += [
        f"{name}: {_outdated_in(name, named) or 'in one run only'}"
        for name in sorted(_tables(first) ^ _tables(second))
    ]
    not_compared.append("figures, reports, notebooks, row counts, and where rows came from")
    outdated = [f"{name}: {text}" for name in shared if (text := _outdated_in(name, named))]
    environment += [f"{key} run: {text}" for key in named for text in package_notes(named[key])]
    sections = [
        _section("Inputs", _changed_keys(*map(_described_inputs, runs))),
        _section("Configuration", _changed_keys(*(run.manifest["configuration"] for run in runs))),
        _section("Code", _changed_keys(*(run.manifest["code"] for run in runs))),
        _section("Environment", environment),
        _section("Numbers", differences + outdated, len(differences + outdated)),
        _section("Not compared", not_compared, len(not_compared)),
    ]
    verdict = _verdict(bool(differences), len(shared), len(outdated))
    return not (differences or outdated), "\n".join([*sections, verdict])

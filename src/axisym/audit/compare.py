"""Do two runs agree, and if not, what differs between them?"""

import csv
import math
from typing import Any

from axisym.audit.manifest import Run
from axisym.tables import numbers
from axisym.tables.output import read_rows

_RELATIVE, _ABSOLUTE = 1e-6, 1e-11
# Another machine may round one simulated point otherwise, and so redraw the rest of its block.
_COUNT_SHARE = 0.005
_MOST_SHOWN = 12
_LABELS = (
    "id",
    "catalogue",
    "cycle",
    "exercise",
    "alternative",
    "n",
    "level",
    "axis",
    "test",
    "group",
)
# Where a row came from is an input's difference, not a number's.
_PROVENANCE_TABLES = ("/sources.csv", "/accounting.csv", "/coverage.csv", "/archive.csv")
_PROVENANCE_COLUMNS = ("file", "line", "flag")


def _flatten(value: Any, prefix: str = "") -> dict[str, Any]:
    if not isinstance(value, dict):
        return {prefix.rstrip("."): value}
    return {
        k: v for key, item in value.items() for k, v in _flatten(item, f"{prefix}{key}.").items()
    }


def _differences(first: dict[str, Any], second: dict[str, Any]) -> list[str]:
    one, other = _flatten(first), _flatten(second)
    return [
        f"{key}: {one.get(key, 'absent')} → {other.get(key, 'absent')}"
        for key in sorted(one.keys() | other.keys())
        if one.get(key) != other.get(key)
    ]


def _same(column: str, one: dict[str, str], other: dict[str, str], other_machine: bool) -> bool:
    first, second = one.get(column), other.get(column)
    if first == second or column in _PROVENANCE_COLUMNS:
        return True
    if "verdict" in one and column != "verdict":
        # A claim's words restate tables that are compared themselves; a number is rounded.
        a, b = numbers.parse(first or ""), numbers.parse(second or "")
        return a is None or b is None or math.isclose(a, b, rel_tol=1e-4)
    try:
        a, b = float(first or ""), float(second or "")
        if column == "rejections" and other_machine:
            return abs(a - b) <= _COUNT_SHARE * float(one["replications"])
    except (ValueError, KeyError):
        return False
    if column.startswith("pvalue") and 0 < min(a, b) < 1e-3:
        return math.isclose(math.log(a), math.log(b), rel_tol=_RELATIVE)
    return math.isclose(a, b, rel_tol=_RELATIVE, abs_tol=0 if "pvalue" in column else _ABSOLUTE)


def _table_differences(name: str, first: Run, second: Run, other_machine: bool) -> list[str]:
    try:
        rows, others = read_rows(first.path(name)), read_rows(second.path(name))
    except (OSError, ValueError, csv.Error):
        return [f"{name}: missing or unreadable in one run"]
    if len(rows) != len(others):
        return [f"{name}: {len(rows)} rows → {len(others)}"]
    # A later version may add columns, but drops none.
    if rows and not (rows[0].keys() <= others[0].keys() or others[0].keys() <= rows[0].keys()):
        return [f"{name}: the columns differ"]
    changes = [
        (one, column, other[column])
        for one, other in zip(rows, others, strict=True)
        for column in one
        if column in other and not _same(column, one, other, other_machine)
    ]
    if not changes:
        return []
    row, column, value = changes[0]
    where = " ".join(row[label] for label in _LABELS if label in row)
    return [
        f"{name}: {len(changes)} value(s), first {column} of [{where}]: {row[column]} → {value}"
    ]


def _section(title: str, lines: list[str]) -> str:
    if not lines:
        return f"{title}: the same"
    more = [f"… and {len(lines) - _MOST_SHOWN} more"] * (len(lines) > _MOST_SHOWN)
    return "\n  ".join([f"{title}:", *lines[:_MOST_SHOWN], *more])


def compare(first: Run, second: Run) -> tuple[bool, str]:
    """The tables are read from disk, so an edited one shows even under an honest manifest."""
    runs = (first, second)
    inputs = [
        {
            name: f"{entry['sha256'][:12]} ({entry.get('source')})"
            for name, entry in run.inputs.items()
        }
        for run in runs
    ]
    setup = [{key: run.manifest[key] for key in ("packages", "platform")} for run in runs]
    environment = _differences(*setup)
    seeds = {run.manifest["configuration"].get("seed") for run in runs}
    tables = [
        {
            name
            for name in run.results.keys() - run.withheld()
            if name.endswith(".csv") and not name.endswith(_PROVENANCE_TABLES)
        }
        for run in runs
    ]
    shared = sorted(tables[0] & tables[1])
    other_machine = bool(environment) and len(seeds) == 1
    moved = [line for name in shared for line in _table_differences(name, *runs, other_machine)]
    if not shared:
        moved = ["the runs have no table in common"]
    sections = [
        _section("Inputs", _differences(*inputs)),
        *(
            _section(key.capitalize(), _differences(*(run.manifest[key] for run in runs)))
            for key in ("configuration", "code")
        ),
        _section("Environment", environment),
        _section("Numbers", moved),
    ]
    if alone := sorted(tables[0] ^ tables[1]):
        sections.append(_section("In one run only, so not compared", alone))
    verdict = (
        "The runs differ."
        if moved
        else f"The runs agree on the {len(shared)} table(s) that both have."
    )
    return not moved, "\n".join([*sections, verdict])

"""Do two runs agree, and if not, what differs between them?"""

from collections.abc import Mapping
from typing import Any

from axisym.provenance.compare_tables import compare_table
from axisym.provenance.run import Run
from axisym.provenance.verify import package_notes

_MOST_SHOWN = 12
# Where a row came from is an input's difference, not a number's.
_PROVENANCE_TABLES = ("/sources.csv", "/accounting.csv", "/coverage.csv", "/archive.csv")


def _flatten(value: Any, prefix: str = "") -> dict[str, Any]:
    if not isinstance(value, dict):
        return {prefix.rstrip("."): value}
    return {
        k: v for key, item in value.items() for k, v in _flatten(item, f"{prefix}{key}.").items()
    }


def _differences(first: Mapping[str, Any], second: Mapping[str, Any]) -> list[str]:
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


def compare(first: Run, second: Run) -> tuple[bool, str]:
    """The tables are read from disk, so an edited one shows even under an honest manifest."""
    runs, named = (first, second), {"first": first, "second": second}
    inputs = [
        {
            name: f"{entry['sha256'][:12]} ({entry.get('source')})"
            for name, entry in run.inputs.items()
        }
        for run in runs
    ]
    # A package that only one release uses says nothing of the machines.
    packages = sorted(runs[0].manifest["packages"].keys() & runs[1].manifest["packages"].keys())
    setup = [
        {
            "packages": {name: run.manifest["packages"][name] for name in packages},
            "platform": run.manifest["platform"],
        }
        for run in runs
    ]
    environment = _differences(*setup)
    seeds = {run.manifest["configuration"]["seed"] for run in runs}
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
    outcomes = {name: compare_table(name, runs, other_machine) for name in shared}
    moved = [f"{name}: {text}" for name, found in outcomes.items() for text in found.differences]
    if not shared:
        moved = ["the runs have no table in common"]
    left_out = [f"{name}: {text}" for name, found in outcomes.items() for text in found.left_out]
    left_out += [
        f"{name}: {_outdated_in(name, named) or 'in one run only'}"
        for name in sorted(tables[0] ^ tables[1])
    ]
    left_out.append("figures, reports, notebooks, row counts, and where rows came from")
    outdated = [f"{name}: {text}" for name in shared if (text := _outdated_in(name, named))]
    environment += [f"{key} run: {text}" for key in named for text in package_notes(named[key])]
    sections = [
        _section("Inputs", _differences(*inputs)),
        _section("Configuration", _differences(*(run.manifest["configuration"] for run in runs))),
        _section("Code", _differences(*(run.manifest["code"] for run in runs))),
        _section("Environment", environment),
        _section("Numbers", moved + outdated, len(moved + outdated)),
        _section("Not compared", left_out, len(left_out)),
    ]
    verdict = _verdict(bool(moved), len(shared), len(outdated))
    return not (moved or outdated), "\n".join([*sections, verdict])

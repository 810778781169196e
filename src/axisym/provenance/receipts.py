"""A job's last act is to write its receipt: what it read and wrote, with checksums."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NotRequired, TypedDict, cast

from axisym import files

STATE = Path(".snakemake/axisym")
RECEIPTS = STATE / "receipts"


class Recipe(TypedDict):
    """What is known of a job before it runs.

    `other_code` is what its script runs besides its imports, such as a notebook. `planned_by` are
    the files that turn the settings into its parameters and inputs.
    """

    script: str
    other_code: NotRequired[list[str]]
    planned_by: NotRequired[list[str]]
    code_sha256: str
    packages: str
    parameters: dict[str, Any]


class Basis(TypedDict):
    """Those of a job's inputs and parameters that one of its outputs rests on."""

    inputs: list[str]
    parameters: list[str]


class Receipt(Recipe):
    rule: str
    inputs: dict[str, str]
    outputs: dict[str, str]
    bases: NotRequired[dict[str, Basis]]
    seconds: NotRequired[float]  # This is wall time, from when the script had loaded.
    finished: NotRequired[str]


def recipe_in(record: Mapping[str, Any]) -> Recipe:
    return cast(Recipe, {key: record[key] for key in Recipe.__annotations__ if key in record})


def is_state(path: str) -> bool:
    """Whether a file is the workflow's own bookkeeping, and so neither a result nor an input."""
    return path.startswith(f"{STATE}/")


def read_receipt(path: Path) -> Receipt | None:
    with suppress(OSError, ValueError, AttributeError):
        found = files.read_json(path)
        if Receipt.__required_keys__ <= found.keys():
            return found
    return None


def stored_receipts(root: Path) -> dict[Path, Receipt]:
    paths = sorted((root / RECEIPTS).rglob("*.json"))
    return {path: found for path in paths if (found := read_receipt(path))}


def _of_output(receipt: Receipt, name: str) -> Receipt:
    """The part of a receipt that concerns one output, with an equal share of the job's time."""
    part = receipt.copy()
    part["outputs"] = {name: receipt["outputs"][name]}
    part["seconds"] = receipt.get("seconds", 0) / len(receipt["outputs"])
    if basis := receipt.get("bases", {}).get(name):
        part["inputs"] = {k: v for k, v in receipt["inputs"].items() if k in basis["inputs"]}
        parameters = receipt["parameters"].items()
        part["parameters"] = {k: v for k, v in parameters if k in basis["parameters"]}
    return part


def receipts_by_output(root: Path) -> dict[str, Receipt]:
    """For each result, the receipt of the last job that wrote it, cut down to that result."""
    receipts = sorted(stored_receipts(root).values(), key=lambda found: found.get("finished", ""))
    return {
        name: _of_output(receipt, name)
        for receipt in receipts
        for name in receipt["outputs"]
        if not is_state(name)
    }


def receipts_behind(names: list[str]) -> list[Receipt]:
    """A receipt for each of these results and for each that they rest on, the earlier first."""
    makers = receipts_by_output(Path())
    behind: dict[str, Receipt] = {}

    def visit(name: str) -> None:
        if name in makers and name not in behind:
            for source in makers[name]["inputs"]:
                visit(source)
            behind[name] = makers[name]

    for name in names:
        visit(name)
    return list(behind.values())

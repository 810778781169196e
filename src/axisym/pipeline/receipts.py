"""A job's last act is its receipt: what it read and wrote, with checksums.

The receipt is one of the job's outputs, so a result without one is made again.
"""

import logging
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from axisym import files

log = logging.getLogger(__name__)
STATE = Path(".snakemake/axisym")
RECEIPTS = STATE / "receipts"
Receipt = dict[str, Any]  # rule, script, parameters, inputs, outputs


def receipt(name: str) -> str:
    return f"{RECEIPTS}/{name}.json"


def is_receipt(path: str) -> bool:
    return path.startswith(f"{RECEIPTS}/")


def recipe(wildcards: Mapping[str, str], parameters: Mapping[str, Any]) -> Receipt:
    """The part of a receipt that is known before the job runs."""
    code = parameters["code"]
    others = {name: value for name, value in parameters.items() if name != "code"}
    return {
        "script": code["script"],
        "code_sha256": code["sha256"],
        "packages": code["packages"],
        "parameters": dict(sorted({**wildcards, **others}.items())),
    }


def _stored() -> dict[Path, Receipt]:
    stored = {}
    for path in sorted(RECEIPTS.rglob("*.json")):
        try:
            stored[path] = files.read_json(path)
        except ValueError:
            path.unlink()
    return stored


def all_receipts() -> list[Receipt]:
    return list(_stored().values())


def withdraw_untrusted() -> None:
    """Before a run: move edited results aside, so that they are made again, and sweep up."""
    for folder in ("results", "data/raw", STATE):
        for partial in Path(folder).rglob(f".*{files.PARTIAL_SUFFIX}"):
            partial.unlink()
    for path, stored in _stored().items():
        outputs = {Path(name): checksum for name, checksum in stored["outputs"].items()}
        if not any(output.exists() for output in outputs):
            path.unlink()
        for output, checksum in outputs.items():
            if output.is_file() and files.sha256(output) != checksum:
                moved = files.set_aside(output)
                log.warning(
                    "%s was changed after it was made. Moved to %s; its target makes it again",
                    output,
                    moved,
                )

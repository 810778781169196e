"""Where the workflow and its reference tables are: in the checkout, or inside the wheel."""

import csv
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
# An editable install also leaves a copy in site-packages, which goes stale: prefer the checkout.
IN_CHECKOUT = PACKAGE.parent.name == "src" and (PACKAGE.parents[1] / "Snakefile").exists()
ROOT = PACKAGE.parents[1] if IN_CHECKOUT else PACKAGE / "_bundle"
REFERENCE = ROOT / "data" / "reference"
SOURCE_FOLDERS = ("src/axisym/", "workflow/", "profiles/", "notebooks/", "data/reference/")
# `axisym run` adds this key, which is no setting, to Snakemake's configuration.
COMMAND_KEY = "axisym_run"
# The variable in which the workflow tells a notebook which births files it may read.
NOTEBOOK_BIRTHS = "AXISYM_NOTEBOOK_BIRTHS"


@cache
def reference_rows(name: str) -> list[dict[str, str]]:
    with (REFERENCE / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def locate(name: str) -> Path:
    """The file that has this path in a checkout."""
    inside = name.removeprefix("src/axisym/")
    return ROOT / name if inside == name else PACKAGE / inside


def source_files() -> list[str]:
    """Everything that decides a result, by its path in a checkout."""
    names = ["Snakefile"]
    for folder in SOURCE_FOLDERS:
        for path in locate(folder).rglob("*"):
            parts = path.relative_to(locate(folder)).parts
            hidden = any(p.startswith(".") or p in ("__pycache__", "_bundle") for p in parts)
            if path.is_file() and not hidden:
                names.append(folder + "/".join(parts))
    return sorted(names)

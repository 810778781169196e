"""What the tables say of the Sun: the finding on all cycles, and the answer for each one."""

import math
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from axisym.catalogues.known import PAPER_CATALOGUE, PAPER_CYCLES
from axisym.csv_tables import read_rows, where
from axisym.report.filters import Row, Rows, is_significant, one, paragraphs
from axisym.report.page import render

Tables = Mapping[str, Rows]
_LEVEL_LIMIT = 0.07
_FINDING_TABLES = ["memory_scale", "pooled_choices", "tests", "questions", "coverage"]


def read_tables(paths: Iterable[str | Path]) -> dict[str, Rows]:
    return {Path(path).stem: read_rows(path) for path in paths if Path(path).suffix == ".csv"}


def facts(tables: Tables) -> dict[str, Any]:
    """Pick the rows on which the finding rests. One that the run could not compute is None."""
    pooled = [row for row in where(tables["pooled_choices"], main=True) if row["pvalue"]]
    locations = where(tables["tests"], axis="pole", test="location")
    answers = [row for row in where(tables["questions"], main=True) if row["pvalue"]]
    strongest: dict[str, Row] = {}
    for row in sorted(answers, key=lambda row: (int(row["cycle"]), float(row["pvalue_holm"]))):
        strongest.setdefault(row["cycle"], row)
    return {
        "memory": one(tables["memory_scale"], main=True, harmonic=1),
        "pair": one(pooled, mode=2, weights="none"),
        "single": one(pooled, mode=1, weights="none"),
        "pair_by_area": one(pooled, mode=2, weights="greatest_area"),
        "paper": one(locations, catalogue=PAPER_CATALOGUE, cycle=PAPER_CYCLES[0]),
        "series": locations,
        "main_series": sorted(where(locations, main=True), key=lambda row: int(row["cycle"])),
        "strongest": list(strongest.values()),
        "standing_out": [row for row in strongest.values() if is_significant(row["pvalue_holm"])],
        "kinds": len({row["question"] for row in answers}),
        "running": {row["cycle"] for row in where(tables["coverage"], end="")},
    }


def five_sentences(folder: str | Path = "results/cycles") -> list[str]:
    """Say how long longitudes persist, whether any outlasts that, how strong one could be, what
    becomes of the paper's cycle 22, and which cycles stand out."""
    tables = read_tables(Path(folder, f"{name}.csv") for name in _FINDING_TABLES)
    return paragraphs("finding.txt", **facts(tables))


def _rejects_too_often(study: Rows) -> Row | None:
    """Find a default test that, on the measured nests, is three standard errors over its limit."""
    for row in where(study, nests="measured", kappa=0, method="default"):
        samples = int(row["replications"])
        error = math.sqrt(_LEVEL_LIMIT * (1 - _LEVEL_LIMIT) / samples)
        if samples >= 50 and int(row["rejections"]) / samples > _LEVEL_LIMIT + 3 * error:
            return row
    return None


def cycles_report(inputs: list[str], page: str, **parameters: Any) -> str:
    tables = read_tables(inputs)
    return render(
        "cycles.html",
        inputs,
        "cycles_report",
        page,
        tables=tables,
        table_paths=[path for path in inputs if path.endswith(".csv")],
        too_often=_rejects_too_often(tables["span_study"]),
        sentences=five_sentences(Path(page).parent),
        **facts(tables),
        **parameters,
    )


def _cycle_facts(folder: Path) -> dict[str, Any]:
    tables = read_tables(folder / f"{name}.csv" for name in ("tests", "asymmetry", "looks"))
    looks = where(tables["looks"], test="hybrid")
    return {
        "tests": {row["test"]: row for row in where(tables["tests"], axis="pole")},
        "fits": {
            "location": one(tables["asymmetry"], mode=1),
            "scatter": one(tables["asymmetry"], mode=2),
        },
        "looks": looks,
        "least": min(looks, key=lambda row: float(row["pvalue_clustered"]), default=None),
    }


def answer(folder: str | Path) -> list[str]:
    """Word the answer from the folder's tables. The first sentence can stand alone."""
    return paragraphs("cycle.txt", **_cycle_facts(Path(folder)))


def cycle_page(inputs: list[str], page: str, selection: str | None, **parameters: Any) -> str:
    """Write the page. `selection` is the name of a selection, and None for a whole cycle."""
    folder = Path(page).parent
    return render(
        "cycle.html",
        inputs,
        "cycle_page",
        page,
        folder=folder.as_posix(),
        selection=selection,
        tables=read_tables(inputs),
        table_paths=[path for path in inputs if path.endswith(".csv")],
        sentences=answer(folder),
        **_cycle_facts(folder),
        **parameters,
    )

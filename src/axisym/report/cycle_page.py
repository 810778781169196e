"""The page of one cycle, or of a selection from one."""

from pathlib import Path
from typing import Any

from axisym.report.finding import FILTERS, one, paragraphs, read_tables, where
from axisym.report.page import render


def _facts(folder: Path) -> dict[str, Any]:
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
    return paragraphs("cycle.txt", **_facts(Path(folder)))


def cycle_page(inputs: list[str], page: str, selection: str | None, **parameters: Any) -> str:
    """Write the page. `selection` is the name of a selection, and None for a whole cycle."""
    folder = Path(page).parent
    return render(
        "cycle.html",
        inputs,
        "cycle_page",
        page,
        FILTERS,
        folder=folder.as_posix(),
        selection=selection,
        tables=read_tables(inputs),
        table_paths=[path for path in inputs if path.endswith(".csv")],
        sentences=answer(folder),
        **_facts(folder),
        **parameters,
    )

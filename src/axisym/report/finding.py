"""What the tables of the cycles say: the five sentences, and the report that opens with them.

Rows are those of our CSV tables, so every cell is text, and a blank one was not computed.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from axisym.catalogues.known import PAPER_CATALOGUE, PAPER_CYCLES, catalogue_title, splice_in
from axisym.csv_tables import read_rows
from axisym.report.page import environment, pvalue_text, render
from axisym.stats.choices import ALPHA

Row = dict[str, str]
Rows = list[Row]
Tables = Mapping[str, Rows]
_LEVEL_LIMIT = 0.07
_FINDING_TABLES = ["memory_scale", "pooled_choices", "tests", "questions", "coverage"]


def where(rows: Iterable[Row], **values: Any) -> Rows:
    return [row for row in rows if all(row[name] == str(value) for name, value in values.items())]


def one(rows: Iterable[Row], **values: Any) -> Row | None:
    return next(iter(where(rows, **values)), None)


def _grouped(rows: Rows, *names: str) -> list[tuple[tuple[str, ...], Rows]]:
    """Group rows in the order in which they come. Jinja's `groupby` would sort them as text."""
    groups: dict[tuple[str, ...], Rows] = {}
    for row in rows:
        groups.setdefault(tuple(row[name] for name in names), []).append(row)
    return list(groups.items())


def is_significant(pvalue: str) -> bool:
    return pvalue != "" and float(pvalue) <= ALPHA


def _short_pvalue(value: str) -> str:
    """Round to two digits, or to as many as it takes to show the side of 0.05."""
    if value == "" or float(value) < 1e-4:
        return pvalue_text(value)
    number = float(value)
    digits = 2
    while number != ALPHA and float(f"{number:.{digits}g}") == ALPHA:
        digits += 1
    return f"{number:#.{digits}g}"


def _percent(share: str | float, digits: int = 0) -> str:
    return "–" if share == "" else f"{float(share):.{digits}%}"


def _upper_limit(share: str) -> str:
    """Write a limit as a percentage. It is rounded up, so that it still holds."""
    return "–" if share == "" else f"{math.ceil(round(1000 * float(share), 6)) / 10:.1f}%"


def _rejection_rate(row: Row | None, column: str = "rejections") -> float | str:
    return int(row[column]) / int(row["replications"]) if row and row[column] else ""


def _limits(row: Row, name: str, digits: int) -> str:
    lower, upper = float(row[f"{name}_lower"] or 0), float(row[f"{name}_upper"] or "inf")
    if math.isinf(upper):
        return f"{lower:.{digits}f} or more"
    return f"{lower:.{digits}f} to {upper:.{digits}f}"


def _interval(row: Row, name: str, digits: int) -> str:
    return f"{float(row[name]):.{digits}f} ({_limits(row, name, digits)})" if row[name] else "–"


def _per_thousand(row: Row, name: str) -> str:
    value, error = row[name], row[f"{name}_error"]
    if not (value and error):
        return "–"
    return f"{1000 * float(value):.1f} ± {1000 * float(error):.1f}".replace("-", "−")


FILTERS: dict[str, Callable[..., Any]] = {
    "where": where,
    "one": one,
    "by": _grouped,
    "series_of": lambda rows, row: where(rows, catalogue=row["catalogue"], cycle=row["cycle"]),
    "significant": is_significant,
    "significant_in": lambda rows, column: [row for row in rows if is_significant(row[column])],
    "p": _short_pvalue,
    "percent": _percent,
    "upper_limit": _upper_limit,
    "limits": _limits,
    "interval": _interval,
    "per_thousand": _per_thousand,
    "rate": _rejection_rate,
    "about": lambda number: f"{float(f'{float(number):.2g}'):,.0f}",
    "catalogue_title": catalogue_title,
    "splice": lambda row: splice_in(row["catalogue"], int(row["cycle"])),
}


def paragraphs(template: str, **context: Any) -> list[str]:
    """Fill in a template of plain text. Blank lines part its paragraphs."""
    templates = environment()
    templates.filters.update(FILTERS)
    text = templates.get_template(template).render(context)
    return [" ".join(block.split()) for block in text.split("\n\n") if block.strip()]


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
        FILTERS,
        tables=tables,
        table_paths=[path for path in inputs if path.endswith(".csv")],
        too_often=_rejects_too_often(tables["span_study"]),
        sentences=five_sentences(Path(page).parent),
        **facts(tables),
        **parameters,
    )

"""Pieces of the sentences about the cycles. Rows are those of our tables, as text."""

from collections.abc import Iterable
from textwrap import fill

from axisym.catalogues.records import cycle_title
from axisym.stats.choices import ALPHA

Row = dict[str, str]
Rows = list[Row]
QUESTIONS = {
    "active_longitudes": "scan for active longitudes",
    "location": "location test",
    "scatter": "scatter test",
    "hybrid": "hybrid test",
    "covariance": "covariance test",
    "rate_scan": "rate scan",
    "window_scan": "window scan",
}
CHOICES = {
    "north": "for the north",
    "south": "for the south",
    "no_east_limb": "without the east limb",
    "no_lettered": "without lettered groups",
    "least_area": "without the smallest groups",
    "greatest_area": "weighted by area",
}


def is_significant(pvalue: str) -> bool:
    return bool(pvalue) and float(pvalue) <= ALPHA


def significant(rows: Rows, column: str = "pvalue") -> Rows:
    return [row for row in rows if is_significant(row[column])]


def where(rows: Rows, **values: str) -> Rows:
    return [row for row in rows if all(row.get(name) == value for name, value in values.items())]


def same_series(rows: Rows, row: Row) -> Rows:
    return where(rows, catalogue=row["catalogue"], cycle=row["cycle"])


def of_several_cycles(combined: Rows) -> Rows:
    return [row for row in combined if len(row["cycles"].split()) > 1]


def series_name(row: Row) -> str:
    return cycle_title(row).replace("Cycle", "cycle", 1)


def listed(items: Iterable[str]) -> str:
    *first, last = items
    return f"{', '.join(first)} and {last}" if first else last


def count(rows: Rows) -> str:
    return str(len(rows) or "none")


def span(values: Iterable[float], digits: int = 0) -> str:
    """The range of some shares, as percentages."""
    ordered = sorted(values)
    return " to ".join(dict.fromkeys(f"{value:.{digits}%}" for value in (ordered[0], ordered[-1])))


def rejection_rate(row: Row) -> float:
    return int(row["rejections"]) / int(row["replications"])


def pvalue_text(value: str | float | None) -> str:
    if value is None or value == "":
        return "–"
    number = float(value)
    if number == 0:
        return "<1e-300"
    return f"{number:.4f}" if number >= 1e-4 else f"{number:.1e}"


def wrapped(text: str, indent: str = "") -> str:
    hanging = f"{indent}  " if indent else ""
    return fill(text, 100, initial_indent=indent, subsequent_indent=hanging)

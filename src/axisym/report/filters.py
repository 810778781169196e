"""The templates, and the filters with which they pick rows and word numbers.

Rows are those of our CSV tables, so every cell is text, and a blank one was not computed.
"""

import base64
import math
import posixpath
from collections.abc import Iterable
from pathlib import Path
from textwrap import fill
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from axisym.catalogues.known import catalogue_title, splice_in
from axisym.catalogues.observations.first_sightings import Record, cycle_title
from axisym.csv_tables import grouped, is_true, number_ranges, where
from axisym.stats.choices import ALPHA
from axisym.sunspots.summary import accounting_totals

Row = dict[str, str]
Rows = list[Row]


def paper_pvalue(value: str | float | None) -> str:
    """Write a p-value to four places, as the paper does."""
    if value is None or value == "":
        return "–"
    number = float(value)
    if number == 0:
        return "<1e-300"
    return f"{number:.4f}" if number >= 1e-4 else f"{number:.1e}"


def _listed(items: Iterable[str]) -> str:
    """Join the items as a sentence does: "a, b and c"."""
    *first, last = items
    return f"{', '.join(first)} and {last}" if first else last


def wrapped(text: str, indent: str = "") -> str:
    """Wrap a paragraph for the terminal. The later lines of an indented one hang."""
    return fill(text, 100, initial_indent=indent, subsequent_indent=indent * 2)


def _paragraph(text: str) -> str:
    """Wrap the lines of a template as one paragraph. An option such as --no-axial stays whole."""
    return fill(" ".join(text.split()), 100, break_on_hyphens=False) + "\n" if text else ""


def _year_ranges(years: list[int]) -> str:
    return ", ".join(number_ranges(years, "–"))


def _origins(record: Record) -> list[tuple[str, str, str]]:
    """List each source of a cycle with the state of its pin and the years that it gave."""
    years: dict[tuple[str, str], list[int]] = {}
    for source in record["sources"]:
        name = source["source"]
        if source["year"]:
            years.setdefault((name, source["pin"]), []).append(source["year"])
        else:
            years[f"{name} {source['address'].removeprefix(f'{name}/')}", source["pin"]] = []
    return [(name, pin, _year_ranges(found)) for (name, pin), found in years.items()]


def one(rows: Iterable[Row], **values: Any) -> Row | None:
    return next(iter(where(rows, **values)), None)


def is_significant(pvalue: str) -> bool:
    return pvalue != "" and float(pvalue) <= ALPHA


def _short_pvalue(value: str) -> str:
    """Round to two digits, or to as many as it takes to show the side of 0.05."""
    if value == "" or float(value) < 1e-4:
        return paper_pvalue(value)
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


def environment(folder: str = "results") -> Environment:
    """Load the templates for a page in this folder. Only those named *.html escape their text."""
    templates = Environment(
        loader=PackageLoader("axisym.report"),
        autoescape=lambda name: name is None or name.endswith(".html"),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters.update(
        embedded=lambda path: base64.b64encode(Path(path).read_bytes()).decode(),
        link=lambda path: posixpath.relpath(path, folder),
        where=where,
        one=one,
        # Jinja's own `groupby` would sort the rows as text.
        by=lambda rows, *names: list(grouped(rows, names).items()),
        series_of=lambda rows, row: where(rows, catalogue=row["catalogue"], cycle=row["cycle"]),
        significant=is_significant,
        significant_in=lambda rows, column: [row for row in rows if is_significant(row[column])],
        pvalue=paper_pvalue,
        p=_short_pvalue,
        percent=_percent,
        upper_limit=_upper_limit,
        limits=_limits,
        interval=_interval,
        per_thousand=_per_thousand,
        rate=_rejection_rate,
        about=lambda number: f"{float(f'{float(number):.2g}'):,.0f}",
        catalogue_title=catalogue_title,
        splice=lambda row: splice_in(row["catalogue"], int(row["cycle"])),
        listed=_listed,
        wrapped=wrapped,
        paragraph=_paragraph,
        is_true=is_true,
        cycle_title=cycle_title,
        origins=_origins,
        totals=accounting_totals,
        thousands=lambda number: f"{int(number):,}",
        fixed=lambda value, digits: f"{float(value):.{digits}f}".replace("-", "−"),
    )
    return templates


def paragraphs(template: str, **context: Any) -> list[str]:
    """Fill in a template of plain text. Blank lines part its paragraphs."""
    text = environment().get_template(template).render(context)
    return [" ".join(block.split()) for block in text.split("\n\n") if block.strip()]

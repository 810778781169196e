"""A claim, its verdict and the rows behind it. Published values are only ever compared with."""

import math
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, field
from itertools import groupby
from pathlib import Path
from typing import Any

from axisym.bundle import reference_rows
from axisym.csv_tables import number_ranges, read_rows, write_rows

REPRODUCED, CLOSE, DIFFERS, NOT_RUN = VERDICTS = ("reproduced", "close", "differs", "not run")
NUMBER, STATEMENT, OURS = "number", "statement", "ours"
NO_DATA = "The catalogue could not be had."


@dataclass(frozen=True, order=True)
class Row:
    """A row of a result table that knows where it stands. The heading is line 1."""

    path: str
    line: int
    cells: dict[str, str] = field(compare=False)
    constant_columns: set[str] = field(compare=False)

    def __getitem__(self, column: str) -> str:
        return self.cells[column]

    def number(self, column: str) -> float:
        return float(self.cells[column] or "nan")

    def result(self, column: str) -> float:
        """Read a number that must respond to the data. A column that is the same throughout its
        table does not, so it counts as blank, and no statement can hold on it."""
        return math.nan if column in self.constant_columns else self.number(column)


def read_table(path: str) -> list[Row]:
    rows = read_rows(path)
    constant = {name for name in rows[0] if len({row[name] for row in rows}) == 1}
    return [Row(path, line, cells, constant) for line, cells in enumerate(rows, 2)]


def cite(rows: Iterable[Row]) -> str:
    """Name rows as RFC 7111 does, such as results/a.csv#row=2-7;9, with spaces between files."""
    citations = []
    for path, own in groupby(sorted(set(rows)), lambda row: row.path):
        spans = number_ranges([row.line for row in own], "-")
        citations.append(f"{path}#row={';'.join(spans)}")
    return " ".join(citations)


def cited_rows(citation: str, read: Callable[[str], list[Row]] = read_table) -> list[Row]:
    path, spans = citation.split("#row=")
    table, ends = read(path), [span.split("-") for span in spans.split(";")]
    return [row for span in ends for row in table[int(span[0]) - 2 : int(span[-1]) - 1]]


@dataclass(frozen=True, kw_only=True)
class Claim:
    """A row of claims.csv or checks.csv. docs/claims.md explains the columns."""

    id: str
    section: str
    claim: str
    published: str
    obtained: str
    tolerance: str
    verdict: str
    note: str
    explained: bool
    evidence: str
    kind: str
    source: str
    departure: str
    rows: str
    judged_by: str


def _basis(rows: str, judges: Iterable[Callable[..., Any]]) -> dict[str, Any]:
    files = (citation.partition("#")[0] for citation in rows.split())
    return {
        "rows": rows,
        "evidence": " ".join(dict.fromkeys(files)),
        "judged_by": " ".join(dict.fromkeys(f"{f.__module__}:{f.__name__}" for f in judges)),
    }


def statement(
    identifier: str,
    verdict: str,
    obtained: str,
    tolerance: str,
    judges: Iterable[Callable[..., Any]],
    rows: str = "",
    *,
    note: str = "",
    reference: str = "",
) -> Claim:
    """Give a row of statements.csv its verdict. If it differs, a note must be its cause."""
    listed = next(row for row in reference_rows("statements.csv") if row["id"] == identifier)
    return Claim(
        **listed,
        **_basis(rows, judges),
        published=reference or ("stated" if listed["kind"] == STATEMENT else ""),
        obtained=obtained,
        tolerance=tolerance,
        verdict=verdict,
        note=note,
        explained=verdict == DIFFERS and bool(note),
    )


def printed_number(identifier: str, value: float | None, rows: str = "") -> Claim:
    """A number is reproduced if ours rounds to the printed digits.

    `value` is None if there are no data, and NaN if the data give no such number.
    """
    listed = next(row for row in reference_rows("published.csv") if row["id"] == identifier).copy()
    decimals = len(listed["published"].partition(".")[2])
    rounding, near = 0.5 * 10.0**-decimals, float(listed.pop("close_within"))
    verdict, obtained = NOT_RUN, ""
    if value is not None:
        gap = abs(value - float(listed["published"]))
        verdict = REPRODUCED if gap <= rounding else CLOSE if gap <= near else DIFFERS
        obtained = "none" if math.isnan(value) else f"{value:.{decimals + 2 if decimals else 0}f}"
    return Claim(
        **listed,
        **_basis(rows, [printed_number]),
        obtained=obtained,
        tolerance=f"{rounding:.{decimals + 1}f}; close within {near:g}" if decimals else "0",
        verdict=verdict,
        note=NO_DATA if value is None else "",
        explained=False,
        kind=NUMBER,
    )


def write_claims(path: str | Path, claims: list[Claim]) -> None:
    write_rows(path, map(asdict, claims))

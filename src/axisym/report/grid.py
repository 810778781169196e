"""The grid of cycles against tests, for the report and the terminal."""

from typing import NamedTuple

from axisym.catalogues.known import catalogue_title
from axisym.catalogues.records import cycle_title
from axisym.report.conclusions import about_pole
from axisym.report.phrases import QUESTIONS, Rows, is_significant, pvalue_text, same_series, where

HEADINGS = [name.split("_")[0].capitalize() for name in QUESTIONS]


class Cell(NamedTuple):
    """`survives` Holm's adjustment: over a catalogue's cycles, or along a combined row."""

    text: str
    significant: bool
    survives: bool


class Line(NamedTuple):
    title: str
    combined: bool
    cells: list[Cell]
    plain: list[Cell]


def _cell(rows: Rows) -> Cell:
    pvalue, adjusted = (rows[0]["pvalue"], rows[0]["pvalue_holm"]) if rows else ("", "")
    return Cell(pvalue_text(pvalue), is_significant(pvalue), is_significant(adjusted))


def _cells(rows: Rows) -> list[Cell]:
    return [_cell(where(rows, question=question)) for question in QUESTIONS]


def grid(tests: Rows, questions: Rows, combined: Rows, plain: tuple[str, ...] = ()) -> list[Line]:
    """A line for each cycle, and one for a catalogue's cycles together. `plain` names the tests
    whose plain p-values are wanted too."""
    series, lines = about_pole(tests), []
    for catalogue in dict.fromkeys(row["catalogue"] for row in series):
        cycles = where(series, catalogue=catalogue)
        for row in cycles:
            own = [_cell(about_pole(same_series(tests, row), test)) for test in plain]
            lines.append(Line(cycle_title(row), False, _cells(same_series(questions, row)), own))
        if len(cycles) > 1:
            together = _cells(where(combined, catalogue=catalogue, choice="all"))
            title = f"{catalogue_title(catalogue)}, combined"
            lines.append(Line(title, True, together, [_cell([])] * len(plain)))
    return lines

"""The few lines with which a run ends."""

from collections.abc import Callable
from itertools import groupby
from pathlib import Path

from axisym.catalogues.records import cycle_title, read_record
from axisym.catalogues.sources import HOW_TO_SUPPLY
from axisym.csv_tables import read_rows
from axisym.pipeline.cycle_plan import Selection
from axisym.pipeline.targets import TARGETS
from axisym.report.claims_summary import claims_summary
from axisym.report.conclusions import first_lines
from axisym.report.grid import HEADINGS, Cell, grid
from axisym.report.phrases import pvalue_text, wrapped
from axisym.stats.choices import PAPER_TEST_NAMES
from axisym.sunspots.summary import archive_sentence, other_editions

OfSelection = Callable[[Selection], list[str]]
_CLUSTERING = (
    "The plain p-values are the paper's, and take groups as independent. But sunspot groups come "
    "in nests, which make the plain tests reject far too often. The clustered p-values allow for "
    "nests: an asymmetry that only the plain test finds may be nests alone."
)


def _provenance(keys: list[str]) -> list[str]:
    records = [read_record(f"results/by_cycle/{key}/record.json") for key in keys]
    lines = [f"{cycle_title(r)}: {r['coverage']}." for r in records if not r["complete"]]
    lines += dict.fromkeys(f"{r['catalogue']}: {note}" for r in records for note in r["notes"])
    lines += [archive_sentence(records), other_editions(records)]
    return [wrapped(line) for line in lines if line]


def _missing(sentences: list[str]) -> list[str]:
    if not sentences:
        return []
    listed = [wrapped(sentence, "  ") for sentence in sentences]
    return ["Not analysed, because catalogue files are missing:", *listed, wrapped(HOW_TO_SUPPLY)]


def _pvalues(home: str) -> list[str]:
    rows = [row for row in read_rows(f"{home}/sunspots/tests.csv") if row["axis"] == "pole"]
    heading = "p-values about the pole"
    width = max(len(title) for title in [heading, *map(cycle_title, rows)])
    lines = [
        f"{heading:<{width}}{'n':>7}" + "".join(f"{test:>20}" for test in PAPER_TEST_NAMES),
        " " * (width + 7) + f"{'plain':>10}{'clustered':>10}" * len(PAPER_TEST_NAMES),
    ]
    for title, of_cycle in groupby(rows, cycle_title):
        cycle = {row["test"]: row for row in of_cycle}
        values = "".join(
            f"{pvalue_text(cycle[test][column]):>10}"
            for test in PAPER_TEST_NAMES
            for column in ("pvalue", "pvalue_clustered")
        )
        lines.append(f"{title:<{width}}{cycle['hybrid']['n']:>7}{values}")
    blank = not all(row["pvalue_clustered"] for row in rows)
    return [*lines, wrapped(_CLUSTERING + " A dash means too few distinct times." * blank)]


def _grid() -> list[str]:
    def text(cell: Cell) -> str:
        return f"{cell.text:>8}{'**' if cell.survives else '*' * cell.significant:<2}"

    tests, questions, combined = (
        read_rows(f"results/cycles/{name}.csv") for name in ("tests", "questions", "combined")
    )
    lines = grid(tests, questions, combined)
    heading = "Clustered p-values"
    width = max(len(title) for title in [heading, *(line.title for line in lines)])
    rows = [
        f"{heading:<{width}}" + "".join(f"{name:^10}" for name in HEADINGS),
        *(f"{line.title:<{width}}" + "".join(map(text, line.cells)) for line in lines),
        "* At most 0.05. ** Also after Holm's adjustment over the cycles, or along a combined row.",
    ]
    return [row.rstrip() for row in rows]


def summary(targets: list[str], available: OfSelection, lacks: OfSelection) -> str:
    """`available` gives the keys of the cycles that were analysed, `lacks` why others were not."""
    blocks = []
    if "all" in targets:
        keys = available("replication")
        blocks += [claims_summary(), _pvalues("results") if keys != available("paper") else []]
        blocks += [_provenance(keys), missing := _missing(lacks("replication"))]
        if missing:
            blocks.append(
                ["The demo in results/demo ran instead. It is synthetic and feeds no claim."]
            )
    elif "sunspots" in targets:
        blocks += [_pvalues("results"), _provenance(available("chosen"))]
    if "demo" in targets:
        blocks.append(_pvalues("results/demo"))
    if "cycles" in targets:
        blocks += [_grid(), *([wrapped(text)] for text in first_lines())]
        blocks += [_provenance(available("every")), _missing(lacks("every"))]
    outputs = dict.fromkeys(target.home for name, target in TARGETS.items() if name in targets)
    blocks.append(
        [f"{'Report' if p.endswith('html') else 'Results'}: {Path(p).resolve()}" for p in outputs]
    )
    return "\n".join("\n" + "\n".join(block) for block in blocks if block)

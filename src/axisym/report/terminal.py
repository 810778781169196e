"""The few lines with which a run ends."""

from collections.abc import Callable, Iterable
from itertools import groupby
from pathlib import Path

from axisym.catalogues.fetching.addresses import HOW_TO_SUPPLY
from axisym.catalogues.observations.first_sightings import cycle_title, read_record
from axisym.csv_tables import read_rows
from axisym.pipeline.cycle_plan import Selection
from axisym.pipeline.targets import TARGETS
from axisym.report.claims_summary import claims_summary
from axisym.report.cycle_page import answer
from axisym.report.finding import five_sentences, paragraphs, where
from axisym.report.page import pvalue_text, wrapped
from axisym.stats.choices import PAPER_TEST_NAMES
from axisym.sunspots.summary import archive_sentence, other_editions

OfSelection = Callable[[Selection], list[str]]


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
    rows = where(read_rows(f"{home}/sunspots/tests.csv"), axis="pole")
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
    return [*lines, *map(wrapped, paragraphs("pvalues_note.txt", rows=rows))]


def _page(title: str, folder: str) -> list[str]:
    page = Path(folder, "report.html").resolve()
    return [wrapped(f"{title}: {answer(folder)[0]}"), f"Page: {page}"]


def summary(
    targets: list[str], available: OfSelection, lacks: OfSelection, selections: Iterable[str]
) -> str:
    """`available` gives the keys of the cycles that were analysed, `lacks` why others were not."""
    blocks = []
    if "all" in targets:
        keys, missing = available("replication"), _missing(lacks("replication"))
        blocks += [claims_summary(), _pvalues("results") if keys != available("paper") else []]
        blocks += [_provenance(keys), missing]
        if missing:
            blocks.append(
                ["The demo in results/demo ran instead. It is synthetic and feeds no claim."]
            )
    elif "sunspots" in targets:
        blocks += [_pvalues("results"), _provenance(available("chosen"))]
        for folder in (f"results/by_cycle/{key}" for key in available("chosen")):
            blocks.append(_page(cycle_title(read_record(f"{folder}/record.json")), folder))
    if "selections" in targets:
        blocks.append(_provenance(available("selected")))
        blocks += [_page(name, f"results/selections/{name}") for name in selections]
    if "demo" in targets:
        blocks.append(_pvalues("results/demo"))
    if "cycles" in targets:
        blocks += [_provenance(available("every")), _missing(lacks("every"))]
        blocks += [[wrapped(sentence)] for sentence in five_sentences()]
    outputs = dict.fromkeys(target.home for name, target in TARGETS.items() if name in targets)
    blocks.append(
        [f"{'Report' if p.endswith('html') else 'Results'}: {Path(p).resolve()}" for p in outputs]
    )
    return "\n".join("\n" + "\n".join(block) for block in blocks if block)

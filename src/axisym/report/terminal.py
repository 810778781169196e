"""The few lines with which a run ends: the verdicts in brief, the p-values and the pages."""

from collections.abc import Callable, Iterable
from pathlib import Path

from axisym.catalogues.fetching.addresses import HOW_TO_SUPPLY
from axisym.catalogues.observations.first_sightings import cycle_title, read_record
from axisym.claims.verdicts import DIFFERS
from axisym.csv_tables import is_true, read_rows, where
from axisym.pipeline.cycle_plan import Selection
from axisym.pipeline.targets import TARGETS
from axisym.report.filters import environment, wrapped
from axisym.report.finding import answer, five_sentences
from axisym.stats.choices import PAPER_TEST_NAMES
from axisym.sunspots.summary import archive_sentence, other_editions

_CLAIMS, _CHECKS = "results/claims.csv", "results/checks.csv"
OfSelection = Callable[[Selection], list[str]]


def unexplained() -> list[str]:
    """List the claims and checks that differ without a cause."""
    rows = read_rows(_CLAIMS, _CHECKS)
    return [r["id"] for r in rows if r["verdict"] == DIFFERS and not is_true(r["explained"])]


def score(claims: list[dict[str, str]]) -> str:
    """Sum up the rows of claims.csv in one sentence, leaving out what we add to the paper."""
    return environment().get_template("score.txt").render(claims=claims)


def _lines(template: str, **context: object) -> list[str]:
    return environment().get_template(template).render(context).splitlines()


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
    return _lines("pvalues.txt", rows=rows, tests=PAPER_TEST_NAMES)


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
        blocks.append(_lines("verdicts.txt", claims=read_rows(_CLAIMS), checks=read_rows(_CHECKS)))
        blocks.append(_pvalues("results") if keys != available("paper") else [])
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

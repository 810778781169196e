"""What every page shares: the record of its data, and of the jobs that made it."""

import posixpath
from collections import defaultdict
from collections.abc import Callable, Mapping
from graphlib import TopologicalSorter
from pathlib import Path
from statistics import fmean
from typing import Any

from axisym.catalogues.fetching.addresses import HOW_TO_SUPPLY
from axisym.catalogues.known import CATALOGUES
from axisym.catalogues.observations.first_sightings import read_record
from axisym.provenance.environment import revision
from axisym.provenance.receipts import Receipt, receipts_behind
from axisym.report.filters import environment
from axisym.sunspots.summary import archive_sentence, other_editions

_DOWNLOAD_RULE = "fetch"  # It brings data/raw, whose files are no job's outputs.
_COLUMN_WIDTH, _ROW_HEIGHT = 150, 62


def _brief(paths: list[str]) -> list[str]:
    """Shorten a long list of files by writing those of many cycles as one pattern."""
    if len(paths) > 6:
        paths = [f"by_cycle/*/{Path(p).name}" if "/by_cycle/" in p else p for p in paths]
    return list(dict.fromkeys(path.removeprefix("results/") for path in paths))


def _seconds_by_rule(receipts: list[Receipt]) -> list[tuple[str, float]]:
    seconds: defaultdict[str, float] = defaultdict(float)
    for receipt in receipts:
        seconds[receipt["rule"]] += receipt.get("seconds", 0)
    return sorted(seconds.items(), key=lambda item: -item[1])


def _rule_graph(receipts: list[Receipt], last_rule: str) -> dict[str, Any]:
    """Lay out the rules that ran as boxes and arrows, so that the page needs no Graphviz."""
    maker = {path: receipt["rule"] for receipt in receipts for path in receipt["outputs"]}
    parents: dict[str, set[str]] = {receipt["rule"]: set() for receipt in receipts}
    for receipt in receipts:
        parents[receipt["rule"]] |= {maker.get(path, _DOWNLOAD_RULE) for path in receipt["inputs"]}
        parents[receipt["rule"]].discard(receipt["rule"])
    parents[last_rule] = set(parents) - set().union(*parents.values())

    depth: dict[str, int] = {}
    ancestors: dict[str, set[str]] = {}
    for rule in TopologicalSorter(parents).static_order():
        direct = parents.setdefault(rule, set())
        distant = set().union(*(ancestors[parent] for parent in direct))
        ancestors[rule] = distant | direct
        parents[rule] = direct - distant  # An arrow that a longer path implies is clutter.
        depth[rule] = 1 + max((depth[parent] for parent in direct), default=-1)
    # Each rule moves down to just above the first rule that uses it.
    for rule in sorted(depth, key=lambda rule: -depth[rule]):
        users = [user for user in parents if rule in parents[user]]
        depth[rule] = min((depth[user] - 1 for user in users), default=depth[rule])

    rows = [sorted(r for r in depth if depth[r] == level) for level in range(depth[last_rule] + 1)]
    width = _COLUMN_WIDTH * max(map(len, rows))
    places: dict[str, tuple[float, float]] = {}
    for level, row in enumerate(rows):
        row.sort(key=lambda rule: fmean([places[parent][0] for parent in parents[rule]] or [width]))
        for index, rule in enumerate(row):
            across = width / 2 + _COLUMN_WIDTH * (index - (len(row) - 1) / 2)
            places[rule] = (across, 16 + _ROW_HEIGHT * level)
    arrows = [(*places[p], *places[rule]) for rule in places for p in sorted(parents[rule])]
    height = _ROW_HEIGHT * len(rows) - 28
    return {"width": width, "height": height, "places": places, "arrows": arrows}


def render(
    template: str,
    inputs: list[str],
    own_rule: str,
    page: str,
    filters: Mapping[str, Callable[..., Any]] | None = None,
    **context: Any,
) -> str:
    """Fill in a page built on base.html. `inputs` are the results that it shows.

    The commit is read here and is no parameter of the rule, or each commit would remake the page.
    """
    templates = environment(posixpath.dirname(page))
    templates.filters.update(filters or {})
    # Each figure's PDF has a share of its job's time.
    pdfs = [path.removesuffix(".png") + ".pdf" for path in inputs if path.endswith(".png")]
    receipts = receipts_behind(inputs + pdfs)
    read = (read_record(path) for path in inputs if path.endswith("/record.json"))
    records = list({(r["catalogue"], r["cycle"], r["start"], r["end"]): r for r in read}.values())
    shown = {record["catalogue"] for record in records}
    shared = {
        "missing": [],
        "how_to_supply": HOW_TO_SUPPLY,
        "revision": revision(),
        "seconds": _seconds_by_rule(receipts),
        "records": records,
        "archive_sentence": archive_sentence(records),
        "credits": [catalogue.credit for name, catalogue in CATALOGUES.items() if name in shown],
        "other_editions": other_editions(records),
        "dag": _rule_graph(receipts, own_rule),
        "figure_sources": [
            (path, receipt["script"], _brief(list(receipt["inputs"])))
            for receipt in receipts
            for path in receipt["outputs"]
            if path.endswith(".png")
        ],
    }
    return templates.get_template(template).render(shared | context)

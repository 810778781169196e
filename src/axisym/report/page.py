"""What every page shares: the templates and their filters, and the record of how it was made."""

import base64
import posixpath
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from graphlib import TopologicalSorter
from pathlib import Path
from statistics import fmean
from textwrap import fill
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from axisym.catalogues.fetching.addresses import HOW_TO_SUPPLY
from axisym.catalogues.known import CATALOGUES
from axisym.catalogues.observations.first_sightings import Record, cycle_title, read_record
from axisym.csv_tables import is_true
from axisym.provenance.environment import revision
from axisym.provenance.receipts import Receipt, receipts_behind
from axisym.sunspots.summary import accounting_totals, archive_sentence, other_editions

_DOWNLOAD_RULE = "fetch"  # It brings data/raw, whose files are no job's outputs.
_COLUMN_WIDTH, _ROW_HEIGHT = 150, 62


def pvalue_text(value: str | float | None) -> str:
    if value is None or value == "":
        return "–"
    number = float(value)
    if number == 0:
        return "<1e-300"
    return f"{number:.4f}" if number >= 1e-4 else f"{number:.1e}"


def listed(items: Iterable[str]) -> str:
    """Join the items as a sentence does: "a, b and c"."""
    *first, last = items
    return f"{', '.join(first)} and {last}" if first else last


def wrapped(text: str, indent: str = "") -> str:
    """Wrap a paragraph for the terminal. The later lines of an indented one hang."""
    return fill(text, 100, initial_indent=indent, subsequent_indent=indent * 2)


def _year_ranges(years: list[int]) -> str:
    starts = [year for year in years if year - 1 not in years]
    ends = [year for year in years if year + 1 not in years]
    return ", ".join(str(a) if a == b else f"{a}–{b}" for a, b in zip(starts, ends, strict=True))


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
        pvalue=pvalue_text,
        listed=listed,
        wrapped=wrapped,
        is_true=is_true,
        cycle_title=cycle_title,
        origins=_origins,
        totals=accounting_totals,
        thousands=lambda number: f"{int(number):,}",
        fixed=lambda value, digits: f"{float(value):.{digits}f}".replace("-", "−"),
    )
    return templates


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

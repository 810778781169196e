"""What both reports share: the templates, embedded figures and the record of provenance."""

import base64
import posixpath
from collections import defaultdict
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from axisym.catalogues.known import CATALOGUES
from axisym.catalogues.records import Record, cycle_title, read_record
from axisym.csv_tables import is_true
from axisym.provenance.environment import revision
from axisym.provenance.receipts import Receipt, receipts_behind
from axisym.report.dag import layout
from axisym.report.wording import pvalue_text
from axisym.sunspots.summary import accounting_totals, archive_sentence, other_editions

# Where each rule's page lies, and the target that makes it.
_PAGES = {"main_report": ("results", "all"), "cycles_report": ("results/cycles", "cycles")}


def _year_ranges(years: list[int]) -> str:
    starts = [year for year in years if year - 1 not in years]
    ends = [year for year in years if year + 1 not in years]
    return ", ".join(str(a) if a == b else f"{a}–{b}" for a, b in zip(starts, ends, strict=True))


def _origins(record: Record) -> list[str]:
    years: dict[str, list[int]] = {}
    for source in record["sources"]:
        pin = {"matches": "pin matches", "differs": "NOT the pinned edition"}.get(
            source["pin"], source["pin"]
        )
        address = "" if source["year"] else source["address"].removeprefix(f"{source['source']}/")
        name = f"{source['source']} {address}"
        years.setdefault(f"{name.strip()} ({pin})", []).extend(filter(None, [source["year"]]))
    return [f"{name}: {_year_ranges(found)}" if found else name for name, found in years.items()]


def _brief(paths: list[str]) -> list[str]:
    """Many cycles' files as one pattern."""
    if len(paths) > 6:
        paths = [str(Path("by_cycle/*") / Path(p).name) if "/by_cycle/" in p else p for p in paths]
    return list(dict.fromkeys(path.removeprefix("results/") for path in paths))


def _seconds(receipts: list[Receipt]) -> list[tuple[str, float]]:
    """Each rule's jobs together, the longest first."""
    seconds: defaultdict[str, float] = defaultdict(float)
    for receipt in receipts:
        seconds[receipt["rule"]] += receipt.get("seconds", 0)
    return sorted(seconds.items(), key=lambda item: -item[1])


def render(template: str, inputs: list[str], own_rule: str, **context: Any) -> str:
    """`inputs` are the job's: the results that the page shows. The context may give `command`.

    The commit is read here and is no parameter of the rule, or each commit would remake the page.
    """
    folder, target = _PAGES[own_rule]
    context.setdefault("command", f"axisym run {target}  # with the settings in manifest.json")
    receipts = receipts_behind(inputs)
    records = [read_record(path) for path in inputs if path.endswith("/record.json")]
    records = list(
        {(r["catalogue"], r["cycle"], r["start"], r["end"]): r for r in records}.values()
    )
    environment = Environment(
        loader=PackageLoader("axisym.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        embedded=lambda path: base64.b64encode(Path(path).read_bytes()).decode(),
        link=lambda path: posixpath.relpath(path, folder),
        pvalue=pvalue_text,
        is_true=is_true,
        cycle_title=cycle_title,
        origins=_origins,
        totals=accounting_totals,
        thousands=lambda number: f"{int(number):,}",
        fixed=lambda value, digits: f"{float(value):.{digits}f}".replace("-", "−"),
    )
    return environment.get_template(template).render(
        revision=revision(),
        seconds=_seconds(receipts),
        records=records,
        archive_sentence=archive_sentence(records),
        credits=[catalogue.credit for catalogue in CATALOGUES.values()],
        other_editions=other_editions(records),
        dag=layout(receipts, own_rule),
        figure_sources=[
            (path, receipt["script"], _brief(list(receipt["inputs"])))
            for receipt in receipts
            for path in receipt["outputs"]
            if path.endswith(".png")
        ],
        **context,
    )

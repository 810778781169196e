"""What both reports share: the templates, embedded figures and the record of provenance."""

import base64
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from axisym import __version__
from axisym.files import read_json
from axisym.pipeline.receipts import is_receipt
from axisym.report.conclusions import pvalue_text
from axisym.report.dag import layout
from axisym.sunspots.cycles import cycle_title
from axisym.sunspots.summary import accounting_totals, archive_sentence, other_editions


def _year_ranges(years: list[int]) -> str:
    starts = [year for year in years if year - 1 not in years]
    ends = [year for year in years if year + 1 not in years]
    return ", ".join(str(a) if a == b else f"{a}–{b}" for a, b in zip(starts, ends, strict=True))


def _origins(record: dict[str, Any]) -> list[str]:
    years: dict[str, list[int]] = {}
    for source in record["sources"]:
        pin = {"matches": "pin matches", "differs": "NOT the pinned edition"}.get(
            source["pin"], source["pin"]
        )
        name = source["source"] if source["year"] else f"{source['source']} {source['address']}"
        years.setdefault(f"{name.strip()} ({pin})", []).extend(filter(None, [source["year"]]))
    return [f"{name}: {_year_ranges(found)}" if found else name for name, found in years.items()]


def _brief(paths: list[str]) -> list[str]:
    """Many cycles' files as one pattern."""
    if len(paths) > 6:
        paths = [str(Path("by_cycle/*") / Path(p).name) if "/by_cycle/" in p else p for p in paths]
    return list(dict.fromkeys(path.removeprefix("results/") for path in paths))


def render(template: str, inputs: list[str], own_rule: str, **context: Any) -> str:
    """`inputs` are the job's: the results that the page shows, and their receipts."""
    receipts = [read_json(path) for path in inputs if is_receipt(path)]
    records = [read_json(path) for path in inputs if path.endswith("/record.json")]
    records = list(
        {(r["catalogue"], r["cycle"], r["start"], r["end"]): r for r in records}.values()
    )
    debrecen = [record for record in records if record["catalogue"] == "dpd"]
    environment = Environment(
        loader=PackageLoader("axisym.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        embedded=lambda path: base64.b64encode(Path(path).read_bytes()).decode(),
        pvalue=pvalue_text,
        cycle_title=cycle_title,
        origins=_origins,
        totals=accounting_totals,
        thousands=lambda number: f"{int(number):,}",
        fixed=lambda value, digits: f"{float(value):.{digits}f}".replace("-", "−"),
    )
    return environment.get_template(template).render(
        version=__version__,
        records=records,
        archive_sentence=archive_sentence(debrecen) if debrecen else "",
        other_editions=other_editions(records),
        dag=layout(receipts, own_rule),
        figure_sources=[
            (path.removeprefix("results/"), receipt["script"], _brief(list(receipt["inputs"])))
            for receipt in receipts
            for path in receipt["outputs"]
            if path.endswith(".png")
        ],
        **context,
    )

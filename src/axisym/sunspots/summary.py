"""Where several cycles' groups came from, as tables and sentences made from their records."""

from collections import defaultdict
from typing import Any

from axisym.catalogues.formats.sightings import FATES
from axisym.catalogues.known import CATALOGUES
from axisym.catalogues.observations.first_sightings import Record

Rows = list[dict[str, Any]]
_KEY = ("catalogue", "cycle")
_FACTS = (*_KEY, "start", "end", "n", "complete", "coverage", "from_archive", "flagged")


def provenance_tables(records: list[Record]) -> dict[str, Rows]:
    tables: dict[str, Rows] = defaultdict(list)
    for record in records:
        key = {name: record.get(name) for name in _KEY}
        check = record["archive_check"]
        tables["coverage"].append(
            {name: record.get(name) for name in _FACTS}
            | {f"archive_{name}": check and check.get(name) for name in ("compared", "different")}
        )
        tables["sources"] += [{**key, **source} for source in record["sources"]]
        tables["accounting"] += [key | row for row in record["accounting"]]
    return tables


def accounting_totals(record: Record) -> dict[str, int]:
    return {fate: sum(row[fate] for row in record["accounting"]) for fate in ["read", *FATES]}


def archive_comparison(records: list[Record]) -> tuple[int, int]:
    """How many groups were set against the archive, and how many of them differ."""
    checks = [record["archive_check"] for record in records if record["archive_check"]]
    return sum(check["compared"] for check in checks), sum(check["different"] for check in checks)


def archive_sentence(records: list[Record]) -> str:
    """What share of the groups the authors' archive gave, and how the rest compare with it."""
    with_archive = {name for name, catalogue in CATALOGUES.items() if catalogue.archive}
    if not (records := [record for record in records if record["catalogue"] in with_archive]):
        return ""
    total, archived = sum(r["n"] for r in records), sum(r["from_archive"] for r in records)
    text = (
        f"{archived:,} of {total:,} groups ({archived / total:.0%}) came from the authors' archive"
    )
    compared, different = archive_comparison(records)
    if not compared:
        return text + "."
    outcome = f"{different:,} differ from the archive's" if different else "all equal the archive's"
    return f"{text}; of the {compared:,} in years read from raw rows, {outcome}."


def other_editions(records: list[Record]) -> str:
    years = sorted({s["year"] or 0 for r in records for s in r["sources"] if s["pin"] == "differs"})
    if not years:
        return ""
    return (
        f"Not the pinned edition: {', '.join(map(str, years))}. These years were accepted by "
        "accept_other_editions, so the numbers may differ from the paper's."
    )

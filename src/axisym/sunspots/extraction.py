"""From the files supplied for one cycle to its first observations and their record."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from axisym.errors import InputError
from axisym.sunspots import archive, births, coverage
from axisym.sunspots.cycles import Cycle
from axisym.sunspots.reading import read_catalogue

FEWEST_GROUPS = 20


def extract(
    supply: Mapping[str, Any], unpacked_archive: str | None
) -> tuple[list[dict[str, Any]], dict[str, Any]]:
    """`supply` is `CycleSupply.as_dict()`."""
    cycle, catalogue = Cycle.from_dict(supply["cycle"]), supply["catalogue"]
    readings = {
        copy["path"]: read_catalogue(
            Path(copy["path"]).read_bytes(), copy["path"], supply["columns"]
        )
        for copy in supply["copies"]
    }
    raw_years = {copy["year"] for copy in supply["copies"]}
    archived = []
    if unpacked_archive:
        archived = archive.read_unpacked(unpacked_archive, raw_years | {*supply["archive_years"]})
    rows, accounting = births.extract_cycle(cycle, readings, archived, raw_years)
    if len(rows) < FEWEST_GROUPS:
        raise InputError(
            f"cycle {cycle.number} has {len(rows)} groups in {catalogue}, "
            f"where at least {FEWEST_GROUPS} are needed"
        )
    if len({row["latitude"] for row in rows}) == 1:
        raise InputError(
            f"every group of cycle {cycle.number} in {catalogue} has the same latitude"
        )
    sightings = [s for reading in readings.values() for s in reading.sightings]
    sightings += [s for s in archived if s.time.year not in raw_years]
    pinned = all(copy["pin"] == "matches" for copy in supply["copies"])
    gaps = coverage.gaps(cycle, sightings, years_are_whole=pinned or catalogue == "synthetic")
    sources = [
        {name: copy[name] for name in ("year", "source", "address", "sha256", "pin")}
        for copy in supply["copies"]
    ] + [
        {**supply["archive"], "year": year, "source": "archive"} for year in supply["archive_years"]
    ]
    record = {
        "catalogue": catalogue,
        "cycle": cycle.number,
        "start": supply["cycle"]["start"],
        "end": supply["cycle"]["end"],
        "n": len(rows),
        "complete": not gaps,
        "coverage": "; ".join(gaps),
        "from_archive": sum(row["file"] == archive.ARCHIVE for row in rows),
        "flagged": sum(bool(row["flag"]) for row in rows),
        "notes": [note for reading in readings.values() for note in reading.notes],
        "archive_check": births.compare_with_archive(cycle, rows, archived, raw_years)
        if archived
        else None,
        "sources": sorted(sources, key=lambda source: source["year"] or 0),
        "accounting": accounting,
    }
    return rows, record

"""From the files supplied for one cycle to its first observations and their record."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from axisym.catalogues.fetching.copies import Origin, origin
from axisym.catalogues.fetching.supply import CycleSupply, missing_files_error
from axisym.catalogues.formats import archive, report_files
from axisym.catalogues.formats.sightings import ARCHIVE, Reading, Sighting, implied_distance
from axisym.catalogues.known import (
    SYNTHETIC,
    OwnCatalogue,
    days_between,
    read_published,
    reuse_days,
    splice_in,
)
from axisym.catalogues.observations import coverage
from axisym.catalogues.observations import first_sightings as births
from axisym.catalogues.observations.first_sightings import (
    FEWEST_GROUPS,
    TABLE_COLUMNS,
    ArchiveCheck,
    Record,
)
from axisym.csv_tables import write_rows
from axisym.errors import AxisymError, InputError
from axisym.files import write_json

ReadOwn = Callable[[OwnCatalogue, Path], Reading]
_MOST_DAYS_NAMED = 5


def _read(supply: CycleSupply, root: Path, read_own: ReadOwn | None) -> dict[str, Reading]:
    if supply.missing:
        raise missing_files_error([supply.lack])
    if supply.catalogue != SYNTHETIC and not supply.is_intact(root):
        number = supply.cycle.number
        raise AxisymError(f"a file of cycle {number} changed after it was fetched; run again")
    if supply.own and read_own:
        return {supply.own["file"]: read_own(supply.own, root)}
    readings = {}
    for path in (copy["path"] for copy in supply.copies):
        if not (reading := read_published((root / path).read_bytes(), path)):
            raise InputError(f"{path} is not in the format of a published catalogue")
        readings[path] = reading
    return readings


def _check_usable(rows: list[dict[str, Any]], supply: CycleSupply) -> None:
    number, catalogue = supply.cycle.number, supply.catalogue
    if len(rows) < FEWEST_GROUPS:
        raise InputError(
            f"cycle {number} has {len(rows)} groups in {catalogue}, "
            f"where at least {FEWEST_GROUPS} are needed"
        )
    if len({row["latitude"] for row in rows}) == 1:
        raise InputError(f"every group of cycle {number} in {catalogue} has the same latitude")


def _settle_days(
    supply: CycleSupply, readings: dict[str, Reading]
) -> tuple[ArchiveCheck | None, list[coverage.Gap], list[str]]:
    """Let each day's report win over the table. Returns their comparison, the gaps and notes."""
    table = next((readings[copy["path"]] for copy in supply.copies if not copy["year"]), None)
    covered = {day for reading in readings.values() for day in reading.report_days}
    if table and not supply.reports_only:
        covered.update(days_between(*report_files.table_span(table)))
    check = report_files.prefer_reports(readings, table, reports_only=supply.reports_only)
    if not covered:
        raise InputError(f"cycle {supply.cycle.number} has no daily report")
    notes = report_files.comparison_note(check)
    if absent := coverage.unreported_days(supply.cycle, covered):
        latest = ", ".join(map(str, absent[-_MOST_DAYS_NAMED:]))
        notes.append(f"{len(absent):,} day(s) have no report, most recently {latest}")
    return check, coverage.daily_gaps(supply.cycle, covered), notes


def _silences(supply: CycleSupply, sightings: list[Sighting]) -> list[coverage.Gap]:
    if supply.catalogue == SYNTHETIC or all(copy["pin"] == "matches" for copy in supply.copies):
        return coverage.outside_catalogue(supply.cycle, sightings)
    return coverage.gaps(supply.cycle, coverage.Activity(sightings))


def _sources(supply: CycleSupply) -> list[Origin]:
    sources = [origin(copy) for copy in supply.copies]
    if supply.archive:
        sources += [
            {**origin(supply.archive), "year": year, "source": ARCHIVE}
            for year in supply.archive_years
        ]
    return sorted(sources, key=lambda source: source["year"] or 0)


def extract(
    supply: CycleSupply,
    archive_table: str = "",
    root: Path = Path(),
    read_own: ReadOwn | None = None,
) -> tuple[list[dict[str, Any]], Record]:
    """`archive_table` is the unpacked archive, if the supply has one.

    A user's catalogue needs `read_own`. It is passed in so that the published catalogues' results
    do not depend on the code that reads users' tables.
    """
    cycle, readings = supply.cycle, _read(supply, root, read_own)
    published = supply.published
    is_daily = published and published.table
    new_group_after = published.new_group_after if published else None
    if supply.own:
        new_group_after = reuse_days(supply.own)
    check, gaps, notes = _settle_days(supply, readings) if is_daily else (None, [], [])
    raw_years = {copy["year"] for copy in supply.copies if copy["year"]}
    archived = archive.archived_sightings(archive_table, raw_years | {*supply.archive_years})
    rows, accounting = births.extract_cycle(cycle, readings, archived, raw_years, new_group_after)
    _check_usable(rows, supply)
    # The east limb is cut by this distance, since the printed ones differ between catalogues. A
    # user's dates may lack the hour, which would put it up to 13° off, so theirs stay as given.
    for row in rows if published else []:
        row["implied_meridian_distance"] = implied_distance(row["longitude"], row["time"])

    sightings = [s for reading in readings.values() for s in reading.sightings]
    sightings += [s for s in archived if s.time.year not in raw_years]
    if not is_daily:
        gaps = _silences(supply, sightings)
    if archived:
        check = births.compare_with_archive(cycle, rows, archived, raw_years)
    notes += dict.fromkeys(note for reading in readings.values() for note in reading.notes)
    notes += births.reuse_note(sightings, new_group_after)
    if splice := splice_in(supply.catalogue, cycle.number):
        notes.append(splice.note)
    return rows, Record(
        catalogue=supply.catalogue,
        cycle=cycle.number,
        start=cycle.as_dict()["start"],
        end=cycle.as_dict()["end"],
        n=len(rows),
        complete=not gaps,
        coverage="; ".join(gap.text for gap in gaps),
        holes=[gap.text for gap in gaps if gap.is_inner or supply.due_in_full],
        from_archive=sum(row["file"] == ARCHIVE for row in rows),
        flagged=sum(bool(row["flag"]) for row in rows),
        notes=notes,
        archive_check=check,
        sources=_sources(supply),
        accounting=accounting,
    )


def write_cycle(
    rows: list[dict[str, Any]], record: Record, births_path: str, record_path: str
) -> None:
    labelled = [{**row, "catalogue": record["catalogue"]} for row in rows]
    write_rows(births_path, labelled, TABLE_COLUMNS)
    write_json(record_path, record)

"""Each group's first observation, by the authors' rule, and the record of a cycle's."""

from collections import Counter
from collections.abc import Iterable, Mapping
from datetime import timedelta
from operator import itemgetter
from pathlib import Path
from typing import Any, NotRequired, TypedDict

from axisym.catalogues.fetching.copies import Origin
from axisym.catalogues.formats.sightings import (
    ARCHIVE,
    FATES,
    KEPT,
    LATER_SIGHTING,
    OTHER_CYCLE,
    YEAR_READ_RAW,
    Reading,
    Sighting,
)
from axisym.catalogues.known import Cycle, source_title
from axisym.csv_tables import is_true
from axisym.files import read_json
from axisym.stats.numerics.meridians import signed


class ArchiveCheck(TypedDict):
    compared: int
    different: int
    examples: list[str]


class Record(TypedDict):
    catalogue: str
    cycle: int
    start: str
    end: str | None
    n: int
    complete: bool
    coverage: str
    holes: NotRequired[list[str]]  # Records of earlier releases have none.
    from_archive: int
    flagged: int
    notes: list[str]
    archive_check: ArchiveCheck | None
    sources: list[Origin]
    accounting: list[dict[str, Any]]  # Each file has its name, its rows and a count of each fate.


def read_record(path: str | Path) -> Record:
    return read_json(path)


def cycle_title(row: Mapping[str, Any]) -> str:
    """A cycle's name with its marks, from a record or a table's row, for wherever it is shown."""
    partial = "" if is_true(row["complete"]) else ", partial"
    source = source_title(row["catalogue"], int(row["cycle"]))
    return f"Cycle {row['cycle']} ({source}{partial})"


COLUMNS = ["group", "time", "latitude", "longitude", "central_meridian_distance", "area", "cycle"]
TABLE_COLUMNS = [*COLUMNS, "catalogue", "file", "line", "flag"]
TABLE_COLUMNS += ["greatest_area", "implied_meridian_distance"]
FEWEST_GROUPS = 20  # A cycle with fewer is not analysed.
_HIGHEST_LATITUDE, _FURTHEST_FROM_MERIDIAN = 60, 110
_LONGITUDE_JUMP, _LATITUDE_JUMP = 30, 15


def _order(sighting: Sighting) -> tuple[Any, ...]:
    # Rows of one time keep their order in the file, as the rule asks; files have no order.
    return sighting.time, sighting.group, sighting.line or 0, sighting.latitude, sighting.longitude


def histories(
    sightings: Iterable[Sighting], new_group_after: float | None = None
) -> list[list[Sighting]]:
    """Each group's sightings in order, the groups in order of their first.

    A number that is used again after `new_group_after` days gets _2, _3 and so on, except where
    another group has that name.
    """
    found: list[list[Sighting]] = []
    latest: dict[str, list[Sighting]] = {}
    uses: Counter[str] = Counter()
    ordered = sorted(sightings, key=_order)
    taken = {sighting.group for sighting in ordered}
    for sighting in ordered:
        number = sighting.group
        if number not in latest or (
            new_group_after is not None
            and (sighting.time - latest[number][-1].time) / timedelta(days=1) >= new_group_after
        ):
            uses[number] += 1
            while uses[number] > 1 and f"{number}_{uses[number]}" in taken:
                uses[number] += 1
            latest[number] = []
            found.append(latest[number])
        if uses[number] > 1:
            sighting = sighting._replace(group=f"{number}_{uses[number]}")
        latest[number].append(sighting)
    return found


def reuse_note(sightings: list[Sighting], new_group_after: float | None) -> list[str]:
    if new_group_after is None:
        return []
    numbers = {sighting.group for sighting in sightings}
    if not (reused := len(histories(sightings, new_group_after)) - len(numbers)):
        return []
    return [
        f"{reused:,} time(s) a number came again after {new_group_after:g} or more days unseen, "
        "and started a new group"
    ]


def _suspicion(history: list[Sighting]) -> str:
    """Why a first observation looks like a typing error. It is flagged, never mended."""
    first = history[0]
    if abs(first.latitude) > _HIGHEST_LATITUDE:
        return f"latitude {first.latitude:g} is far from the sunspot belts"
    if abs(first.central_meridian_distance or 0) > _FURTHEST_FROM_MERIDIAN:
        return f"{first.central_meridian_distance:g}° from the central meridian is out of sight"
    second = next((later for later in history if later.time > first.time), None)
    if second and second.time - first.time <= timedelta(days=3):
        if abs(signed(second.longitude - first.longitude)) > _LONGITUDE_JUMP:
            return f"longitude {first.longitude:g}, then {second.longitude:g}"
        if abs(second.latitude - first.latitude) > _LATITUDE_JUMP:
            return f"latitude {first.latitude:g}, then {second.latitude:g}"
    return ""


def birth_row(history: list[Sighting], cycle: int | None) -> dict[str, Any]:
    # The archive holds first observations only, so it cannot tell how large a group grew.
    areas = [s.area for s in history if s.area is not None] if history[0].file != ARCHIVE else []
    flag = "; ".join(filter(None, [history[0].doubt, _suspicion(history)]))
    more = {"cycle": cycle, "flag": flag, "greatest_area": max(areas, default=None)}
    return history[0]._asdict() | more


def extract_cycle(
    cycle: Cycle,
    readings: Mapping[str, Reading],
    archived: list[Sighting],
    raw_years: set[int],
    new_group_after: float | None = None,
) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """The cycle's first observations, and for each file the fate of every row."""
    standing_in = [sighting for sighting in archived if sighting.time.year not in raw_years]
    fates = {name: Counter(reading.skipped) for name, reading in readings.items()}
    read = {name: reading.lines for name, reading in readings.items()}
    if standing_in:
        fates[ARCHIVE] = Counter({YEAR_READ_RAW: len(archived) - len(standing_in)})
        read[ARCHIVE] = len(archived)

    births = []
    raw = [sighting for reading in readings.values() for sighting in reading.sightings]
    for history in histories(raw + standing_in, new_group_after):
        inside = cycle.holds(history[0].time)
        fates[history[0].file][KEPT if inside else OTHER_CYCLE] += 1
        for later in history[1:]:
            fates[later.file][LATER_SIGHTING] += 1
        if inside:
            births.append(birth_row(history, cycle.number))
    accounting = [
        {"file": name, "read": read[name], **{fate: counts[fate] for fate in FATES}}
        for name, counts in fates.items()
    ]
    return births, accounting


def compare_with_archive(
    cycle: Cycle, births: list[dict[str, Any]], archived: list[Sighting], raw_years: set[int]
) -> ArchiveCheck:
    """Set the groups that we extracted from raw rows against the authors' for the same years."""
    observed = itemgetter(*COLUMNS[:-1])
    ours = {row["group"]: observed(row) for row in births if row["file"] != ARCHIVE}
    theirs = {
        sighting.group: observed(sighting._asdict())
        for sighting in archived
        if cycle.holds(sighting.time) and sighting.time.year in raw_years
    }
    groups = sorted(ours.keys() | theirs.keys())
    different = [group for group in groups if ours.get(group) != theirs.get(group)]
    return {"compared": len(groups), "different": len(different), "examples": different[:10]}

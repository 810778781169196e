"""The authors' rule: each group's first observation with a position, assigned by its month."""

from collections import Counter
from collections.abc import Iterable, Mapping
from datetime import timedelta
from typing import Any

from axisym.sunspots.archive import ARCHIVE
from axisym.sunspots.cycles import Cycle
from axisym.sunspots.rows import (
    FATES,
    KEPT,
    LATER_SIGHTING,
    OTHER_CYCLE,
    YEAR_READ_RAW,
    Reading,
    Sighting,
)

COLUMNS = ["group", "time", "latitude", "longitude", "central_meridian_distance", "area", "cycle"]
_JUMP_DEGREES = 30
_HIGHEST_LATITUDE = 60


def _order(sighting: Sighting) -> tuple[Any, ...]:
    # Rows of one time keep their order in the file, as the rule asks; files have no order.
    return sighting.time, sighting.group, sighting.line or 0, sighting.latitude, sighting.longitude


def histories(sightings: Iterable[Sighting]) -> list[list[Sighting]]:
    """Each group's sightings in order, the groups in order of their first."""
    groups: dict[str, list[Sighting]] = {}
    for sighting in sorted(sightings, key=_order):
        groups.setdefault(sighting.group, []).append(sighting)
    return list(groups.values())


def suspicion(history: list[Sighting]) -> str:
    """Why a first observation looks like a typing error. It is flagged, never mended."""
    first = history[0]
    if abs(first.latitude) > _HIGHEST_LATITUDE:
        return f"latitude {first.latitude:g} is far from the sunspot belts"
    if abs(first.central_meridian_distance or 0) > 110:
        return f"{first.central_meridian_distance:g}° from the central meridian is out of sight"
    second = next((later for later in history if later.time > first.time), None)
    if second and second.time - first.time <= timedelta(days=3):
        if abs((second.longitude - first.longitude + 180) % 360 - 180) > _JUMP_DEGREES:
            return f"longitude {first.longitude:g}, then {second.longitude:g}"
        if abs(second.latitude - first.latitude) > _JUMP_DEGREES / 2:
            return f"latitude {first.latitude:g}, then {second.latitude:g}"
    return ""


def birth_row(history: list[Sighting], cycle: int | None) -> dict[str, Any]:
    return {**history[0]._asdict(), "cycle": cycle, "flag": suspicion(history)}


def extract_cycle(
    cycle: Cycle, readings: Mapping[str, Reading], archived: list[Sighting], raw_years: set[int]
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
    for history in histories(raw + standing_in):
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
) -> dict[str, Any]:
    """Set the groups that we extracted from raw rows against the authors' for the same years."""
    fields = Sighting._fields[:6]
    ours = {b["group"]: tuple(b[f] for f in fields) for b in births if b["file"] != ARCHIVE}
    theirs = {
        sighting.group: sighting[:6]
        for sighting in archived
        if cycle.holds(sighting.time) and sighting.time.year in raw_years
    }
    groups = sorted(ours.keys() | theirs.keys())
    different = [group for group in groups if ours.get(group) != theirs.get(group)]
    return {"compared": len(groups), "different": len(different), "examples": different[:10]}

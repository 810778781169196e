"""From a user's tables to sightings."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from axisym.catalogues.formats.sightings import (
    LATER_SIGHTING,
    NO_POSITION,
    NOT_A_GROUP,
    Reading,
    Sighting,
)
from axisym.catalogues.known import OwnCatalogue, reuse_days
from axisym.catalogues.own import plausibility
from axisym.catalogues.own.positions import Longitudes, Positions, lacking
from axisym.stats.numerics.meridians import signed
from axisym.stats.validation import Array
from axisym.tables import dates
from axisym.tables.containers import open_table
from axisym.tables.notation import is_gap
from axisym.tables.options import Condition
from axisym.tables.selection import keep_where
from axisym.tables.table import Roles, Table, errors_about, joined

_SKIP = "--skip-missing, or in a run `skip_missing: true`"
_FIELDS = ["time", "group", "latitude", "longitude", "west", "area", "file", "line"]
_ADVICE = "--column {role}=NAME, or in a run `columns: {{{role}: NAME}}`"
_OR_EVENTS = ". The name none makes each row an event of its own"
_WITH_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


@dataclass(frozen=True)
class UserTable:
    """`rows` has the fields of a sighting. The rest accounts for the lines that gave none."""

    rows: pd.DataFrame
    skipped: Counter[str]
    notes: list[str]

    def reading(self) -> Reading:
        rows = self.rows[_FIELDS].astype({"west": object, "area": object})
        rows = rows.where(rows.notna(), None)
        times = rows["time"].to_numpy("M8[s]").tolist()
        sightings = list(map(Sighting, times, *(rows[name].tolist() for name in _FIELDS[1:])))
        lines = len(rows) + self.skipped.total()
        return Reading(sightings=sightings, skipped=self.skipped, lines=lines, notes=self.notes)


def _area_column(roles: Roles) -> int | None:
    """The area is optional, so a doubtful one is left out with a note."""
    table = roles.table
    if len(found := roles.headed("area")) > 1:
        found = [column for column in found if table.headings[column].lower() == "area"]
    if "area" in roles.chosen or len(found) == 1:
        return roles.chosen.get("area", *found[:1])
    if areas := [column for column in table.columns if "area" in table.headings[column].lower()]:
        doubt = f"no area was read from {table.listed(areas)}"
        table.notes.append(roles.with_advice(doubt, "area"))
    return None


def _areas(table: Table, column: int) -> Array:
    given = [cell for cell in pd.unique(table.text(column)) if not is_gap(cell)]
    marked = [cell for cell in given if "." in cell or "," in cell]
    is_doubtful = marked and (len(marked) < len(given) or "," in marked[0])
    if is_doubtful and all(map(_WITH_THOUSANDS.fullmatch, marked)):
        problem = "whose mark may be for thousands or for decimals"
        table.refuse(table.text(column) == marked[0], column, problem)
    return table.numbers(column)


def _names(table: Table, column: int) -> Array:
    """A spreadsheet writes 13000 as 13000.0, and 0012 as 12. The first spelling is kept."""
    spellings: dict[str, str] = {}

    def name(cell: str) -> str:
        cell = re.sub(r"^'|(?<=\d)[.,]0$", "", cell)
        return spellings.setdefault(cell.lstrip("0"), cell) if cell.isdecimal() else cell

    return table.text(column, name)


def _group_names(table: Table, group: int, rotation: int | None) -> Array:
    """Numbers that start again in each rotation get its number in front."""
    table.refuse(table.text(group, is_gap, bool), group, "so the group has no name")
    names = _names(table, group)
    both = names if rotation is None else _names(table, rotation) + "-" + names
    return both if len(set(both)) > len(set(names)) else names


def _vague_group(roles: Roles, times: Array, latitudes: Array) -> int:
    """Of headings such as ID and Number, the one whose rows keep their latitudes."""
    table, candidates, steady = roles.table, roles.headed("identifier"), {}
    for column in reversed(candidates):
        if plausibility.keeps_latitude(names := _names(table, column), times, latitudes):
            steady[pd.factorize(names)[0].tobytes()] = column  # Columns that agree count once.
    if (found := roles.one_of("group", sorted(steady.values()))) is None:
        problem = f"rows with one value of {table.listed(candidates)} lie far apart"
        raise roles.refusal(f"{problem}, so that is not the group{_OR_EVENTS}", "group")
    table.notes.append(f"took {table.label(found)!r} for the group")
    return found


def _choose_rows(table: Table, conditions: list[Condition]) -> None:
    """Keep the rows that meet the user's conditions, and of a NOAA report only the spots.

    Its section I lists spots, IA plages, and II regions that are due to return.
    """
    for condition in conditions:
        keep_where(table, condition)
    asked = {table.column(condition.column) for condition in conditions}
    for column in table.named["section"].keys() - asked:
        if set(table.sampled(column)) <= {"I", "IA", "II"}:
            spotless = table.text(column, lambda cell: cell in ("IA", "II"), bool)
            table.drop(spotless, f"have no spots, as {table.label(column)!r} is IA or II")


def _combined(rows: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Rows of one group at one time are its spots, whose mean DPD weights by their areas.

    `is_scattered` marks the means of rows that lie too far apart for one group.
    """
    count, keys = len(rows), ["group", "time"]
    if not rows.duplicated(keys).any():
        return rows.assign(is_scattered=False)
    rows = rows.drop_duplicates(_FIELDS[:6])
    which = rows.groupby(keys, sort=False).ngroup()
    firsts = rows[["time", "latitude", "longitude"]].groupby(which).transform("first")
    areas = rows["area"].clip(lower=0)  # In DPD a negative area marks a shared penumbra.
    weights = areas.fillna(0).where(areas.groupby(which).transform("sum") > 0, 1.0)
    # The offsets are from the first spot, because a group may straddle longitude 0.
    offsets = signed(rows["longitude"] - firsts["longitude"])
    parts = rows[["latitude", "west"]].assign(longitude=offsets)
    sums = parts.mul(weights, axis=0).groupby(which).sum().mask(parts.isna().groupby(which).any())
    means = sums.div(weights.groupby(which).sum(), axis=0).round(10)
    found = rows[~which.duplicated()].reset_index(drop=True)
    means["longitude"] = ((found["longitude"] + means["longitude"]) % 360).round(10)
    found = found.assign(**means, area=areas.groupby(which).sum(min_count=1))
    how = "weighted by area" if areas.notna().any() else "with equal weights, as there is no area"
    notes.append(f"{count - len(found):,} row(s) were combined with their group's others, {how}")
    return found.assign(is_scattered=plausibility.are_far(rows, firsts).groupby(which).any())


def _sightings(table: Table, own: OwnCatalogue) -> pd.DataFrame:
    """A row for each of the table's whole rows."""
    named = dict(own["columns"])
    if has_events := "group" in named and table.optional_column(named["group"]) is None:
        del named["group"]
    roles = Roles(table, {role: table.column(name) for role, name in named.items()}, _ADVICE)
    if not (timing := dates.time_columns(roles)):
        raise lacking(roles, "time")
    positions, area = Positions(roles), _area_column(roles)
    if "rotation" in timing and not positions.longitudes:
        raise lacking(roles, "longitude")
    group = None if has_events else roles.find("group")
    is_open = group is None and not has_events

    times = dates.read_times(roles, timing)
    gaps = positions.gaps() | {next(iter(timing.values())): np.isnat(times)}
    if group is not None:
        gaps[group] = table.text(group, is_gap, bool)
    times = times[table.drop_gaps(gaps, own.get("skip_missing", False), _SKIP)]
    latitudes, west = positions.latitudes(), np.full(len(table), np.nan)
    positions.refuse_doubts()
    if "rotation" in timing:
        table.notes.append("each row is dated by its passage across the central meridian")
        angles = positions.angles(positions.longitudes[0])
        longitudes = angles.degrees() * (angles.source.sign or 1)
        times = dates.passages(times, longitudes)

    if is_open and roles.headed("identifier"):
        group = _vague_group(roles, times, latitudes)
    if group is None:
        table.notes.append("with no column for the group, each row counts as an event of its own")
        names = (table.places.index.to_numpy() + 1).astype(str).astype(object)
    else:
        names = _group_names(table, group, timing.get("rotation"))
    if "rotation" not in timing:
        longitudes, west = Longitudes(positions, names, times).read()
    found = table.places.rename(columns={"row": "line"}).assign(
        time=times,
        group=names,
        latitude=latitudes,
        longitude=(longitudes % 360).round(10),
        west=west.round(10) + 0.0,
        area=np.nan if area is None else _areas(table, area),
    )
    # Daily sightings must not count as events where some other column could tie them.
    if is_open and found["group"].is_unique:
        used = {*timing.values(), *positions.columns, area}
        unused = table.in_turn(sorted(set(table.columns[:40]) - used))
        if tied := [c for c in unused if plausibility.ties_rows(table.cells(c, False), found)]:
            doubt = f"rows lie together, and {table.listed(tied)} may name their groups"
            raise roles.refusal(doubt + _OR_EVENTS, "group")
    return found


def _user_table(files: dict[str, Table], own: OwnCatalogue) -> tuple[str, UserTable]:
    """What a column means shows only over many rows, and there may be one file for each day."""
    (name, table), *others = files.items()
    if others:
        table = joined([replace(t, places=t.places.assign(file=n)) for n, t in files.items()])
        table.notes = [f"in {n}, {note}" for n, each in files.items() for note in each.notes]
        name = table.name = f"{name} and {len(others):,} more file(s)"
    lines = table.lines or len(table)
    with errors_about(table.name):
        _choose_rows(table, list(map(Condition.parse, own.get("where", []))))
        count = len(table)
        rows = _sightings(table, own)
        rows = rows if others else rows.assign(file=name)
        plausibility.check_positions(rows, table.notes)
        combined = _combined(rows, table.notes)
        plausibility.check_strays(combined, reuse_days(own), table.notes)
    skipped = {
        NOT_A_GROUP: lines - count,
        NO_POSITION: count - len(rows),
        LATER_SIGHTING: len(rows) - len(combined),
    }
    return name, UserTable(combined, +Counter(skipped), table.all_notes())


def read_tables(files: Mapping[str, bytes], own: OwnCatalogue) -> dict[str, UserTable]:
    """One table for each set of files that have the same headings. `own["file"]` is not used."""
    sheet = None if own.get("sheet") is None else str(own["sheet"])
    alike: dict[object, dict[str, Table]] = {}
    for name, content in sorted(files.items()):
        table, _ = open_table(content, name, sheet, "--sheet NAME, or in a run `sheet: NAME`")
        alike.setdefault((*table.headings, *table.units.items(), *table.places), {})[name] = table
    return dict(_user_table(tables, own) for tables in alike.values())

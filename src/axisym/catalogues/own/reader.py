"""From a user's tables to sightings."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import chain, islice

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
from axisym.catalogues.own.positions import Longitudes, PositionColumns, lacking
from axisym.errors import InputError
from axisym.stats.numerics.meridians import signed
from axisym.stats.validation import Array
from axisym.tables import dates
from axisym.tables.angles import Angles
from axisym.tables.containers import open_table
from axisym.tables.notation import is_gap
from axisym.tables.table import Roles, Rows, Table, errors_about

_SKIP = "--skip-missing, or in a run `skip_missing: true`"
_FIELDS = ["time", "group", "latitude", "longitude", "west", "area", "file", "line"]
_OR_EVENTS = "with the name none if each row is an event of its own"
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


def _advice(role: str) -> str:
    return f"--column {role}=NAME, or in a run `columns: {{{role}: NAME}}`"


def _joined(tables: list[Table]) -> Table:
    """What a column means shows only over many rows, and there may be one file for each day."""
    notes: list[str] = []

    def load(numeric: set[int], text: set[int]) -> pd.DataFrame:
        pieces = []
        for table in tables:
            with errors_about(table.name):
                pieces.append(table.load(numeric, text).assign(file=table.name))
            notes.extend(f"in {table.name}, {note}" for note in table.notes)
        return pd.concat(pieces)

    name = f"{tables[0].name} and {len(tables) - 1:,} more file(s)"
    sample = list(islice(chain.from_iterable(table.sample for table in tables), 1000))
    return replace(tables[0], name=name, sample=sample, load=load, notes=notes)


def _area_column(roles: Roles) -> int | None:
    """The area is optional, so a doubtful one is left out with a note."""
    table = roles.table
    if len(found := roles.headed("area")) > 1:
        found = [column for column in found if table.headings[column].lower() == "area"]
    if "area" in roles.chosen or len(found) == 1:
        return roles.chosen.get("area", *found[:1])
    if areas := [column for column in table.columns if "area" in table.headings[column].lower()]:
        advice = roles.advice("area")
        table.notes.append(f"no area was read; for one of {table.listed(areas)}, say {advice}")
    return None


def _areas(rows: Rows, column: int) -> Array:
    areas = rows.numbers(column)
    given = [cell for cell in pd.unique(rows.text(column)) if not is_gap(cell)]
    marked = [cell for cell in given if "." in cell or "," in cell]
    is_doubtful = marked and (len(marked) < len(given) or "," in marked[0])
    if is_doubtful and all(map(_WITH_THOUSANDS.fullmatch, marked)):
        problem = "whose mark may be for thousands or for decimals"
        rows.refuse(rows.text(column) == marked[0], column, problem)
    return areas


def _names(rows: Rows, column: int) -> Array:
    """A spreadsheet writes 13000 as 13000.0, and 0012 as 12. The first spelling is kept."""
    spellings: dict[str, str] = {}

    def name(cell: str) -> str:
        cell = re.sub(r"^'|(?<=\d)[.,]0$", "", cell)
        return spellings.setdefault(cell.lstrip("0"), cell) if cell.isdecimal() else cell

    return rows.convert(column, name, object)


def _group_names(rows: Rows, group: int, rotation: int | None) -> Array:
    """Numbers that start again in each rotation get its number in front."""
    problem = f"so the group has no name; say {_advice('group')}, {_OR_EVENTS}"
    rows.refuse(rows.convert(group, is_gap, bool), group, problem)
    names = _names(rows, group)
    both = names if rotation is None else _names(rows, rotation) + "-" + names
    return both if len(set(both)) > len(set(names)) else names


def _vague_group(rows: Rows, roles: Roles, times: Array, latitudes: Array) -> int:
    """Of headings such as ID and Number, the one whose rows keep their latitudes."""
    table, candidates = rows.table, roles.headed("identifier")
    steady = {}
    for column in reversed(candidates):
        names = _names(rows, column)
        if plausibility.keeps_latitude(names, times, latitudes) is not False:
            steady[pd.factorize(names)[0].tobytes()] = column  # Columns that agree count once.
    if (found := roles.one_of("group", sorted(steady.values()))) is None:
        problem = f"rows with one value of {table.listed(candidates)} lie far apart"
        raise InputError(
            f"{problem}, so that is not the group; say {_advice('group')}, {_OR_EVENTS}"
        )
    table.notes.append(f"took {table.label(found)!r} for the group")
    return found


def _check_events(rows: Rows, found: pd.DataFrame, unused: set[int]) -> None:
    """Daily sightings must not count as events where some other column could tie them."""
    for column in sorted(unused):
        if plausibility.ties_rows(rows.text(column), found):
            doubt = f"rows lie together, and {rows.table.label(column)!r} may name their groups"
            raise InputError(f"{doubt}; say {_advice('group')}, {_OR_EVENTS}")


def _combined(rows: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Rows of one group at one time are its spots, whose mean DPD weights by their areas."""
    count, keys = len(rows), ["group", "time"]
    if not rows.duplicated(keys).any():
        return rows
    rows = rows.drop_duplicates(_FIELDS[:6])
    which = rows.groupby(keys, sort=False).ngroup()
    firsts = rows[["time", "latitude", "longitude"]].groupby(which).transform("first")
    areas = rows["area"].clip(lower=0)  # In DPD a negative area marks a shared penumbra.
    weights = areas.fillna(0).where(areas.groupby(which).transform("sum") > 0, 1.0)
    # The offsets are from the first spot, because a group may straddle longitude 0.
    parts = rows[["latitude", "west"]].assign(
        offset=signed(rows["longitude"] - firsts["longitude"])
    )
    sums = parts.mul(weights, axis=0).groupby(which).sum()
    sums = sums.mask(parts.isna().groupby(which).any())
    means = sums.div(weights.groupby(which).sum(), axis=0).round(10)
    found = rows[~which.duplicated()].reset_index(drop=True)
    found = found.assign(
        latitude=means["latitude"],
        longitude=((found["longitude"] + means["offset"]) % 360).round(10),
        west=means["west"],
        area=areas.groupby(which).sum(min_count=1),
    )
    how = "weighted by area" if areas.notna().any() else "with equal weights, as there is no area"
    notes.append(f"{count - len(found):,} row(s) were combined with their group's others, {how}")
    if apart := which[plausibility.are_far(rows, firsts)].nunique():
        notes.append(f"{apart:,} time(s) the rows so combined lie too far apart for one group")
    return found


def _sightings(table: Table, own: OwnCatalogue, file: str) -> tuple[pd.DataFrame, int]:
    """A row for each of the table's whole rows, and the number of the others."""
    named = dict(own["columns"])
    if has_events := table.is_none(named.get("group")):
        del named["group"]
    roles = Roles(table, {role: table.column(name) for role, name in named.items()}, _advice)
    if not (timing := dates.time_columns(roles)):
        raise lacking(roles, "time")
    columns, area = PositionColumns(roles), _area_column(roles)
    if "rotation" in timing and not columns.longitudes:
        raise lacking(roles, "longitude")
    group = None if has_events else roles.find("group")
    is_open = group is None and not has_events
    angles = [source.column for source in columns.sources]
    text = [c for c in (*timing.values(), columns.location, area, group) if c is not None]
    text += [column for source in columns.sources for column in source.text_columns]
    unused = {*table.columns[:40], *roles.headed("identifier")} - {*angles, *text}
    rows = table.rows(angles, [*text, *unused] if is_open else text)

    times = dates.read_times(rows, timing, _advice("time"))
    gaps = columns.gaps(rows) | {next(iter(timing.values())): np.isnat(times)}
    if group is not None:
        gaps[group] = rows.convert(group, is_gap, bool)
    whole = rows.whole(gaps, own.get("skip_missing", False), _SKIP)
    rows, times = rows.only(whole), times[whole]
    latitudes, west = columns.latitudes(rows), np.full(len(rows), np.nan)
    if "rotation" in timing:
        table.notes.append("each row is dated by its passage across the central meridian")
        longitudes = Angles(columns.longitudes[0]._replace(sign=None), rows).degrees()
        times = dates.passages(times, longitudes)

    if is_open and roles.headed("identifier"):
        group = _vague_group(rows, roles, times, latitudes)
    if group is None:
        table.notes.append("with no column for the group, each row counts as an event of its own")
        names = (np.flatnonzero(whole) + 1).astype(str).astype(object)
    else:
        names = _group_names(rows, group, timing.get("rotation"))
        if plausibility.keeps_latitude(names, times, latitudes) is False:
            table.notes.append(f"its rows jump in latitude: is {table.label(group)!r} the group?")
    if "rotation" not in timing:
        longitudes, west = Longitudes(columns, rows, names, times).read()
    found = pd.DataFrame(
        {
            "time": times,
            "group": pd.Series(names, dtype=object),
            "latitude": latitudes,
            "longitude": (longitudes % 360).round(10),
            "west": west.round(10) + 0.0,
            "area": np.nan if area is None else _areas(rows, area),
            "file": rows.cells["file"].to_numpy() if "file" in rows.cells else file,
            "line": rows.cells.index.to_numpy(),
        }
    )
    if is_open and found["group"].is_unique:
        _check_events(rows, found, unused)
    return found, int((~whole).sum())


def _user_table(files: dict[str, Table], own: OwnCatalogue) -> tuple[str, UserTable]:
    (name, table), *others = files.items()
    if others:
        table = _joined(list(files.values()))
    with errors_about(table.name):
        rows, incomplete = _sightings(table, own, name)
        plausibility.check_positions(rows, table.notes)
        combined = _combined(rows, table.notes)
        plausibility.check_strays(combined, reuse_days(own), table.notes)
    lines = sum(len(re.findall(r"(?m)^[^\S\n]*\S", each.text)) for each in files.values())
    skipped = {
        NOT_A_GROUP: lines - len(rows) - incomplete,
        NO_POSITION: incomplete,
        LATER_SIGHTING: len(rows) - len(combined),
    }
    found = UserTable(combined, +Counter(skipped), list(dict.fromkeys(table.notes)))
    return table.name if others else name, found


def read_tables(files: Mapping[str, bytes], own: OwnCatalogue) -> dict[str, UserTable]:
    """One table for each set of files that have the same headings. `own["file"]` is not used."""
    sheet = None if own.get("sheet") is None else str(own["sheet"])
    alike: dict[object, dict[str, Table]] = {}
    for name, content in sorted(files.items()):
        table, _ = open_table(content, name, sheet, "--sheet NAME, or in a run `sheet: NAME`")
        alike.setdefault((*table.headings, *table.units.items()), {})[name] = table
    return dict(_user_table(tables, own) for tables in alike.values())

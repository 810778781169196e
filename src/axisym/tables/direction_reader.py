"""The steps from a file to its directions: choose the columns, the rows, and then the points."""

import re
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd

from axisym.errors import InputError
from axisym.stats.numerics.coordinates import from_angles
from axisym.stats.validation import Array
from axisym.tables import cartesian, dates, numbers, selection
from axisym.tables.angles import Angles, describe
from axisym.tables.choosing import ambiguity, choose_columns
from axisym.tables.containers import Sheets, choose_table, open_sheets, read_file
from axisym.tables.directions import Directions, Groups
from axisym.tables.magic import Magic
from axisym.tables.options import NO_COLUMN, Options
from axisym.tables.pairs import in_degrees
from axisym.tables.table import Roles, Rows, Table
from axisym.tables.vocabulary import SOLAR_WORDS, words

_SAME_DIRECTION = np.radians(0.02)


def _named_column(table: Table, name: str | None) -> int | None:
    if name is None or (name == NO_COLUMN and name not in table.headings):
        return None
    return table.column(name)


def _is_of_the_sun(table: Table) -> bool:
    if table.first_named("solar", "carrington_longitude", "central_meridian_distance") is not None:
        return True
    # Cr is also chromium, whose values are not the rotations of recent decades.
    rotation = re.compile(r"(1[6-9]|2[0-4])\d\d(\.0)?")
    if any(table.mostly(column, rotation.fullmatch) for column in table.named("rotation")):
        return True
    return any(SOLAR_WORDS & set(words(table.headings[c])) for c in table.named("latitude"))


class _Reader:
    """Chooses a table's columns, and then reads them in one pass over the file."""

    def __init__(self, table: Table, options: Options) -> None:
        self.table, self.options = table, options
        self.group = None if options.group is None else table.column(options.group)
        self.cluster = _named_column(table, options.cluster)
        time = _named_column(table, options.times)
        self.labels = {column for column in (self.group, self.cluster) if column is not None}
        excluded = self.labels if time is None else {*self.labels, time}
        self.pairs, self.columns = choose_columns(table, excluded, options)
        self.sources = [
            [
                describe(table, pair.up, pair.roles[0], pair.around),
                describe(table, pair.around, pair.roles[1], pair.up),
            ]
            for pair in self.pairs
        ]
        self.roles = Roles(table, {}, "--times COLUMN, or --times none")
        self.timing = self._time_columns(time)
        self.magic = Magic(table, options)

    def _time_columns(self, chosen: int | None) -> dict[str, int]:
        """The dates in a table of sunspots are used unasked."""
        table = self.table
        if chosen is None:
            is_open = self.options.times is None and self.cluster is None and self.pairs
            return dates.time_columns(self.roles) if is_open and _is_of_the_sun(table) else {}
        if self.pairs and chosen in table.named("rotation"):
            return {"rotation": chosen}
        are_numbers = table.mostly(chosen, lambda cell: numbers.parse(cell) is not None)
        return {
            "number" if are_numbers and not dates.holds_dates(table, chosen) else "date": chosen
        }

    def _times(self, rows: Rows, longitudes: Array) -> Array:
        if "number" in self.timing:
            return numbers.without_negative_codes(rows.numbers(self.timing["number"]))
        try:
            return dates.read_times(rows, self.timing, self.roles, longitudes)
        except InputError as error:
            advice = "Name a column of dates or numbers with --times, or say --times none"
            raise InputError(f"{error}. {advice}") from None

    def _rows(self) -> Rows:
        """The rows to test, before those with a gap are left out."""
        table, options = self.table, self.options
        kinds = selection.kind_columns(table, self.pairs[0]) if self.pairs else []
        text = [*self.labels, *self.timing.values(), *self.magic.columns.values(), *kinds]
        text += [table.column(condition.column) for condition in options.where]
        text += [c for both in self.sources for source in both for c in source.text_columns]
        numeric = [*self.columns, *(column for pair in self.pairs for column in pair.columns)]
        labelling = selection.labelling_columns(table)
        rows = selection.where(table.rows([*numeric, *labelling], text), options.where)
        selection.refuse_summaries(rows, labelling)
        for column in kinds:
            selection.refuse_other_kinds(rows, column, self.pairs[0], options)
        return self.magic.without_unfit(rows)

    def _whole(self, rows: Rows, gaps: dict[int, Array]) -> Array:
        gaps |= {column: rows.text(column) == "" for column in self.labels}
        if self.timing:
            times = self._times(rows, np.zeros(len(rows)))
            gaps[next(iter(self.timing.values()))] = np.isnan(times)
        return rows.whole(gaps, self.options.skip_missing, self.options.spell("skip_missing"))

    def _from_angles(self, rows: Rows, at: int) -> tuple[Array, Array]:
        pair, unit = self.pairs[at], self.options.unit
        up, around = (Angles.read(source, rows) for source in self.sources[at])
        gaps = {pair.up: up.gaps(None if unit == "hours" else unit), pair.around: around.gaps(unit)}
        whole = self._whole(rows, gaps)
        degrees = in_degrees(pair, up.only(whole), around.only(whole), self.options)
        return from_angles(*degrees), whole

    def _points(self, rows: Rows) -> tuple[Array, Array]:
        """The directions of the whole rows, and which rows those are."""
        if not self.pairs:
            values = cartesian.coordinates(rows, self.columns)
            gaps = dict(zip(self.columns, cartesian.missing(values).T, strict=True))
            whole = self._whole(rows, gaps)
            values = values if whole.all() else values[whole]
            return cartesian.scaled(values, rows.only(whole), self.columns, self.options), whole
        if len(self.pairs) == 1:
            return self._from_angles(rows, 0)
        # Several pairs may give the same directions, as in degrees and again in sexagesimal.
        with suppress(InputError):
            points, whole = self._from_angles(rows, 0)
            others = (self._from_angles(rows, at) for at in range(1, len(self.pairs)))
            if all(
                (kept == whole).all() and np.abs(other - points).max() <= _SAME_DIRECTION
                for other, kept in others
            ):
                return points, whole
        raise ambiguity(self.table, [pair.columns for pair in self.pairs], self.options)

    def _groups(self, names: Array, codes: Array) -> Groups:
        counts = np.bincount(codes, minlength=len(names))
        members = np.split(np.argsort(codes, kind="stable"), counts.cumsum()[:-1])
        if emptied := [name for name in names[counts == 0] if name]:
            self.table.notes.append(
                f"no row is left in {len(emptied):,} group(s), as {emptied[0]!r}"
            )
        return {name: rows for name, rows in zip(names, members, strict=True) if len(rows)}

    def read(self, sheets: Sheets) -> tuple[Directions, Groups]:
        table, options, rows = self.table, self.options, self._rows()
        codes, names = np.zeros(len(rows), int), np.array([None])
        if self.group is not None:
            codes, names = pd.factorize(rows.text(self.group))
        points, whole = self._points(rows)
        rows, codes = rows.only(whole), codes[whole]
        self.magic.refuse_mixture(rows, codes, "tilt_correction")
        self.magic.refuse_mixture(rows, codes, "component")
        if (repeats := self.magic.repeats(rows, codes, points)).any():
            rows, codes, points = rows.only(~repeats), codes[~repeats], points[~repeats]
        groups, times, clusters = self._groups(names, codes), None, None
        if self.timing:
            times = self._times(rows, np.degrees(np.arctan2(points[:, 1], points[:, 0])))
            table.notes.append(f"the times are from {table.listed(self.timing.values())}")
        if self.cluster is not None:
            clusters = rows.text(self.cluster)
        elif options.cluster is None and not self.timing:
            clusters = self.magic.clusters(rows, sheets)
        labels = list(map(table.label, self.columns or self.pairs[0].columns))
        kind = self.pairs[0].kind if self.pairs else "cartesian"
        notes, skipped = list(dict.fromkeys(table.notes)), int((~whole).sum())
        return Directions(points, labels, kind, notes, skipped, times, clusters), groups


def read_path(path: str | Path, options: Options) -> tuple[Directions, Groups]:
    content, name = read_file(path)
    sheets = open_sheets(content, name)
    del content  # Its text takes as much memory again.
    table = choose_table(sheets, name, options.sheet, options.spell("sheet", "NAME"))
    return _Reader(table, options).read(sheets)

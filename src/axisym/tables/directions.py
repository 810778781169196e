"""From a file and a user's options to directions, for `axisym test` and for Python."""

import re
import warnings
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import get_args

import numpy as np
import pandas as pd

from axisym.errors import InputError
from axisym.stats.numerics.coordinates import from_angles
from axisym.stats.validation import Array, choice
from axisym.tables import cartesian, dates, numbers, selection
from axisym.tables.angles import Angles, describe
from axisym.tables.choosing import ambiguity, choose_columns
from axisym.tables.containers import Sheets, choose_table, open_sheets, read_file
from axisym.tables.magic import Magic
from axisym.tables.options import NO_COLUMN, ROLE_PAIRS, SPHERICAL, Condition, Options, Role, Unit
from axisym.tables.pairs import Kind, in_degrees
from axisym.tables.table import Roles, Rows, Table
from axisym.tables.vocabulary import SOLAR_WORDS, words

Groups = dict[str | None, Array]  # The indices of each group's points.
Where = str | Sequence[str] | Mapping[str, str | float]
_SAME_DIRECTION = np.radians(0.02)


@dataclass(frozen=True)
class Directions:
    """`skipped` counts the rows left out for a missing value.

    `times` (datetime64 or numbers) and `clusters` (labels) have an entry for each point.
    """

    points: Array
    columns: list[str]
    kind: Kind
    notes: list[str]
    skipped: int = 0
    times: Array | None = None
    clusters: Array | None = None

    @property
    def angular(self) -> bool:
        return self.kind != "cartesian"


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


def read(path: str | Path, options: Options) -> tuple[Directions, Groups]:
    content, name = read_file(path)
    sheets = open_sheets(content, name)
    del content  # Its text takes as much memory again.
    table = choose_table(sheets, name, options.sheet, options.spell("sheet", "NAME"))
    return _Reader(table, options).read(sheets)


def _by_role(angles: Sequence[str] | Mapping[Role, str] | None) -> dict[Role, str]:
    if not angles:
        return {}
    if isinstance(angles, Mapping):
        if set(angles) in map(set, ROLE_PAIRS):
            return {role: str(column) for role, column in angles.items()}
    elif len(angles) == 2:
        return dict(zip(SPHERICAL, map(str, angles), strict=True))
    pairs = ", ".join(" and ".join(pair) for pair in ROLE_PAIRS)
    raise ValueError(f"angles must be two columns, or a dict with one of the pairs {pairs}")


def _conditions(where: Where) -> list[Condition]:
    if not isinstance(where, Mapping):
        return [Condition.parse(text) for text in ([where] if isinstance(where, str) else where)]
    conditions = []
    for column, value in where.items():
        if isinstance(value, list | tuple | set | dict) or callable(value):
            raise ValueError(f"where needs one value or comparison for {column!r}, as in '>=100'")
        if re.search("[<>=!]$", str(column).strip()) or re.match("[<>=!]", str(value).strip()):
            conditions.append(Condition.parse(f"{column}{value}"))
        else:
            conditions.append(Condition(str(column), "=", str(value)))
    return conditions


def read_directions(
    path: str | Path,
    *,
    columns: list[str] | None = None,
    angles: tuple[str, str] | Mapping[Role, str] | None = None,
    unit: Unit | None = None,
    normalise: bool = False,
    skip_missing: bool = False,
    sheet: str | int | None = None,
    where: Where | None = None,
) -> Array:
    """Read the directions in a table as unit vectors, as ``axisym test`` does.

    Parameters
    ----------
    path : str or pathlib.Path
        Delimited text (also MagIC, ECSV and VizieR), IPAC, CDS, FITS, VOTable, .xlsx or .npy,
        gzipped or not. ``"-"`` is standard input.
    columns : list of str, optional
        The Cartesian columns, by heading or by position from 1, where the headings do not tell.
    angles : tuple of two str, or dict, optional
        The columns of the angle from the equator and of the angle around it: latitude and
        longitude, inclination and declination, or declination and right ascension. A dict names
        others: ``{"strike": "1", "dip": "2"}``, "dip_direction" and "dip", "trend" and "plunge",
        or "colatitude" and "longitude".
    unit : {"degrees", "radians", "hours"}, optional
        The unit of angles for which the file states none. "hours" is for the longitude or right
        ascension alone. By default, degrees, unless the values leave that in doubt.
    normalise : bool, default: False
        Scale Cartesian rows of any length to 1.
    skip_missing : bool, default: False
        Leave out rows with a blank, or a code such as -999, and warn of their number.
    sheet : str or int, optional
        One of several tables in the file, by name or by position from 1.
    where : str, list of str or dict, optional
        Keep only the rows that meet every condition, as in ``["area>=100", "cycle!=25"]``. A dict
        gives a value or a comparison for each column, as in ``{"cycle": 24, "area": ">=100"}``.

    Returns
    -------
    x : ndarray, shape (n, p)
        One unit vector a row. For inclinations, plunges and planes the axes are north, east and
        down. A plane gives its downward pole, with strikes by the right-hand rule. Lines and
        poles have no sign: test them with ``axial=True``.

    Raises
    ------
    ValueError
        If the file is broken or ambiguous. The message names the cause.

    Warns
    -----
    UserWarning
        For each thing that was left out or assumed.

    See Also
    --------
    from_angles : For angles that are already in memory.

    Examples
    --------
    >>> from pathlib import Path
    >>> import axisym
    >>> rows = ["name,ra,dec", "a,06:00:00,+30:00:00", "b,00:00:00,-00:30:00"]
    >>> _ = Path("stars.csv").write_text("\\n".join(rows))
    >>> axisym.read_directions("stars.csv").round(3).tolist()
    [[0.0, 0.866, 0.5], [1.0, 0.0, -0.009]]
    """
    if unit is not None:
        choice(unit, "unit", get_args(Unit))
    options = Options(
        sheet=None if sheet is None else str(sheet),
        columns=tuple(map(str, columns or ())),
        angles=_by_role(angles),
        unit=unit,
        normalise=normalise,
        where=_conditions(where or ()),
        skip_missing=skip_missing,
        times=NO_COLUMN,
        cluster=NO_COLUMN,
        in_python=True,
    )
    found, _ = read(path, options)
    for note in found.notes:
        warnings.warn(f"{path}: {note}", stacklevel=2)
    if not found.angular:
        found.points[:] /= np.hypot.reduce(found.points, axis=1, keepdims=True)
    return found.points

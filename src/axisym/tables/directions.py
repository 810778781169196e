"""The directions in a file: choose the columns, then the rows, and then make the points."""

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
from axisym.tables import cartesian, dates, selection
from axisym.tables.angle_columns import describe
from axisym.tables.angles import Angles, in_degrees
from axisym.tables.choosing import Pair, ambiguity, choose_coordinates, choose_pairs, refusal
from axisym.tables.containers import Sheets, open_table, read_file
from axisym.tables.magic import Magic
from axisym.tables.notation import is_gap, parse_number
from axisym.tables.options import ROLE_PAIRS, SPHERICAL, Condition, Kind, Options, Role, Unit
from axisym.tables.table import Roles, Table, errors_about
from axisym.tables.vocabulary import SOLAR_FRAMES, says

Groups = dict[str | None, Array]  # The indices of each group's points.
Gaps = dict[int, Array]  # Which rows lack a value in each column.
Where = str | Sequence[str] | Mapping[str, str | float]
_SAME_DIRECTION = np.radians(0.02)
_TIMES_ADVICE = "--times COLUMN, or --times none"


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


def _from_pair(table: Table, pair: Pair, options: Options) -> tuple[Array, Gaps]:
    table.load(pair.columns, as_text=False)
    up = Angles(table, describe(table, pair.up, pair.roles[0], pair.around), options.unit)
    around = Angles(table, describe(table, pair.around, pair.roles[1], pair.up), options.unit)
    points = from_angles(*map(np.nan_to_num, in_degrees(up, around, options)))
    return points, {pair.up: up.gaps, pair.around: around.gaps}


def _from_pairs(table: Table, pairs: list[Pair], options: Options) -> tuple[Array, Gaps]:
    """Several pairs may give the same directions, as in degrees and again in sexagesimal."""
    if len(pairs) == 1:
        return _from_pair(table, pairs[0], options)
    with suppress(InputError):
        first, *others = (_from_pair(table, pair, options) for pair in pairs)
        if all(np.abs(points - first[0]).max() <= _SAME_DIRECTION for points, _ in others):
            return first
    raise ambiguity(table, [pair.columns for pair in pairs], options)


def _is_of_the_sun(table: Table) -> bool:
    if any(table.named[q] for q in ("solar", "carrington_longitude", "central_meridian_distance")):
        return True
    # Cr is also chromium, whose values are not the rotations of recent decades.
    rotation = re.compile(r"(1[6-9]|2[0-4])\d\d(\.0)?")
    if any(table.mostly(column, rotation.fullmatch) for column in table.named["rotation"]):
        return True
    return any(says(table.headings[column], *SOLAR_FRAMES) for column in table.named["latitude"])


def _times(table: Table, chosen: int | None, points: Array) -> tuple[Array | None, Gaps]:
    """The times in the column that the user chose, or else the dates that the headings name."""
    roles, is_rotation = Roles(table, {}, _TIMES_ADVICE), chosen in table.named["rotation"]
    if chosen is None:
        columns = dates.time_columns(roles)
    else:
        columns = {"rotation" if is_rotation and points.shape[1] == 3 else "date": chosen}
    if not columns:
        return None, {}
    table.notes.append(f"the times are from {table.listed(columns.values())}")
    first = next(iter(columns.values()))
    are_numbers = table.mostly(first, lambda cell: parse_number(cell) is not None)
    if columns == {"date": chosen} and are_numbers and not dates.holds_dates(table, first):
        numbers = table.amounts(first)
        return numbers, {first: np.isnan(numbers)}
    try:
        times = dates.read_times(roles, columns)
    except InputError as error:
        raise InputError(f"{error}. Say {_TIMES_ADVICE}") from None
    if "rotation" in columns:
        times = dates.passages(times, np.degrees(np.arctan2(points[:, 1], points[:, 0])))
    return times, {first: np.isnat(times)}


def _groups(table: Table, column: int | None, every_name: Sequence[str]) -> Groups:
    if column is None:
        return {None: np.arange(len(table))}
    members = table.places.groupby(table.text(column)).indices
    if empty := [name for name in every_name if name and name not in members]:
        table.notes.append(f"no row is left in {len(empty):,} group(s), as {empty[0]!r}")
    return {name: members[name] for name in every_name if name in members}


def _directions(table: Table, sheets: Sheets, options: Options) -> tuple[Directions, Groups]:
    group = None if options.group is None else table.column(options.group)
    cluster, time = map(table.optional_column, (options.cluster, options.times))
    excluded = {column for column in (group, cluster, time) if column is not None}
    pairs, magic = choose_pairs(table, excluded, options), Magic(table, options)
    columns = pairs[0].columns if pairs else choose_coordinates(table, excluded, options)
    kind = pairs[0].kind if pairs else "cartesian"

    for condition in options.where:
        selection.keep_where(table, condition)
    selection.refuse_summaries(table)
    selection.refuse_other_kinds(table, columns[0], kind, options)
    magic.drop_unfit()

    # More rows are dropped below, and the points and times are trimmed to match at the end.
    every_row, times, clusters = table.places.index, None, None
    points, gaps = (
        _from_pairs(table, pairs, options) if pairs else cartesian.points(table, columns, options)
    )
    if table.doubts and not options.angles and not options.columns:
        doubt = next(iter(table.doubts))
        raise refusal(table, f"{doubt}. Otherwise confirm the reading by name", options)
    # The dates in a table of sunspots are used unasked.
    is_open = options.times is None and cluster is None
    if time is not None or (is_open and pairs and _is_of_the_sun(table)):
        times, time_gaps = _times(table, time, points)
        gaps |= time_gaps
    group_names = [] if group is None else pd.unique(table.text(group))
    for column, is_missing in ((group, lambda cell: not cell), (cluster, is_gap)):
        if column is not None:
            gaps[column] = gaps.get(column, False) | table.text(column, is_missing, bool)
    whole = table.drop_gaps(gaps, options.skip_missing, options.spell("skip_missing"))
    labels = "" if group is None else table.text(group)
    magic.refuse_mixtures(labels)
    magic.drop_repeats(labels, points if whole.all() else points[whole])

    if len(table) < len(every_row):
        kept = every_row.isin(table.places.index)
        points, times = points[kept], None if times is None else times[kept]
    if cluster is not None:
        clusters = table.text(cluster)
    elif options.cluster is None and times is None:
        clusters = magic.clusters(sheets)
    groups, headings = _groups(table, group, group_names), list(map(table.label, columns))
    notes = table.all_notes()
    return Directions(points, headings, kind, notes, int((~whole).sum()), times, clusters), groups


def read(path: str | Path, options: Options) -> tuple[Directions, Groups]:
    table, sheets = open_table(*read_file(path), options.sheet, options.spell("sheet", "NAME"))
    with errors_about(table.name):
        return _directions(table, sheets, options)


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
        times="none",
        cluster="none",
        in_python=True,
    )
    found, _ = read(path, options)
    for note in found.notes:
        warnings.warn(f"{path}: {note}", stacklevel=2)
    if found.kind == "cartesian":
        found.points[:] /= np.hypot.reduce(found.points, axis=1, keepdims=True)
    return found.points

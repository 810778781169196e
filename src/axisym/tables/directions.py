"""The directions in a file, for `axisym test` and for Python."""

import re
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import get_args

import numpy as np

from axisym.stats.validation import Array, choice
from axisym.tables.options import (
    NO_COLUMN,
    ROLE_PAIRS,
    SPHERICAL,
    Condition,
    Kind,
    Options,
    Role,
    Unit,
)

Groups = dict[str | None, Array]  # The indices of each group's points.
Where = str | Sequence[str] | Mapping[str, str | float]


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


def read(path: str | Path, options: Options) -> tuple[Directions, Groups]:
    # The reader loads pandas, which the rest of the library does not need.
    from axisym.tables.direction_reader import read_path

    return read_path(path, options)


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

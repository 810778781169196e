"""Whether the rows, as they were read, could be those of sunspot groups.

Each function takes a frame with the columns time, group, latitude and longitude.
"""

import numpy as np
import pandas as pd

from axisym.catalogues.known import NEW_GROUP_AFTER
from axisym.errors import InputError
from axisym.stats.numerics.meridians import signed
from axisym.stats.validation import Array, placeholder

DAY = np.timedelta64(1, "D")
ENOUGH_ROWS = 20


def steps(groups: Array, times: Array) -> tuple[Array, Array, Array]:
    """The rows before and after each step to a group's next sighting, and the days between."""
    codes = pd.factorize(groups)[0]
    order = np.lexsort((times, codes))
    before, after = order[:-1], order[1:]
    days = (times[after] - times[before]) / DAY
    kept = (codes[before] == codes[after]) & (days < NEW_GROUP_AFTER)
    return before[kept], after[kept], days[kept]


def keeps_latitude(groups: Array, times: Array, latitudes: Array) -> bool | None:
    """Whether rows of one name stay in one belt, as a group does. None if no name comes twice."""
    before, after, _ = steps(groups, times)
    jumps = np.abs(latitudes[after] - latitudes[before]) > 10
    return bool(jumps.mean() <= 0.2) if len(jumps) else None


def are_seen_again(rows: pd.DataFrame) -> bool:
    """Whether many rows lie at a place where there was also one the day before."""
    days = (rows["time"] - rows["time"].min()) / DAY
    cells = np.round([days, rows["latitude"] / 4, rows["longitude"] / 4])
    places = np.array([1e6, 1e3, 1]) @ cells
    return len(rows) >= ENOUGH_ROWS and bool(np.isin(places - 1e6, places).mean() > 0.3)


def are_far(rows: pd.DataFrame, firsts: pd.DataFrame) -> pd.Series:
    """A group stays this near its first place, even under the Sun's differential rotation."""
    reach = 35 + (rows["time"] - firsts["time"]) / DAY
    is_far = (rows["latitude"] - firsts["latitude"]).abs() > 15
    return is_far | (signed(rows["longitude"] - firsts["longitude"]).abs() > reach)


def refuse_radians(rows: pd.DataFrame, name: str) -> None:
    for what, values, limit in (
        ("latitudes", rows["latitude"], np.pi / 2),
        ("distances from the central meridian", rows["west"].fillna(0), 1.8),
        ("longitudes", signed(rows["longitude"]), 2 * np.pi),
    ):
        is_small = values.abs().max() <= limit + 0.01 and (values % 1).any()
        if is_small and rows["group"].nunique() >= 8:
            raise InputError(
                f"{name}: the {what} are all within {limit:.1f} of zero, as if in radians. If so, "
                "end the heading of each such column with (rad)"
            )


def refuse_placeholders(rows: pd.DataFrame) -> None:
    for what in (["latitude", "longitude"], ["longitude"]):
        once_a_group = rows.drop_duplicates(["group", *what])
        if found := placeholder(zip(*(once_a_group[key].tolist() for key in what), strict=True)):
            first = rows[(rows[what] == list(found[0])).all(axis=1)].iloc[0]
            raise InputError(
                f"{first['file']}, line {first['line']}: {found[1]:,} groups have the very same "
                f"{' and '.join(what)}, as if it stood for an unknown position. Remove those rows"
            )


def one_sided_notes(rows: pd.DataFrame) -> list[str]:
    """Over several rotations, groups appear in both hemispheres."""
    if rows["group"].nunique() < ENOUGH_ROWS or np.ptp(rows["time"].to_numpy()) < 60 * DAY:
        return []
    if rows["latitude"].min() < 0:
        return []
    return ["no group is south of the equator: do the latitudes lack a column of N and S?"]


def first_sightings(rows: pd.DataFrame, new_group_after: float | None) -> pd.DataFrame:
    """For each row, the time and place at which its group was first seen."""
    codes = pd.factorize(rows["group"])[0]
    order = np.lexsort((rows["time"], codes))
    is_new = np.diff(codes[order], prepend=-1) != 0
    is_new[1:] |= np.diff(rows["time"].to_numpy()[order]) / DAY >= (new_group_after or np.inf)
    firsts = rows[["time", "latitude", "longitude"]].iloc[order[is_new][is_new.cumsum() - 1]]
    return firsts.assign(is_first=is_new).set_axis(rows.index[order]).loc[rows.index]


def check_strays(rows: pd.DataFrame, new_group_after: float | None, name: str) -> list[str]:
    """Later sightings far from their group's first are other groups, which are then lost."""
    firsts = first_sightings(rows, new_group_after)
    numbers, later = rows["group"][are_far(rows, firsts)], (~firsts["is_first"]).sum()
    if numbers.empty:
        return []
    counts = numbers.value_counts()
    found = (
        f"{len(numbers):,} of {later:,} later sightings lie far from where their group was first "
        f"seen ({counts.iloc[0]:,} under the number {counts.index[0]})"
    )
    # A user who has chosen when a number starts a new group is only told.
    if new_group_after == NEW_GROUP_AFTER and len(numbers) > max(ENOUGH_ROWS, 0.05 * later):
        raise InputError(
            f"{name}: {found}, so other groups would be lost. If numbers are used again sooner, "
            "give fewer days with --new-group-after, or in a run with `new_group_after`. Otherwise "
            "check the columns, and give unnumbered groups names"
        )
    return [f"{found}: typing errors, or other groups that are not counted"]

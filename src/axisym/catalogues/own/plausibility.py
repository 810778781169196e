"""Whether the rows, as they were read, could be those of sunspot groups.

A frame of rows has the columns time, group, latitude, longitude and west.
"""

import numpy as np
import pandas as pd

from axisym.catalogues.known import NEW_GROUP_AFTER
from axisym.errors import InputError
from axisym.stats.numerics.meridians import signed
from axisym.stats.validation import Array, placeholder
from axisym.tables.notation import coded_zeros

_DAY = np.timedelta64(1, "D")
_ENOUGH_ROWS = 20


def steps(groups: Array, times: Array, degrees: Array) -> tuple[Array, Array]:
    """By how much an angle changes up to each group's next sighting, and in how many days."""
    codes = pd.factorize(groups)[0]
    order = np.lexsort((times, codes))
    days = np.diff(times[order]) / _DAY
    kept = (np.diff(codes[order]) == 0) & (days < NEW_GROUP_AFTER)
    return signed(np.diff(degrees[order]))[kept], days[kept]


def keeps_latitude(groups: Array, times: Array, latitudes: Array) -> bool:
    """Whether rows of one name stay in one belt, as a group does."""
    changes, _ = steps(groups, times, latitudes)
    return bool((np.abs(changes) > 10).sum() <= 0.2 * len(changes))


def ties_rows(names: Array, rows: pd.DataFrame) -> bool:
    """Whether many rows share a name, and lie where the last row of that name did."""
    # In a long table, all the rows of some of the names are enough to tell.
    codes = pd.factorize(names, use_na_sentinel=False)[0]
    is_sampled = codes % (1 + len(rows) // 20_000) == 0
    names, rows = codes[is_sampled], rows.loc[is_sampled, ["time", "latitude", "longitude"]]
    times = rows["time"].to_numpy()
    north, _ = steps(names, times, rows["latitude"].to_numpy())
    west, _ = steps(names, times, rows["longitude"].to_numpy())
    are_near = (np.abs(north) <= 10) & (np.abs(west) <= 20)
    return len(are_near) >= max(5, len(rows) / 5) and bool(are_near.mean() >= 0.8)


def are_far(rows: pd.DataFrame, firsts: pd.DataFrame) -> pd.Series:
    """A group stays this near its first place, even under the Sun's differential rotation."""
    reach = 35 + (rows["time"] - firsts["time"]) / _DAY
    is_far = (rows["latitude"] - firsts["latitude"]).abs() > 15
    return is_far | (signed(rows["longitude"] - firsts["longitude"]).abs() > reach)


def _unknown_position(places: pd.DataFrame) -> tuple[tuple[float, ...], int] | None:
    """A place that stands for "unknown", and how many groups have it."""
    if places.shape[1] == 2 and (count := coded_zeros(*places.to_numpy().T)):
        return (0, 0), count
    return placeholder(places.itertuples(index=False, name=None))


def check_positions(rows: pd.DataFrame, notes: list[str]) -> None:
    groups = rows["group"].nunique()
    for what, values, limit in (
        ("latitudes", rows["latitude"], np.pi / 2),
        ("distances from the central meridian", rows["west"].fillna(0), 1.8),
        ("longitudes", signed(rows["longitude"]), 2 * np.pi),
    ):
        if groups >= 8 and values.abs().max() <= limit + 0.01 and (values % 1).any():
            doubt = f"the {what} are all within {limit:.1f} of zero, as if in radians"
            raise InputError(f"{doubt}. If so, end the heading of each such column with (rad)")
    for keys in (["latitude", "longitude"], ["latitude", "west"], ["longitude"]):
        once_a_group = rows.dropna(subset=keys).drop_duplicates(["group", *keys])
        if found := _unknown_position(once_a_group[keys]):
            first = rows[(rows[keys] == list(found[0])).all(axis=1)].iloc[0]
            raise InputError(
                f"{found[1]:,} groups have the very same {'position' if keys[1:] else keys[0]}, as "
                f"if it stood for an unknown one. Remove them, or leave them out with --where; "
                f"the first is at line {first['line']} of {first['file']}"
            )
    # Over several rotations, groups appear in both hemispheres.
    is_long = groups >= _ENOUGH_ROWS and np.ptp(rows["time"].to_numpy()) >= 60 * _DAY
    if is_long and rows["latitude"].min() >= 0:
        notes.append("no group is south of the equator: do the latitudes lack a column of N and S?")


def first_sightings(rows: pd.DataFrame, new_group_after: float | None) -> pd.DataFrame:
    """For each row, the time and place at which its group was first seen."""
    codes = pd.factorize(rows["group"])[0]
    order = np.lexsort((rows["time"], codes))
    is_new = np.diff(codes[order], prepend=-1) != 0
    is_new[1:] |= np.diff(rows["time"].to_numpy()[order]) / _DAY >= (new_group_after or np.inf)
    firsts = rows[["time", "latitude", "longitude"]].iloc[order[is_new][is_new.cumsum() - 1]]
    return firsts.assign(is_first=is_new).set_axis(rows.index[order]).loc[rows.index]


def check_strays(rows: pd.DataFrame, new_group_after: float | None, notes: list[str]) -> None:
    """Later sightings far from their group's first are other groups, which are then lost."""
    firsts = first_sightings(rows, new_group_after)
    if len(mixed := rows[rows["is_scattered"] & firsts["is_first"]]):
        first = mixed.iloc[0]
        raise InputError(
            f"{len(mixed):,} group(s) are first seen in places too far apart for one group, as "
            f"{first['group']} is from line {first['line']} of {first['file']} on. Check the "
            "column of the group, and give each group a name of its own"
        )
    are_strays = are_far(rows, firsts) | rows["is_scattered"]
    counts, later = rows["group"][are_strays].value_counts(), (~firsts["is_first"]).sum()
    if counts.empty:
        return
    found = (
        f"{counts.sum():,} of {later:,} later sightings lie far from where their group was first "
        f"seen ({counts.iloc[0]:,} under the number {counts.index[0]})"
    )
    # A short table cannot have many strays, so it is judged by a larger share.
    are_many = counts.sum() > max(0.05 * later, np.clip(later / 4, 2, _ENOUGH_ROWS))
    are_unnumbered = counts.index[0].lstrip("0") in ("", "-1")
    # A user who has chosen when a number starts a new group is only told.
    if new_group_after == NEW_GROUP_AFTER and (are_many or are_unnumbered):
        raise InputError(
            f"{found}, so other groups would be lost. If numbers are used again sooner, give fewer "
            "days with --new-group-after, or in a run with `new_group_after`. Otherwise check the "
            "columns, and give unnumbered groups names"
        )
    notes.append(f"{found}: typing errors, or other groups that are not counted")

"""Two catalogues of one cycle, on the dates that both cover."""

from itertools import combinations
from typing import Any

import numpy as np

from axisym.catalogues.births import FEWEST_GROUPS
from axisym.stats.choices import ALPHA
from axisym.stats.longitudes.frames import ROTATION_DAYS
from axisym.stats.numerics.longitudes import signed
from axisym.stats.validation import Array
from axisym.sunspots.analysis import POLE_TESTS, clustered_pvalue
from axisym.sunspots.groups import KEY, POLE, Groups

Rows = list[dict[str, Any]]
COLUMNS = {
    "overlap": [*KEY, "other", "start", "end", "n", "other_n", "shared", "within_a_degree"],
    "overlap_tests": [
        *(*KEY, "other", "test", "pvalue", "other_pvalue", "agree"),
        *("pvalue_clustered", "other_pvalue_clustered", "agree_clustered"),
    ],
}


def _matches(one: Groups, kept: Array, other: Groups, other_kept: Array) -> dict[str, int]:
    """A number is shared if both first see it within a rotation: numbers can come round again."""
    places: dict[str, list[int]] = {}
    for index in np.flatnonzero(other_kept).tolist():
        places.setdefault(other.names[index], []).append(index)
    pairs = [(i, j) for i in np.flatnonzero(kept) for j in places.get(one.names[i], [])]
    first, second = np.array(pairs, int).reshape(-1, 2).T
    same = np.abs(one.times[first] - other.times[second]) / np.timedelta64(1, "D") <= ROTATION_DAYS
    across = signed(one.longitudes[first] - other.longitudes[second])
    apart = np.maximum(np.abs(across), np.abs(one.latitudes[first] - other.latitudes[second]))
    return {"shared": int(same.sum()), "within_a_degree": int((same & (apart.round(6) <= 1)).sum())}


def _tests(one: Groups, kept: Array, other: Groups, other_kept: Array, terms: int | None) -> Rows:
    sides, rows = ((one, kept), (other, other_kept)), []
    for name, test in POLE_TESTS.items():
        row: dict[str, Any] = {"test": name}
        plain = [test(groups.points[inside], POLE).pvalue for groups, inside in sides]
        clustered = [
            clustered_pvalue(groups, name, POLE, terms, inside) for groups, inside in sides
        ]
        for suffix, (first, second) in (("", plain), ("_clustered", clustered)):
            agree = None if np.isnan(first + second) else (first <= ALPHA) == (second <= ALPHA)
            row |= {f"pvalue{suffix}": first, f"other_pvalue{suffix}": second}
            row[f"agree{suffix}"] = agree
        rows.append(row)
    return rows


def _days_covered(groups: Groups) -> tuple[np.datetime64, np.datetime64]:
    """The first and the last, as whole days: catalogues time one sighting differently."""
    first, end = (np.datetime64(time, "D") for time in groups.span)
    return first, max(end - 1, groups.times[-1].astype("M8[D]"))


def overlap_tables(every: list[Groups], terms: int | None) -> dict[str, Rows]:
    tables: dict[str, Rows] = {name: [] for name in COLUMNS}
    for one, other in combinations(every, 2):
        if one.record["cycle"] != other.record["cycle"]:
            continue
        starts, ends = zip(_days_covered(one), _days_covered(other), strict=True)
        start, end = max(starts), min(ends)
        kept, other_kept = ((g.times >= start) & (g.times < end + 1) for g in (one, other))
        if min(kept.sum(), other_kept.sum()) < FEWEST_GROUPS:
            continue
        key = {**one.key, "other": other.record["catalogue"]}
        counts = {"start": start, "end": end, "n": kept.sum(), "other_n": other_kept.sum()}
        tables["overlap"].append(key | counts | _matches(one, kept, other, other_kept))
        tables["overlap_tests"] += [key | r for r in _tests(one, kept, other, other_kept, terms)]
    return {name: sorted(rows, key=lambda row: row["cycle"]) for name, rows in tables.items()}

"""From a user's rows to independent observations, without clusters, repeats or harmful rounding."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
from numpy.typing import ArrayLike

from axisym.stats import rounding, validation
from axisym.stats.numerics.geometry import (
    ON_AXIS,
    decomposition,
    dot,
    largest_coordinate_positive,
    thinned,
)
from axisym.stats.validation import FEWEST_POINTS, Array, warn

_SCREENED_COORDINATES = 60_000
_RIM = np.sin(np.radians(10))
_OPPOSITE = -np.cos(np.radians(25))


@dataclass(frozen=True, eq=False)
class Observations:
    """The rows that are tested, their `times`, and `notes` on how they differ from the user's."""

    rows: Array
    axial: bool
    times: Array | None = None
    notes: tuple[str, ...] = ()

    @cached_property
    def points(self) -> Array:
        """Checked, with coordinates first. Either end of a line gives the very same numbers."""
        points = validation.unit_points(self.rows)
        return largest_coordinate_positive(points) + 0.0 if self.axial else points

    @cached_property
    def screened(self) -> "Observations":
        """Enough of a long sample, drawn at random, to show any repeats that would matter."""
        n, p = self.rows.shape
        count = max(int(8 * np.sqrt(n)), _SCREENED_COORDINATES // p)
        if n <= count:
            return self.select(slice(None))
        return self.select(np.unique(np.random.default_rng(0).integers(n, size=count)))

    @cached_property
    def grids(self) -> list[rounding.Grid]:
        return rounding.find_grids(self.screened.as_recorded())

    @cached_property
    def ties(self) -> tuple[Array, Array] | None:
        """The first row of each distinct direction and how often it is listed, if any repeats."""
        if np.diff(np.sort(_fingerprints(self.screened))).all():
            return None
        return np.unique(_fingerprints(self), return_index=True, return_counts=True)[1:]

    def as_recorded(self) -> Array:
        """The rows, not normalised. Lines are put in one hemisphere, which keeps them on a grid."""
        if not self.axial:
            return self.rows
        last = (np.abs(self.rows[:, ::-1]) > ON_AXIS).argmax(axis=1)
        return self.rows * np.sign(self.rows[np.arange(len(last)), -1 - last])[:, None] + 0.0

    def with_note(self, note: str) -> "Observations":
        return replace(self, notes=(*self.notes, note))

    def select(self, kept: Array | slice) -> "Observations":
        times = None if self.times is None else self.times[kept]
        return replace(self, rows=self.rows[kept], times=times)


def observations(
    matrix: Array, axial: bool, clusters: ArrayLike | None, times: Array | None = None
) -> Observations:
    """Check the rows, average each cluster, and keep one copy of rows that all repeat alike."""
    found = Observations(matrix, axial, times)
    if not validation.has_unit_rows(found.screened.rows):
        validation.unit_points(matrix)  # This names the first bad row.
    if clusters is not None:
        if times is not None:
            raise ValueError("clusters cannot go with times: give the one that groups the rows")
        found = _cluster_means(found, validation.group_numbers(clusters, "clusters", len(matrix)))
    if found.ties:  # No grid explains that every row is listed twice.
        first_rows, counts = found.ties
        found = _with_counts(found, first_rows, counts // np.gcd.reduce(counts))
    return found


def without_rounding_or_repeats(
    found: Observations, find_axis: Callable[[Observations], Array], *, about_pole: bool = False
) -> Observations:
    """Undo a grid that would mislead a test about the axis, or else count each repeat once.

    A grid of angles is itself symmetric `about_pole`, so there it is left as it is.
    """
    for grid in found.grids:
        parts = decomposition(found.points, find_axis(found), axial=found.axial)
        if rounding.does_harm(grid, parts):
            if grid.angular and about_pole:
                return found
            note = f"{grid}, so each was moved to a random place in its cell"
            spread = replace(found, rows=rounding.unrounded(grid, found.as_recorded())).with_note(
                note
            )
            rounding.check_spread(grid, decomposition(found.points, find_axis(spread)))
            return spread
    if found.ties and not _grid_explains_ties(found):
        return _with_counts(found, found.ties[0], np.ones_like(found.ties[1]))
    return found


def _cluster_means(found: Observations, numbers: Array) -> Observations:
    """The mean direction of each cluster of arrows, or the principal axis of each of lines."""
    sizes, n = np.bincount(numbers), len(numbers)
    if len(sizes) == 1:
        note = "the rows are all of one cluster, so the results describe only the spread within it"
        return found.with_note(note)
    if len(sizes) < FEWEST_POINTS:
        raise ValueError(f"x has too few clusters: {len(sizes)}, where {FEWEST_POINTS} are needed")
    if len(sizes) == n:
        return found
    points, starts = found.points[:, np.argsort(numbers, kind="stable")], np.cumsum(sizes) - sizes
    if found.axial:
        pieces = np.split(points, starts[1:], axis=1)
        means = np.transpose([np.linalg.svd(m, full_matrices=False)[0][:, 0] for m in pieces])
    else:
        means = np.add.reduceat(points, starts, axis=1)
    lengths = np.sqrt(dot(means, means))
    if lengths.min() < 1e-9:
        row = int(np.argmax(numbers == lengths.argmin()))
        raise ValueError(f"the cluster of row {row} sums to zero, so it has no mean direction")
    note = f"the {n:,} rows form {len(sizes):,} clusters, and each counts once, by its mean"
    return replace(found, rows=(means / lengths).T).with_note(note)


@cache
def _multipliers(count: int) -> Array:
    return np.random.default_rng(0).integers(2**62, size=count) * 2 + 1


def _fingerprints(found: Observations) -> Array:
    """A number for each row, equal for rows that agree to 11 decimals and share their time."""
    digits = np.rint(found.rows * 2.0**38).astype(np.int64)
    prints = digits @ _multipliers(digits.shape[1])
    if found.axial:
        prints = np.abs(prints)
    if found.times is not None:
        prints += np.unique(found.times, return_inverse=True)[1]
    return prints


def _grid_explains_ties(found: Observations) -> bool:
    """On a grid, two rows share a cell about an eighth as often as they lie in adjacent cells."""
    sample = found.screened
    if not (found.grids and sample.ties):
        return False
    first_rows, counts = sample.ties
    n, tied_pairs = counts.sum(), counts @ (counts - 1)
    excess = tied_pairs - 2 - 0.02 * n**2 / len(found.rows)  # So few could not move a p-value.
    if excess <= 0:
        return True
    from scipy.spatial import KDTree  # slow to import, and few samples get this far

    grid = found.grids[0]
    cells = KDTree(grid.readings(sample.as_recorded()[first_rows]) / np.maximum(grid.steps, 1e-9))
    close_pairs = cells.count_neighbors(cells, 1.1, p=np.inf, weights=counts.astype(float)) - n
    allowed = (close_pairs - tied_pairs) / 4
    return bool(excess <= allowed + 3 * np.sqrt(2 * allowed))


def _with_counts(found: Observations, first_rows: Array, counts: Array) -> Observations:
    """The observations with each distinct direction listed `counts` times."""
    n = len(found.rows)
    if len(counts) < FEWEST_POINTS:
        raise ValueError(
            f"x has too few points: its {n:,} rows repeat {len(counts)} distinct direction(s), "
            "and identical rows count once"
        )
    if counts.sum() == n:
        return found
    note = f"{n - counts.sum():,} of {n:,} rows repeat others exactly, and were left out"
    return found.select(np.sort(np.repeat(first_rows, counts))).with_note(note)


def _half_space_normal(points: Array) -> Array | None:
    """The direction of the hull's nearest point to the origin, unless the hull holds the origin."""
    from scipy.optimize import nnls  # slow to import, and few samples get this far

    target = np.eye(len(points) + 1)[-1]
    try:
        shares = nnls(np.vstack([points, np.ones(points.shape[1])]), target)[0]
    except RuntimeError:
        return None
    nearest = points @ shares
    return nearest / length if (length := np.linalg.norm(nearest)) > 1e-9 else None


def _crowds_rim(points: Array, normal: Array | None, *, fitted: bool) -> bool:
    """Whether the points lie on one side of a plane, and crowd opposite parts of its rim.

    A fitted rim is drawn through p of the points, which are therefore no evidence.
    """
    if normal is None or (heights := normal @ points).min() < -1e-9:
        return False
    low = np.flatnonzero(heights < _RIM)
    rim = points[:, low[:200]]
    next_band = (heights < 2 * _RIM).sum() - len(low)  # a ring thins out before the rim
    count, fewest = (len(low) - len(points), 1 + 2 * len(points)) if fitted else (len(low), 4)
    crowded = count >= max(fewest, 0.05 * len(heights), 0.4 * next_band)
    return crowded and (rim.T @ rim).min() < _OPPOSITE


def note_unflagged_lines(found: Observations, theta: Array | None) -> None:
    """Warn of arrows that stop dead at a hemisphere's rim, and go on from its opposite side.

    Lines recorded in one hemisphere do that. About a given `theta` it may make no difference.
    """
    if found.axial or found.rows.shape[1] > 10:
        return
    points = thinned(found.rows.T, 2000)
    mean = points.mean(axis=1)
    if theta is not None and min((theta @ points).max(), (-theta @ points).max()) < 1e-9:
        return
    if np.linalg.norm(mean) < 0.05 or np.ptp(points, axis=1).max() < 1:
        return
    # A recorded half-space is mostly a coordinate's. A fitted one needs more points to convince.
    normals = [normal for normal in np.diag(np.sign(mean)) if normal.any()]
    recorded = any(_crowds_rim(points, normal, fitted=False) for normal in normals)
    if recorded or _crowds_rim(points, _half_space_normal(points), fitted=True):
        warn(
            "the directions all lie in one half-space and crowd its rim, as lines recorded in one "
            "hemisphere do. If x and -x are the same observation, use axial=True"
        )

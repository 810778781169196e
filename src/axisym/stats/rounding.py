"""Find the grid to which directions were rounded, and undo it where it would mislead a test."""

import zlib
from dataclasses import dataclass
from math import ceil

import numpy as np

from axisym.stats.numerics.geometry import Decomposition, dot
from axisym.stats.validation import Array

_ROUND_STEPS = np.radians([10, 5, 2, 1, 0.5, 0.1, 0.01])
_COARSEST_ANGLES, _COARSEST_COORDINATE = np.radians([30.1, 45.1]), 0.26
_SAME_ANGLE = np.radians(0.01)  # Angles that were stored as x, y and z come back this well.
_DECIMALS = (0.1, 0.01, 0.001, 0.0001)
_MOST_INSPECTED = 6000  # coordinates


class TooCoarseError(ValueError):
    """The grid has destroyed the shape of the sample."""


@dataclass(frozen=True)
class Grid:
    """Steps in latitude and longitude, in radians, or else in each coordinate.

    `step` is the longer side of a cell on the sphere. Where only a `share` of the rows were rounded
    so coarsely, `fine_steps` are those of the others.
    """

    steps: Array
    step: float
    angular: bool
    share: float = 1
    fine_steps: Array | None = None

    def readings(self, rows: Array) -> Array:
        """The numbers that were rounded, one row for each of `rows`."""
        return _angles(rows) if self.angular else _before_normalising(rows, self.step)[0]

    def __str__(self) -> str:
        step = f"{np.degrees(self.steps.max()):.2g}°" if self.angular else f"{self.step:.2g}"
        return f"{'many' if self.share < 0.9 else 'the'} readings are rounded to {step}"


def _angles(rows: Array) -> Array:
    first, second, third = rows.T
    return np.column_stack([np.arctan2(third, np.hypot(first, second)), np.arctan2(second, first)])


def _before_normalising(rows: Array, step: float) -> tuple[Array, Array]:
    """Each row at a length that makes it whole steps, if it has one near 1, and which rows do."""
    restored, found = rows.copy(), np.zeros(len(rows), bool)
    largest = np.abs(rows).max(axis=1, keepdims=True)
    for shift in (-1, 1, 0):
        steps = rows / largest * np.maximum(np.round(largest / step) + shift, 1)
        is_whole = np.abs(steps - np.round(steps)).max(axis=1) < 1e-4
        restored[is_whole] = step * np.round(steps[is_whole])
        found |= is_whole
    return restored, found


def _lattice_step(values: Array, resolution: float, coarsest: float) -> float:
    """The commonest gap between tied values, if most gaps are multiples of it; else 0."""
    distinct = np.unique(np.round(values / resolution))
    if not 1 < len(distinct) < 0.8 * len(values):
        return 0.0
    gaps, counts = np.unique(np.diff(distinct), return_counts=True)
    step = gaps[counts.argmax()]
    is_multiple = np.abs(gaps / step - np.round(gaps / step)) < 0.05
    found = 5 <= step <= coarsest / resolution and counts @ is_multiple >= 0.75 * counts.sum()
    return float(step * resolution) if found else 0.0


def _circular_width(angles: Array) -> float:
    """A standard deviation that ignores wild points."""
    turns = np.exp(1j * angles)
    return float(np.median(np.abs(np.angle(turns * turns.sum().conjugate()))) / 0.6745)


def _favoured_step(angles: Array, lattice_step: float) -> tuple[float, float]:
    """The coarsest round step whose multiples are read too often, and the share of such rows.

    Compass readings favour multiples of 5° in this way.
    """
    # A cluster that is narrower than a step would seem to favour the multiple at its centre.
    width = _circular_width(2 * angles) / 2  # Doubling joins the two ends of a level line.
    for step in _ROUND_STEPS[(1.5 * lattice_step < _ROUND_STEPS) & (2.5 * width > _ROUND_STEPS)]:
        tenths = 10 * angles / step
        exact = np.round(tenths[np.abs(tenths - np.round(tenths)) < 0.08]).astype(int)
        counts = np.bincount(exact % 10, minlength=10)
        expected = 1.2 * max(counts[[2, 8]].mean(), counts[5])
        if counts[0] > expected + 3 * np.sqrt(2 * expected) + 2:
            return float(step), float((counts[0] - expected / 1.2) / len(angles))
    return lattice_step, 0.0


def find_grids(rows: Array) -> list[Grid]:
    """Any grid that many of the rows favour, and then any on which they all lie."""
    rows = rows[:: ceil(rows.size / _MOST_INSPECTED)]
    # Normalising rounded coordinates hides their grid, but does not remove it.
    hidden = [unit for unit in _DECIMALS if _before_normalising(rows[:20], unit)[1].all()]
    for values in (rows, *(_before_normalising(rows, unit)[0] for unit in hidden)):
        if step := _lattice_step(values.ravel(), 1e-4 / 5, _COARSEST_COORDINATE):
            return [Grid(np.full(rows.shape[1], step), step, angular=False)]
    if rows.shape[1] != 3:
        return []
    # A reading and its opposite lie on one grid, so only the upper hemisphere is looked at.
    angles = _angles(rows * np.where(rows[:, 2:] < 0, -1, 1)).T
    if not (np.diff(np.sort(angles)) < 1e-9).any():
        return []
    scales = np.array([1, np.quantile(np.cos(angles[0]), 0.9)])
    steps = np.array([_lattice_step(angles[k], _SAME_ANGLE, _COARSEST_ANGLES[k]) for k in (0, 1)])
    steps[np.ptp(angles, axis=1) < _SAME_ANGLE] = steps.max()  # One value shows no step.
    coarse, shares = np.transpose(list(map(_favoured_step, angles, steps)))
    grids = []
    if shares.any():
        grids.append(Grid(coarse, (coarse * scales).max(), True, shares.max(), steps))
    if steps.any():
        grids.append(Grid(steps, (steps * scales).max(), True))
    return grids


def does_harm(grid: Grid, parts: Decomposition) -> bool:
    """Whether the grid alone could make a test reject. The bounds are set by simulation.

    The grid chooses the sign of a point within a step of the axis. With a share f of those, a
    statistic's false non-centrality grows as n f². The omnibus test also looks across thin rings.
    It sees a grid of coordinates sooner, since the sphere cuts their cubes unevenly.
    """
    near = int((parts.sines < np.sin(grid.step)).sum())
    width = np.arctan2(parts.sines, parts.cosines).std()
    crowds_axis = grid.share**2 * near * (near - 1) > 1.5 * parts.n
    bound = 300 if grid.angular else 20
    return bool(crowds_axis or grid.share**2 * parts.n * grid.step**4 > bound * width**4)


def check_spread(grid: Grid, parts: Decomposition) -> None:
    """Refuse readings whose step clearly passes 1.5 standard deviations of those near the axis."""
    near = parts.sines[parts.sines < 3 * grid.step]
    if len(near) ** 2 <= 1.5 * parts.n:
        return
    variance = np.mean(near**2) / parts.q * (1 + 1 / np.sqrt(len(near)))
    if variance < grid.step**2 * (1 / 1.5**2 + 1 / 12):  # Rounding itself adds the twelfth.
        raise TooCoarseError(
            f"{grid}, which is coarser than their spread about the axis, so that most of them "
            "share a few values. No test or axis would be valid: use unrounded values"
        )


def unrounded(grid: Grid, rows: Array) -> Array:
    """Each reading at a random place in its cell, with noise that makes the total error round.

    The random numbers come from the readings, so that their order does not matter.
    """
    readings = grid.readings(rows)
    labels = np.round(readings * 1e6).astype(np.int64)
    order = np.lexsort(labels.T)
    rng = np.random.default_rng(zlib.crc32(labels[order].tobytes()))
    ranks = np.argsort(order)
    fine, coarse = rng.uniform(-0.5, 0.5, (2, *readings.shape))[:, ranks]
    if grid.fine_steps is not None:  # Nothing tells the rows apart, so all are rounded coarsely.
        heaped = grid.steps > grid.fine_steps
        spread = (readings + fine * grid.fine_steps)[:, heaped]
        readings[:, heaped] = np.round(spread / grid.steps[heaped]) * grid.steps[heaped]
    readings = readings + coarse * grid.steps
    # A long sample would show the edges of the cells, so they are blurred more as n grows.
    blur = grid.step**2 * max(np.log(len(rows) / 40), 0) / 16
    noise = rng.normal(size=readings.shape)[ranks].T
    if grid.angular:
        up, around = readings.T
        east = np.array([-np.sin(around), np.cos(around), 0 * around])
        points = np.array([np.cos(up) * east[1], -np.cos(up) * east[0], np.sin(up)])
        sides = grid.steps[:, None] * np.array([np.ones(len(up)), np.cos(up)])
        # Rounding and spreading each add a twelfth of a side's square to the variance.
        noise = noise * np.sqrt(np.maximum(grid.step**2 - sides**2, 0) / 6 + blur)
        points += noise[0] * np.cross(points, east, axis=0) + noise[1] * east
    else:
        points = readings.T + np.sqrt(blur) * noise
    return (points / np.sqrt(dot(points, points))).T

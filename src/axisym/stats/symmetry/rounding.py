"""A warning for directions that were rounded coarsely beside their spread."""

from typing import NamedTuple

import numpy as np

from axisym.stats.cautions import warn
from axisym.stats.numerics.geometry import decomposition
from axisym.stats.validation import Array

_FINEST_GRID = 1e-5  # radians
_NEAR_AXIS = np.cos(np.radians(30))
_ROUND_STEPS = np.radians([0.5, 1, 2, 5, 10])
_SAME_ANGLE = np.radians(0.02)


class _Grid(NamedTuple):
    """A step near the axis, in radians, and the share of the rows that were rounded to it."""

    step: float
    share: float = 1


def _lattice_step(angles: Array) -> float:
    """The step of which all differences are multiples, or 0."""
    gaps = np.diff(np.sort(angles))
    gaps = gaps[gaps > 1e-9]
    if len(gaps) < 2 or gaps.min() < _FINEST_GRID:
        return 0.0
    multiples = gaps / gaps.min()
    return float(gaps.min()) if np.abs(multiples - multiples.round()).max() < 1e-3 else 0.0


def _repeat_step(points: Array, sines: Array) -> float:
    """Where rows repeat about the axis, the distance between neighbouring values; else 0.

    This finds a grid in any frame, such as that of rounded coordinates.
    """
    labels = (np.sqrt(np.arange(2, len(points) + 2)) @ points).round(12)
    _, distinct, counts = np.unique(labels, return_index=True, return_counts=True)
    nearest = np.argsort(sines[distinct])[:12]
    if len(nearest) < 2 or counts[nearest].mean() < 1.5:
        return 0.0
    near = points[:, distinct[nearest]]
    angles = np.sort(np.arccos(np.minimum(np.abs(near.T @ near), 1)), axis=1)
    return float(np.median(angles[:, min(2, len(nearest) - 1)]))


def _favoured_share(angles: Array, step: float, finest: float) -> float:
    """The share of angles that lie whole steps apart, beyond chance and its error."""
    resolution, places = max(finest, _SAME_ANGLE), round(step / _SAME_ANGLE)
    bins = (angles / _SAME_ANGLE).round().astype(int)
    shares = np.bincount(bins % places, minlength=places) / len(angles)
    best, apart = int(shares.argmax()), round(resolution / _SAME_ANGLE)
    # A cluster narrower than the step favours some angles too, but with their neighbours.
    beside = shares.take([best - apart, best + apart], mode="wrap").mean()
    if (chance := max(resolution / step, beside)) > 0.6:
        return 0.0
    share = shares[best]
    # One that is narrower than a bin has no neighbours, but its angles are not tied.
    fullest = angles[bins == np.bincount(bins[bins % places == best]).argmax()]
    if np.unique(fullest.round(9), return_counts=True)[1].max() < len(fullest) / 2:
        share -= len(fullest) / len(angles)
    luck = 3 * np.sqrt(chance * (1 - chance) / len(angles)) + 2 / len(angles)
    return float(max(0, share - chance - luck) / (1 - chance))


def _grids(points: Array, theta: Array, sines: Array, given: bool) -> list[_Grid]:
    """The grid of all the rows, and any coarser one that many favour, as compass readings do."""
    if len(points) > 3:
        return [_Grid(_repeat_step(points, sines))]
    across, from_pole = np.hypot(points[0], points[1]), np.hypot(theta[0], theta[1])
    # Both angles are taken so that the two ends of a line agree.
    up = np.arctan2(np.abs(points[2]), across)
    around = np.arctan2(points[1], points[0])[across > 1e-9] % np.pi
    up_step, around_step = _lattice_step(up), _lattice_step(around)
    favoured = [
        _Grid(step * scale, _favoured_share(angles, step, finest))
        for step in _ROUND_STEPS
        for angles, finest, scale in ((up, up_step, 1), (around, around_step, from_pole))
        if len(angles)
    ]
    about_pole = given and from_pole < 1e-9  # where a grid of angles is itself symmetric
    if up_step or around_step:
        return [] if about_pole else [_Grid(max(up_step, around_step * from_pole)), *favoured]
    return [*([] if about_pole else favoured), _Grid(_repeat_step(points, sines))]


def note_rounding(
    points: Array, theta: Array, n: int, *, given: bool, axial: bool, rings: bool
) -> None:
    """`points` stand for a sample of n. `rings`: the test also looks across the width of a ring.

    A point within a step of the axis has a sign that the grid chose. With a share f of those, a
    statistic's false non-centrality grows as n f². The bounds are set by simulation.
    """
    if not rings and (np.abs(theta @ points) > _NEAR_AXIS).sum() < 2:
        return
    parts = decomposition(points, theta, axial=axial)
    width = np.arctan2(parts.sines, parts.cosines).std()
    for step, share in _grids(points, theta, parts.sines, given):
        if step < _FINEST_GRID:
            continue
        near, weight = int((parts.sines < np.sin(min(step, 1))).sum()), n * share**2
        crowded = weight * near * (near - 1) / (parts.n * (parts.n - 1)) > 1.5
        if crowded or (rings and weight * step**4 > 300 * width**4):
            warn(
                f"{'many of ' * (share < 1)}the directions look rounded to about "
                f"{np.degrees(step):.2g}°, which is coarse beside their spread: the rounding alone "
                "can make a test reject, so use unrounded values"
            )
            return

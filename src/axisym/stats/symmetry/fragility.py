"""Warnings for data on which a test would mislead in silence."""

import numpy as np
from scipy import special

from axisym.stats.axis.candidates import Candidate
from axisym.stats.cautions import warn
from axisym.stats.validation import Array

POORLY_DETERMINED_DEGREES = 15.0
_MOST_INSPECTED_COORDINATES = 100_000
# A radius in standard errors, the fewest points within it, and the n f² that does harm.
_CROWDS = ((2, 12, 3.0), (1, 6, 1.5))
_RIM = np.sin(np.radians(10))
_OPPOSITE = -np.cos(np.radians(25))


def inspected_rows(matrix: Array) -> Array:
    """Enough rows to judge a sample by."""
    wanted = int(np.clip(_MOST_INSPECTED_COORDINATES // matrix.shape[1], 20, 2000))
    return matrix[:: -(-len(matrix) // wanted)]


def _wild_points(candidate: Candidate) -> int:
    """How many far points there are, if they can drag the axis across the core of a cluster."""
    sines = candidate.parts.sines
    if candidate.error < 0.05 * np.median(inspected_rows(sines[:, None])):
        return 0
    # The core is measured about its own centre, which the axis may have left.
    tangent = candidate.parts.signs * sines
    centre = np.median(inspected_rows(tangent.T), axis=0)
    distances = np.linalg.norm(tangent - centre[:, None], axis=0)
    core = float(np.median(inspected_rows(distances[:, None])))
    dragged = sines @ sines > len(sines) * (3 * core) ** 2 and candidate.error > 0.15 * core
    return int((distances > 4 * core).sum()) if dragged else 0


def _crowd_at_axis(candidate: Candidate) -> int:
    """How many points crowd the axis more tightly than it is known, if that can mislead a test.

    Its error chooses their signs. With a share f of those, the false non-centrality grows as n f².
    A diffuse sample is left out, since its vague axis is allowed for.
    """
    parts, error = candidate.parts, float(candidate.error)
    has_own_warning = np.degrees(error) > POORLY_DETERMINED_DEGREES
    if has_own_warning or not (around := parts.sines < 4 * error).any():
        return 0
    # About the crowd's own centre, which the axis may have left behind.
    offsets = parts.signs[:, around] * np.copysign(parts.sines, parts.cosines)[around]
    distances = np.linalg.norm(offsets - np.median(offsets, axis=1, keepdims=True), axis=0)
    for errors, fewest, harmful in _CROWDS:
        near = int((distances < errors * error).sum())
        if_uniform = parts.n * special.betainc(parts.q / 2, 0.5, (errors * error) ** 2)
        if near >= max(fewest, 2 * if_uniform) and near * (near - 1) > harmful * parts.n:
            return near
    return 0


def note_dragged_axis(candidate: Candidate) -> None:
    """Far points can leave the axis too uncertain for the tight cluster that lies around it."""
    n, harm = candidate.parts.n, "which can make the scatter, location and hybrid tests reject"
    if wild := _wild_points(candidate):
        warn(
            f"wild points (outliers) pull the estimated axis about: {wild} of {n} lie far outside "
            f"the rest, {harm}. Give theta, check those rows, or rely on the omnibus test"
        )
    elif near := _crowd_at_axis(candidate):
        warn(
            f"the estimated axis is vague beside the cluster around it: {near} of {n} points lie "
            f"within two of its standard errors of one spot, {harm}. Give theta, or rely on the "
            "omnibus test"
        )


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
    """A fitted rim is drawn through p of the points, which are therefore no evidence."""
    if normal is None or (heights := normal @ points).min() < -1e-9:
        return False
    low = np.flatnonzero(heights < _RIM)
    rim = points[:, low[:200]]
    next_band = (heights < 2 * _RIM).sum() - len(low)  # a ring thins out before the rim
    count, fewest = (len(low) - len(points), 1 + 2 * len(points)) if fitted else (len(low), 4)
    crowded = count >= max(fewest, 0.05 * len(heights), 0.4 * next_band)
    return crowded and (rim.T @ rim).min() < _OPPOSITE


def note_unflagged_lines(points: Array, theta: Array | None) -> None:
    """Lines recorded in one hemisphere stop dead at its rim, and go on from the opposite side.

    `theta` is a given axis, towards which folding may change nothing.
    """
    p, mean = len(points), points.mean(axis=1)
    if theta is not None and min((theta @ points).max(), (-theta @ points).max()) < 1e-9:
        return
    if p > 10 or np.linalg.norm(mean) < 0.05 or np.ptp(points, axis=1).max() < 1:
        return
    # A recorded half-space is mostly a coordinate's. A fitted one needs more points to convince.
    normals = [normal for normal in np.diag(np.sign(mean)) if normal.any()]
    recorded = any(_crowds_rim(points, normal, fitted=False) for normal in normals)
    if recorded or _crowds_rim(points, _half_space_normal(points), fitted=True):
        warn(
            "the directions all lie in one half-space and crowd its rim, as lines recorded in one "
            "hemisphere do. If x and -x are the same observation, use axial=True"
        )

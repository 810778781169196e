"""The axis about which a sample falls into the thinnest rings.

Moments can miss that axis altogether: two rings at ±35° have no mean and three equal eigenvalues.
"""

import numpy as np

from axisym.stats.numerics.geometry import eigenpairs
from axisym.stats.validation import Array

_CLEAR_GAIN = 7  # in log-likelihood; on smooth data the search gains less than this by chance
_MOST_POINTS = 400
_FIRST_TRIALS = 600
_KEPT, _TRIALS, _ROUNDS = 4, 16, 24


def _own_frame(points: Array) -> Array:
    """Axes that turn with the sample, so that the search does too."""
    frame = eigenpairs(points)[1]
    local = frame.T @ points
    return frame * np.where(local @ local[-1] ** 3 < 0, -1, 1)


def _entropy(axes: Array, points: Array, axial: bool) -> Array:
    """Minus the log-likelihood of the best symmetric law about each axis, by Vasicek's spacings."""
    p, n = points.shape
    cosines = axes @ points
    cosines = np.sort(np.abs(cosines) if axial else cosines, axis=-1)
    step = max(2, round(np.sqrt(n) / 2))
    ranks = np.arange(n)
    spacings = (
        cosines[..., np.minimum(ranks + step, n - 1)] - cosines[..., np.maximum(ranks - step, 0)]
    )
    ring_sizes = (p - 3) / 2 * np.log(np.maximum(1 - cosines**2, 1e-15))
    return (np.log(spacings + 1e-15) + ring_sizes).sum(axis=-1)


def _unit(axes: Array) -> Array:
    return axes / np.linalg.norm(axes, axis=-1, keepdims=True)


def thinner_rings(points: Array, starts: list[Array], axial: bool) -> Array | None:
    """An axis with clearly thinner rings than the first of `starts` has, if there is one.

    It tries the starts and axes all over the sphere, then closes in on the best few.
    """
    frame = _own_frame(points)
    local = frame.T @ points
    stride = -(-local.shape[1] // _MOST_POINTS)
    local = local[:, np.argsort(np.abs(local[-1]))[::stride]]
    p = len(local)
    pattern = np.random.default_rng(0)  # a fixed design: one sample has one answer
    given = np.array(starts) @ frame
    given *= np.where(given[:, -1:] < 0, -1, 1)
    axes = np.vstack([given, _unit(pattern.normal(size=(_FIRST_TRIALS, p)))])
    best = axes[np.argsort(_entropy(axes, local, axial))[:_KEPT]]
    reach, rows = np.full((_KEPT, 1, 1), 0.15 / np.sqrt(p)), np.arange(_KEPT)
    for _ in range(_ROUNDS * (p - 1) // 2):
        steps = reach * pattern.normal(size=(_KEPT, _TRIALS, p))
        steps[:, 0] = 0
        trials = _unit(best[:, None] + steps)
        winners = _entropy(trials, local, axial).argmin(axis=-1)
        best = trials[rows, winners]
        reach[winners == 0] /= 2
    gains = _entropy(given[0], local, axial) - _entropy(best, local, axial)
    return frame @ best[gains.argmax()] if gains.max() > _CLEAR_GAIN else None

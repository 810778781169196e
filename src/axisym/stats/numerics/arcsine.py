"""Arcsines for Kuiper's and Giné's statistics, of single signs and over all pairs.

In single precision, which only simulations use, a polynomial replaces NumPy's own function, as
that takes ten to twenty times longer on most processors.
"""

from functools import cache
from itertools import pairwise

import numpy as np

from axisym.stats.validation import Array

_TILE_ENTRIES = 100_000  # A tile of pairs must fit the cache.
_ONES = np.ones(_TILE_ENTRIES, np.float32)


@cache
def _coefficients() -> list[float]:
    series = np.polynomial.Chebyshev.interpolate(
        lambda root: np.arccos(root) / np.sqrt(1 - root**2), 5, domain=[0, 1]
    )
    return series.convert(kind=np.polynomial.Polynomial).coef[::-1].tolist()


def arcsine_ratio(roots: Array) -> Array:
    """arcsin(t)/t, within 4e-5, from √(1 - t²), in which it is smooth right up to t = ±1."""
    leading, *middle, constant = _coefficients()
    ratio = roots * leading
    for coefficient in middle:
        ratio += coefficient
        ratio *= roots
    ratio += constant
    return ratio


def circle_angles(signs: Array) -> Array:
    """The angle of each point of the unit circle from the first axis, between -π and π."""
    if signs.dtype == np.float64:
        return np.arctan2(signs[1], signs[0])
    angles = arcsine_ratio(np.abs(signs[1]))
    angles *= signs[0]
    np.subtract(np.pi / 2, angles, out=angles)
    return np.copysign(angles, signs[1], out=angles)


def _tile_sums(cosines: Array) -> tuple[Array, Array]:
    """Row sums of arcsin(t) and of √(1 - t²)."""
    if cosines.dtype == np.float64:
        np.clip(cosines, -1, 1, out=cosines)
        return np.arcsin(cosines).sum(axis=-1), np.sqrt((1 - cosines) * (1 + cosines)).sum(axis=-1)
    sines = np.square(cosines)
    np.subtract(1, sines, out=sines)
    np.sqrt(np.abs(sines, out=sines), out=sines)
    return np.vecdot(cosines, arcsine_ratio(sines)), np.vecdot(sines, _ONES[: sines.shape[-1]])


def pair_sums(signs: Array) -> tuple[Array, Array]:
    """Σ arcsin(U_i'U_j) and Σ sin Ψ_ij over all i and j, for signs of shape (q, ..., n)."""
    q, n = len(signs), signs.shape[-1]
    columns = np.ascontiguousarray(signs.reshape(q, -1, n).transpose(1, 0, 2))
    rows = np.ascontiguousarray(columns.transpose(0, 2, 1))
    totals = np.zeros((2, len(rows)))
    height = 20 if n <= 2000 else 200
    for top in range(0, n, height):
        bottom = min(top + height, n)
        # The square on the diagonal counts once; the tiles beside it stand for their mirror too.
        edges = [top, *range(bottom, n, _TILE_ENTRIES // height), n]
        for left, right in pairwise(edges):
            samples = max(1, _TILE_ENTRIES // ((bottom - top) * (right - left)))
            for first in range(0, len(rows), samples):
                batch = slice(first, first + samples)
                tile = rows[batch, top:bottom] @ columns[batch, :, left:right]
                tile = tile.reshape(len(tile), -1)
                if left == top:
                    tile[:, :: bottom - top + 1] = 1  # the root would magnify their rounding
                arcsines, sines = _tile_sums(tile)
                copies = 1 if left == top else 2
                totals[0, batch] += copies * arcsines
                totals[1, batch] += copies * sines
    return totals[0].reshape(signs.shape[1:-1]), totals[1].reshape(signs.shape[1:-1])

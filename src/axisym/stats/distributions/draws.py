"""Elementary samplers. Each returns coordinates first, in single or double precision."""

import hashlib
from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from axisym.stats.numerics.geometry import dot
from axisym.stats.validation import Array

Precision = type[np.float32] | type[np.float64]


def stream(seed: int, name: str) -> Generator:
    """Name a random stream after its use, so that no split or order of the work changes it."""
    digest = hashlib.sha256(f"{seed}/{name}".encode()).digest()
    return np.random.default_rng(int.from_bytes(digest[:16]))


def batch_sizes(total: int, most: int) -> list[int]:
    """Sizes that add up to `total`, so that many draws need little memory."""
    return [min(most, total - done) for done in range(0, total, most)]


def open_uniform(rng: Generator, count: int, dtype: Precision) -> Array:
    """Uniform on (0, 1), never at either end: the ends would put a point on the axis."""
    if dtype is np.float64:
        return np.maximum(rng.random(count), 2.0**-54)
    # Two draws from each 64-bit word, as the mantissas of numbers in [1, 2).
    words = rng.bit_generator.random_raw((count + 1) // 2).view(np.uint32)[:count]
    words >>= 9
    words |= 0x3F800000
    values = words.view(np.float32)
    values -= 1 - 2.0**-24
    return values


def uniform_directions(rng: Generator, p: int, count: int, dtype: Precision) -> Array:
    if p == 1:
        return np.where(open_uniform(rng, count, dtype) < 0.5, dtype(-1), dtype(1))[None]
    if p > 3:
        normals = rng.standard_normal((p, count), dtype)
        return normals / np.sqrt(dot(normals, normals))
    points = np.empty((p, count), dtype)
    angles = open_uniform(rng, count, dtype)
    angles *= 2 * np.pi
    np.cos(angles, out=points[0])
    np.sin(angles, out=points[1])
    if p == 3:  # Archimedes: the height is uniform
        height = open_uniform(rng, count, dtype)
        points[:2] *= 2 * np.sqrt(height * (1 - height))
        points[2] = 2 * height - 1
    return points


def by_rejection(propose: Callable[[int], tuple[Array, Array]], count: int) -> Array:
    """Collect `count` columns from `propose(m)`, which returns m candidates and which to keep."""
    pieces, wanted, tried, size = [], count, 0, count
    while True:
        candidates, accepted = propose(size)
        pieces.append(candidates.take(np.flatnonzero(accepted)[:wanted], axis=-1))
        wanted -= pieces[-1].shape[-1]
        tried += size
        if wanted == 0:
            return np.concatenate(pieces, axis=-1)
        rate = (count - wanted + 1) / (tried + 1)
        size = min(int(1.05 * wanted / rate) + 50, max(count, 1 << 16))


def _symmetric_beta(rng: Generator, p: int, count: int, dtype: Precision) -> tuple[Array, Array]:
    """Z and 1 - Z for Z ~ Beta((p - 1)/2, (p - 1)/2), by Ulrich's polar method."""
    angles = open_uniform(rng, count, dtype)
    if p == 2:
        angles *= np.pi / 2
        return np.square(np.sin(angles)), np.square(np.cos(angles))
    squared_radius = open_uniform(rng, count, dtype)
    if p != 4:
        squared_radius = -np.expm1(np.log(squared_radius) * (2 / (p - 2)))
    half = 0.5 * np.sqrt(squared_radius) * np.cos(np.pi * angles)
    return 0.5 - half, 0.5 + half


def vmf_cosines(
    rng: Generator, p: int, eta: float, count: int, dtype: Precision
) -> tuple[Array, Array]:
    """Cosines and sines of a von Mises-Fisher sample, for eta ≥ 0.

    Both methods work with 1 - V, so that the sines stay accurate at any concentration.
    """
    if p == 3 and eta >= 1:  # inversion; it would cancel for small eta
        floor = float(np.exp(-2 * eta))
        versines = np.log(open_uniform(rng, count, dtype) * (1 - floor) + floor)
        versines *= -1 / eta
        return 1 - versines, np.sqrt(np.abs(versines * (2 - versines)))

    b = float((p - 1) / (2 * eta + np.hypot(2 * eta, p - 1)))

    def propose(size: int) -> tuple[Array, Array]:
        """Wood's (1994) envelope."""
        near, far = _symmetric_beta(rng, p, size, dtype)
        near *= b
        inverse = 1 / (far + near)
        ratio = inverse * ((1 + b) / 2)
        accepted = (p - 1) * (np.log(ratio) + 1 - ratio) >= np.log(open_uniform(rng, size, dtype))
        candidates = np.empty((2, size), dtype)
        np.subtract(far, near, out=candidates[0])
        np.sqrt(4 * far * near, out=candidates[1])
        candidates *= inverse
        return candidates, accepted

    cosines, sines = by_rejection(propose, count)
    return cosines, sines

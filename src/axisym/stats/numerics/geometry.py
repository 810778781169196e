"""The tangent-normal decomposition, over batches of samples.

Inside `stats`, coordinates come first and observations last: points have shape (p, ..., n),
signs (q, ..., n) with q = p - 1, and an axis (p,) or (p, ...). Each coordinate is then one
contiguous array, which is what makes small p fast.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache, cached_property
from math import ceil

import numpy as np
from threadpoolctl import ThreadpoolController

from axisym.stats.validation import FEWEST_POINTS, Array, warn

# Closer to the axis than this, a double-precision point's sign is rounding error.
ON_AXIS = 2.0**-46
_SMALL_MATRIX = 50
_controller = cache(ThreadpoolController)  # Finding the libraries takes longer than a small test.


@contextmanager
def one_thread() -> Iterator[None]:
    """Keep BLAS on one thread, since on a busy machine each shared call waits for another core."""
    with _controller().limit(limits=1, user_api="blas"):
        yield


def dot(left: Array, right: Array) -> Array:
    """Inner product over the coordinates."""
    return np.einsum("i...,i...->...", left, right)


def angle_between(axis: Array, other: Array) -> Array:
    """In radians, between lines: at most a right angle."""
    return np.arccos(np.minimum(np.abs(dot(axis, other)), 1))


def split(points: Array, theta: Array) -> tuple[Array, Array]:
    """Cosines, and coordinates in the default tangent basis, without forming that basis.

    The basis is a Householder reflection about theta's largest coordinate, signed so that
    nothing cancels. For theta = ±e_k it is the other coordinate vectors, in order.
    """
    pivot = int(np.abs(theta.reshape(len(theta), -1)[:, 0]).argmax())
    others = points[1:] if pivot == 0 else np.delete(points, pivot, axis=0)
    if theta.ndim == 1 and np.count_nonzero(theta) == 1:
        return points[pivot] * float(theta[pivot]), others
    theta = theta.astype(points.dtype).reshape(theta.shape + (1,) * (points.ndim - theta.ndim))
    cosines = dot(theta, points)
    along = np.copysign(1, theta[pivot]) * points[pivot]
    along += cosines
    tangent = (np.delete(theta, pivot, axis=0) / (-1 - np.abs(theta[pivot]))) * along
    tangent += others
    return cosines, tangent


def default_frame(theta: Array) -> Array:
    """The orthogonal matrix whose columns are theta and the default tangent basis."""
    return np.column_stack([theta, split(np.eye(len(theta)), theta)[1].T]) + 0.0


def compose(cosines: Array, sines: Array, signs: Array) -> Array:
    """Points with these cosines and signs about the first coordinate axis."""
    points = np.empty((len(signs) + 1, *signs.shape[1:]), signs.dtype)
    points[0] = cosines
    np.multiply(sines, signs, out=points[1:])
    return points


def versine(cosines: Array, sines: Array) -> Array:
    """1 - V, keeping its digits next to the axis."""
    return np.where(cosines > 0, sines**2 / (1 + np.abs(cosines)), 1 - cosines)


def outer_sum(signs: Array, weights: Array | None = None) -> Array:
    """Σ w U U', with shape (..., q, q)."""
    weighted = signs if weights is None else signs * weights
    if len(signs) <= 4:  # a matrix product per sample would be all overhead
        return np.moveaxis(np.vecdot(weighted[:, None], signs[None]), (0, 1), (-2, -1))
    return np.moveaxis(weighted, 0, -2) @ np.moveaxis(signs, 0, -1)


def eigenpairs(vectors: Array) -> tuple[Array, Array]:
    """Eigenvalues of Σ x x' in increasing order, and its eigenvectors as columns.

    With far more coordinates than vectors, only the n pairs that the vectors span.
    """
    if len(vectors) <= max(vectors.shape[-1], _SMALL_MATRIX):
        return np.linalg.eigh(outer_sum(vectors))
    columns, roots, _ = np.linalg.svd(np.moveaxis(vectors, 0, -2), full_matrices=False)
    return np.square(roots[..., ::-1]), columns[..., ::-1]


def largest_coordinate_positive(vectors: Array) -> Array:
    """Of x and -x, always the same one."""
    return vectors * np.sign(np.take_along_axis(vectors, np.abs(vectors).argmax(axis=0)[None], 0))


def thinned(points: Array, most: int) -> Array:
    """At most so many of the points, evenly spaced in their order."""
    return points[:, :: ceil(points.shape[1] / most)]


def fold(points: Array, theta: Array) -> Array:
    """The end of each line that is nearer to theta."""
    return points * np.where(dot(theta[..., None], points) < 0, -1, 1)


def traceless_norm(matrices: Array) -> Array:
    """Squared Frobenius norm of matrices once the multiple of the identity is taken out."""
    q = matrices.shape[-1]
    mean = np.trace(matrices, axis1=-2, axis2=-1)[..., None, None] / q
    return np.square(matrices - mean * np.eye(q)).sum(axis=(-2, -1))


def scatter_norm(signs: Array, weights: Array | None = None) -> Array:
    """‖Σ w (U U' - I/q)‖², through a q × q or an n × n matrix, whichever is smaller."""
    q, n = len(signs), signs.shape[-1]
    if q <= n:
        return traceless_norm(outer_sum(signs, weights))
    kernel = np.square(np.moveaxis(signs, 0, -1) @ np.moveaxis(signs, 0, -2)) - 1 / q
    weights = np.ones(n) if weights is None else weights
    return np.vecdot((kernel @ weights[..., None])[..., 0], weights)


@dataclass(frozen=True)
class Decomposition:
    """Cosines V, sines √(1 - V²) and signs U.

    `estimated`: the axis came from these points. `axial`: they are lines, folded so that V ≥ 0.
    `axis_error`, in radians, is set where the statistics are to allow for it, and the axis then
    rests on `axis_n` of the points.
    """

    cosines: Array
    sines: Array
    signs: Array
    estimated: bool = False
    axial: bool = False
    axis_error: Array | None = None
    axis_n: Array | float = np.inf

    @property
    def n(self) -> int:
        return self.signs.shape[-1]

    @property
    def q(self) -> int:
        return len(self.signs)

    @cached_property
    def sign_sum(self) -> Array:
        return np.vecdot(self.signs, np.ones(self.n, self.signs.dtype))

    @cached_property
    def scatter_norm(self) -> Array:
        return scatter_norm(self.signs)

    @cached_property
    def shared_statistics(self) -> dict[str, Array]:
        """Statistics that several tests of these points share."""
        return {}

    def off_axis(self) -> Array:
        return self.sines > ON_AXIS

    def select(self, kept: Array) -> "Decomposition":
        if kept.all():
            return self
        return replace(
            self, cosines=self.cosines[kept], sines=self.sines[kept], signs=self.signs[:, kept]
        )


def decomposition(
    points: Array, theta: Array, *, estimated: bool = False, axial: bool = False
) -> Decomposition:
    cosines, tangent = split(points, theta)
    if axial:
        cosines, tangent = np.abs(cosines), tangent * np.where(cosines < 0, -1, 1)
    # From the tangent part, not from 1 - V², which has no digits left next to the axis.
    sines = np.sqrt(dot(tangent, tangent))
    if sines.size and sines.min() < ON_AXIS:
        np.maximum(sines, ON_AXIS, out=sines)
    return Decomposition(cosines, sines, tangent / sines, estimated, axial)


def note_points_on_axis(left: int, total: int) -> None:
    if left < FEWEST_POINTS:
        raise ValueError(f"x has too few points off the axis: {left} of {total}")
    if left < total:
        warn(f"left out {total - left} of {total} points: they lie on the axis and have no sign")


def usable_parts(parts: Decomposition) -> Decomposition:
    """The points that have a sign."""
    usable = parts.select(parts.off_axis())
    note_points_on_axis(usable.n, parts.n)
    return usable


class PooledSigns:
    """The first two moments of the signs about a given axis, added up piece by piece."""

    def __init__(self, q: int) -> None:
        self.n = 0
        self.q = q
        self.sign_sum = np.zeros(q)
        self._outer_sum = np.zeros((q, q))

    def add(self, parts: Decomposition) -> None:
        self.n += parts.n
        self.sign_sum += parts.sign_sum
        self._outer_sum += outer_sum(parts.signs)

    @property
    def scatter_norm(self) -> Array:
        return traceless_norm(self._outer_sum)

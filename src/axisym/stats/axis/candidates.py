"""The axes that a symmetric sample might have, each with its error, over batches of samples."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from axisym.stats.axis.estimators import end_eigenvectors, spherical_mean
from axisym.stats.numerics.geometry import (
    Decomposition,
    decomposition,
    dot,
    eigenpairs,
    fold,
    largest_coordinate_positive,
    outer_sum,
)
from axisym.stats.symmetry import statistics
from axisym.stats.validation import Array

Kind = Literal["mean", "pca", "circle"]
_NO_GAP = 1e-12  # per point
_WIDEST_QUADRIC = 12  # its matrix has p⁴/4 entries


@dataclass(frozen=True)
class Candidate:
    """An estimate `theta` from `points`. The kind "circle" is the pole of the best small circle."""

    kind: Kind
    theta: Array
    points: Array
    axial: bool

    @cached_property
    def parts(self) -> Decomposition:
        return decomposition(self.points, self.theta, estimated=True, axial=self.axial)

    def score(self, parts: Decomposition | None = None) -> tuple[Array, Array]:
        """The ψ of the equation Σ ψ U = 0 that theta solves, and its slope in the polar angle."""
        parts = parts or self.parts
        if self.kind == "mean":
            return parts.sines, parts.cosines
        centre = parts.cosines.mean(axis=-1, keepdims=True) if self.kind == "circle" else 0
        return statistics.eigenvector_score(parts, centre)

    @cached_property
    def _linearised(self) -> tuple[Array, Array]:
        """Each point's pull on theta, and whether anything holds theta in place."""
        cosines, tangent = self.parts.cosines, self.parts.signs * self.parts.sines
        least = _NO_GAP * self.parts.n
        if self.kind == "mean":
            resultant = cosines.sum(axis=-1, keepdims=True)
            return tangent / np.maximum(resultant, least), resultant[..., 0] > least
        if self.kind == "circle":
            cosines, tangent = _centred(cosines), _centred(tangent)
        # First-order perturbation of an eigenvector: each cross moment over its eigenvalue gap.
        values, vectors = eigenpairs(tangent)
        gaps = np.vecdot(cosines, cosines)[..., None] - values
        apart = np.abs(gaps) > least
        moments = vectors.mT @ np.moveaxis(tangent * cosines, 0, -2)
        pulls = vectors @ (moments / np.where(apart, gaps, least)[..., None])
        return np.moveaxis(pulls, -2, 0), apart.all(axis=-1)

    @property
    def influence(self) -> Array:
        """Terms, shaped as the signs, that vary as theta's error does when they are added up."""
        return self._linearised[0]

    @cached_property
    def error(self) -> Array:
        """The root mean square angle to the true axis, in radians."""
        pulls, held = self._linearised
        return np.where(held, np.sqrt(dot(pulls, pulls).sum(axis=-1)), np.inf)


def _centred(values: Array) -> Array:
    return values - values.mean(axis=-1, keepdims=True)


def _quadric_axis(points: Array) -> Array:
    """The axis of the cone x'A x = constant that fits best, which needs no end of a line chosen."""
    p, n = len(points), points.shape[-1]
    rows, columns = np.triu_indices(p)
    diagonal = rows == columns
    scales = np.where(diagonal, 1, np.sqrt(2))
    products = np.einsum("i,i...->i...", scales, points[rows] * points[columns])
    # A = I fits any unit vectors, so it is ruled out.
    misfit = outer_sum(_centred(products)) + n * np.outer(diagonal, diagonal)
    form = np.zeros((*points.shape[1:-1], p, p))
    form[..., columns, rows] = np.linalg.eigh(misfit)[1][..., 0] / scales
    values, vectors = np.linalg.eigh(form, UPLO="L")
    axis = np.where(values[..., -1:] > -values[..., :1], vectors[..., -1], vectors[..., 0])
    return np.moveaxis(axis, -1, 0)


def _circle_pole(points: Array) -> Array:
    return np.moveaxis(eigenpairs(_centred(points))[1][..., 0], -1, 0)


def _circle(points: Array, principal: Array, axial: bool) -> Array:
    if not axial:
        return _circle_pole(points)
    p, n = len(points), points.shape[-1]
    theta = _quadric_axis(points) if p <= _WIDEST_QUADRIC and n > p * (p + 1) / 2 else principal
    for _ in range(2):  # the first fold may put a few lines on the wrong side
        theta = _circle_pole(fold(points, theta))
    return theta


def candidates(points: Array, *, axial: bool, circle: bool) -> list[Candidate]:
    """The mean unless the points are lines, the two end eigenvectors, and perhaps the circle.

    An axis that so few points would fit by chance is left out.
    """
    p, n = len(points), points.shape[-1]
    principal, other = end_eigenvectors(points)
    axes: list[tuple[Kind, Array]] = [] if axial else [("mean", spherical_mean(points))]
    axes.append(("pca", largest_coordinate_positive(principal)))
    if n >= 2 * p:
        axes.append(("pca", largest_coordinate_positive(other)))
    if circle and n > p + 1:
        axes.append(("circle", _circle(points, principal, axial)))
    return [Candidate(kind, theta, points, axial) for kind, theta in axes]

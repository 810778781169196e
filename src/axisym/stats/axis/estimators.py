"""The paper's two estimators of the axis, over batches of samples."""

import numpy as np

from axisym.stats.numerics.geometry import dot, eigenpairs, largest_coordinate_positive
from axisym.stats.validation import Array


def spherical_mean(points: Array) -> Array:
    total = np.vecdot(points, np.ones(points.shape[-1], points.dtype))
    return total / np.maximum(np.sqrt(dot(total, total)), np.finfo(total.dtype).tiny)


def end_eigenvectors(points: Array) -> tuple[Array, Array]:
    """The two end eigenvectors of the uncentred X'X, the one that stands further apart first."""
    values, vectors = eigenpairs(points)
    first_apart = values[..., -1] - values[..., :-1].mean(axis=-1)
    last_apart = values[..., 1:].mean(axis=-1) - values[..., 0]
    takes_first = (first_apart >= last_apart) | (values.shape[-1] < len(points))
    first, last = np.moveaxis(vectors[..., -1], -1, 0), np.moveaxis(vectors[..., 0], -1, 0)
    return np.where(takes_first, first, last), np.where(takes_first, last, first)


def principal_axis(points: Array) -> Array:
    return largest_coordinate_positive(end_eigenvectors(points)[0])


ESTIMATORS = {"mean": spherical_mean, "pca": principal_axis}

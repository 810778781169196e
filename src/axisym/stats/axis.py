"""Estimators of the axis of symmetry, and the choice between them."""

import warnings
from dataclasses import dataclass
from pathlib import Path
from sys import _getframe

import numpy as np
from numpy.typing import ArrayLike

from axisym.stats import validation
from axisym.stats.geometry import dot, outer_sum, split
from axisym.stats.validation import Array

POORLY_DETERMINED_DEGREES = 15.0


class AxisWarning(UserWarning):
    """The axis is poorly determined, or points lie on it: read the result with care."""


def warn(message: str, category: type[Warning] = AxisWarning) -> None:
    """Warn at the caller's line, however deep in the library the cause was found."""
    library = str(Path(__file__).parent)
    frame, level = _getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(library):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


@dataclass(frozen=True, eq=False)
class AxisEstimate:
    """`standard_error` is the root mean square angle to the true axis, in degrees."""

    theta: Array
    estimator: str
    standard_error: float


def spherical_mean(points: Array) -> Array:
    total = np.vecdot(points, np.ones(points.shape[-1], points.dtype))
    return total / np.maximum(np.sqrt(dot(total, total)), np.finfo(total.dtype).tiny)


def principal_axis(points: Array) -> Array:
    """The first or last eigenvector of the uncentred X'X, whichever stands further apart."""
    values, vectors = np.linalg.eigh(outer_sum(points))
    first_apart = values[..., -1] - values[..., :-1].mean(axis=-1)
    last_apart = values[..., 1:].mean(axis=-1) - values[..., 0]
    axis = np.where((first_apart >= last_apart)[..., None], vectors[..., -1], vectors[..., 0])
    largest = np.take_along_axis(axis, np.abs(axis).argmax(axis=-1)[..., None], axis=-1)
    return np.moveaxis(axis * np.sign(largest), -1, 0)


ESTIMATORS = {"mean": spherical_mean, "pca": principal_axis}


def _mean_error(points: Array, theta: Array) -> float:
    if not theta.any():
        return np.inf
    cosines, tangent = split(points, theta)
    resultant = abs(cosines.sum())
    return np.linalg.norm(tangent) / resultant if resultant > 1e-12 * len(cosines) else np.inf


def _principal_error(points: Array, theta: Array) -> float:
    """First-order perturbation of an eigenvector: each cross moment over its eigenvalue gap."""
    cosines, tangent = split(points, theta)
    values, vectors = np.linalg.eigh(outer_sum(tangent))
    gaps = np.abs(cosines @ cosines - values)
    if gaps.min() <= 1e-12 * len(cosines):
        return np.inf
    return np.sqrt((np.square((vectors.T @ tangent) * cosines).sum(axis=1) / gaps**2).sum())


def fit_axis(points: Array, method: str) -> AxisEstimate:
    """Estimate from one checked sample, with a warning if the axis is poorly determined."""
    errors = {"mean": _mean_error, "pca": _principal_error}
    candidates = []
    for name in ESTIMATORS if method == "auto" else [method]:
        theta = ESTIMATORS[name](points)
        error = float(np.degrees(errors[name](points, theta)))
        candidates.append(AxisEstimate(validation.read_only(theta), name, error))
    best = min(candidates, key=lambda candidate: candidate.standard_error)
    if best.estimator == "mean" and np.isinf(best.standard_error):
        advice = "give theta" if method == "auto" else "give theta, or try 'pca'"
        raise ValueError(f"the rows of x sum to zero, so they have no mean direction: {advice}")
    if best.standard_error > POORLY_DETERMINED_DEGREES:
        size = f"{best.standard_error:.0f}°" if best.standard_error < 90 else "over 90°"
        warn(
            f"the axis is poorly determined by the {best.estimator} estimator (standard error "
            f"{size}), so tests about it may not hold their level"
        )
    return best


def estimate_axis(x: ArrayLike, method: str = "auto") -> AxisEstimate:
    """Estimate the axis of symmetry.

    "mean" suits one cluster and "pca" suits girdles and bipolar data. Each fails badly on the
    other's ground, so "auto" takes the one with the smaller estimated standard error.
    """
    validation.choice(method, "method", ("auto", *ESTIMATORS))
    return fit_axis(validation.unit_points(validation.sample_matrix(x)), method)

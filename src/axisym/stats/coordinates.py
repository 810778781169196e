"""Public conversions: angles, unit vectors, cosines and signs."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from axisym.stats import validation
from axisym.stats.geometry import decomposition, default_frame
from axisym.stats.validation import Array


class TangentNormal(NamedTuple):
    cosines: Array
    signs: Array


def from_angles(latitude: ArrayLike, longitude: ArrayLike) -> Array:
    """Unit vectors, shape (..., 3), from degrees. The north pole is (0, 0, 1)."""
    up = validation.finite_array(latitude, "latitude")
    around = validation.finite_array(longitude, "longitude")
    if (np.abs(up) > 90).any():
        row = int(np.argmax(np.abs(up.ravel()) > 90))
        raise ValueError(f"latitude is past 90° in row {row}: {up.ravel()[row]:g}")
    up, around = np.broadcast_arrays(np.radians(up), np.radians(around))
    return np.stack([np.cos(up) * np.cos(around), np.cos(up) * np.sin(around), np.sin(up)], -1)


def to_angles(x: ArrayLike) -> tuple[Array, Array]:
    """Latitude, and longitude from 0 to 360, in degrees, of vectors with shape (..., 3)."""
    vectors = validation.finite_array(x, "x")
    if vectors.shape[-1:] != (3,):
        raise ValueError(f"x must have 3 coordinates; got shape {vectors.shape}")
    first, second, third = np.moveaxis(vectors, -1, 0)
    latitude = np.degrees(np.arctan2(third, np.hypot(first, second)))
    return latitude, np.degrees(np.arctan2(second, first)) % 360


def tangent_basis(theta: ArrayLike) -> Array:
    """The default p × (p - 1) orthonormal basis of the plane perpendicular to theta."""
    return default_frame(validation.direction(theta, "theta"))[:, 1:]


def decompose(x: ArrayLike, theta: ArrayLike) -> TangentNormal:
    """Cosines (n,) and signs (n, p - 1), in `tangent_basis(theta)`; NaN signs on the axis."""
    points = validation.unit_points(validation.sample_matrix(x, least_p=2, least_n=1))
    parts = decomposition(points, validation.direction(theta, "theta", len(points)))
    return TangentNormal(parts.cosines, np.where(parts.off_axis(), parts.signs, np.nan).T)

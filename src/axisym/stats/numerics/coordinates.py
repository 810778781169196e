"""Public conversions: angles, unit vectors, cosines and signs."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from axisym.stats import validation
from axisym.stats.numerics.geometry import decomposition, default_frame
from axisym.stats.validation import Array


class TangentNormal(NamedTuple):
    cosines: Array
    signs: Array


def _carries_unit(value: Any) -> bool:
    """As astropy's quantities and table columns do, and pint's quantities."""
    return hasattr(getattr(value, "unit", None), "to") or hasattr(type(value), "m_as")


def _in_degrees(angle: Any, name: str) -> Array:
    if isinstance(angle, list | tuple) and any(map(_carries_unit, angle)):
        return np.array([_in_degrees(part, name) for part in angle])
    if not _carries_unit(angle):
        return validation.finite_array(angle, name)
    if np.any(getattr(angle, "mask", False)):
        raise ValueError(f"{name} has masked entries")
    is_pint = hasattr(type(angle), "m_as")
    unit = angle.units if is_pint else angle.unit
    values = validation.finite_array(angle.magnitude if is_pint else angle, name)
    if str(unit).lower() in ("", "dimensionless", "deg", "degree", "degrees"):
        return values
    try:
        degrees = values * ((1 * unit).m_as("degree") if is_pint else unit.to("deg"))
    except (TypeError, ValueError):
        raise ValueError(f"{name} is in {str(unit)!r}, which is not a unit of angle") from None
    # In single precision, π/2 is a little more than a right angle.
    return np.where(np.abs(degrees) < 90.00001, np.clip(degrees, -90, 90), degrees)


def from_angles(latitude: ArrayLike, longitude: ArrayLike) -> Array:
    """Convert latitudes and longitudes to unit vectors.

    Parameters
    ----------
    latitude : array_like
        The angle from the equator, from -90 to 90 degrees: also an inclination, a plunge or an
        astronomer's declination. An astropy or pint quantity is converted from its own unit.
    longitude : array_like
        The angle around the equator, likewise: also a palaeomagnetic declination, a trend or a
        right ascension. It is broadcast against `latitude`.

    Returns
    -------
    x : ndarray, shape (..., 3)
        Latitude 90 is (0, 0, 1), and longitude 0 on the equator is (1, 0, 0). For inclinations
        and plunges the axes are therefore north, east and down.

    Examples
    --------
    >>> import axisym
    >>> axisym.from_angles([30, 90], [90, 0]).round(3).tolist()
    [[0.0, 0.866, 0.5], [0.0, 0.0, 1.0]]
    """
    up, around = _in_degrees(latitude, "latitude"), _in_degrees(longitude, "longitude")
    if (np.abs(up) > 90).any():
        row = int(np.argmax(np.abs(up.ravel()) > 90))
        raise ValueError(f"latitude is past 90° in row {row}: {up.ravel()[row]:g}")
    up, around = np.broadcast_arrays(np.radians(up), np.radians(around))
    radius = np.cos(up)
    return np.stack([radius * np.cos(around), radius * np.sin(around), np.sin(up)], -1)


def to_angles(x: ArrayLike) -> tuple[Array, Array]:
    """Convert vectors in three dimensions to latitudes and longitudes, undoing `from_angles`.

    Parameters
    ----------
    x : array_like, shape (..., 3)
        Vectors, which need not have length 1.

    Returns
    -------
    latitude : ndarray
        In degrees, from -90 to 90.
    longitude : ndarray
        In degrees, from 0 to 360.

    Examples
    --------
    >>> import axisym
    >>> latitude, longitude = axisym.to_angles([0, -1, 1])
    >>> print(f"{latitude:.1f} {longitude:.1f}")
    45.0 270.0
    """
    vectors = validation.finite_array(x, "x")
    if vectors.shape[-1:] != (3,):
        raise ValueError(f"x must have 3 coordinates; got shape {vectors.shape}")
    first, second, third = np.moveaxis(vectors, -1, 0)
    latitude = np.degrees(np.arctan2(third, np.hypot(first, second)))
    return latitude, np.degrees(np.arctan2(second, first)) % 360


def tangent_basis(theta: ArrayLike) -> Array:
    """Return the default orthonormal basis of the plane perpendicular to an axis (Section 2).

    Parameters
    ----------
    theta : array_like, shape (p,)
        The axis, of any length but zero.

    Returns
    -------
    basis : ndarray, shape (p, p - 1)
        Orthonormal columns, each perpendicular to `theta`.

    Examples
    --------
    >>> import numpy as np
    >>> import axisym
    >>> basis = axisym.tangent_basis([1, 2, 2])
    >>> np.allclose(basis.T @ basis, np.eye(2)), np.allclose([1, 2, 2] @ basis, 0)
    (True, True)
    """
    return default_frame(validation.direction(theta, "theta"))[:, 1:]


def decompose(x: ArrayLike, theta: ArrayLike) -> TangentNormal:
    """Split directions into their cosines with an axis and their signs about it (Section 2).

    Under rotational symmetry the signs are uniform, and independent of the cosines.

    Parameters
    ----------
    x : array_like, shape (n, p)
        One unit vector a row.
    theta : array_like, shape (p,)
        The axis, of any length but zero.

    Returns
    -------
    cosines : ndarray, shape (n,)
        The cosine of each direction's angle from the axis.
    signs : ndarray, shape (n, p - 1)
        Unit vectors in the coordinates of ``tangent_basis(theta)``; NaN for a point on the axis.

    Examples
    --------
    >>> import axisym
    >>> cosines, signs = axisym.decompose([[0.6, 0, 0.8], [0, 1, 0]], [0, 0, 1])
    >>> cosines.round(3).tolist(), signs.shape
    ([0.8, 0.0], (2, 2))
    """
    points = validation.unit_points(validation.sample_matrix(x, least_p=2, least_n=1))
    parts = decomposition(points, validation.direction(theta, "theta", len(points)))
    return TangentNormal(parts.cosines, np.where(parts.off_axis(), parts.signs, np.nan).T)

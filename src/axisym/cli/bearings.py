"""Directions in the words of the field that the file comes from."""

import numpy as np
from numpy.typing import ArrayLike

from axisym.stats.numerics.coordinates import to_angles
from axisym.stats.validation import Array
from axisym.stats.wording import vector_text
from axisym.tables.options import Kind

# The angle from the equator, and the angle around it.
ANGLE_NAMES = {
    "geographic": ("latitude", "longitude"),
    "celestial": ("declination (or latitude)", "right ascension (or longitude)"),
    "palaeomagnetic": ("inclination", "declination"),
    "lines": ("plunge", "trend"),
    "poles": ("plunge", "trend"),
}
NORTH_EAST_DOWN = ("palaeomagnetic", "lines", "poles")
_POLAR_LATITUDE = 85  # nearer the pole, north is no help in naming a direction


def angles(vector: ArrayLike) -> list[float]:
    return [float(angle) for angle in to_angles(vector)]


def axis_text(vector: ArrayLike, kind: Kind) -> str:
    text = vector_text(np.asarray(vector))
    if kind == "cartesian":
        return text
    (up, around), (up_name, around_name) = angles(vector), ANGLE_NAMES[kind]
    return f"{text}, that is {up_name} {up:z.2f}°, {around_name} {round(around, 2) % 360:.2f}°"


def heading(
    direction: Array, theta: Array, kind: Kind, *, both_ways: bool
) -> tuple[float | None, str | None]:
    """A direction perpendicular to theta, as a bearing in degrees and in words."""
    if kind == "cartesian":
        return None, None
    turn = 180 if both_ways else 360
    up, around = angles(direction)
    if kind in NORTH_EAST_DOWN:
        if both_ways and (round(up) < 0 or (round(up) == 0 and round(around) % 360 >= 180)):
            up, around = -up, (around + 180) % 360
        return around, f"{round(around) % 360:03d}°, {ANGLE_NAMES[kind][0]} {up:z.0f}°,"
    if abs(angles(theta)[0]) > _POLAR_LATITUDE:
        return around % turn, f"{ANGLE_NAMES[kind][1]} {round(around) % turn}°"
    east = np.cross([0, 0, 1], theta)
    bearing = float(np.degrees(np.arctan2(direction @ east, direction @ np.cross(theta, east))))
    return bearing % turn, f"{round(bearing) % turn:03d}° east of north"

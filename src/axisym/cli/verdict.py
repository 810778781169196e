"""The results of `axisym test` in the words of the file's own field, for templates/sample.txt."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from axisym.report.filters import environment
from axisym.stats.choices import ALPHA, HARMONIC_OF_TEST
from axisym.stats.numerics.coordinates import to_angles
from axisym.stats.validation import Array
from axisym.stats.wording import asymmetry_text, pvalue_text, vector_text
from axisym.tables.directions import Directions
from axisym.tables.options import Kind

Result = dict[str, Any]
# These name the angle from the equator, and the angle around it.
_ANGLE_NAMES = {
    "geographic": ("latitude", "longitude"),
    "celestial": ("declination (or latitude)", "right ascension (or longitude)"),
    "palaeomagnetic": ("inclination", "declination"),
    "lines": ("plunge", "trend"),
    "poles": ("plunge", "trend"),
}
NORTH_EAST_DOWN = ("palaeomagnetic", "lines", "poles")
_POLAR_LATITUDE = 85  # Nearer the pole, north is no help in naming a direction.


def angles(vector: ArrayLike) -> list[float]:
    return [float(angle) for angle in to_angles(vector)]


def _axis_text(vector: ArrayLike, kind: Kind) -> str:
    text = vector_text(np.asarray(vector))
    if kind == "cartesian":
        return text
    (up, around), (up_name, around_name) = angles(vector), _ANGLE_NAMES[kind]
    return f"{text}, that is {up_name} {up:z.2f}°, {around_name} {round(around, 2) % 360:.2f}°"


def bearing_of(
    direction: Array, theta: Array, kind: Kind, *, both_ways: bool
) -> tuple[float | None, str | None]:
    """Give a direction perpendicular to theta as a bearing in degrees and in words."""
    if kind == "cartesian":
        return None, None
    turn = 180 if both_ways else 360
    up, around = angles(direction)
    if kind in NORTH_EAST_DOWN:
        if both_ways and (round(up) < 0 or (round(up) == 0 and round(around) % 360 >= 180)):
            up, around = -up, (around + 180) % 360
        return around, f"{round(around) % 360:03d}°, {_ANGLE_NAMES[kind][0]} {up:z.0f}°,"
    if abs(angles(theta)[0]) > _POLAR_LATITUDE:
        return around % turn, f"{_ANGLE_NAMES[kind][1]} {round(around) % turn}°"
    east = np.cross([0, 0, 1], theta)
    bearing = float(np.degrees(np.arctan2(direction @ east, direction @ np.cross(theta, east))))
    return bearing % turn, f"{round(bearing) % turn:03d}° east of north"


def _other_findings(result: Result) -> list[tuple[str, str]]:
    """What the location and the scatter test find, beyond the verdict's own asymmetry."""
    pvalues = {row["test"]: row["pvalue"] for row in result["tests"]}
    return [
        (test, asymmetry_text(harmonic, False, result["p"]))
        for test, harmonic in HARMONIC_OF_TEST.items()
        if pvalues[test] <= ALPHA and harmonic != result["verdict"]["harmonic"]
    ]


def as_text(results: list[Result], directions: Directions) -> str:
    columns, template = directions.columns, environment().get_template("sample.txt")
    return template.render(
        results=results,
        directions=directions,
        columns=", ".join([*columns[:6], "…"] if len(columns) > 6 else columns),
        axis_text=partial(_axis_text, kind=directions.kind),
        asymmetry_text=asymmetry_text,
        pvalue_text=pvalue_text,
        other_findings=_other_findings,
    ).rstrip()

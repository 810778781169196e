"""The results of `axisym test` as a table and a verdict, in the words of the file's own field."""

from textwrap import fill
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from axisym.stats.choices import ALPHA
from axisym.stats.numerics.coordinates import to_angles
from axisym.stats.validation import Array
from axisym.stats.wording import asymmetry_text, pvalue_text, vector_text
from axisym.tables.directions import Directions
from axisym.tables.options import Kind

Result = dict[str, Any]
HARMONICS = {"location": 1, "scatter": 2}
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
_WIDTH = 100
_CLUSTERED = (
    "The rows have times, so the tests allow for their clustering in time. The omnibus test, the "
    "cone and the size of an asymmetry need independent rows, and are left out."
)
_BLIND = (
    "An estimated axis follows the data, so the tests cannot see that they are offset from an "
    "expected direction, and can barely see a lean such as a dipole. If you expect an axis, give "
    "it with {}."
)


def angles(vector: ArrayLike) -> list[float]:
    return [float(angle) for angle in to_angles(vector)]


def _axis_text(vector: ArrayLike, kind: Kind) -> str:
    text = vector_text(np.asarray(vector))
    if kind == "cartesian":
        return text
    (up, around), (up_name, around_name) = angles(vector), _ANGLE_NAMES[kind]
    return f"{text}, that is {up_name} {up:z.2f}°, {around_name} {round(around, 2) % 360:.2f}°"


def heading(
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


def _axis_lines(result: Result, directions: Directions) -> list[str]:
    text = f"Axis: {_axis_text(result['axis'], directions.kind)}"
    if result["estimator"] is None:
        return [text + "; given"]
    if result["cone"] is None:
        return [f"{text}; estimated by {result['estimator']}"]
    cone = f"95% cone {result['cone']:.3g}°" if result["cone"] < 90 else "no 95% cone bounds it"
    error = result["axis_standard_error"]
    return [text, f"      estimated by {result['estimator']}, standard error {error:.2g}°, {cone}"]


def _test_table(result: Result) -> list[str]:
    return [
        f"{'test':<10}{'statistic':>12}{'df':>10}{'p-value':>12}",
        *(
            f"{row['test']:<10}{row['statistic']:>12.3f}{row['df'] or '-':>10}"
            f"{pvalue_text(row['pvalue']):>12}"
            for row in result["tests"]
        ),
    ]


def _verdict(result: Result) -> str:
    verdict, p = result["verdict"], result["p"]
    pvalues = {row["test"]: row["pvalue"] for row in result["tests"]}
    others = [
        (test, asymmetry_text(harmonic, False, p))
        for test, harmonic in HARMONICS.items()
        if pvalues[test] <= ALPHA and harmonic != verdict["harmonic"]
    ]
    by_test = f"at the 5% level by the {verdict['test']} test"
    if verdict["rejected"]:
        found = asymmetry_text(verdict["harmonic"], bool(verdict["varying"]), p)
        also = [f" The {test} test also finds that {text}." for test, text in others]
        return f"Rotational symmetry is rejected {by_test}: {found}.{''.join(also)}"
    text = f"Rotational symmetry is not rejected {by_test}, which does not prove it."
    return text + (f" One test alone suggests that {others[0][1]}." if others else "")


def _remarks(result: Result, directions: Directions) -> list[str]:
    remarks = [_verdict(result)]
    if (size := result["asymmetry"]) and result["verdict"]["rejected"]:
        remarks.append(f"Size: {size['text']}.")
    elif size:
        remarks.append(
            f"The variances about the axis are in the ratio {size['size']:.3g} : 1 "
            "(95% interval {:.3g} to {:.3g}).".format(*size["interval"])
        )
    if result["other_axis"] and not result["verdict"]["rejected"]:
        other = _axis_text(result["other_axis"], directions.kind)
        remarks.append(
            f"The omnibus test finds the sample most nearly symmetric about another axis: {other}."
        )
    remarks += [f"Note: {text}." for text in result["adjustments"]]
    return remarks + [f"Warning: {text}." for text in result["warnings"]]


def _sample_text(result: Result, directions: Directions) -> str:
    columns = directions.columns
    listed = ", ".join([*columns[:6], "…"] if len(columns) > 6 else columns)
    things = "lines" if result["axial"] else "directions"
    lines = [f"Group {result['group']}"] if "group" in result else []
    lines += [
        f"{result['n']:,} {things} in {result['p']} dimensions, from columns {listed}",
        *_axis_lines(result, directions),
        "",
        *_test_table(result),
        "",
        *(fill(remark, _WIDTH) for remark in _remarks(result, directions)),
    ]
    return "\n".join(lines)


def _group_row(result: Result) -> tuple[str, str, str]:
    if not result["verdict"]:
        return "-", "-", f"not tested: {result['untested']}"
    outcome = "rejected" if result["pvalue_holm"] <= ALPHA else "not rejected"
    if result["warnings"]:
        outcome += " (see its warning)"
    return pvalue_text(result["verdict"]["pvalue"]), pvalue_text(result["pvalue_holm"]), outcome


def _group_table(results: list[Result]) -> str:
    tests = [result["verdict"]["test"] for result in results if result["verdict"]]
    rows = [("group", "n", "p-value", "Holm", "at the 5% level")]
    rows += [(result["group"], f"{result['n']:,}", *_group_row(result)) for result in results]
    width = max(len(row[0]) for row in rows)
    lines = [f"The {tests[0]} test, with Holm's adjustment for {len(tests)} group(s):"]
    lines += ["{0:<{width}}{1:>9}{2:>12}{3:>12}  {4}".format(*row, width=width) for row in rows]
    return "\n".join(lines)


def _notes(results: list[Result], directions: Directions) -> list[str]:
    """Say once what holds for every group."""
    notes = []
    if directions.skipped:
        notes.append(f"{directions.skipped:,} row(s) with a missing value were skipped.")
    if results[0]["axial"]:
        what = "Poles to planes" if directions.kind == "poles" else "The rows"
        notes.append(
            f"{what} are taken as lines (axial data), whose two ends are the same. For arrows, "
            "such as slip vectors, say --no-axial."
        )
    if directions.times is not None:
        notes.append(_CLUSTERED)
    if any(result["estimator"] for result in results):
        option = "--axis-angles" if directions.angular else "--axis"
        notes.append(_BLIND.format(option))
    return notes


def as_text(results: list[Result], directions: Directions) -> str:
    blocks = [_sample_text(result, directions) for result in results if result["verdict"]]
    if notes := _notes(results, directions):
        blocks.append("\n".join(fill(note, _WIDTH, break_on_hyphens=False) for note in notes))
    if "group" in results[0]:
        blocks.append(_group_table(results))
    return "\n\n".join(blocks)

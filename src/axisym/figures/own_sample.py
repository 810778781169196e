"""A user's sample seen down its axis, its signs, and an equal-area net with the axis's cone."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from axisym.figures.style import BLUE, GREY, INK, ORANGE, VERMILION, mark_level, panels, styled
from axisym.stats.numerics.coordinates import from_angles
from axisym.stats.numerics.geometry import Decomposition, decomposition, default_frame
from axisym.stats.validation import Array

_MOST_DOTS = 20_000
_TURN = np.linspace(0, 360, 361)
_BELOW: dict[str, Any] = {"loc": "upper center", "ncols": 2}


class PlottedSample(NamedTuple):
    """`cone` is in degrees, and None for a given axis."""

    name: str
    points: Array
    theta: Array
    cone: float | None = None
    axial: bool = False


def _plane(signs: Array) -> Array:
    """Above 3 dimensions, project onto the plane of the mean sign and the widest spread."""
    if len(signs) == 2:
        return signs
    widest = np.linalg.eigh(signs @ signs.T)[1][:, -1]
    return np.linalg.qr(np.column_stack([signs.mean(axis=1), widest]))[0].T @ signs


def _thinned(rows: Array) -> Array:
    return rows[:: 1 + len(rows) // _MOST_DOTS]


def _title_of(name: str) -> str:
    return f"{name[:24]}. " if name else ""


def _draw_view(view: Axes, parts: Decomposition, signs: Array) -> None:
    offsets = signs * np.degrees(np.arctan2(parts.sines, np.abs(parts.cosines)))
    shown, near = _thinned(offsets.T), _thinned(parts.cosines >= 0)
    for dots, colour, marker, label in (
        (near, BLUE, "o", "near half"),
        (~near, ORANGE, "x", "far half"),
    ):
        if dots.any():
            view.plot(*shown[dots].T, marker, color=colour, markersize=2, alpha=0.7, label=label)
    reach = 1.05 * np.hypot(*offsets).max()
    view.add_patch(Circle((0, 0), reach, fill=False, color=GREY, linewidth=0.6))
    view.plot(0, 0, "+", color=INK, markersize=8)
    view.set(aspect="equal", xlabel="Degrees from the axis")


def _draw_about_axis(
    view: Axes, histogram: Axes, name: str, points: Array, theta: Array, *, beside_net: bool = False
) -> None:
    """Beside a net the panels are narrow, and angles run clockwise from the top as bearings do."""
    parts = decomposition(points.T, theta)
    parts = parts.select(parts.off_axis())
    signs = _plane(parts.signs)
    _draw_view(view, parts, signs)
    view.set_title(f"{_title_of(name)}Seen down the axis")
    if not beside_net:
        view.legend(loc="upper left", bbox_to_anchor=(0.92, 1), handletextpad=0)
    elif (parts.cosines < 0).any():
        view.legend(bbox_to_anchor=(0.5, -0.27), handletextpad=0, columnspacing=0.5, **_BELOW)

    bins = int(np.clip(np.sqrt(parts.n), 6, 24))
    angles = np.degrees(np.arctan2(*(signs if beside_net else signs[::-1]))) % 360
    histogram.hist(angles, bins, range=(0, 360), color=BLUE, alpha=0.6, edgecolor="white")
    mark_level(histogram, parts.n / bins)
    label = "Clockwise from the top (°)" if beside_net else "Angle of the sign (°)"
    histogram.set(xlabel=label, ylabel="Count", xticks=range(0, 361, 90))
    title = "Signs: flat under symmetry" if parts.q == 2 else "Signs, in their least even plane"
    histogram.set_title(title)
    if beside_net:
        histogram.set_box_aspect(1.1)


@styled
def samples_figure(samples: list[PlottedSample]) -> Figure:
    """Draw a row for each sample: the view down its axis, and its signs."""
    figure, grid = panels(len(samples), 2, 3.0 * len(samples))
    for (view, histogram), sample in zip(grid, samples, strict=True):
        _draw_about_axis(view, histogram, sample.name, sample.points, sample.theta)
    return figure


class _Net:
    """Lambert's projection about the third axis. The far hemisphere is mirrored onto the near.

    With `compass`, the coordinates are north, east and down. Otherwise it is a map about a pole.
    """

    def __init__(self, axes: Axes, compass: bool, southern: bool) -> None:
        self.axes, self.compass = axes, compass
        self.side = -1 if southern and not compass else 1
        up = 1 if compass else -self.side
        # The rows point right, up, and towards the centre of the net.
        self.view = np.array([[0, 1, 0], [up, 0, 0], [0, 0, self.side]], float)
        hemispheres = ("south", "north") if southern else ("north", "south")
        self.halves = ("lower (down)", "upper (up)") if compass else hemispheres
        axes.set(xlim=(-1.2, 1.2), ylim=(-1.2, 1.2), aspect="equal")
        axes.set_axis_off()

    def project(self, points: Array) -> tuple[Array, Array, Array]:
        """Return each point's place across and up, and whether it is in the near hemisphere."""
        across, up, depth = self.view @ np.atleast_2d(points).T
        scale = 1 / np.sqrt(1 + np.abs(depth))
        return across * scale, up * scale, depth > -1e-9

    def curve(self, points: Array, *, far_style: str | None = None, **style: Any) -> None:
        across, up, near = self.project(points)
        self.axes.plot(np.where(near, across, np.nan), up, **style)
        if far_style:
            style = {**style, "linestyle": far_style, "label": None}
            self.axes.plot(np.where(near, np.nan, across), up, **style)

    def grid(self) -> None:
        faint: dict[str, Any] = {"color": "#cccccc", "linewidth": 0.4, "zorder": 0}
        for latitude in (30 * self.side, 60 * self.side):
            self.curve(from_angles(latitude, _TURN), **faint)
            across, up, _ = self.project(from_angles(latitude, 135))
            self.axes.text(across[0], up[0], f"{latitude}°", color=GREY, fontsize=6, zorder=0)
        for longitude in range(0, 360, 30):
            self.curve(from_angles([0, 90 * self.side], longitude), **faint)
        self.curve(from_angles(0, _TURN), color=INK, linewidth=0.7)
        names = "NESW" if self.compass else ("0°", "90°", "180°", "270°")
        for name, longitude in zip(names, range(0, 360, 90), strict=True):
            (across,), (up,), _ = self.project(from_angles(0, longitude))
            self.axes.text(1.15 * across, 1.1 * up, name, ha="center", va="center", fontsize=7.5)

    def facing(self, sample: PlottedSample) -> tuple[Array, Array]:
        """Turn the points and the axis the short way, until the axis faces the viewer."""
        points, theta = sample.points @ self.view.T, self.view @ sample.theta
        centre = np.array([0, 0, np.copysign(1, theta[2])])
        middle = (theta + centre) / np.linalg.norm(theta + centre)
        # Two reflections make a rotation.
        for mirror in (middle, centre):
            points = points - 2 * np.outer(points @ mirror, mirror)
        return points, centre


def _draw_on_net(net: _Net, sample: PlottedSample) -> None:
    points = _thinned(sample.points)
    if sample.axial:
        points = points * np.where(points[:, 2:] * net.side < -1e-9, -1, 1)
    across, up, near = net.project(points)
    dots: dict[str, Any] = {"color": BLUE, "ms": 3 if len(points) < 500 else 1.2, "mew": 0.5}
    for shown, face, label in zip((near, ~near), (BLUE, "none"), net.halves, strict=True):
        if shown.any():
            net.axes.plot(across[shown], up[shown], "o", markerfacecolor=face, label=label, **dots)

    ends = [sample.theta, -sample.theta] if sample.axial else [sample.theta]
    across, up, near = net.project(max(ends, key=lambda end: end[2] * net.side))
    face = VERMILION if near[0] else "white"
    net.axes.plot(across, up, "*", color=VERMILION, markerfacecolor=face, ms=4.5, label="axis")
    if sample.cone is not None and sample.cone < 90:
        for end, name in zip(ends, ("95% cone", None), strict=False):
            circle = np.roll(from_angles(90 - sample.cone, _TURN), 1, axis=1) @ default_frame(end).T
            far_style = None if sample.axial else ":"
            net.curve(circle, far_style=far_style, color=VERMILION, linewidth=0.9, label=name)
    net.axes.set_title(f"{_title_of(sample.name)}Equal area")
    net.axes.legend(bbox_to_anchor=(0.5, 0.02), columnspacing=1, handlelength=1.2, **_BELOW)


@styled
def nets_figure(samples: list[PlottedSample], *, compass: bool) -> Figure:
    """Draw a row for each sample: its net, the view down its axis, and its signs."""
    figure, grid = panels(len(samples), 3, 3.1 * len(samples), width_ratios=(1.45, 1, 0.9))
    # The layout misjudges panels of a fixed shape by a few pixels, so it gets wider margins.
    figure.set_layout_engine("constrained", h_pad=0.12, rect=(0, 0, 0.985, 1))
    for (axes, view, histogram), sample in zip(grid, samples, strict=True):
        net = _Net(axes, compass, southern=sample.theta[2] < 0)
        net.grid()
        _draw_on_net(net, sample)
        _draw_about_axis(view, histogram, "", *net.facing(sample), beside_net=True)
    return figure

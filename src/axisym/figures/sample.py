"""A user's sample, seen down its axis, and its signs."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from axisym.figures.style import BLUE, GREY, INK, ORANGE, mark_level, panels
from axisym.stats.geometry import decomposition
from axisym.stats.validation import Array

_MOST_DOTS = 20_000


def _plane(signs: Array) -> Array:
    """Above 3 dimensions, the plane through the mean sign and the widest spread beside it."""
    if len(signs) == 2:
        return signs
    widest = np.linalg.eigh(signs @ signs.T)[1][:, -1]
    return np.linalg.qr(np.column_stack([signs.mean(axis=1), widest]))[0].T @ signs


def _draw(view: Axes, histogram: Axes, title: str, points: Array, theta: Array) -> None:
    parts = decomposition(points.T, theta)
    parts = parts.select(parts.off_axis())
    signs = _plane(parts.signs)
    across, up = signs * np.degrees(np.arctan2(parts.sines, np.abs(parts.cosines)))
    shown = np.arange(parts.n) % (1 + parts.n // _MOST_DOTS) == 0
    for side, colour, marker, label in ((1, BLUE, "o", "near half"), (-1, ORANGE, "x", "far half")):
        if (dots := shown & ((parts.cosines >= 0) == (side > 0))).any():
            view.plot(
                across[dots], up[dots], marker, color=colour, markersize=2, alpha=0.7, label=label
            )
    reach = 1.05 * np.hypot(across, up).max()
    view.add_patch(Circle((0, 0), reach, fill=False, color=GREY, linewidth=0.6))
    view.plot(0, 0, "+", color=INK, markersize=8)
    view.set(aspect="equal", xlabel="Degrees from the axis", title=f"{title}Seen down the axis")
    view.legend(loc="upper left", bbox_to_anchor=(0.92, 1), handletextpad=0)

    bins = int(np.clip(np.sqrt(parts.n), 6, 24))
    angles = np.degrees(np.arctan2(signs[1], signs[0])) % 360
    histogram.hist(angles, bins, range=(0, 360), color=BLUE, alpha=0.6, edgecolor="white")
    mark_level(histogram, parts.n / bins)
    histogram.set(xlabel="Angle of the sign (°)", ylabel="Count", xticks=range(0, 361, 90))
    histogram.set_title(
        "Signs: flat under symmetry" if parts.q == 2 else "Signs, in their least even plane"
    )


def samples_figure(samples: list[tuple[str, Array, Array]]) -> Figure:
    """A row for each (name, points, axis)."""
    figure, grid = panels(len(samples), 2, 3.0 * len(samples))
    for (view, histogram), (name, points, theta) in zip(grid, samples, strict=True):
        _draw(view, histogram, name and f"{name[:24]}. ", points, theta / np.linalg.norm(theta))
    return figure

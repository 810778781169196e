"""One cycle's groups on the sphere, beside their density."""

from typing import Any

import matplotlib.ticker
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from axisym.figures.style import INK, WIDTH, Globe, legend_below, mark_level
from axisym.sunspots.groups import Groups

_EARLY, _LATE = (matplotlib.colormaps["viridis"](shade) for shade in (0.2, 0.7))
# The paper's caption takes quarters of the duration; its authors' example, of the groups.
_READINGS = {"": "Quarters of the duration", "_of_groups": "Quarters of the groups"}
_SHADES = matplotlib.colormaps["viridis"].resampled(40)
_BAR_PLACE = (1.08, 0.1, 0.04, 0.8)


def _draw_groups(figure: Figure, axes: Axes, groups: Groups) -> None:
    globe = Globe(axes, 12, 0)
    globe.graticule()
    across, up, facing = globe.project(groups.points)
    years = groups.years
    shades = ScalarMappable(Normalize(years[0], years[-1]), _SHADES)
    # Dots are drawn one shade at a time, because a colour for each dot makes the PDF slow.
    steps = np.minimum(np.asarray(shades.norm(years)) * _SHADES.N, _SHADES.N - 1).astype(int)
    for step in np.unique(steps[facing]):
        shown = facing & (steps == step)
        axes.plot(across[shown], up[shown], "o", color=_SHADES(step), markersize=1.87, mew=0)
    for place, label in ((-0.95, "270°"), (0, "0°"), (0.95, "90°")):
        axes.text(place, -1.05, label, ha="center", va="top", fontsize=7.5)
    axes.set_title("Groups at longitudes 270° to 90°", y=1)
    bar = figure.colorbar(shades, cax=axes.inset_axes(_BAR_PLACE))
    bar.set_label("Year of first observation")
    bar.locator = matplotlib.ticker.MaxNLocator(4, integer=True)
    bar.formatter = matplotlib.ticker.FormatStrFormatter("%g")


def _draw_curves(axes: Axes, density: Any, curves: Any, reading: str) -> None:
    for part, label, colour, line in (
        ("whole", "Whole span", INK, "-"),
        (f"first_quarter{reading}", "First quarter", _EARLY, "--"),
        (f"last_quarter{reading}", "Last quarter", _LATE, "-."),
    ):
        if len(curve := curves[curves["part"] == part]):
            axes.plot(curve["latitude"], curve["density"], line, color=colour, label=label)
    whole = curves[curves["part"] == "whole"]
    for belt in density[density["part"] == "whole"].itertuples():
        inside = np.linspace(belt.lower, belt.upper, 100)
        heights = np.interp(inside, whole["latitude"], whole["density"])
        axes.fill_between(inside, heights, color="#e4e4e4", linewidth=0, label="90% set")
        mark_level(axes, belt.threshold)
    reach = max(50, curves["latitude"][curves["density"] > 0.05].abs().max())
    axes.set(xlim=(-reach, reach), ylim=(0, 1.05 * curves["density"].max()), xlabel="Latitude (°)")
    axes.set_title(_READINGS[reading], y=1)


def _draw_implied(figure: Figure, axes: Axes, whole: Any) -> None:
    globe = Globe(axes, 12, 0)
    levels = matplotlib.ticker.MaxNLocator(12).tick_values(0, whole["density_on_sphere"].max())
    shading = globe.shade(
        lambda x: np.interp(x[:, 2], whole["cosine"], whole["density_on_sphere"]), levels, "Oranges"
    )
    globe.graticule()
    axes.set_title("Implied density", y=1)
    bar = figure.colorbar(shading, cax=axes.inset_axes(_BAR_PLACE))
    bar.set_label("Per steradian")
    bar.locator = matplotlib.ticker.MaxNLocator(4)


def cycle_figure(groups: Groups, density: Any, curves: Any) -> Figure:
    figure = Figure(figsize=(WIDTH, 5.5), layout="constrained")
    (positions, implied), below = figure.subplots(2, 2, height_ratios=[1.15, 1])
    _draw_groups(figure, positions, groups)
    _draw_implied(figure, implied, curves[curves["part"] == "whole"])
    for axes, reading in zip(below, _READINGS, strict=True):
        _draw_curves(axes, density, curves, reading)
    below[0].set_ylabel("Density of sin(latitude)")
    legend_below(figure)
    figure.suptitle(f"{groups.title}: {len(groups.times):,} sunspot groups")
    return figure

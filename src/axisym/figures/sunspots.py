"""One cycle's groups on the sphere, beside their density."""

from typing import Any

import matplotlib.ticker
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from axisym.figures.globe import Globe
from axisym.figures.style import INK, WIDTH, mark_level
from axisym.sunspots.groups import Groups

_PARTS = {
    "whole": ("Whole span", INK, "-"),
    "first_quarter": ("First quarter", matplotlib.colormaps["viridis"](0.2), "--"),
    "last_quarter": ("Last quarter", matplotlib.colormaps["viridis"](0.75), "-."),
}


def _draw_groups(figure: Figure, axes: Axes, groups: Groups) -> None:
    globe = Globe(axes, 12, 0)
    globe.graticule()
    across, up, facing = globe.project(groups.points)
    years = groups.years
    dots = axes.scatter(
        across[facing],
        up[facing],
        3.5,
        years[facing],
        vmin=years[0],
        vmax=years[-1],
        linewidths=0,
        zorder=2,
    )
    axes.set_title("Groups on the near side")
    bar = figure.colorbar(dots, cax=axes.inset_axes((0.1, -0.07, 0.8, 0.035)), location="bottom")
    bar.set_label("Year of first observation")
    bar.locator = matplotlib.ticker.MaxNLocator(4, integer=True)
    bar.formatter = matplotlib.ticker.FormatStrFormatter("%g")


def _draw_curves(axes: Axes, density: Any, curves: Any) -> None:
    for part, (label, colour, line) in _PARTS.items():
        if len(curve := curves[curves["part"] == part]):
            axes.plot(curve["cosine"], curve["density"], line, color=colour, label=label)
    whole = curves[curves["part"] == "whole"]
    for index, belt in enumerate(density[density["part"] == "whole"].itertuples()):
        inside = np.sin(np.radians(np.linspace(belt.lower, belt.upper, 100)))
        heights = np.interp(inside, whole["cosine"], whole["density"])
        axes.fill_between(
            inside, heights, color="#dddddd", linewidth=0, label="_" * index + "90% set"
        )
        mark_level(axes, belt.threshold)
    axes.set(
        xlim=(-0.8, 0.8), ylim=(0, 1.32 * curves["density"][curves["part"].isin(_PARTS)].max())
    )
    axes.set(xlabel="Cosine to the pole, sin(latitude)", title="Density of the cosines")
    axes.legend(ncols=2, loc="upper center", fontsize=7, columnspacing=1, borderaxespad=0)


def _draw_implied(figure: Figure, axes: Axes, whole: Any) -> None:
    globe = Globe(axes, 12, 0)
    levels = matplotlib.ticker.MaxNLocator(12).tick_values(0, whole["density_on_sphere"].max())
    shading = globe.shade(
        lambda x: np.interp(x[:, 2], whole["cosine"], whole["density_on_sphere"]), levels, "Oranges"
    )
    globe.graticule()
    axes.set_title("Implied density")
    bar = figure.colorbar(shading, cax=axes.inset_axes((0.1, -0.07, 0.8, 0.035)), location="bottom")
    bar.set_label("Per steradian")
    bar.locator = matplotlib.ticker.MaxNLocator(4)


def cycle_figure(groups: Groups, density: Any, curves: Any) -> Figure:
    figure = Figure(figsize=(WIDTH, 3.15), layout="constrained")
    left, middle, right = figure.subplots(1, 3, width_ratios=[1, 1.25, 1])
    _draw_groups(figure, left, groups)
    _draw_curves(middle, density, curves)
    _draw_implied(figure, right, curves[curves["part"] == "whole"])
    figure.suptitle(f"{groups.title}: {len(groups.times):,} sunspot groups")
    return figure

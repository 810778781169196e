"""The two families, the cost of an unknown axis, and local power."""

from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from axisym.figures.style import Globe, label_style, legend_below, mark_level, panels, rate_band
from axisym.stats.distributions.families import TangentElliptical, TangentVonMisesFisher


def contours_figure() -> Figure:
    """Draw the paper's Figure 1."""
    pole = [0, 0, 1]
    laws: dict[str, Any] = {
        f"Tangent elliptical, a = {a:g}": TangentElliptical(pole, 3, np.diag([1 + a, 1 - a]))
        for a in (0, 0.15, 0.45)
    }
    laws |= {
        f"Tangent vMF, κ = {kappa:g}": TangentVonMisesFisher(pole, 3, [0, 1], kappa)
        for kappa in (0.25, 0.5, 0.75)
    }
    figure, grid = panels(2, 3, 4.6)
    for axes, (title, law) in zip(grid.flat, laws.items(), strict=True):
        globe = Globe(axes, 90, 0)
        contours = globe.shade(law.pdf, np.linspace(0, 0.9, 19), "viridis")
        axes.plot(0, 0, "+", color="white", markersize=6)
        axes.set_title(title, y=1)
    figure.colorbar(contours, ax=grid, shrink=0.6, aspect=30, label="Density")
    return figure


def efficiency_figure(table: Any) -> Figure:
    figure, ((axes,),) = panels(1, 1, 3.1)
    for shade, (p, rows) in zip(np.linspace(0, 0.8, 5), table.groupby("p"), strict=True):
        colour = matplotlib.colormaps["viridis"](shade)
        axes.plot(rows["eta"], rows["efficiency"], color=colour)
        end = rows["eta"].iloc[-1], rows["efficiency"].iloc[-1]
        axes.annotate(f"p = {p}", end, (4, 0), textcoords="offset points", va="center")
    value = table.query("p == 3 and eta == 5")["efficiency"].item()
    axes.plot(5, value, "o", color="black")
    axes.annotate(f"{value:.3f}", (5, value), (-4, 5), textcoords="offset points", ha="right")
    axes.set(xlabel="Concentration η", ylabel="Efficiency of u-loc relative to s-loc")
    axes.set(xlim=(0, 32.5), ylim=(0, 0.22))
    return figure


def local_power_figure(table: Any) -> Figure:
    figure, grid = panels(2, 2, 5.2, sharey=True)
    families = {
        "tangent_elliptical": ("Tangent elliptical", "ℓ, where Λ = I + diag(ℓ, −ℓ) / √n"),
        "tangent_vmf": ("Tangent vMF", "ℓ, where κ = ℓ / √n"),
    }
    for row, (family, (title, scale)) in zip(grid, families.items(), strict=True):
        for axes, (prefix, axis) in zip(row, {"s": "given", "u": "estimated"}.items(), strict=True):
            for label in (f"{prefix}-{test}" for test in ("sc", "loc", "hyb")):
                rows = table[(table["alternative"] == family) & (table["test"] == label)]
                style, (rate, low, high) = label_style(label), rate_band(rows)
                axes.plot(rows["level"], 100 * rows["asymptotic"], **{**style, "marker": ""})
                axes.vlines(rows["level"], low, high, color=style["color"], linewidth=0.8)
                axes.plot(rows["level"], rate, **{**style, "linestyle": ""})
                axes.plot([], [], label=label, **style)
            mark_level(axes, 5)
            axes.set_title(f"{title}, {axis} axis", y=1)
            axes.set(xlabel=scale, ylim=(0, 100))
        row[0].set_ylabel("Rejection rate (%)")
    figure.suptitle(
        f"Asymptotic power (lines) and simulation at n = {table['n'].iloc[0]:,} (points)"
    )
    legend_below(figure)
    return figure

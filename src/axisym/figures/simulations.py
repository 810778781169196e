"""Rejection rates of a Monte Carlo study."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from axisym.figures.style import label_style, legend_below, mark_level, panels, rate_band

_NAMES = {
    "tangent_vmf": "Tangent vMF",
    "fisher_bingham": "Fisher-Bingham",
    "vmf_mixture": "Mixture of vMFs",
}


def _draw_curves(axes: Axes, cell: Any, tests: list[str]) -> None:
    """Hollow markers are larger and transparent, so that a solid one at the same rate shows."""
    for label in tests:
        rows, style = cell[cell["test"] == label], label_style(label)
        levels, (rate, low, high) = rows["level"].to_numpy(), rate_band(rows)
        if style["markerfacecolor"] == "white":
            style |= {"markerfacecolor": "none", "markersize": 6}
        axes.vlines(levels, low, high, color=style["color"], linewidth=0.7)
        axes.plot(levels, rate, label=label, linewidth=0.9, clip_on=False, **style)
    axes.set_xticks(cell["level"].unique())


def power_figure(table: Any, name: str, study: dict[str, Any]) -> Figure:
    """Draw a row for each alternative and a column for each sample size."""
    alternatives, sizes = study["alternatives"], study["sample_sizes"]
    figure, grid = panels(
        len(alternatives), len(sizes), 0.9 + 2.15 * len(alternatives), sharey="row"
    )
    figure.set_figwidth(max(figure.get_figwidth(), 2.2 * len(sizes)))
    table = table[table["exercise"] == name]
    for row, alternative in zip(grid, alternatives, strict=True):
        title = _NAMES.get(alternative, alternative.replace("_", " ").capitalize())
        for axes, n in zip(row, sizes, strict=True):
            cell = table[(table["alternative"] == alternative) & (table["n"] == n)]
            _draw_curves(axes, cell, study["tests"])
            mark_level(axes, 100 * study.get("alpha", 0.05))
            axes.set_title(f"{title}, n = {n}", y=1)
        row[0].set(ylabel="Rejection rate (%)", ylim=(0, min(100, row[0].get_ylim()[1])))
    for axes in grid[-1]:
        axes.set_xlabel("Level of the alternative, ℓ")
    figure.suptitle(study.get("title", name))
    count = len(study["tests"])
    legend_below(figure, count if count <= 6 else (count + 1) // 2)
    return figure


def null_rates_figure(table: Any) -> Figure:
    """Draw the first exercise under symmetry, where its two designs are one law and are pooled."""
    null = table.query("exercise == 'unspecified_s2' and level == 0")
    figure, (row,) = panels(1, 2, 2.9, sharey=True)
    for axes, (n, cell) in zip(row, null.groupby("n"), strict=True):
        pooled = cell.groupby("test", sort=False)[["rejections", "replications"]].sum()
        rate, low, high = rate_band(pooled)
        for place, label in enumerate(pooled.index):
            style = label_style(label)
            colour = style["color"]
            axes.bar(place, rate[place], 0.7, color=style["markerfacecolor"], edgecolor=colour)
            axes.text(place, high[place] + 2, f"{rate[place]:.1f}", ha="center", fontsize=7)
        places = np.arange(len(pooled))
        axes.vlines(places, low, high, color="black", linewidth=0.8)
        axes.set_xticks(places, pooled.index)
        axes.set_title(f"n = {n}", y=1)
        axes.set(ylim=(0, 110), yticks=range(0, 101, 20))
        axes.set_xlabel("Estimated axis (hollow), misspecified axis (solid)")
        mark_level(axes, 5)
    row[0].set_ylabel("Rejection rate under symmetry (%)")
    return figure

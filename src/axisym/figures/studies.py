"""The figures of the Monte Carlo studies and of the theory. Rows are those of our CSV tables."""

from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from axisym.csv_tables import where
from axisym.figures.style import (
    GREY,
    TEST_STYLES,
    Globe,
    column,
    legend_below,
    mark_level,
    panels,
    rate_band,
    styled,
)
from axisym.simulation.designs import TESTS, Study
from axisym.stats.validation import Array

Rows = list[dict[str, str]]
_LINES = {"given": "-", "mean": "--", "pca": ":", "high_dimensional": "-."}
_NAMES = {
    "tangent_vmf": "Tangent vMF",
    "fisher_bingham": "Fisher-Bingham",
    "vmf_mixture": "Mixture of vMFs",
}


def _label_style(label: str) -> dict[str, Any]:
    """A test keeps its colour; an estimated axis makes its line dashed and its marker hollow."""
    test, axis, *_ = TESTS[label]
    colour, marker = TEST_STYLES.get(test, (GREY, "d"))
    face = "white" if axis in ("mean", "pca") else colour
    return {"color": colour, "marker": marker, "linestyle": _LINES[axis], "markerfacecolor": face}


def _counts(rows: Rows) -> Array:
    return np.array([column(rows, "rejections"), column(rows, "replications")])


def _draw_curves(axes: Axes, panel: Rows, tests: list[str]) -> None:
    """Hollow markers are larger and transparent, so that a solid one at the same rate shows."""
    for label in tests:
        rows, style = where(panel, test=label), _label_style(label)
        levels, (rate, low, high) = column(rows, "level"), rate_band(*_counts(rows))
        if style["markerfacecolor"] == "white":
            style |= {"markerfacecolor": "none", "markersize": 6}
        axes.vlines(levels, low, high, color=style["color"], linewidth=0.7)
        axes.plot(levels, rate, label=label, linewidth=0.9, clip_on=False, **style)
    axes.set_xticks(levels)


@styled
def power_figure(table: Rows, name: str, study: Study) -> Figure:
    """Draw a row for each alternative and a column for each sample size."""
    alternatives, sizes, tests = study["alternatives"], study["sample_sizes"], study["tests"]
    height = 0.9 + 2.15 * len(alternatives)
    figure, grid = panels(len(alternatives), len(sizes), height, sharey="row")
    figure.set_figwidth(max(figure.get_figwidth(), 2.2 * len(sizes)))
    for row, alternative in zip(grid, alternatives, strict=True):
        title = _NAMES.get(alternative, alternative.replace("_", " ").capitalize())
        for axes, n in zip(row, sizes, strict=True):
            _draw_curves(axes, where(table, exercise=name, alternative=alternative, n=n), tests)
            mark_level(axes, 100 * study.get("alpha", 0.05))
            axes.set_title(f"{title}, n = {n}", y=1)
        row[0].set(ylabel="Rejection rate (%)", ylim=(0, min(100, row[0].get_ylim()[1])))
    for axes in grid[-1]:
        axes.set_xlabel("Level of the alternative, ℓ")
    figure.suptitle(study.get("title", name))
    legend_below(figure, len(tests) if len(tests) <= 6 else (len(tests) + 1) // 2)
    return figure


@styled
def null_rates_figure(table: Rows) -> Figure:
    """Draw the first exercise under symmetry, where its two designs are one law and are pooled."""
    null = where(table, exercise="unspecified_s2", level=0)
    tests, sizes = (dict.fromkeys(row[name] for row in null) for name in ("test", "n"))
    figure, (row,) = panels(1, 2, 2.9, sharey=True)
    for axes, n in zip(row, sizes, strict=True):
        for place, label in enumerate(tests):
            rate, low, high = rate_band(*_counts(where(null, n=n, test=label)).sum(axis=1))
            style = _label_style(label)
            axes.bar(place, rate, 0.7, color=style["markerfacecolor"], edgecolor=style["color"])
            axes.vlines(place, low, high, color="black", linewidth=0.8)
            axes.text(place, high + 2, f"{rate:.1f}", ha="center", fontsize=7)
        axes.set_xticks(range(len(tests)), tests)
        axes.set_title(f"n = {n}", y=1)
        axes.set(ylim=(0, 110), yticks=range(0, 101, 20))
        axes.set_xlabel("Estimated axis (hollow), misspecified axis (solid)")
        mark_level(axes, 5)
    row[0].set_ylabel("Rejection rate under symmetry (%)")
    return figure


@styled
def contours_figure() -> Figure:
    """Draw the paper's Figure 1."""
    # The families load SciPy, which the other figures do without.
    from axisym.stats.distributions.families import TangentElliptical, TangentVonMisesFisher

    pole = [0, 0, 1]
    laws: dict[str, Any] = {}
    for a in (0, 0.15, 0.45):
        laws[f"Tangent elliptical, a = {a:g}"] = TangentElliptical(pole, 3, np.diag([1 + a, 1 - a]))
    for kappa in (0.25, 0.5, 0.75):
        laws[f"Tangent vMF, κ = {kappa:g}"] = TangentVonMisesFisher(pole, 3, [0, 1], kappa)
    figure, grid = panels(2, 3, 4.6)
    for axes, (title, law) in zip(grid.flat, laws.items(), strict=True):
        contours = Globe(axes, 90, 0).shade(law.pdf, np.linspace(0, 0.9, 19), "viridis")
        axes.plot(0, 0, "+", color="white", markersize=6)
        axes.set_title(title, y=1)
    figure.colorbar(contours, ax=grid, shrink=0.6, aspect=30, label="Density")
    return figure


@styled
def efficiency_figure(table: Rows) -> Figure:
    figure, ((axes,),) = panels(1, 1, 3.1)
    dimensions = dict.fromkeys(row["p"] for row in table)
    for shade, p in zip(np.linspace(0, 0.8, len(dimensions)), dimensions, strict=True):
        etas, values = (column(where(table, p=p), name) for name in ("eta", "efficiency"))
        axes.plot(etas, values, color=matplotlib.colormaps["viridis"](shade))
        end = etas[-1], values[-1]
        axes.annotate(f"p = {p}", end, (4, 0), textcoords="offset points", va="center")
    (value,) = column(where(table, p=3, eta=5), "efficiency")
    axes.plot(5, value, "o", color="black")
    axes.annotate(f"{value:.3f}", (5, value), (-4, 5), textcoords="offset points", ha="right")
    axes.set(xlabel="Concentration η", ylabel="Efficiency of u-loc relative to s-loc")
    axes.set(xlim=(0, 32.5), ylim=(0, 0.22))
    return figure


@styled
def local_power_figure(table: Rows) -> Figure:
    figure, grid = panels(2, 2, 5.2, sharey=True)
    families = {
        "tangent_elliptical": ("Tangent elliptical", "ℓ, where Λ = I + diag(ℓ, −ℓ) / √n"),
        "tangent_vmf": ("Tangent vMF", "ℓ, where κ = ℓ / √n"),
    }
    for row, (family, (title, scale)) in zip(grid, families.items(), strict=True):
        for axes, (prefix, axis) in zip(row, {"s": "given", "u": "estimated"}.items(), strict=True):
            for label in (f"{prefix}-{test}" for test in ("sc", "loc", "hyb")):
                rows, style = where(table, alternative=family, test=label), _label_style(label)
                levels, (rate, low, high) = column(rows, "level"), rate_band(*_counts(rows))
                axes.plot(levels, 100 * column(rows, "asymptotic"), **{**style, "marker": ""})
                axes.vlines(levels, low, high, color=style["color"], linewidth=0.8)
                axes.plot(levels, rate, **{**style, "linestyle": ""})
                axes.plot([], [], label=label, **style)
            mark_level(axes, 5)
            axes.set_title(f"{title}, {axis} axis", y=1)
            axes.set(xlabel=scale, ylim=(0, 100))
        row[0].set_ylabel("Rejection rate (%)")
    n = int(table[0]["n"])
    figure.suptitle(f"Asymptotic power (lines) and simulation at n = {n:,} (points)")
    legend_below(figure)
    return figure

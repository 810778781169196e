"""The figures of one cycle or selection: the paper's own, and those of its page."""

from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, MaxNLocator

from axisym.csv_tables import where
from axisym.figures.style import (
    DOTS,
    GREY,
    INK,
    TEST_STYLES,
    WIDTH,
    Globe,
    column,
    legend_below,
    mark_level,
    panels,
    styled,
)
from axisym.stats.choices import ALPHA, HARMONIC_OF_TEST
from axisym.stats.validation import Array
from axisym.sunspots.groups import Groups, Rows

_EARLY, _LATE = (matplotlib.colormaps["viridis"](shade) for shade in (0.2, 0.7))
# The paper's caption takes quarters of the duration, and its authors' example those of the groups.
_QUARTERS = {"": "Quarters of the duration", "_of_groups": "Quarters of the groups"}
_SHADES = matplotlib.colormaps["viridis"].resampled(40)
_BAR_PLACE = (1.08, 0.1, 0.04, 0.8)
_QUESTIONS = {"location": "One longitude", "scatter": "Two opposite", "hybrid": "Either"}
_TEST_OF_MODE = {harmonic: test for test, harmonic in HARMONIC_OF_TEST.items()}
_BINS = 18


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
    bar.locator = MaxNLocator(4, integer=True)
    bar.formatter = FormatStrFormatter("%g")


def _belt_outline(belt: dict[str, Any], curve: Rows) -> tuple[Array, Array]:
    """Return latitudes across one belt of the 90% set, and the density at each."""
    inside = np.linspace(float(belt["lower"]), float(belt["upper"]), 100)
    return inside, np.interp(inside, column(curve, "latitude"), column(curve, "density"))


def _draw_curves(axes: Axes, belts: Rows, curves: Rows, suffix: str) -> None:
    for part, label, colour, line in (
        ("whole", "Whole span", INK, "-"),
        (f"first_quarter{suffix}", "First quarter", _EARLY, "--"),
        (f"last_quarter{suffix}", "Last quarter", _LATE, "-."),
    ):
        if curve := where(curves, part=part):
            latitudes, density = column(curve, "latitude"), column(curve, "density")
            axes.plot(latitudes, density, line, color=colour, label=label)
    for belt in where(belts, part="whole"):
        outline = _belt_outline(belt, where(curves, part="whole"))
        axes.fill_between(*outline, color="#e4e4e4", linewidth=0, label="90% set")
        mark_level(axes, float(belt["threshold"]))
    latitudes, density = column(curves, "latitude"), column(curves, "density")
    reach = np.abs(latitudes[density > 0.05]).max(initial=50)
    axes.set(xlim=(-reach, reach), ylim=(0, 1.05 * density.max()), xlabel="Latitude (°)")
    axes.set_title(_QUARTERS[suffix], y=1)


def _draw_implied(figure: Figure, axes: Axes, curve: Rows) -> None:
    globe = Globe(axes, 12, 0)
    cosines, density = column(curve, "cosine"), column(curve, "density_on_sphere")
    levels = MaxNLocator(12).tick_values(0, density.max())
    shading = globe.shade(lambda x: np.interp(x[:, 2], cosines, density), levels, "Oranges")
    globe.graticule()
    axes.set_title("Implied density", y=1)
    bar = figure.colorbar(shading, cax=axes.inset_axes(_BAR_PLACE))
    bar.set_label("Per steradian")
    bar.locator = MaxNLocator(4)


@styled
def cycle_figure(groups: Groups, belts: Rows, curves: Rows) -> Figure:
    """Draw the groups on the sphere, beside their density, as the paper does."""
    figure, ((positions, implied), below) = panels(2, 2, 5.5, height_ratios=[1.15, 1])
    _draw_groups(figure, positions, groups)
    _draw_implied(figure, implied, where(curves, part="whole"))
    for axes, suffix in zip(below, _QUARTERS, strict=True):
        _draw_curves(axes, belts, curves, suffix)
    below[0].set_ylabel("Density of sin(latitude)")
    legend_below(figure)
    figure.suptitle(f"{groups.title}: {len(groups.times):,} sunspot groups")
    return figure


@styled
def latitudes_figure(groups: Groups, belts: Rows, curves: Rows, title: str) -> Figure:
    """Draw the butterfly diagram, with the paper's density estimate along its side."""
    figure, ((butterfly, side),) = panels(1, 2, 3, sharey=True, width_ratios=[4, 1])
    size = 2.2 if len(groups.times) > 1000 else 3.5
    butterfly.plot(groups.years, groups.latitudes, color=INK, markersize=size, **DOTS)
    butterfly.axhline(0, color=GREY, linewidth=0.5)
    reach = max(45, np.abs(groups.latitudes).max() + 3)
    butterfly.set(xlabel="Year of first observation", ylabel="Latitude (°)", ylim=(-reach, reach))
    butterfly.set_title(title, loc="left", fontsize=10)
    butterfly.ticklabel_format(useOffset=False)
    curve = where(curves, part="whole")
    side.plot(column(curve, "density"), column(curve, "latitude"), color=INK)
    for belt in where(belts, part="whole"):
        side.fill_betweenx(*_belt_outline(belt, curve), color="#dddddd", linewidth=0)
    side.set(xlabel="Density of sin(latitude)", xlim=(0, None))
    return figure


def _draw_longitudes(axes: Axes, groups: Groups, fits: Rows) -> None:
    counts, edges = np.histogram(groups.longitudes % 360, _BINS, (0, 360))
    axes.stairs(100 * (counts / counts.mean() - 1), edges, fill=True, color="#dddddd")
    axes.axhline(0, color=GREY, linewidth=0.5)
    grid = np.linspace(0, 360, 181)
    for fit in fits:
        wave = fit["amplitude"] * np.cos(fit["mode"] * np.radians(grid - fit["longitude"]))
        line = "-" if fit["amplitude_lower"] > 0 else ":"
        axes.plot(grid, 100 * wave, line, color=TEST_STYLES[_TEST_OF_MODE[fit["mode"]]][0])
    axes.set(xlim=(0, 360), xticks=range(0, 361, 90), xlabel="Carrington longitude (°)")
    axes.set_ylabel("Groups above an even share (%)")


def _draw_amplitudes(axes: Axes, fits: Rows) -> None:
    tests = [_TEST_OF_MODE[fit["mode"]] for fit in fits]
    for place, (fit, test) in enumerate(zip(fits, tests, strict=True)):
        colour, marker = TEST_STYLES[test]
        axes.vlines(place, 100 * fit["amplitude_lower"], 100 * fit["amplitude_upper"], color=colour)
        axes.plot(place, 100 * fit["amplitude"], marker, color=colour, markersize=5, clip_on=False)
    axes.set_xticks(range(len(fits)), [_QUESTIONS[test].replace(" ", "\n") for test in tests])
    axes.set(xlim=(-0.6, len(fits) - 0.4), ylim=(0, None))
    axes.set_ylabel("Amplitude (%), with 95% interval")


def _draw_looks(axes: Axes, looks: Rows) -> None:
    for test, label in _QUESTIONS.items():
        rows, (colour, marker) = where(looks, test=test), TEST_STYLES[test]
        dates = np.array([row["date"] for row in rows], "M8[D]")
        pvalues, width = column(rows, "pvalue_clustered"), 1.8 if test == "hybrid" else 0.8
        axes.plot(dates, pvalues, c=colour, lw=width, marker=marker, markevery=[-1], label=label)
    critical = where(looks, test="hybrid")[-1]["critical_pvalue"]
    axes.axhline(ALPHA, color=GREY, linewidth=0.8, linestyle=":", label="5% for one look")
    axes.axhline(critical, color=INK, linewidth=0.8, linestyle="--", label="5% for all looks")
    axes.set(yscale="log", xlabel="Data up to", ylabel="p-value, allowing for nests")
    axes.set_ylim(min(axes.get_ylim()[0], critical / 2), 1.3)
    axes.yaxis.set_major_formatter("{x:g}")
    axes.minorticks_off()
    axes.xaxis.set_major_formatter(ConciseDateFormatter(AutoDateLocator()))
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.22), ncols=5)


@styled
def evidence_figure(groups: Groups, fits: Rows, looks: Rows, title: str) -> Figure:
    """Draw the size of the asymmetry and, for a running cycle, the p-values against the date."""
    figure = Figure(figsize=(WIDTH, 5.4 if looks else 2.8), layout="constrained")
    grid = figure.add_gridspec(2 if looks else 1, 2, width_ratios=[3.5, 1])
    longitudes = figure.add_subplot(grid[0, 0] if fits else grid[0, :])
    longitudes.set_title(title, loc="left", fontsize=10)
    _draw_longitudes(longitudes, groups, fits)
    if fits:
        _draw_amplitudes(figure.add_subplot(grid[0, 1]), fits)
    if looks:
        _draw_looks(figure.add_subplot(grid[1, :]), looks)
    return figure

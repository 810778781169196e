"""The figures on the page of one cycle or selection."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure

from axisym.figures.longitudes import DOTS
from axisym.figures.style import GREY, INK, TEST_STYLES, WIDTH
from axisym.stats.choices import ALPHA
from axisym.sunspots.groups import Groups, Rows

_QUESTIONS = {"location": "One longitude", "scatter": "Two opposite", "hybrid": "Either"}
_TEST_OF_MODE = {1: "location", 2: "scatter"}
_BINS = 18


def latitudes_figure(groups: Groups, belts: Rows, curve: Rows, title: str) -> Figure:
    """Draw the butterfly diagram, with the paper's density estimate along its side."""
    figure = Figure(figsize=(WIDTH, 3), layout="constrained")
    butterfly, side = figure.subplots(1, 2, sharey=True, width_ratios=[4, 1])
    size = 2.2 if len(groups.times) > 1000 else 3.5
    butterfly.plot(groups.years, groups.latitudes, color=INK, markersize=size, **DOTS)
    butterfly.axhline(0, color=GREY, linewidth=0.5)
    reach = max(45, np.abs(groups.latitudes).max() + 3)
    butterfly.set(xlabel="Year of first observation", ylabel="Latitude (°)", ylim=(-reach, reach))
    butterfly.set_title(title, loc="left", fontsize=10)
    butterfly.ticklabel_format(useOffset=False)
    latitudes, density = ([row[name] for row in curve] for name in ("latitude", "density"))
    side.plot(density, latitudes, color=INK)
    for belt in belts:
        inside = np.linspace(belt["lower"], belt["upper"], 100)
        side.fill_betweenx(inside, np.interp(inside, latitudes, density), color="#dddddd", lw=0)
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
        rows = [row for row in looks if row["test"] == test]
        dates = np.array([row["date"] for row in rows], "M8[D]")
        pvalues = [row["pvalue_clustered"] for row in rows]
        colour, marker = TEST_STYLES[test]
        width = 1.8 if test == "hybrid" else 0.8
        axes.plot(
            dates, pvalues, color=colour, lw=width, marker=marker, markevery=[-1], label=label
        )
    critical = [row for row in looks if row["test"] == "hybrid"][-1]["critical_pvalue"]
    axes.axhline(ALPHA, color=GREY, linewidth=0.8, linestyle=":", label="5% for one look")
    axes.axhline(critical, color=INK, linewidth=0.8, linestyle="--", label="5% for all looks")
    axes.set(yscale="log", xlabel="Data up to", ylabel="p-value, allowing for nests")
    axes.set_ylim(min(axes.get_ylim()[0], critical / 2), 1.3)
    axes.yaxis.set_major_formatter("{x:g}")
    axes.minorticks_off()
    axes.xaxis.set_major_formatter(ConciseDateFormatter(AutoDateLocator()))
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.22), ncols=5)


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

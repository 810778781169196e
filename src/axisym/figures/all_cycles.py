"""The groups of all the cycles: their memory of longitude, and the catalogues side by side."""

import math
from collections.abc import Iterable
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from axisym.catalogues.known import catalogue_title, source_title, splice_in
from axisym.figures.longitudes import YEAR_DAYS, add_excess_bar, shade_nests
from axisym.figures.style import (
    BLUE,
    DOTS,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PURPLE,
    VERMILION,
    legend_below,
    panels,
    small_multiples,
    styled,
)
from axisym.stats.longitudes.frames import ROTATION_DAYS
from axisym.sunspots.groups import Groups

_COLUMNS = 4
_HEMISPHERES = {
    "same": (BLUE, "o", "Same hemisphere"),
    "opposite": (ORANGE, "s", "Opposite hemispheres"),
}


def read_frame(path: str) -> Any:
    """Read one of our tables. A user's catalogue may be called "nan" or "true", and stays text."""
    return pd.read_csv(path, dtype={"catalogue": str}, keep_default_na=False, na_values=[""])


def marked_number(row: Any) -> str:
    spliced = splice_in(row["catalogue"], row["cycle"])
    return f"{row['cycle']}{'' if row['complete'] else '*'}{'†' if spliced else ''}"


def short_name(row: Any) -> str:
    """Name a cycle where there is no room for its title. `with_notes` explains the marks."""
    catalogue, number = row["catalogue"], row["cycle"]
    spliced = splice_in(catalogue, number)
    source = catalogue_title(catalogue) if spliced else source_title(catalogue, number)
    return f"{source} {marked_number(row)}"


def with_notes(label: str, rows: Iterable[Any]) -> str:
    notes = {}
    for row in rows:
        if not row["complete"]:
            notes["*"] = "cycle covered in part"
        if splice := splice_in(row["catalogue"], row["cycle"]):
            notes["†"] = splice.title
    listed = "; ".join(f"{mark} {text}" for mark, text in sorted(notes.items()))
    return f"{label} ({listed})" if notes else label


def notice_figure(text: str) -> Figure:
    figure = panels(1, 1, 0.8, subplot_kw={"visible": False})[0]
    figure.text(0.5, 0.5, text, ha="center")
    return figure


def _draw_memory(axes: Axes, lags: Any, scale: Any) -> None:
    axes.axhline(0, color=GREY, linewidth=0.6)
    for hemispheres, rows in lags.groupby("hemispheres", sort=False):
        colour, marker, label = _HEMISPHERES[hemispheres]
        years = rows["lag"] * ROTATION_DAYS / YEAR_DAYS
        value, error = rows["correlation"], rows["standard_error"]
        axes.fill_between(years, value - error, value + error, color=colour, alpha=0.2, linewidth=0)
        axes.plot(years, value, marker, color=colour, markersize=2.4, label=label)
    if np.isfinite(scale.time_scale):
        days = np.linspace(1, lags["lag"].max(), 200) * ROTATION_DAYS
        fit = scale.amplitude * np.exp(-days / scale.time_scale)
        axes.plot(days / YEAR_DAYS, fit, color=INK, linewidth=0.9, label="Exponential fit")
        text = f"Time scale {scale.time_scale:.0f} days"
        axes.text(0.97, 0.92, text, ha="right", transform=axes.transAxes)
    sought = "one longitude" if scale.harmonic == 1 else "two opposite"
    axes.set_title(f"{catalogue_title(scale.catalogue)}: m = {scale.harmonic} ({sought})", y=1)


@styled
def memory_figure(memory: Any, scales: Any) -> Figure:
    """Draw the correlation of longitudes against the lag, for each catalogue of `scales`."""
    if scales.empty:
        return notice_figure("The groups are too few to measure their memory.")
    catalogues = list(scales["catalogue"].unique())
    height = 1.2 + 1.9 * len(catalogues)
    figure, grid = panels(len(catalogues), 2, height, sharex=True, sharey="row")
    for scale in scales.itertuples():
        own = (memory["catalogue"] == scale.catalogue) & (memory["harmonic"] == scale.harmonic)
        axes = grid[catalogues.index(scale.catalogue), scale.harmonic - 1]
        _draw_memory(axes, memory[own], scale)
    for axes in grid[:, 0]:
        axes.set_ylabel("Correlation, mean cos m(λ − λ′)")
    for axes in grid[-1]:
        axes.set(xlabel="Years between two groups", xlim=(0, None))
    legend_below(figure)
    return figure


@styled
def butterfly_figure(every: list[Groups]) -> Figure:
    catalogues = list(dict.fromkeys(groups.record["catalogue"] for groups in every))
    figure, grid = panels(len(catalogues), 1, 0.6 + 1.8 * len(catalogues), sharex=True)
    for (axes,), catalogue in zip(grid, catalogues, strict=True):
        for groups in (g for g in every if g.record["catalogue"] == catalogue):
            dots = {**DOTS, "color": (BLUE, ORANGE)[groups.record["cycle"] % 2], "markersize": 1.1}
            axes.plot(groups.years, groups.latitudes, rasterized=True, **dots)
            year, month = map(int, groups.record["start"].split("-"))
            axes.axvline(year + (month - 1) / 12, color=GREY, linewidth=0.4)
            middle = groups.years[[0, -1]].mean()
            axes.text(middle, 52, marked_number(groups.record), ha="center", fontsize=7.5)
        axes.set(ylim=(-55, 62), ylabel="Latitude (°)", yticks=range(-40, 41, 20))
        axes.set_title(catalogue_title(catalogue), loc="left")
    grid[-1, 0].set_xlabel(with_notes("Year of first observation", (g.record for g in every)))
    return figure


@styled
def longitudes_figure(every: list[Groups]) -> Figure:
    """Draw each cycle's nests in a small panel, with the hemispheres together."""
    figure, grid = small_multiples(len(every), 3, 1.3 if len(every) >= 3 else 2.4, sharey=True)
    for axes, groups in zip(grid, every, strict=True):
        margin_days = np.array([-10, 10])
        years = groups.years[[0, -1]] + margin_days / YEAR_DAYS
        shade_nests(axes, groups.days, groups.longitudes, groups.days[[0, -1]] + margin_days, years)
        axes.set_title(groups.title, y=1, fontsize=7.5)
        axes.set_yticks([0, 180, 360])
        axes.locator_params("x", nbins=4, integer=True)
        axes.ticklabel_format(useOffset=False)
    add_excess_bar(figure, ax=grid, location="top", shrink=0.5, aspect=40, pad=0.01)
    figure.supxlabel("Year of first observation")
    figure.supylabel("Carrington longitude (°)")
    return figure


def _styles(every: list[Groups]) -> dict[str, dict[str, Any]]:
    names = dict.fromkeys(groups.record["catalogue"] for groups in every)
    colours, lines = cycle([BLUE, ORANGE, INK, GREEN, PURPLE]), cycle(["-", "--", ":", "-."])
    return {
        name: {"color": colour, "linestyle": line, "label": catalogue_title(name), "baseline": None}
        for name, colour, line in zip(names, colours, lines, strict=False)
    }


@styled
def catalogues_figure(every: list[Groups]) -> Figure:
    """Compare the yearly counts and the longitudes of each cycle that several catalogues have."""
    numbers = [groups.record["cycle"] for groups in every]
    shared = sorted({number for number in numbers if numbers.count(number) > 1})
    if not shared:
        return notice_figure("No cycle could be had from two catalogues.")
    columns, bands = min(_COLUMNS, len(shared)), math.ceil(len(shared) / _COLUMNS)
    figure, grid = panels(2 * bands, columns, 0.5 + 3.9 * bands, sharey="row")
    places = list(zip(grid[::2].flat, grid[1::2].flat, strict=True))
    styles = _styles(every)
    for (counts, longitudes), number in zip(places, shared, strict=False):
        marked = []
        for groups in (g for g in every if g.record["cycle"] == number):
            style = styles[groups.record["catalogue"]]
            years = np.arange(int(groups.years[0]), int(groups.years[-1]) + 2)
            counts.stairs(np.histogram(groups.years, years)[0], years, linewidth=1.2, **style)
            heights, edges = np.histogram(groups.longitudes % 360, 12, (0, 360))
            longitudes.stairs(heights / heights.mean(), edges, linewidth=1.2, **style)
            if marks := marked_number(groups.record).removeprefix(str(number)):
                marked.append(style["label"] + marks)
        counts.set_title(f"Cycle {number}\n{', '.join(marked)}", y=1, fontsize=8)
        counts.set_xlabel("Year")
        counts.locator_params("x", nbins=3, integer=True)
        longitudes.axhline(1, color=GREY, linewidth=0.5)
        longitudes.set(xlabel="Carrington longitude (°)", xticks=range(0, 361, 180))
    for unused in np.ravel(places[len(shared) :]):
        unused.set_visible(False)
    for counts, longitudes in places[::columns]:
        counts.set_ylabel("New groups a year")
        longitudes.set_ylabel("Groups, relative to even")
    shown = [groups.record for groups in every if groups.record["cycle"] in shared]
    figure.suptitle(with_notes("The cycles that several catalogues have", shown), fontsize=8.5)
    legend_below(figure)
    return figure


@styled
def east_limb_figure(every: list[Groups], east_limb: float) -> Figure:
    """Show where on the disc each catalogue first sees its groups."""
    distances: dict[str, list[Any]] = {}
    for groups in every:
        if len(known := groups.meridian_distances[np.isfinite(groups.meridian_distances)]):
            distances.setdefault(groups.record["catalogue"], []).append(known)
    if not distances:
        return notice_figure("No catalogue gives the distance from the central meridian.")
    figure, (row,) = panels(1, len(distances), 2.7, sharey=True)
    edges = np.arange(-95, 96, 5)

    def percent(values: Any) -> Any:
        return 100 * np.histogram(values.clip(-94, 94), edges)[0] / len(values)

    for axes, (name, cycles) in zip(row, distances.items(), strict=True):
        axes.axvspan(-95, -east_limb, color=VERMILION, alpha=0.12, lw=0, label="Born out of sight")
        for values in cycles:
            axes.stairs(percent(values), edges, color=GREY, linewidth=0.4, label="Each cycle")
        together = np.concatenate(cycles)
        axes.stairs(percent(together), edges, color=BLUE, linewidth=1.5, label="All cycles")
        axes.set_title(f"{catalogue_title(name)}: {np.mean(together < -east_limb):.0%} shaded", y=1)
        axes.set(xlim=(-95, 95), xticks=range(-90, 91, 45))
        axes.set_xlabel("From the central meridian (°)\neast is negative")
    row[0].set_ylabel("First observations (% in 5°)")
    legend_below(figure)
    return figure

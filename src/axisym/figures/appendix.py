"""The appendix of the cycles report: how p-values move with nests and the analyst's choices."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure

from axisym.catalogues.known import catalogue_title
from axisym.catalogues.observations.first_sightings import cycle_title
from axisym.figures.all_cycles import notice_figure, short_name, with_notes
from axisym.figures.style import (
    GREY,
    INK,
    PURPLE,
    TEST_STYLES,
    legend_below,
    mark_level,
    panels,
    rate_band,
    small_multiples,
    styled,
)
from axisym.stats.choices import PAPER_TEST_NAMES

_FLOOR = 1e-6
_SIGNIFICANCE = [0.001, 0.01, 0.05]
_LOCATION = TEST_STYLES["location"][0]
_STYLES = {**TEST_STYLES, "rate_scan": (INK, "D"), "window_scan": (PURPLE, "v")}
_SIZE_LINES = {3: ":", 6: "--", 12: "-"}
_CHOICES = {
    "all": "All",
    "north": "North",
    "south": "South",
    "no_east_limb": "No east limb",
    "no_lettered": "No lettered",
    "least_area": "Least area",
    "greatest_area": "Weighted by area",
}


def _series(table: Any) -> list[Any]:
    return [rows for _, rows in table.groupby(["catalogue", "cycle"], sort=False)]


def _series_panels(table: Any, columns: int, row_height: float) -> tuple[Figure, Any]:
    """Make a panel with a title for each cycle of each catalogue, and pair it with its rows."""
    every = _series(table)
    height = row_height if len(every) > 1 else 2.2
    figure, grid = small_multiples(len(every), columns, height, sharex=True, sharey=True)
    for axes, rows in zip(grid, every, strict=True):
        axes.set_title(cycle_title(rows.iloc[0]), fontsize=7.5, y=1)
    return figure, zip(grid, every, strict=True)


def _pvalue_axis(axes: Axes, floor: float) -> None:
    """Make the axis logarithmic, with plain labels. Smaller values are drawn on the floor."""
    decades = np.arange(0, np.log10(floor) - 0.5, -2 if floor < 1e-4 else -1)
    axes.set(yscale="log", ylim=(floor / 2, 1.8))
    labels = [f"{10**d:g}" if d > -4 else f"1e{d:.0f}" for d in decades]
    axes.set_yticks(10**decades, [*labels[:-1], f"≤ {labels[-1]}"])
    axes.minorticks_off()
    mark_level(axes, 0.05)


def _label_cycles(axes: Axes, rows: Any) -> None:
    records = rows.to_dict("records")
    axes.set_xticks(range(len(rows)), map(short_name, records), rotation=90)
    axes.set_xlabel(with_notes("Cycle", records))


@styled
def pvalues_figure(tests: Any) -> Figure:
    pole = tests[tests["axis"] == "pole"]
    names = pole["test"].unique()
    figure, grid = panels(len(names), 1, 1.3 + 1.3 * len(names), sharex=True)
    for (axes,), name in zip(grid, names, strict=True):
        rows, (colour, marker) = pole[pole["test"] == name], TEST_STYLES[name]
        places = np.arange(len(rows))
        plain, clustered = (rows[column].clip(_FLOOR) for column in ("pvalue", "pvalue_clustered"))
        axes.vlines(places, plain, clustered, color=colour, linewidth=0.6)
        axes.plot(places, plain, marker, color=colour, markerfacecolor="white", markersize=6)
        axes.plot(places, clustered, marker, color=colour, markersize=5)
        _pvalue_axis(axes, _FLOOR)
        axes.set_ylabel(f"{name.capitalize()} p")
    for label, face in (("Plain, as in the paper", "white"), ("Allowing for nests", GREY)):
        axes.plot([], [], "o", color=GREY, markerfacecolor=face, markersize=6, label=label)
    _label_cycles(axes, rows)
    legend_below(figure)
    return figure


@styled
def terms_figure(terms: Any) -> Figure:
    figure, cycles = _series_panels(terms, 4, 1.25)
    for axes, rows in cycles:
        for name in PAPER_TEST_NAMES:
            curve, (colour, marker) = rows[rows["test"] == name], TEST_STYLES[name]
            pvalues, label = curve["pvalue_clustered"].clip(1e-3), name.capitalize()
            axes.plot(curve["terms"], pvalues, c=colour, marker=marker, ms=2.5, lw=0.9, label=label)
        _pvalue_axis(axes, 1e-3)
        axes.set_xscale("log")
        axes.set_xticks([2, 3, 6, 12, 24], ["2", "3", "6", "12", "24"])
        axes.minorticks_off()
    axes.set_xlabel("Cosine terms, K")
    figure.supylabel("Clustered p-value")
    legend_below(figure)
    return figure


@styled
def asymmetry_figure(table: Any) -> Figure:
    """Draw the amplitude and the peak of each cycle's main series."""
    if table.empty or not table["main"].any():
        return notice_figure("No cycle is long enough for an interval that allows for nests.")
    table = table[table["main"]].sort_values("cycle")
    figure, ((size,), (longitude,)) = panels(2, 1, 4.4, sharex=True)
    for place, row in enumerate(table.itertuples()):
        size.vlines(place, 100 * row.amplitude_lower, 100 * row.amplitude_upper, color=_LOCATION)
        size.plot(place, 100 * row.amplitude, "s", color=_LOCATION)
        bounded = row.amplitude_lower > 0
        half = (row.longitude_upper - row.longitude) % 360 if bounded else 180
        centres = row.longitude + np.array([-360, 0, 360])
        longitude.vlines(
            [place] * 3, centres - half, centres + half, color=_LOCATION if bounded else "#dddddd"
        )
        longitude.plot(place, row.longitude, "s", color=_LOCATION if bounded else GREY)
    size.set(ylabel="Amplitude (%)", ylim=(0, None))
    longitude.set(ylabel="Longitude of the excess (°)", ylim=(0, 360), yticks=range(0, 361, 90))
    _label_cycles(longitude, table)
    return figure


def _thin_weights(rows: Any) -> bool:
    """Tell whether a cycle's weighted tests see fewer than nine in ten of its groups."""
    return bool(rows["n"].get("greatest_area", np.inf) < 0.9 * rows["n"]["all"])


@styled
def choices_figure(choices: Any) -> Figure:
    """Draw the location test's p-value for each cycle and each choice of its groups."""
    table = choices[choices["test"] == "location"]
    others = {
        choice: f"In {catalogue_title(choice.removeprefix('catalogue_'))}"
        for choice in sorted(set(table["choice"]) - set(_CHOICES))
    }
    names = _CHOICES | others
    every = [rows.set_index("choice") for rows in _series(table)]
    cycles = [rows.loc["all"] for rows in every]
    figure, (row,) = panels(1, 2, 2.1 + 0.21 * len(every), sharey=True)
    colours = ListedColormap(["#8c3a00", _LOCATION, "#f5c6a0", "#f2f2f2"])
    scale = BoundaryNorm([0, *_SIGNIFICANCE, 1.0001], 4)
    titles = {"pvalue": "Plain location test", "pvalue_clustered": "Allowing for nests"}
    for axes, (column, title) in zip(row, titles.items(), strict=True):
        values = np.array([rows[column].reindex(list(names)) for rows in every], float)
        cells = axes.pcolormesh(values, cmap=colours, norm=scale, edgecolors="white", linewidth=1)
        for (down, across), value in np.ndenumerate(values):
            if np.isnan(value):
                continue
            text = "<.001" if value < 1e-3 else f"{value:.3f}".lstrip("0")
            if list(names)[across] == "greatest_area" and _thin_weights(every[down]):
                text = f"({text})"
            ink = "white" if value < 0.01 else "black"
            axes.text(
                across + 0.5, down + 0.5, text, ha="center", va="center", fontsize=5.6, color=ink
            )
        axes.set_xticks(np.arange(len(names)) + 0.5, names.values(), rotation=45, ha="right")
        axes.set_yticks(np.arange(len(every)) + 0.5, map(short_name, cycles))
        axes.set(title=title, ylim=(len(every), 0), frame_on=False)
        axes.tick_params(length=0)
    bar = figure.colorbar(cells, ax=row, location="bottom", shrink=0.5, aspect=35, format="%g")
    bar.set_ticks(_SIGNIFICANCE)
    bar.set_label(with_notes("p-value", cycles))
    return figure


@styled
def rate_scans_figure(profiles: Any) -> Figure:
    if profiles.empty:
        return notice_figure("No cycle is long enough for the rate scan.")
    figure, cycles = _series_panels(profiles[profiles["scan"] == "rate"], 3, 1.15)
    for axes, rows in cycles:
        axes.plot(rows["rate"], rows["pvalue_clustered"].clip(1e-4), color=_LOCATION, linewidth=0.8)
        _pvalue_axis(axes, 1e-4)
    figure.supxlabel("Rotation rate, in degrees a day faster than Carrington's")
    figure.supylabel("Clustered location p-value at that rate alone")
    return figure


def _test_name(test: str) -> str:
    return test.replace("_", " ").capitalize()


def _curve(axes: Axes, rows: Any, along: str, line: str, label: str) -> None:
    colour, marker = _STYLES[rows["test"].iloc[0]]
    face = "white" if rows["method"].iloc[0] == "plain" else colour
    rate, low, high = rate_band(rows["rejections"].to_numpy(), rows["replications"].to_numpy())
    axes.fill_between(rows[along], low, high, color=colour, alpha=0.15, linewidth=0)
    axes.plot(
        rows[along], rate, line, color=colour, marker=marker, markerfacecolor=face, label=label
    )


def _draw_levels(plain: Axes, clustered: Axes, null: Any) -> None:
    for size, rows in null.query("method == 'plain' and test == 'location'").groupby("nest_size"):
        _curve(plain, rows, "lifetime", _SIZE_LINES[size], f"{size} groups a nest")
    largest = null.query("method == 'clustered' and nest_size == 12")
    for test, rows in largest.groupby("test", sort=False):
        _curve(clustered, rows, "lifetime", "-", _test_name(test))
    plain.set(title="Level of the plain location test", ylim=(0, 100))
    clustered.set(title="Level when clustered, 12 groups a nest", ylim=(0, None))
    clustered.axhline(8, color=GREY, linewidth=0.7, linestyle="--")
    lifetimes = sorted(null["lifetime"].unique())
    for axes in (plain, clustered):
        axes.set(xscale="log", xlabel="Lifetime of a nest (days)")
        axes.set_xticks(lifetimes, map(str, lifetimes))
        axes.minorticks_off()


@styled
def nests_figure(table: Any) -> Figure:
    figure, grid = panels(2, 2, 5.2)
    _draw_levels(grid[0, 0], grid[0, 1], table.query("kappa == 0 and nest_size > 1"))
    designs = {
        "Power, independent groups": "nest_size == 1",
        "Power, nests of 6 groups and 90 days": "nest_size == 6 and lifetime == 90",
    }
    for axes, (title, design) in zip(grid[1], designs.items(), strict=True):
        chosen = table.query(f"{design} and test in ['location', 'rate_scan', 'window_scan']")
        for (test, method), rows in chosen.groupby(["test", "method"], sort=False):
            label = f"Location, {method}" if test == "location" else _test_name(test)
            _curve(axes, rows, "kappa", "--" if method == "plain" else "-", label)
        axes.set(title=title, xlabel="Skewness of the longitudes, κ", ylim=(0, 102))
    for axes in grid.flat:
        mark_level(axes, 5)
    for axes in grid[:, 0]:
        axes.set_ylabel("Rejection rate (%)")
    grid[0, 0].legend(loc="center", bbox_to_anchor=(0.5, 0.2), ncols=2, fontsize=7)
    grid[0, 1].legend(loc="upper left", fontsize=7)
    grid[1, 0].legend(loc="center right", bbox_to_anchor=(1, 0.3), fontsize=7)
    return figure

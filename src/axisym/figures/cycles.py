"""The groups of many cycles."""

import numpy as np
from matplotlib.figure import Figure

from axisym.figures.style import BLUE, GREY, INK, ORANGE, legend_below, panels, small_multiples
from axisym.sunspots.cycles import catalogue_title
from axisym.sunspots.groups import Groups

_DOTS = {"linestyle": "", "marker": ".", "markeredgewidth": 0, "rasterized": True}


def butterfly_figure(every: list[Groups]) -> Figure:
    catalogues = list(dict.fromkeys(groups.record["catalogue"] for groups in every))
    figure, grid = panels(len(catalogues), 1, 0.6 + 1.8 * len(catalogues), sharex=True)
    for (axes,), catalogue in zip(grid, catalogues, strict=True):
        for groups in (g for g in every if g.record["catalogue"] == catalogue):
            number = groups.record["cycle"]
            axes.plot(
                groups.years,
                groups.latitudes,
                color=(BLUE, ORANGE)[number % 2],
                markersize=1.1,
                **_DOTS,
            )
            year, month = map(int, groups.record["start"].split("-"))
            axes.axvline(year + (month - 1) / 12, color=GREY, linewidth=0.4)
            mark = "" if groups.record["complete"] else "*"
            axes.text(
                groups.years[[0, -1]].mean(), 52, f"{number}{mark}", ha="center", fontsize=7.5
            )
        axes.set(ylim=(-55, 62), ylabel="Latitude (°)", yticks=range(-40, 41, 20))
        axes.set_title(catalogue_title(catalogue), loc="left")
    grid[-1, 0].set_xlabel("Year of first observation (* cycle covered in part)")
    return figure


def streaks_figure(groups: Groups) -> Figure:
    """One cycle at large, a hemisphere to a panel, since a nest keeps to one."""
    figure, grid = panels(2, 1, 5.2, sharex=True)
    for (axes,), (name, side) in zip(grid, {"North": 1, "South": -1}.items(), strict=True):
        here = side * groups.latitudes >= 0
        years, longitudes = groups.years[here], groups.longitudes[here]
        axes.plot(years, longitudes, color=INK, markersize=4, alpha=0.75, **_DOTS)
        axes.set(ylim=(0, 360), yticks=range(0, 361, 90), ylabel="Carrington longitude (°)")
        axes.set_title(f"{groups.title}: {name}", loc="left")
    axes.set_xlabel("Year of first observation")
    axes.ticklabel_format(useOffset=False)
    return figure


def longitudes_figure(every: list[Groups]) -> Figure:
    columns = min(3, len(every))
    figure, grid = small_multiples(len(every), columns, 1.45, sharey=True)
    for axes, groups in zip(grid, every, strict=True):
        axes.plot(
            groups.years,
            groups.longitudes,
            color=INK,
            markersize=1.5,
            **_DOTS,
        )
        axes.set(title=groups.title, ylim=(0, 360), yticks=[0, 180, 360])
        axes.locator_params("x", nbins=4, integer=True)
        axes.ticklabel_format(useOffset=False)
    figure.supxlabel("Year of first observation")
    figure.supylabel("Carrington longitude (°)")
    return figure


def catalogues_figure(every: list[Groups]) -> Figure:
    """Where both catalogues have a cycle: groups a year, and their longitudes."""
    found = {(groups.record["catalogue"], groups.record["cycle"]): groups for groups in every}
    shared = [cycle for name, cycle in found if name == "dpd" and ("noaa", cycle) in found]
    if not shared:
        figure = panels(1, 1, 0.8, subplot_kw={"visible": False})[0]
        figure.text(0.5, 0.5, "No cycle could be had from both DPD and NOAA.", ha="center")
        return figure
    figure, grid = panels(2, len(shared), 4.4, sharey="row")
    for (counts, longitudes), cycle in zip(grid.T, shared, strict=True):
        partial = []
        for name, colour, line in (("dpd", BLUE, "-"), ("noaa", ORANGE, "--")):
            groups = found[name, cycle]
            style = {
                "color": colour,
                "linestyle": line,
                "label": catalogue_title(name),
                "baseline": None,
            }
            years = np.arange(int(groups.years[0]), int(groups.years[-1]) + 2)
            counts.stairs(np.histogram(groups.years, years)[0], years, linewidth=1.2, **style)
            heights, edges = np.histogram(groups.longitudes, 12, (0, 360))
            longitudes.stairs(heights / heights.mean(), edges, linewidth=1.2, **style)
            partial += [f"{catalogue_title(name)} partial"] * (not groups.record["complete"])
        counts.set(title=", ".join([f"Cycle {cycle}", *partial]), xlabel="Year")
        counts.locator_params("x", nbins=4, integer=True)
        longitudes.axhline(1, color=GREY, linewidth=0.7, linestyle=":")
        longitudes.set(xlabel="Carrington longitude (°)", xticks=range(0, 361, 90))
    grid[0, 0].set_ylabel("New groups a year")
    grid[1, 0].set_ylabel("Groups, relative to even")
    legend_below(figure)
    return figure

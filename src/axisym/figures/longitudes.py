"""One cycle's longitudes against time, and the scan for active longitudes behind them."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap, Normalize
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from axisym.figures.style import BLUE, INK, VERMILION, WIDTH
from axisym.stats.choices import ALPHA
from axisym.stats.longitudes.active_longitudes import ActiveLongitudeResult
from axisym.stats.longitudes.frame_search import DRIFTING_MODES, GREATEST_SHEAR
from axisym.stats.longitudes.scan_input import are_dates, checked_groups
from axisym.stats.numerics.longitudes import signed
from axisym.stats.validation import Array

DOTS: dict[str, Any] = {"linestyle": "", "marker": ".", "markeredgewidth": 0}
_NEST_DAYS, _NEST_DEGREES = 55, 13  # the smoothing's standard deviations
_EXCESS = ScalarMappable(
    BoundaryNorm([1.5, 2, 3, 4, 5], 6, extend="both"),
    ListedColormap(["white", "#fff0d6", "#fdd49e", "#fdae6b", "#f5853f", "#d9541e"]),
)
EXCESS_LABEL = "Excess of groups over even longitudes, in standard errors"
COUNTED = {1: "one longitude", 2: "two longitudes", 3: "three longitudes", 4: "four longitudes"}
_IMAGE: dict[str, Any] = {"origin": "lower", "aspect": "auto", "interpolation": "none"}
_SIDES = {"north": 1, "south": -1}
_YEAR = 365.2425
# Inches. The figures are laid out by hand, which halves the time to draw one for every cycle.
_LEFT, _PANEL_WIDTH, _PANEL_HEIGHT, _PANELS_HEIGHT, _MAPS_HEIGHT = 0.6, 5.85, 1.75, 4.75, 2.2


def _bell(distances: Array) -> Array:
    # Cut off, because products that underflow are slow.
    return np.exp(-0.5 * np.square(distances, dtype=np.float32).clip(max=30))


def nest_excess(days: Array, longitudes: Array, grid_days: Array, grid_longitudes: Array) -> Array:
    """Smoothed counts less their mean over longitude, in the standard errors that independent
    groups would have. Its shape is (longitudes, days)."""
    when = _bell((days[:, None] - grid_days) / _NEST_DAYS)
    where = _bell(signed(grid_longitudes[:, None] - longitudes) / _NEST_DEGREES)
    mean = np.sqrt(2 * np.pi) * _NEST_DEGREES / 360
    variance = mean / np.sqrt(2) - mean**2
    # Three groups more, so that a lone one at sunspot minimum is not shaded as a nest.
    return (where - mean) @ when / np.sqrt(variance * (np.square(when).sum(axis=0) + 3))


def shade_nests(axes: Axes, days: Array, longitudes: Array, ends: Array, shown: Array) -> None:
    """From day `ends[0]` to day `ends[1]`, which the axis shows as `shown`."""
    grid_days, grid_longitudes = np.linspace(ends[0], ends[1], 400), np.arange(1.5, 360, 3)
    axes.imshow(
        _EXCESS.to_rgba(nest_excess(days, longitudes, grid_days, grid_longitudes), bytes=True),
        extent=(shown[0], shown[1], 0, 360),
        **_IMAGE,
    )


def add_excess_bar(figure: Figure, **place: Any) -> None:
    figure.colorbar(_EXCESS, label=EXCESS_LABEL, format="%g", spacing="proportional", **place)


def _box(figure: Figure, left: float, top: float, width: float, height: float) -> Axes:
    across, down = figure.get_size_inches()
    return figure.add_axes(
        (left / across, 1 - (top + height) / down, width / across, height / down)
    )


def _draw_track(axes: Axes, scan: ActiveLongitudeResult, times: Array, shown: Array) -> None:
    track = scan.track(times)
    track[1:][np.abs(np.diff(track, axis=0)) > 180] = np.nan  # where it wraps
    line = "-" if scan.pvalue <= ALPHA else (0, (4, 2))
    axes.plot(shown, track, color=BLUE, linewidth=0.9, linestyle=line)


def _candidate_text(scan: ActiveLongitudeResult) -> str:
    side = "both hemispheres" if scan.hemisphere == "both" else f"the {scan.hemisphere}"
    frame = f"rate {scan.rate:+.2f}, shear {scan.shear:.1f}° a day".replace("-", "−")
    verdict = "significant" if scan.pvalue <= ALPHA else "not significant"
    return (
        f"Best candidate: {COUNTED[scan.mode]} in {side}, {frame}. "
        f"The scan is {verdict}, p = {scan.pvalue:.3g}."
    )


def _draw_hemispheres(
    figure: Figure,
    groups: tuple[ArrayLike, ArrayLike, ArrayLike],
    scan: ActiveLongitudeResult | None,
    title: str,
) -> None:
    days, latitudes, longitudes = checked_groups(*groups)
    dated = are_dates(groups[0])

    def shown(values: Array) -> Array:
        return 1970 + values / _YEAR if dated else values

    ends = np.array([days.min() - 10, days.max() + 10])
    for row, (name, side) in enumerate(_SIDES.items()):
        axes = _box(figure, _LEFT, 0.62 + row * (_PANEL_HEIGHT + 0.2), _PANEL_WIDTH, _PANEL_HEIGHT)
        here = side * latitudes >= 0
        shade_nests(axes, days[here], longitudes[here], ends, shown(ends))
        axes.plot(shown(days[here]), longitudes[here] % 360, color=INK, markersize=2.2, **DOTS)
        if scan and scan.hemisphere in (name, "both"):
            every_day = np.arange(days.min(), days.max())
            times = (86400 * every_day).astype("M8[s]") if dated else every_day
            _draw_track(axes, scan, times, shown(every_day))
        axes.set(xlim=shown(ends), ylim=(0, 360), yticks=range(0, 361, 90))
        axes.set_ylabel(f"{name.capitalize()}: Carrington longitude (°)", fontsize=7.5)
        axes.ticklabel_format(useOffset=False)
        axes.tick_params(labelbottom=bool(row))
    axes.set_xlabel(f"{'Year' if dated else 'Day'} of first observation")
    bar = _box(figure, _LEFT + _PANEL_WIDTH + 0.1, 0.62, 0.1, 2 * _PANEL_HEIGHT + 0.2)
    add_excess_bar(figure, cax=bar)
    height = figure.get_figheight()
    figure.text(_LEFT / WIDTH, 1 - 0.24 / height, title, fontsize=10)
    if scan:
        figure.text(_LEFT / WIDTH, 1 - 0.46 / height, _candidate_text(scan), color=BLUE, size=7.5)


def _draw_maps(figure: Figure, scan: ActiveLongitudeResult, top: float) -> None:
    """A map for each drifting mode: the least p-value of the hemispheres, in each frame."""
    level = -np.log10(scan.critical_pvalue) if scan.critical_pvalue else None
    scale = Normalize(0, max(6, (level or 0) + 1))
    width = (_PANEL_WIDTH - 0.25) / 2
    for column, mode in enumerate(DRIFTING_MODES):
        axes = _box(figure, _LEFT + column * (width + 0.25), top + 0.3, width, 1.2)
        rates, shears, depth = _deepest(scan, mode)
        edges = (*_outer_edges(rates), *_outer_edges(shears))
        cells = axes.imshow(depth, "Blues", scale, extent=edges, **_IMAGE)
        if level and depth.max() > level:
            axes.contour(rates, shears, depth, [level], colors=VERMILION, linewidths=1)
        if scan.mode == mode:
            axes.plot(scan.rate, scan.shear, "o", ms=8, mfc="none", color=INK, clip_on=False)
        axes.set_title(f"{COUNTED[mode].capitalize()}, least p = {10 ** -depth.max():.1e}", y=1)
        axes.set(xlabel="Rate (° a day faster than Carrington's)", xticks=np.linspace(-1, 1, 5))
        axes.set(
            ylim=(0, GREATEST_SHEAR), yticks=range(5), ylabel=None if column else "Shear (° a day)"
        )
        axes.tick_params(labelleft=not column)
    place = _box(figure, _LEFT + _PANEL_WIDTH + 0.1, top + 0.3, 0.1, 1.2)
    bar = figure.colorbar(cells, cax=place, label="−log₁₀ p")
    if level:
        bar.ax.axhline(level, color=VERMILION, linewidth=2)
    note = f"To be significant, the scan needs a frame with p below {scan.critical_pvalue:.1e}."
    figure.text(_LEFT / WIDTH, 0.012, note if level else "", color=VERMILION, size=7.5)


def _outer_edges(grid: Array) -> tuple[float, float]:
    half = (grid[1] - grid[0]) / 2
    return grid[0] - half, grid[-1] + half


def _deepest(scan: ActiveLongitudeResult, mode: int) -> tuple[Array, Array, Array]:
    """Rates, shears and −log₁₀ p. Over long spans the hemispheres' grids may differ."""
    maps = [found for found in scan.maps if found.mode == mode]
    rates, shears = (max((getattr(m, name) for m in maps), key=len) for name in ("rates", "shears"))

    def nearest(own: Array, wanted: Array) -> Array:
        return np.abs(own - wanted[:, None]).argmin(axis=1)

    each = [m.pvalues[np.ix_(nearest(m.rates, rates), nearest(m.shears, shears))] for m in maps]
    return rates, shears, -np.log10(np.maximum(np.min(each, axis=0), 1e-300)).T


def longitude_time_figure(
    times: ArrayLike,
    latitude: ArrayLike,
    longitude: ArrayLike,
    scan: ActiveLongitudeResult | None = None,
    *,
    title: str = "",
) -> Figure:
    """A panel for each hemisphere, since a nest keeps to one; and the scan's maps, if given."""
    figure = Figure(figsize=(WIDTH, _PANELS_HEIGHT + (_MAPS_HEIGHT if scan else 0)))
    _draw_hemispheres(figure, (times, latitude, longitude), scan, title)
    if scan:
        _draw_maps(figure, scan, _PANELS_HEIGHT)
    return figure

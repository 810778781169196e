"""One cycle's longitudes against time, and the scan for active longitudes behind them."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap, Normalize
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from axisym.figures.style import BLUE, DOTS, INK, VERMILION, WIDTH, styled
from axisym.stats.choices import ALPHA
from axisym.stats.longitudes.active_longitudes import ActiveLongitudeResult
from axisym.stats.longitudes.frames import DRIFTING_MODES, GREATEST_SHEAR
from axisym.stats.longitudes.scan_input import are_dates, checked_groups
from axisym.stats.numerics.meridians import signed
from axisym.stats.validation import Array

_NEST_DAYS, _NEST_DEGREES = 55, 13  # These are the smoothing's standard deviations.
_EXCESS = ScalarMappable(
    BoundaryNorm([1.5, 2, 3, 4, 5], 6, extend="both"),
    ListedColormap(["white", "#fff0d6", "#fdd49e", "#fdae6b", "#f5853f", "#d9541e"]),
)
_COUNTED = {1: "one longitude", 2: "two longitudes", 3: "three longitudes", 4: "four longitudes"}
_IMAGE: dict[str, Any] = {"origin": "lower", "aspect": "auto", "interpolation": "none"}
YEAR_DAYS = 365.2425
# These lengths are in inches. Laying the figure out by hand halves the time that it takes.
_LEFT, _TOP, _GAP, _BOTTOM = 0.6, 0.62, 0.2, 0.23
_PANEL_WIDTH, _PANEL_HEIGHT, _MAPS_HEIGHT = 5.85, 1.75, 2.2


def _bell(distances: Array) -> Array:
    # The tails are cut off, because products that underflow are slow.
    return np.exp(-0.5 * np.square(distances, dtype=np.float32).clip(max=30))


def nest_excess(days: Array, longitudes: Array, grid_days: Array, grid_longitudes: Array) -> Array:
    """Return the smoothed counts less their mean over longitude, as a (longitudes, days) array.

    The unit is the standard error that independent groups would have.
    """
    when = _bell((days[:, None] - grid_days) / _NEST_DAYS)
    where = _bell(signed(grid_longitudes[:, None] - longitudes) / _NEST_DEGREES)
    mean = np.sqrt(2 * np.pi) * _NEST_DEGREES / 360
    variance = mean / np.sqrt(2) - mean**2
    # Adding three groups keeps a lone one at sunspot minimum from being shaded as a nest.
    return (where - mean) @ when / np.sqrt(variance * (np.square(when).sum(axis=0) + 3))


def shade_nests(axes: Axes, days: Array, longitudes: Array, ends: Array, shown: Array) -> None:
    """Shade from day `ends[0]` to day `ends[1]`, which the axis shows as `shown`."""
    grid_days, grid_longitudes = np.linspace(ends[0], ends[1], 400), np.arange(1.5, 360, 3)
    colours = _EXCESS.to_rgba(nest_excess(days, longitudes, grid_days, grid_longitudes), bytes=True)
    axes.imshow(colours, extent=(shown[0], shown[1], 0, 360), **_IMAGE)


def add_excess_bar(figure: Figure, **place: Any) -> None:
    label = "Excess (standard errors)"
    figure.colorbar(_EXCESS, label=label, format="%g", spacing="proportional", **place)


def _box(figure: Figure, left: float, top: float, width: float, height: float) -> Axes:
    """Add axes at this place, in inches from the figure's top left corner."""
    across, down = figure.get_size_inches()
    return figure.add_axes(
        (left / across, 1 - (top + height) / down, width / across, height / down)
    )


def _shown(days: Array, dated: bool) -> Array:
    """Turn days since 1970 into years, if they came from dates."""
    return 1970 + days / YEAR_DAYS if dated else days


def _draw_track(axes: Axes, scan: ActiveLongitudeResult, days: Array, dated: bool) -> None:
    every_day = np.arange(days.min(), days.max())
    track = scan.track((86400 * every_day).astype("M8[s]") if dated else every_day)
    track[1:][np.abs(np.diff(track, axis=0)) > 180] = np.nan  # The line breaks where it wraps.
    axes.plot(_shown(every_day, dated), track, color=BLUE, linewidth=0.9)


def _scan_text(scan: ActiveLongitudeResult) -> str:
    if not scan.pvalue <= ALPHA:
        return f"The scan for active longitudes is not significant (p = {scan.pvalue:.3g})."
    side = "both hemispheres" if scan.hemisphere == "both" else f"the {scan.hemisphere}"
    frame = f"rate {scan.rate:+.2f}, shear {scan.shear:.1f}° a day".replace("-", "−")
    return f"The scan finds {_COUNTED[scan.mode]} in {side} (p = {scan.pvalue:.3g}): {frame}."


def _draw_hemisphere(axes: Axes, days: Array, longitudes: Array, ends: Array, dated: bool) -> None:
    shade_nests(axes, days, longitudes, ends, _shown(ends, dated))
    axes.plot(_shown(days, dated), longitudes % 360, color=INK, markersize=2.2, **DOTS)
    axes.set(xlim=_shown(ends, dated), ylim=(0, 360), yticks=range(0, 361, 90))
    axes.ticklabel_format(useOffset=False)


def _draw_maps(figure: Figure, scan: ActiveLongitudeResult, top: float) -> None:
    """Map, for each drifting mode, the least p-value of the hemispheres in each frame."""
    level = -np.log10(scan.critical_pvalue) if scan.critical_pvalue else None
    scale = Normalize(0, max(6, (level or 0) + 1))
    width = (_PANEL_WIDTH - 0.25) / 2
    for column, mode in enumerate(DRIFTING_MODES):
        axes = _box(figure, _LEFT + column * (width + 0.25), top + 0.3, width, 1.2)
        rates, shears, depth = _least_pvalue_map(scan, mode)
        edges = (*_outer_edges(rates), *_outer_edges(shears))
        cells = axes.imshow(depth, "Blues", scale, extent=edges, **_IMAGE)
        if level and depth.max() > level:
            axes.contour(rates, shears, depth, [level], colors=VERMILION, linewidths=1)
        if scan.mode == mode and scan.pvalue <= ALPHA:
            axes.plot(scan.rate, scan.shear, "o", ms=8, mfc="none", color=INK, clip_on=False)
        axes.set_title(f"{_COUNTED[mode].capitalize()}, least p = {10 ** -depth.max():.1e}", y=1)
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
        figure.text(_LEFT / WIDTH, 0.012, note, color=VERMILION, size=7.5)


def _outer_edges(grid: Array) -> tuple[float, float]:
    half = (grid[1] - grid[0]) / 2
    return grid[0] - half, grid[-1] + half


def _least_pvalue_map(scan: ActiveLongitudeResult, mode: int) -> tuple[Array, Array, Array]:
    """Return rates, shears and −log₁₀ p on the finest of the hemispheres' grids."""
    maps = [found for found in scan.maps if found.mode == mode]
    rates, shears = (max((getattr(m, name) for m in maps), key=len) for name in ("rates", "shears"))

    def nearest(own: Array, wanted: Array) -> Array:
        return np.abs(own - wanted[:, None]).argmin(axis=1)

    each = [m.pvalues[np.ix_(nearest(m.rates, rates), nearest(m.shears, shears))] for m in maps]
    return rates, shears, -np.log10(np.maximum(np.min(each, axis=0), 1e-300)).T


@styled
def longitude_time_figure(
    times: ArrayLike,
    latitude: ArrayLike,
    longitude: ArrayLike,
    scan: ActiveLongitudeResult | None = None,
    *,
    title: str = "",
) -> Figure:
    """Draw a panel for each hemisphere that has groups, and the maps of the scan if it is given.

    Only a significant scan gets a track, since the best candidate of any other is noise.
    """
    days, latitudes, longitudes = checked_groups(times, latitude, longitude)
    dated = are_dates(times)
    hemispheres = {"north": latitudes >= 0, "south": latitudes < 0}
    hemispheres = {name: here for name, here in hemispheres.items() if here.any()}
    panels_height = len(hemispheres) * (_PANEL_HEIGHT + _GAP)
    maps_top = _TOP + panels_height + _BOTTOM
    height = maps_top + _MAPS_HEIGHT if scan else maps_top
    figure = Figure(figsize=(WIDTH, height))
    ends = np.array([days.min() - 10, days.max() + 10])
    for row, (name, here) in enumerate(hemispheres.items()):
        axes = _box(figure, _LEFT, _TOP + row * (_PANEL_HEIGHT + _GAP), _PANEL_WIDTH, _PANEL_HEIGHT)
        _draw_hemisphere(axes, days[here], longitudes[here], ends, dated)
        if scan and scan.pvalue <= ALPHA and scan.hemisphere in (name, "both"):
            _draw_track(axes, scan, days, dated)
        axes.set_ylabel(f"{name.capitalize()}: Carrington longitude (°)", fontsize=7.5)
        axes.tick_params(labelbottom=row == len(hemispheres) - 1)
    axes.set_xlabel(f"{'Year' if dated else 'Day'} of first observation")
    bar = _box(figure, _LEFT + _PANEL_WIDTH + 0.1, _TOP, 0.1, panels_height - _GAP)
    add_excess_bar(figure, cax=bar)
    figure.text(_LEFT / WIDTH, 1 - (0.24 if scan else 0.46) / height, title, fontsize=10)
    if scan:
        figure.text(_LEFT / WIDTH, 1 - 0.46 / height, _scan_text(scan), color=BLUE, size=7.5)
        _draw_maps(figure, scan, maps_top)
    return figure

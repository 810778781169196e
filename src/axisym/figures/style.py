"""What the figures share: their look, common parts, and files with the same bytes each time."""

import io
import math
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from pathlib import Path
from statistics import NormalDist
from tempfile import NamedTemporaryFile
from typing import IO, Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontEntry, findfont, fontManager, get_font
from matplotlib.patches import Circle

from axisym.files import write_bytes
from axisym.stats.numerics.coordinates import from_angles
from axisym.stats.validation import Array

WIDTH = 7.2  # This is a journal's text width, in inches.
# Okabe and Ito's palette, for colour-blind readers. Markers repeat the distinction in grey print.
BLUE, VERMILION, GREEN, SKY = "#0072B2", "#D55E00", "#009E73", "#56B4E9"
PURPLE, ORANGE, GREY, INK = "#CC79A7", "#E69F00", "#8a8a8a", "#222222"
TEST_STYLES = {
    "scatter": (BLUE, "o"),
    "location": (VERMILION, "s"),
    "hybrid": (GREEN, "^"),
    "hybrid_fisher": (SKY, "v"),
    "watson": (PURPLE, "D"),
    "kuiper": (ORANGE, "P"),
    "gine": (INK, "X"),
    "covariance": ("#5D3A9B", "*"),
    "joint_both": (GREY, "h"),
}
DOTS: dict[str, Any] = {"linestyle": "", "marker": ".", "markeredgewidth": 0}
_FONT, _TRIMMED_FONT = "DejaVu Sans", "DejaVu Sans Trimmed"
_SYMBOLS = "°±–−†′≤√₀₁ℓΛηκλ"  # Our own labels use these besides ASCII.
_NO_DATES: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}

_STYLE: dict[Any, Any] = {
    "font.family": ["sans-serif", _FONT],  # The second has the letters that a trimmed font lacks.
    "font.size": 8.5,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "figure.constrained_layout.hspace": 0.05,
    "figure.constrained_layout.h_pad": 0.05,
    "figure.labelsize": 8.5,
    "figure.titlesize": 10,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "lines.linewidth": 1.2,
    "lines.markersize": 3.8,
    "lines.markeredgewidth": 0.8,
    "xtick.labelsize": 7.5,
    "ytick.labelsize": 7.5,
    "pdf.fonttype": 42,
    "svg.hashsalt": "axisym",
    "text.parse_math": False,  # Titles may hold a user's text.
}
# This decorates whatever draws or saves a figure. A user's own matplotlibrc must not change a
# result, and our settings must not change a user's own figures.
styled = matplotlib.style.context(["default", _STYLE])


def column(rows: Iterable[Mapping[str, Any]], name: str) -> Array:
    return np.array([row[name] for row in rows], float)


def panels(rows: int, columns: int, height: float, **options: Any) -> tuple[Figure, Any]:
    figure = Figure(figsize=(WIDTH, height), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **options)


def small_multiples(
    count: int, columns: int, row_height: float, **options: Any
) -> tuple[Figure, Any]:
    """Make `count` panels, in up to so many columns."""
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    figure, grid = panels(rows, columns, 0.7 + rows * row_height, **options)
    for index in range(count, rows * columns):
        grid.flat[index].set_visible(False)
        if index >= columns:
            grid.flat[index - columns].tick_params(labelbottom=True)
    return figure, grid.ravel()[:count]


def legend_below(figure: Figure, columns: int = 6) -> None:
    """Add one legend for all the panels, in which each label stands once."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    handles = list(entries.values())
    figure.legend(handles, entries, loc="outside lower center", ncols=columns, handlelength=2.8)


def mark_level(axes: Axes, level: float) -> None:
    axes.axhline(level, color=GREY, linewidth=0.7, linestyle=":", zorder=0)


def rate_band(rejections: Array, n: Array) -> tuple[Array, Array, Array]:
    """Return rejection rates in percent, with the two ends of Wilson's 95% interval."""
    rate, z = rejections / n, NormalDist().inv_cdf(0.975)
    centre = (rate + z**2 / (2 * n)) / (1 + z**2 / n)
    half = z * np.sqrt(rate * (1 - rate) / n + z**2 / (4 * n**2)) / (1 + z**2 / n)
    return 100 * rate, 100 * np.minimum(centre - half, rate), 100 * np.maximum(centre + half, rate)


class Globe:
    """The sphere seen from far above this latitude and longitude, with its third axis up."""

    def __init__(self, axes: Axes, latitude: float, longitude: float) -> None:
        self.axes = axes
        towards, right = from_angles(latitude, longitude), from_angles(0, longitude + 90)
        self._view = np.array([right, np.cross(towards, right), towards])
        axes.set(xlim=(-1.03, 1.03), ylim=(-1.03, 1.03), aspect="equal")
        axes.set_axis_off()
        axes.add_patch(Circle((0, 0), 1, fill=False, color=INK, linewidth=0.7, zorder=4))

    def project(self, points: Array) -> tuple[Array, Array, Array]:
        """Return each point's place across and up, and whether it faces the viewer."""
        across, up, depth = self._view @ points.T
        return across, up, depth >= 0

    def graticule(self) -> None:
        sweep = np.linspace(-1, 1, 121)
        circles = [from_angles(latitude, 180 * sweep) for latitude in range(-60, 90, 30)]
        circles += [from_angles(90 * sweep, longitude) for longitude in range(0, 360, 30)]
        gap = np.full((1, 3), np.nan)
        across, up, facing = self.project(np.vstack([p for c in circles for p in (c, gap)]))
        self.axes.plot(np.where(facing, across, np.nan), up, color="#bbbbbb", lw=0.3, zorder=1.5)

    def shade(self, density: Callable[[Array], Array], levels: Any, colours: str) -> Any:
        """Draw the filled contours of a function of unit vectors."""
        tilt, turn = np.meshgrid(np.linspace(0, np.pi / 2, 70), np.linspace(0, 2 * np.pi, 241))
        local = np.array([np.sin(tilt) * np.cos(turn), np.sin(tilt) * np.sin(turn), np.cos(tilt)])
        values = density(local.reshape(3, -1).T @ self._view).reshape(tilt.shape)
        contours = self.axes.contourf(local[0], local[1], values, levels=levels, cmap=colours)
        contours.set_edgecolor("face")  # Otherwise PDF viewers show seams.
        contours.set_linewidth(0.2)
        return contours


def font_has_letters(text: str) -> bool:
    font = get_font(findfont(_FONT))
    return all(font.get_char_index(ord(letter)) for letter in text if letter.isprintable())


def _write(figure: Figure, path: Path) -> None:
    kind, buffer = path.suffix[1:].lower(), io.BytesIO()
    figure.savefig(buffer, format=kind, dpi=200, metadata=_NO_DATES[kind])
    write_bytes(path, buffer.getvalue())


@styled
def save_as(figure: Figure, path: Path) -> None:
    _write(figure, path)


@cache
def _add_trimmed_font() -> IO[bytes]:
    """Give Matplotlib a copy of its font with only our usual letters. The cache keeps the file.

    Matplotlib cuts each PDF's letters out of the font. With the whole font, of 6,000 letters and
    their ligatures, that takes longer than drawing the figure.
    """
    from fontTools import subset  # It is slow to load, and only PDFs need it.

    options = subset.Options(legacy_kern=True, notdef_outline=True)
    options.drop_tables += ["FFTM", "GDEF", "GPOS", "GSUB", "MATH"]
    subsetter = subset.Subsetter(options)
    subsetter.populate(unicodes=range(32, 127), text=_SYMBOLS)
    file = NamedTemporaryFile(suffix=".ttf")  # noqa: SIM115
    with subset.load_font(findfont(_FONT), options) as font:
        subsetter.subset(font)
        font.save(file.name)
    fontManager.ttflist.append(FontEntry(file.name, name=_TRIMMED_FONT, size="scalable"))
    return file


@styled
def save(figure: Figure, png: str) -> None:
    """Write the PNG, and the PDF beside it."""
    if engine := figure.get_layout_engine():  # The figure is laid out once for both files.
        engine.execute(figure)
    figure.set_layout_engine(None)
    _write(figure, Path(png))
    _add_trimmed_font()
    with matplotlib.rc_context({"font.sans-serif": _TRIMMED_FONT}):
        _write(figure, Path(png).with_suffix(".pdf"))

"""`axisym test --plot`."""

import os
import sys
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from axisym.cli.bearings import NORTH_EAST_DOWN
from axisym.errors import InputError
from axisym.stats.numerics.geometry import fold
from axisym.stats.validation import Array
from axisym.tables.options import Kind


def _is_input(plot: Path, file: str) -> bool:
    try:
        source = os.fstat(sys.stdin.fileno()) if file == "-" else Path(file).stat()
        # The real path, since writing makes any missing folder on the way to a "..".
        return os.path.samestat(source, Path(os.path.realpath(plot)).stat())
    except (OSError, ValueError):
        return False


def check_plot(plot: Path, file: str) -> None:
    if _is_input(plot, file):
        raise InputError(f"--plot {plot} is the input file, and would replace it")
    if plot.suffix.lower() not in (".png", ".pdf", ".svg"):
        raise InputError("--plot must end in .png, .pdf or .svg")


def _font_lacks_letters(text: str) -> bool:
    from matplotlib.font_manager import FontProperties, findfont, get_font

    font = get_font(findfont(FontProperties()))
    return not all(font.get_char_index(ord(letter)) for letter in text if letter.isprintable())


def draw(path: Path, samples: list[Array], results: list[dict[str, Any]], kind: Kind) -> None:
    # Matplotlib is slow to import, and most runs draw nothing.
    from axisym.figures.own_sample import NetSample, nets_figure, samples_figure
    from axisym.figures.style import save_as

    panels = []
    for points, result in zip(samples, results, strict=True):
        if not result["untested"]:
            theta, axial = np.array(result["axis"]), result["axial"]
            folded = fold(points.T, theta).T if axial else points
            panels.append(NetSample(result.get("group", ""), folded, theta, result["cone"], axial))
    if kind == "cartesian":
        figure = samples_figure([(panel.name, panel.points, panel.theta) for panel in panels])
    else:
        figure = nets_figure(panels, compass=kind in NORTH_EAST_DOWN)
    with warnings.catch_warnings():
        if _font_lacks_letters("".join(panel.name for panel in panels)):
            warnings.simplefilter("ignore", UserWarning)  # Matplotlib would warn of each letter.
            message = "the font lacks some letters of a group's name, so the plot shows boxes"
            print(f"warning: {message}", file=sys.stderr)
        save_as(figure, path)

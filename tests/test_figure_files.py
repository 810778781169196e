"""A figure's PDF embeds its letters as TrueType, whichever they are, and has fixed bytes."""

import warnings
from pathlib import Path

from axisym.figures.style import panels, save, styled


@styled
def pdf_with(title):
    figure, ((axes,),) = panels(1, 1, 2)
    axes.set_title(title)
    with warnings.catch_warnings(action="error"):  # Matplotlib warns of a letter that it lacks.
        save(figure, "figure.png")
    return Path("figure.pdf").read_bytes()


def test_letters_beyond_the_trimmed_font_come_from_the_whole_one():
    usual, cyrillic = pdf_with("κ = 3°"), pdf_with("Пулково")
    assert b"/Type3" not in usual + cyrillic
    assert b"LastResort" not in usual + cyrillic
    assert b"/FontFile2" in cyrillic
    assert usual == pdf_with("κ = 3°")

"""Numbers and findings as results print them."""

from axisym.stats.validation import Array

_MOST_SHOWN = 6


def vector_text(vector: Array) -> str:
    shown = [f"{value:z.4f}".removesuffix(".0000") for value in vector[:_MOST_SHOWN]]
    if len(vector) > _MOST_SHOWN:
        shown.append("…")
    return f"({', '.join(shown)})"


def pvalue_text(pvalue: float) -> str:
    return f"{pvalue:.4g}" if pvalue > 1e-300 else "<1e-300"


def asymmetry_text(degree: int, varying: bool, p: int) -> str:
    """What an uneven harmonic of the signs looks like."""
    if degree == 1:
        text = "the directions lean to one side of the axis"
    elif degree == 2:
        text = "the spread about the axis is oval"
    elif p == 3:
        text = f"the directions gather in {degree} spokes about the axis"
    else:
        text = f"the directions gather in spokes about the axis (harmonics of degree {degree})"
    return f"{text}, in a way that changes with the distance from it" if varying else text

"""Numbers as people type them."""

import math
import re

_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_SPELLINGS = str.maketrans({"−": "-", "–": "-", "\u200b": None})
MISSING = {"", "na", "n/a", "nan", "null", "none", "-", "?", "#n/a", "inf", "-inf"}


def tidy(cell: str) -> str:
    if cell.isascii() and not cell.startswith(("'", "=")):
        return cell
    return cell.translate(_SPELLINGS).lstrip("'=").strip('"').rstrip("°º").strip()


def parse(cell: str) -> float | None:
    """A finite number with a decimal point or comma, or None."""
    text = tidy(cell)
    if not _PLAIN.fullmatch(text):
        return None
    value = float(text.replace(",", "."))
    return value if math.isfinite(value) else None


def could_be_thousands(cell: str) -> bool:
    return bool(_GROUPED.fullmatch(tidy(cell)))

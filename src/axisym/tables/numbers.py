"""Numbers as people type them, and the words and codes that stand for a missing one."""

import math
import re

import numpy as np

from axisym.stats.validation import Array

_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_SPELLINGS = str.maketrans({"−": "-", "–": "-", "\u200b": None})
_GAP = re.compile(
    r"|n\.?[ad]\.?|#?n/a|-?nan|null|none|missing|masked|indef|-?inf|[-–—−.…*?_/]+"
    r"|#[a-z]+(/0)?[!?]",  # a spreadsheet's error
    re.IGNORECASE,
)
_NINES = [
    10**digits - 1 + fraction
    for digits in range(3, 9)
    for fraction in (0, 0.9, 0.99, 0.999, 0.9999)
]
_LARGE_CODES = [*_NINES, 999.25, 32767, 32768, 2**31 - 1, 2**31]


def tidy(cell: str) -> str:
    """Remove typographic signs, and the marks by which a spreadsheet keeps a number as text."""
    if cell.isascii() and not cell.startswith(("'", "=")):
        return cell
    return cell.translate(_SPELLINGS).lstrip("'=").strip('"').rstrip("°º").strip()


def parse(cell: str) -> float | None:
    """A finite number with a decimal point or comma, or None."""
    text = tidy(cell)
    if not _NUMBER.fullmatch(text):
        return None
    value = float(text.replace(",", "."))
    return value if math.isfinite(value) else None


def is_gap(cell: str) -> bool:
    return bool(_GAP.fullmatch(cell))


def _is_among(values: Array, codes: list[float]) -> Array:
    sizes = np.abs(values)
    found = (sizes >= min(codes)) & (sizes <= max(codes) * 1.001)
    # Many codes have been through single precision.
    found[found] = np.isin(sizes[found].astype(np.float32), np.array(codes, np.float32))
    return found


def is_large_code(values: Array) -> Array:
    """Where the values are -999, 9999.9 or their like."""
    return _is_among(values, _LARGE_CODES) | (np.abs(values) >= 1e20)


def without_negative_codes(values: Array) -> Array:
    """NaN in place of -999 and its like, for a quantity of which 999 is a possible value."""
    return np.where(is_large_code(values) & (values < 0), np.nan, values)


def is_code(values: Array) -> Array:
    """Where they are a large code, or 99 or -99.9, which are often real values."""
    return is_large_code(values) | _is_among(values, [99, 99.9, 99.99, 99.999])

"""Values as people write them: 12,5, 11:26:12.8, −00°30′12″, 33.2°S, N45E, north-west or n.d."""

import math
import re
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from axisym.stats.numerics.meridians import signed
from axisym.stats.validation import Array
from axisym.tables.vocabulary import pattern

_POINTS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW"
COMPASS = {point: 22.5 * index for index, point in enumerate(_POINTS.split())}
_TYPOGRAPHY = str.maketrans("−–‐‑º˚′’´″”ʰᵐˢᵈ\xa0", "----°°'''\"\"hmsd ", "\u200b")
_DECIMAL, _SIXTIETHS = r"(?:\d+(?:[.,]\d*)?|[.,]\d+)", r"\d\d?(?:[.,]\d*)?"
_NUMBER = re.compile(rf"[+-]?{_DECIMAL}([eE][+-]?\d+)?", re.ASCII)
# A final s stands for seconds where m stands for minutes, and otherwise for south.
_MARKED_PARTS = (
    rf"(?:({_SIXTIETHS}) ?(?:'|(?P<m>m|min)) ?(?:({_SIXTIETHS}) ?(?:\"|''|sec|(?(m)s))?)?)?"
)
_UNMARKED_PARTS = rf"(?:(?:: ?| +)({_SIXTIETHS})(?:(?:: ?| +)({_SIXTIETHS}))?)?"
_ANGLE = re.compile(
    rf"(?P<before>(?i:[NSEW])?) ?(?P<sign>[+-]?) ?({_DECIMAL})"
    rf"(?: ?(?P<mark>(?i:°|deg|d|h)) ?{_MARKED_PARTS}|{_UNMARKED_PARTS})"
    r" ?(?P<after>(?i:[NSEW]{0,3}))",
    re.ASCII,
)
_USUAL_SEXAGESIMAL = re.compile(r"([+-]?)(\d{1,3})[: ]([0-5]\d)[: ]([0-5]\d(?:\.\d*)?)", re.ASCII)
_GAP = re.compile(f"|{pattern('gap')}", re.IGNORECASE)
_NINES = [10**digits - 10.0**-decimals for digits in range(3, 9) for decimals in range(5)]
_LARGE_CODES = [*_NINES, 999.25, 32767, 32768, 2**31 - 1, 2**31]
_SHORT_NAME = re.compile(r"\d+[dhDH]|[nsew]\d+|[NSEW]\d|.*,")
_DATE_OR_LOCATION = re.compile(
    r"\d{1,4}[-/. ](\d\d?|[A-Z][a-z]+)[-/. ]\d{1,4}([T ]\d[\d:.Z+ -]*)?|[NS]\d\d ?[EW]\d\d"
)


class Form(IntEnum):
    DECIMAL = 0
    SEXAGESIMAL = 1  # Colons or blanks do not tell hours from degrees.
    DEGREES = 2
    HOURS = 3
    QUADRANT = 4  # This is a bearing such as S30E.


class Angle(NamedTuple):
    """`side` is the bearing of any compass letters that go with the value."""

    value: float
    form: Form = Form.DECIMAL
    side: float = math.nan


def tidy(cell: str) -> str:
    """Remove typographic signs, and the marks by which a spreadsheet keeps a number as text."""
    text = (cell if cell.isascii() else cell.translate(_TYPOGRAPHY).strip()).lstrip("'=")
    return text[1:-1] if text.startswith('"') and text.endswith('"') else text


def parse_number(cell: str) -> float | None:
    """A finite number with a decimal point or comma, or None."""
    text = tidy(cell).removesuffix("°").rstrip()
    value = float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else math.nan
    return value if math.isfinite(value) else None


def as_number(cell: str) -> float:
    """NaN stands for a gap, and infinity for a cell that is no number."""
    value = parse_number(cell)
    return value if value is not None else math.nan if is_gap(cell) else math.inf


def _sum_of_parts(parts: list[str]) -> float | None:
    """Only the last part may have a fraction. It may be 60, as rounding leaves it in catalogues."""
    values = [float(part.replace(",", ".")) for part in parts]
    if not all(map(str.isdecimal, parts[:-1])) or max(values[1:], default=0) > 60:
        return None
    return None if 60 in values[1:-1] else sum(v / 60**place for place, v in enumerate(values))


def parse_angle(cell: str) -> Angle | None:
    if usual := _USUAL_SEXAGESIMAL.fullmatch(cell):  # The commonest form comes first, for speed.
        total = int(usual[2]) + int(usual[3]) / 60 + float(usual[4]) / 3600
        return Angle(-total if usual[1] == "-" else total, Form.SEXAGESIMAL)
    text = tidy(cell)
    if (value := parse_number(text)) is not None:
        return Angle(value, Form.DEGREES if "°" in text else Form.DECIMAL)
    match = len(text) <= 60 and _ANGLE.fullmatch(text.lower() if "M" in text else text)
    if not match:
        return None
    parts = [group for group in match.groups() if group and group[0] in "0123456789.,"]
    letters = (match["before"] + match["after"]).upper()
    if (size := _sum_of_parts(parts)) is None or (letters and match["sign"] == "-"):
        return None
    if match["before"] and match["after"]:
        return _quadrant_bearing(letters, size)
    if match["mark"]:
        form = Form.HOURS if match["mark"] in "hH" else Form.DEGREES
    else:
        form = Form.SEXAGESIMAL if parts[1:] else Form.DECIMAL
    if letters:
        return Angle(size, form, COMPASS[letters]) if letters in COMPASS else None
    # The sign is taken from the text, because -00:30 has none in its number of degrees.
    return Angle(-size if match["sign"] == "-" else size, form)


def _quadrant_bearing(letters: str, turn: float) -> Angle | None:
    # N120E is a plain azimuth.
    if letters not in ("NE", "SE", "SW", "NW") or turn > (360 if letters == "NE" else 90):
        return None
    clockwise = turn if letters in ("NE", "SW") else -turn
    return Angle((COMPASS[letters[0]] + clockwise) % 360, Form.QUADRANT)


def compass_letters(cell: str) -> str:
    """Turn "Northwest" or "nord-ouest" into NW. An O stays: it is west or east by the language."""
    text = re.sub(r"^to(wards?)? (the )?|(wards?|erly|ern)$|[-. _]", "", cell[:40].lower())
    for letter in "WENS":  # The este of oeste must not be taken for east.
        text = re.sub(pattern(letter), letter, text)
    return text.upper()


def bearing(cell: str) -> float:
    """NaN stands for a gap, and infinity for a cell that is no direction on the compass."""
    if angle := parse_angle(cell):
        return angle.value if -99 < angle.value <= 720 else math.nan
    return COMPASS.get(compass_letters(cell), as_number(cell))


def is_compass_point(cell: str) -> bool:
    return compass_letters(cell).replace("O", "W") in COMPASS


def is_value(cell: str) -> bool:
    """Whether a cell is surely a number, an angle, a date or a place on the Sun, and no name."""
    if len(cell) > 60 or _SHORT_NAME.fullmatch(cell):
        return False
    if _NUMBER.fullmatch(cell) or _DATE_OR_LOCATION.fullmatch(cell):
        return True
    angle = parse_angle(cell)
    if angle and angle.form == Form.SEXAGESIMAL:  # "12 20" may be two words of a title.
        return ":" in cell or len(cell.split()) > 2
    return angle is not None


def is_gap(cell: str) -> bool:
    return bool(_GAP.fullmatch(cell))


def _is_among(values: Array, codes: list[float]) -> Array:
    sizes = np.abs(values)
    found = (sizes >= min(codes)) & (sizes <= max(codes) * 1.001)
    # Many codes have been through single precision.
    found[found] = np.isin(sizes[found].astype(np.float32), np.array(codes, np.float32))
    return found


def is_large_code(values: Array) -> Array:
    """Where the values are -999, 9999.9 or a like code for a missing value."""
    return _is_among(values, _LARGE_CODES) | (np.abs(values) >= 1e20)


def is_small_code(values: Array) -> Array:
    """Where they are 99 or -99.9, which are often real values."""
    return _is_among(values, [99, 99.9, 99.99, 99.999])


def coded_zeros(up: Array, around: Array) -> int:
    """How many rows are at exactly 0, 0, or 0 if no fewer lie around it, as real ones would."""
    is_level = np.abs(up) <= 5
    distances = np.maximum(np.abs(up[is_level]), np.abs(signed(around[is_level])))
    count = int((distances == 0).sum())
    return count if count > max(1, (distances <= 5).sum() - count) else 0

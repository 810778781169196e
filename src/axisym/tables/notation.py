"""Angles as people write them: 12.5, 11:26:12.8, −00°30′12″, 33.2°S, N45E or north-west."""

import re
from enum import IntEnum
from typing import NamedTuple

from axisym.tables import numbers

_POINTS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW"
COMPASS = {point: 22.5 * index for index, point in enumerate(_POINTS.split())}
_COMPASS_WORDS = {
    "W": "west(en)?|ouest|oeste|ovest",
    "E": "east|este?|osten|oost|ost",
    "N": "north|norte|noord|nord(en)?|nor",
    "S": "south|s[uü]d(en)?|zuid|sur|sul",
}


class Form(IntEnum):
    DECIMAL = 0
    SEXAGESIMAL = 1  # with colons or blanks, which do not tell hours from degrees
    DEGREES = 2
    HOURS = 3
    QUADRANT = 4  # a bearing such as S30E


class Angle(NamedTuple):
    """`side` is the bearing of any compass letters that go with the value."""

    value: float
    form: Form
    side: float | None = None


_SPELLINGS = str.maketrans("−–‐‑º˚′’´″”ʰᵐˢᵈ\xa0", "----°°'''\"\"hmsd ", "\u200b")
_NUMBER = r"(\d+(?:[.,]\d*)?|[.,]\d+)"
_SIXTIETHS = r"(\d\d?(?:[.,]\d*)?)"
_MARKED = re.compile(
    rf"{_NUMBER} ?(°|deg|d|h) ?(?:{_SIXTIETHS} ?(?:'|min|m) ?(?:{_SIXTIETHS} ?(?:\"|''|sec|s)?)?)?",
    re.ASCII | re.IGNORECASE,
)
_UNMARKED = re.compile(rf"{_NUMBER}(?:(: ?| +){_SIXTIETHS}(?:(?:: ?| +){_SIXTIETHS})?)?", re.ASCII)
_COMMON_SEXAGESIMAL = re.compile(r"([+-]?)(\d{1,3})[: ]([0-5]\d)[: ]([0-5]\d(?:\.\d*)?)", re.ASCII)
_QUADRANT = re.compile(rf"([NS]) ?{_NUMBER} ?°? ?([EW])", re.ASCII | re.IGNORECASE)
_LETTERS_AFTER = re.compile(r"(.*m.*\ds|.*?[\d.°'\"]|.*deg|.*\d[dm]) ?([NSEW]{1,3})", re.IGNORECASE)
_LETTER_BEFORE = re.compile(r"([NSEW]) ?([\d.].*)", re.IGNORECASE)
_SHORT_NAME = re.compile(r"\d+[dhDH]|[nsew]\d+|[NSEW]\d|.*,")
_DATE_OR_LOCATION = re.compile(
    r"\d{1,4}[-/. ](\d\d?|[A-Z][a-z]+)[-/. ]\d{1,4}([T ]\d[\d:.Z+ -]*)?|[NS]\d\d ?[EW]\d\d"
)
_MARK_BEFORE_FRACTION = re.compile(r"(?<=\d)([s\"])(\.\d+)")  # 12s.8, as almanacs print it


def _sum_of_parts(parts: list[str | None]) -> float | None:
    given = [part for part in parts if part]
    values = [float(part.replace(",", ".")) for part in given]
    if not all(part.isdecimal() for part in given[:-1]):
        return None
    # Rounding leaves 60 in the last place of real catalogues.
    if any(value >= 60 for value in values[1:-1]) or (len(values) > 1 and values[-1] > 60):
        return None
    return sum(value / 60**place for place, value in enumerate(values))


def _without_letters(text: str) -> Angle | None:
    # The sign is taken from the text, for -00:30 has none in its number of degrees.
    sign = -1 if text.startswith("-") else 1
    text = text[1:].lstrip() if text.startswith(("+", "-")) else text
    if match := _UNMARKED.fullmatch(text):
        form = Form.SEXAGESIMAL if match[2] else Form.DECIMAL
    elif match := _MARKED.fullmatch(text):
        form = Form.HOURS if match[2] in "hH" else Form.DEGREES
    else:
        return None
    value = _sum_of_parts([match[1], match[3], match[4]])
    return None if value is None else Angle(sign * value, form)


def _quadrant_bearing(start: str, text: str, towards: str) -> Angle | None:
    turn = float(text.replace(",", "."))
    if turn > (360 if start + towards == "NE" else 90):  # N120E is a plain azimuth
        return None
    clockwise = start + towards in ("NE", "SW")
    return Angle((COMPASS[start] + (turn if clockwise else -turn)) % 360, Form.QUADRANT)


def parse_angle(cell: str) -> Angle | None:
    if match := _COMMON_SEXAGESIMAL.fullmatch(cell):  # The commonest form comes first, for speed.
        size = int(match[2]) + int(match[3]) / 60 + float(match[4]) / 3600
        return Angle(-size if match[1] == "-" else size, Form.SEXAGESIMAL)
    if len(cell) > 60:
        return None
    text = cell if cell.isascii() else cell.translate(_SPELLINGS).strip()
    if (value := numbers.parse(text)) is not None:
        return Angle(value, Form.DEGREES if "°" in text else Form.DECIMAL)
    text = text.lstrip("'=")  # how spreadsheets keep text as text
    text = text[1:-1] if text.startswith('"') and text.endswith('"') else text
    if "s." in text or '".' in text:
        text = _MARK_BEFORE_FRACTION.sub(r"\2\1", text)
    # A final s is for seconds where m is for minutes, and otherwise for south.
    is_south = text[-1:] in "sS" and ("M" if text[-1:] == "S" else "m") not in text
    if not is_south and (angle := _without_letters(text)):
        return angle
    if match := _QUADRANT.fullmatch(text):
        return _quadrant_bearing(match[1].upper(), match[2], match[3].upper())
    if match := _LETTERS_AFTER.fullmatch(text):
        number, letters = match.groups()
    elif match := _LETTER_BEFORE.fullmatch(text):
        letters, number = match.groups()
    else:
        return None
    angle = _without_letters(number)
    if angle is None or letters.upper() not in COMPASS or number.startswith("-"):
        return None
    return angle._replace(side=COMPASS[letters.upper()])


def compass_letters(cell: str) -> str:
    """Turn "Northwest" or "nord-ouest" into NW. An O stays: it is west or east by the language."""
    text = re.sub(r"^to(wards?)? (the )?|(wards?|erly)$|[-. _]", "", cell[:40].lower())
    for letter, spellings in _COMPASS_WORDS.items():
        text = re.sub(spellings, letter, text)
    return text.upper()


def is_compass_point(cell: str) -> bool:
    return compass_letters(cell).replace("O", "W") in COMPASS


def is_value(cell: str) -> bool:
    """Whether a cell is surely a number, an angle, a date or a place on the Sun, and no name."""
    if len(cell) > 60 or _SHORT_NAME.fullmatch(cell):
        return False
    if numbers.parse(cell.strip("NSEWnsew ")) is not None or _DATE_OR_LOCATION.fullmatch(cell):
        return True
    angle = parse_angle(cell)
    if angle and angle.form == Form.SEXAGESIMAL:
        return ":" in cell or len(cell.split()) > 2
    return angle is not None

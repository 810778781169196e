"""What a heading says of its column: the quantity, the unit, and which side is positive."""

import math
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from axisym.bundle import reference_rows


def _names(match: str) -> dict[str, list[str]]:
    rows = reference_rows("headings.csv")
    return {row["quantity"]: row["names"].split() for row in rows if row["match"] == match}


# An angle's names are listed longest first. They may bear a prefix or a suffix, as dec_geo does.
_ANGLE_NAMES = _names("part")
# These patterns must match a whole heading, apart from case, punctuation and anything in brackets.
_WHOLE_NAMES = {quantity: "|".join(names) for quantity, names in _names("whole").items()}
# For each unit of angle: its size in degrees, and its spellings.
UNITS = {
    "radians": (180 / math.pi, "rads?|radians?"),
    "hours": (15, "hrs?|hours?|hourangle|hms|hhmmss|hh|15deg"),
    "degrees": (1, "°|degs?|degr|degrees?|dd|dms|ddmmss"),
    "arcminutes": (1 / 60, "arcmin|arcminutes?"),
    "arcseconds": (1 / 3600, "arcsec|arcseconds?"),
    "milliarcseconds": (1 / 3_600_000, "mas"),
    "gons": (0.9, "gons?|grads|gradians?"),
}
SIDES = {
    letter: {letter, name, f"{name}ward", f"{name}wards"}
    for letter, name in zip("nsewud", ("north", "south", "east", "west", "up", "down"), strict=True)
}
# A longitude with one of these words is that quantity, and goes with a plain latitude.
_SOLAR_LONGITUDES = {
    "carrington_longitude": {"carrington", "carr", "car", "hgc"},
    "stonyhurst_longitude": {"stonyhurst", "hgs"},
}
ANGLES = (*_ANGLE_NAMES, *_SOLAR_LONGITUDES)
SOLAR_WORDS = {"helio", "heliographic"}.union(*_SOLAR_LONGITUDES.values())

# A name of one letter means too many things to bear any other affix than these.
_FRAMES = r"g|s|b|c|m|r|h|t|tc|is|geo|geog|strat|tilt|bed|core|spec|dir|mean|site|nrm|chrm|\d\d?"
ANISOTROPY = r"k(max|int|min|[123])"
_AFFIXES = dict.fromkeys("di", f"{_FRAMES}|{ANISOTROPY}")
_AFFIXES |= dict.fromkeys("lb", r"(\w*coords?)?(gal|galactic|ii|ecl)|\w*coords?|sc")
_HIDDEN_BY = {
    "colatitude": ["latitude"],
    "dip_direction": ["dip", "azimuth", "trend"],
    "trend": ["plunge"],
}
# These words make a column an error, a rate, a bound or a part of an angle.
_NOT_A_DIRECTION = re.compile(
    r"d|u|pm|\w*err\d?|\w*errors?|sig|\w*sigma|sd|std|unc|uncertainty|var|prec|precision|rate|dot"
    r"|correction|offset|off|diff|delta|res|resid|residual|flag|min|max|minutes?|sec|seconds?"
    r"|sign|mask"
)
# Beside these, "corr" is a correlation or a shift. Beside other angles it means corrected for tilt.
_POSITIONS = ("latitude", "longitude", "sky_declination", "ascension")
_GEOLOGY = re.compile(
    r"dips?|dip(dir|az|ang)\w*|plunges?|strikes?|strk|in[ck]l?|in[ck]lin\w+|pendage|plongement"
    r"|buzamiento|manteo|rumbo|streichen|(ein)?fallen|fallwinkel|immersione|mergulho"
)
_EPOCH = "[jb]?(?:2000|1950|1900)|icrs|fk[45]"
_SIDE_WORDS = set().union(*SIDES.values())
_SENSES = {"positive": 1, "pos": 1, "plus": 1, "negative": -1, "neg": -1, "minus": -1}
_FILLERS = {"angle", "decimal", "in", "rhr", "lhr", "positive", "negative", "h", "j"}
_UNIT_WORD = re.compile("|".join(spellings for _, spellings in UNITS.values()))
_BRACKETS = re.compile(r"[(\[].*?[)\]]")

_GREEK = {"α": "alpha", "δ": "delta", "λ": "lambda", "β": "beta"}
_SYMBOLS = str.maketrans({"º": "°", "˚": "°", "−": "-", "_": " ", **_GREEK})
_LATLON = "lat|latitude|lon|long|longitude"
# Each of these takes apart words that headings run together.
_RESPELLINGS = {
    r"(?<![a-z])([hd])(?:[hd]*|ours?|eg|egrees?)[ :,](?:mm?|min|minutes?)"
    r"(?:\.m+|[ :,](?:ss?|sec|seconds?)(?:\.s+)?)?(?![a-z])": r" \1ms ",
    # An s stays on, because lats is a plural. So does the e of an ecliptic elon.
    rf"\b({_LATLON})(w|west|east|north|south|(?<!lat)e|(?<=lat)n)\b": r"\1 \2",
    rf"\b(w|west|east|north|south|{'|'.join(sorted(SOLAR_WORDS))})({_LATLON})\b": r"\1 \2",
    rf"\b({_LATLON})({'|'.join(sorted(SOLAR_WORDS))})\b": r"\1 \2",
    rf"(?<=[a-z])(?<![jb])({_EPOCH})\b": r" \1",
    r"\b(raj?|de|decj?|inc|g?lat|g?long?|az|dip)(deg|rad|hours|hrs?|hms|dms)(?![a-z])": r"\1 \2 ",
    r"\b(raj|de|decj?|inc|g?lat|g?long?|az|dip)d(?![a-z])": r"\1 deg ",
    r"\brah(?![a-z])": "ra hours ",
    r"\b(ra|dec)j\b": r"\1 j",
    r"(tilt|bedding|tectonic|structural|after|before)[ -]?correction": r"\1 corr",
    rf"^({ANISOTROPY})([di])\b": r"\1 \3",
}

_SCALED_UNIT = re.compile(
    r"(0\.\d+|\b10[-+^*(]+\d+\)?|\de[-+]?\d+|\bpi|π|[(\[](?!15deg)[\d.]+)[ .*]?(deg|rad|arc|mas|°)"
    r"|\b[mµμu](deg|rad)\b|\b(deg|rad|mas|arc\w+)( ?/ ?(s|h|d|day|yr|pix)\b|(\^|\*\*)-?\d)"
)
_OTHER_UNIT = re.compile(
    r"[kcmµun]?m|[kM]?pc|au|[mµun]?T|[mµu]?Jy|mag|[mk]?s|sec|seconds|min|minutes|days?|[kMG]?yr"
    r"|[kM]a|k?g|K|%|percent|pix|pixels?|Am2|emu|SI|ft|c?m3|['′\"″]|cycles?|turns?|revs|mils?|sr"
    r"|revolutions?|(semi)?circles?|[uµμ]as|[A-Za-zµ]+ ?/ ?[A-Za-z]+\d?|\w+[ .]\w+\^?-1"
)
# A row of units may hold these, which say nothing about the unit.
_NO_UNIT = re.compile(
    r"h|d|o|null|none|na|nan|a|dimensionless|unitless|wgs|(wgs)?84|decimal|in|positive|negative"
    rf"|sexagesimal|of|from|(u?int|float|str|bytes)\d*|double|long|real|char|object|bool|{_EPOCH}"
)
_CONVENTION = re.compile(
    r"positive (to(wards?)? )?(the )?(west|up)\w*|\b(west|up)\w* (is )?positive|left.hand rule"
    r"|in (decimal )?(hours|radians)|(deg\w*\.?|°)[ _]?(s|w|south|west)\b|\bwest\w* longitude"
    r"|\bsouth\w* latitude|\b(lon|lat)\w* [(\[]?(s|w|south|west)\b",
    re.IGNORECASE,
)


class Meaning(NamedTuple):
    """Two headings of one pair share their `affix`. Their `remarks` can tell such pairs apart.

    `is_word` is false where the name is only a part of a word, as "lat" is of "Plat" and "plate".
    """

    affix: str = ""
    remarks: frozenset[str] = frozenset()
    is_word: bool = True
    is_letter: bool = False


@lru_cache(maxsize=1000)
def _respelt(text: str) -> str:
    without_accents = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text[:200]))
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", without_accents).lower().translate(_SYMBOLS)
    for pattern, replacement in _RESPELLINGS.items():
        text = re.sub(pattern, replacement, text)
    return text


def words(text: str) -> list[str]:
    """The words in lower case, with a unit apart from its name: "RAdeg" gives ra and deg."""
    return re.findall(r"[^\W_]+|°", _respelt(text))


def squashed(text: str) -> str:
    return re.sub(r"[\W_]", "", text.lower())


def plain_name(heading: str) -> str:
    """A heading without its case, punctuation or unit: "Lat. (deg)" gives "lat"."""
    name = _BRACKETS.sub(" ", heading[:200]).lower().strip()
    return squashed(re.sub(r"(?<=\w)[\W_]+(deg|degrees?|dd|rad|radians?|utc?|h|hours)$", "", name))


def _around(name: str, said: list[str]) -> tuple[str, bool] | None:
    """What a heading's words hold besides this name, and whether the name stands apart."""
    whole = "".join(said)
    if name not in whole:
        return None
    for start in range(len(said)):
        for end in range(start + 1, start + 4):
            affix = "".join(said[:start] + said[end:])
            is_allowed = len(name) > 1 or not affix or re.fullmatch(_AFFIXES[name], affix)
            if "".join(said[start:end]) == name and is_allowed:
                return affix, True
    if len(name) > 2 and any(name in word for word in said):
        return whole.replace(name, "", 1), False
    if whole.startswith(name) and re.fullmatch(_AFFIXES.get(name, r"\d"), whole[len(name) :]):
        return whole[len(name) :], False
    return None


def _angles_named(heading: str) -> dict[str, Meaning]:
    ignored = _FILLERS | SOLAR_WORDS | _SIDE_WORDS - {"d", "u"}
    said = [
        word
        for word in words(_BRACKETS.sub(" ", heading))
        if word not in ignored and not _UNIT_WORD.fullmatch(word) and not re.fullmatch(_EPOCH, word)
    ]
    if said[1:] and said[-1] == "d" and not re.fullmatch(_AFFIXES["d"], "".join(said[:-1])):
        said.pop()  # The d of lat_d stands for degrees.
    remarks = frozenset(w for w in words(heading) if w not in said and not _UNIT_WORD.fullmatch(w))
    if any(len(word) > 2 and _NOT_A_DIRECTION.fullmatch(word) for word in remarks):
        return {}
    found = {}
    for angle, names in _ANGLE_NAMES.items():
        for name in names:
            if match := _around(name, said):
                others = [match[0], *(word for word in said if word != name)]
                is_shift = angle in _POSITIONS and "corr" in [*others, *remarks]
                if not is_shift and not any(map(_NOT_A_DIRECTION.fullmatch, others)):
                    found[angle] = Meaning(match[0], remarks, match[1], len(name) == 1)
                break
    for angle, frame in _SOLAR_LONGITUDES.items():
        if "longitude" in found and frame & remarks:
            found[angle] = found.pop("longitude")
    hidden = [other for angle in found for other in _HIDDEN_BY.get(angle, [])]
    return {angle: meaning for angle, meaning in found.items() if angle not in hidden}


@lru_cache(maxsize=30_000)
def meanings(heading: str) -> dict[str, Meaning]:
    """Every quantity that a heading could name. "Dec" names two, and its partner settles which."""
    # In astronomy's catalogues, e_RA is an error and DE- a sign.
    if len(heading) > 200 or heading.startswith("e_") or heading.upper() in ("DE-", "DE_"):
        return {}
    halves = [_angles_named(half) for half in heading.split("/")]
    if len(halves) == 2 and all(halves):  # Plg/Dip is a plunge in some rows and a dip in others.
        return halves[0] | halves[1]
    name = plain_name(heading)
    whole = {key: Meaning() for key, names in _WHOLE_NAMES.items() if re.fullmatch(names, name)}
    return _angles_named(heading) | whole


def names(heading: str, *quantities: str) -> bool:
    """Whether a heading names one of these quantities, even with no partner to confirm it."""
    found = meanings(heading)
    return any(q in found and (found[q].is_word or len(found[q].affix) < 4) for q in quantities)


def speaks_of_geology(heading: str) -> bool:
    """Whether a heading has a word, in any of several languages, for a dip or a strike."""
    return any(map(_GEOLOGY.fullmatch, words(re.sub(r"\d", " ", heading))))


def unit_in(text: str) -> str | None:
    said = words(text)
    for unit, (_, spellings) in UNITS.items():
        if any(re.fullmatch(spellings, word) for word in said):
            return unit
    return None


def _says_no_unit(word: str) -> bool:
    return word in _SIDE_WORDS or bool(_NO_UNIT.fullmatch(word))


def is_angle_unit(cell: str) -> bool:
    """Whether a cell holds a unit of angle, and nothing that could be a name or a value."""
    rest = [word for word in words(cell) if not _UNIT_WORD.fullmatch(word)]
    return unit_in(cell) is not None and all(map(_says_no_unit, rest))


def is_unit(cell: str) -> bool:
    """Whether a cell is at home in a row of units."""
    text = cell.strip("()[] ")
    if cell.startswith(("(", "[")) or text in ("", "-", "h", "d") or is_angle_unit(cell):
        return True
    return text.lower() != "n/a" and bool(
        _OTHER_UNIT.fullmatch(text) or (len(text) > 4 and _NO_UNIT.fullmatch(text.lower()))
    )


def has_unknown_unit(heading: str, unit: str) -> bool:
    """Whether a heading, or the unit stated apart from it, rules out every unit that we know."""
    statement = f"{heading} ({unit})"
    if _SCALED_UNIT.search(statement):
        return True
    if unit_in(unit):
        return False
    # One letter in brackets is a side or a frame, as in Dec (s), and so is E/W.
    stated = [text[1:-1] for text in _BRACKETS.findall(statement)]
    stated = [text for text in stated if not re.fullmatch(r"[A-Za-z](/[NSEWnsewa])?", text)]
    if not unit_in(heading) and any(map(_OTHER_UNIT.fullmatch, stated)):
        return True
    # Round brackets under a heading may hold any remark, such as (in situ).
    return not all(map(_says_no_unit, words(re.sub(r"\(.*?\)", " ", unit))))


def stated_sign(text: str, positive: set[str], negative: set[str]) -> int | None:
    """-1 where a text such as "°W" or "E negative" counts the other way. None if it is silent."""
    text = re.sub(r"\b(e[-/]w|w[-/]e|n[-/]s|s[-/]n)\b", " ", _respelt(text))
    text = re.sub(r"(?<![\w )])-(?=[a-z])|(?<=[a-z=])-(?=[),;\]]|$)| -ve\b", " negative ", text)
    text = re.sub(r"< ?0", " negative ", re.sub(r"\+|> ?0", " positive ", text))
    said = re.findall(r"[a-z]+|[,;/()\[\]]", text)
    signs = dict.fromkeys(positive, 1) | dict.fromkeys(negative, -1)
    sides = {at: signs[word] for at, word in enumerate(said) if word in signs}
    sense = next((at for at, word in enumerate(said) if word in _SENSES), None)
    if not sides or sense is None:
        return max(sides.values(), default=None)

    def distance(at: int) -> tuple[int, int]:
        """In "°N, south negative" the word "negative" belongs to the side in its own clause."""
        between = said[min(at, sense) : max(at, sense)]
        return sum(not word.isalpha() for word in between), len(between)

    return sides[min(sides, key=distance)] * _SENSES[said[sense]]


def unheeded_conventions(lines: Iterable[tuple[int, str]], headings: Iterable[str]) -> list[str]:
    """Notes on sentences that would change the angles, unless the headings say the same."""
    stated = squashed("".join(headings))
    return [
        f"line {line} says {match[0]!r}, which counts only in a heading or as an option"
        for line, text in lines
        if (match := _CONVENTION.search(text[:500])) and squashed(match[0]) not in stated
    ][:3]

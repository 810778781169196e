"""What a heading names, by the spellings in headings.csv.

Each row there has a kind, a meaning, and its spellings as regular expressions between blanks. The
name of an "angle" may bear a prefix or a suffix, as dec_geo does, and the longest is listed first.
That of a "column" is the whole heading, apart from case, punctuation and anything in brackets.
"""

import re
import unicodedata
from functools import cache, lru_cache
from typing import NamedTuple

from axisym.bundle import reference_rows


@cache
def entries(kind: str) -> dict[str, list[str]]:
    rows = reference_rows("headings.csv")
    return {row["meaning"]: row["spellings"].split() for row in rows if row["kind"] == kind}


@cache
def pattern(*wanted: str) -> str:
    """A regular expression for every spelling of these meanings or kinds."""
    rows = (r for r in reference_rows("headings.csv") if {r["kind"], r["meaning"]} & set(wanted))
    return f"(?:{'|'.join(row['spellings'].replace(' ', '|') for row in rows)})"


def is_spelt(text: str, *wanted: str) -> bool:
    return bool(re.fullmatch(pattern(*wanted), text))


ANGLES = (*entries("angle"), "carrington_longitude", "stonyhurst_longitude")
SOLAR_FRAMES = ("carrington", "stonyhurst", "heliographic")
BRACKETS = re.compile(r"[(\[].*?[)\]]")
# A name of one letter means too many things to bear any affix.
_AFFIXES = dict.fromkeys("di", pattern("frame", "anisotropy"))
_AFFIXES |= dict.fromkeys("lb", pattern("galactic"))
_HIDES = {
    "colatitude": ["latitude"],
    "dip_direction": ["dip", "azimuth", "trend"],
    "trend": ["plunge"],
}
# Beside these, "corr" is a correlation or a shift. Beside other angles it means corrected for tilt.
_POSITIONS = ("latitude", "longitude", "sky_declination", "ascension")
_GREEK = {"α": "alpha", "δ": "delta", "λ": "lambda", "β": "beta"}
_SYMBOLS = str.maketrans({"º": "°", "˚": "°", "−": "-", "_": " ", **_GREEK})
_LATLON, _GLUED = "lat|latitude|lon|long|longitude", "west|east|north|south|w"
# Each of these takes apart words that headings run together.
_RESPELLINGS = {
    r"(?<![a-z])([hd])(?:[hd]*|ours?|eg|egrees?)[ :,](?:mm?|min|minutes?)"
    r"(?:\.m+|[ :,](?:ss?|sec|seconds?)(?:\.s+)?)?(?![a-z])": r" \1ms ",
    # An s stays on, because lats is a plural. So does the e of an ecliptic elon.
    rf"\b({_LATLON})({_GLUED}|(?<!lat)e|(?<=lat)n|{pattern(*SOLAR_FRAMES)})\b": r"\1 \2",
    rf"\b({_GLUED}|{pattern(*SOLAR_FRAMES)})({_LATLON})\b": r"\1 \2",
    rf"(?<=[a-z])(?<![jb])({pattern('epoch')})\b": r" \1",
    r"\b(raj?|de|decj?|inc|g?lat|g?long?|az|dip)(deg|rad|hours|hrs?|hms|dms)(?![a-z])": r"\1 \2 ",
    r"\b(raj|de|decj?|inc|g?lat|g?long?|az|dip)d(?![a-z])": r"\1 deg ",
    r"\brah(?![a-z])": "ra hours ",
    r"\b(ra|dec)j\b": r"\1 j",
    r"(tilt|bedding|tectonic|structural|after|before)[ -]?correction": r"\1 corr",
    r"^(kmax|kint|kmin|k[123])([di])\b": r"\1 \2",
}


class Meaning(NamedTuple):
    """Two headings of one pair share their `affix`. Their `remarks` can tell such pairs apart.

    `is_word` is false where the name is only a part of a word, as "lat" is of "Plat" and "plate".
    """

    affix: str = ""
    remarks: frozenset[str] = frozenset()
    is_word: bool = True
    is_letter: bool = False


@lru_cache(maxsize=30_000)
def respelt(text: str) -> str:
    without_accents = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text[:200]))
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", without_accents).lower().translate(_SYMBOLS)
    for joined, apart in _RESPELLINGS.items():
        text = re.sub(joined, apart, text)
    return text


def words(text: str) -> list[str]:
    """The words in lower case, with a unit apart from its name: "RAdeg" gives ra and deg."""
    return re.findall(r"[^\W_]+|°", respelt(text))


def says(text: str, *wanted: str) -> bool:
    """Whether any word of the text has one of these meanings."""
    return any(is_spelt(word, *wanted) for word in words(text))


def squashed(text: str) -> str:
    return re.sub(r"[\W_]", "", text.lower())


def plain_name(heading: str) -> str:
    """A heading without its case, punctuation or unit: "Lat. (deg)" gives "lat"."""
    name = BRACKETS.sub(" ", heading[:200]).lower().strip()
    return squashed(re.sub(r"(?<=\w)[\W_]+(deg|degrees?|dd|rad|radians?|utc?|h|hours)$", "", name))


def _named(name: str, said: list[str]) -> Meaning | None:
    """How the words hold this name. Only a long one may hide inside a word."""
    whole = "".join(said)
    if name not in whole:
        return None
    if apart := re.search(rf"\b{' ?'.join(name)}\b", " ".join(said)):
        affix = (apart.string[: apart.start()] + apart.string[apart.end() :]).replace(" ", "")
        if len(name) > 1 or not affix or re.fullmatch(_AFFIXES[name], affix):
            return Meaning(affix, is_letter=len(name) == 1)
    is_inside = len(name) > 2 and any(name in word for word in said)
    if is_inside or re.fullmatch(name + _AFFIXES.get(name, "[0-9]"), whole):
        return Meaning(whole.replace(name, "", 1), is_word=False, is_letter=len(name) == 1)
    return None


def _angles_named(heading: str) -> dict[str, Meaning]:
    outside = words(BRACKETS.sub(" ", heading))
    said = [word for word in outside if not is_spelt(word, "filler", "side", "unit")]
    if said[1:] and said[-1] == "d" and not re.fullmatch(_AFFIXES["d"], "".join(said[:-1])):
        said.pop()  # The d of lat_d stands for degrees.
    remarks = frozenset(w for w in words(heading) if w not in said and not is_spelt(w, "unit"))
    found = {}
    for angle, spellings in entries("angle").items():
        for name in spellings:
            if meaning := _named(name, said):
                others = {meaning.affix, *said, *(w for w in remarks if len(w) > 2)} - {name}
                is_shift = angle in _POSITIONS and "corr" in others
                if not is_shift and not any(is_spelt(word, "not_a_direction") for word in others):
                    found[angle] = meaning._replace(remarks=remarks)
                break
    for frame in ("carrington", "stonyhurst"):
        if "longitude" in found and says(heading, frame):
            found[f"{frame}_longitude"] = found.pop("longitude")
    hidden = [other for angle in found for other in _HIDES.get(angle, [])]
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
    name, columns = plain_name(heading), entries("column")
    whole = {key: Meaning() for key in columns if re.fullmatch("|".join(columns[key]), name)}
    return _angles_named(heading) | whole


def names(heading: str, *quantities: str) -> bool:
    """Whether a heading names one of these quantities, even with no partner to confirm it."""
    found = meanings(heading)
    return any(q in found and (found[q].is_word or len(found[q].affix) < 4) for q in quantities)

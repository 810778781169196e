"""What a heading, a row of units or a comment states of an angle's unit and its positive side."""

import math
import re
from collections.abc import Collection, Iterator
from itertools import product

from axisym.tables.table import Table
from axisym.tables.vocabulary import (
    ANGLES,
    BRACKETS,
    is_spelt,
    meanings,
    pattern,
    respelt,
    says,
    words,
)

DEGREES_IN = {
    "radians": 180 / math.pi,
    "hours": 15,
    "degrees": 1,
    "arcminutes": 1 / 60,
    "arcseconds": 1 / 3600,
    "milliarcseconds": 1 / 3_600_000,
    "gons": 0.9,
}
# A title's 33°S or 70 degrees west is a place. A column's number and the end of a range are not.
_PLACE = re.compile(
    r"(?<![Cc]ol )(?<![Cc]ol\. )(?<![Cc]olumn )(?<![\w.])(?!(90|180|360)(\.0*)?(?![\d.]))"
    r"\d[\d.]* *([°'′\"″]|deg\w*|(?=[NSEW]\b)) ?([NSEW]|[Ss]outh|[Ww]est)\b"
)
# A comma inside brackets, as in (°N, south negative), does not end a clause.
_CLAUSE = re.compile(r"(?:[(\[].*?[)\]]|[^,;])+")
# These name both sides, or are no signs at all.
_NO_SIGN = re.compile(r"\b(e[-/]w|w[-/]e|n[-/]s|s[-/]n)\b|\+ ?(/|or)? ?-|- ?/ ?\+|--+")
# A dash is a minus in -W, (- W), (W-), (W is -) and W -ve, but not in west-positive or Lon - W.
_MINUS = re.compile(
    r"(?<![\w )])-(?=[a-z])|(?<=[(\[,;]) ?- (?=[a-z])|(?<=[a-z= ])-(?=[),;\]]|$)| -ve\b|< ?0"
)
_TILTS = {"inclination", "dip", "plunge"}


def unit_in(text: str) -> str | None:
    return next((unit for unit in DEGREES_IN if says(text, unit)), None)


def _holds_no_name(text: str) -> bool:
    return all(is_spelt(word, "unit", "no_unit", "side", "epoch") for word in words(text))


def is_unit(cell: str) -> bool:
    """Whether a cell is at home in a row of units. A short word such as NA is rather a gap."""
    if cell.startswith(("(", "[")) or cell in ("", "-", "h", "d"):
        return True
    if unit_in(cell) or len(cell) > 4:
        return _holds_no_name(cell) or is_spelt(cell, "other_unit")
    return cell.lower() != "n/a" and is_spelt(cell, "other_unit")


def has_unknown_unit(heading: str, unit: str) -> bool:
    """Whether a heading, or the unit stated apart from it, rules out every unit that we know."""
    statement = f"{heading} ({unit})"
    if re.search(pattern("scaled_unit"), statement):
        return True
    # One letter in brackets is a side or a frame, as in Dec (s), and so is E/W.
    stated = [text[1:-1] for text in BRACKETS.findall(statement)]
    stated = [text for text in stated if not re.fullmatch(r"[A-Za-z](/[NSEWnsewa])?", text)]
    if not unit_in(statement) and any(is_spelt(text, "other_unit") for text in stated):
        return True
    # Round brackets under a heading may hold any remark, such as (in situ).
    return not unit_in(unit) and not _holds_no_name(re.sub(r"\(.*?\)", " ", unit))


def stated_sign(text: str, angle: str, ignored: Collection[str]) -> int | None:
    """-1 where a text such as "°W" or "E negative" counts the other way. None if it is silent."""
    text = _MINUS.sub(" minus ", _NO_SIGN.sub(" ", respelt(text)))
    text = re.sub(r"\+|> ?0", " plus ", text)
    # The verb is left out, so that "south is negative" is as close a pair as "south negative".
    said = [word for word in re.findall(r"[a-z]+|[,;/()\[\]]", text) if word not in ("is", "are")]
    sides = {
        at: 1 if is_spelt(word, f"positive_{angle}") else -1
        for at, word in enumerate(said)
        if is_spelt(word, f"positive_{angle}", f"negative_{angle}") and word not in ignored
    }
    senses = [at for at, word in enumerate(said) if is_spelt(word, "sense")]
    if not sides or not senses:
        return max(sides.values(), default=None)

    def distance(pair: tuple[int, int]) -> tuple[int, int]:
        """In "°N, south negative" the word "negative" belongs to the side in its own clause."""
        between = said[min(pair) : max(pair)]
        return sum(not word.isalpha() for word in between), len(between)

    sense, side = min(product(senses, sides), key=distance)
    return sides[side] * (-1 if is_spelt(said[sense], "minus") else 1)


def stated_hand(statement: str) -> str | None:
    """The "left" or "right" of the rule that a strike's heading names, as "strike (LHR)" does."""
    said = " ".join(words(statement))
    return next((h for h in ("left", "right") if re.search(pattern(f"{h}_hand_rule"), said)), None)


def clauses_with(table: Table, phrase: str) -> Iterator[tuple[str, str]]:
    """Each clause of the prose that has this phrase, with its line, unless a heading has it too."""
    stated = f" {' '.join(word for c in table.columns for word in words(table.statement(c)))} "
    for line in (text[:500].strip("#%!*- ") for text in table.prose):
        for clause in _CLAUSE.findall(_PLACE.sub(" ", line)):
            found = re.finditer(phrase, clause, re.IGNORECASE)
            if any(f" {' '.join(words(match[0]))} " not in stated for match in found):
                yield clause, line


def _topics(text: str) -> set[str]:
    """The angles that a text speaks of. People say "dip" for an inclination or a plunge too."""
    named = [word.removesuffix("s") for word in words(text) if len(word) > 2]
    found = {q for word in named for q, meaning in meanings(word).items() if meaning.is_word}
    angles = found & set(ANGLES)
    return angles | _TILTS if angles & _TILTS else angles


def sentence_with_sign(table: Table, heading: str, angle: str, sign: int) -> str | None:
    """A title or a comment that may count this column so, as "positive west" does for -1."""
    sides = pattern(f"positive_{angle}", f"negative_{angle}")
    own = {"longitude" if q.endswith("_longitude") else q for q in meanings(heading)}
    for clause, line in clauses_with(table, pattern("convention").replace("SIDE", sides)):
        topics = _topics(clause) or _topics(line)
        is_of_a_height = angle == "tilt" and re.match(pattern("about_a_height"), clause.lower())
        is_of_others = (is_of_a_height and not _topics(clause)) or (topics and not topics & own)
        # Under an unknown heading, the column could be whatever the sentence speaks of.
        if not (is_of_others and own & set(ANGLES)) and stated_sign(clause, angle, ()) == sign:
            return " ".join(line.split())[:100]
    return None

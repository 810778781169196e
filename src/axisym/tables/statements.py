"""What a heading, a row of units or a comment states of an angle's unit and its positive side."""

import math
import re
from collections.abc import Collection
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
    squashed,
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
# A title's 33°S or 70 degrees west says where the data are from, not how they are counted.
_PLACE = re.compile(
    r"(?<![Cc]ol )(?<![Cc]ol\. )(?<![Cc]olumn )"
    r"\b\d+ *([°'′\"″]|deg\w*|(?=[NSEW]\b)) ?([NSEW]|[Ss]outh|[Ww]est)\b"
)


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
    text = re.sub(r"\b(e[-/]w|w[-/]e|n[-/]s|s[-/]n)\b", " ", respelt(text))
    text = re.sub(r"(?<![\w )])-(?=[a-z])|(?<=[a-z=])-(?=[),;\]]|$)| -ve\b|< ?0", " minus ", text)
    said = re.findall(
        r"(?<![a-z])(?!is\b|are\b)[a-z]+|[,;/()\[\]]", re.sub(r"\+|> ?0", " plus ", text)
    )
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


def sentences_with(table: Table, phrase: str) -> list[re.Match[str]]:
    """Where the titles and comments match this expression, unless a heading says the same."""
    stated = squashed("".join(map(table.statement, table.columns)))
    found = (re.search(phrase, _PLACE.sub(" ", text[:500]), re.IGNORECASE) for text in table.prose)
    return [match for match in found if match and squashed(match[0]) not in stated]


def reversing_sentence(table: Table, heading: str, angle: str) -> str | None:
    """A title or a comment that says "positive west" or the like, perhaps of this column."""
    phrase = pattern("convention").replace(
        "SIDE", pattern(f"positive_{angle}", f"negative_{angle}")
    )
    own = meanings(heading).keys()
    for match in sentences_with(table, phrase):
        named = [word.removesuffix("s") for word in words(match.string) if len(word) > 2]
        topics = {q for word in named for q, meaning in meanings(word).items() if meaning.is_word}
        is_of_others = own and topics & set(ANGLES) and not topics & own
        if not is_of_others and stated_sign(match.string, angle, ()) == -1:
            return " ".join(match.string.strip("#%! ").split())[:100]
    return None

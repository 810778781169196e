"""What a table's headings say of one angle: its unit, and where its minutes and its side are."""

import re
from functools import lru_cache
from typing import NamedTuple

from axisym.errors import InputError
from axisym.tables.notation import compass_letters, is_compass_point, parse_number
from axisym.tables.options import Role
from axisym.tables.table import MOST_COLUMNS, Table
from axisym.tables.vocabulary import (
    SIDES,
    has_unknown_unit,
    meanings,
    names,
    plain_name,
    stated_sign,
    unit_in,
    words,
)

# The compass letters that go with each role, the positive one first.
LETTERS = {"latitude": "NS", "longitude": "EW", "trend": "N", "strike": "N", "dip_direction": "N"}
SIGNS = dict.fromkeys(["-", "−", "–", "-1", "−1", "-1.0"], -1)
SIGNS |= dict.fromkeys(["", "+", "1", "+1", "1.0"], 1)

# The heading of an angle's part is matched after these replacements, so "Lat (′)" is latmin.
_SPELLINGS = {
    r"[°º]": "deg",
    r"''|[\"″]": "sec",
    r"['′]": "min",
    r"[jb]?(2000|1950|1900)": "",
    r"(?<=[a-z])[-_]$|\+/?-|±|signe|sgn|vorzeichen": "sign",
    r"latitude": "lat",
    r"longitude|long": "lon",
    r"declination|decl|dec": "de",
    r"[^a-z\d]": "",
}
_DEGREES_OR_HOURS = re.compile(r"^(degrees?|deg|hours?)|(d|deg|degs|degrees?|h|hrs?|hours?)+$")
_MINUTES, _SECONDS = "m|mm|mn|min|mins|minutes?|arcmin", "s|ss|sec|secs|seconds?|arcsec"
_HEMISPHERE = r"hem\w*|ref|side"
_HEADINGS_OF_LETTERS = {"latitude": "ns|nors|northsouth", "longitude": "e[wo]|eorw|eastwest"}
_QUADRANT = "dir|direction|quad|quadrant|side|octant|to|towards?"
_HEADINGS_OF_A_QUADRANT = {
    "dip": f"(dips?)?({_QUADRANT})|dipsense|dipping",
    "plunge": f"plunges?({_QUADRANT}|sense)|quad|quadrant",
}
_OTHER_ORIGIN = re.compile(
    r"from (the )?(s|e|w|south|east|west)\b|\b(of s|of south|ccw|(anti|counter) ?clockwise)\b"
)


class AngleColumn(NamedTuple):
    """`sign` is -1 where the heading counts the other way, and None where it names no side.

    Other columns may hold the minutes and seconds (`sixtieths`), the sign or hemisphere (`side`),
    or the direction in which a plane dips or a line plunges (`quadrant`).
    """

    column: int
    heading: str
    label: str
    role: Role
    unit: str | None
    sign: int | None
    sixtieths: list[int]
    side: int | None
    quadrant: int | None

    @property
    def text_columns(self) -> list[int]:
        """Whole degrees are loaded as text, because -00 has a sign and the number 0 has none."""
        parts = [self.column, *self.sixtieths] if self.sixtieths else []
        return parts + [column for column in (self.side, self.quadrant) if column is not None]

    def is_named(self, *quantities: str) -> bool:
        return names(self.heading, *quantities)


@lru_cache(maxsize=MOST_COLUMNS)
def _respelt(statement: str) -> str:
    text = statement[:200].lower()
    for spelling, usual in _SPELLINGS.items():
        text = re.sub(spelling, usual, text)
    return text


def _name(table: Table, column: int) -> str:
    return _respelt(table.statement(column)) if column in table.columns else ""


def _belonging(table: Table, column: int, marks: str) -> list[int]:
    """The columns that are headed by this angle's name and one of these marks, as lat_min is."""
    stem = _DEGREES_OR_HOURS.sub("", _name(table, column))
    named = re.compile(rf"{stem}({marks})+|({marks})(of)?{stem}")
    others = table.columns if len(stem) > 1 else []
    return [other for other in others if other != column and named.fullmatch(_name(table, other))]


def sixtieths(table: Table, column: int) -> list[int]:
    """The columns of an angle's minutes and seconds, as in RAh, RAm, RAs or lat_deg, lat_min."""
    statement, parts = table.statement(column), [column]
    has_unit = bool(unit_in(statement) or {"d", "h"} & set(words(statement)[1:]))
    stem = _DEGREES_OR_HOURS.sub("", _name(table, column))
    for marks in (_MINUTES, _SECONDS):
        if re.fullmatch(rf"({stem})?({marks})+|({marks}){stem}", _name(table, parts[-1] + 1)):
            parts.append(parts[-1] + 1)
        elif has_unit and (found := _belonging(table, column, marks)):
            parts.append(found[0])
        else:
            break
    # Without seconds, M may be a magnitude, and lat_min a bound.
    if len(parts) == 2:
        is_bound = any(_name(table, parts[1] + step).endswith("max") for step in (-1, 1, 2))
        if is_bound or not has_unit or _name(table, parts[1]) == "m":
            return []
    are_whole = parts[1:] and table.mostly(column, lambda cell: not (parse_number(cell) or 0) % 1)
    return parts[1:] if are_whole else []


def _is_unsigned(table: Table, column: int) -> bool:
    return not any(re.match("[-−](?!99)", cell) for cell in table.sampled(column))


def _goes_all_round(table: Table, column: int) -> bool:
    """A right ascension has no east or west, nor has a declination that passes 180°."""
    heading = table.headings[column]
    if names(heading, "declination"):
        return any((parse_number(cell) or 0) > 180 for cell in table.sampled(column))
    return names(heading, "ascension", "alpha")


def _sign_column(table: Table, parts: list[int], role: Role) -> int | None:
    """A column such as DE- or dec_sign, or one of signs right beside an angle that has none."""
    column, before, after = parts[0], parts[0] - 1, max(parts) + 1
    if own := _belonging(table, column, "sign"):
        return own[0]
    if not _is_unsigned(table, column) or (role == "longitude" and not parts[1:]):
        return None
    for other in [other for other in (before, after) if other in table.columns]:
        cells = {row[other] for row in table.sample}
        is_marked = _name(table, other) == "sign" or (other == before and "+" in cells)
        if is_marked and cells <= {*SIGNS, *LETTERS.get(role, "")}:
            if other == after and not parts[1:]:
                sign, angle = table.label(other), table.label(column)
                raise InputError(
                    f"{sign!r} may be the sign of {angle!r}; if so, call it {angle}_sign"
                )
            return other
    return None


def _hemisphere_column(table: Table, parts: list[int], role: Role) -> int | None:
    """Letters right after an angle, or elsewhere under a heading such as lat_dir or NS."""
    column, after, letters = parts[0], max(parts) + 1, LETTERS[role].lower()
    positive, negative = SIDES[letters[0]], SIDES[letters[1]]
    own = _belonging(table, column, f"{letters}|dir|direction|{_HEMISPHERE}")
    # On the sky a letter after the angle is more often a type, as S is for a spiral.
    is_on_sky = role == "latitude" and names(table.headings[column], "sky_declination")
    angles = [c for c in table.named(role) if names(table.headings[c], role)] or [column]
    for other in sorted(table.columns[:1000], key=lambda other: other != after):
        # A heading such as NS belongs to the last latitude before it.
        owner = max((angle for angle in angles if angle < other), default=angles[0])
        name = _name(table, other) if other == after or owner in parts else ""
        if other in own or re.fullmatch(_HEADINGS_OF_LETTERS[role], name):
            is_side = any(len(compass_letters(cell)) == 1 for cell in table.sampled(other))
        elif re.fullmatch(_HEMISPHERE, name) or (other == after and not is_on_sky):
            marks = {cell.lower() for cell in table.sampled(other)}
            is_side = marks <= positive | negative and _is_unsigned(table, column)
            is_side = is_side or (other == after and bool(marks & negative))
        else:
            continue
        if is_side and table.mostly(other, is_compass_point):
            return other
    return None


def _lies_across(table: Table, column: int, strike: int) -> bool:
    """Whether a column's azimuths are at right angles to the strikes, as dip directions are."""
    rows = [(parse_number(row[column]), parse_number(row[strike])) for row in table.sample]
    turns = [(a - b) % 180 for a, b in rows if a is not None and b is not None]
    return sum(abs(turn - 90) <= 10 for turn in turns) > 0.8 * len(turns)


def _quadrant_column(table: Table, tilt: int, role: Role, partner: int) -> int | None:
    """The column that says to which side planes dip or lines plunge."""
    own = meanings(table.headings[tilt]).get(role)
    for other in sorted(table.columns[:1000], key=lambda other: other != tilt + 1):
        marks, label = {cell.upper() for cell in table.sampled(other)}, table.label(other)
        if other in (tilt, partner) or not marks:
            continue
        if role == "dip" and any(re.fullmatch(r"LHR|LEFT.?HAND(ED| RULE)?", m) for m in marks):
            advice = "give each plane's dip direction, or head the strikes 'strike (LHR)'"
            raise InputError(f"column {label!r} names the left-hand rule; remove it and {advice}")
        is_lettered = table.mostly(other, is_compass_point)
        if role == "dip" and (direction := table.named("dip_direction").get(other)):
            if direction.affix == (own.affix if own else ""):
                return other
        elif re.fullmatch(_HEADINGS_OF_A_QUADRANT[role], _name(table, other)):
            if is_lettered or (role == "dip" and _lies_across(table, other, partner)):
                return other
        # N and S also stand for normal and sinistral faults, and NO is an answer.
        elif is_lettered and marks - {"N", "S", "NO"}:
            if role == "dip" and other == tilt + 1:
                return other
            advice = "if it is that, call it quadrant"
            table.notes.append(
                f"column {label!r} was not taken for the side of the {role}; {advice}"
            )
    return None


def _stated_unit(table: Table, column: int, role: Role, partner: str) -> str | None:
    heading, statement = table.headings[column], table.statement(column)
    if has_unknown_unit(heading, table.units.get(column, "")):
        raise InputError(f"column {statement!r} is not in a known unit of angle; convert it")
    if re.search(r"(dd|hh)\.?mm", statement.lower()) and table.mostly(column, parse_number):
        raise InputError(f"column {statement!r} runs its minutes into one number; write 12:30:43")
    # The h of Dec_H is a component of magnetisation, and that of lon_h and lat_h a frame.
    has_h = role == "longitude" and "h" in set(words(statement)[1:]) - set(words(partner))
    if has_h and ("(h)" in statement or not names(heading, "declination")):
        return unit_in(statement) or "hours"
    return None if plain_name(statement) == "dd" else unit_in(statement)


def _stated_side(statement: str, role: Role, partner: str) -> int | None:
    if role != "latitude" and _OTHER_ORIGIN.search(" ".join(words(statement))):
        raise InputError(f"column {statement!r} is not clockwise from north; convert it")
    # A letter in both headings, as in s_lat and s_lon, is no side.
    shared = {word for word in words(partner) if len(word) == 1}
    positive, negative = (SIDES[side] - shared for side in ("ns" if role == "latitude" else "ew"))
    sign = stated_sign(statement, positive, negative)
    # The S of LATS is south beside LONE or LONW. Elsewhere it makes a plural, or stands for a site.
    if sign is None and re.fullmatch(r"slat|lat(itude)?s", plain_name(statement)):
        return -1 if re.fullmatch(r"[ew]long?|lon(g|gitude)?[ew]", plain_name(partner)) else None
    return sign


def describe(table: Table, column: int, role: Role, partner: int | None = None) -> AngleColumn:
    """`partner` is the column of the direction's other angle."""
    heading, beside = table.headings[column], "" if partner is None else table.headings[partner]
    is_tilt = role == "plunge" or (
        role != "longitude" and names(heading, "inclination", "plunge", "dip")
    )
    parts, side, quadrant = [column, *sixtieths(table, column)], None, None
    if role in ("latitude", "longitude", "plunge"):
        side = _sign_column(table, parts, role)
        if side is None and not is_tilt and not _goes_all_round(table, column):
            side = _hemisphere_column(table, parts, role)
    if role in ("dip", "plunge") and side is None and partner is not None:
        quadrant = _quadrant_column(table, column, role, partner)
    unit = _stated_unit(table, column, role, beside)
    if role in ("dip", "colatitude") or table.is_magic:  # MagIC's lon_w is a western bound.
        sign = None
    elif is_tilt:
        sign = stated_sign(table.statement(column), SIDES["d"] - {"d"}, SIDES["u"] - {"u"})
    else:
        sign = _stated_side(table.statement(column), role, beside)
    label = table.label(column)
    return AngleColumn(column, heading, label, role, unit, sign, parts[1:], side, quadrant)

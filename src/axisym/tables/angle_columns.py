"""What a table's headings say of one angle: its unit, and where its minutes and its side are."""

import re
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from axisym.errors import InputError
from axisym.stats.numerics.meridians import signed
from axisym.tables.notation import bearing, compass_letters, is_compass_point, is_gap, parse_number
from axisym.tables.options import Role
from axisym.tables.statements import has_unknown_unit, stated_hand, stated_sign, unit_in
from axisym.tables.table import MOST_COLUMNS, Table
from axisym.tables.vocabulary import Meaning, is_spelt, names, pattern, plain_name, words

# The compass letters that go with each role, the positive one first.
LETTERS = {"latitude": "NS", "longitude": "EW", "trend": "N", "strike": "N", "dip_direction": "N"}
SIGNS = dict.fromkeys(["-", "−", "–", "-1", "−1", "-1.0"], -1)
SIGNS |= dict.fromkeys(["", "+", "1", "+1", "1.0"], 1)
_MARKS = {"''|[\"″]": " sec", "['′]": " min", r"(?<=[A-Za-z])[-_]$|\+/?-|±": " sign"}
_LONG_ENDINGS = re.compile(r"(?<=lat)itude|(?<=lon)g(itude)?|(?<=de)c(l(ination)?)?")


class AngleColumn(NamedTuple):
    """`sign` is -1 where the heading counts the other way, and None where it names no side.

    `axis` says which sides it can have: those of a "latitude", a "longitude" or a "tilt".
    Other columns may hold the minutes and seconds (`sixtieths`), the sign or hemisphere (`side`),
    or the direction in which a plane dips or a line plunges (`quadrant`).
    """

    column: int
    heading: str
    role: Role
    unit: str | None
    axis: str | None
    sign: int | None
    sixtieths: list[int]
    side: int | None
    quadrant: int | None

    def is_named(self, *quantities: str) -> bool:
        return names(self.heading, *quantities)


@lru_cache(maxsize=MOST_COLUMNS)
def _abridged(statement: str) -> str:
    """One spelling for the parts of an angle: "Latitude (′)" and "lat_min" both give "latmin"."""
    for mark, word in _MARKS.items():
        statement = re.sub(mark, word, statement)
    return _LONG_ENDINGS.sub("", "".join(w for w in words(statement) if not is_spelt(w, "epoch")))


def _name(table: Table, column: int) -> str:
    return _abridged(table.statement(column)) if column in table.columns else ""


def _headed(table: Table, column: int, *parts: str) -> list[int]:
    """The columns that are headed by this angle's name and one of these parts, as lat_min is."""
    unit, part = pattern("degrees", "hours"), pattern(*parts)
    stem = re.sub(f"^{unit}|(?<=.){unit}+[dh]?$", "", _name(table, column))
    # A last d or h may stand for the unit, as in lat_d, or belong to the name, as in azimuth.
    stem = re.sub("(?<=.)[dh]$", r"\g<0>?", stem)
    named = re.compile(rf"{stem}{part}+|{part}(of)?{stem}")
    # A name of one letter is part of too many others, so it counts only close by.
    others = table.columns if len(stem) > 1 else range(column + 1, column + 1 + 2 * len(stem))
    return [other for other in others if other != column and named.fullmatch(_name(table, other))]


def sixtieths(table: Table, column: int) -> list[int]:
    """The columns of an angle's minutes and seconds, as in RAh, RAm, RAs or lat_deg, lat_min."""
    statement, parts = table.statement(column), [column]
    has_unit = bool(unit_in(statement) or {"d", "h"} & set(words(statement)[1:]))
    for part in ("minutes", "seconds"):
        headed, after = _headed(table, column, part), parts[-1] + 1
        if after in headed or re.fullmatch(f"{pattern(part)}+", _name(table, after)):
            parts.append(after)
        elif has_unit and headed:
            parts.append(headed[0])
        else:
            break
    # Without seconds, M may be a magnitude, and lat_min a bound.
    is_doubtful = not has_unit or _name(table, parts[-1]) == "m" or _headed(table, column, "bound")
    if len(parts) == 2 and is_doubtful:
        return []
    are_whole = table.mostly(column, lambda cell: not (parse_number(cell) or 0) % 1)
    return parts[1:] if are_whole else []


def _is_unsigned(table: Table, column: int) -> bool:
    return not any(re.match("[-−](?!99)", cell) for cell in table.sampled(column))


def _sign_column(table: Table, parts: list[int], role: Role) -> int | None:
    """A column such as DE- or dec_sign, or one of signs right beside an angle that has none."""
    column, before, after = parts[0], parts[0] - 1, max(parts) + 1
    if headed := _headed(table, column, "sign"):
        return headed[0]
    if not _is_unsigned(table, column) or (role == "longitude" and not parts[1:]):
        return None
    for other in (before, after):
        cells = {row[other] for row in table.sample} if other in table.columns else set()
        is_marked = is_spelt(_name(table, other), "sign") or (other == before and "+" in cells)
        if is_marked and cells <= {*SIGNS, *LETTERS.get(role, "")}:
            if other == after and not parts[1:]:
                sign, angle = table.label(other), table.label(column)
                raise InputError(f"{sign!r} may be the sign of {angle!r}; call it {angle}_sign")
            return other
    return None


def _hemisphere_column(table: Table, parts: list[int], role: Role) -> int | None:
    """A column of letters under a heading such as lat_dir or NS, or right after the angle."""
    column, after, heading = parts[0], max(parts) + 1, table.headings[parts[0]]
    # A right ascension has no east or west, nor has a declination that passes 180°.
    passes_180 = any((parse_number(cell) or 0) > 180 for cell in table.sampled(column))
    if names(heading, "ascension", "alpha") or (passes_180 and names(heading, "declination")):
        return None
    # On the sky a letter after the angle is more often a type, as S is for a spiral.
    is_on_the_sky = role == "latitude" and names(heading, "sky_declination")
    named_after_it = _headed(table, column, f"{role}_letters", "hemisphere", "direction")
    angles = [other for other in table.named[role] if names(table.headings[other], role)]
    for other in sorted(table.columns[:1000], key=lambda other: other != after):
        # A heading such as NS belongs to the nearest latitude on its left.
        nearest = max((angle for angle in angles if angle < other), default=min(angles or parts))
        name = _name(table, other) if other == after or nearest in parts else ""
        # Beside angles with their own signs, a "hemisphere" may be that of the observer.
        is_likely = is_spelt(name, "hemisphere") and _is_unsigned(table, column)
        is_likely = is_likely or (other == after and not is_on_the_sky)
        if other in named_after_it or is_spelt(name, f"{role}_letters"):
            if table.mostly(other, lambda cell: compass_letters(cell) in list("NSEWO")):
                return other
        elif is_likely and _holds_sides(table, other, role, column):
            return other
    if _is_unsigned(table, column) and not passes_180:
        # Where a table has several latitudes, a column of sides may be another's.
        is_alone = set(angles) <= {column, *named_after_it}
        for other in table.columns[:100] if is_alone else named_after_it:
            if _may_give_sides(table, other, role, column, other in named_after_it):
                _doubt_side(table, other, column, LETTERS[role])
    return None


def _may_give_sides(table: Table, column: int, role: Role, angle: int, is_named: bool) -> bool:
    """Both hemispheres may stand in letters under any heading, or in any code under their own."""
    if _holds_sides(table, column, role, angle):
        letters = set(table.text(column, lambda cell: cell[:1].upper()))
        if letters & set("NSEW") == set(LETTERS[role]):
            return True
    if not is_named and not is_spelt(_name(table, column), f"{role}_letters", f"{role}_flag"):
        return False
    # Larger numbers are counts, as under Ns. "Northern hemisphere" throughout changes nothing.
    codes = [code for code in set(table.text(column, str.upper)) if not is_gap(code)]
    are_small = all(abs(parse_number(code) or 0) <= 2 for code in codes)
    are_positive = all(code.startswith(LETTERS[role][0]) and code != "NO" for code in codes)
    return are_small and not are_positive


def _holds_sides(table: Table, column: int, role: Role, angle: int) -> bool:
    """Beside angles with their own signs, a column of nothing but N or E is something else."""
    cells, is_headed = table.sampled(column), is_spelt(_name(table, column), "hemisphere")
    letters = [compass_letters(c) for c in cells if is_headed or is_spelt(c.lower(), "plain_side")]
    positive, negative = map(letters.count, LETTERS[role])
    return positive + negative > len(cells) / 2 and (negative > 0 or _is_unsigned(table, angle))


def _doubt_side(table: Table, column: int, angle: int, heading: str) -> None:
    doubt = f"{table.label(column)!r} may give the side of {table.label(angle)!r}"
    table.doubts[f"{doubt}; if it does, write it in compass letters, headed {heading}"] = angle


def _lies_across(table: Table, column: int, strike: int) -> bool:
    """Whether a column's azimuths are at right angles to the strikes, as dip directions are."""
    turns = np.array([bearing(row[column]) - bearing(row[strike]) for row in table.sample])
    turns = turns[np.isfinite(turns)] % 180
    return bool((np.abs(turns - 90) <= 10).sum() > 0.8 * len(turns))


def _turns_a_row_round(table: Table, column: int, role: Role, partner: int) -> bool:
    """Whether any side in a column is opposite to the one that the strike or the trend implies."""
    implied = table.text(partner, bearing, float)
    if role == "dip":
        implied += -90 if stated_hand(table.statement(partner)) == "left" else 90
    sides = table.text(column, bearing, float)
    are_given = np.isfinite(sides) & np.isfinite(implied)
    return bool((np.abs(signed(sides[are_given] - implied[are_given])) > 90).any())


def _quadrant_column(table: Table, tilt: int, role: Role, partner: int) -> int | None:
    """The column that says to which side planes dip or lines plunge."""
    affix, directions = table.named[role].get(tilt, Meaning()).affix, table.named["dip_direction"]
    strays = []
    for other in sorted(set(table.columns[:1000]) - {tilt, partner}, key=lambda c: c != tilt + 1):
        marks = {cell.lower() for cell in table.sampled(other)}
        is_lettered = table.mostly(other, is_compass_point)
        if role == "dip" and any(is_spelt(mark, "left_hand_rule") for mark in marks):
            advice = "give each plane's dip direction, or head the strikes 'strike (LHR)'"
            raise InputError(f"column {table.label(other)!r} names the left-hand rule; {advice}")
        if role == "dip" and other in directions:
            if marks and directions[other].affix == affix:
                return other
        elif is_spelt(_name(table, other), f"side_of_{role}"):
            if is_lettered or (role == "dip" and _lies_across(table, other, partner)):
                return other
            if marks and role in _name(table, other) and other not in table.named["trend"]:
                _doubt_side(table, other, tilt, "quadrant")
        # N and S also stand for normal and sinistral faults, and NO is an answer.
        elif is_lettered and marks - {"n", "s", "no"}:
            if role == "dip" and other == tilt + 1:
                return other
            strays.append(other)
    for other in strays:
        if _turns_a_row_round(table, other, role, partner):
            _doubt_side(table, other, tilt, "quadrant")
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


def _stated_sign(statement: str, angle: str, partner: str) -> int | None:
    if angle == "longitude" and re.search(pattern("other_origin"), " ".join(words(statement))):
        raise InputError(f"column {statement!r} is not clockwise from north; convert it")
    # The S of LATS is south beside LONE or LONW. Elsewhere it makes a plural, or stands for a site.
    has_side = re.fullmatch(r"[ew]long?|lon(g|gitude)?[ew]", plain_name(partner))
    if has_side and re.fullmatch(r"slat|lat(itude)?s", plain_name(statement)):
        return -1
    # A letter in both headings, as in s_lat and s_lon, is no side.
    return stated_sign(statement, angle, {word for word in words(partner) if len(word) == 1})


def describe(table: Table, column: int, role: Role, partner: int | None = None) -> AngleColumn:
    """`partner` is the column of the direction's other angle."""
    heading, beside = table.headings[column], "" if partner is None else table.headings[partner]
    is_up = role in ("latitude", "plunge")
    is_tilt = role == "plunge" or (is_up and names(heading, "inclination", "plunge", "dip"))
    parts, side, quadrant = [column, *sixtieths(table, column)], None, None
    axis = sign = None
    if is_up or role == "longitude":
        side = _sign_column(table, parts, role)
        if side is None and not is_tilt:
            side = _hemisphere_column(table, parts, role)
    if role in ("dip", "plunge") and side is None and partner is not None:
        quadrant = _quadrant_column(table, column, role, partner)
    if role not in ("dip", "colatitude") and not table.is_magic:  # MagIC's lon_w is a bound.
        axis = "tilt" if is_tilt else "latitude" if is_up else "longitude"
        sign = _stated_sign(table.statement(column), axis, beside)
    unit = _stated_unit(table, column, role, beside)
    return AngleColumn(column, heading, role, unit, axis, sign, parts[1:], side, quadrant)

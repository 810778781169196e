"""One angle of every row, in degrees: with its minutes, its sign or side, and its unit."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from axisym.errors import InputError
from axisym.stats.validation import Array
from axisym.tables import numbers
from axisym.tables.notation import COMPASS, Form, compass_letters, is_compass_point, parse_angle
from axisym.tables.options import Role
from axisym.tables.table import MOST_COLUMNS, Rows, Table
from axisym.tables.vocabulary import (
    SIDES,
    UNITS,
    has_unknown_unit,
    meanings,
    names,
    plain_name,
    stated_sign,
    unit_in,
    words,
)

_RANGES = {"latitude": (-90, 90), "plunge": (-90, 90), "dip": (0, 90), "colatitude": (0, 180)}
# The compass letters that go with each role, the positive one first.
_LETTERS = {"latitude": "NS", "longitude": "EW", "trend": "N", "strike": "N", "dip_direction": "N"}
_SIGNS = dict.fromkeys(["-", "−", "–", "-1", "−1", "-1.0"], -1)
_SIGNS |= dict.fromkeys(["", "+", "1", "+1", "1.0"], 1)
_CELL = np.dtype([("value", float), ("form", np.int8), ("side", np.float32)])

# A part's heading is matched after these replacements, and without its punctuation.
_PART_SPELLINGS = {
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
_WHOLE = re.compile(r"^(degrees?|deg|hours?)|(d|deg|degs|degrees?|h|hrs?|hours?)+$")
_MINUTES, _SECONDS = "m|mm|mn|min|mins|minutes?|arcmin", "s|ss|sec|secs|seconds?|arcsec"
_HEMISPHERE = r"hem\w*|ref|side"
_NAMES_OF_LETTERS = {"latitude": "ns|nors|northsouth", "longitude": "e[wo]|eorw|eastwest"}
_QUADRANT = "dir|direction|quad|quadrant|side|octant|to|towards?"
_NAMES_OF_A_QUADRANT = {
    "dip": f"(dips?)?({_QUADRANT})|dipsense|dipping",
    "plunge": f"plunges?({_QUADRANT}|sense)|quad|quadrant",
}
_OTHER_ORIGIN = re.compile(
    r"from (the )?(s|e|w|south|east|west)\b|\b(of s|of south|ccw|(anti|counter) ?clockwise)\b"
)


@dataclass(frozen=True)
class AngleSource:
    """Where a table keeps one angle, and what it states about it.

    `sixtieths` are any columns of minutes and seconds. `sign` is -1 where the heading counts the
    other way, and None where it names no side. `side` is any column of signs or compass points.
    """

    table: Table
    column: int
    role: Role
    unit: str | None
    sixtieths: list[int]
    sign: int | None
    side: int | None

    @property
    def label(self) -> str:
        return self.table.label(self.column)

    @property
    def text_columns(self) -> list[int]:
        """Whole degrees are loaded as text, because -00 has a sign and the number 0 has none."""
        parts = [self.column, *self.sixtieths] if self.sixtieths else []
        return parts if self.side is None else [*parts, self.side]

    def is_named(self, *quantities: str) -> bool:
        return names(self.table.headings[self.column], *quantities)


@lru_cache(maxsize=MOST_COLUMNS)
def _part_name(statement: str) -> str:
    text = statement[:200].lower()
    for spelling, usual in _PART_SPELLINGS.items():
        text = re.sub(spelling, usual, text)
    return text


def _name(table: Table, column: int) -> str:
    return _part_name(table.statement(column)) if column in table.columns else ""


def _belonging(table: Table, column: int, marks: str) -> list[int]:
    """The columns that are headed by this angle's name and one of these marks, as lat_min is."""
    stem = _WHOLE.sub("", _name(table, column))
    named = re.compile(rf"{stem}({marks})+|({marks})(of)?{stem}")
    others = table.columns if len(stem) > 1 else []
    return [other for other in others if other != column and named.fullmatch(_name(table, other))]


def sixtieths(table: Table, column: int) -> list[int]:
    """The columns of an angle's minutes and seconds, as in RAh, RAm, RAs or lat_deg, lat_min."""
    statement, parts = table.statement(column), [column]
    has_unit = bool(unit_in(statement) or {"d", "h"} & set(words(statement)[1:]))
    stem = _WHOLE.sub("", _name(table, column))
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
    are_whole = parts[1:] and table.mostly(column, lambda cell: not (numbers.parse(cell) or 0) % 1)
    return parts[1:] if are_whole else []


def _sign_of(cell: str, letters: str) -> float:
    """1 or -1 for a sign or for one of these two compass letters, and otherwise NaN."""
    by_letter = {letters[0]: 1, letters[1]: -1}
    return _SIGNS.get(cell) or by_letter.get(compass_letters(cell), np.nan)


def _is_unsigned(table: Table, column: int) -> bool:
    return not any(re.match("[-−](?!99)", cell) for cell in table.sampled(column))


def _sign_column(table: Table, parts: list[int], letters: str) -> int | None:
    """A column such as DE- or dec_sign, or one of signs right beside an angle that has none."""
    column, before, after = parts[0], parts[0] - 1, max(parts) + 1
    if own := _belonging(table, column, "sign"):
        return own[0]
    if not _is_unsigned(table, column) or (letters != "NS" and not parts[1:]):
        return None
    for other in [other for other in (before, after) if other in table.columns]:
        cells = {row[other] for row in table.sample}
        is_marked = _name(table, other) == "sign" or (other == before and "+" in cells)
        if is_marked and cells <= {*_SIGNS, *letters}:
            if other == after and not parts[1:]:
                raise InputError(
                    f"{table.name}: column {table.label(other)!r} may be the sign of "
                    f"{table.label(column)!r}; if it is, call it {table.label(column)}_sign"
                )
            return other
    return None


def _hemisphere_column(table: Table, parts: list[int], role: Role) -> int | None:
    """Letters right after an angle, or elsewhere under a heading such as lat_dir or NS."""
    column, after, letters = parts[0], max(parts) + 1, _LETTERS[role].lower()
    own = _belonging(table, column, f"{letters}|dir|direction|{_HEMISPHERE}")
    # On the sky a letter after the angle is more often a type, as S is for a spiral.
    is_on_sky = names(table.headings[column], "sky_declination" if letters == "ns" else "ascension")
    rivals = [c for c in table.named(role) if names(table.headings[c], role)] or [column]
    for other in sorted(table.columns[:1000], key=lambda other: other != after):
        # A heading such as NS belongs to the last latitude before it.
        is_near = (
            other == after or max((c for c in rivals if c < other), default=rivals[0]) in parts
        )
        name = _name(table, other) if is_near else ""
        is_own = other in own or re.fullmatch(_NAMES_OF_LETTERS[role], name)
        if not (is_own or re.fullmatch(_HEMISPHERE, name) or (other == after and not is_on_sky)):
            continue
        marks = {cell.lower() for cell in table.sampled(other)}
        positive, negative = SIDES[letters[0]], SIDES[letters[1]]
        is_found = (
            (is_own and any(len(compass_letters(mark)) == 1 for mark in marks))
            or (other == after and marks & negative)
            or (marks <= positive | negative and _is_unsigned(table, column))
        )
        if is_found and table.mostly(other, is_compass_point):
            return other
    return None


def _lies_across(table: Table, column: int, strike: int) -> bool:
    """Whether a column's azimuths are at right angles to the strikes, as dip directions are."""
    rows = [(numbers.parse(row[column]), numbers.parse(row[strike])) for row in table.sample]
    turns = [(a - b) % 180 for a, b in rows if a is not None and b is not None]
    return sum(abs(turn - 90) <= 10 for turn in turns) > 0.8 * len(turns)


def _quadrant_column(table: Table, tilt: int, role: Role, partner: int) -> int | None:
    """The column that says to which side planes dip or lines plunge."""
    own = meanings(table.headings[tilt]).get(role)
    for other in sorted(table.columns[:1000], key=lambda other: other != tilt + 1):
        marks = {cell.upper() for cell in table.sampled(other)}
        if other in (tilt, partner) or not marks:
            continue
        if role == "dip" and any(re.fullmatch(r"LHR|LEFT.?HAND(ED| RULE)?", m) for m in marks):
            raise InputError(
                f"{table.name}: column {table.label(other)!r} names the left-hand rule; give "
                "each plane's dip direction, or head the strikes 'strike (LHR)' and remove it"
            )
        is_lettered = table.mostly(other, is_compass_point)
        if role == "dip" and (direction := table.named("dip_direction").get(other)):
            if direction.affix == (own.affix if own else ""):
                return other
        elif re.fullmatch(_NAMES_OF_A_QUADRANT[role], _name(table, other)):
            if is_lettered or (role == "dip" and _lies_across(table, other, partner)):
                return other
        # N and S also stand for normal and sinistral faults, and NO is an answer.
        elif is_lettered and marks - {"N", "S", "NO"}:
            if role == "dip" and other == tilt + 1:
                return other
            table.notes.append(
                f"column {table.label(other)!r} was not taken for the side of "
                f"{table.label(tilt)!r}; if it is, call it quadrant"
            )
    return None


def _stated_unit(table: Table, column: int, role: Role, shared: set[str]) -> str | None:
    heading, statement = table.headings[column], table.statement(column)
    if has_unknown_unit(heading, table.units.get(column, "")):
        raise InputError(
            f"{table.name}: column {statement!r} is not in a known unit of angle; convert it"
        )
    if re.search(r"(dd|hh)\.?mm", statement.lower()) and table.mostly(column, numbers.parse):
        raise InputError(
            f"{table.name}: column {statement!r} runs its minutes into one number; write 12:30:43"
        )
    # The h of Dec_H is a component of magnetisation, and that of lon_h and lat_h a frame.
    has_h = role == "longitude" and "h" in set(words(statement)[1:]) - shared
    if has_h and ("(h)" in statement or not names(heading, "declination")):
        return unit_in(statement) or "hours"
    return None if plain_name(statement) == "dd" else unit_in(statement)


def _stated_side(table: Table, column: int, role: Role, partner: str, is_tilt: bool) -> int | None:
    statement = table.statement(column)
    if role in ("dip", "colatitude") or table.is_magic:  # MagIC's lon_w is a western bound.
        return None
    if is_tilt:
        return stated_sign(statement, SIDES["d"] - {"d"}, SIDES["u"] - {"u"})
    if role != "latitude" and _OTHER_ORIGIN.search(" ".join(words(statement))):
        raise InputError(f"{table.name}: {statement!r} is not clockwise from north; convert it")
    # A letter in both headings, as in s_lat and s_lon, is no side.
    shared = {word for word in words(partner) if len(word) == 1}
    positive, negative = (SIDES[side] - shared for side in ("ns" if role == "latitude" else "ew"))
    sign = stated_sign(statement, positive, negative)
    # The S of LATS is south beside LONE or LONW. Elsewhere it makes a plural, or stands for a site.
    if sign is None and re.fullmatch(r"slat|lat(itude)?s", plain_name(statement)):
        return -1 if re.fullmatch(r"[ew]long?|lon(g|gitude)?[ew]", plain_name(partner)) else None
    return sign


def describe(table: Table, column: int, role: Role, partner: int | None = None) -> AngleSource:
    """`partner` is the column of the direction's other angle."""
    heading, beside = table.headings[column], "" if partner is None else table.headings[partner]
    is_tilt = role != "longitude" and names(heading, "inclination", "plunge", "dip")
    parts, side = [column, *sixtieths(table, column)], None
    if role in ("latitude", "longitude"):
        side = _sign_column(table, parts, _LETTERS[role])
        if side is None and not is_tilt:
            side = _hemisphere_column(table, parts, role)
    elif role in ("dip", "plunge") and partner is not None:
        side = _quadrant_column(table, column, role, partner)
    return AngleSource(
        table,
        column,
        role,
        _stated_unit(table, column, role, set(words(beside))),
        parts[1:],
        _stated_side(table, column, role, beside, is_tilt or role == "plunge"),
        side,
    )


def _parsed(cell: str) -> tuple[float, int, float]:
    if angle := parse_angle(cell):
        return angle.value, angle.form, np.nan if angle.side is None else angle.side
    return np.nan if numbers.is_gap(cell) else np.inf, Form.DECIMAL, np.nan


def _bearing(cell: str) -> float:
    """NaN stands for a gap, and infinity for a cell that is no direction on the compass."""
    if angle := parse_angle(cell):
        return angle.value if -99 < angle.value <= 720 else np.nan
    return np.nan if numbers.is_gap(cell) else COMPASS.get(compass_letters(cell), np.inf)


@dataclass(frozen=True)
class Angles:
    """The angles as they are written. `sides` holds the bearing of any letters in each cell."""

    source: AngleSource
    rows: Rows
    values: Array
    forms: Array
    sides: Array

    @classmethod
    def read(cls, source: AngleSource, rows: Rows) -> "Angles":
        column, count = source.column, len(rows)
        if rows.is_numeric(column) and not source.sixtieths:
            values, forms = rows.floats(column), np.zeros(count, np.int8)
            return cls(source, rows, values, forms, np.full(count, np.nan, np.float32))
        cells = rows.convert(column, _parsed, _CELL)
        values, forms = cells["value"], cells["form"]
        rows.refuse(np.isinf(values), column, "which is not a number or an angle")
        given = ~np.isnan(values) & ~numbers.is_large_code(values)
        for place, part in enumerate(source.sixtieths, 1):
            more = np.nan_to_num(rows.numbers(part)) * given
            is_whole = np.abs(np.remainder(values * 60 ** (place - 1) + 0.5, 1) - 0.5) < 1e-9
            rows.refuse((more < 0) | (more > 60), part, "which is not between 0 and 60")
            rows.refuse((more > 0) & ~is_whole, part, "but the part before it has a fraction")
            values = values + np.copysign(more / 60**place, values)
            forms = np.full(count, Form.SEXAGESIMAL, np.int8)
        return cls(source, rows, values, forms, cells["side"])

    def only(self, kept: Array) -> "Angles":
        if kept.all():
            return self
        arrays = self.values[kept], self.forms[kept], self.sides[kept]
        return Angles(self.source, self.rows.only(kept), *arrays)

    def without_codes(self) -> "Angles":
        return replace(self, values=np.where(self.gaps(), np.nan, self.values))

    def has(self, *forms: Form) -> bool:
        return any((self.forms == form).any() for form in forms)

    def refuse(self, wrong: Array, problem: str) -> None:
        self.rows.refuse(wrong, self.source.column, problem)

    def _range(self, unit: str) -> tuple[float, float]:
        return _RANGES.get(self.source.role, (-360, 360) if unit == "hours" else (-720, 720))

    def gaps(self, unit: str | None = None) -> Array:
        """A code such as 99.9 is a gap only where it cannot be a value."""
        values, unit = self.values, self.source.unit or unit or "degrees"
        gaps, codes = np.isnan(values), numbers.is_code(values)
        if codes.any():
            low, high = np.array(self._range(unit)) / UNITS[unit][0]
            others = values[~codes & ~gaps]
            is_azimuth = others.size and others.min() >= 0 and others.max() > 180
            if is_azimuth and not self.source.is_named("longitude"):
                low = 0
            gaps |= codes & ((values < low) | (values > high))
        return gaps

    def bearings(self) -> Array:
        """The side to which each plane dips or each line plunges, or NaN where none is given."""
        if (column := self.source.side) is None:
            return self.sides
        beside = self.rows.convert(column, _bearing)
        advice = "write the side with N, E, S and W, since O may be west or east"
        self.rows.refuse(np.isinf(beside), column, f"which is no point of the compass; {advice}")
        return np.where(np.isnan(self.sides), beside, self.sides)

    def _signs(self) -> Array | int:
        source, lettered = self.source, ~np.isnan(self.sides)
        if source.role in _RANGES or source.is_named("longitude", "ascension"):
            self.refuse(self.forms == Form.QUADRANT, "which is a bearing")
        sign = source.sign or 1
        if source.role == "dip" or (source.role == "plunge" and source.side is not None):
            return sign
        letters = _LETTERS.get(source.role, "")
        if lettered.any():
            foreign = lettered & ~np.isin(self.sides, [COMPASS[letter] for letter in letters])
            self.refuse(foreign, "whose letter does not suit it")
            self.refuse(lettered & (sign < 0), "which gives its side twice")
        if source.side is None:
            return np.where(self.sides >= 180, -1, sign)
        signs = self.rows.convert(source.side, lambda cell: _sign_of(cell, letters))
        is_blank = self.rows.convert(source.side, lambda cell: not cell, bool)
        has_letters = any(map(is_compass_point, source.table.sampled(source.side)))
        unknown = (np.isnan(signs) | (is_blank & has_letters)) & (np.abs(self.values) > 0)
        self.rows.refuse(unknown, source.side, f"where a sign, {' or '.join(letters)} is needed")
        own = np.where(self.sides >= 180, -1, np.sign(self.values))
        if (own < 0).any() and not (own * signs < 0).any():  # The column only repeats the signs.
            return np.where(self.sides >= 180, -1, 1)
        self.refuse((own < 0) | (lettered & (signs < 0)), "which gives its side twice")
        return np.nan_to_num(signs, nan=1)

    def degrees(self, unit: str | None = None) -> Array:
        """`unit` is that of the cells which bear no mark of their own."""
        forms, stated = self.forms, self.source.unit
        unit = unit or stated or "degrees"
        in_hours = forms == Form.HOURS
        in_degrees = (forms == Form.DEGREES) | (forms == Form.QUADRANT)
        if self.source.role != "longitude":
            self.refuse(in_hours | (unit == "hours"), "but cannot be in hours")
        if stated:
            clash = (in_hours & (stated != "hours")) | (in_degrees & (stated != "degrees"))
            clash |= (forms == Form.SEXAGESIMAL) & (stated not in ("hours", "degrees"))
            self.refuse(clash, f"but is said to be in {stated}")
        scales = np.where(in_hours, 15, np.where(in_degrees, 1, UNITS[unit][0]))
        degrees = self.values * scales * self._signs()
        low, high = self._range("hours" if in_hours.any() else unit)
        slack = 0.1 if unit == "radians" else 0  # 1.571 is π/2, rounded up.
        limit = "24 hours" if high == 360 else f"{high}°"
        self.refuse(np.abs(degrees) > high + slack, f"which is past {limit}")
        self.refuse(degrees < low - slack, "but cannot be negative")
        return degrees.clip(low, high)

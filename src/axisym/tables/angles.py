"""From the cells of one angle to degrees, and from two angles to a direction."""

import numpy as np

from axisym.errors import InputError
from axisym.stats.validation import Array
from axisym.tables.angle_columns import LETTERS, SIGNS, AngleColumn
from axisym.tables.notation import (
    COMPASS,
    Angle,
    Form,
    as_number,
    bearing,
    coded_zeros,
    compass_letters,
    is_large_code,
    is_small_code,
    parse_angle,
)
from axisym.tables.options import Options
from axisym.tables.statements import DEGREES_IN, clauses_with, sentence_with_sign, stated_hand
from axisym.tables.table import Table, converted
from axisym.tables.vocabulary import ANGLES, pattern, words

_RANGES = {"latitude": (-90, 90), "plunge": (-90, 90), "dip": (0, 90), "colatitude": (0, 180)}
_PARSED = np.dtype([("value", float), ("form", np.int8), ("side", np.float32)])
_ALONG = np.sin(np.radians(5))  # A side this near a strike is on neither hand of it.


class Angles:
    """One angle of every row, as it is written, with NaN for a gap.

    `given` is the unit that the user gave. `sides` holds the bearing of any letters in each cell.
    """

    def __init__(self, table: Table, source: AngleColumn, given: str | None = None) -> None:
        self.table, self.source, self.label = table, source, table.label(source.column)
        # The option for hours is for the longitude alone.
        self.given = "degrees" if given == "hours" and source.role != "longitude" else given
        # Whole degrees are read as text, because -00 has a sign and the number 0 has none.
        cells = table.cells(source.column, as_text=bool(source.sixtieths))
        if cells.dtype.kind in "fiu" and not source.sixtieths:
            values, self.forms = table.floats(source.column), np.zeros(len(table), np.int8)
            self.sides = np.full(len(table), np.nan, np.float32)
        else:
            cells = converted(cells, lambda c: parse_angle(c) or Angle(as_number(c)), _PARSED)
            values, self.forms, self.sides = cells["value"], cells["form"], cells["side"]
            self.refuse(np.isinf(values), "which is not a number or an angle")
        self.values = self._with_sixtieths(self._without_codes(values))
        self.gaps = np.isnan(self.values)

    def refuse(self, wrong: Array, problem: str) -> None:
        self.table.refuse(wrong, self.source.column, problem)

    def doubt(self, problem: str) -> None:
        self.table.doubts[problem] = self.source.column

    def has(self, *forms: Form) -> bool:
        return any((self.forms == form).any() for form in forms)

    def are_within(self, low: float, high: float) -> bool:
        return not ((self.values < low) | (self.values > high)).any()

    def _range(self, unit: str) -> tuple[float, float]:
        return _RANGES.get(self.source.role, (-360, 360) if unit == "hours" else (-720, 720))

    def _without_codes(self, values: Array) -> Array:
        """A code such as 99.9 is a gap only where it cannot be a value."""
        codes = is_large_code(values) | is_small_code(values)
        if not codes.any():
            return values
        unit, others = self.source.unit or self.given or "degrees", values[~codes]
        low, high = np.array(self._range(unit)) / DEGREES_IN[unit]
        is_azimuth = (others > 180).any() and not (others < 0).any()
        if is_azimuth and not self.source.is_named("longitude"):
            low = 0
        return np.where(codes & ((values < low) | (values > high)), np.nan, values)

    def _with_sixtieths(self, values: Array) -> Array:
        for place, part in enumerate(self.source.sixtieths, 1):
            more = np.where(np.isnan(values), 0, np.nan_to_num(self.table.numbers(part)))
            is_whole = np.abs(np.remainder(values * 60 ** (place - 1) + 0.5, 1) - 0.5) < 1e-9
            self.table.refuse((more < 0) | (more > 60), part, "which is not between 0 and 60")
            self.table.refuse((more > 0) & ~is_whole, part, "but the part before has a fraction")
            values = values + np.copysign(more / 60**place, values)
            self.forms[:] = Form.SEXAGESIMAL
        return values

    def bearings(self) -> Array:
        """The side to which each plane dips or each line plunges, or NaN where none is given."""
        if (column := self.source.quadrant) is None:
            return self.sides
        beside = self.table.text(column, bearing, float)
        advice = "write the side with N, E, S and W, since O may be west or east"
        self.table.refuse(np.isinf(beside), column, f"which is no point of the compass; {advice}")
        return np.where(np.isnan(self.sides), beside, self.sides)

    def signs(self) -> Array | int:
        """What each value is multiplied by, for the side in its heading, its cell or its row."""
        source, lettered, sign = self.source, ~np.isnan(self.sides), self.source.sign or 1
        if source.role in _RANGES or source.is_named("longitude", "ascension"):
            self.refuse(self.forms == Form.QUADRANT, "which is a bearing")
        is_bare = source.side is None and not lettered.any()
        if is_bare or source.role == "dip" or source.quadrant is not None:
            return sign
        letters, own = LETTERS.get(source.role, ""), np.where(self.sides >= 180, -1, 1)
        is_foreign = lettered & ~np.isin(self.sides, [COMPASS[letter] for letter in letters])
        self.refuse(is_foreign, "whose letter does not suit it")
        self.refuse(lettered & (sign < 0), "which gives its side twice")
        if source.side is None:
            return own * sign
        marks = SIGNS | dict(zip(letters, (1, -1), strict=False))
        if self.table.mostly(source.side, str.isalpha):
            del marks[""]  # A blank is a plus among signs, and a gap among letters.
        signs = self.table.text(
            source.side, lambda cell: marks.get(cell) or marks.get(compass_letters(cell), 0), int
        )
        needed = f"where {' or '.join(['a sign', *letters])} is needed"
        self.table.refuse((signs == 0) & (np.abs(self.values) > 0), source.side, needed)
        is_signed = lettered.any() or (self.values < 0).any()
        # Beside angles that have their own signs, the column must only repeat them.
        self.refuse(is_signed & (own * self.values * signs < 0), "which gives its side twice")
        return own if is_signed else signs

    def doubt_sentences(self) -> None:
        """A sentence could be about any column, so it is never acted on."""
        source = self.source
        is_open = source.sign is None and source.side is None and np.isnan(self.sides).all()
        if not is_open or not source.axis:
            return
        if said := sentence_with_sign(self.table, source.heading, source.axis, -1):
            side = {"latitude": "south", "longitude": "west", "tilt": "up"}[source.axis]
            advice = f"if {self.label!r} is positive {side}, add (positive {side}) to its heading"
            self.doubt(f"the file says {said!r}; {advice}")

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
        degrees = self.values * np.select([in_hours, in_degrees], [15, 1], DEGREES_IN[unit])
        degrees *= self.signs()
        low, high = self._range("hours" if in_hours.any() else unit)
        slack = 0.1 if unit == "radians" else 0  # 1.571 is π/2, rounded up.
        limit = "24 hours" if high == 360 else f"{high}°"
        self.refuse(np.abs(degrees) > high + slack, f"which is past {limit}")
        self.refuse(degrees < low - slack, "but cannot be negative")
        return degrees.clip(low, high)


def _ask_for_unit(doubt: str, options: Options, *units: str) -> InputError:
    return InputError(f"{doubt}; say {' or '.join(options.spell('unit', unit) for unit in units)}")


def _unit(angles: Angles, options: Options) -> str | None:
    """What the file states comes before the user's option. Plain decimals leave the unit open."""
    source, given, table = angles.source, angles.given, angles.table
    # 11:26:12 is in hours as a right ascension, and in degrees as any other named angle.
    is_sexagesimal = source.role == "longitude" and angles.has(Form.SEXAGESIMAL)
    is_ascension, fits_hours = source.is_named("ascension", "alpha"), angles.are_within(0, 24)
    # Catalogues that give a right ascension the unit "deg" still print it in hours.
    is_doubted = is_sexagesimal and is_ascension and fits_hours and source.unit == "degrees"
    if source.unit and (not is_doubted or "dms" in words(table.statement(source.column))):
        if given not in (None, source.unit):
            table.notes.append(f"{angles.label!r} was read in {source.unit}, as the file states")
        return source.unit
    if given in ("degrees", "hours"):
        return given
    if is_sexagesimal and is_ascension and not fits_hours:
        raise _ask_for_unit(f"{angles.label!r} passes 24, so is not in hours", options, "degrees")
    if is_doubted or (is_sexagesimal and fits_hours and not source.is_named(*ANGLES)):
        raise _ask_for_unit(
            f"{angles.label!r} may be in hours or in degrees", options, "hours", "degrees"
        )
    if angles.has(Form.HOURS) or (is_sexagesimal and is_ascension):
        is_decimal = (angles.forms == Form.DECIMAL) & ~angles.gaps
        angles.refuse(is_decimal, "which may be hours or degrees among the others")
        return "hours"
    return "degrees" if angles.has(Form.SEXAGESIMAL, Form.DEGREES, Form.QUADRANT) else given


def _units(up: Angles, around: Angles, options: Options) -> tuple[str, str]:
    """An open unit is degrees, unless the values are small enough for another."""
    units = _unit(up, options), _unit(around, options)
    may_be_hours = around.source.is_named("ascension", "alpha")
    may_be_hours = may_be_hours or any(clauses_with(up.table, pattern("in_hours")))
    hours = ["hours"] if units[1] is None and may_be_hours and around.are_within(0, 24) else []
    limits = (3.142 if up.source.role == "colatitude" else 1.571, 6.284)
    if None in units and all(
        unit == "radians" or (unit is None and angles.are_within(-limit, limit))
        for angles, unit, limit in zip((up, around), units, limits, strict=True)
    ):
        doubt = "the angles are small enough to be in radians"
        raise _ask_for_unit(doubt, options, "radians", "degrees", *hours)
    if hours:
        doubt = f"{around.label!r} never passes 24, so it may be in hours"
        raise _ask_for_unit(doubt, options, "hours", "degrees")
    return units[0] or "degrees", units[1] or "degrees"


def _dip_directions(dips: Angles, matters: Array, strikes: AngleColumn, strike: Array) -> Array:
    """A plane dips to the side that its row states, and otherwise to the right of its strike."""
    table = dips.table
    stated = stated_hand(table.statement(strikes.column))
    hand, turn = ("left", -90) if stated == "left" else ("right", 90)
    leaning = np.cos(np.radians(dips.bearings() - strike - turn))
    dips.refuse((np.abs(leaning) < _ALONG) & matters, "to a side that lies along the strike")
    if unsided := int((np.isnan(leaning) & matters).sum()):
        rule = f"the {hand}-hand rule: a plane dips to the {hand} of its strike"
        table.notes.append(f"{unsided:,} strike(s) without a side were read by {rule}")
        if stated is None:
            advice = "head the strikes 'strike (LHR)' or 'strike (RHR)', or give each dip's side"
            if any(clauses_with(table, pattern("left_hand_rule"))):
                dips.doubt(f"the file names the left-hand rule; {advice}")
            if unsided >= 10 and 0 <= np.nanmin(strike) < 15 and 165 < np.nanmax(strike) <= 180:
                dips.doubt(f"the strikes stop at 180°, as if they had no hand; {advice}")
    return strike + np.where(leaning < 0, -turn, turn)


def in_degrees(up: Angles, around: Angles, options: Options) -> tuple[Array, Array]:
    """The latitude and the longitude, or the plunge and the trend, of each row's direction."""
    if up.gaps.all():
        up.refuse(up.gaps, "and every row has a missing value")
    tilt, turn = map(Angles.degrees, (up, around), _units(up, around, options))
    table, role = up.table, up.source.role
    for angles in (up, around):
        angles.doubt_sentences()
        if (source := angles.source).sign == -1:
            statement = table.statement(source.column)
            table.notes.append(f"{statement!r} counts the other way, so its sign was changed")
        parts = [source.column, *source.sixtieths, source.side, source.quadrant]
        if (columns := sorted(column for column in parts if column is not None))[1:]:
            table.notes.append(f"columns {table.listed(columns)} were read as one angle")
    if role in ("latitude", "plunge") and (zeros := coded_zeros(tilt, turn)):
        up.doubt(f"{zeros:,} rows are exactly 0, 0; if those are gaps, remove them")
    if role == "latitude":
        return tilt, turn
    if role == "colatitude":
        table.notes.append(f"{up.label!r} was read as the angle from the pole")
        return 90 - tilt, turn
    # The side does not matter to a level or an upright plane or line.
    leaning, matters = np.cos(np.radians(up.bearings() - turn)), (tilt % 90 > 0) & ~around.gaps
    if role == "plunge":  # A side says which end of the line is the lower.
        up.refuse((np.abs(leaning) < _ALONG) & matters, "to a side that lies across the trend")
        up.refuse((leaning < -_ALONG) & (tilt < 0), "which gives its side twice")
        return tilt, turn + 180 * (leaning < -_ALONG)
    if around.source.role == "strike":
        turn = _dip_directions(up, matters, around.source, turn)
    else:
        up.refuse((leaning < -_ALONG) & matters, "to a side that contradicts the dip direction")
    table.notes.append("planes are taken by their downward poles")
    return 90 - tilt, turn + 180

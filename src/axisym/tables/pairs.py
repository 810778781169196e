"""Which two columns hold a table's angles, and the directions that they give."""

import re
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import NamedTuple

import numpy as np

from axisym.errors import InputError
from axisym.stats.validation import Array
from axisym.tables.angles import Angles, sixtieths
from axisym.tables.notation import Form, is_compass_point, parse_angle
from axisym.tables.options import (
    DIP_DIRECTIONS,
    LINES,
    POLAR,
    ROLE_PAIRS,
    SPHERICAL,
    STRIKES,
    Kind,
    Options,
    Role,
    RolePair,
)
from axisym.tables.table import Table
from axisym.tables.vocabulary import ANISOTROPY, Meaning, meanings, names, words

# The two quantities that make a direction, how they are read, and what they then are.
# Others, such as an azimuth with a dip, have several meanings and must be named by the user.
CONVENTIONS: dict[tuple[str, str], tuple[RolePair, Kind]] = {
    ("inclination", "declination"): (SPHERICAL, "palaeomagnetic"),
    ("sky_declination", "ascension"): (SPHERICAL, "celestial"),
    ("galactic_latitude", "galactic_longitude"): (SPHERICAL, "celestial"),
    ("beta", "lambda"): (SPHERICAL, "celestial"),
    ("delta", "alpha"): (SPHERICAL, "celestial"),
    ("latitude", "longitude"): (SPHERICAL, "geographic"),
    ("latitude", "carrington_longitude"): (SPHERICAL, "geographic"),
    ("latitude", "stonyhurst_longitude"): (SPHERICAL, "geographic"),
    ("colatitude", "longitude"): (POLAR, "geographic"),
    ("colatitude", "azimuth"): (POLAR, "geographic"),
    ("plunge", "trend"): (LINES, "lines"),
    ("plunge", "azimuth"): (LINES, "lines"),
    ("dip", "dip_direction"): (DIP_DIRECTIONS, "poles"),
    ("dip", "strike"): (STRIKES, "poles"),
}
_ON_THE_SKY = re.compile(r"g|e|sg|\w*(gal|galactic|ecl|ecliptic)")
_OF_A_SITE = re.compile(
    r"|s|site|sample|samp|location|loc|locality|station|sta|outcrop|gps|obs|average|study"
)
_OTHER_EPOCHS = re.compile(r"icrs|fk[45]|19[05]0", re.IGNORECASE)
_MOST_PAIRS = 50
_ALONG = np.sin(np.radians(5))  # A side this near a strike is on neither hand of it.


class Pair(NamedTuple):
    up: int
    around: int
    roles: RolePair
    kind: Kind
    quantities: tuple[str, str] = ("", "")
    affix: str = ""

    @property
    def columns(self) -> list[int]:
        return [self.up, self.around]

    @property
    def is_place(self) -> bool:
        """Whether it could be where the directions in other columns were measured."""
        is_mapped = self.quantities == ("latitude", "longitude") and self.kind == "geographic"
        return is_mapped and bool(_OF_A_SITE.fullmatch(self.affix))


def _pair(up: int, around: int, quantities: tuple[str, str], affix: str) -> Pair:
    roles, kind = CONVENTIONS[quantities]
    if quantities[0] == "latitude" and _ON_THE_SKY.fullmatch(affix):
        kind = "celestial"
    if kind == "palaeomagnetic" and re.fullmatch(rf"{ANISOTROPY}|aniso\w*v[123]", affix):
        kind = "lines"
    return Pair(up, around, roles, kind, quantities, affix)


def could_hold(table: Table, column: int, limit: float) -> bool:
    """Whether a column's first cells allow it to be an angle of at most this size."""

    def fits(cell: str) -> bool:
        angle = parse_angle(cell)
        return angle is not None and abs(angle.value) <= limit

    return not table.sampled(column) or table.mostly(column, fits)


def _partners(ups: dict[int, Meaning], arounds: dict[int, Meaning]) -> Iterator[tuple[int, int]]:
    """Columns with the same affix. Their remarks tell Dec (geographic) from Dec (tilt)."""
    for up, meaning in ups.items():
        alike = [c for c, other in arounds.items() if c != up and other.affix == meaning.affix]
        same = [column for column in alike if arounds[column].remarks == meaning.remarks]
        yield from ((up, around) for around in same or alike)


def _may_pair(table: Table, up: int, around: int, meaning: Meaning) -> bool:
    """Values may overrule a heading that is only a letter, or only a part of a word."""
    if meaning.is_letter:  # An orbit's i and a diameter D are no pair.
        is_alike = table.headings[up][0].isupper() == table.headings[around][0].isupper()
        return is_alike and could_hold(table, up, 90) and could_hold(table, around, 360)
    if meaning.is_word and not table.mostly(around, is_compass_point):
        return True
    return could_hold(table, up, np.inf) and could_hold(table, around, np.inf)


def named_pairs(table: Table, excluded: set[int]) -> list[Pair]:
    pairs = []
    for quantities in CONVENTIONS:
        ups, arounds = (dict(islice(table.named(q).items(), _MOST_PAIRS)) for q in quantities)
        for up, around in islice(_partners(ups, arounds), _MOST_PAIRS):
            if _may_pair(table, up, around, ups[up]):
                pairs.append(_pair(up, around, quantities, ups[up].affix))
    parts = {part for pair in pairs for c in pair.columns for part in sixtieths(table, c)}
    # Beside a right ascension, "dec" is on the sky and "i" is a magnitude.
    on_sky = {pair.up for pair in pairs if pair.quantities[1] == "ascension"}
    pairs = [pair for pair in pairs if pair.kind != "palaeomagnetic" or pair.around not in on_sky]
    return [pair for pair in pairs if not set(pair.columns) & (parts | excluded)]


def foremost(table: Table, pairs: list[Pair]) -> list[Pair]:
    """The pairs that come before a table's others, by the habits of its field."""
    magnetic = [pair for pair in pairs if pair.kind == "palaeomagnetic"]
    if table.is_magic:
        poles = [pair for pair in pairs if re.search("vgp|pole", pair.affix)]
        return [pair for pair in magnetic if pair.affix == "dir"] or magnetic or poles
    if magnetic:  # The bedding serves to correct them, and poles on the map derive from them.
        return [pair for pair in pairs if pair.kind not in ("poles", "geographic")]
    if carrington := [pair for pair in pairs if pair.quantities[1] == "carrington_longitude"]:
        return carrington
    directions = [pair for pair in pairs if not pair.is_place]
    equatorial = [p for p in directions if p.quantities[1] == "ascension" and not p.affix]
    if equatorial and not any(pair.kind in ("lines", "poles") for pair in directions):
        plain = [p for p in equatorial if not _OTHER_EPOCHS.search(table.headings[p.around])]
        return plain or equatorial
    # A dip with a strike and a dip direction is one plane, and the dip direction gives its side.
    strikes = {pair.up for pair in pairs if pair.roles == STRIKES}
    directions = [p for p in directions if p.roles != DIP_DIRECTIONS or p.up not in strikes]
    return directions or [pair for pair in pairs if not pair.affix]


def chosen_pair(table: Table, angles: Mapping[Role, str]) -> Pair:
    roles = next(pair for pair in ROLE_PAIRS if set(pair) == set(angles))
    up, around = (table.column(angles[role]) for role in roles)
    if up == around:
        raise InputError(f"{table.name}: column {table.label(up)!r} cannot be both angles")
    headings = table.headings[up], table.headings[around]
    # A "latitude" that is headed as a dip or a colatitude is read as one.
    for quantities, (read_as, _) in CONVENTIONS.items():
        if roles in (SPHERICAL, read_as) and all(map(names, headings, quantities)):
            return _pair(up, around, quantities, meanings(headings[0])[quantities[0]].affix)
    if roles == SPHERICAL and names(headings[0], "colatitude"):
        roles = POLAR
    if roles == SPHERICAL and names(headings[0], "inclination", "dip"):
        return Pair(up, around, roles, "palaeomagnetic")
    if roles == LINES or (roles == SPHERICAL and names(headings[0], "plunge")):
        return Pair(up, around, roles, "lines")
    return Pair(up, around, roles, "poles" if roles[0] == "dip" else "geographic")


def _doubt(angles: Angles, doubt: str, options: Options, *units: str) -> InputError:
    advice = " or ".join(options.spell("unit", unit) for unit in units)
    return InputError(f"{angles.source.table.name}: {doubt}; say {advice}")


def _unit_of_sexagesimal(around: Angles, options: Options) -> str:
    """11:26:12 is in hours as a right ascension, and in degrees as any other named angle."""
    source = around.source
    is_ascension = source.is_named("ascension", "alpha")
    is_small = around.values.min() >= 0 and around.values.max() <= 24
    # Catalogues that give a right ascension the unit "deg" still print it in hours.
    is_doubted = is_ascension and is_small and source.unit == "degrees"
    if source.unit and (not is_doubted or "dms" in words(source.table.statement(source.column))):
        return source.unit
    if options.unit in ("degrees", "hours"):
        return options.unit
    is_other = source.is_named(*{quantities[1] for quantities in CONVENTIONS})
    if not is_ascension and (is_other or not is_small):
        return "degrees"
    if not is_small:
        raise _doubt(around, f"{source.label!r} passes 24, so is not in hours", options, "degrees")
    around.refuse(around.forms == Form.DECIMAL, "which may be hours or degrees among the others")
    if is_doubted or not is_ascension:
        doubt = f"{source.label!r} may be in hours or in degrees"
        raise _doubt(around, doubt, options, "hours", "degrees")
    return "hours"


def _unit(angles: Angles, options: Options) -> str | None:
    """What the file states comes before what the user gave."""
    source, given = angles.source, options.unit
    if source.role == "longitude" and angles.has(Form.SEXAGESIMAL):
        return _unit_of_sexagesimal(angles, options)
    if given == "hours" and source.role != "longitude":
        return source.unit or "degrees"
    if source.unit and given not in (None, source.unit):
        source.table.notes.append(f"{source.label!r} was read in {source.unit}, as the file states")
    if source.unit or given in ("degrees", "hours"):
        return source.unit or given
    if angles.has(Form.HOURS):
        angles.refuse(
            angles.forms == Form.DECIMAL, "which may be hours or degrees among the others"
        )
        return "hours"
    return "degrees" if angles.has(Form.SEXAGESIMAL, Form.DEGREES, Form.QUADRANT) else given


def _units(up: Angles, around: Angles, options: Options) -> tuple[str, str]:
    units = _unit(up, options), _unit(around, options)
    may_be_hours = units[1] is None and around.source.is_named("ascension", "alpha")
    may_be_hours = may_be_hours and around.values.min() >= 0 and around.values.max() <= 24
    limits = (3.142 if up.source.role == "colatitude" else 1.571, 6.284)
    if None in units and all(
        unit == "radians" or (unit is None and np.abs(angles.values).max() <= limit)
        for angles, unit, limit in zip((up, around), units, limits, strict=True)
    ):
        possible = ["radians", "degrees", "hours"] if may_be_hours else ["radians", "degrees"]
        raise _doubt(up, "the angles are small enough to be in radians", options, *possible)
    if may_be_hours:
        doubt = f"{around.source.label!r} never passes 24, so it may be in hours"
        raise _doubt(around, doubt, options, "hours", "degrees")
    return units[0] or "degrees", units[1] or "degrees"


def _dip_directions(dips: Angles, dip: Array, strikes: Angles, strike: Array) -> Array:
    """A plane dips to the side that its row states, and otherwise to the right of its strike."""
    table = strikes.source.table
    heading = " ".join(words(table.statement(strikes.source.column)))
    hand, turn = ("left", -90) if re.search(r"\b(lhr|left ?hand)", heading) else ("right", 90)
    leaning = np.cos(np.radians(dips.bearings() - strike - turn))
    matters = dip % 90 != 0  # A level or an upright plane is the same on either hand.
    dips.refuse((np.abs(leaning) < _ALONG) & matters, "to a side that lies along the strike")
    if unsided := int((np.isnan(leaning) & matters).sum()):
        table.notes.append(
            f"{unsided:,} strike(s) without a side were read by the {hand}-hand rule: a plane dips "
            f"to the {hand} of its strike"
        )
        if unsided >= 10 and strike.min() >= 0 and strike.max() <= 180:
            table.notes.append("no strike passes 180°: check that they do follow that rule")
    return strike + np.where(leaning < 0, -turn, turn)


def in_degrees(pair: Pair, up: Angles, around: Angles, options: Options) -> tuple[Array, Array]:
    """The latitude and the longitude, or the plunge and the trend, of each direction."""
    tilt, turn = map(Angles.degrees, (up, around), _units(up, around, options))
    table = up.source.table
    for source in (up.source, around.source):
        if source.sign == -1:
            statement = table.statement(source.column)
            table.notes.append(f"{statement!r} counts the other way, so its sign was changed")
        if source.text_columns:
            parts = sorted({source.column, *source.text_columns})
            table.notes.append(f"columns {table.listed(parts)} were read as one angle")
    if (zeros := int(((tilt == 0) & (turn == 0)).sum())) > 2 and pair.kind != "poles":
        table.notes.append(f"{zeros:,} rows are exactly 0, 0, and were not taken for gaps")
    if pair.roles == SPHERICAL:
        return tilt, turn
    if pair.roles == POLAR:
        table.notes.append(f"{up.source.label!r} was read as the angle from the pole")
        return 90 - tilt, turn
    leaning, matters = np.cos(np.radians(up.bearings() - turn)), tilt % 90 != 0
    if pair.roles == LINES:  # A side says which end of the line is the lower.
        up.refuse((np.abs(leaning) < _ALONG) & matters, "to a side that lies across the trend")
        up.refuse((leaning < -_ALONG) & (tilt < 0), "which gives its side twice")
        return tilt, turn + 180 * (leaning < -_ALONG)
    if pair.roles == STRIKES:
        turn = _dip_directions(up, tilt, around, turn)
    else:
        up.refuse((leaning < -_ALONG) & matters, "to a side that contradicts the dip direction")
    table.notes.append("planes are taken by their downward poles")
    return 90 - tilt, turn + 180

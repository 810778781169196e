"""Decide from the headings which columns hold the directions, or refuse and show the columns."""

import re
from collections.abc import Callable, Iterator, Mapping
from itertools import islice
from typing import NamedTuple, cast

import numpy as np

from axisym.errors import InputError
from axisym.tables import cartesian
from axisym.tables.angle_columns import sixtieths
from axisym.tables.notation import is_compass_point, parse_angle
from axisym.tables.options import ROLE_PAIRS, SPHERICAL, Kind, Options, Role, RolePair
from axisym.tables.statements import unit_in
from axisym.tables.table import Table
from axisym.tables.vocabulary import ANGLES, entries, is_spelt, meanings, names, says

# Each two quantities that make a direction, with the kind of that direction.
_CONVENTIONS = {
    (both.split("+")[0], both.split("+")[1]): cast(Kind, kind)
    for kind, listed in entries("pair").items()
    for both in listed
}
_MOST_PAIRS, _MOST_COMPARED = 50, 4
_OTHER_EPOCH = re.compile("icrs|fk[45]|19[05]0", re.IGNORECASE)
_TWO_ANGLES = re.compile(r"\d\D{0,3}[/,>→ -] ?[NSEW]?\d")


class Pair(NamedTuple):
    """The column of the angle up or down, and that of the angle around."""

    up: int
    around: int
    roles: RolePair
    kind: Kind
    quantity: str = ""  # This is what the heading of the angle around names.
    affix: str = ""

    @property
    def columns(self) -> list[int]:
        return [self.up, self.around]

    @property
    def is_place(self) -> bool:
        """Whether it could be where the directions in other columns were measured."""
        is_mapped = self.roles == SPHERICAL and self.quantity == "longitude"
        return is_mapped and is_spelt(self.affix or "site", "place")

    @property
    def is_pole(self) -> bool:
        return is_spelt(self.affix, "pole")


def _pair(up: int, around: int, quantities: tuple[str, str], affix: str) -> Pair:
    kind, fitting = _CONVENTIONS[quantities], [p for p in ROLE_PAIRS if p[0] == quantities[0]]
    roles = next((pair for pair in fitting if pair == quantities), [*fitting, SPHERICAL][0])
    if quantities[0] == "latitude" and is_spelt(affix, "sky"):
        kind = "celestial"
    if kind == "palaeomagnetic" and is_spelt(affix, "anisotropy"):
        kind = "lines"
    return Pair(up, around, roles, kind, quantities[1], affix)


def _chosen_pair(table: Table, angles: Mapping[Role, str]) -> Pair:
    """A "latitude" that is headed as a dip, a plunge or a colatitude is read as one."""
    roles = next(pair for pair in ROLE_PAIRS if set(pair) == set(angles))
    up, around = (table.column(angles[role]) for role in roles)
    if up == around:
        raise InputError(f"column {table.label(up)!r} cannot be both angles")
    if roles != SPHERICAL:
        return Pair(up, around, roles, _CONVENTIONS[roles])
    headings = table.headings[up], table.headings[around]
    for quantities in _CONVENTIONS:
        if all(map(names, headings, quantities)):
            return _pair(up, around, quantities, meanings(headings[0])[quantities[0]].affix)
    if names(headings[0], "inclination", "dip"):
        return Pair(up, around, roles, "palaeomagnetic")
    roles = next((pair for pair in ROLE_PAIRS if names(headings[0], pair[0])), roles)
    return Pair(up, around, roles, _CONVENTIONS[roles])


def _could_hold(table: Table, column: int, limit: float) -> bool:
    """Whether a column's first cells allow it to be an angle of at most this size."""

    def fits(cell: str) -> bool:
        angle = parse_angle(cell)
        return angle is not None and abs(angle.value) <= limit

    cells = table.sampled(column)[:50]
    return not cells or sum(map(fits, cells)) > len(cells) / 2


def _pairs_of(table: Table, quantities: tuple[str, str]) -> Iterator[Pair]:
    """Two headings pair if they share their affix. Remarks tell Dec (in situ) from Dec (tilt)."""
    ups, arounds = (dict(islice(table.named[name].items(), _MOST_PAIRS)) for name in quantities)
    for up, meaning in ups.items():
        alike = [c for c, other in arounds.items() if c != up and other.affix == meaning.affix]
        for around in [c for c in alike if arounds[c].remarks == meaning.remarks] or alike:
            # Values may overrule a heading that is only a letter, or only a part of a word.
            is_sure = meaning.is_word and not table.mostly(around, is_compass_point)
            fits = is_sure or all(_could_hold(table, column, np.inf) for column in (up, around))
            if meaning.is_letter:  # An orbit's i and a diameter D are no pair.
                is_alike = table.headings[up][0].isupper() == table.headings[around][0].isupper()
                fits = is_alike and _could_hold(table, up, 90) and _could_hold(table, around, 360)
            if fits:
                yield _pair(up, around, quantities, meaning.affix)


def _foremost(table: Table, pairs: list[Pair]) -> list[Pair]:
    """The pairs that come before a table's others, by the habits of its field."""

    def prefer(is_first: Callable[[Pair], object]) -> list[Pair]:
        return list(filter(is_first, pairs)) or pairs

    if any(pair.kind == "palaeomagnetic" for pair in pairs):
        # The bedding serves to correct them, and poles on the map derive from them.
        pairs = prefer(lambda pair: pair.kind not in ("poles", "geographic"))
    else:
        pairs = prefer(lambda pair: pair.quantity == "carrington_longitude")
    pairs = prefer(lambda pair: not pair.is_place)
    equatorial = [pair for pair in pairs if pair.quantity == "ascension" and not pair.affix]
    if equatorial and all(pair.kind in ("celestial", "geographic") for pair in pairs):
        pairs = equatorial
        return prefer(lambda pair: not _OTHER_EPOCH.search(table.label(pair.around)))
    if table.is_magic:
        pairs = prefer(lambda pair: pair.affix == "dir")
        return [p for p in pairs if p.kind == "palaeomagnetic" or p.is_pole]
    # A dip with a strike and a dip direction is one plane, and the dip direction gives its side.
    strikes = {pair.up for pair in pairs if pair.quantity == "strike"}
    pairs = prefer(lambda pair: pair.quantity != "dip_direction" or pair.up not in strikes)
    return [pair for pair in pairs if not pair.is_place or not pair.affix]


def _rivals(table: Table, pair: Pair, free: list[int]) -> list[int]:
    """Columns outside every pair, whose headings say that they may be the directions instead."""
    if table.is_magic or pair.kind in ("celestial", "lines"):
        return []
    angles = {table.headings[c]: c for c in free if table.sampled(c) and _could_hold(table, c, 360)}
    tilts = {heading: c for heading, c in angles.items() if _could_hold(table, c, 90)}
    # A laboratory's own headings, such as MGD and MGI, differ only in a D and an I.
    twins = [(re.sub(d, "I", h), h) for h in angles.keys() - {"SD", "ID"} for d in ("^D", "D$")]
    found = [angles[h] for twin in twins if twin[0] in tilts.keys() - {twin[1]} for h in twin]
    if pair.kind == "poles":  # Bedding often only serves to correct magnetic directions.
        found += [column for heading, column in tilts.items() if names(heading, "inclination")]
    if pair.quantity == "longitude" and pair.roles == SPHERICAL and not pair.is_pole:
        for column in [c for c in free if says(re.sub(r"\d", " ", table.label(c)), "geology")]:
            has_partner = column in angles.values() and len(angles) > 1
            found += [column] if has_partner or table.mostly(column, _TWO_ANGLES.search) else []
        stated = [c for c in angles.values() if unit_in(table.statement(c)) == "degrees"]
        stated = [c for c in stated if not re.search("err|sig|lat|lon", table.headings[c].lower())]
        found += stated if len({column in tilts.values() for column in stated}) == 2 else []
    return found


def refusal(table: Table, problem: str, options: Options) -> InputError:
    return InputError(f"{problem}. {table.overview()}. {options.forms()}")


def ambiguity(table: Table, candidates: list[list[int]], options: Options) -> InputError:
    listed = ") or (".join(dict.fromkeys(map(table.listed, candidates[:8])))
    return refusal(table, f"the directions could be ({listed})", options)


def _among_pairs(table: Table, pairs: list[Pair], free: list[int], options: Options) -> list[Pair]:
    if not (chosen := _foremost(table, pairs)):
        places = table.listed(pairs[0].columns)
        raise refusal(table, f"{places} are places, and no headings name a direction", options)
    first = chosen[0]
    if first.quantity == "longitude" and not table.is_magic:
        # A longitude with no latitude of its own, such as sys3_lon, may be the one that is meant.
        others = [c for c, meaning in table.named["longitude"].items() if meaning.is_word]
        others += [*table.named["lo"], *table.named["carrington_longitude"]]
        varying = [c for c in others if table.mostly(c) and len(set(table.sampled(c))) > 1]
        chosen += [first._replace(around=column) for column in varying if column in free]
    if len(chosen) > _MOST_COMPARED or len({pair.kind for pair in chosen}) > 1:
        raise ambiguity(table, [pair.columns for pair in chosen], options)
    if rivals := _rivals(table, first, free):
        raise ambiguity(table, [first.columns, rivals], options)
    # The dip direction of the chosen planes is not passed over, since it gives their side.
    unused = [p for p in pairs if p != first and (p.up != first.up or p.kind != "poles")]
    passed = dict.fromkeys(table.listed(pair.columns) for pair in unused)
    if passed or table.is_magic:
        rest = f", not from ({') or ('.join(list(passed)[:6])})" if passed else ""
        table.notes.append(f"the directions are from columns {table.listed(first.columns)}{rest}")
    return chosen


def _coordinates(table: Table, free: list[int], options: Options) -> list[int]:
    """The columns that make unit vectors, or else those that are headed as axes."""
    headed = cartesian.headed_coordinates(table, free)
    if found := cartesian.unit_vector_columns(table, headed):
        return found
    found = cartesian.unit_vector_columns(table, cartesian.numeric_columns(table, free))
    if not cartesian.are_axes(table, headed) or set(found) > set(headed):
        return found
    if found and not options.normalise:
        raise ambiguity(table, [found, headed], options)
    return headed


def choose_pairs(table: Table, excluded: set[int], options: Options) -> list[Pair]:
    """The angles to read, if the directions are angles. Several pairs must then agree.

    `excluded` are the columns that the options use for something else.
    """
    if options.angles or options.columns:
        return [_chosen_pair(table, options.angles)] if options.angles else []
    pairs = [p for both in _CONVENTIONS for p in islice(_pairs_of(table, both), _MOST_PAIRS)]
    # Minutes and seconds are no directions, whether or not their degrees have a known heading.
    nearby = {max(c - step, 0) for pair in pairs for c in pair.columns for step in (0, 1, 2)}
    excluded = excluded.union(*(sixtieths(table, column) for column in nearby))
    # Beside a right ascension, "dec" is on the sky and "i" is a magnitude.
    on_sky = {pair.up for pair in pairs if pair.quantity == "ascension"}
    pairs = [pair for pair in pairs if pair.kind != "palaeomagnetic" or pair.around not in on_sky]
    if not (pairs := [pair for pair in pairs if not excluded.intersection(pair.columns)]):
        return []
    taken = excluded.union(*(pair.columns for pair in pairs))
    free = [column for column in table.columns if column not in taken]
    if all(pair.is_place for pair in pairs) and not table.is_magic:
        rival = _coordinates(table, free, options)
    else:  # Beside directions, an x, y and z are a place unless they make unit vectors.
        rival = cartesian.unit_vector_columns(table, cartesian.headed_coordinates(table, free))
    if rival:
        raise ambiguity(table, [*(pair.columns for pair in pairs), rival], options)
    return _among_pairs(table, pairs, free[:1000], options)


def choose_coordinates(table: Table, excluded: set[int], options: Options) -> list[int]:
    if options.columns:
        return [table.column(name) for name in options.columns]
    free = [column for column in table.columns if column not in excluded]
    numeric, columns = cartesian.numeric_columns(table, free), _coordinates(table, free, options)
    if not columns and options.normalise:
        columns = cartesian.headed_coordinates(table, free) or numeric
        if any(len(table.headings[c]) > 1 and names(table.headings[c], *ANGLES) for c in columns):
            raise refusal(table, "the headings name angles, not coordinates", options)
    if len(columns) < 3 and len(numeric) <= cartesian.MOST_DIMENSIONS:
        cause = "no two headings name a direction" if any(table.headings) else "it has no header"
        raise refusal(table, f"{cause}, and no columns make unit vectors", options)
    if set(numeric) - set(columns) or (options.normalise and len(columns) > 3):
        table.notes.append(f"the directions are from columns {table.listed(columns)}")
    return columns or numeric

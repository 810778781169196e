"""Latitudes and Carrington longitudes, from whichever columns a user's table has."""

import numpy as np

from axisym.catalogues.formats.sightings import central_meridian, parse_location
from axisym.catalogues.own.plausibility import steps
from axisym.errors import InputError
from axisym.stats.numerics.meridians import LIMB, signed
from axisym.stats.validation import Array
from axisym.tables.angle_columns import describe
from axisym.tables.angles import Angles
from axisym.tables.notation import is_gap
from axisym.tables.options import Role
from axisym.tables.statements import sentence_with_sign
from axisym.tables.table import Roles
from axisym.tables.vocabulary import names, plain_name

_SYNODIC_RATE = 13.2  # A spot crosses the disc at this many degrees a day.
_A_DAY = _SYNODIC_RATE + 1  # A date may lack its hour.
_ENOUGH_GROUPS = 12  # So many lie on one half of the Sun by chance once in 1,000 times.


def lacking(roles: Roles, role: str) -> InputError:
    problem = f"not a DPD, NOAA or SRS file, and as a table it has no column for the {role}"
    return roles.refusal(f"{problem}. {roles.table.overview()}", role)


def _fill_one_half(degrees: Array) -> bool:
    """Whether longitudes are spread as places on the disc are, and not merely in a cluster."""
    offsets = signed(degrees - np.angle(np.exp(1j * np.radians(degrees)).sum(), deg=True))
    return bool(np.mean(np.abs(offsets) <= LIMB + _A_DAY) >= 0.98 and offsets.std() > 20)


class Positions:
    """`longitudes` may be Carrington's, the likeliest first. `distance` is from the meridian."""

    def __init__(self, roles: Roles) -> None:
        self.roles, self.table, chosen = roles, roles.table, roles.chosen
        locations = [c for c in self.table.columns[:200] if self.table.mostly(c, parse_location)]

        def first(*quantities: str) -> int | None:
            """The column that the user named, or else the one with the foremost heading."""
            found = [chosen[quantity] for quantity in quantities if quantity in chosen]
            if not found and ("location" not in chosen or "carrington_longitude" in quantities):
                found = next(filter(None, map(roles.headed, quantities)), [])
            return roles.one_of(quantities[0], [c for c in found if c not in locations])

        self.latitude = first("latitude")
        longitude = first("carrington_longitude", "longitude", "lo")
        self.distance = first("central_meridian_distance", "degrees_east", "stonyhurst_longitude")
        others = [c for c in roles.headed("longitude") + roles.headed("lo") if c not in locations]
        self.longitudes = [] if longitude is None else list(dict.fromkeys([longitude, *others]))[:2]
        self.needed = [self.latitude, self.distance if longitude is None else longitude]
        self.columns = {self.latitude, self.distance, *self.longitudes}
        candidates = locations if None in self.needed else locations[:1]
        self.location = chosen.get("location")
        if self.location is None:
            self.location = roles.one_of("location", candidates)
        if None in self.needed and self.location is None:
            raise lacking(roles, "latitude" if self.latitude is None else "longitude")

    def angles(self, column: int) -> Angles:
        role: Role = "latitude" if column == self.latitude else "longitude"
        return Angles(self.table, describe(self.table, column, role))

    def gaps(self) -> dict[int, Array]:
        gaps = {column: self.angles(column).gaps for column in self.needed if column is not None}
        if None in self.needed and self.location is not None:
            gaps[self.location] = self.table.text(self.location, is_gap, bool)
        return gaps

    def refuse_doubts(self) -> None:
        """Only the doubted column's own name confirms it."""
        role_of = {self.distance: "central_meridian_distance", self.latitude: "latitude"}
        for doubt, column in self.table.doubts.items():
            if column in self.needed and column not in self.roles.chosen.values():
                role = role_of.get(column, "longitude")
                raise self.roles.refusal(f"{doubt}. Otherwise confirm the reading", role)

    def located(self) -> Array:
        """The latitudes and the distances west that the locations give, or NaN."""
        if self.location is None:
            return np.full((2, len(self.table)), np.nan)
        found = self.table.text(self.location, lambda c: parse_location(c) or np.nan, (float, 2))
        if None in self.needed:
            wrong = ~((np.abs(found[:, 0]) <= 90) & (np.abs(found[:, 1]) <= 180))
            self.table.refuse(wrong, self.location, "which is not a location such as N11W06")
        return found.T

    def latitudes(self) -> Array:
        if self.latitude is None:
            return self.located()[0]
        angles = self.angles(self.latitude)
        angles.doubt_sentences()
        found = angles.degrees()
        if found.min() >= 0 and (self.located()[0][found > 0] < 0).any():
            raise self.roles.refusal("the latitudes lack the signs of the locations", "location")
        return found


class Longitudes:
    """Tells Carrington longitudes from distances from the central meridian, and finds the side."""

    def __init__(self, positions: Positions, groups: Array, times: Array) -> None:
        self.positions, self.groups, self.times = positions, groups, times
        self.roles, self.table = positions.roles, positions.table
        self.located = positions.located()[1]
        self.are_many = len(set(groups)) >= _ENOUGH_GROUPS
        distinct, which = np.unique(times, return_inverse=True)
        self.meridians = np.array([central_meridian(time) for time in distinct.tolist()])[which]

    def _is(self, role: str, column: int) -> bool:
        return self.roles.chosen.get(role) == column

    def _is_carrington(self, column: int) -> bool:
        role = "carrington_longitude"
        return column in self.table.named[role] or self._is(role, column)

    def _written(self, column: int) -> tuple[Array, bool]:
        """The degrees, and whether the table states their side, which makes east positive."""
        angles, distance = self.positions.angles(column), self.positions.distance
        # A column of E and W belongs to an angle that has no sign, and first to a distance.
        has_rival = angles.source.side is not None and distance != column
        rival = self.positions.angles(distance) if has_rival and distance is not None else None
        is_lent = rival and rival.source.side == angles.source.side and rival.are_within(0, 360)
        if is_lent or not angles.are_within(0, 180):
            angles.source = angles.source._replace(side=None)
        has_side = angles.source.side is not None or not np.isnan(angles.sides).all()
        return angles.degrees(), has_side or angles.source.sign is not None

    def _rates(self, degrees: Array) -> tuple[Array, Array]:
        """Degrees a day, and those of them that are a spot's on the disc, if most are."""
        changes, days = steps(self.groups, self.times, degrees)
        usable = (days > 0.4) & (days < 13) & ~np.isnan(changes)
        # Over a long step, two groups that share a number may differ as much.
        usable = usable & (days < 3.5) if (days[usable] < 3.5).any() else usable
        rates = changes[usable] / days[usable]
        crossing = rates[np.abs(np.abs(rates) - _SYNODIC_RATE) < _SYNODIC_RATE / 3]
        return rates, crossing if len(crossing) > len(rates) / 2 else crossing[:0]

    def _is_distance(self, column: int, degrees: Array) -> bool:
        """A Carrington longitude neither crosses the disc nor stays on one half of the Sun."""
        seen, (rates, crossing) = signed(degrees), self._rates(degrees)
        is_on_the_disc = np.mean(np.abs(seen) <= LIMB) >= 0.98
        if len(crossing) > 4 or (len(crossing) and is_on_the_disc):
            return True
        if not is_on_the_disc or len(rates) or self._is_carrington(column):
            return False
        # Within a few days, Carrington longitudes may all lie near zero as well.
        is_hidden = (np.abs(signed(degrees - self.meridians)) > LIMB).any()
        return bool(is_hidden or (self.are_many and seen.min() < 0 < seen.max()))

    def _westward(self, column: int, carrington: Array | float = np.nan) -> Array | None:
        """Distances west of the central meridian, or None where nothing settles their side."""
        degrees, is_stated = self._written(column)
        distances, is_east = signed(degrees), is_stated or self._is("degrees_east", column)
        west, is_signed = -distances if is_east else distances, (distances < 0).any()
        label, (_, crossing) = self.table.label(column), self._rates(west)
        if len(crossing) and abs(np.sign(crossing).mean()) > 0.8:
            if crossing.mean() < 0:
                self.table.notes.append(f"{label!r} falls day by day, so east is positive")
            return west * np.sign(crossing.mean())
        if is_stated:
            return west
        # A location or a Carrington longitude may give the same distances.
        for known, tolerance in ((self.located, 2), (signed(carrington - self.meridians), _A_DAY)):
            unsigned = [] if is_signed else [np.copysign(distances, known)]
            for reading in (distances, -distances, *unsigned):
                agrees = (np.abs(reading - known) <= tolerance) | np.isnan(distances)
                if agrees.mean() >= 0.95 and np.mean(reading * known < 0) <= 0.2:
                    return reading
        is_headed = plain_name(label) == "centralmeridiandistance"
        is_headed |= names(label, "stonyhurst_longitude")
        is_defined = is_east or self._is("central_meridian_distance", column)
        is_defined |= is_headed and not sentence_with_sign(self.table, label, "longitude", 1)
        is_plausible = not len(crossing) and (is_signed or not self.are_many)
        return west if is_defined and is_plausible else None

    def _converted(self, distance: int | None) -> tuple[Array, Array]:
        column = distance if distance is not None else self.positions.location or 0
        west = self.located if distance is None else self._westward(distance)
        if west is None:
            raise self.roles.refusal(
                f"{self.table.label(column)!r} looks like a distance from the central meridian, "
                "and nothing gives its side. If it has no sign, put a column of E and W after it. "
                "Its role is degrees_east if east is positive, and carrington_longitude if it is "
                "no such distance. Otherwise west is positive",
                "central_meridian_distance",
            )
        problem = "which is no Carrington longitude, and gives no place on the visible Sun"
        self.table.refuse(~(np.abs(west) <= 1.2 * LIMB), column, problem)
        note = f"longitudes were worked out from {self.table.label(column)!r} and the times"
        if (self.times == self.times.astype("M8[D]")).all():
            note += ", taken as 00:00 UT: each hour later would be 0.55° less"
        self.table.notes.append(note)
        return (west + self.meridians).round(2), west

    def _check_against_times(self, column: int, carrington: Array) -> None:
        label, away = self.table.label(column), np.abs(signed(carrington - self.meridians))
        if (hidden := np.mean(away > LIMB + _A_DAY)) > 0.1:
            problem = f"by {label!r}, {hidden:.0%} of the rows lie on the far side of the Sun"
            # Groups are seen on one half of the Sun, so they gather in the column's true frame.
            frames = {
                "as if it were counted eastward": carrington + self.meridians,
                "as if it had another zero, or the times were shifted": carrington - self.meridians,
            }
            if not len(self._rates(carrington)[0]):  # A place on the disc would have drifted.
                frames["as if it were counted from the limb"] = carrington
            causes = [cause for cause, degrees in frames.items() if _fill_one_half(degrees)]
            if causes and self.are_many and not self._is_carrington(column):
                doubt = f"{problem}, {' or '.join(causes)}. Convert it, unless it is Carrington's"
                raise self.roles.refusal(doubt, "carrington_longitude")
            self.table.notes.append(f"{problem}: are the longitudes and the times right?")
        elif away.max() <= _A_DAY:
            doubt = f"{label!r} is always the middle of the disc"
            # That is right in a table of passages across the meridian, which would not call it Lo.
            if column in self.roles.headed("lo"):
                raise self.roles.refusal(doubt, "longitude")
            if self.are_many:
                self.table.notes.append(f"{doubt}: is it really the groups' longitude?")

    def read(self) -> tuple[Array, Array]:
        """Carrington longitudes, and distances west of the central meridian or NaN."""
        distance, candidates = self.positions.distance, list(self.positions.longitudes)
        while candidates and self._is_distance(candidates[0], self._written(candidates[0])[0]):
            distance = candidates.pop(0)
        if not candidates:
            return self._converted(distance)
        column, *others = candidates
        # On the Sun "°W" is the usual way to count, so such a heading changes no sign.
        carrington = self._written(column)[0] * (self.positions.angles(column).source.sign or 1)
        self.table.refuse(np.isnan(carrington), column, "where a longitude is needed")
        self._check_against_times(column, carrington)
        for other in others:
            self.table.notes.append(f"the longitude is from {self.table.label(column)!r}")
            if distance is None and not (np.abs(signed(self._written(other)[0])) > LIMB).any():
                distance = other
        if distance is not None:
            if (west := self._westward(distance, carrington)) is not None:
                return carrington, west
            label = self.table.label(distance)
            self.table.notes.append(f"{label!r} was left out: nothing gives its side")
        return carrington, self.located

"""Latitudes and Carrington longitudes, from whichever columns a user's table has."""

import numpy as np

from axisym.catalogues.formats.sightings import central_meridian, parse_location
from axisym.catalogues.own.plausibility import steps
from axisym.errors import InputError
from axisym.stats.numerics.meridians import LIMB, signed
from axisym.stats.validation import Array
from axisym.tables.angle_columns import AngleColumn, describe
from axisym.tables.angles import Angles
from axisym.tables.notation import is_gap
from axisym.tables.table import Roles, Rows
from axisym.tables.vocabulary import plain_name

_SYNODIC_RATE = 13.2  # A spot crosses the disc at this many degrees a day.
_A_DAY = _SYNODIC_RATE + 1  # A date may lack its hour.
_ENOUGH_GROUPS = 12  # So many lie on one half of the Sun by chance once in 1,000 times.


def lacking(roles: Roles, role: str) -> InputError:
    problem = f"not a DPD, NOAA or SRS file, and as a table it has no column for the {role}"
    return InputError(f"{problem}; say {roles.advice(role)}. {roles.table.overview()}")


class PositionColumns:
    """`longitudes` may be Carrington's, the likeliest first. `distance` is from the meridian."""

    def __init__(self, roles: Roles) -> None:
        self.roles, table, chosen = roles, roles.table, roles.chosen
        locations = [c for c in table.columns[:200] if table.mostly(c, parse_location)]

        def first(*quantities: str) -> list[int]:
            """The column that the user named, or else the one with the foremost heading."""
            found = [chosen[quantity] for quantity in quantities if quantity in chosen]
            if not found and ("location" not in chosen or "carrington_longitude" in quantities):
                found = next(filter(None, map(roles.headed, quantities)), [])
            roles.one_of(quantities[0], found)
            return [column for column in found if column not in locations]

        latitude, longitudes = first("latitude"), first("carrington_longitude", "longitude", "lo")
        others = roles.headed("longitude") + roles.headed("lo") if longitudes else []
        longitudes += [c for c in others if c not in longitudes + locations][:1]
        distance = first("central_meridian_distance", "degrees_east", "stonyhurst_longitude")
        self.latitude = next((describe(table, c, "latitude") for c in latitude), None)
        self.longitudes = [describe(table, column, "longitude") for column in longitudes]
        self.distance = next((describe(table, c, "longitude") for c in distance), None)
        self.sources = [s for s in (self.latitude, *self.longitudes, self.distance) if s]
        self.needs_location = not latitude or not (longitudes or distance)
        candidates = locations if self.needs_location else locations[:1]
        self.location = (
            chosen["location"] if "location" in chosen else roles.one_of("location", candidates)
        )
        if self.needs_location and self.location is None:
            raise lacking(roles, "longitude" if latitude else "latitude")

    def gaps(self, rows: Rows) -> dict[int, Array]:
        needed = [self.latitude, next(iter(self.longitudes), self.distance)]
        gaps = {source.column: Angles(source, rows).gaps for source in needed if source}
        if self.needs_location and self.location is not None:
            gaps[self.location] = rows.convert(self.location, is_gap, bool)
        return gaps

    def located(self, rows: Rows) -> Array:
        """The latitudes and the distances west that the locations give, or NaN."""
        if self.location is None:
            return np.full((2, len(rows)), np.nan)
        found = rows.convert(self.location, lambda c: parse_location(c) or np.nan, (float, 2))
        if self.needs_location:
            wrong = ~((np.abs(found[:, 0]) <= 90) & (np.abs(found[:, 1]) <= 180))
            rows.refuse(wrong, self.location, "which is not a location such as N11W06")
        return found.T

    def latitudes(self, rows: Rows) -> Array:
        located = self.located(rows)[0]
        if self.latitude is None:
            return located
        found = Angles(self.latitude, rows).degrees()
        if found.min() >= 0:
            problem = f"but the row's location is in the south; say {self.roles.advice('location')}"
            rows.refuse((located < 0) & (found > 0), self.latitude.column, problem)
        return found


class Longitudes:
    """Tells Carrington longitudes from distances from the central meridian, and finds the side."""

    def __init__(self, columns: PositionColumns, rows: Rows, groups: Array, times: Array) -> None:
        self.columns, self.rows, self.groups, self.times = columns, rows, groups, times
        self.roles, self.notes = columns.roles, rows.table.notes
        self.located = columns.located(rows)[1]
        self.are_many = len(set(groups)) >= _ENOUGH_GROUPS
        distinct, which = np.unique(times, return_inverse=True)
        self.meridians = np.array([central_meridian(time) for time in distinct.tolist()])[which]

    def _is(self, role: str, source: AngleColumn) -> bool:
        return self.roles.chosen.get(role) == source.column

    def _is_carrington(self, source: AngleColumn) -> bool:
        return self._is("carrington_longitude", source) or source.is_named("carrington_longitude")

    def _written(self, source: AngleColumn) -> tuple[Array, bool]:
        """The degrees, and whether the table states their side, which makes east positive."""
        angles, distance = Angles(source, self.rows), self.columns.distance
        # A column of E and W belongs to an angle that has no sign, and first to a distance.
        is_shared = distance and distance != source and distance.side == source.side
        is_lent = is_shared and distance and Angles(distance, self.rows).are_within(0, 360)
        if is_lent or not angles.are_within(0, 180):
            angles.source = angles.source._replace(side=None)
        if self._is_carrington(source):  # They always grow westwards.
            angles.source = angles.source._replace(sign=None)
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

    def _is_distance(self, source: AngleColumn, degrees: Array) -> bool:
        """A Carrington longitude neither crosses the disc nor stays on one half of the Sun."""
        seen, (rates, crossing) = signed(degrees), self._rates(degrees)
        is_on_the_disc = np.mean(np.abs(seen) <= LIMB) >= 0.98
        if len(crossing) > 4 or (len(crossing) and is_on_the_disc):
            return True
        if not is_on_the_disc or len(rates) or self._is_carrington(source):
            return False
        # Within a few days, Carrington longitudes may all lie near zero as well.
        is_hidden = (np.abs(signed(degrees - self.meridians)) > LIMB).any()
        if self.are_many:
            return bool(is_hidden or seen.min() < 0 < seen.max())
        return bool(is_hidden and degrees.min() < 0)

    def _westward(self, source: AngleColumn, carrington: Array | float = np.nan) -> Array | None:
        """Distances west of the central meridian, or None where nothing settles their side."""
        degrees, is_stated = self._written(source)
        distances, is_east = signed(degrees), is_stated or self._is("degrees_east", source)
        west, is_signed = -distances if is_east else distances, (distances < 0).any()
        _, crossing = self._rates(west)
        if len(crossing) and abs(np.sign(crossing).mean()) > 0.8:
            if crossing.mean() < 0:
                self.notes.append(f"{source.label!r} falls day by day, so east is positive")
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
        is_defined = is_east or self._is("central_meridian_distance", source)
        is_defined |= plain_name(source.label) == "centralmeridiandistance"
        is_defined |= source.is_named("stonyhurst_longitude")
        return (
            west if is_defined and not len(crossing) and (is_signed or not self.are_many) else None
        )

    def _converted(self, source: AngleColumn | None) -> tuple[Array, Array]:
        column = source.column if source else self.columns.location or 0
        label, west = (
            self.rows.table.label(column),
            self._westward(source) if source else self.located,
        )
        if west is None:
            raise InputError(
                f"{label!r} looks like a distance from the central meridian, and nothing gives its "
                f"side. If west is positive, say {self.roles.advice('central_meridian_distance')}. "
                "If east is, name it degrees_east in the same way. If it has no sign, put a column "
                "of E and W after it. If it is no such distance, name it carrington_longitude"
            )
        problem = "which is no Carrington longitude, and gives no place on the visible Sun"
        self.rows.refuse(~(np.abs(west) <= 1.2 * LIMB), column, problem)
        note = (
            f"Carrington longitudes were worked out from the distances in {label!r} and the times"
        )
        if (self.times == self.times.astype("M8[D]")).all():
            note += ", taken as 00:00 UT: each hour later would be 0.55° less"
        self.notes.append(note)
        return (west + self.meridians).round(2), west

    def _check_against_times(self, source: AngleColumn, carrington: Array) -> None:
        away = np.abs(signed(carrington - self.meridians))
        if (hidden := np.mean(away > LIMB + _A_DAY)) > 0.1:
            self.notes.append(
                f"by {source.label!r}, {hidden:.0%} of the rows lie on the far side of the Sun at "
                "their times: are the longitudes Carrington's, and the times right?"
            )
        elif away.max() <= _A_DAY:
            doubt = f"{source.label!r} is always the longitude of the middle of the disc, L0"
            # That is right in a table of passages across the meridian, which would not call it Lo.
            if source.is_named("lo") and source.column not in self.roles.chosen.values():
                raise InputError(f"{doubt}; for the groups', say {self.roles.advice('longitude')}")
            self.notes.append(f"{doubt}: is it really that of the groups?")

    def read(self) -> tuple[Array, Array]:
        """Carrington longitudes, and distances west of the central meridian or NaN."""
        distance, candidates = self.columns.distance, list(self.columns.longitudes)
        while candidates:
            source = candidates.pop(0)
            carrington, is_stated = self._written(source)
            if not self._is_distance(source, carrington):
                break
            distance = source
        else:
            return self._converted(distance)
        self.rows.refuse(np.isnan(carrington), source.column, "where a longitude is needed")
        if is_stated and source.sign == -1 and not self._is_carrington(source):
            carrington = -carrington  # On the Sun, "°W" is the usual way to count.
        if self.are_many:
            self._check_against_times(source, carrington)
        for other in candidates:
            self.notes.append(f"took {source.label!r} for the longitude, not {other.label!r}")
            if not distance and not (np.abs(signed(self._written(other)[0])) > LIMB).any():
                distance = other
        if distance and (west := self._westward(distance, carrington)) is not None:
            return carrington, west
        if distance:
            self.notes.append(f"{distance.label!r} was left out: nothing gives its side")
        return carrington, self.located

"""Latitudes and Carrington longitudes, from whichever columns a user's table has."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from axisym.catalogues.formats.sightings import central_meridian, parse_location
from axisym.catalogues.own.plausibility import steps
from axisym.errors import InputError
from axisym.stats.numerics.meridians import LIMB, signed
from axisym.stats.validation import Array
from axisym.tables.angles import Angles, AngleSource, describe
from axisym.tables.numbers import is_gap
from axisym.tables.table import Roles, Rows
from axisym.tables.vocabulary import plain_name

_SYNODIC_RATE = 13.2  # Degrees a day, at which a spot crosses the disc.
_A_DAY = _SYNODIC_RATE + 1  # A date may lack its hour.
_ENOUGH_GROUPS = 12  # So many lie on one half of the Sun by chance once in 1,000 times.


class PositionColumns:
    """`longitudes` may be Carrington's, the likeliest first. `distance` is from the meridian."""

    def __init__(self, roles: Roles) -> None:
        self.roles, table, chosen = roles, roles.table, roles.chosen
        locations = [c for c in table.columns[:200] if table.mostly(c, parse_location)]

        def first(*quantities: str) -> list[int]:
            """The column that the user named, or else the one with the foremost heading."""
            found = [chosen[quantity] for quantity in quantities if quantity in chosen]
            if not found and ("location" not in chosen or "carrington_longitude" in quantities):
                headed = (roles.headed(q) or roles.headed(q, "mean") for q in quantities)
                found = next(filter(None, headed), [])
            roles.one_of(quantities[0], found)
            return [column for column in found if column not in locations]

        latitude, longitudes = first("latitude"), first("carrington_longitude", "longitude", "lo")
        others = roles.headed("longitude") + roles.headed("lo") if longitudes else []
        longitudes += [c for c in others if c not in longitudes + locations][:1]
        distance = first("central_meridian_distance", "degrees_east", "stonyhurst_longitude")
        self.latitude = next((describe(table, c, "latitude") for c in latitude), None)
        self.longitudes = [describe(table, column, "longitude") for column in longitudes]
        self.distance = next((describe(table, c, "longitude") for c in distance), None)
        self.location = chosen.get("location", next(iter(locations), None))
        self.needs_location = not latitude or not (longitudes or distance)
        if self.needs_location and "location" not in chosen:
            self.location = roles.one_of("location", locations)
        if self.needs_location and self.location is None:
            raise roles.lacking("longitude" if latitude else "latitude")

    @property
    def sources(self) -> list[AngleSource]:
        return [source for source in (self.latitude, *self.longitudes, self.distance) if source]

    @property
    def text_columns(self) -> list[int]:
        parts = [column for source in self.sources for column in source.text_columns]
        return parts if self.location is None else [*parts, self.location]

    def gaps(self, rows: Rows) -> dict[int, Array]:
        needed = [self.latitude, next(iter(self.longitudes), self.distance)]
        gaps = {source.column: Angles.read(source, rows).gaps() for source in needed if source}
        if self.needs_location and self.location is not None:
            gaps[self.location] = rows.convert(self.location, is_gap, bool)
        return gaps

    def located(self, rows: Rows, part: int) -> Array:
        """The latitude (part 0) or the distance west (part 1) in each location, or NaN."""
        if self.location is None:
            return np.full(len(rows), np.nan)
        found = rows.convert(
            self.location, lambda cell: (parse_location(cell) or [np.nan] * 2)[part]
        )
        if self.needs_location:
            wrong = ~(np.abs(found) <= (90, 180)[part])
            rows.refuse(wrong, self.location, "which is not a location such as N11W06")
        return found

    def latitudes(self, rows: Rows) -> Array:
        located = self.located(rows, 0)
        if self.latitude is None:
            return located
        found = Angles.read(self.latitude, rows).degrees()
        if found.min() >= 0:
            advice = self.roles.advice("location")
            problem = f"but the row's location is in the south; say {advice}"
            rows.refuse((located < 0) & (found > 0), self.latitude.column, problem)
        return found


@dataclass(frozen=True)
class Longitudes:
    """Tells Carrington longitudes from distances from the central meridian, and finds the side."""

    columns: PositionColumns
    rows: Rows
    groups: Array
    times: Array

    @cached_property
    def _meridians(self) -> Array:
        distinct, which = np.unique(self.times, return_inverse=True)
        return np.array([central_meridian(time) for time in distinct.tolist()])[which]

    @cached_property
    def _are_many(self) -> bool:
        return len(set(self.groups)) >= _ENOUGH_GROUPS

    def _is_carrington(self, source: AngleSource) -> bool:
        is_chosen = self.columns.roles.chosen.get("carrington_longitude") == source.column
        return is_chosen or source.is_named("carrington_longitude")

    def _written(self, source: AngleSource) -> tuple[Array, bool]:
        """The degrees, and whether the table states their side, which makes east positive."""
        angles, distance = Angles.read(source, self.rows).without_codes(), self.columns.distance
        # A column of E and W belongs to an angle that has no sign, and first to a distance.
        is_lent = distance and distance != source and distance.side == source.side
        if is_lent and distance and not (Angles.read(distance, self.rows).values < 0).any():
            source = replace(source, side=None)
        if ((angles.values < 0) | (angles.values > 180)).any():
            source = replace(source, side=None)
        if self._is_carrington(source):  # They always grow westwards.
            source = replace(source, sign=None)
        is_stated = source.sign or source.side is not None or not np.isnan(angles.sides).all()
        return replace(angles, source=source).degrees(), bool(is_stated)

    def _rates(self, degrees: Array) -> Array:
        """Degrees a day. Over a long step, two groups that share a number may differ as much."""
        before, after, days = steps(self.groups, self.times)
        changes = signed(degrees[after] - degrees[before])
        usable = (days > 0.4) & (days < 13) & ~np.isnan(changes)
        is_short = usable & (days < 3.5)
        usable = is_short if is_short.any() else usable
        return changes[usable] / days[usable]

    def _crossing(self, degrees: Array) -> Array:
        """The rates that are those of a spot on the disc, if most are, and otherwise none."""
        rates = self._rates(degrees)
        crossing = rates[np.abs(np.abs(rates) - _SYNODIC_RATE) < _SYNODIC_RATE / 3]
        return crossing if len(crossing) > len(rates) / 2 else crossing[:0]

    def _is_distance(self, source: AngleSource, degrees: Array) -> bool:
        """A Carrington longitude neither crosses the disc nor stays on one half of the Sun."""
        seen, crossing = signed(degrees), self._crossing(degrees)
        is_on_the_disc = np.mean(np.abs(seen) <= LIMB) >= 0.98
        if len(crossing) > 4 or (len(crossing) and is_on_the_disc):
            return True
        if not is_on_the_disc or len(self._rates(degrees)) or self._is_carrington(source):
            return False
        # Within a few days, Carrington longitudes may all lie near zero as well.
        is_hidden = (np.abs(signed(degrees - self._meridians)) > LIMB).any()
        if self._are_many:
            return bool(is_hidden or seen.min() < 0 < seen.max())
        return bool(is_hidden and degrees.min() < 0)

    def _sided(self, distances: Array, carrington: Array | None) -> Array | None:
        """The distances westward, where a location or a Carrington longitude gives the same."""
        known = [self.columns.located(self.rows, 1)]
        known += [] if carrington is None else [signed(carrington - self._meridians)]
        for west, tolerance in zip(known, (2, _A_DAY), strict=False):
            unsigned = [] if (distances < 0).any() else [np.copysign(distances, west)]
            for reading in (distances, -distances, *unsigned):
                agrees = (np.abs(reading - west) <= tolerance) | np.isnan(distances)
                if agrees.mean() >= 0.95 and np.mean(reading * west < 0) <= 0.2:
                    return reading
        return None

    def _westward(self, source: AngleSource, carrington: Array | None = None) -> Array | None:
        """Distances from the central meridian, or None where nothing settles their side."""
        degrees, is_stated = self._written(source)
        chosen, distances = self.columns.roles.chosen, signed(degrees)
        is_named_east = chosen.get("degrees_east") == source.column
        west = -distances if is_stated or is_named_east else distances
        crossing = self._crossing(west)
        if len(crossing) and abs(np.sign(crossing).mean()) > 0.8:
            if crossing.mean() < 0:
                source.table.notes.append(f"{source.label!r} falls day by day, so east is positive")
            return west * np.sign(crossing.mean())
        if is_stated or (west := self._sided(distances, carrington)) is not None:
            return west
        is_unsigned = self._are_many and not (distances < 0).any()
        is_defined = (
            chosen.get("central_meridian_distance") == source.column
            or plain_name(source.label) == "centralmeridiandistance"
            or source.is_named("stonyhurst_longitude")
        )
        if len(crossing) or is_unsigned or not (is_defined or is_named_east):
            return None
        return -distances if is_named_east else distances

    def _converted(self, source: AngleSource | None) -> tuple[Array, Array]:
        west = self._westward(source) if source else self.columns.located(self.rows, 1)
        column = source.column if source else self.columns.location or 0
        label, advice = self.rows.table.label(column), self.columns.roles.advice
        if west is None:
            raise InputError(
                f"{self.rows.table.name}: {label!r} looks like a distance from the central "
                f"meridian, and nothing gives its side. If west is positive, say "
                f"{advice('central_meridian_distance')}. If east is, name it degrees_east in the "
                "same way. If it has no sign, put a column of E and W after it. If it is no such "
                "distance, name it carrington_longitude"
            )
        problem = "which is no Carrington longitude, and gives no place on the visible Sun"
        self.rows.refuse(~(np.abs(west) <= 1.2 * LIMB), column, problem)
        note = (
            f"{label!r} holds distances from the central meridian, so Carrington longitudes were "
            "worked out from them and the times"
        )
        if (self.times == self.times.astype("M8[D]")).all():
            note += ", taken as 00:00 UT: each hour later would be 0.55° less"
        self.rows.table.notes.append(note)
        return (west + self._meridians).round(2), west

    def _check_against_times(self, source: AngleSource, carrington: Array) -> None:
        some = slice(None, None, 1 + len(carrington) // 20_000)  # The ephemeris is slow.
        meridians = [central_meridian(time) for time in self.times[some].tolist()]
        away, notes = np.abs(signed(carrington[some] - meridians)), source.table.notes
        if (hidden := np.mean(away > LIMB + _A_DAY)) > 0.1:
            notes.append(
                f"by {source.label!r}, {hidden:.0%} of the rows lie on the far side of the Sun at "
                "their times: are the longitudes Carrington's, and the times right?"
            )
        elif away.max() <= _A_DAY:
            doubt = "is always the longitude of the middle of the disc, L0"
            # That is right in a table of passages across the meridian, which would not call it Lo.
            if source.is_named("lo") and source.column not in self.columns.roles.chosen.values():
                advice = f"for that of the groups, say {self.columns.roles.advice('longitude')}"
                raise InputError(f"{source.table.name}: {source.label!r} {doubt}; {advice}")
            notes.append(f"{source.label!r} {doubt}: is it really that of the groups?")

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
        if is_stated and source.sign == -1:  # On the Sun, "°W" is the usual way to count.
            carrington = -carrington
        if self._are_many:
            self._check_against_times(source, carrington)
        for other in candidates:
            source.table.notes.append(
                f"took {source.label!r} for the longitude, not {other.label!r}"
            )
            degrees = self._written(other)[0]
            is_moving = len(self._crossing(degrees)) or not len(self._rates(degrees))
            if not distance and is_moving and not (np.abs(signed(degrees)) > LIMB).any():
                distance = other
        if distance is None:
            return carrington, self.columns.located(self.rows, 1)
        if (west := self._westward(distance, carrington)) is None:
            source.table.notes.append(f"{distance.label!r} was left out: nothing gives its side")
        return carrington, np.full(len(carrington), np.nan) if west is None else west

"""Which parts of a cycle the data do not cover."""

from collections import Counter
from collections.abc import Callable
from datetime import date, datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

from axisym.catalogues.formats.sightings import Sighting
from axisym.catalogues.known import NEW_GROUP_AFTER, Cycle, days_between
from axisym.catalogues.observations.first_sightings import histories

_DAY = timedelta(days=1)
_DAYS_AROUND = 120
# A silence is a gap if, at the pace of the days around it, it would have held this many days with
# a new group, or this many later sightings. In DPD, GPR, NOAA and SRS, no quiet Sun since 1874
# comes above 9 and 39.
_DAYS_WITH_BIRTHS, _LATER_SIGHTINGS = 14, 55
_LONGEST_SILENCE = 300
# A download is cut at its end. There a fifth of a gap is suspicious enough, and so is a silence of
# three weeks, which none of NOAA's years has ended with.
_DOUBTFUL_END, _LONGEST_QUIET_END = 0.2, timedelta(weeks=3)
# Daily reports have a gap where this many days within one stretch have no report.
_UNREPORTED_DAYS, _STRETCH = 7, timedelta(days=60)


class Gap(NamedTuple):
    """Days without data, from `first` to `last`. `text` says so to a reader."""

    first: date
    last: date
    text: str
    is_inner: bool = False


class Activity:
    """How busy the Sun was from day to day, by one catalogue's sightings."""

    def __init__(self, sightings: list[Sighting]) -> None:
        groups = [
            sorted({sighting.time.date() for sighting in history})
            for history in histories(sightings, NEW_GROUP_AFTER)
        ]
        self._birth_days = {days[0] for days in groups}
        self._later_sightings = Counter(day for days in groups for day in days[1:])
        self.days = sorted(self._birth_days | self._later_sightings.keys())

    def surprise(self, first: date, last: date) -> float:
        """How unlikely it is that the Sun was blank on these days. From 1 on, data are missing."""
        length, margin = (last - first).days + 1, timedelta(days=_DAYS_AROUND)
        if length <= 0:
            return 0
        around = days_between(max(first - margin, self.days[0]), min(first - _DAY, self.days[-1]))
        around += days_between(max(last + _DAY, self.days[0]), min(last + margin, self.days[-1]))
        scale = length / max(len(around), 1)
        return max(
            scale * sum(day in self._birth_days for day in around) / _DAYS_WITH_BIRTHS,
            scale * sum(self._later_sightings[day] for day in around) / _LATER_SIGHTINGS,
            length / _LONGEST_SILENCE,
        )

    def is_gap(self, first: date, last: date) -> bool:
        return self.surprise(first, last) >= 1


def _with_ends(
    cycle: Cycle, days: list[date], inner: list[Gap], is_gap: Callable[[date, date], bool]
) -> list[Gap]:
    """The inner gaps that lie in the cycle, and the stretches before and after the data if they
    are gaps too. `is_gap` judges a stretch by its first and last days."""
    start, last = cycle.start.date(), cycle.last_day
    found = [gap for gap in inner if gap.last >= start and gap.first <= last]
    if is_gap(start, days[0] - _DAY):
        found.insert(0, Gap(start, days[0] - _DAY, f"the data begin on {days[0]}"))
    if cycle.end is None:
        text = f"the cycle is still running, and the data end on {days[-1]}"
        found.append(Gap(days[-1] + _DAY, last, text))
    elif is_gap(days[-1] + _DAY, last):
        found.append(Gap(days[-1] + _DAY, last, f"the data end on {days[-1]}"))
    return found


def outside_catalogue(cycle: Cycle, sightings: list[Sighting]) -> list[Gap]:
    """The gaps of files that are known to be whole, which only the catalogue's ends can make."""
    days = sorted({sighting.time.date() for sighting in sightings})
    return _with_ends(cycle, days, [], lambda first, last: (last - first).days >= _LONGEST_SILENCE)


def gaps(cycle: Cycle, activity: Activity) -> list[Gap]:
    """The silences that the activity around them does not explain."""
    inner = [
        Gap(before + _DAY, after - _DAY, f"no data from {before} to {after}", is_inner=True)
        for before, after in pairwise(activity.days)
        if activity.is_gap(before + _DAY, after - _DAY)
    ]
    return _with_ends(cycle, activity.days, inner, activity.is_gap)


def years_with_holes(years: list[int], sightings: list[Sighting]) -> set[int]:
    """The years that have no rows, have a gap, or stop suspiciously early."""
    if not sightings:
        return set(years)
    activity = Activity(sightings)
    found = gaps(Cycle(0, datetime(years[0], 1, 1), datetime(years[-1] + 1, 1, 1)), activity)
    doubtful = {year for gap in found for year in range(gap.first.year, gap.last.year + 1)}
    last_rows = {day.year: day for day in activity.days}
    for year in years:
        last, end = last_rows.get(year, date.min), date(year, 12, 31)
        if end - last >= _LONGEST_QUIET_END or activity.surprise(last + _DAY, end) >= _DOUBTFUL_END:
            doubtful.add(year)
    return doubtful


def unreported_days(cycle: Cycle, covered: set[date]) -> list[date]:
    """The cycle's days without a report, between the first report and the last."""
    span = days_between(max(min(covered), cycle.start.date()), min(max(covered), cycle.last_day))
    return [day for day in span if day not in covered]


def daily_gaps(cycle: Cycle, covered: set[date]) -> list[Gap]:
    """A spotless day has a report too, so here it is the days without one that count."""
    absent = unreported_days(cycle, covered)
    stretches: list[tuple[date, date]] = []
    for first, last in zip(absent, absent[_UNREPORTED_DAYS - 1 :], strict=False):
        if last - first < _STRETCH:
            overlaps = stretches and first <= stretches[-1][1]
            stretches.append((stretches.pop()[0] if overlaps else first, last))
    inner = []
    for first, last in stretches:
        count, length = sum(first <= day <= last for day in absent), (last - first).days + 1
        text = f"no reports between {first - _DAY} and {last + _DAY}"
        if count < length:
            text = f"no report on {count:,} of the {length:,} days from {first} to {last}"
        inner.append(Gap(first, last, text, is_inner=True))
    least = (_UNREPORTED_DAYS - 1) * _DAY
    return _with_ends(cycle, sorted(covered), inner, lambda first, last: last - first >= least)

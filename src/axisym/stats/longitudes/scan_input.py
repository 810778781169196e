"""A user's times and positions, checked for the analyses of solar longitudes."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from axisym.stats import validation
from axisym.stats.numerics.coordinates import from_angles, to_angles
from axisym.stats.numerics.meridians import LIMB, signed
from axisym.stats.symmetry.clustered import checked_times
from axisym.stats.validation import Array, placeholder, warn

_LONGEST_DAYS = 200_000  # longer than sunspots have been recorded
_MOST_BIRTHS_A_DAY = 8  # over a month or more; the busiest years have under 3
_YEARS_OR_ROTATIONS = (200, 2500)
_COMPACT_DATES = (16000101, 23001231)
_COMPACT_MONTHS = (160001, 230012)
_FEWEST_DAYS_A_TERM = 300  # by simulation, for nests of half a year
_THREE_CYCLES = 12_000  # days


def checked_dates_or_days(times: ArrayLike) -> Array:
    if np.ndim(times) != 1:
        raise ValueError(f"times must have one dimension; got shape {np.shape(times)}")
    if hasattr(times, "unit") and hasattr(times, "to_value"):  # a quantity of astropy's
        times = times.to_value("day")
    return checked_times(times, np.size(times))


def are_dates(times: ArrayLike) -> bool:
    return checked_dates_or_days(times).dtype.kind == "M"


def _refuse_other_units(days: Array) -> None:
    """Numbers are taken as days, so those that look like another unit are refused."""
    first, last = days.min(), days.max()
    if _COMPACT_DATES[0] <= first and last <= _COMPACT_DATES[1]:
        raise ValueError("times look like dates such as 19960806; write them as 1996-08-06")
    are_months = np.isin(days % 100, range(1, 13)).all()
    if are_months and _COMPACT_MONTHS[0] <= first and last <= _COMPACT_MONTHS[1]:
        raise ValueError("times look like months such as 199608; give each group's date")
    if last - first > _LONGEST_DAYS:
        raise ValueError(
            f"times span {last - first:.3g} days; give them in days or as dates, not in seconds"
        )
    crowded = len(days) > _MOST_BIRTHS_A_DAY * (last - first)
    if crowded and _YEARS_OR_ROTATIONS[0] < first and last < _YEARS_OR_ROTATIONS[1]:
        raise ValueError(
            f"times, from {first:g} to {last:g}, look like years or Carrington rotations. Give "
            "dates, or days since the first group"
        )


def note_span(days: Array, terms: int | None) -> None:
    """Warns if the span is too short for a given number of terms, or long enough to be slow."""
    span = np.ptp(days)
    if terms is not None and span < _FEWEST_DAYS_A_TERM * terms:
        warn(
            f"the times span only {span:,.0f} days. With terms={terms}, a few nests can then pass "
            "for an active longitude, and the p-value may be far too small. Leave `terms` out",
            UserWarning,
        )
    elif span > _THREE_CYCLES:
        warn(
            f"the times span {span / 365.25:,.0f} years, if they are in days. The scan is meant "
            "for one cycle, and may now take minutes and gigabytes",
            UserWarning,
        )


def refuse_other_angles(latitudes: Array, longitudes: Array) -> None:
    """Wrong longitudes would make the scan significant, and wrong latitudes hide a shear."""
    if np.abs(latitudes).max() < 1.6 and np.ptp(np.abs(latitudes)) > 0:
        raise ValueError("the latitudes may be in radians, or sines; degrees are needed")
    if found := placeholder(longitudes.round(6).tolist()):
        raise ValueError(
            f"{found[1]:,} groups have the very same longitude. If it is a code for a missing "
            "value, such as -999, leave them out. If they are one group, keep its first row"
        )
    seen = signed(longitudes)
    counts = np.histogram(seen, 5, (-LIMB, LIMB))[0]  # from limb to limb
    if np.abs(seen).max() < 6.3:
        raise ValueError(
            "the longitudes are so small that they may be in radians; degrees are needed"
        )
    if np.mean(np.abs(seen) <= LIMB) >= 0.98 and counts.all():
        raise ValueError(
            "the longitudes stay on one half of the Sun, as distances from the central meridian "
            "do; Carrington longitudes are needed"
        )


def in_days(times: ArrayLike) -> Array:
    """Numbers as they are, and dates as days since 1970."""
    values = checked_dates_or_days(times)
    if values.dtype.kind == "M":
        values = values.astype("M8[s]") - np.datetime64(0, "s")
    return values / np.timedelta64(1, "D") if values.dtype.kind == "m" else values.astype(float)


def checked_groups(
    times: ArrayLike, latitude: ArrayLike, longitude: ArrayLike
) -> tuple[Array, Array, Array]:
    """Days, and latitudes and longitudes in degrees, one of each for every group."""
    days = in_days(times)
    for name, angle in (("latitude", latitude), ("longitude", longitude)):
        if np.shape(angle) != days.shape:
            raise ValueError(
                f"{name} must have one entry for each time, {len(days)}; got {np.shape(angle)}"
            )
    if len(days) < validation.FEWEST_POINTS:
        raise ValueError(f"times has too few entries: {len(days)}")
    if not are_dates(times):
        _refuse_other_units(days)
    elif np.ptp(days) > _LONGEST_DAYS:
        raise ValueError(f"times span {np.ptp(days):.3g} days, so one of the dates must be wrong")
    latitudes, longitudes = to_angles(from_angles(latitude, longitude))
    return days, latitudes.round(10), longitudes


def checked_weights(weights: ArrayLike | None, n: int) -> Array:
    values = np.ones(n) if weights is None else validation.finite_array(weights, "weights")
    if values.shape != (n,):
        raise ValueError(f"weights must have one entry for each time, {n}; got {values.shape}")
    if (values <= 0).any():
        raise ValueError(f"weights must be positive; row {int(np.argmax(values <= 0))} is not")
    return values


class Births(NamedTuple):
    """First observations over any number of cycles. Angles are in degrees."""

    days: Array
    latitudes: Array
    longitudes: Array
    cycles: Array

    def by_cycle(self) -> Iterator[Array]:
        """The rows of each cycle."""
        return (np.flatnonzero(self.cycles == cycle) for cycle in np.unique(self.cycles))


def checked_births(table: Any) -> Births:
    """Takes anything that gives a column for its name, such as a DataFrame or a dict."""
    columns = []
    for name in ("time", "latitude", "longitude", "cycle"):
        try:
            columns.append(table[name])
        except (KeyError, IndexError, TypeError, ValueError):
            raise ValueError(
                "births must be a table with the columns time, latitude, longitude and cycle; "
                f"it has no column {name!r}"
            ) from None
    days, latitudes, longitudes = checked_groups(*columns[:3])
    cycles = validation.finite_array(columns[3], "cycle")
    if cycles.shape != days.shape:
        raise ValueError(f"cycle must have one entry for each time, {len(days)}")
    refuse_other_angles(latitudes, longitudes)
    return Births(days, latitudes, longitudes, cycles)

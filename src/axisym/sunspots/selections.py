"""The setting `selections`: a user's own choice among one cycle's groups."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from axisym.catalogues.observations.first_sightings import Record
from axisym.errors import InputError
from axisym.stats.validation import Array
from axisym.sunspots.groups import Groups, Rows

FEWEST_SELECTED = 10  # The density needs this many groups.
CONDITIONS = ("hemisphere", "from", "until", "least_area", "east_limb")
CONDITION_COLUMNS = ["condition", "value", "unknown", "left_out", "n"]


def _judge(groups: Groups, condition: str, value: Any) -> tuple[Array, Array]:
    """Which groups meet the condition, and for which the catalogue does not say."""
    none = np.zeros(len(groups.times), bool)
    match condition:
        case "hemisphere":
            sides = {"north": groups.latitudes > 0, "south": groups.latitudes < 0, "both": ~none}
            return sides[value], none
        case "from":
            return groups.times >= np.datetime64(value), none
        case "until":
            return groups.times < np.datetime64(value), none
        case "least_area":
            return groups.areas >= value, np.isnan(groups.areas)
        case _:
            return groups.born_in_sight(value), np.isnan(groups.meridian_distances)


def select(groups: Groups, name: str, selection: Mapping[str, Any]) -> tuple[Array, Rows]:
    """Which groups the selection keeps, and how many each of its conditions leaves in turn."""
    kept = np.ones(len(groups.times), bool)
    steps: Rows = []
    for condition in CONDITIONS:
        if (value := selection.get(condition)) is None:
            continue
        meets, unknown = _judge(groups, condition, value)
        if unknown.all():
            lacking = (
                "areas" if condition == "least_area" else "distances from the central meridian"
            )
            raise InputError(
                f"selections.{name}.{condition} cannot be applied: {groups.title} has no {lacking}"
            )
        step = {"condition": condition, "value": value, "unknown": int((kept & unknown).sum())}
        left_out = int((kept & ~meets).sum())
        kept &= meets
        steps.append(step | {"left_out": left_out, "n": int(kept.sum())})
    if kept.sum() < FEWEST_SELECTED:
        first, last = groups.times[[0, -1]].astype("M8[D]")
        counts = ", ".join(f"{s['condition']}: {s['value']} leaves {s['n']:,}" for s in steps)
        raise InputError(
            f"selections.{name} keeps too few groups; the tests need {FEWEST_SELECTED}. "
            f"{groups.title} has {len(kept):,}, from {first} to {last}; {counts}"
        )
    return kept, steps


def can_grow(record: Record, steps: Rows) -> bool:
    """Tell whether new data can still join: the cycle is running, and no `until` has passed."""
    has_closed = any(step["condition"] == "until" and int(step["left_out"]) for step in steps)
    return record["end"] is None and not has_closed

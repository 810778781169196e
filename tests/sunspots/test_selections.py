"""A selection keeps the groups that its conditions name, and says why it keeps too few."""

from dataclasses import replace

import numpy as np
import pytest
from made_up_cycles import made_up

from axisym.errors import InputError
from axisym.sunspots.selections import select

DAYS = np.arange(400)  # Day 0 is the midnight that begins 1997.
LATITUDES = np.resize([10, -10, 0, 20], 400)
DISTANCES = np.resize([-61, -60, 0, 70, np.nan], 400)
AREAS = np.resize([99, 100, np.nan], 400)
GROUPS = replace(made_up(DAYS, LATITUDES, DAYS, meridian=DISTANCES), areas=AREAS)


@pytest.mark.parametrize(
    ("selection", "expected"),
    [
        ({}, DAYS >= 0),
        ({"hemisphere": "north"}, np.isin(DAYS % 4, [0, 3])),
        ({"hemisphere": "south"}, DAYS % 4 == 1),
        ({"from": "1997-02-01", "until": "1997-03-01"}, (DAYS >= 31) & (DAYS < 59)),
        ({"least_area": 100}, DAYS % 3 == 1),
        ({"east_limb": 60}, np.isin(DAYS % 5, [1, 2, 3])),
        ({"east_limb": 0}, np.isin(DAYS % 5, [2, 3])),
    ],
)
def test_each_condition_at_its_edge(selection, expected):
    assert select(GROUPS, "mine", selection)[0].tolist() == expected.tolist()


def test_every_group_is_accounted_for():
    kept, steps = select(GROUPS, "mine", {"least_area": 100, "until": "1997-10-28"})
    assert [(s["condition"], s["left_out"], s["unknown"], s["n"]) for s in steps] == [
        ("until", 100, 0, 300),
        ("least_area", 200, 100, 100),
    ]
    assert kept.sum() == 100


def test_too_few_groups_are_refused_with_the_condition_at_fault():
    with pytest.raises(InputError, match=r"selections\.late .*from: 2005-01-01 leaves 0"):
        select(GROUPS, "late", {"hemisphere": "north", "from": "2005-01-01"})


@pytest.mark.parametrize(
    ("condition", "cause"), [("least_area", "areas"), ("east_limb", "meridian")]
)
def test_a_condition_on_a_column_that_the_catalogue_lacks_is_refused(condition, cause):
    with pytest.raises(InputError, match=f"{condition}.*{cause}"):
        select(made_up(DAYS, LATITUDES, DAYS), "mine", {condition: 0})

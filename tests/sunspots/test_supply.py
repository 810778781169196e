from pathlib import Path

import pytest
from helpers import noaa_mirror, noaa_year

from axisym.errors import InputError
from axisym.pipeline.plan import Plan
from axisym.pipeline.settings import load_settings
from axisym.sunspots.extraction import extract


def plan(years=(), **changes):
    mirror = noaa_mirror(Path("mirror"), years)
    return Plan(load_settings({"mirror": str(mirror), **changes}), fetching=True)


def record(of_plan, key):
    return extract(of_plan.supply(key).as_dict(), None)[1]


@pytest.mark.parametrize("absent", [2008, 2013, 2019])
def test_a_finished_cycle_with_a_year_missing_is_not_analysed(absent):
    assert plan(set(range(2008, 2020)) - {absent}).supply("noaa_24").missing == [f"g{absent}.txt"]


def test_the_running_cycle_ends_with_the_last_year_and_is_marked():
    found = record(plan(range(2019, 2023)), "noaa_25")
    assert (found["n"], found["complete"]) == (3 * 60 + 4, False)
    assert "still running" in found["coverage"]
    assert plan([2024]).supply("noaa_25").missing == ["g2023.txt"]


def test_a_year_cut_short_makes_its_cycle_partial():
    whole = plan(range(2008, 2020))
    Path("mirror/g2012.txt").write_bytes(noaa_year(2012, days=60))
    assert record(whole, "noaa_24")["coverage"] == "no data from 2012-02-24 to 2013-01-01"


def test_a_new_cycle_is_one_line():
    extended = plan(range(2019, 2025), cycle_starts={26: "2023-07"})
    assert extended.every_cycle() == ["noaa_25", "noaa_26"]
    assert record(extended, "noaa_25")["complete"]
    assert record(extended, "noaa_26")["n"] == 29 + 60
    assert "so far" in plan(cycle_starts={26: "2024-12"}).supply("noaa_26").missing[0]


def test_the_claims_keep_the_papers_boundaries():
    moved = plan(cycle_starts={24: "2009-06"})
    assert moved.paper_keys() == ["dpd_22", "paper_23"]
    assert moved.supply("paper_23").cycle.end.year == 2008


@pytest.mark.parametrize(
    ("catalogue", "cycle", "advice"),
    [("dpd", 25, "noaa has it"), ("noaa", 12, "dpd has it"), ("noaa", 26, "cycle_starts")],
)
def test_a_cycle_that_a_catalogue_lacks(catalogue, cycle, advice):
    with pytest.raises(InputError, match=advice):
        plan(catalogue=catalogue, cycles=[cycle]).chosen_keys()

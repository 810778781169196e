from pathlib import Path

import pytest
from helpers import fetch, noaa_mirror, noaa_year

from axisym.catalogues.observations.extraction import extract
from axisym.configuration import load_settings
from axisym.errors import AxisymError, InputError
from axisym.pipeline.cycle_plan import CyclePlan


def supply(key, years=(), **changes):
    return fetch(key, mirror=str(noaa_mirror(Path("mirror"), years)), **changes)


def record(*arguments, **changes):
    return extract(supply(*arguments, **changes))[1]


@pytest.mark.parametrize("absent", [2008, 2013, 2019])
def test_a_finished_cycle_with_a_year_missing_is_not_analysed(absent):
    found = supply("noaa_24", set(range(2008, 2020)) - {absent})
    assert found.missing == [f"g{absent}.txt"]
    with pytest.raises(AxisymError, match=f"lacks g{absent}.txt"):
        extract(found)


def test_the_running_cycle_ends_with_the_last_year_and_is_marked():
    found = record("noaa_25", range(2019, 2023))
    assert (found["n"], found["complete"]) == (3 * 60 + 4, False)
    assert "still running" in found["coverage"]
    assert supply("noaa_25", [2024]).missing == ["g2023.txt"]


def test_a_year_cut_short_makes_its_cycle_partial():
    noaa_mirror(Path("mirror"), range(2008, 2020))
    Path("mirror/g2012.txt").write_bytes(noaa_year(2012, days=60))
    assert record("noaa_24")["coverage"] == "no data from 2012-02-24 to 2013-01-01"


def test_a_file_that_changes_after_the_fetch_is_not_read():
    found = supply("noaa_24", range(2008, 2020))
    Path("data/raw/noaa/g2012.txt").write_bytes(noaa_year(2012, days=300))
    with pytest.raises(AxisymError, match="changed after it was fetched"):
        extract(found)


def test_a_new_cycle_is_one_line():
    starts = {"cycle_starts": {26: "2023-07"}}
    assert "noaa_26" in CyclePlan(load_settings(starts)).keys("every")
    assert record("noaa_25", range(2019, 2025), **starts)["complete"]
    assert record("noaa_26", **starts)["n"] == 29 + 60
    assert "so far" in supply("noaa_26", cycle_starts={26: "2024-12"}).missing[0]


def test_the_claims_keep_the_papers_boundaries():
    moved = {"cycle_starts": {24: "2009-06"}}
    assert CyclePlan(load_settings(moved)).keys("paper") == ["dpd_22", "paper_23"]
    assert supply("paper_23", **moved).cycle.end.year == 2008


@pytest.mark.parametrize(
    ("catalogue", "cycle", "advice"),
    [("dpd", 25, "noaa has it"), ("noaa", 12, "dpd has it"), ("noaa", 26, "cycle_starts")],
)
def test_a_cycle_that_a_catalogue_lacks(catalogue, cycle, advice):
    with pytest.raises(InputError, match=advice):
        CyclePlan(load_settings({"catalogue": catalogue, "cycles": [cycle]})).keys("chosen")


def test_a_log_that_vanishes_while_it_is_searched_for_passwords_stops_no_fetch():
    Path("logs/fetch").mkdir(parents=True)
    Path("logs/fetch/dpd_21.log").symlink_to("deleted.log")
    assert supply("noaa_24", range(2008, 2020)).missing == []

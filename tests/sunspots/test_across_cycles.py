"""Weights, combined cycles and overlapping catalogues."""

import numpy as np
import pytest
from made_up_cycles import SETTINGS, independent, made_up
from scipy import stats

import axisym
from axisym.sunspots import across_cycles, robustness
from axisym.sunspots.analysis import POLE_TESTS, symmetry_tests
from axisym.sunspots.robustness import weighted_pvalues


@pytest.mark.parametrize("terms", [5, None])
def test_equal_weights_give_the_librarys_tests(terms):
    days, *angles = independent(np.random.default_rng(0), 300)
    x = axisym.from_angles(*angles)
    times = made_up(days, *angles).times
    for name, (plain, clustered) in weighted_pvalues(x, np.full(300, 7.0), days, terms).items():
        assert plain == pytest.approx(POLE_TESTS[name](x, [0, 0, 1]).pvalue)
        assert clustered == pytest.approx(
            POLE_TESTS[name](x, [0, 0, 1], times=times, terms=terms).pvalue
        )


def test_weighted_tests_hold_their_level_with_skewed_areas():
    rng = np.random.default_rng(0)
    pvalues = []
    for _ in range(600):
        days, *angles = independent(rng, 500)
        areas = rng.lognormal(4, 1.5, 500).clip(max=2500)
        pvalues.append(weighted_pvalues(axisym.from_angles(*angles), areas, days, 6)["hybrid"])
    assert np.mean(np.array(pvalues) <= 0.05, axis=0) == pytest.approx([0.05, 0.05], abs=0.025)
    areas[0] = 1e7
    assert np.isnan(weighted_pvalues(axisym.from_angles(*angles), areas, days, 6)["location"][1])


def test_weighting_leaves_out_groups_without_a_greatest_area():
    days, latitudes, longitudes = independent(np.random.default_rng(0), 200)
    areas = np.where(np.arange(200) < 120, np.nan, np.arange(200.0))
    groups = made_up(days, latitudes, longitudes, greatest=areas)
    rows = {(row["choice"], row["test"]): row for row in robustness.choices(groups, SETTINGS)}
    resultant = abs(areas[120:] @ np.exp(1j * np.radians(longitudes[120:])))
    assert rows["greatest_area", "location"]["n"] == 80
    assert rows["greatest_area", "location"]["pvalue"] == pytest.approx(
        np.exp(-(resultant**2) / np.square(areas[120:]).sum())
    )
    assert {choice for choice, _ in rows}.isdisjoint({"no_east_limb", "least_area"})


def test_the_east_limbs_share_is_of_the_groups_whose_distance_is_known():
    meridian = np.tile([-80.0, -60.0, 10.0, 50.0, np.nan], 8)
    groups = made_up(*independent(np.random.default_rng(0), 40), meridian=meridian)
    found = robustness.selection(groups, 60)
    assert (found["near_east_limb"], found["east_limb_share"]) == (8, 0.25)


def test_too_few_distinct_times_leave_the_clustered_pvalue_blank():
    _, latitudes, longitudes = independent(np.random.default_rng(0), 30)
    groups = made_up(np.repeat(np.arange(5), 6), latitudes, longitudes)
    assert np.isnan([row["pvalue_clustered"] for row in symmetry_tests(groups)]).all()
    assert np.isfinite([row["pvalue_clustered"] for row in symmetry_tests(groups, 4)]).all()


def test_a_catalogues_cycles_are_combined_once_each():
    def row(catalogue, cycle, pvalue, choice="all", test="location"):
        key = {"catalogue": catalogue, "cycle": cycle, "complete": True, "main": catalogue == "a"}
        return key | {"choice": choice, "test": test, "pvalue_clustered": pvalue}

    choices = [
        *(row("a", 1, 0.01), row("a", 2, 0.3), row("a", 3, None), row("b", 1, 0.02)),
        *(row("a", 1, 0.02, "catalogue_b"), row("a", 1, 0.5, "north")),
        row("a", 1, 0.9, test="scatter"),
    ]
    tables = across_cycles.question_tables(
        {"tests": choices, "choices": choices, "scans": [], "active_longitude_choices": []}
    )
    combined = {(r["catalogue"], r["choice"], r["question"]): r for r in tables["combined"]}
    assert len(combined) == 4
    location = combined["a", "all", "location"]
    assert location["cycles"] == "1 2"
    assert location["pvalue"] == pytest.approx(stats.combine_pvalues([0.01, 0.3]).pvalue)
    assert location["pvalue_holm"] == pytest.approx(2 * location["pvalue"])
    first = tables["questions"][0]
    assert (first["pvalue_holm"], first["pvalue_holm_all"]) == pytest.approx((0.02, 0.03))


def test_each_cycle_has_one_main_series():
    def series(catalogue, cycle, span):
        groups = independent(np.random.default_rng(0), 30, span)
        return made_up(*groups, catalogue=catalogue, cycle=cycle)

    every = [
        *(series("dpd", 24, 3400), series("noaa", 24, 4000)),
        *(series("noaa", 25, 1900), series("srs", 25, 2400), series("mine", 25, 400)),
    ]
    assert across_cycles.main_catalogues(every) == {24: "dpd", 25: "srs"}


def test_a_short_catalogue_is_adjusted_over_all_cycles_and_adds_no_hypothesis():
    def share(catalogue, cycle, pvalue):
        row = {"catalogue": catalogue, "cycle": cycle, "axis": "pole"}
        tests = [row | {"test": name, "pvalue": pvalue, "pvalue_clustered": 0.9} for name in "xy"]
        others = ("scans", "terms", "choices", "active_longitudes", "active_longitude_choices")
        return {"tests": tests} | {name: [] for name in others}

    shares = [share("long", cycle, 0.02 if cycle == 9 else 0.5) for cycle in range(10)]
    shares += [share("short", 9, 0.01), share("short", 10, 0.004)]
    main = dict.fromkeys(range(10), "long") | {10: "short"}
    rows = across_cycles.join(shares, main)["tests"][-6::2]
    assert [row["main"] for row in rows] == [True, False, True]
    assert [row["pvalue_holm"] for row in rows] == pytest.approx([10 * 0.02, 10 * 0.01, 11 * 0.004])


def test_catalogues_are_compared_on_the_dates_that_both_cover():
    days, latitudes = 10.0 * np.arange(100), np.tile([10.0, -12.0], 50)
    longitudes = np.random.default_rng(0).uniform(0, 360, 100)
    longitudes[0] = 359.6
    moved, later, names = longitudes + 0.9, days + 0.5, [str(n) for n in range(60)]
    moved[1] += 0.2  # too far
    names[2], names[3], names[59] = "2a", "59", "3"  # a group of its own; numbers used again
    every = [
        made_up(days, latitudes, longitudes),
        made_up(later[:60], latitudes[:60], moved[:60], catalogue="yours", names=names),
        made_up(days, latitudes, longitudes, catalogue="yours", cycle=24),
    ]
    tables = across_cycles.overlap_tables(every, 6)
    (found,) = tables["overlap"]
    assert [found[name] for name in ("n", "other_n", "shared", "within_a_degree")] == [
        60,
        60,
        57,
        56,
    ]
    location = next(row for row in tables["overlap_tests"] if row["test"] == "location")
    x = axisym.from_angles(latitudes[:60], longitudes[:60])
    assert location["pvalue"] == pytest.approx(axisym.location_test(x, [0, 0, 1]).pvalue)
    assert location["agree"]

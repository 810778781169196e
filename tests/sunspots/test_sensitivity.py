"""The scan's level and power, and the share that it would find among a cycle's own groups."""

import numpy as np
import pytest
from made_up_cycles import independent
from scipy import ndimage

from axisym.figures.longitudes import nest_excess
from axisym.simulation import nests
from axisym.stats.longitudes.frames import FrameSearch, unit_phasors
from axisym.sunspots.sensitivity import BANDS, PlantedPairs, detectable_shares


def test_the_scan_holds_its_level_with_nests_and_finds_a_pair():
    null, singly, nested = nests.simulate_scan(12, 180, (0.4,), cycles=1000, terms=6, seed=0)
    assert (null["replications"], singly["planted"], nested["planted"]) == (1000, "singly", "nests")
    assert 20 < null["rejections"] <= 80
    assert singly["rejections"] >= 0.9 * singly["replications"]
    assert nested["rejections"] >= 0.8 * nested["replications"]


def test_at_its_worst_rates_the_whole_scan_finds_the_detectable_share_four_times_in_five():
    rng = np.random.default_rng(0)
    days, latitudes, longitudes = independent(rng, 1200)
    search = FrameSearch(days, latitudes, 6)
    law = search.null_law(399, rng)
    found = detectable_shares(search, longitudes, law.critical_pvalue, rng, 200)

    def power(share, among):
        return min(power_in(band, share, among) for band in BANDS)

    def power_in(band, share, among):
        shape = (len(days), 200)
        drift = days[:, None] * rng.uniform(*band, 200) + rng.uniform(0, 360, 200)
        pair = drift + rng.choice([0, 180], shape) + rng.normal(0, 15, shape)
        moved = among[:, None] & (rng.random(shape) < share)
        planted = np.where(moved, pair, longitudes[:, None]).astype(np.float32)
        return np.mean(law.pvalue(search.least_log_pvalues(unit_phasors(planted))) <= 0.05)

    share, everywhere = found["detectable_share"], np.ones(len(days), bool)
    assert power(share, everywhere) == pytest.approx(0.83, abs=0.12)
    assert power(0.7 * share, everywhere) < 0.55
    assert power(found["detectable_share_of_hemisphere"], latitudes > 0) > 0.7


@pytest.mark.parametrize("rate", [-0.8, 0.4])
def test_the_limit_holds_at_the_rate_where_the_groups_hide_a_pair_best(rate):
    rng = np.random.default_rng(0)
    days, latitudes, longitudes = independent(rng, 1200)
    # Short-lived pairs at one rate are noise there, and at no other.
    spells = rng.uniform(0, 360, 30)[(days // 200).astype(int)] + rate * days
    passing = spells + rng.choice([0, 180], len(days))
    longitudes = np.where(rng.random(len(days)) < 0.3, passing, longitudes)
    search = FrameSearch(days, latitudes, 6)
    share = detectable_shares(search, longitudes, 1e-5, rng, 200)["detectable_share"]
    there = PlantedPairs(
        search, longitudes, search.hemispheres[0], (rate - 0.2, rate + 0.2), rng, 200
    )
    assert there.power(share, 1e-5) > 0.7


def test_chance_shades_some_ten_patches_above_three_as_the_report_says():
    rng, patches = np.random.default_rng(0), []
    for _ in range(20):  # one hemisphere of a large cycle
        days, _, longitudes = independent(rng, 2000)
        grid = np.linspace(0, days.max(), 400), np.arange(1.5, 360, 3)
        patches.append(ndimage.label(nest_excess(days, longitudes, *grid) > 3)[1])
    assert 7 < 2 * np.mean(patches) < 14


def test_nests_raise_the_limit_and_few_groups_set_none():
    rng = np.random.default_rng(0)
    days, latitudes, longitudes = independent(rng, 1200)
    search = FrameSearch(days, latitudes, 6)
    apart, nested = (
        detectable_shares(search, values, 1e-5, rng, 200)["detectable_share"]
        for values in (longitudes, np.repeat(longitudes[::4], 4))
    )
    assert 1.5 < nested / apart < 2.3  # nests of four: a quarter as many independent groups
    few = FrameSearch(days[::60], latitudes[::60], 6)
    assert detectable_shares(few, longitudes[::60], 1e-12, rng, 200)["detectable_share"] is None

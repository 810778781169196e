from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import axisym
from axisym.simulation import nests
from axisym.stats.longitudes import scans
from axisym.sunspots import robustness
from axisym.sunspots.analysis import asymmetry, densities
from axisym.sunspots.groups import Groups


def cycle(longitudes, days):
    times = np.datetime64("2000-01-01", "s") + (days * 86400).astype("m8[s]")
    record, other = {"catalogue": "made_up", "cycle": 23}, np.full(len(days), 10.0)
    return Groups(record, other.astype(str), times, other, longitudes % 360, other, other)


def test_clustered_tests_and_scans_hold_their_level_where_the_plain_ones_fail():
    rows = nests.simulate_tests(12, 180, 0.0, replications=2500, terms=6, seed=0)
    rates = {(row["method"], row["test"]): row["rejections"] / row["replications"] for row in rows}
    assert len(rates) == 10
    for (method, _), rate in rates.items():
        assert rate > 0.3 if method == "plain" else 0.03 < rate < 0.08


def test_the_confidence_region_covers_the_truth_with_nests():
    rng, kappa = np.random.default_rng(0), 0.3
    truth = 2 * stats.vonmises(kappa).expect(np.cos) * np.exp(-(np.radians(10) ** 2) / 2)
    members, days = nests.layout(rng, 6, 90, groups=1500)
    covered = []
    for phasors in nests.draw_phasors(rng, members, kappa, 400):
        found = asymmetry(cycle(np.degrees(np.angle(phasors)).astype(float), days), 6)
        estimate = found["amplitude"] * np.exp(1j * np.radians(found["longitude"]))
        covered.append(abs(estimate - truth) <= found["region_radius"])
    assert np.mean(covered) == pytest.approx(0.95, abs=0.035)


def test_each_rate_is_the_clustered_test_in_that_frame():
    rng = np.random.default_rng(0)
    days, longitudes = 4.0 * rng.integers(0, 500, 300), rng.uniform(0, 360, 300)
    scan = scans.rate_scan(scans.TimeBins(days), 6)
    own = scan.candidate_pvalues(np.exp(1j * np.radians(longitudes)))
    for index in (0, 50, 77):
        x = axisym.from_angles(0, longitudes - scans.RATES[index] * days)
        assert own[index] == pytest.approx(
            axisym.location_test(x, [0, 0, 1], times=days, terms=6).pvalue
        )


def test_the_scans_find_a_drift_and_a_passing_longitude():
    rng = np.random.default_rng(0)
    days = np.sort(rng.uniform(0, 4000, 3000))
    drifting = np.degrees(rng.vonmises(0, 0.4, 3000)) + 0.5 * days
    rate, _ = robustness.scan_tables(cycle(drifting, days), 6, seed=0)["scans"]
    assert (rate["rate"], rate["pvalue"] < 0.01) == (0.5, True)
    passing = np.degrees(rng.vonmises(0, 0.8 * (days < 2000)))
    _, window = robustness.scan_tables(cycle(passing, days), 6, seed=0)["scans"]
    assert window["pvalue"] < 0.01
    assert window["end"] < "2006"


def test_a_catalogue_with_two_latitudes_has_a_density():
    groups = replace(cycle(np.arange(40.0), np.arange(40.0)), latitudes=np.tile([10.0, -12.0], 20))
    groups.record.update(complete=False, start="1996-08", end=None)
    modes = [row["mode"] for row in densities(groups)[0] if row["part"] == "whole"]
    assert modes == pytest.approx([-12, 10], abs=0.1)

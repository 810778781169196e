"""The pooled test, against its formula and against longitudes planted by a law written here."""

from dataclasses import FrozenInstanceError

import numpy as np
import pandas as pd
import pytest

import axisym
from axisym.simulation import measured_sun, planting
from axisym.simulation.measured_sun import NestLaw, SimulatedSun
from axisym.stats.longitudes import pooled
from axisym.stats.longitudes.frames import ROTATION_DAYS, Belt

LIKE_THE_SUN = NestLaw(5.7, 150, 0.0024)


def sun(rng, sizes=(4000,) * 13):
    births = SimulatedSun(rng, LIKE_THE_SUN, sizes).births(rng)
    table = pd.DataFrame(dict(zip(("time", "latitude", "longitude", "cycle"), births, strict=True)))
    table["latitude"] *= 0.8 + table["cycle"] % 5 / 10  # some cycles' belts lie higher
    return table.astype(float).sort_values("time", ignore_index=True)


def planted(rng, births, share, equatorial_rate, shear, mode=2):
    """The longitudes turn at Ω₀ − B sin²(the mean latitude of nearby groups)."""
    track = pd.Series(0.0, births.index)
    for _, series in births.groupby(["cycle", births["latitude"] > 0]):
        heights = np.sin(np.radians(series["latitude"])) ** 2
        belt = heights.rolling(61, center=True, min_periods=1).mean()
        gained = (equatorial_rate - shear * belt - 360 / 25.38) * series["time"].diff().fillna(0)
        track[series.index] = rng.uniform(0, 360) + gained.cumsum()
    n = len(births)
    on_track = track + 360 / mode * rng.integers(0, mode, n) + rng.normal(0, 15, n)
    return births.assign(longitude=np.where(rng.random(n) < share, on_track, births["longitude"]))


def test_a_series_mean_is_that_of_its_pairs():
    rng = np.random.default_rng(0)
    births = SimulatedSun(rng, LIKE_THE_SUN, [300, 300]).births(rng)
    for rows in births.by_cycle():  # one time to a bin, so that binning changes nothing
        births.days[rows] = 20 * (births.days[rows] // 20)
    weights = rng.lognormal(0, 1, 600)
    search = pooled.PooledSearch(births, 2, weights)
    found = search.correlations(births.longitudes).reshape(4, len(search.rates), -1)
    for series, means in zip(search.series, found, strict=True):
        days, place = series.days, rng.integers(len(search.rates))
        turned = 2 * np.radians(births.longitudes[series.rows] - search.rates[place] * days)
        rise = np.interp(np.abs(days[:, None] - days), pooled.LAG_WINDOW, [0, 1, 1, 0])
        pairs = np.sin(np.pi / 2 * rise) ** 2 * np.outer(*[weights[series.rows]] * 2)
        expected = np.average(np.cos(turned[:, None] - turned), weights=pairs)
        assert means[place, 0] == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    ("mode", "equatorial_rate", "shear"), [(2, 14.33, 3.4), (2, 14.62, 1.3), (1, 14.1, 2.6)]
)
def test_a_planted_law_is_found_and_its_share_bounded(mode, equatorial_rate, shear):
    rng = np.random.default_rng(0)
    births = planted(rng, sun(rng), 0.12, equatorial_rate, shear, mode)
    result = axisym.pooled_longitude_test(births, rng, mode=mode, n_resamples=99)
    assert result.pvalue == 0.01
    assert result.equatorial_rate == pytest.approx(equatorial_rate, abs=0.08)
    assert result.shear == pytest.approx(shear, abs=0.8)
    assert 0.12 < result.share_bound < 1.5 * 0.12


@pytest.mark.slow
def test_level_power_and_coverage_on_nests_like_the_suns():
    rng = np.random.default_rng(0)
    births = SimulatedSun(rng, LIKE_THE_SUN, [4000] * 13).births(rng)
    rows = measured_sun.pooled_study(births, 2, "none", np.ones(52_000), 200, seed=0)
    by_share = {row["share"]: row for row in rows}
    assert by_share[0]["rejections"] <= 0.06 * 200
    assert by_share[0.08]["rejections"] >= 0.9 * by_share[0.08]["replications"]
    assert sum(row["covered"] for row in rows[1:]) >= 0.95 * 150


def test_the_bound_covers_a_pair_that_follows_the_belt_of_both_hemispheres():
    rng = np.random.default_rng(0)
    births = SimulatedSun(rng, NestLaw(1, 1), [4000] * 8).births(rng)
    years = births.days % 4000 / 365
    births.latitudes[:] += 3 * np.sin(years + births.cycles)  # the two belts take turns to lead
    track = np.zeros(len(years))
    for rows in births.by_cycle():
        days = births.days[rows]
        track[rows] = Belt(days, births.latitudes[rows], days.min(), days.max()).drift(days, 0.1, 3)
    search = pooled.PooledSearch(births, 2, np.ones(len(years)))
    longitudes = planting.draw_together(births.longitudes, track, 0.4)
    assert search.share_bound(search.correlations(longitudes)) > 0.4


def test_seeing_one_side_of_the_sun_is_no_lasting_longitude():
    rng = np.random.default_rng(0)
    births = sun(rng)
    births["longitude"] = -360 / ROTATION_DAYS * births["time"] - rng.uniform(60, 85, len(births))
    result = axisym.pooled_longitude_test(births, rng, mode=1, n_resamples=99)
    assert result.pvalue > 0.05
    assert result.share_bound < 0.04


def test_weights_find_a_pair_that_only_large_groups_keep():
    rng = np.random.default_rng(0)
    births = sun(rng)
    large = rng.random(len(births)) < 0.02
    births.loc[large] = planted(rng, births, 1, 14.33, 3.4)[large]
    plain, weighted = (
        axisym.pooled_longitude_test(births, 0, weights=weights, n_resamples=99)
        for weights in (None, np.where(large, 20, 1))
    )
    assert weighted.pvalue == 0.01 < plain.pvalue
    assert weighted.share_bound == pytest.approx(0.31, abs=0.03)


def test_dates_order_and_each_cycles_zero_of_longitude_change_nothing():
    rng = np.random.default_rng(0)
    births = sun(rng, [500] * 4).round({"time": 0})
    other = births.sample(frac=1, random_state=0)
    other["time"] = pd.Timestamp("1880-01-01", tz="UTC") + pd.to_timedelta(other["time"], "D")
    other["longitude"] += 50 * other["cycle"]
    first, second = (axisym.pooled_longitude_test(table, rng=1) for table in (births, other))
    assert (first.pvalue, first.rate, first.shear) == (second.pvalue, second.rate, second.shear)
    assert first.share_bound == pytest.approx(second.share_bound, rel=1e-4)
    with pytest.raises(FrozenInstanceError):
        first.pvalue = 0


@pytest.mark.parametrize(
    ("sizes", "options", "cause"),
    [
        ([500], {}, "4 hemispheres of cycles"),
        ([500] * 2, {"mode": 3}, "mode must be 1 or 2"),
        ([500] * 2, {"weights": np.zeros(1000)}, "weights must be positive"),
        ([500] * 2, {"n_resamples": 0}, "n_resamples"),
    ],
)
def test_bad_requests_are_refused(sizes, options, cause):
    with pytest.raises(ValueError, match=cause):
        axisym.pooled_longitude_test(sun(np.random.default_rng(0), sizes), **options)


def test_cycles_that_share_a_number_are_refused():
    births = sun(np.random.default_rng(0), [300] * 8)
    with pytest.raises(ValueError, match="cycle 0 spans"):
        axisym.pooled_longitude_test(births.assign(cycle=births["cycle"] // 4))

"""The scan, against the formula written naively and against planted patterns."""

import doctest
from dataclasses import FrozenInstanceError

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import axisym
from axisym.simulation import planting
from axisym.stats.longitudes.active_longitudes import active_longitude_scan
from axisym.stats.longitudes.frames import FrameSearch, LeastPvalueLaw, unit_phasors

SPAN = 4000


def belt_latitude(days):
    return 30 * np.exp(-days / 2500)


def cycle(rng, n=3000):
    days = np.append([0, SPAN], SPAN * rng.beta(1.6, 2, n - 2))
    return days, rng.choice([-1, 1], n) * belt_latitude(days), rng.uniform(0, 360, n)


def carried(days, equatorial_rate, shear):
    """The Carrington longitude gained by a point that turns at Ω₀ − B sin²(belt), day by day."""
    sidereal = equatorial_rate - shear * np.sin(np.radians(belt_latitude(np.arange(SPAN + 1)))) ** 2
    return np.interp(days, np.arange(SPAN + 1), np.cumsum(sidereal - 360 / 25.38))


def apart(first, second, period):
    return np.abs((first - second + period / 2) % period - period / 2)


@pytest.mark.parametrize(
    ("mode", "equatorial_rate", "shear", "hemisphere"),
    [
        (2, 14.5, 2.8, "both"),
        (2, 13.7, 3.4, "north"),
        (1, 15.0, 1.2, "south"),
        (1, 14.33, 3.0, "both"),
        (3, 360 / 25.38, 0, "both"),
        (4, 360 / 25.38, 0, "north"),
    ],
)
def test_the_best_track_is_the_planted_one(mode, equatorial_rate, shear, hemisphere):
    rng = np.random.default_rng(0)
    days, latitude, longitude = cycle(rng)
    track = 70 + carried(days, equatorial_rate, shear)
    side = {"both": True, "north": latitude > 0, "south": latitude < 0}[hemisphere]
    planted = track + 360 / mode * rng.integers(0, mode, len(days)) + rng.normal(0, 10, len(days))
    longitude = np.where(side & (rng.random(len(days)) < 0.5), planted, longitude)
    scan = active_longitude_scan(days, latitude, longitude, n_resamples=39, rng=0)
    assert (scan.pvalue, scan.mode, scan.hemisphere) == (1 / 40, mode, hemisphere)
    assert scan.rate == pytest.approx(carried(SPAN, equatorial_rate, shear) / SPAN, abs=0.02)
    assert scan.shear == pytest.approx(shear, abs=0.6)
    assert scan.equatorial_rate == pytest.approx(equatorial_rate, abs=0.06)
    half_a_step = 0.01 / mode * days.std()  # of the grid of rates, as a longitude
    assert apart(scan.track(days), track[:, None], 360 / mode).mean() < half_a_step + 2
    assert scan.amplitude == pytest.approx(np.exp(-(np.radians(10 * mode) ** 2) / 2), abs=0.12)


@pytest.mark.parametrize("mode", [1, 2])
def test_sharp_longitudes_are_not_taken_for_twice_as_many(mode):
    rng = np.random.default_rng(0)
    days, latitude, _ = cycle(rng, 400)
    longitude = 100 + 360 / mode * rng.integers(0, mode, 400) + (0.11 * days if mode == 1 else 0)
    assert active_longitude_scan(days, latitude, longitude, n_resamples=19, rng=0).mode == mode


def test_each_candidate_is_the_clustered_test_in_its_frame():
    rng = np.random.default_rng(0)
    days = np.repeat(20.0 * np.arange(150), 4)  # one time to a bin, so that binning changes nothing
    latitude = np.tile([1, 1, -1, -1], 150) * belt_latitude(days)
    latitude[latitude < 0] *= 0.7
    longitude = rng.uniform(0, 360, 600)
    scan = active_longitude_scan(days, latitude, longitude, terms=4, n_resamples=1, rng=0)
    assert {(m.mode, m.hemisphere) for m in scan.maps} == {
        (mode, side) for mode in (1, 2, 3, 4) for side in ("north", "south", "both")
    }
    assert scan.least_pvalue == min(m.pvalues.min() for m in scan.maps)
    every_day = np.arange(2981) + 0.5
    for found in scan.maps:
        kept = {"both": days >= 0, "north": latitude > 0, "south": latitude < 0}[found.hemisphere]
        near = np.abs(every_day[:-1, None] - days[kept]) < 90
        belt = near @ np.sin(np.radians(latitude[kept])) ** 2 / near.sum(axis=1)
        lag = np.append(0, np.cumsum(belt - belt.mean()))[days.astype(int)]
        row, column = rng.integers(found.pvalues.shape)
        turned = longitude - found.rates[row] * days + found.shears[column] * lag
        x = axisym.from_angles(0, found.mode * turned[kept])
        expected = axisym.location_test(x, [0, 0, 1], times=days[kept], terms=4).pvalue
        assert found.pvalues[row, column] == pytest.approx(expected, rel=0.02)


def test_seeing_one_side_of_the_sun_is_not_an_active_longitude():
    rng = np.random.default_rng(0)
    pvalues = []
    for _ in range(5):
        days, latitude, _ = cycle(rng, 6000)
        east_limb = -360 / 27.2753 * days - rng.uniform(60, 85, len(days))
        pvalues.append(
            active_longitude_scan(days, latitude, east_limb, n_resamples=39, rng=rng).pvalue
        )
    assert stats.combine_pvalues(pvalues).pvalue > 0.01


def test_the_critical_level_is_where_the_scan_becomes_significant():
    law = LeastPvalueLaw(np.log(np.arange(1, 200) / 1000))
    just_below, at = law.pvalue(np.log([law.critical_pvalue * 0.999, law.critical_pvalue * 1.001]))
    assert just_below == 0.05 < at
    assert LeastPvalueLaw(np.zeros(18)).critical_pvalue == 0


def test_dates_order_and_the_zero_of_longitude_change_nothing():
    rng = np.random.default_rng(0)
    days, latitude, longitude = cycle(rng, 300)
    days, order = days.round(), rng.permutation(300)
    dates = pd.Series(pd.Timestamp("1880-01-01", tz="UTC") + pd.to_timedelta(days, "D"))
    first = active_longitude_scan(days, latitude, longitude, n_resamples=39, rng=1)
    second = active_longitude_scan(
        dates[order], latitude[order], longitude[order] - 360 + 20, n_resamples=39, rng=1
    )
    assert (first.pvalue, first.rate, first.shear) == (second.pvalue, second.rate, second.shear)
    assert apart(first.track(days) + 20, second.track(dates), 360 / first.mode).max() < 1e-6
    with pytest.raises(FrozenInstanceError):
        first.pvalue = 0


def test_weights_find_longitudes_that_only_large_groups_keep():
    rng = np.random.default_rng(0)
    days, latitude, longitude = cycle(rng)
    longitude[:150] = 0.2 * days[:150] + rng.choice([0, 180], 150)
    areas = np.where(np.arange(len(days)) < 150, 500, 10)
    plain, weighted = (
        active_longitude_scan(days, latitude, longitude, n_resamples=39, rng=0, weights=weights)
        for weights in (None, areas)
    )
    assert (weighted.pvalue, weighted.mode, weighted.rate) == (1 / 40, 2, 0.2)
    assert weighted.least_pvalue < plain.least_pvalue / 1e4


def test_two_cycles_get_a_finer_grid():
    rng = np.random.default_rng(0)
    days = rng.uniform(0, 8000, 500)
    search = FrameSearch(days, np.full(500, 15.0), 6)
    midway = unit_phasors(0.305 * days + rng.choice([0, 180], 500))[:, None]
    assert search.least_log_pvalues(midway)[0] < np.log(1e-10)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"times": np.linspace(1996, 2008, 50)}, "less than one solar rotation"),
        ({"times": np.linspace(0, 3e8, 50)}, "not in seconds"),
        ({"times": np.repeat(100.0 * np.arange(10), 5)}, "more than 12 well separated times"),
        ({"times": 199601 + np.arange(50) // 5 * 100 + np.arange(50) % 5}, "months such as"),
        ({"times": np.full(50, np.nan)}, "times is missing"),
        ({"times": np.zeros((50, 1))}, "one dimension"),
        ({"times": [], "latitude": [], "longitude": []}, "too few"),
        ({"latitude": np.zeros(49)}, "latitude must have one entry for each time"),
        ({"latitude": np.full(50, 120)}, "latitude is past 90"),
        ({"longitude": np.full(50, np.inf)}, "longitude holds NaN"),
        ({"weights": np.zeros(50)}, "weights must be positive"),
        ({"terms": 0}, "terms must be a whole number"),
        ({"n_resamples": 0}, "n_resamples must be a whole number"),
    ],
)
def test_bad_input_is_refused(change, message):
    given = dict(
        zip(("times", "latitude", "longitude"), cycle(np.random.default_rng(0), 50), strict=True)
    )
    with pytest.raises(ValueError, match=message):
        active_longitude_scan(**given | change)


def test_a_span_of_several_cycles_draws_a_warning():
    days, *angles = cycle(np.random.default_rng(0), 50)
    with pytest.warns(UserWarning, match="meant for one cycle"):
        active_longitude_scan(days * 3.5, *angles, n_resamples=1)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda t, lat, lon: (t, np.radians(lat), np.radians(lon)), "radians"),
        (lambda t, lat, lon: (t, np.radians(lat), lon), "latitudes may be in radians"),
        (lambda t, lat, lon: (t, lat, [-999] * 10 + [*lon[10:]]), "10 groups have the very same"),
    ],
)
def test_input_that_would_mislead_the_scan_is_refused(spoil, message):
    with pytest.raises(ValueError, match=message):
        active_longitude_scan(*spoil(*cycle(np.random.default_rng(0), 50)), n_resamples=1)


def test_a_short_span_draws_a_warning_only_with_a_number_of_terms():
    days, *angles = cycle(np.random.default_rng(0), 50)
    active_longitude_scan(days / 10, *angles, n_resamples=1)
    with pytest.warns(UserWarning, match="a few nests"):
        active_longitude_scan(days / 10, *angles, terms=6, n_resamples=1)


def test_groups_of_one_hemisphere_are_not_reported_as_both():
    days, latitudes, longitudes = cycle(np.random.default_rng(0), 100)
    assert (
        active_longitude_scan(days, -abs(latitudes), longitudes, n_resamples=9).hemisphere
        == "south"
    )


def test_both_ways_of_planting_give_one_density_and_one_keeps_neighbours():
    rng = np.random.default_rng(0)
    even, track = np.sort(rng.uniform(0, 360, 50_000)), np.array(30.0)
    together = planting.draw_together(even, track, 0.3)
    singly = planting.move_singly(rng, even, track, 0.3)
    assert stats.ks_2samp(together % 360, singly % 360).pvalue > 0.01
    excess = np.cos(2 * np.radians(together - track)).mean()
    assert excess == pytest.approx(0.3 * np.exp(-(np.radians(30) ** 2) / 2), abs=0.01)
    assert np.abs(np.diff(together)).max() < 0.5


def test_the_example_in_the_docstring_runs(monkeypatch):
    monkeypatch.setattr(axisym, "active_longitude_scan", active_longitude_scan, raising=False)
    (example,) = doctest.DocTestFinder().find(active_longitude_scan, globs={})
    failed, attempted = doctest.DocTestRunner().run(example)
    assert (failed, attempted > 0) == (0, True)


def even_cycle():
    rng = np.random.default_rng(0)
    return np.sort(rng.uniform(0, 4000, 2000)), rng.normal(0, 15, 2000), rng.uniform(0, 360, 2000)


@pytest.mark.parametrize(
    ("convert", "named"),
    [
        (lambda days: 1964 + 3 * days / 365.25, "years"),
        (lambda days: 1912 + days / 27.2753, "rotations"),
        (lambda days: pd.to_datetime(days, unit="D").strftime("%Y%m%d"), "19960806"),
        (lambda days: pd.to_datetime(days, unit="D").strftime("%Y%m%d").astype(int), "19960806"),
    ],
)
def test_times_in_another_unit_are_refused(convert, named):
    days, latitudes, longitudes = even_cycle()
    with pytest.raises(ValueError, match=named):
        active_longitude_scan(convert(days), latitudes, longitudes)


@pytest.mark.parametrize(
    ("convert", "named"), [(np.radians, "radians"), (lambda lon: lon / 2 - 90, "central meridian")]
)
def test_longitudes_that_are_not_carringtons_are_refused(convert, named):
    days, latitudes, longitudes = even_cycle()
    with pytest.raises(ValueError, match=named):
        active_longitude_scan(days, latitudes, convert(longitudes), n_resamples=9)


def test_a_track_takes_the_kind_of_time_that_its_scan_took():
    days, *position = even_cycle()
    dates = pd.Timestamp("1996-08-01") + pd.to_timedelta(days, "D")
    by_days, by_dates = (
        active_longitude_scan(t, *position, n_resamples=9, rng=0) for t in (days, dates)
    )
    np.testing.assert_allclose(by_dates.track(dates[:5]), by_days.track(days[:5]), atol=0.01)
    for scan, other in ((by_days, dates), (by_dates, days)):
        with pytest.raises(ValueError, match="the scan was given"):
            scan.track(other)

"""The memory of longitudes, and the default tests that allow for it."""

import numpy as np
import pandas as pd
import pytest
from made_up_cycles import independent, made_up
from scipy import stats

import axisym
from axisym.simulation import measured_sun, nests
from axisym.simulation.measured_sun import NestLaw, SimulatedSun
from axisym.stats.longitudes.frames import ROTATION_DAYS, FrameSearch, unit_phasors
from axisym.stats.longitudes.memory import Memory
from axisym.stats.symmetry.clustered import NEST_DAYS, NEST_PARTNERS, Nests
from axisym.sunspots.analysis import asymmetry, clustered_pvalue
from axisym.sunspots.groups import POLE
from axisym.sunspots.persistence import persistence_tables

LIKE_THE_SUN = NestLaw(5.7, 150, 0.0024)


def table(births):
    return dict(zip(("time", "latitude", "longitude", "cycle"), births, strict=True))


def simulated(law, sizes, seed=0):
    rng = np.random.default_rng(seed)
    return SimulatedSun(rng, law, sizes).births(rng)


def test_the_correlation_and_its_error_are_those_of_the_pairs():
    days, latitudes, longitudes, cycles = simulated(LIKE_THE_SUN, [150] * 6)
    memory = axisym.longitude_memory(table((days, latitudes, longitudes, cycles)))
    assert len(memory) == 2 * 2 * 54
    rotations = (days - pd.Series(days).groupby(cycles).transform("min").values) // ROTATION_DAYS
    same_side = np.sign(latitudes[:, None]) == np.sign(latitudes)
    for row in memory.iloc[::23].itertuples():
        paired = (cycles[:, None] == cycles) & (rotations[:, None] - rotations == row.lag)
        first, second = np.nonzero(paired & (same_side == (row.hemispheres == "same")))
        cosines = np.cos(row.harmonic * np.radians(longitudes[first] - longitudes[second]))
        without_one = [cosines[cycles[first] != cycle].mean() for cycle in range(6)]
        assert row.pairs == len(first)
        assert row.correlation == pytest.approx(cosines.mean(), abs=1e-4)
        assert row.standard_error == pytest.approx(np.sqrt(5) * np.std(without_one), abs=1e-4)


def test_nests_of_known_life_are_recovered():
    size, life = 5, 90
    memory = Memory(simulated(NestLaw(size, life), [4000] * 300), 1)  # for an error near 5%
    found = memory.summary()
    assert found["time_scale"] == pytest.approx(life, rel=0.15)
    assert found["independent_share"] == pytest.approx(1 / (1 + size - 1 / size), rel=0.15)
    across = pd.DataFrame(memory.rows()).query("hemispheres == 'opposite'")
    assert (across["correlation"] / across["standard_error"]).std() == pytest.approx(1, abs=0.3)


def test_the_time_scales_interval_covers():
    rows = measured_sun.memory_study(simulated(LIKE_THE_SUN, [1000] * 12), 40, seed=0)
    assert 0.88 < sum(row["covered"] for row in rows) / 120 < 1


def test_seeing_one_side_of_the_sun_is_no_memory():
    rng = np.random.default_rng(0)
    days, latitudes, _, cycles = simulated(NestLaw(1, 1), [4000] * 8)
    longitudes = (-360 / ROTATION_DAYS * days - rng.uniform(-30, 85, len(days))) % 360
    memory = axisym.longitude_memory(table((days, latitudes, longitudes, cycles)))
    assert memory["correlation"].abs().max() < 0.006
    assert np.isnan(memory.attrs["time_scale"])


def test_the_fitted_nests_have_the_memory_that_they_were_fitted_to():
    first = {"time_scale": 110, "independent_share": 0.2}
    births = simulated(NestLaw.fitted(first, {"time_scale": 60}), [4000] * 300)
    found = [Memory(births, harmonic).summary() for harmonic in (1, 2)]
    assert [each["time_scale"] for each in found] == pytest.approx([110, 60], rel=0.15)
    assert found[0]["independent_share"] == pytest.approx(0.2, rel=0.15)


def test_a_short_series_has_no_errors_and_no_long_lags():
    days, latitudes, longitudes = independent(np.random.default_rng(0), 200, span=400)
    memory = axisym.longitude_memory(table((days, latitudes, longitudes, np.ones(200))))
    assert memory["standard_error"].isna().all()
    assert (memory["correlation"].isna() == (memory["lag"] > 14)).all()


@pytest.mark.parametrize("function", [axisym.longitude_memory, axisym.pooled_longitude_test])
@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda births: births.drop(columns="cycle"), "no column 'cycle'"),
        (lambda births: births.assign(cycle=np.nan), "cycle holds NaN"),
        (lambda births: births.assign(latitude=0), "hemisphere"),
        (lambda births: births.assign(longitude=np.nan), "longitude holds NaN"),
        (lambda births: births.iloc[:0], "too few"),
        (lambda births: "births.csv", "must be a table"),
    ],
)
def test_bad_tables_are_refused(function, spoil, cause):
    with pytest.raises(ValueError, match=cause):
        function(spoil(pd.DataFrame(table(simulated(LIKE_THE_SUN, [200] * 3)))))


def test_a_catalogue_of_one_cycle_has_a_memory_but_no_pooled_test():
    rng = np.random.default_rng(0)
    every = [made_up(*independent(rng, 300), catalogue="one")]
    every += [made_up(*independent(rng, 300), catalogue="two", cycle=n) for n in (23, 24)]
    tables = persistence_tables(every, seed=0)
    assert {row["catalogue"] for row in tables["memory"]} == {"one", "two"}
    assert [(row["catalogue"], row["main"]) for row in tables["pooled"]] == [("two", True)]


def nest_covariance(days):
    fading = np.exp(-np.abs(days[:, None] - days) / NEST_DAYS)
    neighbours = fading.sum(axis=1)
    return np.eye(len(days)) + NEST_PARTNERS * fading / np.sqrt(np.outer(neighbours, neighbours))


def test_the_default_test_is_the_formula_written_naively():
    days, latitudes, longitudes = independent(np.random.default_rng(0), 300, span=900)
    groups = made_up(days.round(), latitudes, longitudes)
    ranks = (stats.rankdata(groups.days) - 0.5) / 300
    cosines = np.cos(np.pi * np.arange(1, 7)[:, None] * ranks)
    cosines -= cosines.mean(axis=1, keepdims=True)
    covariance, z = nest_covariance(groups.days), unit_phasors(longitudes)
    noise = (cosines @ z).conj() @ np.linalg.solve(cosines @ covariance @ cosines.T, cosines @ z)
    expected = stats.f.sf(6 * abs(z.sum()) ** 2 / covariance.sum() / noise.real, 2, 12)
    assert clustered_pvalue(groups, "location", POLE, None) == pytest.approx(expected)


def test_the_scans_null_draws_have_the_same_covariance():
    days = np.array([0.0, 30, 35, 200, 900])
    sums = Nests(days, np.ones(5)).draw(np.random.default_rng(0), 40_000)
    np.testing.assert_allclose(np.cov(sums).real / 2, nest_covariance(days), atol=0.2)


def test_plain_numbers_as_times_get_six_terms():
    days, *angles = independent(np.random.default_rng(0), 100)
    x, dates = axisym.from_angles(*angles), made_up(days, *angles).times
    six = axisym.location_test(x, POLE, times=dates, terms=6).pvalue
    assert axisym.location_test(x, POLE, times=days).pvalue == six
    assert axisym.location_test(x, POLE, times=dates).pvalue > six


@pytest.mark.parametrize("years", [1, 2, 4, 12])
@pytest.mark.parametrize(("size", "lifetime"), [(6, 180), (5, 365)])
def test_the_defaults_hold_their_level_at_any_span(years, size, lifetime):
    """These nests are not the kind that the tests assume: they end sharply, and do not drift."""
    rng, counts = np.random.default_rng(0), []
    for _ in range(6):
        members, days = nests.layout(rng, size, lifetime, groups=2000)
        latitudes = nests.belt_latitudes(rng, members, days)
        kept = days < days.min() + 365 * years
        phasors = nests.draw_phasors(rng, members, 0.0, 200).compress(kept, axis=1)
        found = nests.pole_rejections(days[kept], latitudes[kept], phasors, {"default": None})
        counts.append(
            {test: count for (test, method), count in found.items() if method == "default"}
            | nests.scan_rejections(rng, days[kept], phasors, None, 199)
        )
    assert pd.DataFrame(counts).sum().max() / 1200 <= 0.07


def test_on_one_year_the_default_scan_holds_where_six_terms_fail():
    rng = np.random.default_rng(0)
    members, days = nests.layout(rng, 12, 180)
    kept = (days > 1200) & (days < 1565)
    latitudes = nests.belt_latitudes(rng, members, days)[kept]
    phasors, rates = nests.draw_phasors(rng, members, 0.0, 200)[:, kept].T, []
    for terms in (None, 6):
        search = FrameSearch(days[kept], latitudes, terms)
        pvalues = search.null_law(199, rng).pvalue(search.least_log_pvalues(phasors))
        rates.append(np.mean(pvalues <= 0.05))
    assert rates[0] <= 0.07 < 0.25 < rates[1]


@pytest.mark.parametrize(("mode", "test"), [(1, "location"), (2, "scatter")])
def test_the_asymmetrys_region_leaves_out_zero_just_when_the_test_rejects(mode, test):
    rng, rejected = np.random.default_rng(0), []
    for _ in range(30):
        days, latitudes, longitudes = independent(rng, 400)
        longitudes -= 14 / mode * np.sin(mode * np.radians(longitudes - 100))
        groups = made_up(days, latitudes, longitudes)
        fit = asymmetry(groups, None, mode)
        rejected.append(clustered_pvalue(groups, test, POLE, None) <= 0.05)
        assert (fit["amplitude_lower"] > 0) == rejected[-1]
        assert not rejected[-1] or abs(fit["longitude"] - 100) < 50 / mode
    assert 0 < np.mean(rejected) < 1


@pytest.mark.slow
def test_the_span_study_shows_the_failure_of_six_terms_and_the_defaults_power():
    rows = pd.DataFrame(measured_sun.span_study(simulated(LIKE_THE_SUN, [4000] * 8), 400, 0))
    rows["rate"] = rows["rejections"] / rows["replications"]
    rates = rows.query("test == 'location'").set_index(["nests", "years", "kappa", "method"])[
        "rate"
    ]
    for source in ("measured", "real"):
        assert rates[source, 1, 0, "default"] <= 0.07 < 0.15 < rates[source, 1, 0, "six_terms"]
    assert rates["measured", 11, measured_sun.KAPPA, "default"] > 0.7

"""Rounded, repeated and clustered rows get the right answer, or none."""

import warnings
from functools import partial

import naive
import numpy as np
import pytest
from scipy import stats

import axisym
from axisym.simulation.level_designs import SYMMETRIC_SHAPES, Setting
from axisym.simulation.levels import SHAPES, measure_setting

TESTS = [axisym.hybrid_test, partial(axisym.omnibus_test, n_resamples=49, rng=0)]


def said(test, *arguments, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        test(*arguments, **options)
    return " ".join(str(warning.message) for warning in caught)


def rounded(x, step):
    return axisym.from_angles(*step * np.round(np.array(axisym.to_angles(x)) / step))


@pytest.mark.parametrize("axial", [False, True])
@pytest.mark.parametrize(
    "shape", ["rounded_tight", "rounded_coarse", "listed_twice", "three_a_site"]
)
def test_the_level_holds(shape, axial):
    for row in measure_setting(shape, Setting(210, 1, also=("omnibus",), axial=axial), 60, 0):
        assert row["replications"] >= 57
        assert row["rejections"] <= stats.binom.isf(0.001, 60, 0.05)


def coordinates_rounded(seed):
    return naive.vmf_sample(3, 400, 8000, seed)[0].round(2)


def fives_favoured(seed):
    x = naive.vmf_sample(3, 300, 150, seed)[0]
    return np.vstack([rounded(x[:200], 5), rounded(x[200:], 1)])


def offset_and_stored_as_coordinates(seed):
    latitude, longitude = np.round(axisym.to_angles(naive.vmf_sample(3, 300, 4000, seed)[0]))
    return axisym.from_angles(latitude, longitude + 3.4).round(6)


@pytest.mark.parametrize(
    "draw", [coordinates_rounded, fives_favoured, offset_and_stored_as_coordinates]
)
def test_other_grids_are_undone_too(draw):
    results = [axisym.hybrid_test(draw(seed)) for seed in range(40)]
    assert np.mean(["rounded" in " ".join(result.notes) for result in results]) > 0.9
    assert sum(result.pvalue <= 0.05 for result in results) <= stats.binom.isf(0.001, 40, 0.05)


@pytest.mark.parametrize(("p", "eta", "n"), [(3, 5000, 200), (3, 1500, 300), (4, 3500, 300)])
def test_normalising_rounded_coordinates_changes_nothing(p, eta, n):
    for seed in range(5):
        x = naive.vmf_sample(p, n, eta, seed)[0].round(2)
        recorded, normalised = axisym.hybrid_test(x), axisym.hybrid_test(naive.unit(x))
        assert "rounded to 0.01" in normalised.notes[0]
        assert (normalised.n, normalised.pvalue) == (n, pytest.approx(recorded.pvalue))


def test_an_oval_is_still_found_after_its_rounding_is_undone():
    x = axisym.TangentElliptical([1, 2, 3], 3000, np.diag([4, 1])).rvs(400, rng=0)
    result = axisym.scatter_test(rounded(x, 1))
    assert (result.pvalue < 1e-4, len(result.notes)) == (True, 1)


@pytest.mark.parametrize("test", TESTS)
def test_one_file_has_one_answer_in_any_order_and_with_lines_reversed(test):
    x = rounded(naive.vmf_sample(3, 200, 5000)[0], 1)
    assert test(x[::-1]).pvalue == pytest.approx(test(x).pvalue)
    signs = np.random.default_rng(0).choice([-1, 1], (200, 1))
    assert test(signs * x, axial=True).pvalue == pytest.approx(test(x, axial=True).pvalue)


@pytest.mark.parametrize(("eta", "step", "n"), [(100, 1, 200), (100, 1, 1000), (5000, 0.1, 200)])
def test_harmless_rounding_and_the_ties_that_it_explains_are_left_alone(eta, step, n):
    for seed in range(10):
        x, theta = naive.vmf_sample(3, n, eta, seed)
        result = axisym.scatter_test(rounded(x, step), theta)
        assert result.statistic == pytest.approx(naive.scatter(rounded(x, step), theta))


def test_a_grid_is_left_alone_about_its_own_pole():
    longitudes = np.random.default_rng(0).integers(360, size=500)
    x = axisym.from_angles(np.repeat([88, 89], 250), longitudes)
    result = axisym.location_test(x, [0, 0, 1])
    assert result.statistic == pytest.approx(naive.location(x, np.array([0, 0, 1])))


@pytest.mark.parametrize("call", [*TESTS, axisym.estimate_axis, axisym.measure_asymmetry])
def test_where_nothing_valid_can_be_said_the_cause_is_named(call):
    with pytest.raises(ValueError, match="rounded to 1°"):
        call(rounded(naive.vmf_sample(3, 200, 25_000)[0], 1))
    with pytest.raises(ValueError, match="identical rows"):
        call(np.tile([0.6, 0, 0.8], (200_000, 1)))


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize("step", [1e-7, 0.1])
def test_repeats_that_no_grid_explains_count_once(test, step):
    x = rounded(naive.vmf_sample(3, 100, 20)[0], step)
    for repeated in (np.vstack([x, x]), np.vstack([x, x[:20]]), np.vstack([x, *[x[:1]] * 30])):
        assert (test(repeated).n, test(repeated).pvalue) == (100, test(x).pvalue)
    assert test(np.vstack([x, -x]), axial=True).n == 100


def test_a_file_on_a_coarse_grid_that_is_listed_twice_is_taken_once():
    x = rounded(naive.vmf_sample(3, 200, 5000)[0], 1)
    assert axisym.hybrid_test(np.vstack([x, x])).pvalue == pytest.approx(
        axisym.hybrid_test(x).pvalue
    )


def test_a_long_sample_is_screened_for_repeats_and_its_bad_row_is_named():
    x, theta = naive.vmf_sample(3, 100_000)
    assert axisym.hybrid_test(np.vstack([x, x[:10_000]]), theta).n == 100_000
    x[50_000:] *= 2
    with pytest.raises(ValueError, match="row 50000 "):
        axisym.hybrid_test(x, theta)


def test_one_direction_at_two_times_is_two_observations():
    x, theta = naive.vmf_sample(3, 50)
    assert axisym.hybrid_test(np.vstack([x, x]), theta, times=np.arange(100)).n == 100


@pytest.mark.parametrize("test", TESTS)
def test_each_cluster_counts_once_by_its_mean(test):
    x = SHAPES["three_a_site"](120, 3, np.random.default_rng(0))
    sites, means = (
        [f"site {row // 3}" for row in range(120)],
        naive.unit(x.reshape(40, 3, 3).sum(1)),
    )
    result = test(x, clusters=sites)
    assert (result.n, result.pvalue) == (40, pytest.approx(test(means).pvalue))
    axis = axisym.estimate_axis(x, clusters=sites)
    assert axis.cone() == pytest.approx(axisym.estimate_axis(means).cone())
    assert test(x, axis, clusters=sites).pvalue == result.pvalue
    signs = np.random.default_rng(0).choice([-1, 1], (120, 1))
    lines = test(signs * x, axial=True, clusters=sites)
    assert lines.statistic == pytest.approx(test(means, axial=True).statistic, abs=0.05)


def test_a_single_cluster_is_tested_within_itself():
    x = naive.vmf_sample(3, 40)[0]
    result = axisym.hybrid_test(x, clusters=["site"] * 40)
    assert result.pvalue == axisym.hybrid_test(x).pvalue
    assert "one cluster" in result.notes[0]


@pytest.mark.parametrize("angular", [20, lambda t: np.exp(-30 * t**2)], ids=["lineation", "girdle"])
def test_lines_taken_for_arrows_draw_a_hint(angular):
    x = axisym.TangentElliptical(axisym.from_angles(10, 120), angular, np.eye(2)).rvs(100, rng=0)
    lower = x * np.sign(x[:, 2:])
    turn = np.linalg.qr(np.random.default_rng(0).normal(size=(3, 3)))[0]
    for rows in (lower, lower @ turn):
        assert "axial=True" in said(axisym.hybrid_test, rows)
        assert "axial=True" in said(axisym.estimate_axis, rows)
        assert not said(axisym.hybrid_test, rows, axial=True)
    assert not said(axisym.hybrid_test, lower, [0, 0, 1])


@pytest.mark.parametrize("shape", SYMMETRIC_SHAPES)
def test_ordinary_samples_are_taken_as_they_are(shape):
    rng = np.random.default_rng(0)
    for x in [SHAPES[shape](n, 3, rng) for n in (12, 30, 200) * 3]:
        with warnings.catch_warnings(record=True, action="always") as caught:
            assert axisym.hybrid_test(x).notes == ()
        assert all("little power" in str(warning.message) for warning in caught)


@pytest.mark.parametrize(("n", "p", "theta"), [(15, 3, "mean"), (20, 5, "auto"), (30, 20, "auto")])
def test_a_small_cluster_draws_no_warning(n, p, theta):
    assert not said(axisym.hybrid_test, naive.vmf_sample(p, n, 2000)[0], theta)

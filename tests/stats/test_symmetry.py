import dataclasses
import subprocess
import sys
import tracemalloc
from functools import partial

import naive
import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats
from threadpoolctl import threadpool_info, threadpool_limits

import axisym
from axisym.stats import validation

ANY_AXIS = [
    axisym.scatter_test,
    axisym.location_test,
    axisym.hybrid_test,
    partial(axisym.hybrid_test, combine="fisher"),
]
GIVEN_AXIS = [axisym.watson_test, axisym.gine_test, axisym.covariance_test, axisym.joint_test]


@pytest.mark.parametrize(("p", "n"), [(3, 57), (4, 130), (9, 41), (40, 12), (3, 2100)])
@pytest.mark.parametrize("name", ["location", "scatter", "watson", "covariance", "gine"])
def test_statistics_equal_the_printed_formulas(name, p, n):
    x, theta = naive.vmf_sample(p, n)
    result = getattr(axisym, f"{name}_test")(x, theta)
    assert result.statistic == pytest.approx(getattr(naive, name)(x, theta), rel=1e-8)


def test_a_sample_longer_than_one_piece_is_pooled():
    x, theta = naive.vmf_sample(4, 40_000)
    u = naive.parts(x, theta)[1]
    second = u.T @ u / len(u)
    expected = len(u) * (3 * np.sum(u.mean(axis=0) ** 2) + 7.5 * (np.sum(second**2) - 1 / 3))
    assert axisym.hybrid_test(x, theta).statistic == pytest.approx(expected, rel=1e-8)


def test_joint_tests_are_quadratic_forms_in_the_joint_covariance():
    x, theta = naive.vmf_sample(4, 80)
    v, u = naive.parts(x, theta)
    stacked = np.concatenate([v @ u, u.sum(axis=0)]) / np.sqrt(80)
    joint = np.kron([[np.mean(v**2), v.mean()], [v.mean(), 1]], np.eye(3) / 3)
    form, scatter = stacked @ np.linalg.solve(joint, stacked), naive.scatter(x, theta)
    expected = {
        "location": (form, 6),
        "both": (form + scatter, 11),
        "scatter": (form - naive.location(x, theta) + scatter, 8),
    }
    for include, (statistic, df) in expected.items():
        result = axisym.joint_test(x, theta, include)
        assert (result.statistic, result.df) == (pytest.approx(statistic), df)


def test_semiparametric_test_follows_the_supplement():
    x, _ = naive.vmf_sample(4, 90)
    result = axisym.semiparametric_location_test(x, "mean", target=lambda t: np.exp(t + 2 * t**3))
    expected = naive.semiparametric(x, result.theta, lambda t: 1 + 6 * t**2, lambda t: 12 * t)
    assert result.statistic == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("target", [0.5, 7, lambda t: np.exp(3 * t)])
def test_the_vmf_test_is_the_semiparametric_test_at_any_vmf_target(target):
    x, _ = naive.vmf_sample(5, 90)
    general = axisym.semiparametric_location_test(x, "pca", target=target)
    assert general.statistic == pytest.approx(axisym.location_test(x, "pca").statistic, rel=1e-6)


@pytest.mark.parametrize(("test", "key"), [("parametric", "angular"), ("semiparametric", "target")])
def test_an_uneven_angular_function_does_not_depend_on_the_eigenvectors_sign(test, key):
    def g(t):
        return np.exp(20 * (t - 0.9)) + np.exp(3 * (-t - 0.9))

    x = axisym.TangentElliptical([0, 0, 1], g, np.eye(2)).rvs(500, rng=0)
    run = partial(getattr(axisym, f"{test}_location_test"), **{key: g})
    theta = axisym.estimate_axis(x, "pca").theta
    expected = run(x, theta * np.sign(theta[2])).pvalue
    assert [run(side * x, "pca").pvalue for side in (1, -1)] == pytest.approx([expected] * 2)


def test_parametric_test_follows_the_supplement():
    x, _ = naive.vmf_sample(3, 90)
    mass = integrate.quad(lambda t: np.exp(3 * t), -1, 1)[0]
    i = integrate.quad(lambda t: 3 * np.sqrt(1 - t * t) * np.exp(3 * t), -1, 1)[0] / mass
    j = integrate.quad(lambda t: 9 * (1 - t * t) * np.exp(3 * t), -1, 1)[0] / mass
    result = axisym.parametric_location_test(x, "pca", angular=3)
    v, u = naive.parts(x, result.theta)
    assert axisym.parametric_location_test(-x, "pca", angular=3).pvalue == pytest.approx(
        result.pvalue
    )
    delta = (1 - i / j * 3 * np.sqrt(1 - v**2)) @ u / np.sqrt(90)
    assert result.statistic == pytest.approx(2 * delta @ delta / (1 - i * i / j), rel=1e-7)
    with pytest.raises(ValueError, match="arcsin"):
        axisym.parametric_location_test(x, angular=lambda t: np.exp(2 * np.arcsin(t)))


@pytest.mark.parametrize("seed", range(6))
def test_invariance_to_rotation_sign_and_row_order(seed):
    p = 3 + seed % 3
    x, theta = naive.vmf_sample(p, 80, eta=8, seed=seed)
    turn = stats.ortho_group.rvs(p, random_state=seed)
    moved = np.random.default_rng(seed).permutation(x) @ turn.T
    for test in ANY_AXIS + GIVEN_AXIS + ([axisym.kuiper_test] if p == 3 else []):
        assert test(moved, -turn @ theta).pvalue == pytest.approx(test(x, theta).pvalue, rel=1e-8)
    for test in ANY_AXIS:
        for axis in ("auto", "mean", "pca"):
            assert test(moved, axis).pvalue == pytest.approx(test(x, axis).pvalue, rel=1e-8)


@pytest.mark.parametrize("offset", [0, 1e-16, 1e-12, 1e-8, 1e-4])
def test_an_axis_next_to_minus_e1_is_accurate(offset):
    x, theta = naive.vmf_sample(3, 50, eta=0.5)[0], naive.unit([-1, offset, -offset])
    expected = naive.scatter(x, theta) + naive.location(x, theta)
    assert axisym.hybrid_test(x, theta).statistic == pytest.approx(expected, rel=1e-11)


def test_high_dimensional_calibration():
    x, theta = naive.vmf_sample(60, 30)
    q = naive.location(x, theta) + naive.scatter(x, theta)
    z = (q - (60 * 61 - 4) / 2) / np.sqrt(60 * 61 - 4)
    result = axisym.hybrid_test(x, theta, method="high_dimensional")
    assert result.pvalue == pytest.approx(stats.norm.sf(z))
    with pytest.raises(ValueError, match="given axis"):
        axisym.scatter_test(x, "mean", method="high_dimensional")
    with pytest.warns(axisym.AxisWarning) as caught:
        axisym.scatter_test(x, "mean")
    assert any("not small beside" in str(warning.message) for warning in caught)
    assert {warning.filename for warning in caught} == {__file__}


def test_monte_carlo_is_exact_at_a_tiny_n():
    rng = np.random.default_rng(1)
    law = axisym.TangentElliptical([0, 0, 1], 2, np.eye(2))
    pvalues = [
        axisym.hybrid_test(x, [0, 0, 1], method="monte_carlo", n_resamples=9, rng=rng).pvalue
        for x in law.rvs((1500, 4), rng)
    ]
    values, counts = np.unique(pvalues, return_counts=True)
    np.testing.assert_allclose(values, np.arange(1, 11) / 10)
    assert stats.chisquare(counts).pvalue > 1e-3


@pytest.mark.parametrize("test", [*ANY_AXIS, *GIVEN_AXIS, axisym.kuiper_test])
def test_monte_carlo_meets_the_asymptotic_law(test):
    x, theta = naive.vmf_sample(3, 150)
    for axis in [theta, "mean"] if test in ANY_AXIS else [theta]:
        simulated = test(x, axis, method="monte_carlo", n_resamples=1999, rng=0)
        assert simulated.pvalue == pytest.approx(test(x, axis).pvalue, abs=0.05)


def test_fisher_stays_finite_when_a_pvalue_underflows():
    x = axisym.TangentVonMisesFisher([0, 0, 1], 2, [1, 0], 50).rvs(5000, rng=0)
    fisher, summed = (axisym.hybrid_test(x, [0, 0, 1], how) for how in ("fisher", "sum"))
    assert fisher.pvalue == 0
    assert fisher.statistic == pytest.approx(summed.statistic, rel=1e-12)


@pytest.mark.parametrize("test", ANY_AXIS + GIVEN_AXIS)
def test_points_on_the_axis_are_left_out(test):
    x, theta = naive.vmf_sample(3, 40)
    with pytest.warns(axisym.AxisWarning, match="2 of 42"):
        result = test(np.vstack([theta, x, -theta]), theta)
    assert (result.n, result.pvalue) == (40, pytest.approx(test(x, theta).pvalue))


@pytest.mark.parametrize(
    ("angular", "chosen"), [(1, "mean"), (lambda t: np.exp(-8 * t * t), "pca")]
)
@pytest.mark.slow
def test_auto_picks_the_fit_estimator_and_its_error_is_honest(angular, chosen):
    theta = naive.unit([1, 2, 3])
    samples = axisym.TangentElliptical(theta, angular, np.eye(2)).rvs((200, 600), rng=0)
    estimates = [axisym.estimate_axis(x) for x in samples]
    assert {estimate.estimator for estimate in estimates} == {chosen}
    misses = np.degrees([np.arccos(abs(estimate.theta @ theta)) for estimate in estimates])
    stated = np.mean([estimate.standard_error for estimate in estimates])
    assert np.sqrt(np.mean(misses**2)) == pytest.approx(stated, rel=0.1)


def test_a_poorly_determined_axis_warns():
    with pytest.warns(axisym.AxisWarning, match="poorly determined"):
        axisym.scatter_test(naive.unit(np.random.default_rng(0).normal(size=(200, 3))))


def test_antipodal_pairs():
    x = naive.vmf_sample(3, 40, eta=10)[0]
    both = np.vstack([x, -x])
    assert axisym.location_test(both).pvalue == pytest.approx(1)
    with pytest.raises(ValueError, match="sum to zero"):
        axisym.location_test(both, "mean")


@pytest.mark.parametrize("p", [3, 5])
def test_clustered_tests_follow_the_formula_with_tied_times(p):
    x, theta = naive.vmf_sample(p, 120)
    times = np.random.default_rng(0).integers(0, 25, 120)
    v, u = naive.parts(x, theta)
    outer = (u[:, :, None] * u[:, None] - np.eye(p - 1) / (p - 1)).reshape(120, -1)
    pvalues = []
    for test, z in [
        (axisym.location_test, u),
        (axisym.scatter_test, outer),
        (axisym.covariance_test, v[:, None] * u),
    ]:
        result, df = test(x, theta, times=times, terms=4), test(x, theta).df
        pvalues.append(stats.f.sf(naive.clustered(z, times, 4), df, 4 * df))
        assert (result.pvalue, result.df_denominator) == (pytest.approx(pvalues[-1]), 4 * df)
    hybrid = axisym.hybrid_test(x, theta, times=times, terms=4)
    assert hybrid.pvalue == pytest.approx(stats.combine_pvalues(pvalues[:2]).pvalue)

    result = axisym.location_test(x, "pca", times=times)
    v, u = naive.parts(x, result.theta)
    d = (p - 2) * np.sum(v / np.sqrt(1 - v**2)) / ((p - 1) * v.sum())
    corrected = (1 - d * np.sqrt(1 - v**2))[:, None] * u
    assert result.statistic == pytest.approx(naive.clustered(corrected, times, 6))


def test_times_may_be_numbers_or_dates():
    x, theta = naive.vmf_sample(3, 50)
    days = np.random.default_rng(0).permutation(50)
    dates = pd.Series(pd.Timestamp("2001-01-01", tz="UTC") + pd.to_timedelta(days, "D"))
    forms = [days, dates, dates.dt.tz_localize(None), dates.astype(str), days.astype(str)]
    assert len({axisym.location_test(x, theta, times=t, terms=6).pvalue for t in forms}) == 1


GOOD, POLE = naive.vmf_sample(3, 40)[0], [0, 0, 1]


def spoiled(row):
    return np.vstack([GOOD[:7], row, GOOD[7:]])


@pytest.mark.parametrize(
    ("x", "theta", "options", "message"),
    [
        (spoiled([np.nan, 0, 1]), POLE, {}, "row 7 of x holds NaN"),
        (spoiled([np.inf, 0, 1]), "auto", {}, "row 7 of x holds NaN or an infinite"),
        (spoiled([0, 0, 0]), POLE, {}, "row 7 of x is the zero vector"),
        (spoiled([0, 3, 4]), POLE, {}, "row 7 of x has length 5"),
        (GOOD[0], POLE, {}, r"shape \(n, p\)"),
        (GOOD[:, :2], POLE, {}, "at least 3 columns"),
        (GOOD[:2], POLE, {}, "too few points"),
        ([POLE, POLE, [0, 0, -1], *GOOD[:2]], POLE, {}, "too few points off the axis"),
        (GOOD, POLE, {"clusters": range(39)}, "one label a row"),
        (GOOD, POLE, {"clusters": [0, 1] * 20}, "too few clusters"),
        (GOOD, POLE, {"clusters": [*"abc" * 13, None]}, "missing in row 39"),
        (GOOD, POLE, {"clusters": pd.Series([None, *range(39)], dtype="Int64")}, "in row 0"),
        (GOOD, POLE, {"clusters": range(40), "times": range(40)}, "cannot go with times"),
        ([["a", "b", "c"]] * 5, POLE, {}, "real numbers"),
        (pd.DataFrame(spoiled([np.nan] * 3)).astype("Float64"), POLE, {}, "row 7"),
        (GOOD, POLE, {"times": np.ma.masked_equal(range(40), 5)}, "row 5"),
        (GOOD + 0j, POLE, {}, "complex"),
        (GOOD, [0, 0, 0], {}, "theta is the zero vector"),
        (GOOD, [0, 1], {}, "theta must be a vector of length 3"),
        (GOOD, "median", {}, "theta"),
        (GOOD, POLE, {"method": "exact"}, "method"),
        (GOOD, POLE, {"combine": "max"}, "combine"),
        (GOOD, POLE, {"method": "monte_carlo", "n_resamples": 0}, "n_resamples"),
        (GOOD, POLE, {"method": "monte_carlo", "times": range(40)}, "times cannot go with"),
        (GOOD, POLE, {"times": range(39)}, "times must have one entry"),
        (GOOD, POLE, {"times": [1] * 40}, "distinct times"),
        (GOOD, POLE, {"times": [*range(39), np.nan]}, "row 39"),
        (GOOD, POLE, {"times": range(40), "terms": 0}, "terms"),
    ],
)
def test_bad_input_is_named(x, theta, options, message):
    with pytest.raises(ValueError, match=message):
        axisym.hybrid_test(x, theta, **options)


def test_rounded_rows_are_normalised_and_the_input_is_untouched():
    rounded = GOOD.round(3)
    result = axisym.scatter_test(rounded, POLE)
    assert result.statistic == pytest.approx(naive.scatter(naive.unit(rounded), np.array(POLE)))
    np.testing.assert_array_equal(rounded, GOOD.round(3))
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.pvalue = 1


@pytest.mark.parametrize(
    ("test", "n", "p", "limit"),
    [
        (axisym.hybrid_test, 500_000, 3, 12e6),
        (axisym.hybrid_test, 200, 5000, 50e6),
        (axisym.gine_test, 5000, 3, 10e6),
        (lambda x, theta: axisym.CosineDensity(x, theta).highest_density_set(), 20_000, 3, 50e6),
    ],
)
def test_no_large_matrix_is_formed(test, n, p, limit):
    x = naive.unit(np.random.default_rng(0).normal(size=(n, p)))
    tracemalloc.start()
    test(x, np.ones(p))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < limit


def test_blas_keeps_to_one_thread_inside_a_test_and_is_restored(monkeypatch):
    def threads():
        return max(pool["num_threads"] for pool in threadpool_info() if "numpy" in pool["filepath"])

    seen, chunks = [], validation.unit_chunks
    monkeypatch.setattr(validation, "unit_chunks", lambda x: seen.append(threads()) or chunks(x))
    with threadpool_limits(2):
        axisym.hybrid_test(GOOD, POLE)
        axisym.estimate_axis(GOOD)
        assert (set(seen), threads()) == ({1}, 2)


def test_the_statistics_load_nothing_heavy():
    homes = {name: getattr(axisym, name).__module__ for name in axisym.__all__}
    names = ", ".join(name for name, home in homes.items() if home.startswith("axisym.stats"))
    code = f"from axisym import {names}; import sys; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "axisym.stats.symmetry.public_tests" in loaded
    assert not {"snakemake", "pandas", "matplotlib"} & set(loaded)

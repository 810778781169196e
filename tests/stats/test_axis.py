"""The estimated axis: the default's level in small samples, its side, its cone, and lines."""

import tracemalloc
from functools import partial

import naive
import numpy as np
import pytest
from scipy import stats

import axisym
from axisym.simulation import levels
from axisym.simulation.level_designs import Setting
from axisym.simulation.levels import SHAPES, true_axis

pytestmark = pytest.mark.filterwarnings("ignore::axisym.AxisWarning")
PAPER_TESTS = [axisym.scatter_test, axisym.location_test, axisym.hybrid_test]


def draw(shape, n, p=3, seed=0):
    return SHAPES[shape](n, p, np.random.default_rng(seed))


def rates(shape, setting, count):
    rows = levels.measure_setting(shape, setting, count, 0)
    return {row["test"]: row["rejections"] / count for row in rows}


def most_by_chance(count):
    """A rate that a true 5% passes once in a thousand runs."""
    return stats.binom.isf(0.001, count, 0.05) / count


@pytest.mark.parametrize(
    ("shape", "n", "p", "axial"),
    [
        ("narrow_girdle", 8, 3, False),
        ("weak_unimodal", 50, 3, False),
        ("small_circle", 20, 3, True),
        ("small_circle", 20, 4, False),
        ("two_rings", 30, 3, False),
        ("tight", 8, 10, True),
    ],
)
def test_the_default_and_its_cone_hold_their_level_in_small_samples(shape, n, p, axial):
    found = rates(shape, Setting(n, 1, also=("cone",), p=p, axial=axial), 150)
    assert max(found.values()) <= most_by_chance(150)


@pytest.mark.parametrize("axial", [False, True])
@pytest.mark.parametrize(
    ("shape", "n"),
    [
        ("wild_points", 100),
        ("cluster_in_girdle", 300),
        ("cluster_in_background", 300),
        ("thin_bands", 1200),
    ],
)
@pytest.mark.slow
def test_the_default_holds_its_level_where_the_mean_and_the_eigenvectors_fail(shape, n, axial):
    assert max(rates(shape, Setting(n, 1, axial=axial), 60).values()) <= most_by_chance(60)


@pytest.mark.parametrize(
    ("shape", "n", "p", "kind"),
    [
        ("wild_points", 100, 3, "mode"),
        ("thin_bands", 300, 3, "circle"),
        ("thin_bands", 300, 5, "circle"),
    ],
)
def test_a_searched_axis_has_an_honest_error_and_ignores_rotations_and_order(shape, n, p, kind):
    samples = [draw(shape, n, p, seed) for seed in range(40)]
    found = [axisym.estimate_axis(x) for x in samples]
    assert {axis.estimator for axis in found} == {kind}
    misses = np.degrees([np.arccos(abs(axis.theta @ true_axis(p))) for axis in found])
    stated = np.mean([axis.standard_error for axis in found])
    assert np.sqrt(np.mean(misses**2)) == pytest.approx(stated, rel=0.25)
    turn = stats.ortho_group.rvs(p, random_state=0)
    moved = axisym.hybrid_test(samples[0][::-1] @ turn.T)
    assert moved.statistic == pytest.approx(axisym.hybrid_test(samples[0]).statistic, rel=1e-6)


def cluster_among_uniform(n, p, in_cluster, seed):
    x = np.random.default_rng(seed).normal(size=(n, p))
    x[:in_cluster] = true_axis(p) + 0.03 * x[:in_cluster] / np.sqrt(p)
    return naive.unit(x)


@pytest.mark.parametrize(
    ("n", "p", "in_cluster"),
    [(60, 201, 12), (100, 60, 95), (30, 300, 28), (15, 300, 3), (30, 300, 0)],
)
def test_the_default_holds_its_level_among_wild_points_in_many_dimensions(n, p, in_cluster):
    samples = [cluster_among_uniform(n, p, in_cluster, seed) for seed in range(80)]
    assert np.mean([axisym.hybrid_test(x).pvalue <= 0.05 for x in samples]) <= most_by_chance(80)


def test_in_many_dimensions_a_thin_ring_is_found_and_a_lone_point_is_no_ring():
    for seed in range(4):
        x = cluster_among_uniform(450, 220, 0, seed)
        assert axisym.estimate_axis(x).estimator != "circle"
    x[:, 0] = np.random.default_rng(0).normal(0.03, 0.001, 450)
    axis = axisym.estimate_axis(naive.unit(x))
    assert (axis.estimator, axis.theta[0]) == ("circle", pytest.approx(1, abs=1e-3))


def test_oval_bands_are_tested_about_their_own_axis():
    law = axisym.TangentElliptical(
        true_axis(3), lambda t: np.exp(-500 * (np.abs(t) - 0.577) ** 2), np.diag([1.6, 1])
    )
    for x in law.rvs((10, 1000), rng=0):
        assert abs(axisym.estimate_axis(x).theta @ true_axis(3)) > 0.9999


def test_the_elongation_of_a_cluster_with_wild_points_is_measured_about_its_mode():
    found = [
        axisym.measure_asymmetry(draw("oval_with_wild_points", 200, seed=s)) for s in range(60)
    ]
    assert np.mean([not f.interval[0] < 2.5 < f.interval[1] for f in found]) <= most_by_chance(60)


def test_the_contest_of_axes_costs_little_power():
    samples = draw("elliptical_2.5", 150 * 80).reshape(150, 80, 3)
    lost = [
        (axisym.hybrid_test(x, "mean").pvalue <= 0.05) - (axisym.hybrid_test(x).pvalue <= 0.05) * 1
        for x in samples
    ]
    assert np.mean(lost) <= 0.05


@pytest.mark.parametrize("shape", ["tight", "bipolar", "narrow_girdle"])
def test_a_large_sample_with_a_clear_axis_gets_the_papers_statistic(shape):
    x = draw(shape, 200)
    result = axisym.scatter_test(x)
    assert result.statistic == pytest.approx(naive.scatter(x, result.theta))
    assert axisym.hybrid_test(x).pvalue == axisym.hybrid_test(x, result.estimator).pvalue


@pytest.mark.parametrize("method", ["auto", "mean", "pca"])
@pytest.mark.parametrize("seed", range(4))
def test_the_axis_points_at_the_data(method, seed):
    x, theta = naive.vmf_sample(3 + seed % 2, 50, eta=30, seed=seed)
    for side in (1, -1):
        assert axisym.estimate_axis(side * x, method).theta @ theta * side > 0.99
        assert axisym.hybrid_test(side * x, method).theta @ theta * side > 0.99


def test_the_cone_of_a_tight_cluster_is_fishers():
    x, _ = naive.vmf_sample(3, 40, eta=200)
    resultant = np.linalg.norm(x.sum(axis=0))
    alpha95 = np.degrees(np.arccos(1 - (40 - resultant) / resultant * (20 ** (1 / 39) - 1)))
    axis = axisym.estimate_axis(x)
    assert axis.cone() == pytest.approx(alpha95, rel=0.03)
    assert axis.cone(0.5) < axis.cone() < axis.cone(0.999)
    with pytest.raises(ValueError, match="between 0 and 1"):
        axis.cone(95)


@pytest.mark.parametrize("shape", ["tight", "narrow_girdle"])
@pytest.mark.slow
def test_the_cone_covers_at_ten_points(shape):
    misses = rates(shape, Setting(10, 1, also=("cone",)), 300)["cone"]
    assert stats.binomtest(round(300 * misses), 300, 0.05).pvalue > 0.001


def test_a_girdles_cone_has_the_degrees_of_freedom_of_its_sandwich():
    x = draw("narrow_girdle", 12)
    axis = axisym.estimate_axis(x)
    design = x @ axisym.tangent_basis(axis.theta)
    slopes = np.linalg.inv(design.T @ design) @ design.T
    residual = np.eye(12) - design @ slopes
    form = np.diag((slopes**2).sum(axis=0) / np.diag(residual)) @ residual
    expected = np.trace(form) ** 2 / np.trace(form @ form)
    assert axis._laws[0][1].df_denominator == pytest.approx(expected)
    assert expected < 10


@pytest.mark.parametrize("method", ["auto", "mean", "pca"])
def test_an_estimate_as_theta_counts_as_estimated(method):
    x = draw("unimodal", 40)
    axis = axisym.estimate_axis(x, method)
    for test in [*PAPER_TESTS, partial(axisym.omnibus_test, n_resamples=19, rng=0)]:
        assert repr(test(x, axis)) == repr(test(x, method))
    np.testing.assert_allclose(axisym.decompose(x, axis).cosines, x @ axis.theta)
    with pytest.raises(ValueError, match="not that of x"):
        axisym.hybrid_test(x[1:], axis)
    with pytest.raises(ValueError, match="given axis"):
        axisym.watson_test(x, axis)
    with pytest.raises(ValueError, match="given axis"):
        axisym.TangentVonMisesFisher.fit(x, axis)


@pytest.mark.parametrize(("shape", "p"), [("unimodal", 3), ("girdle", 4), ("small_circle", 3)])
def test_no_result_for_lines_changes_when_rows_are_negated(shape, p):
    x = draw(shape, 60, p)
    x[:5, 0] = 0  # perpendicular to the first given axis
    x = naive.unit(x)
    negated = x * np.random.default_rng(1).choice([-1, 1], (60, 1))
    calls = [
        *PAPER_TESTS,
        partial(axisym.hybrid_test, method="monte_carlo", n_resamples=49, rng=0),
        partial(axisym.hybrid_test, times=np.arange(60)),
        partial(axisym.omnibus_test, n_resamples=49, rng=0),
        axisym.measure_asymmetry,
    ]
    for theta in (np.eye(p)[0], true_axis(p), "auto", "pca"):
        for call in calls:
            one, other = (vars(call(rows, theta, axial=True)) for rows in (x, negated))
            np.testing.assert_equal(one, other)
    assert repr(axisym.estimate_axis(x, axial=True)) == repr(
        axisym.estimate_axis(negated, axial=True)
    )


def test_lines_are_folded_towards_a_given_axis():
    x, theta = draw("girdle", 80), true_axis(3)
    folded = x * np.sign(x @ theta)[:, None]
    expected = naive.location(folded, theta) + naive.scatter(folded, theta)
    assert axisym.hybrid_test(x, theta, axial=True).statistic == pytest.approx(expected)


def test_a_horizontal_line_leans_neither_way():
    dipping, flat = axisym.from_angles(40, [0, 50, 130, 200]), axisym.from_angles(0, [10, 20, 30])
    result = axisym.location_test(np.vstack([dipping, flat]), [0, 0, 1], axial=True)
    assert result.statistic == pytest.approx(naive.location(dipping, np.array([0, 0, 1])))
    with pytest.warns(axisym.AxisWarning, match="perpendicular"):
        assert axisym.location_test(flat, [0, 0, 1], axial=True).pvalue == 1


def test_an_estimate_from_lines_plunges_and_makes_the_test_axial():
    x = draw("tight", 30)
    axis = axisym.estimate_axis(-x, axial=True)
    assert axis.theta @ true_axis(3) > 0.99
    assert repr(axisym.hybrid_test(x, axis)) == repr(axisym.hybrid_test(x, axial=True))
    with pytest.raises(ValueError, match="lines have no mean"):
        axisym.estimate_axis(x, "mean", axial=True)
    with pytest.raises(ValueError, match="estimated from lines"):
        axisym.parametric_location_test(x, axis, angular=5)


def test_a_cone_of_lines_with_equal_eigenvalues_has_its_axis_found():
    rng = np.random.default_rng(0)
    x = axisym.from_angles(rng.normal(35.26, 1, 100), rng.uniform(0, 360, 100))
    axis = axisym.estimate_axis(x, axial=True)
    assert (axis.estimator, axis.theta[2]) == ("circle", pytest.approx(1, abs=1e-4))


def test_a_wide_sample_needs_no_square_matrix():
    x = naive.unit(np.random.default_rng(0).normal(size=(40, 4000)) + 0.5)
    tracemalloc.start()
    axisym.hybrid_test(x)
    theta = axisym.estimate_axis(x, "pca").theta
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 30e6
    assert abs(theta @ np.linalg.svd(x, full_matrices=False)[2][0]) == pytest.approx(1)


def normal_cluster(seed, n, spreads):
    return naive.unit(np.random.default_rng(seed).normal(size=(n, 3)) * [*spreads, 0] + [0, 0, 1])


@pytest.mark.parametrize("n", [30, 50, 99])
def test_an_elongated_cluster_of_lines_is_not_taken_for_a_girdle(n):
    for seed in range(30):
        assert axisym.estimate_axis(normal_cluster(seed, n, (0.5, 0.1)), axial=True).theta[2] > 0.9


def test_an_oval_of_two_polarities_does_not_hide_behind_its_vague_mean():
    for seed in range(30):
        x = normal_cluster(seed, 90, (0.2, 0.07))
        x[:40] *= -1
        assert axisym.estimate_axis(x).cone() < 4
        assert axisym.hybrid_test(x).pvalue == pytest.approx(
            axisym.hybrid_test(x, "pca").pvalue, abs=1e-4
        )


def test_where_few_lines_could_be_a_cluster_or_a_girdle_the_cone_holds_both():
    axes = [axisym.estimate_axis(normal_cluster(s, 12, (0.5, 0.1)), axial=True) for s in range(30)]
    girdles = [axis for axis in axes if axis.theta[2] < 0.5]
    assert len(girdles) > 5
    assert np.mean([axis.cone() > 80 for axis in girdles]) > 0.5


def test_monte_carlo_about_an_unclear_axis_is_never_below_the_limits_pvalue():
    for seed in range(20):
        x = draw("small_circle", 20, seed=seed)
        resampled = axisym.location_test(x, method="monte_carlo", n_resamples=19, rng=0)
        assert resampled.pvalue >= axisym.location_test(x).pvalue

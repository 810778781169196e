"""The omnibus test, and the size of what it finds."""

from functools import partial

import naive
import numpy as np
import pytest
from scipy import stats

import axisym
from axisym.simulation.levels import SHAPES, true_axis
from axisym.stats.symmetry import omnibus
from axisym.stats.symmetry.omnibus import affordable_degree, harmonic_norms

pytestmark = pytest.mark.filterwarnings("ignore::axisym.AxisWarning")
POLE = [0, 0, 1]


@pytest.mark.parametrize("q", [2, 3, 4, 9, 12, 40])
def test_harmonic_sums_equal_the_addition_theorem(q):
    rng = np.random.default_rng(q)
    signs, weights = naive.unit(rng.normal(size=(2, 25, q))), rng.normal(size=(3, 2, 25))
    highest = affordable_degree(q)
    found = harmonic_norms(np.moveaxis(signs, -1, 0), weights, highest)
    for degree in range(1, highest + 1):
        kernel = naive.harmonic_kernel(signs[1], degree)
        assert found[1, degree - 1] == pytest.approx([w @ kernel @ w for w in weights[:, 1]])


@pytest.mark.parametrize(("p", "axial"), [(3, False), (4, True)])
def test_it_is_exact_about_a_given_axis(p, axial):
    rng = np.random.default_rng(0)
    pvalues = [
        axisym.omnibus_test(x, true_axis(p), axial=axial, n_resamples=4, rng=rng).pvalue
        for x in SHAPES["two_rings"](500 * 6, p, rng).reshape(500, 6, p)
    ]
    values, counts = np.unique(pvalues, return_counts=True)
    np.testing.assert_allclose(values, np.arange(1, 6) / 5)
    assert stats.chisquare(counts).pvalue > 1e-3


@pytest.mark.parametrize("shape", ["two_rings", "wild_points"])
def test_it_holds_its_level_where_moments_give_a_poor_axis(shape):
    rng = np.random.default_rng(0)
    samples = [SHAPES[shape](40, 3, rng) for _ in range(100)]
    rejections = sum(
        axisym.omnibus_test(x, n_resamples=19, rng=rng).pvalue <= 0.05 for x in samples
    )
    assert rejections <= stats.binom.isf(0.01, 100, 0.05)


@pytest.mark.parametrize(
    ("shape", "p", "n"),
    [("two_rings", 10, 50), ("two_rings", 20, 200), ("cluster_in_background", 15, 200)],
)
def test_the_search_finds_a_sharp_axis_in_many_dimensions(shape, p, n):
    rng = np.random.default_rng(0)
    axes = [axisym.estimate_axis(SHAPES[shape](n, p, rng)).theta for _ in range(40)]
    assert np.mean(np.abs(axes @ true_axis(p)) > np.cos(np.radians(5))) >= 0.95


def test_it_finds_the_axis_of_rings_that_have_no_mean_and_equal_eigenvalues():
    rng = np.random.default_rng(0)
    latitudes = rng.choice([-35.26, 35.26], (5, 80)) + rng.normal(0, 0.3, (5, 80))
    samples = axisym.from_angles(latitudes, rng.uniform(0, 360, (5, 80)))
    assert np.median([axisym.omnibus_test(x, n_resamples=39, rng=0).pvalue for x in samples]) > 0.05


@pytest.mark.parametrize("theta", [true_axis(3), "auto"], ids=["given", "estimated"])
@pytest.mark.parametrize(
    ("shape", "kind"),
    [
        ("elliptical_2.5", (2, False)),
        ("elongated", (2, False)),
        ("three_spokes", (3, False)),
        ("four_spokes", (4, False)),
        ("crossed_ovals", (2, True)),
    ],
)
def test_it_rejects_and_names_each_kind(shape, kind, theta):
    x = SHAPES[shape](400, 3, np.random.default_rng(0))
    result = axisym.omnibus_test(x, theta, n_resamples=39, rng=0)
    assert (result.pvalue, result.harmonic, result.varying) == (1 / 40, *kind)


@pytest.mark.parametrize("p", [4, 7, 25])
def test_it_finds_a_lean_in_any_dimension(p):
    x = axisym.TangentVonMisesFisher(np.ones(p), 9, np.eye(p - 1)[0], p / 2).rvs(150, rng=0)
    result = axisym.omnibus_test(x, np.ones(p), n_resamples=39, rng=0)
    assert (result.pvalue, result.harmonic) == (1 / 40, 1)


@pytest.mark.parametrize("shape", ["unimodal", "two_rings"])
@pytest.mark.parametrize("p", [3, 4])
def test_rotation_and_row_order_change_nothing(shape, p):
    x = SHAPES[shape](50, p, np.random.default_rng(p))
    turn = stats.ortho_group.rvs(p, random_state=0)
    moved = np.random.default_rng(0).permutation(x) @ turn.T
    for theta, turned in (("auto", "auto"), (true_axis(p), -turn @ true_axis(p))):
        one = axisym.omnibus_test(x, theta, n_resamples=49, rng=1)
        other = axisym.omnibus_test(moved, turned, n_resamples=49, rng=1)
        assert (one.statistic, one.pvalue) == pytest.approx((other.statistic, other.pvalue))


@pytest.mark.parametrize(("p", "axial"), [(3, False), (3, True), (5, False)])
@pytest.mark.parametrize("estimated", [False, True])
def test_the_limit_for_large_samples_agrees_with_resampling(p, axial, estimated, monkeypatch):
    x = SHAPES["unimodal"](300, p, np.random.default_rng(p))
    run = partial(axisym.omnibus_test, x, "auto" if estimated else true_axis(p), axial=axial, rng=0)
    resampled = run()
    monkeypatch.setattr(omnibus, "_MOST_RESAMPLED_COORDINATES", 0)
    monkeypatch.setattr(omnibus, "_MOST_REESTIMATED_COORDINATES", 0)
    assert run().pvalue == pytest.approx(resampled.pvalue, abs=0.07)


def test_an_exact_ring_is_judged_by_its_longitudes_alone():
    for theta in (POLE, "auto"):
        even = axisym.from_angles(20, np.random.default_rng(0).uniform(0, 360, 60))
        assert axisym.omnibus_test(even, theta, n_resamples=99, rng=0).pvalue > 0.05
        half = axisym.from_angles(20, np.random.default_rng(0).uniform(0, 180, 60))
        assert axisym.omnibus_test(half, theta, n_resamples=99, rng=0).pvalue == 0.01


@pytest.mark.parametrize("theta", [POLE, "auto"], ids=["given", "estimated"])
@pytest.mark.slow
def test_the_elongation_of_a_normal_cluster_is_its_ratio_of_variances(theta):
    rng, angle = np.random.default_rng(0), np.radians(40)
    along, across = np.array(
        [[np.cos(angle), np.sin(angle), 0], [-np.sin(angle), np.cos(angle), 0]]
    )
    covered = []
    for first, second in rng.normal(0, 0.05, (200, 2, 150, 1)):
        found = axisym.measure_asymmetry(
            naive.unit(POLE + 2 * first * along + second * across), theta
        )
        miss = np.degrees(np.arccos(abs(found.direction @ along)))
        covered.append(
            [found.interval[0] < 4 < found.interval[1], miss < (found.direction_error or 90)]
        )
    assert np.mean(covered, axis=0) == pytest.approx([0.95, 0.95], abs=0.045)


@pytest.mark.parametrize("harmonic", [1, 3])
def test_a_lean_and_spokes_are_sized_by_their_mean_resultant(harmonic):
    rng = np.random.default_rng(0)
    turns = rng.vonmises(0, 1, (200, 100)) + 2 * np.pi * rng.integers(harmonic, size=(200, 100))
    samples = axisym.from_angles(rng.uniform(40, 80, (200, 100)), 10 + np.degrees(turns) / harmonic)
    found = [axisym.measure_asymmetry(x, POLE, harmonic) for x in samples]
    truth = 1 - stats.circvar(rng.vonmises(0, 1, 400_000))
    assert np.mean(
        [low < truth < high for low, high in (f.interval for f in found)]
    ) == pytest.approx(0.95, abs=0.045)
    misses = [
        abs((axisym.to_angles(f.direction)[1] + 180) % 360 - 190) < f.direction_error for f in found
    ]
    assert np.mean(misses) == pytest.approx(0.95, abs=0.045)


def test_a_symmetric_sample_has_no_direction():
    found = axisym.measure_asymmetry(axisym.from_angles(60, np.arange(0, 360, 9)), POLE)
    assert (found.size, found.interval[0], found.direction_error) == (pytest.approx(1), 1, None)
    assert found.interval[1] > 2


def test_what_cannot_be_measured_is_refused():
    with pytest.raises(ValueError, match="3 dimensions only"):
        axisym.measure_asymmetry(naive.vmf_sample(4, 50)[0], harmonic=3)
    with pytest.raises(ValueError, match="girdle of lines"):
        axisym.measure_asymmetry(
            SHAPES["narrow_girdle"](99, 3, np.random.default_rng(0)), harmonic=1, axial=True
        )

import naive
import numpy as np
import pytest
from scipy import integrate, optimize, stats

import axisym

RNG = np.random.default_rng(0)
LATITUDES = np.r_[RNG.normal(-18, 5, 300), RNG.normal(15, 6, 400), 70]
X = axisym.from_angles(LATITUDES, RNG.uniform(0, 360, len(LATITUDES)))
V, POLE = X[:, 2], [0, 0, 1]


def test_bandwidth_equals_the_unbinned_two_stage_rule():
    n, scale = len(V), min(V.std(ddof=1), stats.iqr(V) / 1.349)
    gaps = V[:, None] - V
    g = (64 / (7 * np.sqrt(2) * n)) ** (1 / 9) * scale
    z = gaps / g
    psi6 = np.mean((z**6 - 15 * z**4 + 45 * z**2 - 15) * stats.norm.pdf(z)) / g**7
    g = (-6 / (np.sqrt(2 * np.pi) * psi6 * n)) ** (1 / 7)
    z = gaps / g
    psi4 = np.mean((z**4 - 6 * z**2 + 3) * stats.norm.pdf(z)) / g**5
    expected = (2 * np.sqrt(np.pi) * psi4 * n) ** -0.2
    assert axisym.CosineDensity(X, POLE).bandwidth == pytest.approx(expected, rel=1e-7)


def test_estimate_set_and_modes_match_scipy():
    ours = axisym.CosineDensity(X, POLE)
    theirs = stats.gaussian_kde(V, ours.bandwidth / V.std(ddof=1))
    np.testing.assert_allclose(ours.pdf(V), theirs(V), rtol=1e-10)
    found = ours.highest_density_set(0.9)
    assert found.threshold == pytest.approx(np.quantile(theirs(V), 0.1), rel=1e-7)
    assert (len(found.intervals), len(ours.modes)) == (2, 3)
    for ends, mode in zip(found.intervals, found.modes, strict=True):
        np.testing.assert_allclose(theirs(ends), found.threshold, rtol=1e-6)
        top = optimize.minimize_scalar(
            lambda v: -theirs(v)[0], bounds=ends, options={"xatol": 1e-9}
        )
        assert mode == pytest.approx(top.x, abs=1e-6)


@pytest.mark.parametrize("p", [3, 5])
def test_the_implied_density_integrates_to_one_on_the_sphere(p):
    x = axisym.TangentElliptical(np.eye(p)[0], lambda t: np.exp(-20 * t * t), np.eye(p - 1))
    estimate = axisym.CosineDensity(x.rvs(500, rng=0), np.eye(p)[0])
    angles = np.linspace(0.05, np.pi - 0.05, 2000)
    meridian = np.outer(np.cos(angles), np.eye(p)[0]) + np.outer(np.sin(angles), np.eye(p)[1])
    rings = {3: 2 * np.pi, 5: 2 * np.pi**2}[p] * np.sin(angles) ** (p - 2)
    assert integrate.trapezoid(estimate.sphere_pdf(meridian) * rings, angles) == pytest.approx(1)


@pytest.mark.parametrize(("p", "eta"), [(3, 20), (3, 5000), (4, 20), (10, 100)])
@pytest.mark.parametrize("side", [1, -1])
def test_a_cluster_has_its_true_peak_at_the_pole(p, eta, side):
    x, theta = naive.vmf_sample(p, 1000, eta)
    estimate = axisym.CosineDensity(x, side * theta)
    peak, opposite = estimate.sphere_pdf([theta, -theta])
    assert peak == pytest.approx(stats.vonmises_fisher(theta, eta).pdf(theta), rel=0.2)
    assert opposite < 1e-9
    cosines = np.cos(np.linspace(np.pi, 0, 20_001))
    assert integrate.trapezoid(estimate.pdf(cosines), cosines) == pytest.approx(1, abs=0.01)
    assert estimate.pdf(1.01 * side) == 0
    if p == 3:
        found = estimate.highest_density_set(0.9)
        assert (estimate.modes.tolist(), found.modes) == ([side], [side])
        assert np.ptp(found.intervals) == pytest.approx(np.log(10) / eta, rel=0.15)


def test_a_cap_leaves_a_band_elsewhere_to_the_kernels():
    cluster = axisym.TangentElliptical(POLE, 30, np.eye(2)).rvs(300, rng=0)
    x = np.vstack([cluster, X[:-1]])
    ours = axisym.CosineDensity(x, POLE, bandwidth=0.02)
    theirs = stats.gaussian_kde(x[:, 2], 0.02 / x[:, 2].std(ddof=1))
    np.testing.assert_allclose(ours.pdf([-0.3, 0.25]), theirs([-0.3, 0.25]), rtol=0.01)
    assert ours.pdf(1) == pytest.approx(0.3 * 30, rel=0.2)


def test_decomposition_rebuilds_the_points():
    x, theta = naive.vmf_sample(5, 20)
    cosines, signs = axisym.decompose(x, theta)
    tangent = np.sqrt(1 - cosines**2)[:, None] * signs @ axisym.tangent_basis(theta).T
    np.testing.assert_allclose(np.outer(cosines, theta) + tangent, x, atol=1e-13)
    np.testing.assert_array_equal(axisym.tangent_basis(POLE), np.eye(3)[:, :2])
    np.testing.assert_allclose(axisym.to_angles(X)[0], LATITUDES)


def test_points_that_tie_at_the_threshold_are_in_the_set():
    x = axisym.from_angles(np.repeat([10, 20, 30], [50, 30, 20]), 0)
    intervals = axisym.CosineDensity(x, POLE).highest_density_set(0.9).intervals
    assert all(any(low <= v <= high for low, high in intervals) for v in x[:, 2])

import mpmath
import numpy as np
import pytest
from scipy import integrate, special, stats

from axisym.stats.numerics.geometry import decomposition
from axisym.stats.symmetry.null_laws import (
    ChiSquared,
    GineLimit,
    KuiperLimit,
    NormalLimit,
    VarianceRatio,
    holm,
)
from axisym.stats.symmetry.procedures import PROCEDURES, rejects


@pytest.mark.parametrize(("df", "x"), [(2, 5000), (5, 1500), (3, 2), (501, 4000), (500_000, 6e5)])
def test_chi_squared_log_tail(df, x):
    exact = mpmath.log(mpmath.gammainc(df / 2, x / 2, regularized=True))
    assert ChiSquared(df).log_tail(x) == pytest.approx(float(exact), rel=1e-10)


@pytest.mark.parametrize(("df", "f"), [(2, 3.0), (2, 1e60), (300, 50.0)])
def test_f_log_tail(df, f):
    exact = mpmath.log(mpmath.betainc(3 * df, df / 2, 0, 6 / (6 + f), regularized=True))
    assert VarianceRatio(df, 6 * df).log_tail(f) == pytest.approx(float(exact), rel=1e-10)


def test_tabulated_five_percent_points():
    assert KuiperLimit().critical_value(0.05) == pytest.approx(1.747, abs=5e-4)
    assert GineLimit(3).critical_value(0.05) == pytest.approx(2.748, abs=5e-4)


@pytest.mark.parametrize("q", [2, 3, 7, 30])
def test_gine_eigenvalues_match_the_kernel(q):
    def mean(f):
        weighted = integrate.quad(lambda a: f(a) * np.sin(a) ** (q - 2), 0, np.pi)[0]
        return weighted / special.beta(0.5, (q - 1) / 2)

    half = (q - 3) / 2
    values, counts = GineLimit(q).spectrum
    for k in range(1, 6):

        def harmonic(a, k=k):
            return special.eval_jacobi(k, half, half, np.cos(a)) / special.binom(k + half, k)

        scale = 2 * mean(np.sin)
        expected = mean(lambda a, s=scale: (1.5 - 2 * a / np.pi - np.sin(a) / s) * harmonic(a))
        assert values[k - 1] == pytest.approx(expected, rel=1e-6, abs=1e-13)
        assert counts[k - 1] == pytest.approx(1 / mean(lambda a: harmonic(a) ** 2), rel=1e-5)


@pytest.mark.parametrize("q", [2, 3, 10, 999, 4999])
def test_gine_tail_matches_draws_of_its_series(q):
    law = GineLimit(q)
    values, counts = (column[:40] for column in law.spectrum)
    chis = np.random.default_rng(0).chisquare(counts, (40_000, len(counts)))
    draws = 1.5 + (chis - counts) @ values
    shares = np.array([0.01, 0.3, 0.5, 0.6, 0.9, 0.99])
    np.testing.assert_allclose(law.tail(np.quantile(draws, shares)), 1 - shares, atol=0.01)
    tails = law.log_tail(np.r_[np.linspace(0, 6, 61), 30, 300, 3e4])
    assert np.isfinite(tails).all()
    assert (np.diff(tails) <= 1e-9).all()


def test_gine_far_tail_follows_its_leading_term():
    values, counts = GineLimit(2).spectrum
    factor = np.prod((1 - values[1:] / values[0]) ** (-counts[1:] / 2))
    expected = np.log(factor) - 200 / (2 * values[0])
    assert GineLimit(2).log_tail(200) == pytest.approx(expected, abs=0.01)


def test_holm():
    adjusted = holm([0.04, np.nan, 0.01, 0.03, 0.9])
    np.testing.assert_allclose(adjusted, [0.09, np.nan, 0.04, 0.09, 0.9])


@pytest.mark.parametrize("level", [1e-12, 1e-4, 0.05, 0.5, 0.999])
def test_critical_values_are_scipys_and_invert_each_tail(level):
    for df in (1, 4, 5000):
        assert ChiSquared(df).critical_value(level) == pytest.approx(stats.chi2.isf(level, df))
    for law in (KuiperLimit(), GineLimit(2), GineLimit(9), VarianceRatio(2, 12), NormalLimit(5000)):
        assert law.tail(law.critical_value(level)) == pytest.approx(level, rel=1e-8)


@pytest.mark.parametrize("p", [3, 4, 8])
def test_gines_floor_changes_no_decision(p):
    rng, gine = np.random.default_rng(p), PROCEDURES["gine"]
    points = rng.normal(size=(p, 400, 30))
    points[1] += np.linspace(0, 1, 400)[:, None]
    points[2] *= rng.uniform(1, 3, (400, 1))
    parts = decomposition(points / np.linalg.norm(points, axis=0), np.eye(p)[0])
    statistics, critical = gine.statistic(parts), GineLimit(p - 1).critical_value(0.05)
    assert (gine.floor(parts) < statistics).all()
    assert 0.2 < np.mean(gine.floor(parts) > critical) < 0.9
    assert (rejects(gine, parts, 0.05) == (statistics > critical)).all()

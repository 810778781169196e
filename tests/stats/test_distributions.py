import math

import mpmath
import naive
import numpy as np
import pytest
from scipy import stats

import axisym
from axisym import NestedTangentVonMisesFisher, TangentElliptical, TangentVonMisesFisher
from axisym.stats.distributions.components import FisherBingham, Mixture, von_mises_fisher
from axisym.stats.distributions.draws import vmf_cosines

SHAPE = np.array([[2, 0.5, 0], [0.5, 1, -0.3], [0, -0.3, 0.7]])
TURN = stats.ortho_group.rvs(4, random_state=0)
LAWS = {
    "elliptical": TangentElliptical([1, -2, 3, 1], 2, SHAPE),
    "own basis": TangentElliptical(TURN[0], 1, SHAPE, TURN[1:].T),
    "negative eta": TangentElliptical([-1, 0, 0], -2, SHAPE[:2, :2]),
    "weak": TangentVonMisesFisher([1, 2, 3], 0.3, [1, 1], 1.5),
    "p = 6": TangentVonMisesFisher(np.ones(6), 2, np.arange(5), 1),
    "p = 2": TangentVonMisesFisher([1, 2], 1.5, [-1], 0.7),
    "p = 2, elliptical": TangentElliptical([1, 2], lambda t: 2 + t, [[1]]),
    "scalar function": TangentVonMisesFisher([1, 2, 3], lambda t: math.exp(-3 * t * t), [0, 1], 1),
    "reducing function": TangentElliptical([0, 0, 1], lambda t: np.max([t, 0 * t]), np.eye(2)),
    "cap": TangentElliptical([1, 0, 2, 2], lambda t: 1.0 * (t > 0.3), SHAPE),
    "distribution": TangentElliptical([0, 1, 0, 1], stats.beta(3, 2, -1, 2), SHAPE),
    "new-style": TangentVonMisesFisher([0, 1, 1], stats.Uniform(a=-0.5, b=0.9), [1, 0], 1),
    "central Gaussian": axisym.AngularCentralGaussian(SHAPE),
    "nested": NestedTangentVonMisesFisher(TURN[:3], 1, [1.5, 1]),
    "fully nested": NestedTangentVonMisesFisher(TURN, 1, [1, 1, 0.8]),
}


def moments(x):
    first, second = np.triu_indices(x.shape[1])
    return np.column_stack([np.ones(len(x)), x, x[:, first] * x[:, second], x**3])


def assert_sample_follows(sample, density):
    """The sample's moments equal the density's, integrated over uniform points."""
    p = sample.shape[1]
    uniform = naive.unit(np.random.default_rng(1).normal(size=(150_000, p)))
    area = 2 * np.pi ** (p / 2) / math.gamma(p / 2)
    integrand, drawn = moments(uniform) * (area * density(uniform))[:, None], moments(sample)
    error = np.sqrt(integrand.var(axis=0) / len(uniform) + drawn.var(axis=0) / len(sample))
    assert (np.abs(integrand.mean(axis=0) - drawn.mean(axis=0)) < 4.5 * error).all()


@pytest.mark.parametrize("name", LAWS)
def test_each_sampler_follows_its_own_density(name):
    assert_sample_follows(LAWS[name].rvs(100_000, rng=0), LAWS[name].pdf)


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize(("eta", "ovalness"), [(2, 0), (2, 2.5), (0, 1), (9, 1)])
def test_fisher_bingham_sampler(eta, ovalness, dtype):
    def kernel(x):
        return np.exp(eta * x[:, 0] + ovalness * (x[:, 1] ** 2 - x[:, 2] ** 2))

    nodes, weights = np.polynomial.legendre.leggauss(80)
    mass = 2 * np.pi * weights @ (np.exp(eta * nodes) * np.i0(ovalness * (1 - nodes**2)))
    law = FisherBingham(eta, np.array([0, ovalness, -ovalness]))
    sample = law.draw(np.random.default_rng(0), 100_000, dtype)
    assert sample.dtype == dtype
    assert_sample_follows(sample.T.astype(float), lambda x: kernel(x) / mass)


def test_mixture_sampler():
    first, second = np.eye(3)[:2]
    law = Mixture([von_mises_fisher(first, 5), von_mises_fisher(second, 2)])
    assert_sample_follows(
        law.draw(np.random.default_rng(0), 100_000, np.float64).T,
        lambda x: (
            (stats.vonmises_fisher(first, 5).pdf(x) + stats.vonmises_fisher(second, 2).pdf(x)) / 2
        ),
    )


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize(("p", "eta"), [(2, 0.5), (2, 5), (3, 0.5), (3, 5), (4, 5), (20, 30)])
def test_vmf_cosines_match_scipy(p, eta, dtype):
    ours = vmf_cosines(np.random.default_rng(0), p, eta, 30_000, dtype)[0]
    theirs = stats.vonmises_fisher(np.eye(p)[0], eta).rvs(30_000, random_state=1)[:, 0]
    assert stats.ks_2samp(ours, theirs).pvalue > 1e-3


def exact_log_peak(p, eta):
    with mpmath.workdps(40):
        half = mpmath.mpf(p) / 2
        area = 2 * mpmath.pi**half / mpmath.gamma(half)
        return float(eta - mpmath.log(area * mpmath.hyp0f1(half, mpmath.mpf(eta) ** 2 / 4)))


@pytest.mark.parametrize("p", [2, 3, 4, 50, 1000])
@pytest.mark.parametrize("eta", [0, 1e-300, 1e-8, 0.9, 50, 150, 1e4, 1e8])
def test_extreme_concentrations_and_dimensions(p, eta):
    theta = np.eye(p)[0]
    law = TangentVonMisesFisher(theta, eta, np.eye(p - 1)[0], eta)
    assert law.logpdf(theta) == pytest.approx(exact_log_peak(p, eta), rel=1e-11, abs=1e-10)
    x = law.rvs(400, rng=0)
    np.testing.assert_allclose(np.linalg.norm(x, axis=1), 1, atol=1e-14)
    assert np.isfinite(law.logpdf(x)).all()
    if eta == 1e8:
        spread = eta * np.square(x[:, 1:]).sum(axis=1)
        assert stats.kstest(spread, stats.chi2(p - 1).cdf).pvalue > 1e-3


@pytest.mark.parametrize(("p", "eta"), [(2, 3), (3, 3), (3, 1e5), (200, 50)])
def test_a_function_gives_the_density_of_its_number(p, eta):
    numeric = TangentElliptical(np.ones(p), eta, np.eye(p - 1))
    general = TangentElliptical(np.ones(p), lambda t: np.exp(eta * (t - 1)), np.eye(p - 1))
    x = general.rvs(2000, rng=0)
    np.testing.assert_allclose(general.logpdf(x), numeric.logpdf(x), rtol=0, atol=1e-8)
    assert stats.ks_2samp(x.sum(axis=1), numeric.rvs(2000, rng=1).sum(axis=1)).pvalue > 1e-3


def test_the_basis_only_relabels():
    x, basis = LAWS["own basis"].rvs(20, rng=0), TURN[1:].T
    change = axisym.tangent_basis(TURN[0]).T @ basis
    same = TangentElliptical(TURN[0], 1, change @ SHAPE @ change.T)
    np.testing.assert_allclose(same.logpdf(x), LAWS["own basis"].logpdf(x))
    skewed = TangentVonMisesFisher(TURN[0], 1, [1, 0, 0], 2, basis)
    nested = NestedTangentVonMisesFisher(TURN[:2], 1, [2])
    np.testing.assert_allclose(nested.logpdf(x), skewed.logpdf(x))


def test_shapes_of_samples_and_densities():
    law = LAWS["weak"]
    assert law.rvs(0).shape == (0, 3)
    assert law.pdf(law.rvs((2, 5), rng=0)).shape == (2, 5)
    assert np.ndim(law.pdf([0, 0, 1])) == 0


@pytest.mark.parametrize("name", ["own basis", "negative eta", "weak", "p = 2"])
def test_fits_recover_the_truth_with_honest_errors(name):
    truth = LAWS[name]
    fits = [type(truth).fit(x, truth.theta, truth.basis) for x in truth.rvs((150, 800), rng=0)]
    for parameter in set(fits[0].standard_errors) - {"mu"}:
        estimates = np.array([getattr(fit, parameter) for fit in fits])
        errors = np.mean([fit.standard_errors[parameter] for fit in fits], axis=0)
        assert (np.abs(estimates.mean(axis=0) - getattr(truth, parameter)) < 0.4 * errors).all()
        np.testing.assert_allclose(estimates.std(axis=0), errors, rtol=0.22)
    if name == "weak":
        misses = np.degrees([np.arccos(fit.mu @ truth.mu) for fit in fits])
        assert np.sqrt(np.mean(misses**2)) == pytest.approx(fits[0].standard_errors["mu"], rel=0.25)


def test_a_function_that_reduces_its_argument_is_called_point_by_point():
    assert LAWS["reducing function"].pdf([[0, 0, 1], [0, 0, -1]]) == pytest.approx([1 / np.pi, 0])


def test_fits_at_the_edges():
    thin = TangentElliptical([0, 0, 1], 2, [[1, 1 - 1e-7], [1 - 1e-7, 1]])
    fit = TangentElliptical.fit(thin.rvs(2000, rng=0), thin.theta)
    assert np.linalg.eigvalsh(fit.shape)[0] == pytest.approx(1e-7, rel=0.2)
    with pytest.raises(ValueError, match="one subspace"):
        TangentElliptical.fit(
            axisym.from_angles(np.arange(30), [0] * 20 + [*range(40, 50)]), [0, 0, 1]
        )


@pytest.mark.parametrize(("p", "kappa", "n"), [(3, 0.2, 50), (3, 2, 10), (3, 20, 10), (10, 2, 50)])
def test_the_fitted_kappa_is_unbiased(p, kappa, n):
    law = TangentVonMisesFisher(np.eye(p)[0], 5, np.eye(p - 1)[0], kappa)
    kappas = [TangentVonMisesFisher.fit(x, law.theta).kappa for x in law.rvs((400, n), rng=0)]
    assert abs(np.mean(kappas) - kappa) < 3 * stats.sem(kappas)


def test_the_fit_is_the_maximum_of_the_likelihood():
    x, theta = LAWS["elliptical"].rvs(200, rng=0), LAWS["elliptical"].theta
    oval, skew = TangentElliptical.fit(x, theta), TangentVonMisesFisher.fit(x, theta)
    for step in np.random.default_rng(0).normal(0, 1e-4, (10, 3, 3)):
        near = TangentElliptical(theta, oval.eta + step[0, 1], oval.shape + step + step.T)
        assert near.logpdf(x).sum() < oval.logpdf(x).sum()
        near = TangentVonMisesFisher(theta, skew.eta, skew.mu + step[0], skew.kappa)
        assert near.logpdf(x).sum() < skew.logpdf(x).sum()
    tight = TangentVonMisesFisher(theta, 1e8, [1, 0, 0], 1e6).rvs(2000, rng=0)
    fit = TangentVonMisesFisher.fit(tight, theta)
    assert (fit.eta, fit.kappa) == pytest.approx((1e8, 1e6), rel=0.1)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: TangentElliptical([0, 0, 1], 1, [[1, 2], [2, 1]]), "shape must be positive"),
        (lambda: TangentElliptical([0, 0, 1], 1, [[1, 0.5], [0, 1]]), "shape must be symmetric"),
        (lambda: TangentElliptical([0, 0, 1], 1, np.eye(3)), "2 × 2"),
        (lambda: TangentElliptical([0, 0, 1], np.nan, np.eye(2)), "angular"),
        (lambda: TangentElliptical([0, 0, 1], lambda t: t, np.eye(2)), "not negative"),
        (lambda: TangentElliptical([0, 0, 1], lambda t: 0, np.eye(2)), "angular is zero"),
        (lambda: TangentElliptical([0, 0, 1], stats.norm(), np.eye(2)), r"within \[-1, 1\]"),
        (lambda: TangentElliptical([0, 0, 1], 1, np.eye(2), np.eye(3)[:, 1:]), "basis"),
        (lambda: TangentVonMisesFisher([0, 0, 1], 1, [1, 0], -1), "kappa"),
        (lambda: TangentVonMisesFisher([0, 0, 1], 1, [1, 0, 0], 1), "mu"),
        (lambda: TangentVonMisesFisher.fit(np.eye(3), "mean"), "absorbs"),
        (lambda: NestedTangentVonMisesFisher([[1, 0, 0], [1, 1, 0]], 1, [1]), "orthonormal"),
        (lambda: TangentElliptical([0, 0, 1], stats.beta, np.eye(2)), "parameters set"),
        (lambda: LAWS["weak"].rvs(-1), "size"),
        (lambda: LAWS["weak"].pdf([[0, 0, 1], [0, 0, 2]]), "row 1"),
    ],
)
def test_bad_arguments_are_named(build, message):
    with pytest.raises(ValueError, match=message):
        build()

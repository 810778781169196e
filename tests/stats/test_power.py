import mpmath
import numpy as np
import pytest
from scipy import stats

import axisym

POLE = [0, 0, 1]


@pytest.mark.parametrize(
    ("p", "eta", "expected"),
    [
        (3, 5, 0.1707591),
        (3, 2, 0.1167342),
        (4, 5, 0.1058040),
        (3, 1e4, 0.2145822),
        (200, 50, 2.735283e-4),
        (3, 0, 1 - 3 * np.pi**2 / 32),
    ],
)
def test_relative_efficiency(p, eta, expected):
    assert axisym.relative_efficiency(p, eta) == pytest.approx(expected, rel=5e-7)


@pytest.mark.parametrize("p", [3, 10, 1000])
@pytest.mark.parametrize("eta", [1e-6, 3, 120, 2000, 1e8])
def test_relative_efficiency_by_the_printed_formula_and_by_the_integrals(p, eta):
    with mpmath.workdps(40):
        gammas = 2 * (mpmath.gamma(p / 2) / mpmath.gamma((p - 1) / 2)) ** 2 / (p - 1)
        middle, low, high = (mpmath.besseli((p - k) / 2, eta) for k in (1, 2, 0))
        exact = float(1 - gammas * middle**2 / (low * high))
    assert axisym.relative_efficiency(p, eta) == pytest.approx(exact, rel=1e-7, abs=5e-12)
    known = axisym.information_integrals(p, eta)
    assert 1 - known.i**2 / known.j == pytest.approx(exact, rel=1e-6)


def test_cross_information_in_closed_form():
    # g = 2 + t has φ_g g̃ = 1/4 on the 2-sphere, and f = exp(3 t) has φ_f = 3.
    known = axisym.information_integrals(3, lambda t: 2 + t, target=3)
    assert known == pytest.approx((np.pi / 8, 1, 3 * np.pi / 4, 6), rel=1e-8)


def test_a_distribution_has_the_integrals_of_its_function():
    by_function = axisym.information_integrals(3, lambda t: (1 + t) ** 4 * (1 - t))
    assert axisym.information_integrals(3, stats.beta(5, 2, -1, 2)) == pytest.approx(
        by_function, rel=1e-5
    )


def test_the_limit_warns_far_from_symmetry():
    with pytest.warns(UserWarning, match="too far from symmetry"):
        axisym.sample_size(axisym.TangentVonMisesFisher(POLE, 5, [1, 0], 2), method="asymptotic")
    with pytest.warns(UserWarning, match="simulated_power"):
        axisym.local_power(axisym.TangentVonMisesFisher(POLE, 5, [1, 0], 0.3), 500, axis="mean")


def test_noncentralities_of_the_corollaries():
    oval = axisym.TangentElliptical(POLE, 5, np.diag([1.2, 0.8]))
    skew = axisym.TangentVonMisesFisher(POLE, 5, [1, 0], 0.3)
    tests = ("scatter", "location", "hybrid")
    assert [axisym.noncentrality(oval, 100, t) for t in tests] == pytest.approx([2, 0, 2])
    assert [axisym.noncentrality(skew, 100, t) for t in tests] == pytest.approx([0, 4.5, 4.5])
    assert axisym.noncentrality(skew, 100, axis="mean") == pytest.approx(4.5 * 0.1707591)
    assert axisym.local_power(skew, 100) == pytest.approx(stats.ncx2.sf(9.487729, 4, 4.5))
    assert axisym.local_power(skew, 100, "scatter", level=0.01) == pytest.approx(0.01)


def test_sample_size_is_the_least_and_delivers_its_power():
    oval = axisym.TangentElliptical([1, 0, 0, 0], 3, np.diag([1.3, 1, 0.7]))
    n = axisym.sample_size(oval, 0.8, "scatter")
    assert (
        axisym.local_power(oval, n - 1, "scatter") < 0.8 <= axisym.local_power(oval, n, "scatter")
    )
    assert axisym.simulated_power(oval, n, "scatter", rng=0) == pytest.approx(0.8, abs=0.04)
    simulated = axisym.sample_size(oval, 0.8, "scatter", method="simulation", rng=0)
    assert simulated == pytest.approx(n, rel=0.12)
    with pytest.raises(ValueError, match="no local power"):
        axisym.sample_size(oval, 0.8, "location")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("eta", "kappa", "axis"), [(5, 0.5, "mean"), (50, 3, "mean"), (5, 2, "given")]
)
@pytest.mark.slow
def test_sample_size_delivers_its_power_where_the_limit_is_slow(eta, kappa, axis):
    skew = axisym.TangentVonMisesFisher(POLE, eta, [1, 0], kappa)
    n = axisym.sample_size(skew, 0.8, "location", axis=axis)
    assert 0.76 < axisym.simulated_power(skew, n, "location", axis=axis, rng=1) < 0.9

"""Power against a tangent distribution, and the sample size that reaches it."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

from axisym.stats import validation
from axisym.stats.axis import ESTIMATORS, warn
from axisym.stats.cosines import cosine_law
from axisym.stats.distributions import TangentElliptical, TangentVonMisesFisher
from axisym.stats.geometry import decomposition, traceless_norm
from axisym.stats.information import location_efficiency
from axisym.stats.procedures import PROCEDURES, rejects
from axisym.stats.validation import Seed

Alternative = TangentElliptical | TangentVonMisesFisher
_LARGEST_SIMULATED_N = 100_000


def _check(alternative: Alternative, test: str, axis: str) -> None:
    if not isinstance(alternative, Alternative) or alternative.p < 3:
        raise ValueError("alternative must be a tangent elliptical or vMF distribution with p ≥ 3")
    validation.choice(test, "test", ("scatter", "location", "hybrid"))
    validation.choice(axis, "axis", ("given", *ESTIMATORS))


def noncentrality(
    alternative: Alternative,
    n: int,
    test: str = "hybrid",
    *,
    axis: str = "given",
    target: Any = 1.0,
) -> float:
    """The statistic's non-centrality, taking `alternative` as a local one at this n.

    Corollaries 1, 3 and 5. `axis` is "given", or "mean" or "pca" for an estimated one; there
    `target` is the f of the semiparametric location test, by default the vMF one.
    """
    _check(alternative, test, axis)
    n, p = validation.whole_number(n, "n", 1), alternative.p
    if isinstance(alternative, TangentElliptical):
        size = (p - 1) * float(traceless_norm(alternative.shape)) / (2 * (p + 1))
        return 0.0 if test == "location" else n * size
    if test == "scatter":
        return 0.0
    size = alternative.kappa**2 / (p - 1)
    if axis != "given":
        size *= location_efficiency(
            cosine_law(p, alternative.angular), cosine_law(p, target, "target")
        )
    return n * size


def _warn_unless_local(alternative: Alternative, shift: float, axis: str, remedy: str) -> None:
    """`shift` is the non-centrality of one point. Past these bounds simulated power falls short."""
    skewed = isinstance(alternative, TangentVonMisesFisher) and alternative.kappa > 0.15
    if shift > 0.15 or (skewed and axis != "given"):
        warn(
            "this alternative is too far from symmetry for the asymptotic formula, which may "
            f"overstate the power: use {remedy}",
            UserWarning,
        )


def _chi_squared_power(test: str, p: int, shift: float, level: float) -> float:
    law = PROCEDURES[test].null_law(p - 1)
    return float(1 - special.chndtr(law.critical_value(level), law.df, min(shift, 1e9)))


def local_power(
    alternative: Alternative,
    n: int,
    test: str = "hybrid",
    *,
    axis: str = "given",
    level: float = 0.05,
    target: Any = 1.0,
) -> float:
    """Asymptotic power. It is a limit for small departures: check it with `simulated_power`."""
    shift = noncentrality(alternative, n, test, axis=axis, target=target)
    _warn_unless_local(alternative, shift / n, axis, "simulated_power")
    return _chi_squared_power(test, alternative.p, shift, validation.probability(level, "level"))


def simulated_power(
    alternative: Alternative,
    n: int,
    test: str = "hybrid",
    *,
    axis: str = "given",
    level: float = 0.05,
    replications: int = 2000,
    rng: Seed = None,
) -> float:
    """The share of simulated samples that the test rejects."""
    _check(alternative, test, axis)
    n = validation.whole_number(n, "n", validation.FEWEST_POINTS)
    replications = validation.whole_number(replications, "replications", 1)
    level = validation.probability(level, "level")
    generator = np.random.default_rng(rng)
    batch, rejections = max(1, 100_000 // (n * alternative.p)), 0
    for done in range(0, replications, batch):
        samples = alternative.rvs((min(batch, replications - done), n), generator)
        points = np.ascontiguousarray(np.moveaxis(samples, -1, 0))
        theta = alternative.theta if axis == "given" else ESTIMATORS[axis](points)
        parts = decomposition(points, theta, estimated=axis != "given")
        rejections += int(rejects(PROCEDURES[test], parts, level).sum())
    return rejections / replications


def _least_n(enough: Callable[[int], bool], largest: float, precision: float) -> int:
    low, high = validation.FEWEST_POINTS - 1, validation.FEWEST_POINTS
    while not enough(high):
        if high >= largest:
            raise ValueError(f"the test does not reach that power by n = {high:,}")
        low, high = high, int(min(2 * high, largest))
    while high - low > max(1, precision * high):
        middle = (low + high) // 2
        low, high = (low, middle) if enough(middle) else (middle, high)
    return high


def sample_size(
    alternative: Alternative,
    power: float = 0.8,
    test: str = "hybrid",
    *,
    axis: str = "given",
    level: float = 0.05,
    method: str = "asymptotic",
    replications: int = 2000,
    rng: Seed = None,
) -> int:
    """The least n at which `local_power`, or with method="simulation" the simulated power,
    reaches `power`."""
    validation.choice(method, "method", ("asymptotic", "simulation"))
    if validation.probability(power, "power") <= validation.probability(level, "level"):
        raise ValueError(f"power must exceed level, {level:g}; got {power:g}")
    if method == "simulation":
        generator = np.random.default_rng(rng)

        def enough(n: int) -> bool:
            return power <= simulated_power(
                alternative,
                n,
                test,
                axis=axis,
                level=level,
                replications=replications,
                rng=generator,
            )

        return _least_n(enough, _LARGEST_SIMULATED_N, 0.01)

    shift = noncentrality(alternative, 1, test, axis=axis)
    if shift < 1e-24:
        raise ValueError(f"the {test} test has no local power against this alternative")
    _warn_unless_local(alternative, shift, axis, "method='simulation'")
    return _least_n(
        lambda n: _chi_squared_power(test, alternative.p, n * shift, level) >= power, 1e30, 0
    )

"""Power against a tangent distribution, and the sample size that reaches it."""

from collections.abc import Callable
from functools import cache
from math import ceil
from typing import Any, get_args

import numpy as np
from scipy import special

from axisym.stats import validation
from axisym.stats.axis.estimators import ESTIMATORS
from axisym.stats.choices import PAPER_TEST_NAMES, PaperTest, PowerAxis, PowerMethod
from axisym.stats.distributions.angular import cosine_law
from axisym.stats.distributions.draws import batch_sizes
from axisym.stats.distributions.families import TangentElliptical, TangentVonMisesFisher
from axisym.stats.distributions.information import location_efficiency
from axisym.stats.numerics.geometry import decomposition, one_thread, traceless_norm
from axisym.stats.symmetry.procedures import PROCEDURES, rejects
from axisym.stats.validation import Seed, warn
from axisym.stats.wording import with_shared_docs

_SPARE_POWER = 0.05  # An asymptotic n that gives more than this in excess is too large.
Alternative = TangentElliptical | TangentVonMisesFisher
_LARGEST_SIMULATED_N, _MOST_SIMULATED_POINTS = 100_000, 10_000_000


def _check(alternative: Alternative, test: str, axis: str) -> None:
    if not isinstance(alternative, Alternative) or alternative.p < 3:
        raise ValueError("alternative must be a tangent elliptical or vMF distribution with p ≥ 3")
    validation.choice(test, "test", PAPER_TEST_NAMES)
    validation.choice(axis, "axis", get_args(PowerAxis))


@with_shared_docs
def noncentrality(
    alternative: Alternative,
    n: int,
    test: PaperTest = "hybrid",
    *,
    axis: PowerAxis = "given",
    target: Any = 1.0,
) -> float:
    """The statistic's non-centrality, taking `alternative` as a local one at this n.

    These are the corollaries of Sections 2.3, 2.4 and 4.

    Parameters
    ----------
    {alternative}
    n : int
        The sample size.
    {design}
    {target}

    Returns
    -------
    float
        The non-centrality of the statistic's chi-squared limit.

    Examples
    --------
    >>> import numpy as np, axisym
    >>> law = axisym.TangentVonMisesFisher([0, 0, 1], 5, mu=[1, 0], kappa=0.3)
    >>> round(axisym.noncentrality(law, 200, "location"), 2)
    9.0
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


@with_shared_docs
def local_power(
    alternative: Alternative,
    n: int,
    test: PaperTest = "hybrid",
    *,
    axis: PowerAxis = "given",
    level: float = 0.05,
    target: Any = 1.0,
) -> float:
    """Asymptotic power (Sections 2.3, 2.4 and 4).

    It is a limit for small departures, and warns past them: check it with `simulated_power`.

    Parameters
    ----------
    {alternative}
    n : int
        The sample size.
    {design}
    {level}
    {target}

    Returns
    -------
    float
        The chance of rejecting symmetry.

    Examples
    --------
    >>> import numpy as np, axisym
    >>> law = axisym.TangentVonMisesFisher([0, 0, 1], 5, mu=[1, 0], kappa=0.3)
    >>> round(axisym.local_power(law, 200, "location"), 2)
    0.77
    """
    shift = noncentrality(alternative, n, test, axis=axis, target=target)
    _warn_unless_local(alternative, shift / n, axis, "simulated_power")
    return _chi_squared_power(test, alternative.p, shift, validation.probability(level, "level"))


@one_thread()
@with_shared_docs
def simulated_power(
    alternative: Alternative,
    n: int,
    test: PaperTest = "hybrid",
    *,
    axis: PowerAxis = "given",
    level: float = 0.05,
    replications: int = 2000,
    rng: Seed = None,
) -> float:
    """Power by simulation, as in Section 5.

    Parameters
    ----------
    {alternative}
    n : int
        The sample size.
    {design}
    {level}
    replications : int
        How many samples are simulated.
    {rng}

    Returns
    -------
    float
        The share of simulated samples that the test rejects.

    Examples
    --------
    >>> import numpy as np, axisym
    >>> law = axisym.TangentVonMisesFisher([0, 0, 1], 5, mu=[1, 0], kappa=0.3)
    >>> round(axisym.simulated_power(law, 200, "location", rng=1), 2)
    0.75
    """
    _check(alternative, test, axis)
    n = validation.whole_number(n, "n", validation.FEWEST_POINTS)
    replications = validation.whole_number(replications, "replications", 1)
    level = validation.probability(level, "level")
    generator = np.random.default_rng(rng)
    batch, rejections = max(1, 100_000 // (n * alternative.p)), 0
    for size in batch_sizes(replications, batch):
        samples = alternative.rvs((size, n), generator)
        points = np.ascontiguousarray(np.moveaxis(samples, -1, 0))
        theta = alternative.theta if axis == "given" else ESTIMATORS[axis](points)
        parts = decomposition(points, theta, estimated=axis != "given")
        rejections += int(rejects(PROCEDURES[test], parts, level).sum())
    return rejections / replications


def _least_n(enough: Callable[[int], bool], start: int, largest: float, precision: float) -> int:
    """A search over whole numbers, since simulated power is too rough for a root finder."""
    low, high = validation.FEWEST_POINTS - 1, start
    while not enough(high):
        if high >= largest:
            raise ValueError(f"the test does not reach that power by n = {high:,}")
        low, high = high, int(min(2 * high, largest))
    while high - low > max(1, precision * high):
        middle = (low + high) // 2
        low, high = (low, middle) if enough(middle) else (middle, high)
    return high


@with_shared_docs
def sample_size(
    alternative: Alternative,
    power: float = 0.8,
    test: PaperTest = "hybrid",
    *,
    axis: PowerAxis = "given",
    level: float = 0.05,
    method: PowerMethod = "auto",
    replications: int = 2000,
    rng: Seed = None,
) -> int:
    """The least n at which a test reaches a power.

    Parameters
    ----------
    {alternative}
    power : float
        The wanted chance of rejecting symmetry.
    {design}
    {level}
    method : {"auto", "asymptotic", "simulation"}
        The last two follow `local_power` and `simulated_power`. The first takes the asymptotic n
        if a simulation confirms it, and otherwise searches by simulation, by default with seed 0.
    replications : int
        How many samples are simulated.
    {rng}

    Returns
    -------
    int
        The sample size; by simulation, only as exact as the replications allow.

    Examples
    --------
    >>> import numpy as np, axisym
    >>> law = axisym.TangentVonMisesFisher([0, 0, 1], 5, mu=[1, 0], kappa=0.3)
    >>> axisym.sample_size(law, power=0.9, test="location")
    282
    """
    validation.choice(method, "method", get_args(PowerMethod))
    if validation.probability(power, "power") <= validation.probability(level, "level"):
        raise ValueError(f"power must exceed level, {level:g}; got {power:g}")
    replications = validation.whole_number(replications, "replications", 1)
    generator = np.random.default_rng(0 if rng is None and method == "auto" else rng)

    def simulate(n: int, count: int) -> tuple[float, float]:
        """Simulated power less the wanted one, and its standard error."""
        found = simulated_power(
            alternative, n, test, axis=axis, level=level, replications=count, rng=generator
        )
        return found - power, np.sqrt(power * (1 - power) / count)

    @cache
    def gap(n: int) -> tuple[float, float]:
        """The same, from as few samples as settle it. A very large n gets fewer than asked."""
        count = min(replications, max(400, _MOST_SIMULATED_POINTS // n))
        pilot, error = simulate(n, ceil(count / 10))
        return (pilot, error) if abs(pilot) > 3 * error else simulate(n, count)

    n = validation.FEWEST_POINTS
    if method != "simulation":
        shift = noncentrality(alternative, 1, test, axis=axis)
        if shift < 1e-24:
            raise ValueError(f"the {test} test has no local power against this alternative")
        n = _least_n(
            lambda n: _chi_squared_power(test, alternative.p, n * shift, level) >= power, n, 1e30, 0
        )
        if method == "asymptotic":
            _warn_unless_local(alternative, shift, axis, "method='auto'")
            return n
        # So large an n means so small a departure that the limit holds.
        if n > _LARGEST_SIMULATED_N or -2.5 * gap(n)[1] < gap(n)[0] < _SPARE_POWER:
            return n
    return _least_n(lambda n: gap(n)[0] >= 0, n, _LARGEST_SIMULATED_N, 0.03)

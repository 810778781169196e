"""Each test as a pair: a statistic and its null law. Users and simulations share this table."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator

from axisym.stats.distributions.draws import batch_sizes, uniform_directions
from axisym.stats.numerics.geometry import Decomposition
from axisym.stats.symmetry import statistics
from axisym.stats.symmetry.null_laws import (
    ChiSquared,
    GineLimit,
    KuiperLimit,
    NormalLimit,
    NullLaw,
)
from axisym.stats.validation import Array


@dataclass(frozen=True)
class Procedure:
    statistic: Callable[[Any], Array]
    null_law: Callable[[int], NullLaw]  # given q = p - 1
    floor: Callable[[Any], Array] | None = None  # a cheap lower bound of a costly statistic


def scatter_df(q: int) -> int:
    return (q - 1) * (q + 2) // 2


# A statistic whose limit is chi-squared, with its degrees of freedom as a function of q.
_Term = tuple[Callable[[Any], Array], Callable[[int], int]]
_LOCATION: _Term = (statistics.location, lambda q: q)
_SCATTER: _Term = (statistics.scatter, scatter_df)
_COVARIANCE: _Term = (statistics.centred_covariance, lambda q: q)


def _sum(*terms: _Term, law: Callable[[int], NullLaw] = ChiSquared) -> Procedure:
    """Add up independent chi-squared statistics."""

    def statistic(parts: Any) -> Array:
        first, *rest = (term(parts) for term, _ in terms)
        return sum(rest, first)

    return Procedure(statistic, lambda q: law(sum(df(q) for _, df in terms)))


def fisher(first: Procedure, second: Procedure) -> Procedure:
    """Fisher's combination of two independent tests."""

    def statistic(parts: Any) -> Array:
        one, other = (t.null_law(parts.q).log_tail(t.statistic(parts)) for t in (first, second))
        return -2 * (one + other)

    return Procedure(statistic, lambda q: ChiSquared(4))


def _core_tests(law: Callable[[int], NullLaw]) -> dict[str, Procedure]:
    scatter, location = _sum(_SCATTER, law=law), _sum(_LOCATION, law=law)
    return {
        "scatter": scatter,
        "location": location,
        "hybrid": _sum(_LOCATION, _SCATTER, law=law),
        "hybrid_fisher": fisher(location, scatter),
    }


def _gine_floor(parts: Any) -> Array:
    """The first two of the terms, none negative, whose sum is Giné's statistic."""
    first, second = GineLimit(parts.q).leading_eigenvalues
    return first * statistics.location(parts) + second * statistics.scatter(parts)


HIGH_DIMENSIONAL = _core_tests(NormalLimit)
PROCEDURES = {
    **_core_tests(ChiSquared),
    "watson": Procedure(statistics.watson, ChiSquared),
    "kuiper": Procedure(statistics.kuiper, lambda q: KuiperLimit()),
    "gine": Procedure(statistics.gine, GineLimit, _gine_floor),
    "covariance": Procedure(statistics.covariance, ChiSquared),
    "joint_location": _sum(_COVARIANCE, _LOCATION),
    "joint_scatter": _sum(_COVARIANCE, _SCATTER),
    "joint_both": _sum(_COVARIANCE, _LOCATION, _SCATTER),
}


def rejects(procedure: Procedure, parts: Any, level: float) -> Array:
    """For each of a batch of samples."""
    critical = procedure.null_law(parts.q).critical_value(level)
    if procedure.floor is None:
        return procedure.statistic(parts) > critical
    rejected = procedure.floor(parts) > critical
    if (undecided := ~rejected).any():
        rejected[undecided] = procedure.statistic(parts.select(undecided)) > critical
    return rejected


def monte_carlo_pvalue(
    observed: float,
    statistic: Callable[[Decomposition], Array],
    parts: Decomposition,
    n_resamples: int,
    rng: Generator,
    batch_coordinates: int = 200_000,
) -> float:
    """(b + 1)/(B + 1), where `statistic` gets batches with these cosines and new signs."""
    # Sorted, so that a seed gives one p-value whatever the order of the rows.
    order = np.argsort(parts.cosines)
    cosines, sines = parts.cosines[order], parts.sines[order]
    batch = max(1, batch_coordinates // parts.signs.size)
    as_large = 0
    for size in batch_sizes(n_resamples, batch):
        signs = uniform_directions(rng, parts.q, size * parts.n, np.float64)
        signs = signs.reshape(parts.q, size, parts.n)
        values = statistic(Decomposition(cosines, sines, signs, axial=parts.axial))
        as_large += int((values >= observed - 1e-12 * abs(observed)).sum())
    return (as_large + 1) / (n_resamples + 1)

"""The omnibus statistic: the signs' harmonics, each under five weights in the polar angle.

Every pair gives a chi-squared component. They are joined as a Bayes factor would join them, with
more prior weight on the plain kinds of asymmetry, and the result is calibrated by resampling.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy import special

from axisym.stats.axis.candidates import Candidate, candidates
from axisym.stats.axis.ring_search import thinner_rings
from axisym.stats.numerics.geometry import ON_AXIS, Decomposition, compose, decomposition
from axisym.stats.numerics.harmonics import (
    affordable_degree,
    harmonic_count,
    harmonic_norms,
    monomial_count,
)
from axisym.stats.symmetry import statistics
from axisym.stats.symmetry.procedures import monte_carlo_pvalue
from axisym.stats.validation import Array

# A row for each degree. The weights are 1, 1 - V², and three waves from near the axis to far.
_PRIOR = np.array(
    [
        [14, 5, 4, 1.5, 1],
        [20, 14, 10, 1.5, 1],
        [3, 1.5, 1, 0.5, 0.3],
        [2, 1, 0.5, 0.3, 0.2],
        [1, 0.5, 0.2, 0.1, 0.1],
        [1, 0.5, 0.2, 0.1, 0.1],
    ]
)
_STEADY_WEIGHTS = 2  # the first two do not change sign
_NO_SPREAD = 1e-9  # radians
_RIDGE = 0.02
_CHARGE, _GREATEST_CHARGE = 2, 3  # for each factor e in an axis's error, and in all
_BATCH_COORDINATES = 20_000  # so that the weights fit the cache


def _weights(parts: Decomposition) -> tuple[Array, Array]:
    """The five weights, shape (5, ..., n), and their slopes in the polar angle.

    The waves are smooth over the spread of that angle. Waves in its rank would resolve each thin
    ring, and so take a tiny error in the axis for an asymmetry.
    """
    angles = np.arctan2(parts.sines, parts.cosines)
    angles -= angles.mean(axis=-1, keepdims=True)
    steepness = 1.3 / (np.sqrt(np.vecdot(angles, angles) / parts.n)[..., None] + _NO_SPREAD)
    t = np.tanh(steepness * angles)  # about cos(π rank) for a normal law
    square = t * t
    rise = steepness * (1 - square)
    scale = parts.n / np.vecdot(parts.sines, parts.sines)[..., None]
    ones = np.ones_like(t)
    weights = np.stack([ones, scale * parts.sines**2, t, 2 * square, t * (4 * square - 3)])
    weights[_STEADY_WEIGHTS:] -= weights[_STEADY_WEIGHTS:].mean(axis=-1, keepdims=True)
    outward = 2 * scale * parts.sines * parts.cosines
    return weights, np.stack([0 * t, outward, rise, 4 * t * rise, (12 * square - 3) * rise])


def _squares(weights: Array) -> Array:
    """Σ w², kept from 0 where a wave is level on the data, as it is on two thin rings."""
    return np.moveaxis(np.vecdot(weights, weights), 0, -1) + _RIDGE * weights.shape[-1]


def components(parts: Decomposition, score: tuple[Array, Array] | None = None) -> Array:
    """The chi-squared components, shape (..., degree, weight).

    `score` is that of an estimated axis, whose error reaches the first degree alone.
    """
    highest = affordable_degree(parts.q)
    weights, slopes = _weights(parts)
    found = harmonic_norms(parts.signs, weights, highest) / _squares(weights)[..., None, :]
    if parts.axial:  # the odd degrees change sign where a line is folded
        taper, taper_slope = (
            statistics.line_taper(parts) if score else (parts.cosines > ON_AXIS, np.zeros(1))
        )
        weights, slopes = weights * taper, slopes * taper + weights * taper_slope
        norms = harmonic_norms(parts.signs, weights, highest)
        found[..., ::2, :] = norms[..., ::2, :] / _squares(weights)[..., None, :]
    if score:
        pull = statistics.axis_sensitivity(parts, *score)
        shares = statistics.axis_sensitivity(parts, weights, slopes) / np.where(pull, pull, ON_AXIS)
        found[..., 0, :] *= _squares(weights) / _squares(weights - shares[..., None] * score[0])
    return found


def evidence(found: Array, q: int) -> Array:
    """Each component's log Bayes factor, with its prior. Its effect is sized to its noise."""
    counts = np.array([[harmonic_count(q, k + 1)] for k in range(found.shape[-2])], float)
    prior, effect = _PRIOR[: len(counts)], 4 * np.sqrt(2 / counts)
    return (
        np.log(prior / prior.sum())
        + (found * effect / (1 + effect) - counts * np.log1p(effect)) / 2
    )


def statistic(parts: Decomposition, score: tuple[Array, Array] | None = None) -> Array:
    return special.logsumexp(evidence(components(parts, score), parts.q), axis=(-2, -1))


def _candidate_statistics(points: Array, axial: bool) -> tuple[list[Candidate], Array]:
    """A vaguer axis is charged a little, or its noise alone would often give the least value."""
    found = candidates(points, axial=axial, circle=True)
    log_errors = np.log(np.clip([candidate.error for candidate in found], 1e-6, 1e3))
    charges = np.minimum(_CHARGE * (log_errors - log_errors.min(axis=0)), _GREATEST_CHARGE)
    return found, charges + [statistic(candidate.parts, candidate.score()) for candidate in found]


class Outcome(NamedTuple):
    """A test's result about the axis `theta`, and its `main_departure` there.

    `error` is that axis's, in radians.
    """

    statistic: float
    pvalue: float
    theta: Array
    departure: tuple[int, bool]
    error: float = 0.0


def main_departure(parts: Decomposition, score: tuple[Array, Array] | None) -> tuple[int, bool]:
    """The degree with the most evidence, and whether it changes away from the axis."""
    terms = evidence(components(parts, score), parts.q)
    row, column = np.unravel_index(terms.argmax(), terms.shape)
    return int(row) + 1, bool(column >= _STEADY_WEIGHTS)


def _calibrated(
    observed: float,
    theta: Array,
    parts: Decomposition,
    score: tuple[Array, Array] | None,
    of_resample: Callable[[Decomposition], Array],
    n_resamples: int,
    rng: Generator,
) -> Outcome:
    # So that a seed gives one p-value for both ends of the axis.
    facing = replace(parts, cosines=np.copysign(1, parts.cosines.sum()) * parts.cosines)
    pvalue = monte_carlo_pvalue(observed, of_resample, facing, n_resamples, rng, _BATCH_COORDINATES)
    return Outcome(observed, pvalue, theta, main_departure(parts, score))


def about_given_axis(
    theta: Array, parts: Decomposition, n_resamples: int, rng: Generator
) -> Outcome:
    return _calibrated(float(statistic(parts)), theta, parts, None, statistic, n_resamples, rng)


def about_some_axis(points: Array, axial: bool, n_resamples: int, rng: Generator) -> Outcome:
    """The least statistic over the candidate axes, with the choice repeated in each resample.

    Where the sample has thin rings that the winner blurs, their axis is so sharp that it counts
    as given. The null holds if it holds about either, so the larger p-value stands.
    """

    def least(resample: Decomposition) -> Array:
        redrawn = compose(resample.cosines, resample.sines, resample.signs)
        return _candidate_statistics(redrawn, axial)[1].min(axis=0)

    found, values = _candidate_statistics(points, axial)
    best, *others = (found[index] for index in np.argsort(values))
    outcome = _calibrated(
        float(values.min()), best.theta, best.parts, best.score(), least, n_resamples, rng
    )
    outcome = outcome._replace(error=float(best.error))
    theta = thinner_rings(points, [candidate.theta for candidate in (best, *others)], axial)
    if theta is None:
        return outcome
    parts = decomposition(points, theta, axial=axial)
    rival = about_given_axis(theta, parts.select(parts.off_axis()), n_resamples, rng)
    return rival if rival.pvalue > outcome.pvalue else outcome


def cost(n: int, p: int, *, estimated: bool, axial: bool) -> float:
    """Roughly the seconds that 1,000 resamples take on one core."""
    q = p - 1
    degree = affordable_degree(q)
    if q == 2:
        per_point = 8.0
    elif degree > 2:
        per_point = 8 + 0.3 * monomial_count(q, degree)
    else:
        per_point = 8 + q * (1.5 + 0.005 * min(q, n))
    return 2e-5 * (n + 20) * per_point * (5 if estimated else 1) * (1.3 if axial else 1)

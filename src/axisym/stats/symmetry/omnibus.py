"""The omnibus statistic: the signs' harmonics, each under five weights in the polar angle.

Every pair gives a chi-squared component. They are joined as a Bayes factor would join them, with
more prior weight on the plain kinds of asymmetry, and the result is calibrated by simulation.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import combinations_with_replacement
from math import comb, factorial, prod
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy import special

from axisym.stats.axis.automatic import AxisFit
from axisym.stats.axis.estimators import Candidate
from axisym.stats.numerics.geometry import ON_AXIS, Decomposition, compose, dot, scatter_norm
from axisym.stats.symmetry import statistics
from axisym.stats.symmetry.procedures import monte_carlo_pvalue
from axisym.stats.validation import Array

_HIGHEST_DEGREE = 6
_MOST_MONOMIALS = 230  # of all the degrees up to the highest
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
_SEARCH_TOLERANCE = 1e-5  # A search may leave an axis so many radians from its root.
_RIDGE = 0.02
_ERROR_PENALTY, _GREATEST_PENALTY = 2, 3  # for each factor e in an axis's error, and in all
_BATCH_COORDINATES = 20_000  # The weights of a batch must fit the cache.
# Larger samples take their null law from the normal limit, whose cost does not grow with n.
_MOST_RESAMPLED_COORDINATES = 150_000
_MOST_REESTIMATED_COORDINATES, _MOST_REESTIMATED_POINTS = 30_000, 1000

Score = tuple[Array, Array]  # an estimated axis's ψ, and its slope in the polar angle


def harmonic_count(q: int, degree: int) -> int:
    """The dimension of the harmonics of this degree on the sphere in q coordinates."""
    return comb(q + degree - 1, q - 1) - (comb(q + degree - 3, q - 1) if degree > 1 else 0)


def affordable_degree(q: int) -> int:
    """The highest degree: 6 for p ≤ 5, falling to 2 from p = 11, or noise would drown a signal."""
    degrees = range(3, _HIGHEST_DEGREE + 1)
    return max((k for k in degrees if comb(q + k, q) - 1 <= _MOST_MONOMIALS), default=2)


@cache
def _monomials(q: int, degree: int) -> list[tuple[int, ...]]:
    return list(combinations_with_replacement(range(q), degree))


@cache
def _harmonic_basis(q: int, degree: int) -> Array:
    """Coefficients on the monomials of harmonics that have mean square 1 and are orthogonal.

    The kernel Σ Y(u) Y(v) is a Gegenbauer polynomial in u'v. Its leading term, less all that is
    a multiple of ‖u‖², is the projection onto the null space of the Laplacian.
    """
    terms = _monomials(q, degree)
    lower = {term: row for row, term in enumerate(_monomials(q, max(degree - 2, 0)))}
    laplacian = np.zeros((len(lower), len(terms)))
    for column, term in enumerate(terms):
        for axis in set(term):
            if (power := term.count(axis)) > 1:
                place = term.index(axis)
                laplacian[lower[term[:place] + term[place + 2 :]], column] = power * (power - 1)
    # With these scales the monomials of u and of v have the inner product (u'v)^degree.
    orders = [factorial(degree) / prod(factorial(t.count(a)) for a in set(t)) for t in terms]
    scales = np.sqrt(orders)
    null_space = np.linalg.svd(laplacian * scales)[2][-harmonic_count(q, degree) :]
    leading = 2**degree * special.poch(q / 2, degree) / factorial(degree)
    return np.sqrt(leading) * null_space * scales


def _sums(functions: Array, weights: Array) -> Array:
    """Each of d functions summed under each of J weights, with shape (..., d, J)."""
    return np.moveaxis(functions, 0, -2) @ np.moveaxis(weights, 0, -1)


def _on_circle(signs: Array, weights: Array, highest: int) -> Iterator[Array]:
    first = signs[0] + 1j * signs[1]
    wave, rows = first, np.moveaxis(weights, 0, -2)
    for _ in range(highest):
        yield 2 * np.square(rows @ wave[..., None].view(float)).sum(axis=-1)
        wave = wave * first


def _by_monomials(signs: Array, weights: Array, highest: int) -> Iterator[Array]:
    q, values = len(signs), signs
    for degree in range(1, highest + 1):
        if degree > 1:
            # The monomials that start with a coordinate are it times a tail of the degree below.
            tails = [comb(q - axis + degree - 2, degree - 1) for axis in range(q)]
            values = np.concatenate([signs[axis] * values[-tails[axis] :] for axis in range(q)])
        yield np.square(_harmonic_basis(q, degree) @ _sums(values, weights)).sum(axis=-2)


def _first_two(signs: Array, weights: Array) -> Iterator[Array]:
    q = len(signs)
    yield q * np.square(_sums(signs, weights)).sum(axis=-2)
    yield q * (q + 2) / 2 * np.stack([scatter_norm(signs, row) for row in weights], axis=-1)


def harmonic_norms(signs: Array, weights: Array, highest: int) -> Array:
    """‖Σ w Y(U)‖² with shape (..., degree, J), for weights (J, ..., n) and degrees from 1.

    For uniform signs, each is about Σ w² times a chi-squared, with `harmonic_count` as its df.
    """
    if len(signs) == 2:
        norms = _on_circle(signs, weights, highest)
    elif highest == 2:
        norms = _first_two(signs, weights)
    else:
        norms = _by_monomials(signs, weights, highest)
    return np.stack(list(norms), axis=-2)


def _weights(parts: Decomposition) -> tuple[Array, Array]:
    """The five weights, shape (5, ..., n), and their slopes in the polar angle.

    The waves are smooth over the spread of that angle. Waves in its rank would resolve each thin
    ring, and so take a tiny error in the axis for an asymmetry.
    """
    angles = np.arctan2(parts.sines, parts.cosines)
    angles -= angles.mean(axis=-1, keepdims=True)
    spread = np.sqrt(np.vecdot(angles, angles) / parts.n)[..., None] + _NO_SPREAD
    steepness = 1.3 / (np.maximum(spread, _SEARCH_TOLERANCE) if parts.estimated else spread)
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


def _weights_by_degree(parts: Decomposition, score: Score | None) -> tuple[Array, Array, Array]:
    """The weights of the first degree, of the other odd degrees, and of the even ones.

    The odd degrees change sign where a line is folded, so their weights fade out there. An error
    in the axis reaches the first degree alone, whose weights are made blind to it.
    """
    even, slopes = _weights(parts)
    first = odd = even
    if parts.axial and score:
        taper, taper_slope = statistics.line_taper(parts)
        first = odd = even * taper
        slopes = slopes * taper + even * taper_slope
    elif parts.axial:
        first = odd = even * (parts.cosines > ON_AXIS)
    if score:
        pull = statistics.axis_sensitivity(parts, *score)
        shares = statistics.axis_sensitivity(parts, odd, slopes) / np.where(pull, pull, ON_AXIS)
        first = odd - shares[..., None] * score[0]
    return first, odd, even


def _components(parts: Decomposition, score: Score | None) -> Array:
    """The chi-squared components, shape (..., degree, weight)."""

    def standardised(weights: Array) -> Array:
        norms = harmonic_norms(parts.signs, weights, affordable_degree(parts.q))
        return norms / _squares(weights)[..., None, :]

    first, odd, even = _weights_by_degree(parts, score)
    found = standardised(even)
    if parts.axial:
        found[..., ::2, :] = standardised(odd)[..., ::2, :]
    if score:
        sums = np.vecdot(parts.signs[:, None], first)
        found[..., 0, :] = parts.q * np.moveaxis(dot(sums, sums), 0, -1) / _squares(first)
    return found


def _limit_components(
    parts: Decomposition, score: Score | None, count: int, rng: Generator
) -> Array:
    """Draws from the components' limit under symmetry, where each sum of harmonics is normal."""
    first, odd, even = _weights_by_degree(parts, score)
    found = []
    for degree in range(1, affordable_degree(parts.q) + 1):
        weights = first if degree == 1 else odd if degree % 2 else even
        values, vectors = np.linalg.eigh(weights @ weights.T)
        # Bartlett's factor of a Wishart matrix stands for one normal vector a harmonic.
        df = harmonic_count(parts.q, degree)
        columns = np.arange(min(df, len(weights)))
        factor = np.tril(rng.normal(size=(count, len(weights), len(columns))))
        factor[:, columns, columns] = np.sqrt(rng.chisquare(df - columns, (count, len(columns))))
        sums = (vectors * np.sqrt(np.abs(values))) @ factor
        found.append(np.square(sums).sum(axis=-1) / _squares(weights))
    return np.stack(found, axis=1)


def _evidence(components: Array, q: int) -> Array:
    """Each component's log Bayes factor, with its prior. Its effect is sized to its noise."""
    counts = np.array([[harmonic_count(q, k + 1)] for k in range(components.shape[-2])], float)
    prior, effect = _PRIOR[: len(counts)], 4 * np.sqrt(2 / counts)
    return (
        np.log(prior / prior.sum())
        + (components * effect / (1 + effect) - counts * np.log1p(effect)) / 2
    )


def _joined(components: Array, q: int) -> Array:
    return special.logsumexp(_evidence(components, q), axis=(-2, -1))


def _statistic(parts: Decomposition, score: Score | None = None) -> Array:
    return _joined(_components(parts, score), parts.q)


def _penalised_statistics(candidates: list[Candidate]) -> Array:
    """A vaguer axis gets a small penalty, or its noise alone would often give the least value."""
    log_errors = np.log(np.clip([candidate.error for candidate in candidates], 1e-6, 1e3))
    penalties = _ERROR_PENALTY * (log_errors - log_errors.min(axis=0))
    values = [_statistic(candidate.parts, candidate.score()) for candidate in candidates]
    return np.minimum(penalties, _GREATEST_PENALTY) + values


def main_departure(parts: Decomposition, score: Score | None) -> tuple[int, bool]:
    """The degree with the most evidence, and whether it changes away from the axis."""
    terms = _evidence(_components(parts, score), parts.q)
    row, column = np.unravel_index(terms.argmax(), terms.shape)
    return int(row) + 1, bool(column >= _STEADY_WEIGHTS)


class Outcome(NamedTuple):
    """The test's result, and the estimated axis on which it rests."""

    statistic: float
    pvalue: float
    axis: Candidate


def _by_limit(
    parts: Decomposition, score: Score | None, count: int, rng: Generator
) -> tuple[float, float]:
    components = _components(parts, score) / statistics.inflation(parts, 4 / parts.q)
    observed = float(_joined(components, parts.q))
    draws = _joined(_limit_components(parts, score, count, rng), parts.q)
    return observed, (int((draws >= observed).sum()) + 1) / (count + 1)


def about_given_axis(parts: Decomposition, count: int, rng: Generator) -> tuple[float, float]:
    """The statistic and its p-value, from `count` draws."""
    # The draws are about the end of the axis where the data lie, so both ends give one p-value.
    facing = replace(parts, cosines=np.copysign(1, parts.cosines.sum()) * parts.cosines)
    if parts.n * (parts.q + 1) > _MOST_RESAMPLED_COORDINATES:
        return _by_limit(facing, None, count, rng)
    observed = float(_statistic(parts))
    return observed, monte_carlo_pvalue(
        observed, _statistic, facing, count, rng, _BATCH_COORDINATES
    )


def about_estimated_axis(fit: AxisFit, count: int, rng: Generator) -> Outcome:
    """Symmetry about any axis will do, so a possible axis's p-value stands if it is larger."""
    fits = [fit, AxisFit(fit.possible_axis)] if fit.possible_axis else [fit]
    return max((_about_fit(each, count, rng) for each in fits), key=lambda found: found.pvalue)


def _about_fit(fit: AxisFit, count: int, rng: Generator) -> Outcome:
    """Where several axes competed the statistic is their least, in each resample too."""
    winner = fit.winner
    if fit.parts.n > _MOST_REESTIMATED_POINTS or winner.points.size > _MOST_REESTIMATED_COORDINATES:
        parts = fit.parts.select(fit.parts.off_axis())
        return Outcome(*_by_limit(parts, winner.score(parts), count, rng), winner)

    def least(resample: Decomposition) -> Array:
        redrawn = compose(resample.cosines, resample.sines, resample.signs)
        return _penalised_statistics(fit.resampled_candidates(redrawn)).min(axis=0)

    candidates = list(fit.contestants or [winner])
    values = _penalised_statistics(candidates)
    observed, best = float(values.min()), candidates[values.argmin()]
    pvalue = monte_carlo_pvalue(observed, least, best.parts, count, rng, _BATCH_COORDINATES)
    return Outcome(observed, pvalue, best)

"""The estimators of the axis. Each solves Σ ψ(V) U = 0 for its own score ψ, and has its error.

The mean and the eigenvectors have closed forms. The mode and the circle are found by a search,
which fits their scores to the sample.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Literal, NamedTuple

import numpy as np

from axisym.stats.numerics.geometry import (
    Decomposition,
    decomposition,
    dot,
    eigenpairs,
    largest_coordinate_positive,
    outer_sum,
    thinned,
)
from axisym.stats.validation import Array

Kind = Literal["mean", "pca", "mode", "circle"]
_NO_CURVATURE = 1e-12  # per point
_SEARCHED_POINTS, _SCREENED_POINTS = 2000, 200
_TRIAL_AXES, _STARTS, _FIRST_STEPS, _STEPS = 100, 3, 2, 10
_MODE_WIDTHS = 0.4 ** np.arange(1, 11)  # radians
_TERM_COST = 22  # over n, in the logarithm of the information


def spherical_mean(points: Array) -> Array:
    return _unit(np.vecdot(points, np.ones(points.shape[-1], points.dtype)))


def end_eigenvectors(points: Array) -> tuple[Array, Array]:
    """The two end eigenvectors of the uncentred X'X, the one that stands further apart first."""
    values, vectors = eigenpairs(points)
    first_apart = values[..., -1] - values[..., :-1].mean(axis=-1)
    last_apart = values[..., 1:].mean(axis=-1) - values[..., 0]
    takes_first = (first_apart >= last_apart) | (values.shape[-1] < len(points))
    first, last = np.moveaxis(vectors[..., -1], -1, 0), np.moveaxis(vectors[..., 0], -1, 0)
    return np.where(takes_first, first, last), np.where(takes_first, last, first)


def principal_axis(points: Array) -> Array:
    return largest_coordinate_positive(end_eigenvectors(points)[0])


ESTIMATORS = {"mean": spherical_mean, "pca": principal_axis}


def _unit(vectors: Array) -> Array:
    return vectors / np.maximum(np.sqrt(dot(vectors, vectors)), np.finfo(vectors.dtype).tiny)


# A score gives the first two derivatives of a function ρ(V) whose sum is stationary at the axis.
# Then ψ = ρ'(V) √(1 - V²).
Score = Callable[[Array], tuple[Array, Array]]
_Fit = Callable[[Array], tuple[Score, Array]]  # from cosines to a score and its information
_CLOSED_FORM_SCORES: dict[str, Score] = {
    "mean": lambda cosines: (np.ones_like(cosines), np.zeros_like(cosines)),
    "pca": lambda cosines: (cosines, np.ones_like(cosines)),
}


@dataclass(frozen=True)
class Candidate:
    """An estimate `theta` from `points`, which may be a batch of samples."""

    kind: Kind
    theta: Array
    points: Array
    axial: bool
    fitted_score: Score | None = None

    @cached_property
    def parts(self) -> Decomposition:
        return decomposition(self.points, self.theta, estimated=True, axial=self.axial)

    def derivatives(self, parts: Decomposition) -> tuple[Array, Array]:
        score = self.fitted_score or _CLOSED_FORM_SCORES[self.kind]
        return score(parts.cosines)

    def score(self, parts: Decomposition | None = None) -> tuple[Array, Array]:
        """ψ, and its slope in the polar angle."""
        parts = parts or self.parts
        first, second = self.derivatives(parts)
        return first * parts.sines, first * parts.cosines - second * parts.sines**2

    @cached_property
    def _linearised(self) -> tuple[Array, Array]:
        """Each point's pull on theta, and whether the sample holds theta in every direction."""
        parts = self.parts
        first, second = self.derivatives(parts)
        tangent, least = parts.signs * parts.sines, _NO_CURVATURE * parts.n
        level = np.vecdot(first, parts.cosines)[..., None]
        if self.kind == "mean":
            return tangent / np.maximum(level, least), level[..., 0] > least
        # The Hessian is level × I - Σ ρ'' t t'. `eigenpairs` spares wide samples that matrix.
        if self.kind == "circle":  # Only its ρ'' can be negative.
            values, vectors = np.linalg.eigh(outer_sum(tangent, second))
        else:
            values, vectors = eigenpairs(tangent * np.sqrt(second))
        curvatures = level - values
        held = np.abs(curvatures) > least
        terms = vectors.mT @ np.moveaxis(tangent * first, 0, -2)
        pulls = vectors @ (terms / np.where(held, curvatures, least)[..., None])
        return np.moveaxis(pulls, -2, 0), held.all(axis=-1)

    @property
    def influence(self) -> Array:
        """Terms, shaped as the signs, that vary as theta's error does when they are added up."""
        return self._linearised[0]

    @cached_property
    def error(self) -> Array:
        """The root mean square angle to the true axis, in radians, by the sandwich formula."""
        pulls, held = self._linearised
        return np.where(held, np.sqrt(dot(pulls, pulls).sum(axis=-1)), np.inf)

    @property
    def shares(self) -> Array:
        """Each point's share in fixing the axis. For a mode, only the cluster's points count."""
        if self.kind != "mode":
            return np.full(self.parts.cosines.shape, 1 / self.parts.n)
        weights = self.derivatives(self.parts)[0] * self.parts.cosines
        return weights / weights.sum(axis=-1, keepdims=True)

    @property
    def effective_n(self) -> Array:
        """The number of points on which the axis rests."""
        return 1 / np.vecdot(self.shares, self.shares)

    def resampled(self, points: Array) -> "Candidate":
        """The same estimator on resamples whose true axis is the first coordinate."""
        if self.fitted_score is None:
            return replace(self, theta=ESTIMATORS[self.kind](points), points=points)
        start = np.zeros(points.shape[:-1])
        start[0] = 1
        return replace(self, theta=_solve(self.fitted_score, start, points), points=points)


def _towards_points(theta: Array, points: Array) -> Array:
    """The end of the axis where the points lie, so that resampling ignores an arbitrary sign."""
    return theta * np.copysign(1, dot(theta, points.sum(axis=-1)))


def closed_forms(points: Array, axial: bool) -> list[Candidate]:
    """The mean unless the points are lines, the principal axis, and the other end eigenvector.

    The last is left out where so few points would lie near a plane by chance.
    """
    ends = end_eigenvectors(points)[: 2 if points.shape[-1] >= 2 * len(points) - 1 else 1]
    found = [Candidate("pca", _towards_points(end, points), points, axial) for end in ends]
    return found if axial else [Candidate("mean", spherical_mean(points), points, axial), *found]


def _curvature_terms(first: Array, second: Array, cosines: Array, q: int) -> Array:
    """Each point's part in the Hessian's mean eigenvalue."""
    return first * cosines - second * (1 - cosines**2) / q


def _step(score: Score, theta: Array, points: Array, cosines: Array) -> Array:
    """One step of Fisher scoring."""
    first, second = score(cosines)
    curvature = _curvature_terms(first, second, cosines, len(theta) - 1).sum(axis=-1)
    pull = np.vecdot(points, first) - theta * np.vecdot(first, cosines)
    return _unit(theta + pull / np.maximum(np.abs(curvature), _NO_CURVATURE))


def _solve(score: Score, theta: Array, points: Array) -> Array:
    """Solve the equation from a start that is already within a few standard errors."""
    for _ in range(3):
        theta = _step(score, theta, points, dot(theta[..., None], points))
    return theta


def _mode_score(width: Array) -> Score:
    """ρ = -log(width² + sin²)/2, which gives far points little say and both ends the same."""

    def score(cosines: Array) -> tuple[Array, Array]:
        inverse = 1 / (width**2 + 1 - cosines**2)
        first = cosines * inverse
        return first, inverse + 2 * first**2

    return score


def _fit_mode(cosines: Array, q: int) -> tuple[Score, Array]:
    """The score of the most informative width, and that information, for each row of cosines."""
    widths = _MODE_WIDTHS.reshape(-1, *[1] * cosines.ndim)
    first, second = _mode_score(widths)(cosines)
    terms = _curvature_terms(first, second, cosines, q)
    n, total = terms.shape[-1], terms.sum(axis=-1)
    noise = np.sqrt(np.maximum(np.vecdot(terms, terms) - total**2 / n, 0))
    variance = np.vecdot(first**2, np.abs(1 - cosines**2)) + _NO_CURVATURE
    # A clump of k points stands √k standard errors high. Chance makes clumps of nine points in
    # three dimensions, but in many it makes none, and only a pair is then left unheeded.
    sure = np.maximum(total - np.sqrt(2.5 + 13 / q) * noise, 0)
    best = (sure**2 / variance).argmax(axis=0)
    information = np.choose(best, np.where(sure > 0, total**2 / variance, 0))
    return _mode_score(_MODE_WIDTHS[best, None]), information


def _fit_circle(cosines: Array, q: int, terms: int, axial: bool) -> tuple[Score, Array]:
    """The polynomial ρ that gives the axis the least variance, and the information that it has.

    This is score matching. ρ' then vanishes on each thin ring. For lines, ρ is even.
    """
    heights = cosines**2 if axial else cosines
    centre = heights.mean(axis=-1, keepdims=True)
    scale = heights.std(axis=-1, keepdims=True) + _NO_CURVATURE

    def basis(cosines: Array) -> tuple[Array, Array]:
        z = ((cosines**2 if axial else cosines) - centre) / scale
        powers, slopes = np.ones((terms, *z.shape)), np.zeros((terms, *z.shape))
        for k in range(1, terms):
            powers[k], slopes[k] = powers[k - 1] * z, powers[k - 1] * (k / scale)
        if axial:
            return cosines * powers, powers + 2 * cosines**2 * slopes
        return powers, slopes

    first, second = basis(cosines)
    squared_sines = np.abs(1 - cosines**2)
    curvature = np.moveaxis(np.vecdot(first, cosines) - np.vecdot(second, squared_sines) / q, 0, -1)
    variance = outer_sum(first, squared_sines)
    ridge = 1e-9 * np.trace(variance, axis1=-2, axis2=-1)[..., None, None] + _NO_CURVATURE
    solved = np.linalg.solve(variance + ridge * np.eye(terms), curvature[..., None])[..., 0]
    coefficients = np.moveaxis(solved, -1, 0)[..., None]

    def score(cosines: Array) -> tuple[Array, Array]:
        first, second = basis(cosines)
        return dot(coefficients, first), dot(coefficients, second)

    # Further terms would always seem to add information, so they must pay for themselves.
    cost = np.exp(_TERM_COST * (terms - 2) / cosines.shape[-1])
    return score, np.vecdot(solved, curvature) / cost


class _Optimum(NamedTuple):
    information: float
    theta: Array
    score: Score


def _climb(fit: _Fit, starts: Array, points: Array, to_beat: float) -> _Optimum | None:
    """Fit the score and step in turn, from each start, and return the most informative end.

    It gives up early, as it does on most samples, unless the information passes `to_beat`.
    """
    for step in range(_STEPS):
        cosines = starts.T @ points
        score, information = fit(cosines)
        if step >= _FIRST_STEPS and information.max() <= to_beat:
            return None
        starts = _step(score, starts, points[:, None], cosines)
    theta = _towards_points(starts[:, information.argmax()], points)
    return _Optimum(float(information.max()), theta, fit(theta @ points)[0])


def _plane_normals(points: Array, axial: bool) -> Array:
    """The normals of the one plane, and of the two parallel planes, that best hold the points.

    A thin ring lies in a plane, and in many dimensions no trial axis comes near its normal. Heights
    z of mean 0, variance 1 and skewness s take two values if z² - s z - 1 = 0. Newton's method
    brings that near, in the whitened sample, from the direction of each of many points.
    """
    if axial:
        points = np.hstack([points, -points])
    centred = points - points.mean(axis=1, keepdims=True)
    frame, spreads, white = np.linalg.svd(centred, full_matrices=False)
    normals = white[:, :_TRIAL_AXES]
    for _ in range(_STEPS):
        normals = _unit(normals)
        z = np.sqrt(points.shape[1]) * normals.T @ white
        skewness = (z * z * z).mean(axis=1, keepdims=True)
        residuals, slopes = z * (z - skewness) - 1, 2 * z - skewness
        best = normals[:, np.vecdot(residuals, residuals).argmin()]
        normals = white @ (residuals * slopes - (4 + skewness**2) * z).T
    return np.column_stack([frame[:, -1], _unit(frame @ (best / (spreads + _NO_CURVATURE)))])


def handicap(kind: Kind, n: int, q: int) -> float:
    """The factor on an estimator's error before it is compared, since a fitted score flatters it.

    In many dimensions a mode is hardly flattered, and even a slightly worse axis would mislead
    the scatter test: one with r times the error moves it by q (r² - 1)² / 2n standard deviations.
    """
    if kind == "mode":
        return min(2, np.sqrt(1 + 2 * np.sqrt(n) / q))
    return 4 if kind == "circle" else 1


def searched(plain: Candidate) -> list[Candidate]:
    """The mode and the circle of one sample, where they promise to be sharper than `plain`."""
    (p, n), axial = plain.points.shape, plain.axial
    # In the sample's own frame and order, the search ignores rotations and the order of the rows.
    frame = eigenpairs(plain.points)[1]
    local = frame.T @ plain.points
    frame = frame * np.where(np.vecdot(local, local[-1] ** 3) < 0, -1, 1)
    # Tied points count once, or each tie on a grid would pass for a very tight cluster.
    distinct = np.unique(np.square(local[-1]) + np.square(local[0]) / 7, return_index=True)[1]
    points = thinned(plain.points[:, distinct], max(_SEARCHED_POINTS, 10 * p))
    screened = thinned(points, max(_SCREENED_POINTS, 10 * p))
    information = points.shape[1] / (n * float(plain.error) ** 2 + _NO_CURVATURE)

    def best(kind: Kind, fits: Sequence[_Fit], starts: Array) -> list[Candidate]:
        starts = np.column_stack([plain.theta, starts])
        to_beat = min(2, handicap(kind, n, p - 1)) * information
        optima = [found for fit in fits if (found := _climb(fit, starts, points, to_beat))]
        if not optima:
            return []
        _, theta, score = max(optima, key=lambda found: found.information)
        return [Candidate(kind, _solve(score, theta, plain.points), plain.points, axial, score)]

    centres, neighbours = thinned(screened, _SEARCHED_POINTS), thinned(points, _SEARCHED_POINTS)
    densest = centres[:, (1 / (1.01 - np.square(centres.T @ neighbours))).sum(axis=-1).argmax()]
    modes = best("mode", [partial(_fit_mode, q=p - 1)], densest)
    # The last steps may have slid onto a lone point, which is no cluster.
    modes = [mode for mode in modes if _fit_mode(mode.theta @ points, p - 1)[1] > 0]
    if n < 2 * p:  # So few points lie near some ring by chance.
        return modes
    # Each ring takes two terms. With terms to spare, a climb can stall on one blurred ring's edges.
    counts = (2, 4, 6) if n >= 30 * p else (2, 4)
    circle_fits = [partial(_fit_circle, q=p - 1, terms=count, axial=axial) for count in counts]
    # The trial axes are a fixed pattern, so that one sample has one answer.
    trials = frame @ _unit(np.random.default_rng(0).normal(size=(p, _TRIAL_AXES)))
    promise = np.maximum(*(fit(trials.T @ screened)[1] for fit in circle_fits[:2]))
    starts = np.hstack([trials[:, np.argsort(-promise)[:_STARTS]], _plane_normals(screened, axial)])
    return modes + best("circle", circle_fits, starts)

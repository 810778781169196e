"""Fitting the axis of one sample. docs/methods.md gives the rule of "auto" in one paragraph."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress

import numpy as np

from axisym.stats.axis.axis_estimate import AxisEstimate, error_law
from axisym.stats.axis.estimators import (
    ESTIMATORS,
    Candidate,
    closed_forms,
    end_eigenvectors,
    handicap,
    searched,
)
from axisym.stats.choices import Estimator
from axisym.stats.numerics.geometry import (
    ON_AXIS,
    Decomposition,
    angle_between,
    decomposition,
    one_thread,
)
from axisym.stats.symmetry.procedures import PROCEDURES
from axisym.stats.validation import Array, read_only

_POSSIBLE_RINGS = 2  # a gain in log-likelihood
_CLEAR_POINTS, _CLEAR_POINTS_PER_DIMENSION, _CLEAR_ERROR = 100, 15, np.radians(4)
_KNOWN_ERROR = np.radians(10)
_ERROR_PENALTY = 4  # in chi-squared, for each factor e in an axis's error
_CLOSE_MISFIT = 9
_NO_FIT = 0.01  # a p-value
_HYBRID = PROCEDURES["hybrid"]


def _handicapped_error(candidate: Candidate) -> Array:
    factor = handicap(candidate.kind, candidate.parts.n, candidate.parts.q)
    return np.clip(factor * candidate.error, 1e-9, 1e4)


def _plain_index(candidates: Sequence[Candidate]) -> Array:
    """Which of the mean and the principal axis has the smaller error."""
    return np.argmin([c.error for c in candidates[: 1 if candidates[0].axial else 2]], axis=0)


def _rules_out(plain_error: Array, hybrid: Array, q: int) -> Array:
    """Whether a well-known axis stands against a rival about which the sample is asymmetric too.

    Such a rival protects no level. It would only describe an elongated cluster as a girdle.
    """
    return (plain_error < _KNOWN_ERROR) & (hybrid > _HYBRID.null_law(q).critical_value(_NO_FIT))


def _misfits(candidates: Sequence[Candidate]) -> Array:
    """Each closed form's hybrid statistic plus a penalty for its error, over batches of samples."""
    plain = _plain_index(candidates)
    theta = np.choose(plain, [c.theta for c in candidates])
    error = np.choose(plain, [c.error for c in candidates])
    rows = []
    for index, rival in enumerate(candidates):
        hybrid, angle = _HYBRID.statistic(rival.parts), angle_between(rival.theta, theta)
        # A rival may be the plain axis itself, only less well estimated.
        is_vaguer = (error < _KNOWN_ERROR) & (3 * error < rival.error) & (angle < 3 * rival.error)
        is_same_axis = (angle <= np.minimum(error, 1)) | is_vaguer
        passed_over = is_same_axis | _rules_out(error, hybrid, len(theta) - 1)
        misfit = hybrid + _ERROR_PENALTY * np.log(_handicapped_error(rival))
        rows.append(np.where(passed_over & (plain != index), np.inf, misfit))
    return np.array(rows)


def _log_likelihood(candidate: Candidate) -> float:
    """The likelihood of the best symmetric law about the axis, by Vasicek's spacings."""
    p, n = candidate.points.shape
    cosines, ranks = np.sort(candidate.parts.cosines), np.arange(n)
    step = max(2, round(np.sqrt(n) / 2))
    spacings = cosines[np.minimum(ranks + step, n - 1)] - cosines[np.maximum(ranks - step, 0)]
    # In many dimensions, an axis through a lone point would gain without limit from that point.
    sines = np.maximum(candidate.parts.sines, np.partition(candidate.parts.sines, 2)[2])
    return -float(np.log(spacings + 1e-15).sum() + (p - 3) * np.log(sines).sum())


def _is_real_mode(mode: Candidate, plain: Candidate) -> bool:
    """Whether the mode is sharp, and no well-known plain axis stands against it."""
    is_far = angle_between(mode.theta, plain.theta) > 4 * plain.error
    if is_far and _rules_out(plain.error, _HYBRID.statistic(mode.parts), mode.parts.q):
        return False
    return bool(mode.error < _KNOWN_ERROR)


@dataclass(frozen=True)
class AxisFit:
    """The axis that `method` found for one sample.

    `unclear` means that the sample is small or the axis vague, so that the statistics allow for
    its error. `contestants` are the closed forms that then competed, the winner among them.
    `possible_axis` did not win, but the sample may lie in thin rings about it.
    """

    winner: Candidate
    method: Estimator = "auto"
    unclear: bool = False
    contestants: tuple[Candidate, ...] = ()
    possible_axis: Candidate | None = None

    @property
    def standard_error(self) -> float:
        return float(np.degrees(self.winner.error))

    @cached_property
    def theta(self) -> Array:
        """The end of the axis where the data lie; for lines, the end that plunges."""
        theta = self.winner.theta
        if self.winner.axial:
            side = theta[np.abs(theta) > ON_AXIS][-1]
        else:
            side = self.winner.parts.cosines.mean() + ON_AXIS
        return read_only(np.copysign(1, side) * theta + 0.0)

    @cached_property
    def parts(self) -> Decomposition:
        winner = self.winner
        if not self.unclear:
            return winner.parts
        return replace(winner.parts, axis_error=winner.error, axis_n=winner.effective_n)

    def _plausible_rivals(self) -> list[Candidate]:
        """The contestants that lost narrowly, and a well-known plain axis that lost at all."""
        if not self.contestants:
            return []
        misfits, plain = _misfits(self.contestants), int(_plain_index(self.contestants))
        is_plausible = misfits < misfits.min() + _CLOSE_MISFIT
        is_plausible[plain] |= self.contestants[plain].error < _KNOWN_ERROR
        return [c for c in compress(self.contestants, is_plausible) if c is not self.winner]

    @one_thread()
    def estimate(self) -> AxisEstimate:
        """The public record, whose cone holds that of every plausible axis."""
        winner = self.winner
        laws = [(0.0, error_law(winner))]
        for rival in self._plausible_rivals():
            angle = np.degrees(angle_between(rival.theta, winner.theta))
            laws.append((float(angle), error_law(rival)))
        return AxisEstimate(
            self.theta, winner.kind, self.standard_error, winner.axial, self.method, tuple(laws)
        )

    def resampled_candidates(self, points: Array) -> list[Candidate]:
        """The same estimators on resamples whose true axis is the first coordinate."""
        if self.contestants:
            return closed_forms(points, self.winner.axial)
        return [self.winner.resampled(points)]

    def resampled_parts(self, points: Array) -> Decomposition:
        """Each resample about its own axis, which is chosen as this one was."""
        found = self.resampled_candidates(points)
        index = _misfits(found).argmin(axis=0) if self.contestants else 0
        theta = np.choose(index, [c.theta for c in found])
        parts = decomposition(points, theta, estimated=True, axial=self.winner.axial)
        if not self.unclear:
            return parts
        error = np.choose(index, [c.error for c in found])
        return replace(parts, axis_error=error, axis_n=found[0].effective_n)


def automatic_axis(points: Array, axial: bool) -> AxisFit:
    """The plain axis, unless a search finds a far sharper one or an unclear one loses a contest."""
    p, n = points.shape
    closed = closed_forms(points, axial)
    plain = closed[int(_plain_index(closed))]
    best, possible_axis = plain, None
    if p < n < 2 * p - 1:  # The sample may be a girdle, but is too small for that to compete.
        possible_axis = Candidate("pca", end_eigenvectors(points)[1], points, axial)
    for rival in searched(plain):
        if rival.kind == "circle":
            gain = _log_likelihood(rival) - max(map(_log_likelihood, closed))
            possible_axis = rival if gain > _POSSIBLE_RINGS else None
            is_real = gain > 6 + 2 * p  # The search seldom gains so much by chance.
        else:
            is_real = _is_real_mode(rival, plain)
        if is_real and _handicapped_error(rival) < _handicapped_error(best):
            best = rival
    is_small = n < max(_CLEAR_POINTS, _CLEAR_POINTS_PER_DIMENSION * p)
    unclear = bool(is_small or best.error > _CLEAR_ERROR)
    if best is not plain:
        return AxisFit(best, "auto", unclear)
    # An eigenvector can look precise by chance, but the mean of a large sample cannot.
    is_sure_mean = plain.kind == "mean" and plain.error < _KNOWN_ERROR and not is_small
    if is_sure_mean or not unclear:
        return AxisFit(plain, "auto", unclear, possible_axis=possible_axis)
    winner = closed[int(_misfits(closed).argmin())]
    return AxisFit(winner, "auto", unclear, tuple(closed), possible_axis)


def fit_axis(points: Array, axial: bool, method: Estimator) -> AxisFit:
    if method == "auto":
        fit = automatic_axis(points, axial)
    elif method == "mean" and axial:
        raise ValueError("lines have no mean direction: with axial=True, use 'auto' or 'pca'")
    else:
        fit = AxisFit(Candidate(method, ESTIMATORS[method](points), points, axial), method)
    if fit.winner.kind == "mean" and np.isinf(fit.winner.error):
        advice = "give theta" if method == "auto" else "give theta, or try 'pca'"
        raise ValueError(f"the rows of x sum to zero, so they have no mean direction: {advice}")
    return fit

"""How "auto" picks its axis. docs/methods.md gives the rule in one paragraph."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from axisym.stats.axis.estimators import (
    Candidate,
    closed_forms,
    end_eigenvectors,
    handicap,
    searched,
)
from axisym.stats.numerics.geometry import Decomposition, angle_between, decomposition
from axisym.stats.symmetry.procedures import PROCEDURES
from axisym.stats.validation import Array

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


def _plain_index(candidates: list[Candidate]) -> Array:
    """Which of the mean and the principal axis has the smaller error."""
    return np.argmin([c.error for c in candidates[: 1 if candidates[0].axial else 2]], axis=0)


def _rules_out(plain_error: Array, hybrid: Array, q: int) -> Array:
    """Whether a well-known axis stands against a rival about which the sample is asymmetric too.

    Such a rival protects no level. It would only describe an elongated cluster as a girdle.
    """
    return (plain_error < _KNOWN_ERROR) & (hybrid > _HYBRID.null_law(q).critical_value(_NO_FIT))


def _misfits(candidates: list[Candidate]) -> Array:
    """Each closed form's hybrid statistic plus a penalty for its error, over batches of samples."""
    plain = _plain_index(candidates)
    theta = np.choose(plain, [c.theta for c in candidates])
    error = np.choose(plain, [c.error for c in candidates])
    rows = []
    for index, rival in enumerate(candidates):
        hybrid, angle = _HYBRID.statistic(rival.parts), angle_between(rival.theta, theta)
        # A rival may be the plain axis itself, only less well estimated.
        is_blurred = (error < _KNOWN_ERROR) & (3 * error < rival.error) & (angle < 3 * rival.error)
        is_same_axis = (angle <= np.minimum(error, 1)) | is_blurred
        passed_over = is_same_axis | _rules_out(error, hybrid, len(theta) - 1)
        misfit = hybrid + _ERROR_PENALTY * np.log(_handicapped_error(rival))
        rows.append(np.where(passed_over & (plain != index), np.inf, misfit))
    return np.array(rows)


def _log_likelihood(candidate: Candidate) -> float:
    """That of the best symmetric law about the axis, up to a constant, by Vasicek's spacings."""
    p, n = candidate.points.shape
    cosines, ranks = np.sort(candidate.parts.cosines), np.arange(n)
    step = max(2, round(np.sqrt(n) / 2))
    spacings = cosines[np.minimum(ranks + step, n - 1)] - cosines[np.maximum(ranks - step, 0)]
    # In many dimensions, an axis through a lone point would gain without limit from that point.
    sines = np.maximum(candidate.parts.sines, np.partition(candidate.parts.sines, 2)[2])
    return -float(np.log(spacings + 1e-15).sum() + (p - 3) * np.log(sines).sum())


def _is_ruled_out(mode: Candidate, plain: Candidate) -> bool:
    is_far = angle_between(mode.theta, plain.theta) > 4 * plain.error
    return bool(is_far and _rules_out(plain.error, _HYBRID.statistic(mode.parts), mode.parts.q))


@dataclass(frozen=True)
class Choice:
    """The chosen axis of one sample.

    `unclear` means that the sample is small or the axis vague, so that the statistics allow for
    its error. `contestants` are the closed forms that then competed, the winner among them.
    `possible_axis` did not win, but the sample may lie in thin rings about it.
    """

    winner: Candidate
    unclear: bool = False
    contestants: tuple[Candidate, ...] = ()
    possible_axis: Candidate | None = None

    @cached_property
    def parts(self) -> Decomposition:
        winner = self.winner
        if not self.unclear:
            return winner.parts
        return replace(winner.parts, axis_error=winner.error, axis_n=winner.effective_n)

    def plausible_rivals(self) -> list[Candidate]:
        """The contestants that lost narrowly, and a well-known plain axis that lost at all."""
        if not self.contestants:
            return []
        contestants = list(self.contestants)
        found, plain = _misfits(contestants), contestants[int(_plain_index(contestants))]
        return [
            rival
            for rival, misfit in zip(contestants, found, strict=True)
            if rival is not self.winner
            and (
                misfit < found.min() + _CLOSE_MISFIT
                or (rival is plain and rival.error < _KNOWN_ERROR)
            )
        ]

    def candidates_again(self, points: Array) -> list[Candidate]:
        """The same estimators on resamples whose true axis is the first coordinate."""
        if self.contestants:
            return closed_forms(points, self.winner.axial)
        return [self.winner.again(points)]

    def parts_again(self, points: Array) -> Decomposition:
        """Each resample about its own axis, which is chosen as this one was."""
        found = self.candidates_again(points)
        index = _misfits(found).argmin(axis=0) if self.contestants else 0
        theta = np.choose(index, [c.theta for c in found])
        parts = decomposition(points, theta, estimated=True, axial=self.winner.axial)
        if not self.unclear:
            return parts
        error = np.choose(index, [c.error for c in found])
        return replace(parts, axis_error=error, axis_n=found[0].effective_n)


def _is_small(points: Array) -> bool:
    p, n = points.shape
    return n < max(_CLEAR_POINTS, _CLEAR_POINTS_PER_DIMENSION * p)


def choose_axis(points: Array, axial: bool) -> Choice:
    closed = closed_forms(points, axial)
    plain = closed[int(_plain_index(closed))]
    best, possible_axis = plain, None
    if len(points) < points.shape[1] < 2 * len(points) - 1:  # Too few for a girdle to compete.
        possible_axis = Candidate("pca", end_eigenvectors(points)[1], points, axial)
    for rival in searched(plain):
        if rival.kind == "circle":
            gain = _log_likelihood(rival) - max(map(_log_likelihood, closed))
            possible_axis = rival if gain > _POSSIBLE_RINGS else None
            is_real = gain > 6 + 2 * len(points)  # The search seldom gains so much by chance.
        else:
            is_real = bool(rival.error < _KNOWN_ERROR) and not _is_ruled_out(rival, plain)
        if is_real and _handicapped_error(rival) < _handicapped_error(best):
            best = rival
    unclear = bool(_is_small(points) or best.error > _CLEAR_ERROR)
    if best is not plain:
        return Choice(best, unclear)
    # An eigenvector can look precise by chance, but the mean of a large sample cannot.
    is_sure_mean = plain.kind == "mean" and plain.error < _KNOWN_ERROR and not _is_small(points)
    if is_sure_mean or not unclear:
        return Choice(plain, unclear, possible_axis=possible_axis)
    return Choice(closed[int(_misfits(closed).argmin())], unclear, tuple(closed), possible_axis)

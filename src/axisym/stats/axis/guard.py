"""How "auto" picks its axis, over batches of samples.

It takes the estimator with the smaller error. Where the sample is small or the axis unclear, that
may be the wrong kind of axis. The null is symmetry about some axis, so each kind is then heard.
"""

from dataclasses import replace

import numpy as np

from axisym.stats.axis.candidates import Candidate, candidates
from axisym.stats.numerics.geometry import Decomposition, decomposition, dot
from axisym.stats.symmetry.procedures import PROCEDURES
from axisym.stats.validation import Array

LARGE_SAMPLE = 100
_POINTS_PER_DIMENSION = 15
_CLEAR_AXIS = np.radians(4)
_VAGUE_AXIS = np.radians(6)
_SURE_AXIS = np.radians(10)
_RING_CLEARANCE = 2.5  # from the equator, in standard deviations
_BLUR = 3  # standard errors
_NO_FIT = 0.01  # a p-value
_HYBRID = PROCEDURES["hybrid"]
_CHARGE = 4  # in chi-squared, for each factor e in an axis's error


def favourite(found: list[Candidate]) -> Array:
    """The index of the mean or the principal axis, whichever has the smaller error."""
    return np.argmin([candidate.error for candidate in found[: 1 if found[0].axial else 2]], axis=0)


def _is_large(candidate: Candidate) -> bool:
    return candidate.parts.n >= max(LARGE_SAMPLE, _POINTS_PER_DIMENSION * len(candidate.theta))


def needs_guard(candidate: Candidate) -> bool:
    return bool(not _is_large(candidate) or candidate.error > _CLEAR_AXIS)


def angle_between(axis: Array, other: Array) -> Array:
    return np.arccos(np.minimum(np.abs(dot(axis, other)), 1))


def is_ring(candidate: Candidate, clearance: float) -> Array:
    cosines = candidate.parts.cosines
    return cosines.mean(axis=-1) > clearance * cosines.std(axis=-1)


def _pick(found: list[Candidate], index: Array) -> tuple[Array, Array]:
    """For each sample, the axis and the error of the candidate that `index` names."""
    return np.choose(index, [c.theta for c in found]), np.choose(index, [c.error for c in found])


def misfits(found: list[Candidate]) -> Array:
    """Each candidate's hybrid statistic, plus a charge for its error. The least one wins."""
    first = favourite(found)
    theta, error = _pick(found, first)
    least = np.min([c.error for c in found if c.kind != "circle"], axis=0)
    # An eigenvector can look precise by chance, but the mean of a large sample cannot.
    settled = _is_large(found[0]) & (found[0].kind == "mean") & (first == 0) & (error < _SURE_AXIS)
    rows, hybrids = [], []
    for index, candidate in enumerate(found):
        angle = angle_between(candidate.theta, theta)
        # A rival may be the favourite's own axis, less well estimated.
        blurred = (error < _VAGUE_AXIS) & (_BLUR * error < candidate.error)
        same = (angle <= np.minimum(error, 1)) | (blurred & (angle < _BLUR * candidate.error))
        heard = (index == first) | (~same & ~settled & np.isfinite(candidate.error))
        charge = _CHARGE * np.log(np.clip(candidate.error, 1e-4, 1e4))
        if candidate.kind == "circle":  # the last resort: folding flatters its fit and its error
            heard &= is_ring(candidate, _RING_CLEARANCE) & (least > _VAGUE_AXIS)
            charge += _CHARGE * (1 + 10 / candidate.parts.n)
        hybrids.append(_HYBRID.statistic(candidate.parts))
        rows.append(np.where(heard, hybrids[-1] + charge, np.inf))
    # Where no axis fits, a rival protects no level and would only misdescribe the sample.
    critical = _HYBRID.null_law(len(theta) - 1).critical_value(_NO_FIT)
    stands = (np.choose(np.argmin(rows, axis=0), hybrids) > critical) & (error < _SURE_AXIS)
    return np.array([np.where(stands & (k != first), np.inf, row) for k, row in enumerate(rows)])


def guarded_parts(points: Array, axial: bool) -> Decomposition:
    """Each sample about the axis that wins for it."""
    found = candidates(points, axial=axial, circle=axial)
    theta, error = _pick(found, misfits(found).argmin(axis=0))
    return replace(decomposition(points, theta, estimated=True, axial=axial), axis_error=error)

"""The axis of one sample: choosing it, judging it, and what the user is told of it."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from axisym.stats import validation
from axisym.stats.axis import guard
from axisym.stats.axis.candidates import Candidate, candidates
from axisym.stats.axis.cone import ErrorLaw, error_law
from axisym.stats.axis.estimators import ESTIMATORS
from axisym.stats.cautions import warn
from axisym.stats.choices import ESTIMATOR_NAMES, Estimator
from axisym.stats.docstrings import with_shared_docs
from axisym.stats.numerics.geometry import (
    ON_AXIS,
    Decomposition,
    decomposition,
    largest_coordinate_positive,
)
from axisym.stats.symmetry.fragility import (
    POORLY_DETERMINED_DEGREES,
    inspected_rows,
    note_unflagged_lines,
)
from axisym.stats.validation import Array
from axisym.stats.wording import vector_text

_CLOSE_CALL = 3  # between two misfits
_CLEAR_RING = 4  # from the equator, in standard deviations


@dataclass(frozen=True, eq=False)
class AxisEstimate:
    """An estimated axis of symmetry (Section 3), as `estimate_axis` returns it.

    A test of the same sample takes it as `theta`, and allows for its being estimated.

    Attributes
    ----------
    theta : ndarray, shape (p,)
        A unit vector on the side where the data lie. For lines, its last coordinate is positive.
    estimator : {"mean", "pca", "circle"}
        The last is the axis of a cone of lines, which only ``"auto"`` may choose.
    standard_error : float
        The root mean square angle to the true axis, in degrees.
    axial : bool
        Whether the rows were taken as lines.

    Examples
    --------
    >>> import numpy as np, axisym
    >>> x = axisym.from_angles([-80, -75, -82, -71, -78, -85], [0, 60, 130, 190, 250, 300])
    >>> axis = axisym.estimate_axis(x, "mean")
    >>> print(np.round(axisym.to_angles(axis.theta)))
    [-89. 179.]
    >>> round(axis.cone(0.95), 1)
    11.4
    """

    theta: Array
    estimator: str
    standard_error: float
    axial: bool = False
    _method: Estimator = field(default="auto", repr=False)
    _error_law: ErrorLaw | None = field(default=None, repr=False)
    _doubt: str | None = field(default=None, repr=False)

    def cone(self, confidence: float = 0.95) -> float:
        """The half-angle of a confidence cone about `theta`.

        For a Fisher cluster it is close to α95, but it assumes no law for the spread. It warns
        where the axis is unclear, as the cone may then cover too seldom.

        Parameters
        ----------
        confidence : float
            The chance that the cone holds the true axis.

        Returns
        -------
        float
            Degrees; 90 where the sample does not bound the axis.

        Examples
        --------
        >>> import numpy as np, axisym
        >>> x = axisym.TangentElliptical([0, 0, 1], 50, np.eye(2)).rvs(30, rng=1)
        >>> round(axisym.estimate_axis(x).cone(0.99), 1)
        4.3
        """
        confidence = validation.probability(confidence, "confidence")
        if self._error_law is None:
            raise ValueError("only an AxisEstimate from estimate_axis has a cone")
        if self._doubt:
            warn(f"the cone may be too narrow: {self._doubt}")
        return self._error_law.half_angle(confidence)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.theta, dtype)

    def __repr__(self) -> str:
        cone = f", 95% cone {self._error_law.half_angle(0.95):.3g}°" if self._error_law else ""
        return (
            f"Axis {vector_text(self.theta)}{' of lines' * self.axial}, estimated by "
            f"{self.estimator}: standard error {self.standard_error:.3g}°{cone}"
            + (f" ({self._doubt})" if self._doubt else "")
        )


@dataclass(frozen=True)
class AxisFit:
    """`guarded`: every kind of axis was heard. `contested`: a far one is plausible too."""

    candidate: Candidate
    method: Estimator
    guarded: bool = False
    contested: bool = False

    @property
    def standard_error(self) -> float:
        return float(np.degrees(self.candidate.error))

    @cached_property
    def theta(self) -> Array:
        """The end of the axis where the data lie; for lines, the end that plunges."""
        theta, cosines = self.candidate.theta, self.candidate.parts.cosines
        if self.candidate.axial:
            lean = theta[np.abs(theta) > ON_AXIS][-1]
        else:
            lean = cosines.mean() + ON_AXIS
        return validation.read_only(np.copysign(1, lean) * theta + 0.0)

    def again(self, points: Array) -> Decomposition:
        """Each of a batch of samples about its own axis, found as this one was."""
        axial = self.candidate.axial
        if self.guarded:
            return guard.guarded_parts(points, axial)
        theta = ESTIMATORS[self.candidate.kind](points)
        return decomposition(points, theta, estimated=True, axial=axial)

    def estimate(self) -> AxisEstimate:
        doubt = None
        if self.contested:
            doubt = "a quite different axis is plausible too"
        elif self.standard_error > POORLY_DETERMINED_DEGREES:
            doubt = "the axis is poorly determined"
        elif self.candidate.kind == "circle" and not guard.is_ring(self.candidate, _CLEAR_RING):
            # A girdle with a cluster at its pole can pass for a wide ring about another axis.
            doubt = "the lines form no clear ring, so the axis may be quite another"
        kind, axial, law = self.candidate.kind, self.candidate.axial, error_law(self.candidate)
        return AxisEstimate(self.theta, kind, self.standard_error, axial, self.method, law, doubt)


def _automatic(points: Array, axial: bool) -> AxisFit:
    found = candidates(points, axial=axial, circle=False)
    if not guard.needs_guard(first := found[int(guard.favourite(found))]):
        return AxisFit(first, "auto")
    if axial:
        found = candidates(points, axial=True, circle=True)
    misfits = guard.misfits(found)
    best = found[int(misfits.argmin())]
    contested = any(
        misfit < misfits.min() + _CLOSE_CALL
        and guard.angle_between(rival.theta, best.theta) > 3 * best.error + 1e-6
        for rival, misfit in zip(found, misfits, strict=True)
    )
    # A few points on an arc may be a girdle, or as well an elongated cluster.
    overruled = guard.angle_between(first.theta, best.theta) > 1
    contested |= bool(overruled and np.degrees(first.error) < POORLY_DETERMINED_DEGREES)
    return AxisFit(best, "auto", guarded=True, contested=contested)


def fit_axis(points: Array, method: Estimator, axial: bool) -> AxisFit:
    """Estimate from one checked sample, with a warning if the axis is poorly determined."""
    if method == "auto":
        fit = _automatic(points, axial)
    elif method == "mean" and axial:
        raise ValueError("lines have no mean direction: with axial=True, use 'auto' or 'pca'")
    else:
        fit = AxisFit(Candidate(method, ESTIMATORS[method](points), points, axial), method)
    kind, error = fit.candidate.kind, fit.standard_error
    if kind == "mean" and np.isinf(error):
        advice = "give theta" if method == "auto" else "give theta, or try 'pca'"
        raise ValueError(f"the rows of x sum to zero, so they have no mean direction: {advice}")
    if error > POORLY_DETERMINED_DEGREES:
        size = f"{error:.0f}°" if error < 90 else "over 90°"
        effect = "have little power" if fit.guarded else "may not hold their level"
        warn(
            f"the axis is poorly determined by the {kind} estimator (standard error {size}), "
            f"so tests about it {effect}"
        )
    return fit


def refit(estimate: AxisEstimate, points: Array, axial: bool) -> AxisFit:
    """The fit behind an estimate, which must be this sample's own."""
    if np.shape(estimate.theta) == (len(points),) and estimate.axial == axial:
        fit = fit_axis(points, estimate._method, axial)
        if guard.angle_between(fit.theta, estimate.theta) < 1e-6:
            return fit
    raise ValueError(
        f"theta is an AxisEstimate, but not that of x{' as lines' * axial}. To treat the axis of "
        "another sample as known, pass its .theta"
    )


def sample_points(matrix: Array, axial: bool) -> Array:
    """The checked rows, coordinates first. Either end of a line gives the very same numbers."""
    points = validation.unit_points(matrix)
    return largest_coordinate_positive(points) + 0.0 if axial else points


@with_shared_docs
def estimate_axis(x: ArrayLike, method: Estimator = "auto", *, axial: bool = False) -> AxisEstimate:
    """Estimate the axis of symmetry (Section 3).

    Parameters
    ----------
    {x}
    method : {"auto", "mean", "pca"}
        ``"mean"`` suits one cluster, and ``"pca"`` girdles, bipolar data and lines. Each fails
        badly on the other's ground, so ``"auto"`` takes the one with the smaller standard
        error. Under 100 points (or 15 a dimension), or past an error of 4°, it also weighs how
        symmetric the sample is about each.
    {axial}

    Returns
    -------
    AxisEstimate
        The axis, its standard error and its confidence cone.

    Examples
    --------
    >>> import numpy as np, axisym
    >>> girdle = axisym.TangentElliptical([0, 0, 1], lambda t: np.exp(-20 * t**2), np.eye(2))
    >>> axis = axisym.estimate_axis(girdle.rvs(200, rng=1), axial=True)
    >>> axis.estimator, axis.theta[2].round(2).item()
    ('pca', 1.0)
    """
    validation.choice(method, "method", ESTIMATOR_NAMES)
    axial = validation.flag(axial, "axial")
    points = sample_points(validation.sample_matrix(x), axial)
    fit = fit_axis(points, method, axial)
    if not axial:
        note_unflagged_lines(inspected_rows(points.T).T, None)
    return fit.estimate()

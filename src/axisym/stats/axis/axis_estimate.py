"""The estimated axis of one sample, with its confidence cone."""

from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from axisym.stats import validation
from axisym.stats.axis.automatic import Choice, choose_axis
from axisym.stats.axis.estimators import ESTIMATORS, Candidate
from axisym.stats.choices import ESTIMATOR_NAMES, Estimator
from axisym.stats.numerics.geometry import ON_AXIS, angle_between, dot, eigenpairs, one_thread
from axisym.stats.observations import (
    Observations,
    note_unflagged_lines,
    observations,
    without_rounding_or_repeats,
)
from axisym.stats.validation import Array, warn
from axisym.stats.wording import vector_text, with_shared_docs

_LEAST_RESIDUAL = 1e-3  # of a point's variance, where its leverage is all but 1


@dataclass(frozen=True)
class ErrorLaw:
    """sin²(m a)/m² over `variance` is F, for the angle a to the true axis.

    m is `harmonic`: an eigenvector's equation repeats every half turn, so it has m = 2.
    """

    variance: float
    df: float
    df_denominator: float
    harmonic: int

    def half_angle(self, confidence: float) -> float:
        """In degrees; 90 where no axis is ruled out."""
        quantile = special.fdtri(self.df, self.df_denominator, confidence)
        sine = self.harmonic * np.sqrt(self.variance * quantile)
        return float(np.degrees(np.arcsin(sine)) / self.harmonic) if sine < 1 else 90.0


def _plane_regression(candidate: Candidate) -> tuple[Array, float]:
    """Each point's leverage, and the degrees of freedom of the sandwich variance.

    A girdle or a circle is a regression of V on the tangent coordinates. The variance is a weighted
    sum of its squared residuals, so Satterthwaite's count is less than the number of residuals.
    """
    parts = candidate.parts
    tangent = parts.signs * parts.sines
    design = tangent
    if candidate.kind == "circle":  # The thinnest ring weighs most, and its height is fitted too.
        roots = np.sqrt(np.abs(candidate.derivatives(parts)[1]))
        design = roots * np.vstack([tangent, np.ones(parts.n)])
    span = np.linalg.qr(design.T)[0]
    leverages = np.square(span).sum(axis=1)
    if parts.n - leverages.sum() < 0.5:
        return leverages, 0.0
    slopes = np.linalg.pinv(design.T)[: len(tangent)]
    weights = dot(slopes, slopes) / np.maximum(1 - leverages, _LEAST_RESIDUAL)
    spread = weights**2 @ (1 - 2 * leverages) + np.square((span.T * weights) @ span).sum()
    return leverages, float((weights @ (1 - leverages)) ** 2 / spread)


def _dimensions(influence: Array) -> float:
    """Satterthwaite's count of the directions in which the axis errs: q for a round sample."""
    squares = dot(influence, influence)
    own = squares @ squares
    crossed = np.square(eigenpairs(influence)[0]).sum() - own
    count = (squares.sum() ** 2 - own) / crossed if crossed > 0 else np.inf
    return float(np.clip(count, 1, len(influence)))


def error_law(candidate: Candidate) -> ErrorLaw:
    harmonic = 2 if candidate.kind == "pca" else 1
    if np.isinf(candidate.error):
        return ErrorLaw(np.inf, 1, 1, harmonic)
    parts, influence = candidate.parts, candidate.influence
    df = _dimensions(influence)
    girdle = candidate.kind == "pca" and np.mean(parts.cosines**2) < 1 / len(candidate.theta)
    if girdle or candidate.kind == "circle":
        leverages, df_denominator = _plane_regression(candidate)
    else:
        leverages, df_denominator = candidate.shares, df * (float(candidate.effective_n) - 1)
    if df_denominator < 0.5:
        return ErrorLaw(np.inf, 1, 1, harmonic)
    variance = (dot(influence, influence) / np.maximum(1 - leverages, _LEAST_RESIDUAL)).sum()
    if candidate.kind == "circle":
        # Its score is fitted to these points, which flatters its error. Simulation set the factor.
        variance *= (1.2 + (30 / parts.n) ** 2) ** 2
    return ErrorLaw(float(variance), df, float(df_denominator), harmonic)


@dataclass(frozen=True)
class Cone:
    """The error law of each plausible axis, with its angle in degrees from the chosen one."""

    laws: tuple[tuple[float, ErrorLaw], ...]

    def half_angle(self, confidence: float) -> float:
        """In degrees, wide enough to hold the cone of each of those axes."""
        return min(90.0, max(angle + law.half_angle(confidence) for angle, law in self.laws))


def confidence_cone(choice: Choice) -> Cone:
    laws = [(0.0, error_law(choice.winner))]
    for rival in choice.plausible_rivals():
        angle = np.degrees(angle_between(rival.theta, choice.winner.theta))
        laws.append((float(angle), error_law(rival)))
    return Cone(tuple(laws))


POORLY_DETERMINED_DEGREES = 15.0


@dataclass(frozen=True, eq=False)
class AxisEstimate:
    """An estimated axis of symmetry (Section 3), as `estimate_axis` returns it.

    A test of the same sample takes it as `theta`, and allows for its being estimated.

    Attributes
    ----------
    theta : ndarray, shape (p,)
        A unit vector on the side where the data lie. For lines, its last coordinate is positive.
    estimator : {"mean", "pca", "mode", "circle"}
        Only ``"auto"`` may choose the last two: the centre of a tight cluster among other points,
        and the axis of one or more thin rings.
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
    _cone: Cone | None = field(default=None, repr=False)

    def cone(self, confidence: float = 0.95) -> float:
        """The half-angle of a confidence cone about `theta`.

        For a Fisher cluster it is close to α95, but it assumes no law for the spread. Where a
        quite different axis is plausible too, the cone is widened to hold it.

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
        if self._cone is None:
            raise ValueError("only an AxisEstimate from estimate_axis has a cone")
        return self._cone.half_angle(confidence)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.theta, dtype)

    def __repr__(self) -> str:
        cone = f", 95% cone {self._cone.half_angle(0.95):.3g}°" if self._cone else ""
        of_lines = " of lines" if self.axial else ""
        return (
            f"Axis {vector_text(self.theta)}{of_lines}, estimated by "
            f"{self.estimator}: standard error {self.standard_error:.3g}°{cone}"
        )


Axis = ArrayLike | Estimator | AxisEstimate


@dataclass(frozen=True)
class AxisFit:
    """The axis that `method` found."""

    choice: Choice
    method: Estimator

    @property
    def standard_error(self) -> float:
        return float(np.degrees(self.choice.winner.error))

    @cached_property
    def theta(self) -> Array:
        """The end of the axis where the data lie; for lines, the end that plunges."""
        winner = self.choice.winner
        if winner.axial:
            lean = winner.theta[np.abs(winner.theta) > ON_AXIS][-1]
        else:
            lean = winner.parts.cosines.mean() + ON_AXIS
        return validation.read_only(np.copysign(1, lean) * winner.theta + 0.0)

    @one_thread()
    def estimate(self) -> AxisEstimate:
        winner, cone = self.choice.winner, confidence_cone(self.choice)
        return AxisEstimate(
            self.theta, winner.kind, self.standard_error, winner.axial, self.method, cone
        )


def _fit_axis(found: Observations, method: Estimator) -> AxisFit:
    if method == "auto":
        choice = choose_axis(found.points, found.axial)
    elif method == "mean" and found.axial:
        raise ValueError("lines have no mean direction: with axial=True, use 'auto' or 'pca'")
    else:
        theta = ESTIMATORS[method](found.points)
        choice = Choice(Candidate(method, theta, found.points, found.axial))
    if choice.winner.kind == "mean" and np.isinf(choice.winner.error):
        advice = "give theta" if method == "auto" else "give theta, or try 'pca'"
        raise ValueError(f"the rows of x sum to zero, so they have no mean direction: {advice}")
    return AxisFit(choice, method)


def _note_poor_axis(fit: AxisFit) -> None:
    if fit.standard_error > POORLY_DETERMINED_DEGREES:
        size = f"{fit.standard_error:.0f}°" if fit.standard_error < 90 else "over 90°"
        effect = "have little power" if fit.method == "auto" else "may be wrong: use 'auto'"
        warn(
            f"the axis is poorly determined by the {fit.choice.winner.kind} estimator (standard "
            f"error {size}), so tests about it {effect}"
        )


@one_thread()
def with_estimated_axis(
    found: Observations, theta: Estimator | AxisEstimate
) -> tuple[Observations, AxisFit]:
    """The observations to test, and their axis. An AxisEstimate must be this sample's own."""
    method = theta._method if isinstance(theta, AxisEstimate) else theta
    fit_axis = cache(lambda sample: _fit_axis(sample, method))
    found = without_rounding_or_repeats(found, lambda sample: fit_axis(sample).theta)
    fit = fit_axis(found)
    if isinstance(theta, AxisEstimate) and not (
        np.shape(theta.theta) == fit.theta.shape
        and theta.axial == found.axial
        and angle_between(fit.theta, theta.theta) < 1e-6
    ):
        raise ValueError(
            "theta is an AxisEstimate, but not that of x with these `axial` and `clusters`. To "
            "treat the axis of another sample as known, pass its .theta"
        )
    _note_poor_axis(fit)
    note_unflagged_lines(found, None)
    return found, fit


@with_shared_docs
def estimate_axis(
    x: ArrayLike,
    method: Estimator = "auto",
    *,
    axial: bool = False,
    clusters: ArrayLike | None = None,
) -> AxisEstimate:
    """Estimate the axis of symmetry (Section 3).

    Parameters
    ----------
    {x}
    method : {"auto", "mean", "pca"}
        ``"mean"`` suits one cluster, and ``"pca"`` girdles, bipolar data and lines. Each fails
        badly on the other's ground, so ``"auto"`` takes the one with the smaller standard
        error. It has two more estimators, for a cluster among wild points and for thin rings. In
        a small sample it also weighs how symmetric the sample is about each axis.
    {axial}
    {clusters}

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
    found = observations(validation.sample_matrix(x), validation.flag(axial, "axial"), clusters)
    return with_estimated_axis(found, method)[1].estimate()

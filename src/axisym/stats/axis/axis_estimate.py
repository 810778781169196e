"""An estimated axis as users see it, and the law of its error, which gives its cone."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from axisym.stats import validation
from axisym.stats.axis.estimators import Candidate
from axisym.stats.choices import Estimator
from axisym.stats.numerics.geometry import dot, eigenpairs
from axisym.stats.validation import Array
from axisym.stats.wording import vector_text

_LEAST_RESIDUAL = 1e-3  # of a point's variance, where its leverage is all but 1


class ErrorLaw(NamedTuple):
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
    """The sandwich variance, corrected for each point's leverage, with its degrees of freedom."""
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
    _method: Estimator = "auto"
    # The error law of each plausible axis, with its angle in degrees from the chosen one.
    _laws: tuple[tuple[float, ErrorLaw], ...] = ()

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
        if not self._laws:
            raise ValueError("only an AxisEstimate from estimate_axis has a cone")
        return min(90.0, max(angle + law.half_angle(confidence) for angle, law in self._laws))

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.theta, dtype)

    def __repr__(self) -> str:
        cone = f", 95% cone {self.cone():.3g}°" if self._laws else ""
        of_lines = " of lines" if self.axial else ""
        return (
            f"Axis {vector_text(self.theta)}{of_lines}, estimated by "
            f"{self.estimator}: standard error {self.standard_error:.3g}°{cone}"
        )


Axis = ArrayLike | Estimator | AxisEstimate

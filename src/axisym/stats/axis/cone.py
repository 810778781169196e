"""Confidence cones: the law of an estimated axis's error, allowing for a small sample."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from axisym.stats.axis.automatic import Choice
from axisym.stats.axis.estimators import Candidate
from axisym.stats.numerics.geometry import angle_between, dot, eigenpairs
from axisym.stats.validation import Array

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
    elif candidate.kind == "mode":  # Only the points of the cluster count.
        weights = candidate.score()[0] * parts.cosines / parts.sines
        leverages = weights / weights.sum()
        df_denominator = df * (1 / (leverages @ leverages) - 1)
    else:
        leverages, df_denominator = np.array(1 / parts.n), df * (parts.n - 1)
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

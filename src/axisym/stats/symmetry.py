"""The public tests. The null of each is that x is rotationally symmetric about theta.

Shared arguments:

x
    (n, p) unit vectors, p ≥ 3.
theta
    The axis: a vector, or where allowed "auto", "mean" or "pca" (see `estimate_axis`).
method
    "asymptotic"; "monte_carlo" (with `n_resamples` and `rng`), exact about a given axis and
    approximate about an estimated one; or "high_dimensional", the normal limit as p grows.
times, terms
    When each point was observed, for points that cluster in time, and the number of cosine
    terms that estimate the variance. Fewer terms are safer and less powerful.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from axisym.stats import statistics, validation
from axisym.stats.cosines import CosineLaw, cosine_law
from axisym.stats.geometry import ON_AXIS, Decomposition, dot
from axisym.stats.inference import Axis, Sample, SymmetryResult
from axisym.stats.information import integrals
from axisym.stats.null_laws import ChiSquared
from axisym.stats.procedures import Procedure
from axisym.stats.validation import Array, Seed

_RESAMPLES = 9999


def _sample(x: ArrayLike, theta: Axis, method: str) -> Sample:
    return Sample(x, theta, "method='high_dimensional'" if method == "high_dimensional" else None)


def _facing(parts: Decomposition, law: CosineLaw) -> Decomposition:
    """An estimated axis has no sign of its own: take the end that the angular function prefers."""
    if not parts.estimated:
        return parts
    ahead, behind = (law.log_g(side * parts.cosines, parts.sines).sum(axis=-1) for side in (1, -1))
    return replace(parts, cosines=np.where(ahead >= behind, 1, -1)[..., None] * parts.cosines)


def scatter_test(
    x: ArrayLike,
    theta: Axis = "auto",
    *,
    method: str = "asymptotic",
    n_resamples: int = _RESAMPLES,
    rng: Seed = None,
    times: ArrayLike | None = None,
    terms: int = 6,
) -> SymmetryResult:
    """Test symmetry against oval contours about the axis (Sections 2.1 and 3.1).

    Optimal against tangent elliptical alternatives. docs/library.md has the arguments.
    """
    return _sample(x, theta, method).test("scatter", method, n_resamples, rng, times, terms)


def location_test(
    x: ArrayLike,
    theta: Axis = "auto",
    *,
    method: str = "asymptotic",
    n_resamples: int = _RESAMPLES,
    rng: Seed = None,
    times: ArrayLike | None = None,
    terms: int = 6,
) -> SymmetryResult:
    """Test symmetry against skewness to one side of the axis (Sections 2.1 and 3.2).

    Optimal against tangent vMF alternatives. An estimated axis gives the corrected (vMF) test,
    which has much less power: see `relative_efficiency`.
    """
    return _sample(x, theta, method).test("location", method, n_resamples, rng, times, terms)


def hybrid_test(
    x: ArrayLike,
    theta: Axis = "auto",
    combine: str = "sum",
    *,
    method: str = "asymptotic",
    n_resamples: int = _RESAMPLES,
    rng: Seed = None,
    times: ArrayLike | None = None,
    terms: int = 6,
) -> SymmetryResult:
    """Test symmetry against both oval contours and skewness (Section 4).

    `combine` is "sum" of the two statistics or "fisher" on their p-values; they agree at p = 3.
    With `times` the p-values are always joined by Fisher's method.
    """
    validation.choice(combine, "combine", ("sum", "fisher"))
    name = "hybrid" if combine == "sum" else "hybrid_fisher"
    return _sample(x, theta, method).test(name, method, n_resamples, rng, times, terms)


def watson_test(
    x: ArrayLike,
    theta: ArrayLike,
    *,
    method: str = "asymptotic",
    n_resamples: int = _RESAMPLES,
    rng: Seed = None,
) -> SymmetryResult:
    """Test symmetry against a mean direction off the given axis: the paper's LV test."""
    return Sample(x, theta, "Watson's test").test("watson", method, n_resamples, rng)


def kuiper_test(
    x: ArrayLike,
    theta: ArrayLike,
    *,
    method: str = "asymptotic",
    n_resamples: int = _RESAMPLES,
    rng: Seed = None,
) -> SymmetryResult:
    """Test symmetry against any non-uniform longitudes about the given axis, for p = 3."""
    sample = Sample(x, theta, "Kuiper's test")
    if sample.p != 3:
        raise ValueError(f"Kuiper's test needs x with 3 columns, not {sample.p}: use gine_test")
    return sample.test("kuiper", method, n_resamples, rng)


def gine_test(
    x: ArrayLike,
    theta: ArrayLike,
    *,
    method: str = "asymptotic",
    n_resamples: int = _RESAMPLES,
    rng: Seed = None,
) -> SymmetryResult:
    """Test symmetry against any non-uniform signs about the given axis. Time grows as n²."""
    return Sample(x, theta, "Giné's test").test("gine", method, n_resamples, rng)


def covariance_test(
    x: ArrayLike,
    theta: ArrayLike,
    *,
    method: str = "asymptotic",
    n_resamples: int = _RESAMPLES,
    rng: Seed = None,
    times: ArrayLike | None = None,
    terms: int = 6,
) -> SymmetryResult:
    """Test symmetry against E[V U] ≠ 0: signs that depend on the cosines (Section 7)."""
    sample = Sample(x, theta, "the covariance test")
    if np.abs(sample.parts.cosines).max() <= ON_AXIS:
        raise ValueError("every row of x is perpendicular to theta, so there is no covariance")
    return sample.test("covariance", method, n_resamples, rng, times, terms)


def joint_test(
    x: ArrayLike,
    theta: ArrayLike,
    include: str = "both",
    *,
    method: str = "asymptotic",
    n_resamples: int = _RESAMPLES,
    rng: Seed = None,
) -> SymmetryResult:
    """The covariance test joined to "location", "scatter" or "both" (Section 7).

    The cosines are centred, which makes the parts independent.
    """
    validation.choice(include, "include", ("location", "scatter", "both"))
    sample = Sample(x, theta, "the joint test")
    if np.ptp(sample.parts.cosines) <= ON_AXIS:
        raise ValueError("every row of x has the same cosine to theta, so there is no covariance")
    return sample.test(f"joint_{include}", method, n_resamples, rng)


def parametric_location_test(
    x: ArrayLike,
    theta: Axis = "auto",
    *,
    angular: Any,
    method: str = "asymptotic",
    n_resamples: int = _RESAMPLES,
    rng: Seed = None,
) -> SymmetryResult:
    """The optimal test against skewness when the angular function g is known (Supplement A.1).

    It holds its level only if `angular` is the true g.
    """
    sample = Sample(x, theta)
    law = cosine_law(sample.p, angular)
    known = integrals(law, law)
    if known.j < 1e-14 or 1 - known.i**2 / known.j < 1e-9:
        raise ValueError(
            "angular is constant or exp(κ arcsin t), where skewness and a shift of the axis "
            "cannot be told apart"
        )
    ratio = known.i / known.j

    def statistic(parts: Decomposition) -> Array:
        parts = _facing(parts, law)
        total = np.vecdot(parts.signs, 1 - ratio * law.score(parts.cosines, parts.sines)[0])
        return parts.q * dot(total, total) / (parts.n * (1 - ratio * known.i))

    procedure = Procedure(statistic, ChiSquared)
    return sample.test("parametric_location", method, n_resamples, rng, procedure=procedure)


def semiparametric_location_test(
    x: ArrayLike,
    theta: Axis = "auto",
    *,
    target: Any,
    method: str = "asymptotic",
    n_resamples: int = _RESAMPLES,
    rng: Seed = None,
) -> SymmetryResult:
    """The test against skewness that is valid at any g and optimal at `target` (Supplement A.2).

    Any number as `target` gives the corrected test of `location_test`.
    """
    sample = Sample(x, theta)
    law = cosine_law(sample.p, target, "target")
    observed = _facing(sample.parts, law)
    if np.abs(law.score(observed.cosines, observed.sines)[0]).max() < 1e-10:
        raise ValueError("target must not be constant")

    def statistic(parts: Decomposition) -> Array:
        parts = _facing(parts, law)
        weights = statistics.efficient_weights(parts, *law.score(parts.cosines, parts.sines))
        return statistics.weighted_location(parts, weights)

    procedure = Procedure(statistic, ChiSquared)
    return sample.test("semiparametric_location", method, n_resamples, rng, procedure=procedure)

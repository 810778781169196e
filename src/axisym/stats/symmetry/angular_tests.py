"""The public location tests that are tuned to an angular function (Supplement A)."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from axisym.stats.axis.axis_estimate import Axis
from axisym.stats.choices import RESAMPLES, Method
from axisym.stats.distributions.angular import CosineLaw, cosine_law
from axisym.stats.distributions.information import integrals
from axisym.stats.docstrings import with_shared_docs
from axisym.stats.numerics.geometry import Decomposition, dot
from axisym.stats.symmetry import statistics
from axisym.stats.symmetry.null_laws import ChiSquared
from axisym.stats.symmetry.procedures import Procedure
from axisym.stats.symmetry.result import SymmetryResult
from axisym.stats.symmetry.sample import Sample
from axisym.stats.validation import Array, Seed


def _arrows(x: ArrayLike, theta: Axis) -> Sample:
    sample = Sample(x, theta)
    if sample.axial:
        raise ValueError("theta was estimated from lines, which this test does not take")
    return sample


def _facing(parts: Decomposition, law: CosineLaw) -> Decomposition:
    """An estimated axis has no sign of its own: take the end that the angular function prefers."""
    if not parts.estimated:
        return parts
    ahead, behind = (law.log_g(side * parts.cosines, parts.sines).sum(axis=-1) for side in (1, -1))
    return replace(parts, cosines=np.where(ahead >= behind, 1, -1)[..., None] * parts.cosines)


@with_shared_docs
def parametric_location_test(
    x: ArrayLike,
    theta: Axis = "auto",
    *,
    angular: Any,
    method: Method = "asymptotic",
    n_resamples: int = RESAMPLES,
    rng: Seed = None,
) -> SymmetryResult:
    """The optimal test against a lean when the angular function is known (Supplement, Section A.1).

    It holds its level only if `angular` is the true one.

    Parameters
    ----------
    {x}
    {any_theta}
    {angular}
    {method}
    {n_resamples}
    {rng}

    {result}

    Examples
    --------
    >>> import numpy as np, axisym
    >>> x = axisym.TangentVonMisesFisher([0, 0, 1], 5, mu=[1, 0], kappa=1).rvs(500, rng=1)
    >>> print(f"{axisym.parametric_location_test(x, angular=5).pvalue:.2g}")
    0.24
    """
    sample = _arrows(x, theta)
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


@with_shared_docs
def semiparametric_location_test(
    x: ArrayLike,
    theta: Axis = "auto",
    *,
    target: Any,
    method: Method = "asymptotic",
    n_resamples: int = RESAMPLES,
    rng: Seed = None,
) -> SymmetryResult:
    """The test against a lean that is valid at any angular function (Supplement, Section A.2).

    Parameters
    ----------
    {x}
    {any_theta}
    {target}
    {method}
    {n_resamples}
    {rng}

    {result}

    Examples
    --------
    >>> import numpy as np, axisym
    >>> x = axisym.TangentVonMisesFisher([0, 0, 1], 5, mu=[1, 0], kappa=1).rvs(500, rng=1)
    >>> print(f"{axisym.semiparametric_location_test(x, target=np.exp).pvalue:.2g}")
    0.32
    """
    sample = _arrows(x, theta)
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

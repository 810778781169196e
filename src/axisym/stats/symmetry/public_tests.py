"""The tests as users call them. Each names a procedure, which `Sample` carries out."""

from dataclasses import replace
from typing import Any, get_args

import numpy as np
from numpy.typing import ArrayLike

from axisym.stats import validation
from axisym.stats.axis.axis_estimate import Axis
from axisym.stats.choices import OMNIBUS_RESAMPLES, RESAMPLES, Combine, Include, Method, PaperMethod
from axisym.stats.distributions.angular import CosineLaw, cosine_law
from axisym.stats.distributions.information import integrals
from axisym.stats.numerics.geometry import ON_AXIS, Decomposition, dot
from axisym.stats.symmetry import statistics
from axisym.stats.symmetry.null_laws import ChiSquared
from axisym.stats.symmetry.procedures import Procedure
from axisym.stats.symmetry.sample import Sample, SymmetryResult
from axisym.stats.validation import Array, Seed
from axisym.stats.wording import with_shared_docs


def _given_only(method: str) -> str | None:
    """The name of the method, if it holds only about a given axis."""
    return "method='high_dimensional'" if method == "high_dimensional" else None


@with_shared_docs
def scatter_test(
    x: ArrayLike,
    theta: Axis = "auto",
    *,
    axial: bool = False,
    clusters: ArrayLike | None = None,
    method: PaperMethod = "asymptotic",
    n_resamples: int = RESAMPLES,
    rng: Seed = None,
    times: ArrayLike | None = None,
    terms: int | None = None,
) -> SymmetryResult:
    """Test symmetry against oval contours about the axis (Sections 2.1 and 3.1).

    It is optimal against tangent elliptical alternatives, about a given or an estimated axis.

    Parameters
    ----------
    {x}
    {any_theta}
    {paper_options}

    {result}

    Examples
    --------
    >>> import numpy as np, axisym
    >>> x = axisym.TangentElliptical([0, 0, 1], 5, np.diag([3, 1])).rvs(100, rng=1)
    >>> print(f"{axisym.scatter_test(x).pvalue:.2g}")
    0.056
    """
    sample = Sample(x, theta, _given_only(method), axial=axial, clusters=clusters, times=times)
    return sample.test("scatter", method, n_resamples, rng, terms)


@with_shared_docs
def location_test(
    x: ArrayLike,
    theta: Axis = "auto",
    *,
    axial: bool = False,
    clusters: ArrayLike | None = None,
    method: PaperMethod = "asymptotic",
    n_resamples: int = RESAMPLES,
    rng: Seed = None,
    times: ArrayLike | None = None,
    terms: int | None = None,
) -> SymmetryResult:
    """Test symmetry against a lean to one side of the axis (Sections 2.1 and 3.2).

    It is optimal against tangent vMF alternatives. An estimated axis gives the corrected (vMF)
    test, which has much less power: see `relative_efficiency`.

    Parameters
    ----------
    {x}
    {any_theta}
    {paper_options}

    {result}

    Examples
    --------
    >>> import numpy as np, axisym
    >>> x = axisym.TangentVonMisesFisher([0, 0, 1], 5, mu=[1, 0], kappa=0.5).rvs(100, rng=1)
    >>> print(f"{axisym.location_test(x, [0, 0, 1]).pvalue:.2g}")
    0.00026
    >>> print(f"{axisym.location_test(x).pvalue:.2g}")
    0.03
    """
    sample = Sample(x, theta, _given_only(method), axial=axial, clusters=clusters, times=times)
    return sample.test("location", method, n_resamples, rng, terms)


@with_shared_docs
def hybrid_test(
    x: ArrayLike,
    theta: Axis = "auto",
    combine: Combine = "sum",
    *,
    axial: bool = False,
    clusters: ArrayLike | None = None,
    method: PaperMethod = "asymptotic",
    n_resamples: int = RESAMPLES,
    rng: Seed = None,
    times: ArrayLike | None = None,
    terms: int | None = None,
) -> SymmetryResult:
    """Test symmetry against both oval contours and a lean (Section 4).

    Parameters
    ----------
    {x}
    {any_theta}
    combine : {"sum", "fisher"}
        Add the two statistics, or join their p-values; the two agree at p = 3. With `times` the
        p-values are always joined.
    {paper_options}

    {result}

    Examples
    --------
    >>> import numpy as np, axisym
    >>> x = axisym.TangentVonMisesFisher([0, 0, 1], 5, mu=[1, 0], kappa=0.5).rvs(100, rng=1)
    >>> axisym.hybrid_test(x, [0, 0, 1])
    Rotational symmetry of 100 directions: hybrid test
      statistic  20.597 on 4 df
      pvalue     0.0003806 (asymptotic)
      theta      (0, 0, 1), given
    """
    validation.choice(combine, "combine", get_args(Combine))
    name = "hybrid" if combine == "sum" else "hybrid_fisher"
    sample = Sample(x, theta, _given_only(method), axial=axial, clusters=clusters, times=times)
    return sample.test(name, method, n_resamples, rng, terms)


@with_shared_docs
def omnibus_test(
    x: ArrayLike,
    theta: Axis = "auto",
    *,
    axial: bool = False,
    clusters: ArrayLike | None = None,
    n_resamples: int = OMNIBUS_RESAMPLES,
    rng: Seed = None,
) -> SymmetryResult:
    """Test symmetry against a lean, an oval or spokes, even if they change away from the axis.

    This goes beyond the paper, whose Section 7 leaves the case of an estimated axis open. It
    joins the signs' harmonics up to degree 6 (up to 2 from p = 11), each under five weights in
    the distance from the axis, and is calibrated by redrawing the signs. It is exact about a
    given axis. Otherwise the null is symmetry about some axis, which is sought as ``"auto"`` seeks
    it: the estimator only chooses the axis that is reported. Past 1,000 points, or 50,000 about a
    given axis, the draws come from the statistic's limit, so that any n is quick.

    Parameters
    ----------
    {x}
    {any_theta}
    {axial}
    {clusters}
    {resampling}

    Returns
    -------
    SymmetryResult
        A small ``pvalue`` speaks against rotational symmetry; ``harmonic`` and ``varying`` then
        say how. The statistic is the logarithm of a Bayes factor.

    Examples
    --------
    >>> import numpy as np, axisym
    >>> rng = np.random.default_rng(1)
    >>> longitude = 120 * rng.integers(3, size=100) + rng.normal(0, 20, 100)
    >>> x = axisym.from_angles(rng.uniform(50, 85, 100), longitude)
    >>> result = axisym.omnibus_test(x, rng=1)
    >>> result.pvalue, result.harmonic
    (0.001, 3)
    """
    return Sample(x, theta, axial=axial, clusters=clusters).omnibus(n_resamples, rng)[0]


@with_shared_docs
def watson_test(
    x: ArrayLike,
    theta: ArrayLike,
    *,
    method: Method = "asymptotic",
    n_resamples: int = RESAMPLES,
    rng: Seed = None,
) -> SymmetryResult:
    """Test symmetry against a mean direction off the given axis: the LV test of Section 5.

    Parameters
    ----------
    {x}
    {given_theta}
    {calibration}

    {result}

    Examples
    --------
    >>> import numpy as np, axisym
    >>> x = axisym.TangentVonMisesFisher([0, 0, 1], 5, mu=[1, 0], kappa=0.5).rvs(100, rng=1)
    >>> print(f"{axisym.watson_test(x, [0, 0, 1]).pvalue:.2g}")
    2.6e-05
    """
    return Sample(x, theta, "Watson's test").test("watson", method, n_resamples, rng)


@with_shared_docs
def kuiper_test(
    x: ArrayLike,
    theta: ArrayLike,
    *,
    method: Method = "asymptotic",
    n_resamples: int = RESAMPLES,
    rng: Seed = None,
) -> SymmetryResult:
    """Test symmetry against any uneven longitudes about the given axis, for p = 3 (Section 5).

    Parameters
    ----------
    {x}
    {given_theta}
    {calibration}

    {result}

    Examples
    --------
    >>> import numpy as np, axisym
    >>> x = axisym.TangentElliptical([0, 0, 1], 5, np.diag([3, 1])).rvs(100, rng=1)
    >>> print(f"{axisym.kuiper_test(x, [0, 0, 1]).pvalue:.2g}")
    0.13
    """
    sample = Sample(x, theta, "Kuiper's test")
    if sample.p != 3:
        raise ValueError(f"Kuiper's test needs x with 3 columns, not {sample.p}: use gine_test")
    return sample.test("kuiper", method, n_resamples, rng)


@with_shared_docs
def gine_test(
    x: ArrayLike,
    theta: ArrayLike,
    *,
    method: Method = "asymptotic",
    n_resamples: int = RESAMPLES,
    rng: Seed = None,
) -> SymmetryResult:
    """Test symmetry against any uneven signs about the given axis (Section 5).

    Its time grows as n².

    Parameters
    ----------
    {x}
    {given_theta}
    {calibration}

    {result}

    Examples
    --------
    >>> import numpy as np, axisym
    >>> x = axisym.TangentElliptical([0, 0, 1], 5, np.diag([3, 1])).rvs(100, rng=1)
    >>> print(f"{axisym.gine_test(x, [0, 0, 1]).pvalue:.2g}")
    0.076
    """
    return Sample(x, theta, "Giné's test").test("gine", method, n_resamples, rng)


@with_shared_docs
def covariance_test(
    x: ArrayLike,
    theta: ArrayLike,
    *,
    method: Method = "asymptotic",
    n_resamples: int = RESAMPLES,
    rng: Seed = None,
    times: ArrayLike | None = None,
    terms: int | None = None,
) -> SymmetryResult:
    """Test symmetry against E[V U] ≠ 0: signs that depend on the cosines (Section 7).

    Parameters
    ----------
    {x}
    {given_theta}
    {calibration}
    {times}

    {result}

    Examples
    --------
    >>> import numpy as np, axisym
    >>> x = axisym.TangentVonMisesFisher([0, 0, 1], 5, mu=[1, 0], kappa=0.5).rvs(100, rng=1)
    >>> print(f"{axisym.covariance_test(x, [0, 0, 1]).pvalue:.2g}")
    0.0019
    """
    sample = Sample(x, theta, "the covariance test", times=times)
    if np.abs(sample.parts.cosines).max() <= ON_AXIS:
        raise ValueError("every row of x is perpendicular to theta, so there is no covariance")
    return sample.test("covariance", method, n_resamples, rng, terms)


@with_shared_docs
def joint_test(
    x: ArrayLike,
    theta: ArrayLike,
    include: Include = "both",
    *,
    method: Method = "asymptotic",
    n_resamples: int = RESAMPLES,
    rng: Seed = None,
) -> SymmetryResult:
    """Join the covariance test to the location test, the scatter test or both (Section 7).

    The cosines are centred, which makes the parts independent.

    Parameters
    ----------
    {x}
    {given_theta}
    include : {"location", "scatter", "both"}
        The tests that are joined to it.
    {calibration}

    {result}

    Examples
    --------
    >>> import numpy as np, axisym
    >>> x = axisym.TangentElliptical([0, 0, 1], 5, np.diag([3, 1])).rvs(100, rng=1)
    >>> axisym.joint_test(x, [0, 0, 1], "scatter").df
    4
    """
    validation.choice(include, "include", get_args(Include))
    sample = Sample(x, theta, "the joint test")
    if np.ptp(sample.parts.cosines) <= ON_AXIS:
        raise ValueError("every row of x has the same cosine to theta, so there is no covariance")
    return sample.test(f"joint_{include}", method, n_resamples, rng)


def _sample_of_arrows(x: ArrayLike, theta: Axis) -> Sample:
    sample = Sample(x, theta)
    if sample.axial:
        raise ValueError("theta was estimated from lines, which this test does not take")
    return sample


def _about_likelier_end(parts: Decomposition, law: CosineLaw) -> Decomposition:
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
    {calibration}

    {result}

    Examples
    --------
    >>> import numpy as np, axisym
    >>> x = axisym.TangentVonMisesFisher([0, 0, 1], 5, mu=[1, 0], kappa=1).rvs(500, rng=1)
    >>> print(f"{axisym.parametric_location_test(x, angular=5).pvalue:.2g}")
    0.24
    """
    sample = _sample_of_arrows(x, theta)
    law = cosine_law(sample.p, angular)
    known = integrals(law, law)
    if known.j < 1e-14 or 1 - known.i**2 / known.j < 1e-9:
        raise ValueError(
            "angular is constant or exp(κ arcsin t), where skewness and a shift of the axis "
            "cannot be told apart"
        )
    ratio = known.i / known.j

    def statistic(parts: Decomposition) -> Array:
        parts = _about_likelier_end(parts, law)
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
    {calibration}

    {result}

    Examples
    --------
    >>> import numpy as np, axisym
    >>> x = axisym.TangentVonMisesFisher([0, 0, 1], 5, mu=[1, 0], kappa=1).rvs(500, rng=1)
    >>> print(f"{axisym.semiparametric_location_test(x, target=np.exp).pvalue:.2g}")
    0.32
    """
    sample = _sample_of_arrows(x, theta)
    law = cosine_law(sample.p, target, "target")
    observed = _about_likelier_end(sample.parts, law)
    if np.abs(law.score(observed.cosines, observed.sines)[0]).max() < 1e-10:
        raise ValueError("target must not be constant")

    def statistic(parts: Decomposition) -> Array:
        parts = _about_likelier_end(parts, law)
        weights = statistics.efficient_weights(parts, *law.score(parts.cosines, parts.sines))
        return statistics.weighted_location(parts, weights)

    procedure = Procedure(statistic, ChiSquared)
    return sample.test("semiparametric_location", method, n_resamples, rng, procedure=procedure)

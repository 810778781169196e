"""The public tests about any axis: the paper's three, and the omnibus test."""

from typing import get_args

from numpy.typing import ArrayLike

from axisym.stats import validation
from axisym.stats.axis.axis_estimate import Axis
from axisym.stats.choices import OMNIBUS_RESAMPLES, RESAMPLES, Combine, PaperMethod
from axisym.stats.docstrings import with_shared_docs
from axisym.stats.symmetry.result import SymmetryResult
from axisym.stats.symmetry.sample import Sample
from axisym.stats.validation import Seed


def _given_only(method: str) -> str | None:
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
    {axial}
    {clusters}
    {paper_method}
    {n_resamples}
    {rng}
    {times}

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
    {axial}
    {clusters}
    {paper_method}
    {n_resamples}
    {rng}
    {times}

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
    {axial}
    {clusters}
    {paper_method}
    {n_resamples}
    {rng}
    {times}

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
    {n_resamples}
    {rng}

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

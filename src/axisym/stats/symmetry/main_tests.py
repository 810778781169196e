"""The public tests about any axis: the paper's three, and the omnibus test."""

from typing import get_args

from numpy.typing import ArrayLike

from axisym.stats import validation
from axisym.stats.choices import OMNIBUS_RESAMPLES, RESAMPLES, Combine, PaperMethod
from axisym.stats.docstrings import with_shared_docs
from axisym.stats.symmetry.result import SymmetryResult
from axisym.stats.symmetry.sample import Axis, Sample
from axisym.stats.validation import Seed


def _sample(x: ArrayLike, theta: Axis, method: str, axial: bool) -> Sample:
    given_only = "method='high_dimensional'" if method == "high_dimensional" else None
    return Sample(x, theta, given_only, axial=axial)


@with_shared_docs
def scatter_test(
    x: ArrayLike,
    theta: Axis = "auto",
    *,
    axial: bool = False,
    method: PaperMethod = "asymptotic",
    n_resamples: int = RESAMPLES,
    rng: Seed = None,
    times: ArrayLike | None = None,
    terms: int = 6,
) -> SymmetryResult:
    """Test symmetry against oval contours about the axis (Sections 2.1 and 3.1).

    It is optimal against tangent elliptical alternatives, about a given or an estimated axis.

    Parameters
    ----------
    {x}
    {any_theta}
    {axial}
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
    return _sample(x, theta, method, axial).test("scatter", method, n_resamples, rng, times, terms)


@with_shared_docs
def location_test(
    x: ArrayLike,
    theta: Axis = "auto",
    *,
    axial: bool = False,
    method: PaperMethod = "asymptotic",
    n_resamples: int = RESAMPLES,
    rng: Seed = None,
    times: ArrayLike | None = None,
    terms: int = 6,
) -> SymmetryResult:
    """Test symmetry against a lean to one side of the axis (Sections 2.1 and 3.2).

    It is optimal against tangent vMF alternatives. An estimated axis gives the corrected (vMF)
    test, which has much less power: see `relative_efficiency`.

    Parameters
    ----------
    {x}
    {any_theta}
    {axial}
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
    return _sample(x, theta, method, axial).test("location", method, n_resamples, rng, times, terms)


@with_shared_docs
def hybrid_test(
    x: ArrayLike,
    theta: Axis = "auto",
    combine: Combine = "sum",
    *,
    axial: bool = False,
    method: PaperMethod = "asymptotic",
    n_resamples: int = RESAMPLES,
    rng: Seed = None,
    times: ArrayLike | None = None,
    terms: int = 6,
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
    return _sample(x, theta, method, axial).test(name, method, n_resamples, rng, times, terms)


@with_shared_docs
def omnibus_test(
    x: ArrayLike,
    theta: Axis = "auto",
    *,
    axial: bool = False,
    n_resamples: int = OMNIBUS_RESAMPLES,
    rng: Seed = None,
) -> SymmetryResult:
    """Test symmetry against a lean, an oval or spokes, even if they change away from the axis.

    This goes beyond the paper, whose Section 7 leaves the case of an estimated axis open. It
    joins the signs' harmonics up to degree 6 (up to 2 from p = 11), each under five weights in
    the distance from the axis, and is calibrated by redrawing the signs. It is exact about a
    given axis. Otherwise the null is symmetry about some axis: every kind of axis is tried, and
    the estimator only chooses the one that is reported. Its time grows in proportion to n.

    Parameters
    ----------
    {x}
    {any_theta}
    {axial}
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
    return Sample(x, theta, axial=axial).omnibus(n_resamples, rng)[0]

"""The public tests that need a given axis: the paper's competitors, and those of Section 7."""

from typing import get_args

import numpy as np
from numpy.typing import ArrayLike

from axisym.stats import validation
from axisym.stats.choices import RESAMPLES, Include, Method
from axisym.stats.docstrings import with_shared_docs
from axisym.stats.numerics.geometry import ON_AXIS
from axisym.stats.symmetry.result import SymmetryResult
from axisym.stats.symmetry.sample import Sample
from axisym.stats.validation import Seed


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
    {method}
    {n_resamples}
    {rng}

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
    {method}
    {n_resamples}
    {rng}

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
    {method}
    {n_resamples}
    {rng}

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
    {method}
    {n_resamples}
    {rng}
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
    {method}
    {n_resamples}
    {rng}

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

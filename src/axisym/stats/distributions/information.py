"""The information integrals, and what they say an unknown axis costs."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from axisym.stats import validation
from axisym.stats.distributions.angular import CosineLaw, cosine_law, log_area, log_mean_exp
from axisym.stats.validation import Array
from axisym.stats.wording import with_shared_docs


class Integrals(NamedTuple):
    """The supplement's I_p(g), J_p(f; g), H_p(f; g) and K_p(f; g)."""

    i: float
    j: float
    h: float
    k: float


def integrals(true: CosineLaw, target: CosineLaw) -> Integrals:
    grid = true.grid
    own = aimed = true.score_on_grid
    if target is not true:
        aimed = target.score(np.cos(grid.angles), np.sin(grid.angles))[0]
    return Integrals(grid.mean(own), grid.mean(own * aimed), grid.mean(aimed), grid.mean(aimed**2))


@with_shared_docs
def information_integrals(p: int, angular: Any, target: Any = None) -> Integrals:
    """The integrals that govern the location tests' power (Supplement, Section A).

    Parameters
    ----------
    p : int
        The dimension, at least 3.
    {angular}
    target : float or callable, optional
        The angular function f that a test aims at; by default the true one, g.

    Returns
    -------
    i, j, h, k : float
        I_p(g), J_p(f; g), H_p(f; g) and K_p(f; g), as a named tuple.

    Examples
    --------
    >>> import numpy as np, axisym
    >>> round(axisym.information_integrals(3, 5).j, 3)
    8.001
    """
    true = cosine_law(validation.whole_number(p, "p", 3), angular)
    return integrals(true, true if target is None else cosine_law(p, target, "target"))


def location_efficiency(true: CosineLaw, target: CosineLaw) -> float:
    """The share of its non-centrality that the location test keeps about an estimated axis."""
    i, j, h, k = integrals(true, target)
    if abs(j) <= 1e-8 * np.sqrt(k * integrals(true, true).j):
        raise ValueError(
            "the location test about an estimated axis has no local power formula here: the "
            "cross-information J(f; g) is zero, as for an even angular function"
        )
    return (j - i * h) ** 2 / (j**2 - 2 * i * h * j + i**2 * k)


def relative_efficiency(p: int, eta: ArrayLike) -> Any:
    """Efficiency of the location test about an estimated axis, relative to a given one.

    This is the formula of Section 5.2, at the von Mises-Fisher law.

    Parameters
    ----------
    p : int
        The dimension, at least 3.
    eta : float or array_like
        The concentration. At 0 the result is the limit.

    Returns
    -------
    float or ndarray
        The share of the non-centrality that is kept.

    Examples
    --------
    >>> import numpy as np, axisym
    >>> round(axisym.relative_efficiency(3, 5), 3)
    0.171
    """
    p = validation.whole_number(p, "p", 3)
    etas: Array = validation.finite_array(eta, "eta")
    if (etas < 0).any():
        raise ValueError("eta must not be negative")
    # 1 - E[S]²/E[S²] for the sine S. Each factor S raises the Bessel function's order by a half.
    log_ratio = np.vectorize(
        lambda e: 2 * log_mean_exp(p + 1, e) - log_mean_exp(p, e) - log_mean_exp(p + 2, e),
        otypes=[float],
    )(etas)
    uniform = 3 * log_area(p + 1) + log_area(p - 1) - 3 * log_area(p) - log_area(p + 2)
    result = -np.expm1(log_ratio + uniform)
    return float(result) if result.ndim == 0 else result

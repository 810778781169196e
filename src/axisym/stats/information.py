"""The information integrals, and what they say an unknown axis costs."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from axisym.stats import validation
from axisym.stats.bessel import log_area, log_mean_exp
from axisym.stats.cosines import CosineLaw, cosine_law
from axisym.stats.validation import Array


class Integrals(NamedTuple):
    """The supplement's I_p(g), J_p(f; g), H_p(f; g) and K_p(f; g)."""

    i: float
    j: float
    h: float
    k: float


def integrals(true: CosineLaw, target: CosineLaw) -> Integrals:
    grid = true.grid
    at = np.cos(grid.angles), np.sin(grid.angles)
    own, aimed = true.score(*at)[0], target.score(*at)[0]
    return Integrals(grid.mean(own), grid.mean(own * aimed), grid.mean(aimed), grid.mean(aimed**2))


def information_integrals(p: int, angular: Any, target: Any = None) -> Integrals:
    """The integrals for the true g, `angular`, and the target f. By default f = g."""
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

    Section 5.2's formula, at the von Mises-Fisher law with concentration `eta`, which may be
    an array. At 0 it is the limit.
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
    uniform = 2 * log_area(p + 1) + log_area(p - 1) + log_area(p + 1)
    uniform -= 3 * log_area(p) + log_area(p + 2)
    result = -np.expm1(log_ratio + uniform)
    return float(result) if result.ndim == 0 else result

"""Theorems 3 and 4: what the quadratic expansion of the log-likelihood ratio leaves over.

The remainder is a sum of n independent terms, so its mean and variance are integrals over the
sphere, and nothing is simulated. The axis moves together with the shape or the skewness.
"""

from itertools import product
from typing import Any

import numpy as np

from axisym.simulation.theorems.cases import (
    CLUSTER,
    FAMILIES,
    RING,
    SIZES,
    Angular,
    Departure,
    local_law,
    oblique_departure,
    polar_grid,
)
from axisym.stats.distributions.angular import cosine_law
from axisym.stats.distributions.information import Integrals, integrals
from axisym.stats.numerics.geometry import Decomposition, decomposition, dot
from axisym.stats.validation import Array


def linear_term(g: Angular, departure: Departure, parts: Decomposition) -> Array:
    """One point's share of √n τ'Δ."""
    shift, change = departure
    of_axis = g.score(parts.cosines, parts.sines) * (shift @ parts.signs)
    if change.ndim == 2:
        return of_axis + parts.q / 2 * dot(parts.signs, change @ parts.signs)
    return of_axis + change @ parts.signs


def information(known: Integrals, departure: Departure) -> float:
    """τ'Γτ, as the theorems print Γ."""
    shift, change = departure
    q = len(shift)
    of_axis = known.j * (shift @ shift) / q
    if change.ndim == 2:
        return of_axis + q / (2 * (q + 2)) * np.trace(change @ change)
    return of_axis + (2 * known.i * (shift @ change) + change @ change) / q


def expansion_table() -> list[dict[str, Any]]:
    """The remainder's root mean square, and the variance of τ'Δ beside the printed one."""
    rows = []
    for family, (p, g) in product(FAMILIES, [(3, CLUSTER), (4, RING)]):
        cosines, departure = cosine_law(p, g), oblique_departure(family, p - 1)
        points, areas, _ = polar_grid(p)
        null = local_law(cosines, departure, np.inf).log_density(points)
        chances = areas * np.exp(null)
        linear = linear_term(g, departure, decomposition(points, np.eye(p)[0]))
        printed = information(integrals(cosines, cosines), departure)
        for n in SIZES:
            left = local_law(cosines, departure, n).log_density(points) - null - linear / n**0.5
            mean = chances @ left
            bias, variance = n * mean + printed / 2, n * chances @ np.square(left - mean)
            rows.append(
                {
                    "alternative": family,
                    "p": p,
                    "angular": g.name,
                    "n": n,
                    "information": printed,
                    "variance": chances @ np.square(linear),
                    "remainder": np.sqrt(bias**2 + variance),
                }
            )
    return rows

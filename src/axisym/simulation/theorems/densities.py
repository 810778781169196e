"""Theorems 1 and 2: points drawn by the definitions follow the densities."""

from itertools import product
from typing import Any

import numpy as np

from axisym.simulation.seeds import stream
from axisym.simulation.theorems.cases import CLUSTER, FAMILIES, RING, Angular
from axisym.simulation.theorems.sphere_grid import box_counts, even_edges, sphere_grid
from axisym.stats.distributions.families import TangentElliptical, TangentVonMisesFisher
from axisym.stats.symmetry.null_laws import ChiSquared

_POINTS = 100_000


def _law(family: str, p: int, g: Angular) -> TangentElliptical | TangentVonMisesFisher:
    """With no parameter along a coordinate axis, where a wrong basis would not show."""
    theta, oblique = np.arange(1.0, p + 1), np.arange(1.0, p) / p
    if family == "tangent_elliptical":
        return TangentElliptical(theta, g, np.eye(p - 1) + 2 * np.outer(oblique, oblique))
    return TangentVonMisesFisher(theta, g, oblique, 0.75)


def density_table(seed: int) -> list[dict[str, Any]]:
    """Each density's integral, and Pearson's test of a sample's counts in boxes against it."""
    rows = []
    for family, (p, g) in product(FAMILIES, [(3, CLUSTER), (4, RING)]):
        law, edges = _law(family, p, g), even_edges(p, 4)
        frame, grid = np.column_stack([law.theta, law.basis]), sphere_grid(edges)
        chances = np.bincount(grid.boxes, grid.areas * law.pdf((frame @ grid.points).T))
        sample = law.rvs(_POINTS, stream(seed, f"densities/{family}/{p}"))
        expected = _POINTS * chances
        statistic = (np.square(box_counts(sample @ frame, edges) - expected) / expected).sum()
        rows.append(
            {
                "alternative": family,
                "p": p,
                "angular": g.name,
                "integral": chances.sum(),
                "n": _POINTS,
                "statistic": statistic,
                "df": len(chances) - 1,
                "pvalue": float(ChiSquared(len(chances) - 1).tail(statistic)),
            }
        )
    return rows

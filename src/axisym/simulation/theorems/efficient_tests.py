"""Supplement A: the location tests about an estimated axis, on the 3-sphere, where g is no vMF."""

from collections import Counter
from functools import cache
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
    batches,
    local_law,
    oblique_departure,
    polar_grid,
    rate_rows,
)
from axisym.stats.axis.estimators import spherical_mean
from axisym.stats.choices import ALPHA
from axisym.stats.distributions import components
from axisym.stats.distributions.angular import CosineLaw, cosine_law
from axisym.stats.distributions.information import Integrals, integrals, location_efficiency
from axisym.stats.numerics.geometry import Decomposition, decomposition, dot
from axisym.stats.symmetry import statistics
from axisym.stats.symmetry.null_laws import ChiSquared
from axisym.stats.validation import Array

_P, _N = 4, 400


@cache  # a law keeps its grid and its score there, which are slow to make
def _law_of(p: int, f: Angular) -> CosineLaw:
    return cosine_law(p, f if f.quadratic else f.linear)


def efficient_form(f: Angular, known: Integrals, parts: Decomposition, shares: Array) -> Array:
    """Q_{f;g*} / n, of points with these shares. At f = g it is the parametric statistic."""
    ratio = known.i / known.j
    mean = np.vecdot(parts.signs, shares * (1 - ratio * f.score(parts.cosines, parts.sines)))
    return parts.q * dot(mean, mean) / (1 - 2 * ratio * known.h + ratio**2 * known.k)


def level_table(replications: int, seed: int) -> list[dict[str, Any]]:
    """Rejections of symmetric samples. The semiparametric tests estimate their integrals."""
    g, critical = _law_of(_P, RING), ChiSquared(_P - 1).critical_value(ALPHA)
    law, known = components.Tangent(np.eye(_P), g, components.Uniform(_P - 1)), integrals(g, g)
    counts, shares = Counter[str](), np.full(_N, 1 / _N, np.float32)
    for points in batches(law, _N, replications, seed, "supplement"):
        parts = decomposition(points, spherical_mean(points), estimated=True)
        at = parts.cosines, parts.sines
        weights = statistics.efficient_weights(parts, RING.score(*at), RING.score_slope(*at))
        for test, values in {
            "parametric": _N * efficient_form(RING, known, parts, shares),
            "semiparametric": statistics.weighted_location(parts, weights),
            "u-loc": statistics.location(parts),
        }.items():
            counts[test] += int((values > critical).sum())
    return rate_rows(counts, replications, exercise="supplement", alternative="ring", n=_N, level=0)


def noncentralities(g: CosineLaw, f: Angular, change: Array, sizes: list[int]) -> list[float]:
    """At each n, the statistic of the whole local law about that law's own mean."""
    points, areas, _ = polar_grid(g.p)
    known, departure = integrals(g, _law_of(g.p, f)), Departure(np.zeros(g.p - 1), change)
    found = []
    for n in sizes:
        chances = areas * np.exp(local_law(g, departure, n).log_density(points))
        mean = points @ chances
        parts = decomposition(points, mean / np.linalg.norm(mean))
        found.append(n * float(efficient_form(f, known, parts, chances)))
    return found


def noncentrality_table() -> list[dict[str, Any]]:
    """Those beside the printed limit, which simulated power nears too slowly to check cheaply."""
    rows, g = [], _law_of(_P, RING)
    for family, (test, f) in product(FAMILIES, {"parametric": RING, "u-loc": CLUSTER}.items()):
        change = oblique_departure(family, _P - 1).change
        skewness = change @ change if family == "tangent_vmf" else 0
        printed = skewness / (_P - 1) * location_efficiency(g, _law_of(_P, f))
        rows += [
            {"alternative": family, "test": test, "n": n, "limit": printed, "found": found}
            for n, found in zip(SIZES, noncentralities(g, f, change, SIZES), strict=True)
        ]
    return rows

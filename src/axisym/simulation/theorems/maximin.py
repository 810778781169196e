"""Corollaries 2 and 4: the tests' power on the 2-sphere, beside the most that a test can have.

In its worst direction, no test has more power than the best test has against the even mixture
of all directions. Neyman and Pearson's lemma gives that test. It owes nothing to the theorems.
"""

from collections import Counter
from itertools import product
from typing import Any

import numpy as np
from scipy import special

from axisym.simulation.designs import TESTS
from axisym.simulation.theorems.cases import (
    CLUSTER,
    FAMILIES,
    Departure,
    batches,
    local_law,
    rate_rows,
)
from axisym.stats.choices import ALPHA
from axisym.stats.distributions.angular import cosine_law
from axisym.stats.numerics.geometry import decomposition
from axisym.stats.symmetry.procedures import PROCEDURES, rejects
from axisym.stats.validation import Array

_N = 200
_TURNS = np.arange(16) * np.pi / 8


def best_rejections(log_ratios: Array) -> int:
    """How many samples of an alternative the best test of level 5% rejects.

    It takes them by falling likelihood ratio, and each costs the inverse ratio in level.
    """
    spent = np.cumsum(np.exp(-np.sort(log_ratios)[::-1])) / len(log_ratios)
    return int((spent <= ALPHA).sum())


def mixture_log_ratios(family: str, size: float, signs: Array) -> Array:
    """Of each sample, against symmetry. Λ = diag(1 + size, 1 - size), or κ = size."""
    along = np.tensordot(np.array([np.cos(_TURNS), np.sin(_TURNS)], signs.dtype).T, signs, 1)
    if family == "tangent_elliptical":
        logs = np.log(1 - size**2) / 2 - np.log(1 + size - 2 * size * along**2).mean(-1, float)
    else:
        logs = size * along.mean(-1, float) - np.log(special.i0(size))
    return special.logsumexp(signs.shape[-1] * logs, axis=0) - np.log(len(_TURNS))


def maximin_table(replications: int, seed: int) -> list[dict[str, Any]]:
    """L = diag(level, -level), or k = level. The tests have one power in every direction."""
    rows = []
    for family, level in product(FAMILIES, (2, 3, 4)):
        unit = np.diag([1.0, -1.0]) if family == "tangent_elliptical" else np.eye(2)[0]
        law = local_law(cosine_law(3, CLUSTER.linear), Departure(np.zeros(2), level * unit), _N)
        counts, log_ratios = Counter[str](), []
        for points in batches(law, _N, replications, seed, f"maximin/{family}/{level}"):
            parts = decomposition(points, np.eye(3)[0])
            log_ratios.append(mixture_log_ratios(family, level / _N**0.5, parts.signs))
            for label in ("s-sc", "s-loc", "s-hyb"):
                procedure = PROCEDURES[TESTS[label].procedure]
                counts[label] += int(rejects(procedure, parts, ALPHA).sum())
        counts["bound"] = best_rejections(np.concatenate(log_ratios))
        rows += rate_rows(
            counts, replications, exercise="maximin", alternative=family, n=_N, level=level
        )
    return rows

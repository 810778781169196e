"""Monte Carlo p-values: under symmetry the signs are uniform, whatever the cosines."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from axisym.stats.distributions.draws import uniform_directions
from axisym.stats.numerics.geometry import Decomposition
from axisym.stats.numerics.memory import keep_freed_memory
from axisym.stats.validation import Array

RESAMPLES = 9999
OMNIBUS_RESAMPLES = 999


def monte_carlo_pvalue(
    observed: float,
    statistic: Callable[[Decomposition], Array],
    parts: Decomposition,
    n_resamples: int,
    rng: Generator,
    batch_coordinates: int = 200_000,
) -> float:
    """(b + 1)/(B + 1), where `statistic` gets batches with these cosines and new signs."""
    keep_freed_memory()
    # Sorted, so that a seed gives one p-value whatever the order of the rows.
    order = np.argsort(parts.cosines)
    cosines, sines = parts.cosines[order], parts.sines[order]
    batch = max(1, batch_coordinates // parts.signs.size)
    as_large = 0
    for done in range(0, n_resamples, batch):
        size = min(batch, n_resamples - done)
        signs = uniform_directions(rng, parts.q, size * parts.n, np.float64)
        signs = signs.reshape(parts.q, size, parts.n)
        values = statistic(Decomposition(cosines, sines, signs, axial=parts.axial))
        as_large += int((values >= observed - 1e-12 * abs(observed)).sum())
    return (as_large + 1) / (n_resamples + 1)

"""Monte Carlo p-values: under symmetry the signs are uniform, whatever the cosines."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from axisym.stats.geometry import Decomposition, compose, decomposition
from axisym.stats.procedures import Procedure
from axisym.stats.sampling import uniform_directions
from axisym.stats.validation import Array

_BATCH_COORDINATES = 200_000


def monte_carlo_pvalue(
    procedure: Procedure,
    parts: Decomposition,
    estimator: Callable[[Array], Array] | None,
    n_resamples: int,
    rng: Generator,
) -> float:
    """(b + 1)/(B + 1), keeping the cosines and estimating the axis afresh if it was estimated."""
    observed = procedure.statistic(parts)
    # Sorted, so that a seed gives one p-value whatever the order of the rows.
    order = np.argsort(parts.cosines)
    cosines, sines = parts.cosines[order], parts.sines[order]
    batch = max(1, _BATCH_COORDINATES // parts.signs.size)
    as_large = 0
    for done in range(0, n_resamples, batch):
        size = min(batch, n_resamples - done)
        signs = uniform_directions(rng, parts.q, size * parts.n, np.float64)
        resample = Decomposition(cosines, sines, signs.reshape(parts.q, size, parts.n))
        if estimator:
            points = compose(cosines, sines, resample.signs)
            resample = decomposition(points, estimator(points), estimated=True)
        as_large += int((procedure.statistic(resample) >= observed * (1 - 1e-12)).sum())
    return (as_large + 1) / (n_resamples + 1)

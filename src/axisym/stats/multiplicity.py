"""Adjustment for testing many hypotheses."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtrc

from axisym.stats.validation import Array


def holm(pvalues: ArrayLike) -> Array:
    """Holm's step-down p-values. A NaN stays NaN and does not count as a hypothesis."""
    values = np.asarray(pvalues, float)
    count = int(np.isfinite(values).sum())
    order = np.argsort(values)[:count]
    adjusted = np.full(len(values), np.nan)
    adjusted[order] = np.minimum(np.maximum.accumulate(values[order] * np.arange(count, 0, -1)), 1)
    return adjusted


def fisher_combination(pvalues: ArrayLike) -> tuple[float, float]:
    """Fisher's statistic and p-value, for the p-values of independent tests."""
    values = np.maximum(np.asarray(pvalues, float), np.finfo(float).tiny)
    statistic = float(-2 * np.log(values).sum())
    return statistic, float(chdtrc(2 * len(values), statistic))

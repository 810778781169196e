"""The simulated law of the least p-value among a scan's candidates."""

import numpy as np

from axisym.stats.choices import ALPHA
from axisym.stats.validation import Array


class LeastPvalueLaw:
    def __init__(self, least_log_pvalues: Array) -> None:
        self._draws = np.sort(least_log_pvalues).astype(float)

    def pvalue(self, least_log_pvalue: Array | float) -> Array:
        as_small = np.searchsorted(self._draws, least_log_pvalue, side="right")
        return np.asarray((as_small + 1) / (len(self._draws) + 1))

    @property
    def critical_pvalue(self) -> float:
        """A candidate below this gives the scan p ≤ 0.05. Zero if the draws are too few."""
        allowed = int(ALPHA * (len(self._draws) + 1))
        return float(np.exp(self._draws[allowed - 1])) if allowed else 0.0

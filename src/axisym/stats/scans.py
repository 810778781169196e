"""Scans of longitudes over rotation rates and over windows of time.

Every candidate gets the clustered location test. The least of their p-values is then set
against its own law, simulated for independent uniform longitudes at the same times. Clustering
cancels within each candidate's ratio, so that law also serves for nests.
"""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from axisym.stats.clustered import cosine_weights
from axisym.stats.validation import Array

BIN_DAYS = 4.0  # at 1° a day, a time rounded to its bin moves a longitude by 2° at most
RATES = np.linspace(-1, 1, 101).round(2)
WINDOW_TWELFTHS = (4, 6, 8)


class TimeBins:
    """Observation times, in days, rounded to bins."""

    def __init__(self, days: Array) -> None:
        self._order = np.argsort(days, kind="stable")
        bins = np.floor((days[self._order] - days.min()) / BIN_DAYS)
        occupied, self._starts, self.counts = np.unique(bins, return_index=True, return_counts=True)
        self.days = days.min() + (occupied + 0.5) * BIN_DAYS

    def sums(self, phasors: Array) -> Array:
        return np.add.reduceat(phasors[..., self._order], self._starts, axis=-1)


@dataclass(frozen=True)
class Scan:
    """For each candidate, weights over the bins: its sum's row, then its cosine terms' rows."""

    bins: TimeBins
    candidates: list[Array]

    def _log_pvalues(self, sums: Array) -> Array:
        rows = np.concatenate(self.candidates).astype(sums.dtype)
        power = np.square(np.abs(sums @ rows.T)).astype(float)
        sizes = np.array([len(candidate) for candidate in self.candidates])
        starts = np.cumsum(sizes) - sizes
        totals = np.add.reduceat(power, starts, axis=-1)
        # The tail of F(2, 2K) is (1 + F/K)^-K: the terms' share of the power, to the Kth.
        share = 1 - power[..., starts] / np.maximum(totals, 1e-300)
        return (sizes - 1) * np.log(np.maximum(share, 1e-30))

    def candidate_pvalues(self, phasors: Array) -> Array:
        """Each candidate's own p-value, for phasors exp(i longitude) of shape (..., n)."""
        return np.exp(self._log_pvalues(self.bins.sums(phasors)))

    def pvalue(self, phasors: Array, n_resamples: int, rng: Generator) -> Array:
        """One p-value for the whole scan."""
        least = []
        for done in range(0, n_resamples, 1000):
            shape = (min(1000, n_resamples - done), 2 * len(self.bins.counts))
            noise = rng.standard_normal(shape, np.float32).view(np.complex64)
            noise *= np.sqrt(self.bins.counts).astype(np.float32)
            least.append(self._log_pvalues(noise).min(axis=-1))
        observed = self._log_pvalues(self.bins.sums(phasors)).min(axis=-1)
        as_small = np.searchsorted(np.sort(np.concatenate(least)), observed, side="right")
        return (as_small + 1) / (n_resamples + 1)


def _test_rows(counts: Array, terms: int) -> Array:
    return np.vstack([np.ones(len(counts)), cosine_weights(counts, terms)])


def rate_scan(bins: TimeBins, terms: int) -> Scan:
    """One candidate for each of `RATES`: degrees a day faster than the longitudes' own frame."""
    rows, elapsed = _test_rows(bins.counts, terms), bins.days - bins.days[0]
    return Scan(bins, [rows * np.exp(-1j * np.radians(rate * elapsed)) for rate in RATES])


def window_scan(bins: TimeBins, terms: int) -> tuple[Scan, list[tuple[float, float]]]:
    """Windows of a third, a half and two thirds of the observations, and their spans in days.

    A window gets its share of the terms, so that they are no faster than the whole span's.
    """
    twelfth = np.floor(12 * (np.cumsum(bins.counts) - bins.counts / 2) / bins.counts.sum())
    candidates, spans = [], []
    for length in WINDOW_TWELFTHS:
        window_terms = max(1, terms * length // 12)
        for start in range(13 - length):
            inside = (twelfth >= start) & (twelfth < start + length)
            if inside.sum() > window_terms:
                rows = np.zeros((window_terms + 1, len(inside)))
                rows[:, inside] = _test_rows(bins.counts[inside], window_terms)
                candidates.append(rows)
                spans.append((float(bins.days[inside][0]), float(bins.days[inside][-1])))
    return Scan(bins, candidates), spans

"""Scans of longitudes over rotation rates and over windows of time.

Every candidate gets the clustered location test. The least of their p-values is then set
against its own law, simulated at the same times: for groups in nests by default, and for
independent ones if `terms` is given.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.random import Generator

from axisym.stats.distributions.draws import batch_sizes
from axisym.stats.longitudes.frames import LeastPvalueLaw, RateBank
from axisym.stats.symmetry.clustered import (
    SCAN_PARTNERS,
    Nests,
    ratio_log_pvalue,
    sum_and_term_rows,
    term_count,
)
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
        return np.add.reduceat(phasors.take(self._order, axis=-1), self._starts, axis=-1)


@dataclass(frozen=True)
class Scan:
    """`log_pvalues` takes the bins' sums, of shape (..., bins), to (..., candidates)."""

    bins: TimeBins
    log_pvalues: Callable[[Array], Array]
    nested: bool

    def candidate_pvalues(self, phasors: Array) -> Array:
        """Each candidate's own p-value, for phasors exp(i longitude) of shape (..., n)."""
        return np.exp(self.log_pvalues(self.bins.sums(phasors)))

    def _null_sums(self, rng: Generator, count: int) -> Array:
        days, counts = self.bins.days, self.bins.counts
        if self.nested:
            return Nests(days, counts, partners=SCAN_PARTNERS).draw(rng, count).T
        noise = rng.standard_normal((count, 2 * len(counts)), np.float32).view(np.complex64)
        return noise * np.sqrt(counts).astype(np.float32)

    def pvalue(self, sums: Array, n_resamples: int, rng: Generator) -> Array:
        """One p-value for the whole scan, from the bins' sums."""
        drawn = (self._null_sums(rng, size) for size in batch_sizes(n_resamples, 1000))
        least = [self.log_pvalues(each).min(axis=-1) for each in drawn]
        return LeastPvalueLaw(np.concatenate(least)).pvalue(self.log_pvalues(sums).min(axis=-1))


def rate_scan(bins: TimeBins, terms: int | None) -> Scan:
    """One candidate for each of `RATES`: degrees a day faster than the longitudes' own frame."""
    count = term_count(terms)
    bank = RateBank(sum_and_term_rows(bins.counts, count), bins.days - bins.days[0], RATES)
    return Scan(bins, lambda sums: ratio_log_pvalue(*bank.powers(sums.T), count).T, terms is None)


def _window_log_pvalues(windows: list[Array], sums: Array) -> Array:
    """Each window is weights over the bins: its sum's row, then its cosine terms' rows."""
    rows = np.concatenate(windows).astype(sums.dtype)
    power = np.square(np.abs(sums @ rows.T)).astype(float)
    sizes = np.array([len(window) for window in windows])
    starts = np.cumsum(sizes) - sizes
    signal = power[..., starts]
    return ratio_log_pvalue(signal, np.add.reduceat(power, starts, axis=-1) - signal, sizes - 1)


def window_scan(bins: TimeBins, terms: int | None) -> tuple[Scan, list[tuple[float, float]]]:
    """Windows of a third, a half and two thirds of the observations, and their spans in days.

    A window gets its share of the terms, so that they are no faster than the whole span's.
    """
    twelfth = np.floor(12 * (np.cumsum(bins.counts) - bins.counts / 2) / bins.counts.sum())
    candidates, spans = [], []
    for length in WINDOW_TWELFTHS:
        window_terms = max(1, term_count(terms) * length // 12)
        for start in range(13 - length):
            inside = (twelfth >= start) & (twelfth < start + length)
            if inside.sum() > window_terms:
                rows = np.zeros((window_terms + 1, len(inside)))
                rows[:, inside] = sum_and_term_rows(bins.counts[inside], window_terms)
                candidates.append(rows)
                spans.append((float(bins.days[inside][0]), float(bins.days[inside][-1])))
    return Scan(bins, partial(_window_log_pvalues, candidates), terms is None), spans

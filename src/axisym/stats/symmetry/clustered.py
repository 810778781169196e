"""Tests for observations that cluster in time, by the equal-weighted cosine estimator.

The sum of the summands is set against their projections on K slow cosines in ranked time. The
projections carry the same clustering as the sum but none of its mean, so the ratio is F.

That holds while the clusters are much shorter than the cosines. Nests of sunspots are not, and
the projections then miss a part of the sum's variance. By default, `Nests` restores that part.
"""

import warnings
from datetime import UTC, datetime

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike
from scipy.linalg import get_lapack_funcs

from axisym.stats import validation
from axisym.stats.numerics.geometry import Decomposition, scatter_norm
from axisym.stats.symmetry import statistics
from axisym.stats.symmetry.null_laws import VarianceRatio
from axisym.stats.symmetry.procedures import Procedure, fisher, scatter_df
from axisym.stats.validation import Array

DEFAULT_TERMS = 6
# The default tests allow for nests of this time scale, in which each group has so many partners.
# The Sun's are shorter and smaller, which `axisym run cycles` measures and checks each time.
NEST_DAYS, NEST_PARTNERS = 140.0, 12.0
# A scan rests on the far tail of its candidates' law, where a few large nests matter more.
SCAN_PARTNERS = 50.0


def checked_times(times: ArrayLike, n: int) -> Array:
    """The times as an array of numbers, dates or durations."""
    if np.ma.is_masked(times):
        raise ValueError(f"times is masked in row {int(np.ma.array(times).mask.argmax())}")
    zoned = getattr(getattr(times, "dtype", None), "tz", None)  # pandas then converts it at once
    values = np.asarray(times, "datetime64[us]" if zoned else None)
    if values.shape != (n,):
        raise ValueError(f"times must have one entry a row of x, {n}; got shape {values.shape}")
    if values.dtype.kind in "OUS":
        try:
            values = values.astype(float)
        except (TypeError, ValueError):
            values = _dates(values)
    known = ~np.isnat(values) if values.dtype.kind in "mM" else np.isfinite(values)
    if not known.all():
        raise ValueError(f"times is missing or not finite in row {int(np.argmin(known))}")
    return values


def _dates(values: Array) -> Array:
    dates = np.empty(len(values), "datetime64[us]")
    with warnings.catch_warnings(action="ignore"):  # NumPy applies a zone in text, but warns
        for row, value in enumerate(values):
            if isinstance(value, datetime) and value.tzinfo:
                value = value.astimezone(UTC).replace(tzinfo=None)
            try:
                dates[row] = value
            except (TypeError, ValueError):
                raise ValueError(
                    f"times must be numbers or ISO 8601 dates; row {row} holds {str(value)!r}"
                ) from None
    return dates


def cosine_weights(counts: Array, terms: int) -> Array:
    """√2 cos(π j u), j = 1..K, for successive times that hold `counts` observations each.

    Centring the rows is the same as centring the summands, which matters where times tie.
    """
    positions = (np.cumsum(counts) - counts / 2) / counts.sum()
    weights = np.sqrt(2) * np.cos(np.pi * np.arange(1, terms + 1)[:, None] * positions)
    return weights - (weights @ counts / counts.sum())[:, None]


def sum_and_term_rows(variances: Array, terms: int) -> Array:
    """A sum's row and its K cosine terms' rows, for successive summands with these variances."""
    return np.vstack([np.ones(len(variances)), cosine_weights(variances, terms)])


def orthonormal_rows(variances: Array, terms: int) -> Array:
    """Those rows, made to give uncorrelated totals of unit variance from uneven summands."""
    scale = np.sqrt(variances)
    columns, triangle = np.linalg.qr((sum_and_term_rows(variances, terms) * scale).T)
    return (columns * np.sign(np.diag(triangle))).T / scale


def ratio_log_pvalue(signal: Array, noise: Array, terms: Array | int) -> Array:
    """The tail of F(2, 2K) is (1 + F/K)^-K: the terms' share of all the power, to the Kth."""
    least = 1e-30  # a sum of nothing has p = 1, and one without noise a finite logarithm
    return terms * np.log(np.maximum((noise + least) / (noise + signal + least), least))


class Nests:
    """The covariance that the default tests allow for, among sums at successive `days`.

    Two observations t days apart have a correlation proportional to exp(-t / NEST_DAYS), and
    each one's correlations add up to `partners`. The tests still estimate the variance from
    the data, and take only its dependence on frequency from here.

    Each sum holds `counts` observations. If these carry weights, `totals` and `variances` are
    the sums of the weights and of their squares.
    """

    def __init__(
        self,
        days: Array,
        counts: Array,
        totals: Array | None = None,
        variances: Array | None = None,
        partners: float = NEST_PARTNERS,
    ) -> None:
        self._fading = np.exp(-np.diff(days) / NEST_DAYS)
        self._variances = counts if variances is None else variances
        neighbours = self._nearby(counts[:, None].astype(float))[:, 0]
        self._loadings = (counts if totals is None else totals) * np.sqrt(partners / neighbours)

    @staticmethod
    def _carried(fading: Array, values: Array) -> Array:
        """Solves y[i] = fading[i - 1] y[i - 1] + values[i] for each column."""
        bands = np.array([np.ones(len(values)), np.append(-fading, 0)], values.dtype)
        return get_lapack_funcs("tbtrs", (values,))(bands, values, uplo="L", diag="U")[0]

    def _nearby(self, values: Array) -> Array:
        """For each time, the total of all the values, each faded by its distance in time."""
        later = self._carried(self._fading[::-1], values[::-1])[::-1]
        return self._carried(self._fading, values) + later - values

    def term_rows(self) -> Array:
        """Mixtures of the cosines whose totals are uncorrelated, with the variance of the sum."""
        rows = sum_and_term_rows(self._variances, DEFAULT_TERMS)
        loaded = rows * self._loadings
        covariance = (rows * self._variances) @ rows.T + loaded @ self._nearby(loaded.T)
        factor = np.linalg.cholesky(covariance[1:, 1:] / covariance[0, 0])
        return np.linalg.solve(factor, rows[1:])

    def draw(self, rng: Generator, samples: int) -> Array:
        """Complex normal sums with this covariance in each part, of shape (days, samples)."""
        own, shocks = rng.standard_normal((2, len(self._loadings), 2 * samples), np.float32)
        shocks[1:] *= np.sqrt(1 - self._fading**2).astype(np.float32)[:, None]
        own *= np.sqrt(self._variances).astype(np.float32)[:, None]
        own += self._loadings.astype(np.float32)[:, None] * self._carried(self._fading, shocks)
        return own.view(np.complex64)


def term_count(terms: int | None) -> int:
    return DEFAULT_TERMS if terms is None else validation.whole_number(terms, "terms", 1)


def time_weights(times: Array, terms: int | None) -> Array:
    """The (K, n) weights of the observations.

    Without `terms`, dates and durations allow for `Nests`. Numbers cannot, as they have no unit.
    """
    count = term_count(terms)
    distinct, which, counts = np.unique(times, return_inverse=True, return_counts=True)
    if len(counts) <= count:
        raise ValueError(
            f"terms={count} needs more than {count} distinct times; times has {len(counts)}"
        )
    if terms is None and times.dtype.kind in "mM":
        days = (distinct - distinct[0]).astype("m8[s]") / np.timedelta64(1, "D")
        return Nests(days, counts).term_rows()[:, which]
    return cosine_weights(counts, count)[:, which]


def projection_norm(summands: Array, weights: Array) -> Array:
    """The mean of ‖L_j‖² over the terms: it estimates the variance of the summands' sum."""
    return np.square(summands @ weights.T.astype(summands.dtype)).sum(axis=0).mean(axis=-1)


def _ratio(signal: Array, noise: Array) -> Array:
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(signal > 0, signal / noise, 0.0)


def clustered_procedures(weights: Array) -> dict[str, Procedure]:
    terms = len(weights)

    def of_mean(summands: Array) -> Array:
        signal = np.square(summands.sum(axis=-1)).sum(axis=0)
        return _ratio(signal, projection_norm(summands, weights))

    def location_ratio(parts: Decomposition) -> Array:
        return of_mean(parts.signs * statistics.location_weights(parts))

    def scatter_ratio(parts: Decomposition) -> Array:
        if parts.q == 2:  # the same ratio far sooner, from the doubled angles
            first, second = parts.signs
            return of_mean(np.array([first**2 - second**2, 2 * first * second]))
        norms = [scatter_norm(parts.signs, row) for row in weights.astype(parts.signs.dtype)]
        return _ratio(parts.scatter_norm, np.mean(norms, axis=0))

    def law(df: int) -> VarianceRatio:
        return VarianceRatio(df, df * terms)

    location = Procedure(location_ratio, law)
    scatter = Procedure(scatter_ratio, lambda q: law(scatter_df(q)))
    return {
        "scatter": scatter,
        "location": location,
        "hybrid": fisher(location, scatter),
        "hybrid_fisher": fisher(location, scatter),
        "covariance": Procedure(lambda parts: of_mean(parts.signs * parts.cosines), law),
    }

"""Tests for observations that cluster in time, by the equal-weighted cosine estimator.

The sum of the summands is set against their projections on K slow cosines in ranked time. The
projections carry the same clustering as the sum but none of its mean, so the ratio is F.
"""

import warnings
from datetime import UTC, datetime

import numpy as np
from numpy.typing import ArrayLike

from axisym.stats import validation
from axisym.stats.numerics.geometry import Decomposition, scatter_norm
from axisym.stats.symmetry import statistics
from axisym.stats.symmetry.null_laws import VarianceRatio
from axisym.stats.symmetry.procedures import Procedure, fisher, scatter_df
from axisym.stats.validation import Array


def checked_times(times: ArrayLike, n: int) -> Array:
    """Numbers or dates as something that sorts; only the order of the times matters."""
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


def time_weights(times: Array, terms: int) -> Array:
    """The (K, n) weights of the observations."""
    validation.whole_number(terms, "terms", 1)
    _, which, counts = np.unique(times, return_inverse=True, return_counts=True)
    if len(counts) <= terms:
        raise ValueError(
            f"terms={terms} needs more than {terms} distinct times; times has {len(counts)}"
        )
    return cosine_weights(counts, terms)[:, which]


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

"""The clustered location test in many steadily turning frames at once."""

import numpy as np

from axisym.stats.symmetry.clustered import cosine_weights
from axisym.stats.validation import Array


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


class RateBank:
    """`rows` are a sum's and its terms', over bins at `days`. `rates`, in degrees a day, rise
    evenly from -r to r through zero."""

    def __init__(self, rows: Array, days: Array, rates: Array) -> None:
        angles = np.radians(rates[len(rates) // 2 :, None] * (days - (days[0] + days[-1]) / 2))
        # A rate and its opposite share a cosine and a sine, and near rates have nearly the same
        # ones. So a few dozen singular vectors hold them all, to the precision of the sums.
        left, values, right = np.linalg.svd([np.cos(angles), np.sin(angles)], full_matrices=False)
        self._factors = {}
        for real in (np.float32, np.float64):
            rank = int((values > values.max() * np.finfo(real).eps).sum(axis=1).max())
            basis = right[:, None, :rank] * rows[:, None]
            mixture = (left * values[:, None])[:, None, :, :rank]
            self._factors[real] = basis.astype(real), mixture.astype(real)

    def powers(self, sums: Array) -> tuple[Array, Array]:
        """|Σ z|² and Σ |L_j|² at each rate: shape (rates, ...) from sums of shape (bins, ...)."""
        basis, mixture = self._factors[sums.real.dtype.type]
        parts = np.ascontiguousarray(sums).reshape(len(sums), -1).view(basis.dtype)
        reduced = (basis.reshape(-1, len(sums)) @ parts).reshape(*basis.shape[:3], -1)
        even, odd = (mixture @ reduced).view(sums.dtype)
        odd *= 1j
        slower, faster = _powers(even + odd), _powers(np.subtract(even, odd, out=even))
        signal, noise = np.concatenate([slower[:, :0:-1], faster], axis=1)
        return signal.reshape(-1, *sums.shape[1:]), noise.reshape(-1, *sums.shape[1:])


def _powers(totals: Array) -> Array:
    squares = totals.view(totals.real.dtype)
    np.square(squares, out=squares)
    both = np.array([squares[0], squares[1:].sum(axis=0)])
    return both[..., ::2] + both[..., 1::2]

"""The laws that the statistics follow under rotational symmetry, and the joining of p-values."""

from dataclasses import dataclass, field
from functools import cache, cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import special
from scipy.special import chdtrc

from axisym.stats.validation import Array

_UNDERFLOW = 1e-290


class NullLaw:
    """A law's upper tail. A law that has degrees of freedom requires them with `field()`."""

    df: int | None = None
    df_denominator: int | None = None

    def log_tail(self, statistic: ArrayLike) -> Array:
        raise NotImplementedError

    def tail(self, statistic: ArrayLike) -> Array:
        return np.exp(self.log_tail(statistic))

    def critical_value(self, level: float) -> float:
        return _invert_tail(self, level)


@cache
def _invert_tail(law: NullLaw, level: float) -> float:
    from scipy.optimize import brentq  # slow to import, and only Kuiper's and Giné's laws need it

    def excess(statistic: float) -> float:
        return float(law.log_tail(statistic)) - np.log(level)

    high = 1.0
    while excess(high) > 0:
        high *= 2
    return float(brentq(excess, 0, high, xtol=1e-13))


@dataclass(frozen=True)
class ChiSquared(NullLaw):
    df: int = field()

    def log_tail(self, statistic: ArrayLike) -> Array:
        shape, half = self.df / 2, np.maximum(np.asarray(statistic, float), 0) / 2
        tail = special.gammaincc(shape, half)
        result = np.array(np.log(np.maximum(tail, _UNDERFLOW)))
        if (far := tail < _UNDERFLOW).any():
            # Fisher's combination needs the logarithm even where the tail itself underflows.
            x = half[far]
            steps = np.arange(1, 50 + 2 * int(np.sqrt(shape)))
            series = 1 + np.cumprod((shape - steps) / x[:, None], axis=1).sum(axis=1)
            result[far] = (shape - 1) * np.log(x) - x - special.gammaln(shape) + np.log(series)
        return result

    def critical_value(self, level: float) -> float:
        return float(special.chdtri(self.df, level))


@dataclass(frozen=True)
class NormalLimit(NullLaw):
    """The high-dimensional limit: (Q - df) / √(2 df) is standard normal."""

    df: int = field()

    def log_tail(self, statistic: ArrayLike) -> Array:
        return special.log_ndtr((self.df - np.asarray(statistic, float)) / np.sqrt(2 * self.df))

    def critical_value(self, level: float) -> float:
        return float(self.df - np.sqrt(2 * self.df) * special.ndtri(level))


@dataclass(frozen=True)
class VarianceRatio(NullLaw):
    """The F law."""

    df: int = field()
    df_denominator: int = field()

    def log_tail(self, statistic: ArrayLike) -> Array:
        a, b = self.df_denominator / 2, self.df / 2
        share = np.maximum(a / (a + b * np.asarray(statistic, float)), np.finfo(float).tiny)
        tail = special.betainc(a, b, share)
        result = np.array(np.log(np.maximum(tail, _UNDERFLOW)))
        if (far := tail < _UNDERFLOW).any():
            x = share[far]
            steps = np.arange(200 + 10 * int(np.sqrt(a + b)))
            ratios = (a + b + steps) / (a + 1 + steps) * x[:, None]
            series = 1 + np.cumprod(ratios, axis=1).sum(axis=1)
            leading = a * np.log(x) + b * np.log1p(-x) - np.log(a) - special.betaln(a, b)
            result[far] = leading + np.log(series)
        return result

    def critical_value(self, level: float) -> float:
        return float(special.fdtri(self.df, self.df_denominator, 1 - level))


@dataclass(frozen=True)
class KuiperLimit(NullLaw):
    def log_tail(self, statistic: ArrayLike) -> Array:
        # Below 0.3 the tail is 1 to machine precision, and the series converges slowly.
        square = np.maximum(np.asarray(statistic, float), 0.3)[..., None] ** 2
        k2 = np.arange(1, 40) ** 2
        series = (2 * (4 * k2 * square - 1) * np.exp(-2 * (k2 - 1) * square)).sum(axis=-1)
        return np.minimum(np.log(series) - 2 * square[..., 0], 0)


@dataclass(frozen=True)
class GineLimit(NullLaw):
    """Σ λ_k χ²(d_k) over the spherical harmonics of degree k, for signs with q coordinates."""

    q: int

    @property
    def leading_eigenvalues(self) -> tuple[float, float]:
        return 1 / (np.pi * special.poch(self.q / 2, 0.5) ** 2), 1 / (2 * (self.q**2 - 1))

    @cached_property
    def spectrum(self) -> tuple[Array, Array]:
        """Eigenvalues λ_k and multiplicities d_k, for as long as their variance matters."""
        q, values = self.q, list(self.leading_eigenvalues)
        while len(values) < 600 and values[-1] > 1e-30:
            k = len(values) - 1
            odd, even = (k / (k + q)) ** 2, (k * k - 1) / ((k + q) ** 2 - 1)
            values.append(values[-2] * (odd if k % 2 else even))
        degrees = np.arange(1, len(values) + 1)
        counts = (2 * degrees + q - 2) / degrees * special.binom(degrees + q - 3, degrees - 1)
        return np.array(values), counts

    def log_tail(self, statistic: ArrayLike) -> Array:
        return np.vectorize(self._log_tail, otypes=[float])(statistic)

    def _log_tail(self, statistic: float) -> float:
        """Invert the moment generating function on a ray from its saddle point.

        Unlike inversion along the imaginary axis, this keeps its digits far out in the tail.
        """
        values, counts = self.spectrum
        mean = values @ counts
        x = statistic - (1.5 - mean)  # the terms left out add their mean and next to no variance
        if x <= mean / 50:
            return 0.0

        def exponent(s: Array) -> Array:
            return -0.5 * special.log1p(-2 * s[:, None] * values) @ counts - s * x

        upper = x > mean
        low, high = (0, 0.5 / values.max()) if upper else (-1e4 / values.max(), 0)
        for _ in range(60):
            saddle = (low + high) / 2
            slope = (values / (1 - 2 * saddle * values)) @ counts - x - 1 / saddle
            low, high = (low, saddle) if slope > 0 else (saddle, high)
        height = exponent(np.array([saddle]))[0]
        if not upper and height < -40:  # Chernoff's bound on the lower tail
            return 0.0
        curvature = 2 * np.square(values / (1 - 2 * saddle * values)) @ counts + saddle**-2
        step = 0.1
        ray = np.exp(np.arange(-26, 7, step) + 0.4j * np.pi) / np.sqrt(curvature)
        integrand = np.exp(exponent(saddle + ray) - height) * ray / (saddle + ray)
        log_area = height + np.log(abs(integrand.sum().imag) * step / np.pi)
        return float(log_area if upper else np.log1p(-np.exp(log_area)))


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

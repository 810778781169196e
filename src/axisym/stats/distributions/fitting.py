"""Maximum likelihood for the pieces of a tangent distribution, with standard errors."""

from functools import cache

import numpy as np

from axisym.stats.numerics.geometry import dot, outer_sum
from axisym.stats.validation import Array


@cache
def _legendre_rule() -> tuple[Array, Array]:
    return np.polynomial.legendre.leggauss(200)


def _versine_moments(p: int, eta: float) -> tuple[float, float]:
    """Mean and variance of 1 - V under a vMF law; by quadrature, as Bessel ratios cancel."""
    if p == 1:
        mean = 1 - np.tanh(eta)
        return mean, mean * (2 - mean)
    mode = np.arccos(2 * eta / (np.hypot(p - 2, 2 * eta) + (p - 2) + 1e-300))
    low, high = np.clip(mode + np.array([-30, 30]) / np.sqrt(eta + p), 0, np.pi)
    nodes, weights = _legendre_rule()
    angles = low + (high - low) * (nodes + 1) / 2
    versines = 2 * np.sin(angles / 2) ** 2
    logs = (p - 2) * np.log(np.sin(angles)) - eta * versines
    weights = weights * np.exp(logs - logs.max())
    mean = np.average(versines, weights=weights)
    return mean, np.average((versines - mean) ** 2, weights=weights)


def fit_concentration(p: int, mean_versine: float, n: int, name: str) -> tuple[float, float]:
    """The η ≥ 0 at which E[1 - V] is the sample's, and its standard error."""
    if mean_versine < 1e-15:
        raise ValueError(f"{name} has no finite estimate: the sample has no spread")
    from scipy.optimize import brentq  # slow to import, and simulation jobs fit nothing

    def excess(eta: float) -> float:
        return _versine_moments(p, eta)[0] - mean_versine

    # E[1 - V] falls from 1, and stays below (p - 1)/(2 η) + 1/η.
    eta = brentq(excess, 0, (p + 1) / mean_versine, rtol=1e-13) if excess(0) > 0 else 0.0
    return float(eta), float(1 / np.sqrt(n * _versine_moments(p, eta)[1]))


def fit_vmf(signs: Array) -> tuple[Array, float, float, float]:
    """μ, κ, the standard error of κ, and the root mean square error of μ in degrees.

    The κ of greatest likelihood is too high, because noise lengthens the mean sign and because κ
    is convex in that length. Both biases are taken out.
    """
    q, n = signs.shape
    mean = signs.mean(axis=1)
    resultant = np.linalg.norm(mean)
    mu = mean / resultant if resultant > 0 else np.eye(q)[0]
    # 1 less the mean cosine between two signs is unbiased for 1 - R², and keeps its digits.
    deviations = signs - mean[:, None]
    spread = float(dot(deviations, deviations).sum()) / (n - 1)
    spread = min(spread - spread**2 / (2 * q * n), 1)  # The root would otherwise fall short.
    length = np.sqrt(1 - spread)
    kappa, kappa_error = fit_concentration(q, spread / (1 + length), n, "kappa")
    if q > 1:  # For tight signs, 1/κ is chi-squared on (n - 1)(q - 1) degrees of freedom.
        kappa /= 1 + 2 * length / max((n - 1) * (q - 1) - 2, 1)
    information = n * kappa * resultant
    mu_error = np.degrees(np.sqrt((q - 1) / information)) if information > 0 else np.inf
    return mu, float(kappa), kappa_error, float(mu_error)


def fit_shape(signs: Array) -> tuple[Array, Array]:
    """Tyler's fixed point with trace q, and the standard error of each entry."""
    q, n = signs.shape
    if n <= q:
        raise ValueError(f"x has too few points to fit a shape: {n}, where {q + 1} are needed")
    # Whiten the signs until they look uniform, which is as accurate for a thin shape as a round.
    root, whitened = np.eye(q), signs
    for _ in range(10_000):
        spread = q / n * outer_sum(whitened / np.sqrt(dot(whitened, whitened)))
        if np.abs(spread - np.eye(q)).max() < 1e-10:
            shape = root @ root.T
            shape *= q / np.trace(shape)
            square = shape @ shape
            variance = np.outer(np.diag(shape), np.diag(shape)) + shape**2
            variance += 2 / q**2 * shape**2 * np.trace(square) - 4 / q * shape * square
            return shape, np.sqrt(np.maximum(variance, 0) * (q + 2) / (q * n))
        try:
            step = np.linalg.cholesky(spread)
        except np.linalg.LinAlgError:
            break
        root, whitened = root @ step, np.linalg.solve(step, whitened)
        if np.diag(root).min() < 1e-7 * np.abs(root).max():
            break
    raise ValueError("shape has no estimate: too many of the signs of x lie in one subspace")

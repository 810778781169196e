"""The test statistics, each written once over a batch of decomposed samples."""

import numpy as np
from scipy import special

from axisym.stats.arcsine import circle_angles
from axisym.stats.geometry import Decomposition, PooledSigns, dot
from axisym.stats.pairs import pair_sums
from axisym.stats.validation import Array

Moments = Decomposition | PooledSigns


def weighted_location(parts: Decomposition, weights: Array) -> Array:
    """q ‖Σ w U‖² / Σ w²: the form of every test on the signs' mean. w depends on V alone."""
    total = np.vecdot(parts.signs, weights)
    return parts.q * dot(total, total) / np.vecdot(weights, weights)


def efficient_weights(parts: Decomposition, score: Array, score_slope: Array) -> Array:
    """1 - (Î/Ĵ) ψ, up to a factor: weights that make the location test blind to an axis error.

    ψ = φ_f(V) √(1 - V²) is the target's score in the polar angle and `score_slope` is its
    derivative in that angle. Scaling by Ĵ keeps the weights finite on a girdle, where Ĵ ≈ 0.
    """
    cotangents = parts.cosines / parts.sines
    ones = np.ones(parts.n, cotangents.dtype)
    information = (parts.q - 1) * np.vecdot(cotangents, ones)
    cross = (parts.q - 1) * np.vecdot(cotangents, score) + np.vecdot(score_slope, ones)
    # Both vanish for exactly antipodal or coplanar data, which need no correction.
    cross = np.where((cross == 0) & (information == 0), 1, cross)
    return cross[..., None] - information[..., None] * score


def vmf_weights(parts: Decomposition) -> Array:
    """The paper's 1 - D̂ √(1 - V²), up to a factor: the target exp(η t), for any η."""
    return efficient_weights(parts, parts.sines, parts.cosines)


def location(parts: Moments) -> Array:
    """Q^loc about a given axis; its corrected form Q^loc_vMF about an estimated one."""
    if isinstance(parts, Decomposition) and parts.estimated:
        return weighted_location(parts, vmf_weights(parts))
    return parts.q * dot(parts.sign_sum, parts.sign_sum) / parts.n


def scatter(parts: Moments) -> Array:
    return parts.q * (parts.q + 2) / (2 * parts.n) * parts.scatter_norm


def watson(parts: Decomposition) -> Array:
    return weighted_location(parts, parts.sines)


def covariance(parts: Decomposition) -> Array:
    return weighted_location(parts, parts.cosines)


def centred_covariance(parts: Decomposition) -> Array:
    """The covariance statistic made independent of the location statistic."""
    return weighted_location(parts, parts.cosines - parts.cosines.mean(axis=-1, keepdims=True))


def kuiper(parts: Decomposition) -> Array:
    """Kuiper's V_n of the signs' angles, times Stephens' finite-sample factor."""
    n = parts.n
    turns = circle_angles(parts.signs)
    turns.sort(axis=-1)
    turns -= np.arange(n, dtype=turns.dtype) * (2 * np.pi / n)
    spread = (turns.max(axis=-1) - turns.min(axis=-1)) / (2 * np.pi) + 1 / n
    return spread * (np.sqrt(n) + 0.155 + 0.24 / np.sqrt(n))


def gine(parts: Decomposition) -> Array:
    """F_n = 4 A_n + G_n, as a mean over all ordered pairs, with π/2 - Ψ = arcsin(U'U)."""
    q, n = parts.q, parts.n
    constant = (q - 1) / 2 / special.poch((q - 1) / 2, 0.5) ** 2
    arcsines, sines = pair_sums(parts.signs)
    return n / 2 + (2 / np.pi * arcsines - constant / 2 * sines) / n

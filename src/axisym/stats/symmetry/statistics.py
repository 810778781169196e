"""The test statistics, each written once over a batch of decomposed samples."""

import numpy as np
from scipy import special

from axisym.stats.numerics.arcsine import circle_angles, pair_sums
from axisym.stats.numerics.geometry import ON_AXIS, Decomposition, PooledSigns, dot
from axisym.stats.validation import Array

Moments = Decomposition | PooledSigns
_FLAT = 1e-9  # cosines this small about an estimated axis are rounding error


def inflation(parts: Moments, coefficient: float) -> Array | float:
    """The factor by which a statistic about an unclear axis runs above its chi-squared limit.

    Centring k of the n points adds k/(k - 1) over n, which makes n/(n - 1) where all of them fix
    the axis. The axis's error acts in the second order, with a coefficient set by simulation.
    """
    if isinstance(parts, PooledSigns) or parts.axis_error is None:
        return 1.0
    centring = 1 / (parts.n * (1 - 1 / np.maximum(parts.axis_n, 2)))
    return 1 + centring + coefficient * np.minimum(parts.axis_error, 1) ** 2


def weighted_location(parts: Decomposition, weights: Array) -> Array:
    """q ‖Σ w U‖² / Σ w²: the form of every test on the signs' mean. w depends on V alone."""
    total = np.vecdot(parts.signs, weights)
    squares = np.vecdot(weights, weights)
    return parts.q * dot(total, total) / (np.where(squares > 0, squares, 1) * inflation(parts, 2))


def axis_sensitivity(parts: Decomposition, weights: Array, slopes: Array) -> Array:
    """How fast Σ w U moves with an error in the axis, up to a factor, under symmetry.

    `slopes` is the derivative of the weights in the polar angle.
    """
    cotangents = parts.cosines / parts.sines
    ones = np.ones(parts.n, cotangents.dtype)
    return (parts.q - 1) * np.vecdot(cotangents, weights) + np.vecdot(slopes, ones)


def efficient_weights(parts: Decomposition, score: Array, score_slope: Array) -> Array:
    """1 - (Î/Ĵ) ψ, up to a factor: weights that make the location test blind to an axis error.

    ψ = φ_f(V) √(1 - V²) is the target's score in the polar angle and `score_slope` is its
    derivative in that angle. Scaling by Ĵ keeps the weights finite on a girdle, where Ĵ ≈ 0.
    """
    ones = np.ones(parts.n, parts.cosines.dtype)
    information = axis_sensitivity(parts, ones, 0 * ones)
    cross = axis_sensitivity(parts, score, score_slope)
    # Both vanish for exactly antipodal or coplanar data, which need no correction.
    cross = np.where((cross == 0) & (information == 0), 1, cross)
    return cross[..., None] - information[..., None] * score


def line_taper(parts: Decomposition) -> tuple[Array, Array]:
    """A weight that fades to 0 where folding makes a line's sign jump, and its slope.

    An error in the axis then moves Σ w U smoothly. It is 0 for lines that lie in one plane.
    """
    scale = np.sqrt(np.vecdot(parts.cosines, parts.cosines) / parts.n)[..., None]
    steepness = np.where(scale > _FLAT, 1.5 / np.maximum(scale, _FLAT), 0)
    taper = np.tanh(steepness * parts.cosines)
    return taper, steepness * parts.sines * (taper**2 - 1)


def _eigenvector_score(parts: Decomposition) -> tuple[Array, Array]:
    """The ψ with Σ ψ U = 0 about an eigenvector, and its slope."""
    return parts.cosines * parts.sines, parts.cosines**2 - parts.sines**2


def _corrected_taper(parts: Decomposition) -> Array:
    taper, score = line_taper(parts), _eigenvector_score(parts)
    return (
        axis_sensitivity(parts, *score)[..., None] * taper[0]
        - axis_sensitivity(parts, *taper)[..., None] * score[0]
    )


def _taper_inflation(parts: Decomposition) -> Array:
    """The correction is linear, but the taper bends over the width of V, which may be narrow.

    So the axis's error counts against that width. The coefficient is set by simulation.
    """
    score, slope = _eigenvector_score(parts)
    squared_error = parts.q**2 * np.vecdot(score, score)
    squared_width = np.vecdot(parts.cosines, parts.cosines) / parts.n
    scale = axis_sensitivity(parts, score, slope) ** 2 * squared_width
    return 1 + 8 * squared_error / np.maximum(scale, _FLAT**4)


def location_weights(parts: Decomposition) -> Array:
    if parts.estimated and parts.axial:
        return _corrected_taper(parts)
    if parts.estimated:  # The paper's 1 - D̂ √(1 - V²) has the target exp(η t), for any η.
        return efficient_weights(parts, parts.sines, parts.cosines)
    if parts.axial:  # a line perpendicular to the axis leans neither way
        return (parts.cosines > ON_AXIS).astype(float)
    return np.ones(parts.n, parts.signs.dtype)


def location(parts: Moments) -> Array:
    """Q^loc about a given axis; its corrected form Q^loc_vMF about an estimated one."""
    if isinstance(parts, PooledSigns) or not (parts.estimated or parts.axial):
        return parts.q * dot(parts.sign_sum, parts.sign_sum) / parts.n
    shared = parts.shared_statistics
    if "location" not in shared:
        factor = _taper_inflation(parts) if parts.estimated and parts.axial else 1
        shared["location"] = weighted_location(parts, location_weights(parts)) / factor
    return shared["location"]


def scatter(parts: Moments) -> Array:
    """Q^sc, which has the same form about a given and an estimated axis."""
    q = parts.q
    return q * (q + 2) / (2 * parts.n) * parts.scatter_norm / inflation(parts, 4 / q)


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

"""The data of the study of levels. Each shape draws samples about the axis (1, 2, ..., p)."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numpy.random import Generator

from axisym.stats.distributions.families import TangentElliptical, TangentVonMisesFisher
from axisym.stats.numerics.coordinates import from_angles, to_angles
from axisym.stats.numerics.geometry import compose, default_frame
from axisym.stats.validation import Array

Shape = Callable[[int, int, Generator], Array]  # given n and p
TRUE_ELONGATION = 2.5


def true_axis(p: int) -> Array:
    return np.arange(1, p + 1) / np.linalg.norm(np.arange(1, p + 1))


@cache
def _law(angular: Any, ratio: float, p: int) -> TangentElliptical:
    return TangentElliptical(np.arange(1, p + 1), angular, np.diag([ratio] + [1] * (p - 2)))


def _elliptical(angular: Any, ratio: float = 1) -> Shape:
    return lambda n, p, rng: _law(angular, ratio, p).rvs(n, rng)


def _ring(cosine: float, width: float) -> Callable[[Array], Array]:
    return lambda t: np.exp(-0.5 * ((t - cosine) / width) ** 2)


def _placed(local: Array) -> Array:
    """From coordinates that start with the axis."""
    return local @ default_frame(true_axis(local.shape[1])).T


def _circle(angles: Array) -> Array:
    return np.array([np.cos(angles), np.sin(angles)])


def _spokes(count: int) -> Shape:
    """`count` times the longitude is von Mises, with κ = 0.8."""

    def draw(n: int, p: int, rng: Generator) -> Array:
        cosines = _law(5, 1, p).rvs(n, rng) @ true_axis(p)
        turns = (rng.vonmises(0, 0.8, n) + 2 * np.pi * rng.integers(count, size=n)) / count
        return _placed(compose(cosines, np.sqrt(1 - cosines**2), _circle(turns)).T)

    return draw


def _elongated(n: int, p: int, rng: Generator) -> Array:
    """A normal cluster with variances 2 : 1."""
    local = np.column_stack([np.ones(n), rng.normal(size=(n, 2)) * 0.15 * np.sqrt([2, 1])])
    return _placed(local / np.linalg.norm(local, axis=1, keepdims=True))


def _crossed_ovals(n: int, p: int, rng: Generator) -> Array:
    """The inner and the outer half are ovals of ratio 4, at right angles."""
    local = _law(5, 4, p).rvs(n, rng) @ default_frame(true_axis(p))
    outer = local[:, :1] < np.median(local[:, 0])
    return _placed(np.where(outer, local[:, [0, 2, 1]], local))


def _skewed(n: int, p: int, rng: Generator) -> Array:
    return TangentVonMisesFisher(true_axis(p), 2, [1, 0], 2).rvs(n, rng)


def _rounded(eta: float, step: float) -> Shape:
    """About an axis drawn afresh, since the harm depends on where it falls on the grid."""

    def draw(n: int, p: int, rng: Generator) -> Array:
        x = TangentElliptical(rng.normal(size=p), eta, np.eye(2)).rvs(n, rng)
        return from_angles(*step * np.round(np.array(to_angles(x)) / step))

    return draw


def _mixed(first: Shape, share: float, rest: Shape) -> Shape:
    def draw(n: int, p: int, rng: Generator) -> Array:
        count = round(share * n)
        return np.vstack([first(count, p, rng), rest(n - count, p, rng)])

    return draw


def site_labels(n: int) -> Array:
    return np.arange(n) // 3


def _three_a_site(n: int, p: int, rng: Generator) -> Array:
    """Specimens lie about 3° from their site, whose direction has κ = 20."""
    x = _law(20, 1, p).rvs(n, rng)[site_labels(n)] + rng.normal(0, 0.04, (n, p))
    return x / np.linalg.norm(x, axis=1, keepdims=True)


_UNIFORM, _NARROW_GIRDLE = _elliptical(0), _elliptical(_ring(0, 0.1))
SHAPES: dict[str, Shape] = {
    "unimodal": _elliptical(5),
    "tight": _elliptical(500),
    "bipolar": _elliptical(lambda t: np.exp(5 * t**2)),
    "narrow_girdle": _NARROW_GIRDLE,
    "weak_unimodal": _elliptical(1),
    "girdle": _elliptical(lambda t: np.exp(-5 * t**2)),
    "two_bands": _elliptical(lambda t: _ring(0.3, 0.1)(np.abs(t))),
    "small_circle": _elliptical(_ring(0.6, 0.1)),
    "two_rings": _elliptical(lambda t: 3 * _ring(0.7, 0.01)(t) + _ring(-0.2, 0.01)(t)),
    "rounded_tight": _rounded(5000, 1),
    "rounded_coarse": _rounded(100, 5),
    "wild_points": _mixed(_UNIFORM, 0.05, _elliptical(5000)),
    # With a third of the points in the cluster, no eigenvalue stands apart.
    "cluster_in_girdle": _mixed(_elliptical(100), 1 / 3, _NARROW_GIRDLE),
    "cluster_in_background": _mixed(_elliptical(500), 0.2, _UNIFORM),
    # These have no mean, and three equal eigenvalues.
    "thin_bands": _elliptical(lambda t: _ring(0.577, 0.03)(np.abs(t))),
    "listed_twice": lambda n, p, rng: np.tile(_law(20, 1, p).rvs(n // 2, rng), (2, 1)),
    "three_a_site": _three_a_site,
    "elliptical_2.5": _elliptical(5, TRUE_ELONGATION),
    "oval_with_wild_points": _mixed(_UNIFORM, 0.05, _elliptical(5000, TRUE_ELONGATION)),
    "skewed": _skewed,
    "elongated": _elongated,
    "three_spokes": _spokes(3),
    "four_spokes": _spokes(4),
    "crossed_ovals": _crossed_ovals,
}

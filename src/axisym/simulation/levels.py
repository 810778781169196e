"""How often the library's tests reject, and its cones and intervals miss, on known data.

Each shape of data draws its samples about the axis (1, 2, ..., p).
"""

import warnings
from collections import Counter
from collections.abc import Callable
from functools import cache
from math import ceil
from typing import Any

import numpy as np
from numpy.random import Generator

from axisym.simulation.level_designs import SETTINGS, SPECIAL_SETTINGS, Setting
from axisym.stats.choices import ALPHA, PAPER_TEST_NAMES
from axisym.stats.distributions.draws import stream
from axisym.stats.distributions.families import TangentElliptical, TangentVonMisesFisher
from axisym.stats.numerics.coordinates import from_angles, to_angles
from axisym.stats.numerics.geometry import angle_between, compose, default_frame
from axisym.stats.rounding import TooCoarseError
from axisym.stats.symmetry.asymmetry import asymmetry_of
from axisym.stats.symmetry.sample import Sample
from axisym.stats.validation import Array, AxisWarning

Shape = Callable[[int, int, Generator], Array]  # It is given n and p.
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
    """Turn points from coordinates that start with the axis into the usual ones."""
    return local @ default_frame(true_axis(local.shape[1])).T


def _spokes(count: int) -> Shape:
    """`count` times the longitude is von Mises, with κ = 0.8."""

    def draw(n: int, p: int, rng: Generator) -> Array:
        cosines = _law(5, 1, p).rvs(n, rng) @ true_axis(p)
        turns = (rng.vonmises(0, 0.8, n) + 2 * np.pi * rng.integers(count, size=n)) / count
        signs = np.array([np.cos(turns), np.sin(turns)])
        return _placed(compose(cosines, np.sqrt(1 - cosines**2), signs).T)

    return draw


def _elongated(n: int, p: int, rng: Generator) -> Array:
    """Draw a normal cluster with variances 2 : 1."""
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
    """Each sample has a new axis, since the harm of rounding depends on its place on the grid."""

    def draw(n: int, p: int, rng: Generator) -> Array:
        x = TangentElliptical(rng.normal(size=p), eta, np.eye(2)).rvs(n, rng)
        return from_angles(*step * np.round(np.array(to_angles(x)) / step))

    return draw


def _mixed(first: Shape, share: float, rest: Shape) -> Shape:
    def draw(n: int, p: int, rng: Generator) -> Array:
        count = round(share * n)
        return np.vstack([first(count, p, rng), rest(n - count, p, rng)])

    return draw


def _site_labels(n: int) -> Array:
    return np.arange(n) // 3


def _three_a_site(n: int, p: int, rng: Generator) -> Array:
    """Specimens lie about 3° from their site, whose direction has κ = 20."""
    x = _law(20, 1, p).rvs(n, rng)[_site_labels(n)] + rng.normal(0, 0.04, (n, p))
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


def _rejections(shape: str, setting: Setting, rng: Generator) -> list[str]:
    """List the tests that reject one new sample, when they are run as a user would run them."""
    axis = true_axis(setting.p)
    sample = Sample(
        SHAPES[shape](setting.n, setting.p, rng),
        axis if setting.axis == "given" else setting.axis,
        axial=setting.axial,
        clusters=_site_labels(setting.n) if shape == "three_a_site" else None,
    )
    rejects: dict[str, bool] = {
        name: sample.test(name, setting.method, setting.resamples, rng).pvalue <= ALPHA
        for name in PAPER_TEST_NAMES
    }
    if "omnibus" in setting.also:
        rejects["omnibus"] = sample.omnibus(setting.resamples, rng)[0].pvalue <= ALPHA
    if "cone" in setting.also and sample.fit:
        miss = float(np.degrees(angle_between(sample.theta, axis)))
        rejects["cone"] = miss > sample.fit.estimate().cone(1 - ALPHA)
    if "interval" in setting.also:
        low, high = asymmetry_of(sample, 2, 1 - ALPHA).interval
        rejects["interval"] = not low <= TRUE_ELONGATION <= high
    return [name for name, rejected in rejects.items() if rejected]


def measure_setting(part: str, setting: Setting, count: int, seed: int) -> list[dict[str, Any]]:
    """Give a row for each test. A sample that the library refuses is not among the replications."""
    # With n, the axis and the method, the shape's name must tell the rows apart.
    shape = part if setting.p == 3 else f"{part}_p{setting.p}"
    if setting.axial:
        shape += "_lines"
    key = {"shape": shape, "n": setting.n, "axis": setting.axis, "method": setting.method}
    rng = stream(seed, "/".join(["levels", *map(str, key.values())]))
    rejections: Counter[str] = Counter()
    refused = 0
    with warnings.catch_warnings(action="ignore", category=AxisWarning):
        for _ in range(count):
            try:
                rejections.update(_rejections(part, setting, rng))
            except TooCoarseError:
                refused += 1
    return [
        key
        | {"test": test, "rejections": rejections[test], "replications": count - refused}
        | {"family": part, "p": setting.p, "axial": setting.axial, "refused": refused}
        for test in (*PAPER_TEST_NAMES, *setting.also)
    ]


def measure(part: str, replications: int, seed: int) -> list[dict[str, Any]]:
    return [
        row
        for setting in SPECIAL_SETTINGS.get(part, SETTINGS)
        for row in measure_setting(part, setting, ceil(setting.share * replications), seed)
    ]

"""The study of levels as data. The workflow lists its jobs, so this module loads no NumPy."""

from typing import Literal, NamedTuple

from axisym.stats.choices import Estimator, Method


class Setting(NamedTuple):
    """One row of the study. `share` is the part of the run's replications that it takes.

    The paper's three tests are always measured, and `also` names the rest. A "cone" or an
    "interval" that misses counts as a rejection. 19 resamples give an exact level of 5%.
    """

    n: int
    share: float
    axis: Literal["given", Estimator] = "auto"
    also: tuple[str, ...] = ("omnibus", "cone")
    method: Method = "asymptotic"
    p: int = 3
    axial: bool = False
    resamples: int = 19


SYMMETRIC_SHAPES = (
    *("unimodal", "tight", "bipolar", "narrow_girdle"),
    *("weak_unimodal", "girdle", "two_bands", "small_circle", "two_rings"),
)
SETTINGS = [
    Setting(20, 0.08, "given", ("omnibus",)),
    *(Setting(n, 0.04) for n in (10, 30, 200)),
    *(Setting(n, 0.04, axial=True) for n in (20, 200)),
    Setting(20, 0.02, p=4),
    Setting(50, 0.02, p=10),
    Setting(20, 0.02, also=(), method="monte_carlo"),
    Setting(200, 0.04, "mean", ()),
    Setting(200, 0.04, "pca", ()),
]


def _hard(n: int, also: tuple[str, ...] = ("omnibus", "cone")) -> list[Setting]:
    return [Setting(n, 0.09, also=also, axial=axial) for axial in (False, True)]


def _power(n: int, *also: str) -> list[Setting]:
    """Few resamples would understate the power."""
    return [Setting(n, 0.04, also=("omnibus", *also), resamples=199)]


# First come symmetric data that mislead a naive test, and then data that are not symmetric.
SPECIAL_SETTINGS = {
    "rounded_tight": _hard(200, ("omnibus",)),
    "rounded_coarse": _hard(200, ("omnibus",)),
    "wild_points": _hard(100),
    "cluster_in_girdle": _hard(300),
    "cluster_in_background": _hard(300),
    "thin_bands": _hard(1200),
    "listed_twice": _hard(200),
    "three_a_site": _hard(300),
    "elliptical_2.5": _power(100, "interval"),
    "oval_with_wild_points": _power(100),
    "skewed": _power(200),
    "elongated": _power(100),
    "three_spokes": _power(100),
    "four_spokes": _power(100),
    "crossed_ovals": _power(100),
}
LEVEL_PARTS = (*SYMMETRIC_SHAPES, *SPECIAL_SETTINGS)

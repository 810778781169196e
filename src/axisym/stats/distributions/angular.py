"""The law of the cosine, from a concentration, an angular function or a distribution.

Its integrals are in closed form for von Mises-Fisher laws, and otherwise on an adaptive grid.
"""

from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import special

from axisym.stats import validation
from axisym.stats.distributions.draws import Precision, open_uniform, vmf_cosines
from axisym.stats.numerics.geometry import versine
from axisym.stats.validation import Array

_NODES = np.linspace(0, 1, 5)
_BOOLE = np.array([7, 32, 12, 32, 7]) / 90
_SIMPSON = np.array([1, 0, 4, 0, 1]) / 6
_LARGEST_PANEL_MASS = 1e-4
_PANEL_ERROR = 1e-13
_STEP = 2e-4  # in the polar angle, for numerical derivatives
_INSIDE = 1 - 1e-15  # g may be unbounded at the poles


def log_area(p: int) -> float:
    """Log surface area of the unit sphere in p dimensions."""
    return float(np.log(2) + p / 2 * np.log(np.pi) - special.gammaln(p / 2))


def log_mean_exp(p: int, eta: float) -> float:
    """log E[exp(η (V - 1))] for a uniform direction in p dimensions, and η ≥ 0."""
    if eta == 0:
        return 0.0
    order = p / 2 - 1
    if eta > 1e7 and eta > 10 * order**2:  # Hankel's expansion; SciPy gives NaN past 1e9
        steps = np.arange(1, 15)
        ratios = ((2 * steps - 1) ** 2 - 4 * order**2) / (8 * steps * eta)
        scaled = (1 + np.cumprod(ratios).sum()) / np.sqrt(2 * np.pi * eta)
    else:
        scaled = special.ive(order, eta)
    if eta > 1 and scaled > 1e-280:
        return float(special.gammaln(p / 2) - order * np.log(eta / 2) + np.log(scaled))
    steps = np.arange(1, 60 + int(eta))
    log_terms = np.cumsum(2 * (np.log(eta) - np.log(2)) - np.log(steps * (steps + order)))
    return float(np.logaddexp(0, special.logsumexp(log_terms)) - eta)


class AngleGrid:
    """Integrals against, and quantiles of, g(cos a) sin(a)^(p-2) on [0, π].

    Panels are halved until each holds little mass and its two rules agree. The rules include
    the panel's ends, so a jump in g cannot hide between nodes.
    """

    def __init__(self, p: int, log_g: Callable[[Array], Array]) -> None:
        def log_weight(left: Array, width: Array) -> Array:
            angles = left[:, None] + width[:, None] * _NODES
            return log_g(angles) + (p - 2) * np.log(np.maximum(np.sin(angles), 1e-300))

        near_pole = np.geomspace(1e-9, np.pi / 4096, 120, endpoint=False)
        edges = np.unique([*np.linspace(0, np.pi, 4097), *near_pole, *(np.pi - near_pole)])
        left, width = edges[:-1], np.diff(edges)
        logs = log_weight(left, width)
        if not np.isfinite(logs.max()):
            raise ValueError("angular is zero wherever it was evaluated on [-1, 1]")
        for _ in range(45):
            values = np.exp(logs - logs.max()) * width[:, None]
            masses = values @ _BOOLE
            total = masses.sum()
            rough = np.abs(masses - values @ _SIMPSON) > _PANEL_ERROR * total
            coarse = rough | (masses > _LARGEST_PANEL_MASS * total)
            if not coarse.any() or len(left) > 200_000:
                break
            halves = np.tile(width[coarse] / 2, 2)
            starts = np.concatenate([left[coarse], left[coarse] + width[coarse] / 2])
            logs = np.concatenate([logs[~coarse], log_weight(starts, halves)])
            left = np.concatenate([left[~coarse], starts])
            width = np.concatenate([width[~coarse], halves])

        order = np.argsort(left)
        self._left, self._width = left[order], width[order]
        weights = np.exp(logs[order] - logs.max()) * self._width[:, None] * _BOOLE
        self.log_integral = float(logs.max() + np.log(weights.sum()))
        weights /= weights.sum()
        self._cumulative = np.concatenate([[0], np.cumsum(weights.sum(axis=1))])
        matters = weights > 1e-30
        self.angles = (self._left[:, None] + self._width[:, None] * _NODES)[matters]
        self._weights = weights[matters]

    def mean(self, values: Array) -> float:
        """The expectation of a function, given its values at `angles`."""
        return float(self._weights @ values)

    def quantiles(self, shares: Array) -> Array:
        panel = np.searchsorted(self._cumulative, shares * self._cumulative[-1]) - 1
        below, above = self._cumulative[panel], self._cumulative[panel + 1]
        within = (shares * self._cumulative[-1] - below) / (above - below)
        return self._left[panel] + self._width[panel] * within


class CosineLaw:
    """An angular function g in p dimensions. `name` is the argument that errors blame."""

    def __init__(self, p: int, name: str) -> None:
        self.p = p
        self.name = name

    def log_g(self, cosines: Array, sines: Array) -> Array:
        raise NotImplementedError

    @cached_property
    def grid(self) -> AngleGrid:
        return AngleGrid(self.p, self._log_g_of_angle)

    @cached_property
    def score_on_grid(self) -> Array:
        return self.score(np.cos(self.grid.angles), np.sin(self.grid.angles))[0]

    def _log_g_of_angle(self, angles: Array) -> Array:
        return self.log_g(np.cos(angles), np.abs(np.sin(angles)))

    @property
    def log_normaliser(self) -> float:
        return log_area(self.p - 1) + self.grid.log_integral

    def log_density(self, cosines: Array, sines: Array) -> Array:
        """Log of the rotationally symmetric density on the sphere."""
        return self.log_g(cosines, sines) - self.log_normaliser

    def draw(self, rng: Generator, count: int, dtype: Precision) -> tuple[Array, Array]:
        angles = self.grid.quantiles(open_uniform(rng, count, np.float64))
        return np.cos(angles).astype(dtype), np.sin(angles).astype(dtype)

    def score(self, cosines: Array, sines: Array) -> tuple[Array, Array]:
        """ψ = (g'/g)(V) √(1 - V²), and its derivative in the polar angle."""
        angles = np.arctan2(sines, cosines)
        # Never across a pole, where g may have a kink.
        step = np.clip(np.minimum(angles, np.pi - angles) / 3, 1e-6, _STEP)
        logs = self._log_g_of_angle(angles[..., None] + step[..., None] * np.arange(-2, 3))
        if not np.isfinite(logs).all():
            raise ValueError(f"{self.name} must be positive and smooth to have a score")
        first = logs @ np.array([1, -8, 0, 8, -1]) / (12 * step)
        second = logs @ np.array([-1, 16, -30, 16, -1]) / (12 * step**2)
        return -first, -second


class VmfCosines(CosineLaw):
    """g(t) = exp(η t). A negative η concentrates about -theta."""

    def __init__(self, p: int, eta: float, name: str = "angular") -> None:
        super().__init__(p, name)
        self.eta = eta
        self._side = -1 if eta < 0 else 1

    def log_g(self, cosines: Array, sines: Array) -> Array:
        return -abs(self.eta) * versine(self._side * cosines, sines)

    @property
    def log_normaliser(self) -> float:
        return log_area(self.p) + log_mean_exp(self.p, abs(self.eta))

    def draw(self, rng: Generator, count: int, dtype: Precision) -> tuple[Array, Array]:
        cosines, sines = vmf_cosines(rng, self.p, abs(self.eta), count, dtype)
        return (cosines if self._side > 0 else -cosines), sines

    def score(self, cosines: Array, sines: Array) -> tuple[Array, Array]:
        return self.eta * sines, self.eta * cosines


class FunctionCosines(CosineLaw):
    """g is a function of the user's."""

    def __init__(self, p: int, g: Callable[[Any], Any], name: str) -> None:
        super().__init__(p, name)
        self._g = g

    def log_g(self, cosines: Array, sines: Array) -> Array:
        inside = np.clip(cosines, -_INSIDE, _INSIDE)
        with np.errstate(all="ignore"):
            try:
                values = np.asarray(self._g(inside), float).reshape(inside.shape)
            except (TypeError, ValueError):  # written for one number at a time
                values = np.vectorize(self._one_value, otypes=[float])(inside)
            if (wrong := ~np.isfinite(values) | (values < 0)).any():
                raise ValueError(
                    f"{self.name} must be finite and not negative on [-1, 1]; it gives "
                    f"{values[wrong][0]:g} at {inside[wrong][0]:g}"
                )
            return np.log(values)

    def _one_value(self, cosine: float) -> float:
        try:
            return self._g(cosine)
        except OverflowError:
            return np.inf


class DistributedCosines(CosineLaw):
    """The cosine follows a SciPy-like distribution: `rvs` or `sample`, and perhaps `logpdf`."""

    def __init__(self, p: int, distribution: Any, name: str) -> None:
        super().__init__(p, name)
        self._distribution = distribution
        if hasattr(distribution, "support"):
            try:
                ends = np.array(distribution.support())
            except TypeError:
                raise ValueError(f"{name} must be a distribution with its parameters set") from None
            self._check_range(ends)

    def _check_range(self, cosines: Array) -> None:
        if not (np.abs(cosines) <= 1 + 1e-12).all():
            raise ValueError(f"{self.name} must be a distribution within [-1, 1]")

    @property
    def log_normaliser(self) -> float:
        return log_area(self.p - 1)

    def log_g(self, cosines: Array, sines: Array) -> Array:
        if not hasattr(self._distribution, "logpdf"):
            raise ValueError(f"{self.name} has no density, so it can only be sampled")
        inside = np.clip(cosines, -_INSIDE, _INSIDE)
        log_sines = (np.log1p(-inside) + np.log1p(inside)) / 2
        return self._distribution.logpdf(inside) - (self.p - 3) * log_sines

    def draw(self, rng: Generator, count: int, dtype: Precision) -> tuple[Array, Array]:
        if hasattr(self._distribution, "rvs"):
            cosines = np.asarray(self._distribution.rvs(size=count, random_state=rng), float)
        else:
            cosines = np.asarray(self._distribution.sample(count, rng=rng), float)
        self._check_range(cosines)
        return cosines.astype(dtype), np.sqrt(np.abs((1 - cosines) * (1 + cosines))).astype(dtype)


_vmf_cosines = lru_cache(maxsize=8)(VmfCosines)  # a law keeps its grid, which is slow to make


def cosine_law(p: int, angular: Any, name: str = "angular") -> CosineLaw:
    if hasattr(angular, "rvs") or (hasattr(angular, "sample") and hasattr(angular, "support")):
        return DistributedCosines(p, angular, name)
    if callable(angular):
        law = FunctionCosines(p, angular, name)
        _ = law.grid  # a bad function fails here, not at the first use
        return law
    return _vmf_cosines(p, validation.number(angular, name), name)

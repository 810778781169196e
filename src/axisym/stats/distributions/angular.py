"""The law of the cosine: from a concentration, an angular function or a distribution."""

from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.random import Generator

from axisym.stats import validation
from axisym.stats.distributions.draws import Precision, open_uniform, vmf_cosines
from axisym.stats.numerics.geometry import versine
from axisym.stats.numerics.quadrature import AngleGrid, log_area, log_mean_exp
from axisym.stats.validation import Array

_STEP = 2e-4  # in the polar angle, for numerical derivatives
_INSIDE = 1 - 1e-15  # g may be unbounded at the poles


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

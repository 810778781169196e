"""Laws on the sphere as building blocks: coordinates first, arguments already checked."""

from typing import Protocol

import numpy as np
from numpy.random import Generator

from axisym.stats.distributions.angular import CosineLaw, VmfCosines, log_area
from axisym.stats.distributions.draws import (
    Precision,
    by_rejection,
    open_uniform,
    uniform_directions,
)
from axisym.stats.numerics.geometry import ON_AXIS, compose, default_frame, dot
from axisym.stats.validation import Array


class Sampler(Protocol):
    p: int

    def draw(self, rng: Generator, count: int, dtype: Precision) -> Array: ...


class Law(Sampler, Protocol):
    def log_density(self, points: Array) -> Array: ...


class Uniform:
    def __init__(self, p: int) -> None:
        self.p = p

    def draw(self, rng: Generator, count: int, dtype: Precision) -> Array:
        return uniform_directions(rng, self.p, count, dtype)

    def log_density(self, points: Array) -> Array:
        return np.full(points.shape[1:], -log_area(self.p))


class CentralGaussian:
    """The direction of a centred Gaussian vector with this covariance."""

    def __init__(self, shape: Array) -> None:
        self.p = len(shape)
        self._root = np.linalg.cholesky(shape)

    def draw(self, rng: Generator, count: int, dtype: Precision) -> Array:
        stretched = self._root.astype(dtype) @ uniform_directions(rng, self.p, count, dtype)
        stretched /= np.sqrt(dot(stretched, stretched))
        return stretched

    def log_density(self, points: Array) -> Array:
        whitened = np.linalg.solve(self._root, points)
        constant = log_area(self.p) + np.log(np.diag(self._root)).sum()
        return -self.p / 2 * np.log(dot(whitened, whitened)) - constant


class TwoPoint:
    """The von Mises-Fisher law on {-1, 1}, with odds exp(2 δ) for 1."""

    p = 1

    def __init__(self, delta: float) -> None:
        self._delta = delta

    def draw(self, rng: Generator, count: int, dtype: Precision) -> Array:
        positive = open_uniform(rng, count, dtype) < (1 + np.tanh(self._delta)) / 2
        return np.where(positive, dtype(1), dtype(-1))[None]

    def log_density(self, points: Array) -> Array:
        return -np.logaddexp(0, -2 * self._delta * points[0])


class Tangent:
    """An independent cosine and sign. The frame's columns are the axis and a tangent basis."""

    def __init__(self, frame: Array, cosines: CosineLaw, signs: Law) -> None:
        self.p = len(frame)
        self.frame = frame
        self.cosines = cosines
        self._signs = signs
        self._turned = not np.array_equal(frame, np.eye(self.p))

    def draw(self, rng: Generator, count: int, dtype: Precision) -> Array:
        points = compose(*self.cosines.draw(rng, count, dtype), self._signs.draw(rng, count, dtype))
        return self.frame.astype(dtype) @ points if self._turned else points

    def log_density(self, points: Array) -> Array:
        local = self.frame.T @ points
        sines = np.sqrt(dot(local[1:], local[1:]))
        result = np.array(self.cosines.log_density(local[0], sines))
        # On the axis, where the limit depends on the sign, take its average over the signs.
        off = sines > ON_AXIS
        result[off] += self._signs.log_density(local[1:, off] / sines[off]) + log_area(self.p - 1)
        return result


def von_mises_fisher(mu: Array, kappa: float) -> Law:
    p = len(mu)
    if p == 1:
        return TwoPoint(kappa * mu[0])
    if kappa == 0:
        return Uniform(p)
    return Tangent(default_frame(mu), VmfCosines(p, kappa), Uniform(p - 1))


class FisherBingham:
    """Density proportional to exp(η x₁ + Σ a_k x_k²).

    Folded onto |x₁|, cosh(η x₁) lies under a tangent in x₁², which gives a Bingham bound. That
    lies under an angular central Gaussian (Kent, Ganeiber and Mardia, 2018).
    """

    def __init__(self, eta: float, diagonal: Array) -> None:
        self.p = p = len(diagonal)
        self._eta = eta
        touch = max(np.sqrt(eta / (eta + p)), 1e-3)
        self._slope = float(eta * np.tanh(eta * touch) / (2 * touch))
        self._intercept = float(np.logaddexp(eta * touch, -eta * touch) - self._slope * touch**2)
        bingham = diagonal + self._slope * np.eye(p)[0]
        self._penalties = bingham.max() - bingham
        trials = np.linspace(1, p, 200)
        misfit = np.abs((1 / (trials[:, None] + 2 * self._penalties)).sum(axis=1) - 1)
        self._b = float(trials[misfit.argmin()])  # any b gives a bound; this one is the tightest
        self._envelope = CentralGaussian(np.diag(1 / (1 + 2 * self._penalties / self._b)))

    def draw(self, rng: Generator, count: int, dtype: Precision) -> Array:
        p, b = self.p, self._b

        def propose(size: int) -> tuple[Array, Array]:
            points = self._envelope.draw(rng, size, dtype)
            squares = np.square(points)
            penalty = self._penalties.astype(dtype) @ squares
            height = self._eta * np.abs(points[0])
            log_ratio = p / 2 * np.log((b + 2 * penalty) / p) - penalty + (p - b) / 2
            log_ratio += height - self._slope * squares[0] - self._intercept
            # One uniform accepts the point in the upper half, or in the lower, or not at all.
            upper = np.exp(log_ratio)
            uniform = open_uniform(rng, size, dtype)
            np.copysign(points[0], upper - uniform, out=points[0])
            return points, uniform < upper * (1 + np.exp(-2 * height))

        return by_rejection(propose, count)


class Mixture:
    """Each point comes from one of the components, all equally likely."""

    def __init__(self, components: list[Sampler]) -> None:
        self.p = components[0].p
        self._components = components

    def draw(self, rng: Generator, count: int, dtype: Precision) -> Array:
        which = rng.integers(len(self._components), size=count, dtype=np.uint8)
        points = np.empty((self.p, count), dtype)
        for index, component in enumerate(self._components):
            places = np.flatnonzero(which == index)
            for row, values in zip(points, component.draw(rng, len(places), dtype), strict=True):
                row[places] = values
        return points

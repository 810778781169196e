"""The laws at which the theorems are checked, and their samples in batches."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from axisym.simulation.seeds import stream
from axisym.simulation.theorems.sphere_grid import SphereGrid, even_edges, sphere_grid
from axisym.stats.distributions import components
from axisym.stats.distributions.angular import CosineLaw
from axisym.stats.distributions.components import Sampler
from axisym.stats.validation import Array


@dataclass(frozen=True)
class Angular:
    """g(t) = exp(linear t - quadratic t²), with its derivatives in closed form."""

    name: str
    linear: float
    quadratic: float

    def __call__(self, cosines: Array) -> Array:
        return np.exp((self.linear - self.quadratic * cosines) * cosines)

    def score(self, cosines: Array, sines: Array) -> Array:
        """φ_g(V) √(1 - V²)."""
        return (self.linear - 2 * self.quadratic * cosines) * sines

    def score_slope(self, cosines: Array, sines: Array) -> Array:
        """The score's derivative in the polar angle."""
        return self.score(cosines, cosines) + 2 * self.quadratic * sines**2


CLUSTER = Angular("exp(2t)", 2, 0)  # von Mises-Fisher
RING = Angular("exp(2t − 2t²)", 2, 2)  # highest 60° from the axis, so far from any vMF
FAMILIES = ("tangent_elliptical", "tangent_vmf")


SIZES = [10**power for power in range(2, 7)]


class Departure(NamedTuple):
    """The paper's t (in the tangent basis), and its L (a matrix) or d (a vector)."""

    shift: Array
    change: Array


def oblique_departure(family: str, q: int) -> Departure:
    oblique = np.arange(1.0, q + 1) / q
    traceless = np.outer(oblique, oblique) - oblique @ oblique / q * np.eye(q)
    return Departure(np.eye(q)[0], 2 * (traceless if family == "tangent_elliptical" else oblique))


def local_law(cosines: CosineLaw, departure: Departure, n: float) -> components.Tangent:
    """The tangent basis turns with the axis. An infinite n gives the symmetric law."""
    shift, change = departure
    step, identity = n**-0.5, np.eye(cosines.p)
    turn = np.zeros_like(identity)
    turn[1:, 0], turn[0, 1:] = step * shift, -step * shift
    frame = np.linalg.solve(identity - turn / 2, identity + turn / 2)
    if change.ndim == 2:
        shape = identity[1:, 1:] + step * change
        return components.Tangent(frame, cosines, components.CentralGaussian(shape))
    size = float(np.linalg.norm(change))
    return components.Tangent(
        frame, cosines, components.von_mises_fisher(change / size, step * size)
    )


def polar_grid(p: int) -> SphereGrid:
    """Ever finer towards both poles, since the signs about a moved axis jump next to them."""
    near = np.geomspace(1e-4, np.pi / 2, 12)
    polar = np.array([0, *near, *(np.pi - near[-2::-1]), np.pi])
    return sphere_grid([polar, *even_edges(p, 2)[1:]])


_BATCH = 50  # samples at a time, which fit the cache


def batches(law: Sampler, n: int, count: int, seed: int, name: str) -> Iterator[Array]:
    rng = stream(seed, name)
    for done in range(0, count, _BATCH):
        yield law.draw(rng, min(_BATCH, count - done) * n, np.float32).reshape(law.p, -1, n)


def rate_rows(counts: Counter[str], replications: int, **cell: Any) -> list[dict[str, Any]]:
    return [
        {**cell, "test": test, "rejections": count, "replications": replications}
        for test, count in counts.items()
    ]

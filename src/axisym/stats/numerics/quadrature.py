"""Integrals over the sphere: in closed form for von Mises-Fisher laws, else on an adaptive grid."""

from collections.abc import Callable

import numpy as np
from scipy import special

from axisym.stats.validation import Array

_NODES = np.linspace(0, 1, 5)
_BOOLE = np.array([7, 32, 12, 32, 7]) / 90
_SIMPSON = np.array([1, 0, 4, 0, 1]) / 6
_LARGEST_PANEL_MASS = 1e-4
_PANEL_ERROR = 1e-13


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

"""The level of the public tests on symmetric data of several shapes, called as a user would."""

import warnings
from typing import Any

import numpy as np

from axisym.simulation.seeds import stream
from axisym.stats.axis import AxisWarning
from axisym.stats.distributions import TangentElliptical
from axisym.stats.symmetry import hybrid_test, location_test, scatter_test

SHAPES: dict[str, Any] = {
    "unimodal": 5,
    "weak_unimodal": 1,
    "bipolar": lambda t: np.exp(5 * t**2),
    "girdle": lambda t: np.exp(-5 * t**2),
    "two_bands": lambda t: np.exp(-50 * (np.abs(t) - 0.3) ** 2),
    "small_circle": lambda t: np.exp(-50 * (t - 0.6) ** 2),
}
# (n, axis, method)
SETTINGS = [
    (200, "given", "asymptotic"),
    (200, "auto", "asymptotic"),
    (200, "mean", "asymptotic"),
    (200, "pca", "asymptotic"),
    (20, "given", "asymptotic"),
    (20, "given", "monte_carlo"),
    (20, "auto", "asymptotic"),
    (20, "auto", "monte_carlo"),
]
_TESTS = {"scatter": scatter_test, "location": location_test, "hybrid": hybrid_test}


def measure(shape: str, replications: int, seed: int) -> list[dict[str, Any]]:
    law = TangentElliptical([1, 2, 3], SHAPES[shape], np.eye(2))
    rows = []
    for n, axis, method in SETTINGS:
        rng = stream(seed, f"levels/{shape}/{n}/{axis}/{method}")
        theta: Any = law.theta if axis == "given" else axis
        counts = dict.fromkeys(_TESTS, 0)
        with warnings.catch_warnings(action="ignore", category=AxisWarning):
            for _ in range(replications):
                x = law.rvs(n, rng)
                for name, test in _TESTS.items():
                    counts[name] += (
                        test(x, theta, method=method, n_resamples=99, rng=rng).pvalue <= 0.05
                    )
        key = {"shape": shape, "n": n, "axis": axis, "method": method}
        rows += [
            {**key, "test": name, "rejections": count, "replications": replications}
            for name, count in counts.items()
        ]
    return rows

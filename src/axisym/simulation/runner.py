"""Draw and test the replications of a study."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from axisym.simulation.designs import FAMILIES, MIXTURE, TESTS, Cell, Law, Studies, job_blocks
from axisym.simulation.seeds import stream
from axisym.stats.axis.estimators import ESTIMATORS
from axisym.stats.distributions import components
from axisym.stats.distributions.angular import VmfCosines
from axisym.stats.distributions.components import Sampler
from axisym.stats.distributions.draws import Precision
from axisym.stats.numerics.geometry import Decomposition, decomposition
from axisym.stats.symmetry.procedures import HIGH_DIMENSIONAL, PROCEDURES, rejects
from axisym.stats.validation import Array


def shape_with_ratio(q: int, ratio: float) -> np.ndarray:
    return np.diag([ratio] + [1.0] * (q - 1)) * q / (ratio + q - 1)


def tangent(p: int, eta: float, tilt: float, kappa: float = 0, ratio: float = 1) -> Sampler:
    signs = components.von_mises_fisher(np.eye(p - 1)[0], kappa)
    if ratio != 1:
        signs = components.CentralGaussian(shape_with_ratio(p - 1, ratio))
    frame = np.eye(p)
    frame[:2, :2] = [[np.cos(tilt), -np.sin(tilt)], [np.sin(tilt), np.cos(tilt)]]
    return components.Tangent(frame, VmfCosines(p, eta), signs)


def fisher_bingham(p: int, eta: float, ovalness: float) -> Sampler:
    return components.FisherBingham(eta, np.array([0, ovalness, -ovalness] + [0] * (p - 3)))


_SAMPLERS: dict[str, Callable[..., Sampler]] = {
    "tangent": tangent,
    "fisher_bingham": fisher_bingham,
}


def sampler(p: int, law: Law) -> Sampler:
    if law["family"] == MIXTURE:
        return components.Mixture([sampler(p, component) for component in law["components"]])
    family = FAMILIES[law["family"]]
    return _SAMPLERS[family.sampler](p, **{name: law[name] for name in family.parameters})


def precision(cell: Cell) -> Precision:
    """Single, which is faster, unless the design is extreme enough for rounding to matter."""
    parts = cell.law.get("components", [cell.law])
    largest = max(abs(value) for law in parts for key, value in law.items() if key != "family")
    return np.float32 if largest <= 100 and cell.n <= 10_000 and cell.p <= 200 else np.float64


def draw_block(cell: Cell, law: Sampler, seed: int, block: int, replications: int) -> Array:
    size = min(cell.block_size, replications - block * cell.block_size)
    rng = stream(seed, f"{cell.name}/{block}")
    return law.draw(rng, size * cell.n, precision(cell)).reshape(cell.p, size, cell.n)


def decisions(cell: Cell, points: Array) -> dict[str, Array]:
    """For each of the cell's tests, which samples it rejects."""
    about: dict[str, Decomposition] = {}
    rejected = {}
    for label in cell.tests:
        name, kind = TESTS[label].procedure, TESTS[label].axis
        axis = kind if kind in ESTIMATORS else "given"
        if axis not in about:
            theta = np.eye(1, cell.p)[0] if axis == "given" else ESTIMATORS[axis](points)
            about[axis] = decomposition(points, theta, estimated=axis != "given")
        procedures = HIGH_DIMENSIONAL if kind == "high_dimensional" else PROCEDURES
        rejected[label] = rejects(procedures[name], about[axis], cell.alpha)
    return rejected


def count_rejections(
    studies: Studies,
    replications: int,
    seed: int,
    job: int = 0,
    jobs: int = 1,
    progress: Callable[[list[Any]], Iterable[Any]] = iter,
) -> list[dict[str, Any]]:
    """One job's share of the rejections table."""
    rows = []
    for cell, blocks in progress(list(job_blocks(studies, replications, job, jobs))):
        law = sampler(cell.p, cell.law)
        counts, drawn = dict.fromkeys(cell.tests, 0), 0
        for block in blocks:
            points = draw_block(cell, law, seed, block, replications)
            drawn += points.shape[1]
            for label, rejected in decisions(cell, points).items():
                counts[label] += int(rejected.sum())
        key = {name: getattr(cell, name) for name in ("exercise", "alternative", "n", "level")}
        rows += [
            {**key, "test": label, "rejections": count, "replications": drawn}
            for label, count in counts.items()
        ]
    return rows

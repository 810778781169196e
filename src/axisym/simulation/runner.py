"""Draw and test the replications of a study."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from axisym.simulation.designs import MIXTURE, TESTS, Cell, Law, Studies, job_blocks
from axisym.stats.axis.estimators import ESTIMATORS
from axisym.stats.distributions import components
from axisym.stats.distributions.angular import VmfCosines
from axisym.stats.distributions.components import Sampler
from axisym.stats.distributions.draws import Precision, stream
from axisym.stats.numerics.geometry import Decomposition, decomposition
from axisym.stats.symmetry.procedures import HIGH_DIMENSIONAL, PROCEDURES, rejects
from axisym.stats.validation import Array


def shape_with_ratio(q: int, ratio: float) -> np.ndarray:
    return np.diag([ratio] + [1.0] * (q - 1)) * q / (ratio + q - 1)


def sampler(p: int, law: Law) -> Sampler:
    """Make the sampler of a law at one level. Its axis is the first, unless the law tilts it."""
    if law["family"] == MIXTURE:
        return components.Mixture([sampler(p, component) for component in law["components"]])
    if law["family"] == "fisher_bingham":
        diagonal = [0, law["ovalness"], -law["ovalness"]] + [0] * (p - 3)
        return components.FisherBingham(law["eta"], np.array(diagonal))
    signs = components.von_mises_fisher(np.eye(p - 1)[0], law.get("kappa", 0))
    if law.get("ratio", 1) != 1:
        signs = components.CentralGaussian(shape_with_ratio(p - 1, law["ratio"]))
    frame, cosine, sine = np.eye(p), np.cos(law["tilt"]), np.sin(law["tilt"])
    frame[:2, :2] = [[cosine, -sine], [sine, cosine]]
    return components.Tangent(frame, VmfCosines(p, law["eta"]), signs)


def _precision(cell: Cell) -> Precision:
    """Choose single precision, which is faster, unless the design is so extreme that it matters."""
    parts = cell.law.get("components", [cell.law])
    largest = max(abs(value) for law in parts for key, value in law.items() if key != "family")
    return np.float32 if largest <= 100 and cell.n <= 10_000 and cell.p <= 200 else np.float64


def draw_block(cell: Cell, law: Sampler, seed: int, block: int, replications: int) -> Array:
    size = min(cell.block_size, replications - block * cell.block_size)
    rng = stream(seed, f"{cell.name}/{block}")
    return law.draw(rng, size * cell.n, _precision(cell)).reshape(cell.p, size, cell.n)


def decisions(cell: Cell, points: Array) -> dict[str, Array]:
    """Say which of the samples each of the cell's tests rejects."""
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
    """Compute one job's share of the rejections table."""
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

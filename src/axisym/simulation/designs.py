"""Studies as data: their cells, and how replications split into seeded blocks and jobs."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import ceil
from typing import Any

Studies = dict[str, dict[str, Any]]

# Label: the test, and its axis or calibration.
TESTS = {
    "s-sc": ("scatter", "given"),
    "s-loc": ("location", "given"),
    "s-hyb": ("hybrid", "given"),
    "s-hybF": ("hybrid_fisher", "given"),
    "LV": ("watson", "given"),
    "KU": ("kuiper", "given"),
    "GI": ("gine", "given"),
    "s-cov": ("covariance", "given"),
    "s-joint": ("joint_both", "given"),
    "u-sc": ("scatter", "mean"),
    "u-loc": ("location", "mean"),
    "u-hyb": ("hybrid", "mean"),
    "u-hybF": ("hybrid_fisher", "mean"),
    "pca-sc": ("scatter", "pca"),
    "pca-loc": ("location", "pca"),
    "pca-hyb": ("hybrid", "pca"),
    "hd-sc": ("scatter", "high_dimensional"),
    "hd-loc": ("location", "high_dimensional"),
    "hd-hyb": ("hybrid", "high_dimensional"),
}
# Each family's parameters, with their values under symmetry.
FAMILIES: dict[str, dict[str, float]] = {
    "vmf": {"eta": 0, "tilt": 0},
    "tangent_elliptical": {"eta": 0, "tilt": 0, "ratio": 1},
    "tangent_vmf": {"eta": 0, "tilt": 0, "kappa": 0},
    "fisher_bingham": {"eta": 0, "ovalness": 0},
}
# The jobs of the two studies that are not about independent samples from these families.
NEST_SIZES = (1, 3, 6, 12)
LEVEL_SHAPES = ("unimodal", "weak_unimodal", "bipolar", "girdle", "two_bands", "small_circle")
# A block fits the cache and has its own seed. Changing this changes every count.
_BLOCK_COORDINATES = 150_000


@dataclass(frozen=True)
class Cell:
    exercise: str
    alternative: str
    n: int
    level: int
    p: int
    law: dict[str, Any]
    tests: tuple[str, ...]
    alpha: float

    @property
    def name(self) -> str:
        return f"{self.exercise}/{self.alternative}/{self.n}/{self.level}"

    @property
    def block_size(self) -> int:
        return max(1, _BLOCK_COORDINATES // (self.n * self.p))


def level_counts(law: dict[str, Any]) -> set[int]:
    """The lengths of the law's lists of values, which should all be the same."""
    if law["family"] == "mixture":
        return set().union(*map(level_counts, law["components"]))
    return {len(value) for value in law.values() if isinstance(value, list)}


def at_level(law: dict[str, Any], level: int) -> dict[str, Any]:
    if law["family"] == "mixture":
        return {"family": "mixture", "components": [at_level(c, level) for c in law["components"]]}
    values: dict[str, Any] = {"family": law["family"]}
    for key, neutral in FAMILIES[law["family"]].items():
        value = law.get(key, neutral)
        values[key] = float(Fraction(value[level] if isinstance(value, list) else value))
    return values


def cells(studies: Studies) -> list[Cell]:
    return [
        Cell(
            exercise,
            alternative,
            n,
            level,
            study["dimension"],
            at_level(law, level),
            tuple(dict.fromkeys(study["tests"] + study.get("null_tests", []) * (level == 0))),
            study.get("alpha", 0.05),
        )
        for exercise, study in studies.items()
        for alternative, law in study["alternatives"].items()
        for n in study["sample_sizes"]
        for level in range(max(level_counts(law), default=1))
    ]


def job_count(studies: Studies, replications: int, points_per_job: int) -> int:
    every = cells(studies)
    blocks = sum(ceil(replications / cell.block_size) for cell in every)
    return min(blocks, ceil(replications * sum(cell.n for cell in every) / points_per_job))


def job_blocks(
    studies: Studies, replications: int, job: int, jobs: int
) -> Iterator[tuple[Cell, range]]:
    """This job's blocks of each cell. They are dealt out in turn, so the jobs are alike."""
    dealt = 0
    for cell in cells(studies):
        blocks = ceil(replications / cell.block_size)
        yield cell, range((job - dealt) % jobs, blocks, jobs)
        dealt += blocks

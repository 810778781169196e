"""Studies as data: their cells, and how replications split into seeded blocks and jobs."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import ceil
from typing import Any, NotRequired, TypedDict

from axisym.simulation.families import FAMILIES, MIXTURE

Law = dict[str, Any]  # its `family`, and that family's parameters or a mixture's `components`


class Study(TypedDict):
    title: NotRequired[str]
    dimension: int
    sample_sizes: list[int]
    tests: list[str]
    null_tests: NotRequired[list[str]]
    alpha: NotRequired[float]
    alternatives: dict[str, Law]


Studies = dict[str, Study]
# A block fits the cache and has its own seed. Changing this changes every count.
_BLOCK_COORDINATES = 150_000


@dataclass(frozen=True)
class Cell:
    exercise: str
    alternative: str
    n: int
    level: int
    p: int
    law: Law
    tests: tuple[str, ...]
    alpha: float

    @property
    def name(self) -> str:
        return f"{self.exercise}/{self.alternative}/{self.n}/{self.level}"

    @property
    def block_size(self) -> int:
        return max(1, _BLOCK_COORDINATES // (self.n * self.p))


def level_counts(law: Law) -> set[int]:
    """The lengths of the law's lists of values, which should all be the same."""
    if law["family"] == MIXTURE:
        return set().union(*map(level_counts, law["components"]))
    return {len(value) for value in law.values() if isinstance(value, list)}


def at_level(law: Law, level: int) -> Law:
    if law["family"] == MIXTURE:
        return {"family": MIXTURE, "components": [at_level(c, level) for c in law["components"]]}
    values: Law = {"family": law["family"]}
    for key, parameter in FAMILIES[law["family"]].parameters.items():
        value = law.get(key, parameter.neutral)
        values[key] = float(Fraction(value[level] if isinstance(value, list) else value))
    return values


def _tests(study: Study, level: int) -> tuple[str, ...]:
    null_tests = study.get("null_tests", []) if level == 0 else []
    return tuple(dict.fromkeys(study["tests"] + null_tests))


def cells(studies: Studies) -> list[Cell]:
    return [
        Cell(
            exercise,
            alternative,
            n,
            level,
            study["dimension"],
            at_level(law, level),
            _tests(study, level),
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

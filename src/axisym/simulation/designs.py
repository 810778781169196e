"""What a study may name, its cells, and the adding up of its jobs' counts.

The workflow reads this module to plan a run, so it loads no NumPy.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from math import ceil
from typing import Any, Literal, NamedTuple, NotRequired, TypedDict

MIXTURE = "mixture"  # Its components are of the families below, and equally likely.


class Parameter(NamedTuple):
    neutral: float  # This is its value under symmetry, and where a study does not set it.
    least: float
    most: float


_CONCENTRATION = Parameter(0, 0, 1e8)
_ABOUT_AN_AXIS = {"eta": _CONCENTRATION, "tilt": Parameter(0, -7, 7)}
FAMILIES = {  # `runner.sampler` draws from each.
    "vmf": _ABOUT_AN_AXIS,
    "tangent_elliptical": {**_ABOUT_AN_AXIS, "ratio": Parameter(1, 1e-8, 1e8)},
    "tangent_vmf": {**_ABOUT_AN_AXIS, "kappa": _CONCENTRATION},
    "fisher_bingham": {"eta": _CONCENTRATION, "ovalness": Parameter(0, 0, 1000)},
}


class StudyTest(NamedTuple):
    """`procedure` is the test's name in the library. A `pairwise` test's time grows as n²."""

    procedure: str
    axis: Literal["given", "mean", "pca", "high_dimensional"] = "given"
    only_dimension: int | None = None
    pairwise: bool = False


TESTS = {
    "s-sc": StudyTest("scatter"),
    "s-loc": StudyTest("location"),
    "s-hyb": StudyTest("hybrid"),
    "s-hybF": StudyTest("hybrid_fisher"),
    "LV": StudyTest("watson"),
    "KU": StudyTest("kuiper", only_dimension=3),
    "GI": StudyTest("gine", pairwise=True),
    "s-cov": StudyTest("covariance"),
    "s-joint": StudyTest("joint_both"),
    "u-sc": StudyTest("scatter", "mean"),
    "u-loc": StudyTest("location", "mean"),
    "u-hyb": StudyTest("hybrid", "mean"),
    "u-hybF": StudyTest("hybrid_fisher", "mean"),
    "pca-sc": StudyTest("scatter", "pca"),
    "pca-loc": StudyTest("location", "pca"),
    "pca-hyb": StudyTest("hybrid", "pca"),
    "hd-sc": StudyTest("scatter", "high_dimensional"),
    "hd-loc": StudyTest("location", "high_dimensional"),
    "hd-hyb": StudyTest("hybrid", "high_dimensional"),
}


Law = dict[str, Any]  # It has a `family`, and its parameters or a mixture's `components`.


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
_KEY = ("exercise", "alternative", "n", "level", "test")


@dataclass(frozen=True)
class Cell:
    """One law at one sample size and one level of its alternative."""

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
    """Return the lengths of the law's lists of values, which should all be the same."""
    if law["family"] == MIXTURE:
        return set().union(*map(level_counts, law["components"]))
    return {len(value) for value in law.values() if isinstance(value, list)}


def level_count(law: Law) -> int:
    return max(level_counts(law), default=1)


def at_level(law: Law, level: int) -> Law:
    if law["family"] == MIXTURE:
        return {"family": MIXTURE, "components": [at_level(c, level) for c in law["components"]]}
    values: Law = {"family": law["family"]}
    for key, parameter in FAMILIES[law["family"]].items():
        value = law.get(key, parameter.neutral)
        values[key] = float(Fraction(value[level] if isinstance(value, list) else value))
    return values


def cells(studies: Studies) -> list[Cell]:
    found = []
    for exercise, study in studies.items():
        p, alpha = study["dimension"], study.get("alpha", 0.05)
        for name, law in study["alternatives"].items():
            for n, level in product(study["sample_sizes"], range(level_count(law))):
                null_tests = study.get("null_tests", []) if level == 0 else []
                tests = tuple(dict.fromkeys(study["tests"] + null_tests))
                found.append(Cell(exercise, name, n, level, p, at_level(law, level), tests, alpha))
    return found


def job_count(studies: Studies, replications: int, points_per_job: int) -> int:
    every = cells(studies)
    blocks = sum(ceil(replications / cell.block_size) for cell in every)
    return min(blocks, ceil(replications * sum(cell.n for cell in every) / points_per_job))


def job_blocks(
    studies: Studies, replications: int, job: int, jobs: int
) -> Iterator[tuple[Cell, range]]:
    """Yield this job's blocks of each cell. They are dealt out in turn, so the jobs are alike."""
    dealt = 0
    for cell in cells(studies):
        blocks = ceil(replications / cell.block_size)
        yield cell, range((job - dealt) % jobs, blocks, jobs)
        dealt += blocks


def add_up(shares: Iterable[list[dict[str, Any]]]) -> list[dict[str, Any]]:
    totals: dict[tuple[Any, ...], dict[str, Any]] = {}
    for share in shares:
        for row in share:
            empty = {**row, "rejections": 0, "replications": 0}
            total = totals.setdefault(tuple(row[name] for name in _KEY), empty)
            total["rejections"] += row["rejections"]
            total["replications"] += row["replications"]
    return list(totals.values())

"""Rejection rates: ours, and those of the authors' R packages."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

import numpy as np

from axisym.bundle import REFERENCE
from axisym.claims.verdicts import Row, read_table

CellKey = tuple[str, str, int, int]  # These are the exercise, the alternative, n and the level.
FALSE_ALARM = 0.001  # This is the chance that any of the comparisons with R fails by accident.


def alternative_name(key: str) -> str:
    return key.replace("fisher_b", "Fisher-B").replace("_", " ").replace("vmf", "vMF")


@dataclass(frozen=True)
class Rate:
    exercise: str
    alternative: str
    n: int
    level: int
    test: str
    rejections: int
    replications: int
    asymptotic: float | None = None
    row: Row | None = None

    @property
    def value(self) -> float:
        return self.rejections / self.replications

    @property
    def cell(self) -> CellKey:
        return self.exercise, self.alternative, self.n, self.level

    @property
    def place(self) -> str:
        return f"{alternative_name(self.alternative)}, n = {self.n}, ℓ = {self.level}"

    def __str__(self) -> str:
        return f"{self.test} {self.value:.1%}"


def read_rates(path: str) -> list[Rate]:
    return [
        Rate(
            row["exercise"],
            row["alternative"],
            int(row["n"]),
            int(row["level"]),
            row["test"],
            int(row["rejections"]),
            int(row["replications"]),
            row.result("asymptotic") if "asymptotic" in row.cells else None,
            row,
        )
        for row in read_table(path)
    ]


def select(rates: list[Rate], **wanted: object) -> list[Rate]:
    """Find the rates with these values. A list stands for any of its members."""
    found = rates
    for key, value in wanted.items():
        allowed = value if isinstance(value, list) else [value]
        found = [rate for rate in found if getattr(rate, key) in allowed]
    if not found:
        raise LookupError(f"the table has no rates with {wanted}")
    return found


def pairs(rates: list[Rate], test: str, others: Iterable[str]) -> list[tuple[Rate, Rate]]:
    """Pair each rate of the other tests with this test's rate in the same cell."""
    own = {rate.cell: rate for rate in select(rates, test=test)}
    return [(own[rate.cell], rate) for rate in select(rates, test=list(others))]


@cache
def peer_rates() -> dict[tuple[CellKey, str], Rate]:
    return {(r.cell, r.test): r for r in read_rates(str(REFERENCE / "peer_simulations.csv"))}


def peer_of(rate: Rate) -> Rate:
    return peer_rates()[rate.cell, rate.test]


def on_our_reading() -> int:
    """Count R's rates that rest on our reading of LV or Fisher-Bingham, which R lacks."""
    return sum(r.test == "LV" or r.alternative == "fisher_bingham" for r in peer_rates().values())


def equal_rates_pvalue(ours: Rate, theirs: Rate) -> float:
    """Fisher's exact test, made two-sided by doubling. It is sound at rates of 0 and 1 too.

    SciPy has it, but loading scipy.stats takes longer than judging all the claims.
    """
    total = ours.rejections + theirs.rejections
    least = max(0, total - ours.replications)
    k = np.arange(least, min(total, theirs.replications), dtype=float)
    steps = (
        (total - k) * (theirs.replications - k) / ((k + 1) * (ours.replications - total + k + 1))
    )
    logs = np.concatenate([[0], np.cumsum(np.log(steps))])
    chances, seen = np.exp(logs - logs.max()), theirs.rejections - least
    return min(1.0, float(2 * min(chances[: seen + 1].sum(), chances[seen:].sum()) / chances.sum()))


def agrees_with_peer(rate: Rate) -> bool:
    return equal_rates_pvalue(rate, peer_of(rate)) > FALSE_ALARM / len(peer_rates())

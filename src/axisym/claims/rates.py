"""Rejection rates, as the tables of simulations hold them."""

from collections.abc import Iterable
from dataclasses import dataclass

from axisym.csv_tables import read_rows

CellKey = tuple[str, str, int, int]  # exercise, alternative, n and level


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
            float(row["asymptotic"]) if "asymptotic" in row else None,
        )
        for row in read_rows(path)
    ]


def select(rates: list[Rate], **wanted: object) -> list[Rate]:
    """The rates with these values; a list stands for any of its members."""
    found = [
        rate
        for rate in rates
        if all(
            getattr(rate, key) in (value if isinstance(value, list) else [value])
            for key, value in wanted.items()
        )
    ]
    if not found:
        raise LookupError(f"the table has no rates with {wanted}")
    return found


def pairs(rates: list[Rate], test: str, others: Iterable[str]) -> list[tuple[Rate, Rate]]:
    own = {rate.cell: rate for rate in select(rates, test=test)}
    return [(own[rate.cell], rate) for rate in select(rates, test=list(others))]

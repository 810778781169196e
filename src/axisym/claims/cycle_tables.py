"""One cycle's results, as the claims read them."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from axisym.catalogues.records import Record, read_record
from axisym.csv_tables import read_rows
from axisym.stats.choices import PAPER_TEST_NAMES


@dataclass(frozen=True)
class CycleTables:
    folder: Path

    def path(self, name: str) -> str:
        return (self.folder / name).as_posix()

    @property
    def record(self) -> Record:
        return read_record(self.path("record.json"))

    def tests(self, axis: str, column: str) -> dict[str, float]:
        """For each of the paper's three tests. An empty cell is NaN."""
        rows = {r["test"]: r for r in read_rows(self.path("tests.csv")) if r["axis"] == axis}
        return {test: float(rows[test][column] or "nan") for test in PAPER_TEST_NAMES}

    def density(self, column: str, part: str = "whole") -> list[float]:
        """For each belt of the 90% set, from the south."""
        rows = read_rows(self.path("density.csv"))
        return [float(row[column]) for row in rows if row["part"] == part]


Cycles = dict[int, CycleTables]


def load_cycles(records: Sequence[str]) -> Cycles:
    tables = [CycleTables(Path(record).parent) for record in records]
    return {cycle.record["cycle"]: cycle for cycle in tables}

"""One cycle's results as the claims read them, and why the printed 90% set is not quite ours."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from axisym.bundle import reference_rows
from axisym.catalogues.observations.first_sightings import Record, read_record
from axisym.claims.verdicts import REPRODUCED, Claim, Row, printed_number, read_table, where
from axisym.csv_tables import read_rows
from axisym.stats.distributions.kernel_density import CosineDensity
from axisym.stats.numerics.coordinates import from_angles

GRID_SIZE = 4096  # We infer this, because no other power of two gives the printed ends.
ENDS = [f"cycle23-{side}-{end}" for side in ("south", "north") for end in ("lower", "upper")]


@dataclass(frozen=True)
class CycleTables:
    folder: Path

    def path(self, name: str) -> str:
        return (self.folder / name).as_posix()

    @property
    def record(self) -> Record:
        return read_record(self.path("record.json"))

    def rows(self, table: str, **wanted: str) -> list[Row]:
        return where(read_table(self.path(f"{table}.csv")), **wanted)

    @property
    def belts(self) -> list[Row]:
        """The belts of the whole cycle's 90% set, from the south."""
        return self.rows("density", part="whole")


Cycles = dict[int, CycleTables]


def load_cycles(records: Sequence[str]) -> Cycles:
    tables = [CycleTables(Path(record).parent) for record in records]
    return {cycle.record["cycle"]: cycle for cycle in tables}


def ends_on_grid(cycle: CycleTables, size: int = GRID_SIZE) -> list[Claim]:
    """Take each belt's first and last point on a grid of cosines, both one step too low."""
    grid = np.degrees(np.arcsin(np.linspace(-1, 1, size)))
    ends = []
    for belt in cycle.belts:
        first, beyond = np.searchsorted(grid, [belt.number("lower"), belt.number("upper")])
        ends += grid[[first - 1, beyond - 2]].tolist()
    if len(ends) != len(ENDS):
        ends = [math.nan] * len(ENDS)
    return [printed_number(name, end) for name, end in zip(ENDS, ends, strict=True)]


def grid_note(cycle: CycleTables) -> str:
    """Blame the authors' grid, but only if it gives all four printed ends."""
    if any(end.verdict != REPRODUCED for end in ends_on_grid(cycle)):
        return ""
    return (
        f"Ours are the exact ends. All four printed ones follow from them on a grid of "
        f"{GRID_SIZE:,} cosines, with each end read one step too low, a slip that the authors' "
        "example had until rotasym 1.1.4. The grid's size is inferred from the match."
    )


def bandwidth_note(cycle: CycleTables) -> str:
    """Blame R's bandwidth, but only if our estimate gives R's threshold with it."""
    peer = {row["name"]: float(row["value"]) for row in reference_rows("peer_density.csv")}
    latitudes = [float(row["latitude"]) for row in read_rows(cycle.path("births.csv"))]
    points, bandwidth = from_angles(latitudes, 0), cycle.belts[0].number("bandwidth")

    def gives(width: float, threshold: float) -> bool:
        found = CosineDensity(points, [0, 0, 1], width).highest_density_set(0.9).threshold
        return abs(found - threshold) < 2e-5  # R's bandwidth is recorded to four digits.

    if not (
        printed_number("cycle23-threshold", peer["former_threshold"]).verdict == REPRODUCED
        and math.isclose(bandwidth, peer["bandwidth"], rel_tol=0.01)
        and gives(bandwidth, cycle.belts[0].number("threshold"))
        and gives(peer["bandwidth"], peer["threshold"])
    ):
        return ""
    return (
        f"Our bandwidth, {bandwidth:.5f}, is exact, and R's, {peer['bandwidth']}, is from binned "
        f"data. At R's we get R's present threshold, {peer['threshold']:.4f}. With its former "
        f"coordinates for densities R gives {peer['former_threshold']}, which rounds to the "
        "printed value."
    )

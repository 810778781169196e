"""Why the printed 90% set is not quite ours. A note is empty unless it is computed to be true."""

import math

import numpy as np

from axisym.bundle import reference_rows
from axisym.claims.cycle_tables import CycleTables
from axisym.claims.verdicts import REPRODUCED, Claim, printed_number
from axisym.csv_tables import read_rows
from axisym.stats.distributions.kernel_density import CosineDensity
from axisym.stats.numerics.coordinates import from_angles

GRID_SIZE = 4096  # inferred: no other power of two gives the printed ends
ENDS = [f"cycle23-{side}-{end}" for side in ("south", "north") for end in ("lower", "upper")]


def ends_on_grid(cycle: CycleTables, size: int = GRID_SIZE) -> list[Claim]:
    """Each belt's first and last point on a grid of cosines, both taken one step too low."""
    grid = np.degrees(np.arcsin(np.linspace(-1, 1, size)))
    ends = []
    for lower, upper in zip(cycle.density("lower"), cycle.density("upper"), strict=True):
        first, last = np.searchsorted(grid, lower), np.searchsorted(grid, upper) - 1
        ends += grid[[first - 1, last - 1]].tolist()
    if len(ends) != len(ENDS):
        ends = [math.nan] * len(ENDS)
    return [printed_number(name, end) for name, end in zip(ENDS, ends, strict=True)]


def grid_note(cycle: CycleTables) -> str:
    if any(end.verdict != REPRODUCED for end in ends_on_grid(cycle)):
        return ""
    return (
        f"Ours are the exact ends. All four printed ones follow from them on a grid of "
        f"{GRID_SIZE:,} cosines, with each end read one step too low, a slip that the authors' "
        "example had until rotasym 1.1.4. The grid's size is inferred from the match."
    )


def bandwidth_note(cycle: CycleTables) -> str:
    """If our estimate gives our threshold at our bandwidth, and R's at R's."""
    peer = {row["name"]: float(row["value"]) for row in reference_rows("peer_density.csv")}
    latitudes = [float(row["latitude"]) for row in read_rows(cycle.path("births.csv"))]
    points, bandwidth = from_angles(latitudes, 0), cycle.density("bandwidth")[0]

    def gives(width: float, threshold: float) -> bool:
        found = CosineDensity(points, [0, 0, 1], width).highest_density_set(0.9).threshold
        return abs(found - threshold) < 2e-5  # R's bandwidth is recorded to four digits

    if not (
        printed_number("cycle23-threshold", peer["former_threshold"]).verdict == REPRODUCED
        and math.isclose(bandwidth, peer["bandwidth"], rel_tol=0.01)
        and gives(bandwidth, cycle.density("threshold")[0])
        and gives(peer["bandwidth"], peer["threshold"])
    ):
        return ""
    return (
        f"Our bandwidth, {bandwidth:.5f}, is exact, and R's, {peer['bandwidth']}, is from binned "
        f"data. At R's we get R's present threshold, {peer['threshold']:.4f}. With its former "
        f"coordinates for densities R gives {peer['former_threshold']}, which rounds to the "
        "printed value."
    )

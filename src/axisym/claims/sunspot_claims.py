"""What Section 6 says of cycles 22 and 23, and why the printed 90% set is not quite ours."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np

from axisym.bundle import reference_rows
from axisym.catalogues.observations.first_sightings import Record, read_record
from axisym.claims.verdicts import (
    CLOSE,
    DIFFERS,
    NO_DATA,
    NOT_RUN,
    REPRODUCED,
    Claim,
    Row,
    cite,
    printed_number,
    read_table,
    statement,
)
from axisym.csv_tables import read_rows, where
from axisym.stats.choices import PAPER_TEST_NAMES
from axisym.stats.distributions.kernel_density import CosineDensity
from axisym.stats.numerics.coordinates import from_angles

GRID_SIZE = 4096  # We infer this, because no other power of two gives the printed ends.
ENDS = [f"cycle23-{side}-{end}" for side in ("south", "north") for end in ("lower", "upper")]
# Each cycle has the level at which the paper decides, and the tests that reject there.
_DECISIONS = {"22": (0.05, ["location", "hybrid"]), "23": (0.10, [])}
_FAR_FROM_POLE = 10  # This is in degrees.
# The paper's caption takes quarters of the duration, and its authors' example of the groups.
_QUARTERS = [(f"first_quarter{of}", f"last_quarter{of}") for of in ("", "_of_groups")]


@dataclass(frozen=True)
class CycleTables:
    """One cycle's results, as the claims read them."""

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


def _numbers(cycles: Cycles) -> list[Claim]:
    """Judge the numbers that the paper prints."""

    def number(n: int, name: str, rows: list[Row], column: str) -> Claim:
        if n not in cycles:
            return printed_number(f"cycle{n}-{name}", None)
        value = rows[0].number(column) if rows else math.nan
        claim = printed_number(f"cycle{n}-{name}", value, cite(rows or cycles[n].belts))
        if claim.verdict == CLOSE and claim.id in ENDS:
            return replace(claim, note=grid_note(cycles[n]))
        if claim.verdict == CLOSE and name == "threshold":
            return replace(claim, note=bandwidth_note(cycles[n]))
        return claim

    claims, belts = [printed_number("cycle23-n", None)], []
    if cycle := cycles.get(23):
        claims = [printed_number("cycle23-n", cycle.record["n"], cycle.path("record.json#/n"))]
        belts = cycle.belts
    for n, test in product((23, 22), PAPER_TEST_NAMES):
        rows = cycles[n].rows("tests", axis="pole", test=test) if n in cycles else []
        claims.append(number(n, test, rows, "pvalue"))
    claims.append(number(23, "threshold", belts[:1], "threshold"))
    for index, side in enumerate(("south", "north")):
        rows = [belts[index]] if len(belts) == 2 else []
        claims += [number(23, f"{side}-{name}", rows, name) for name in ("lower", "upper", "mode")]
    return claims


class Outcome(NamedTuple):
    verdict: str
    obtained: str
    rows: list[Row]
    note: str = ""


def same_decisions(cycles: Cycles, axis: str = "pole") -> Outcome:
    """About this axis, just those tests reject that the paper has rejecting."""
    holds, found = True, []
    rows = [row for cycle in cycles.values() for row in cycle.rows("tests", axis=axis)]
    for n in map(str, cycles):
        level, expected = _DECISIONS[n]
        pvalues = {row["test"]: row.result("pvalue") for row in where(rows, cycle=n)}
        rejecting = [test for test in PAPER_TEST_NAMES if pvalues[test] < level]
        holds &= rejecting == expected and all(0 <= pvalue <= 1 for pvalue in pvalues.values())
        named = "all three" if len(rejecting) == 3 else " and ".join(rejecting) or "none"
        found.append(f"cycle {n} rejected at {level:.0%} by {named}")
    return Outcome(REPRODUCED if holds else DIFFERS, "; ".join(found), rows)


def about_the_eigenvector(cycles: Cycles) -> Outcome:
    return same_decisions(cycles, "pca")


def about_the_mean(cycles: Cycles) -> Outcome:
    """Blame the mean only if it is far from the pole while the eigenvector is near and right."""
    mean, eigenvector = same_decisions(cycles, "mean"), same_decisions(cycles, "pca")
    tilts = {row["cycle"]: row.result("axis_tilt") for row in mean.rows}
    farthest = max(row.result("axis_tilt") for row in eigenvector.rows)
    astray = farthest < _FAR_FROM_POLE < min(tilts.values())
    if mean.verdict != DIFFERS or not astray or eigenvector.verdict == DIFFERS:
        return mean
    landed = " and ".join(f"{tilt:.0f}° in cycle {n}" for n, tilt in tilts.items())
    return mean._replace(
        rows=mean.rows + eigenvector.rows,
        note=f"The spherical mean misses the pole by {landed}. The eigenvector, which the paper "
        f"prescribes for axial data such as these, is within {farthest:.1f}° and gives the paper's "
        "conclusions.",
    )


def clear_of_poles(cycles: Cycles) -> Outcome:
    row = cycles[23].belts[0]
    room = (1 - math.sin(math.radians(row.result("highest_latitude")))) / row.result("bandwidth")
    obtained = f"the nearest group is {room:.1f} bandwidths from an end"
    return Outcome(REPRODUCED if room >= 3 else DIFFERS, obtained, [row])


def _parts(cycles: Cycles) -> dict[str, Row]:
    """Take one row for each part of cycle 23. Its belts share all that is read here."""
    return {row["part"]: row for row in reversed(cycles[23].rows("density"))}


def nears_the_equator(cycles: Cycles) -> Outcome:
    parts = _parts(cycles)
    distance = {part: row.result("mean_unsigned_latitude") for part, row in parts.items()}
    step = math.degrees(parts["whole"].result("bandwidth"))
    falls = [(distance[first], distance[last]) for first, last in _QUARTERS]
    text = " and ".join(f"{first:.1f}° to {last:.1f}°" for first, last in falls)
    holds = all(first - step > distance["whole"] > last + step for first, last in falls)
    obtained = f"mean distance from the equator falls from {text}, by duration and by groups"
    return Outcome(REPRODUCED if holds else DIFFERS, obtained, list(parts.values()))


def balances_out(cycles: Cycles) -> Outcome:
    parts = _parts(cycles)
    rows, share = list(parts.values()), {p: row.result("north_share") for p, row in parts.items()}
    # These are the standard errors by which each share is above a half.
    z = {part: (2 * share[part] - 1) * math.sqrt(row.number("n")) for part, row in parts.items()}
    by_duration, by_groups = (f"{share[a]:.1%} then {share[b]:.1%}" for a, b in _QUARTERS)
    obtained = (
        f"northern share {by_duration} by duration, {by_groups} by groups, "
        f"and {share['whole']:.1%} overall"
    )
    opposite = all(min(z[a], z[b]) < -2 < 2 < max(z[a], z[b]) for a, b in _QUARTERS)
    larger = min(max(abs(share[part] - 0.5) for part in pair) for pair in _QUARTERS)
    if not (opposite and abs(share["whole"] - 0.5) < min(0.05, larger / 2)):
        return Outcome(DIFFERS, obtained, rows)
    if abs(z["whole"]) <= 2:
        return Outcome(REPRODUCED, obtained, rows)
    note = (
        f"The imbalances are opposite and largely cancel, but the whole cycle is still "
        f"{abs(z['whole']):.1f} standard errors from even, if the groups are independent."
    )
    return Outcome(CLOSE, obtained, rows, note)


_SAME = "the paper's decisions about the pole"
_NEARER = "first quarter, whole cycle and last quarter, each a bandwidth nearer"
_BALANCED = (
    "opposite imbalances beyond 2 standard errors, and none overall; close if under 5 points "
    "and half the larger remain"
)
# Each statement has its rule, the cycles that it needs, and the functions that judge it.
_STATEMENTS: dict[str, tuple[str, list[int], list[Callable[[Cycles], Outcome]]]] = {
    "cycle23-symmetric": ("no p-value below 0.10", [23], [same_decisions]),
    "cycle22-asymmetric": ("those two, and only they, below 0.05", [22], [same_decisions]),
    "unspecified-pca": (_SAME, [22, 23], [about_the_eigenvector, same_decisions]),
    "unspecified-mean": (_SAME, [22, 23], [about_the_mean, same_decisions]),
    "cycle23-no-boundary": ("at least 3 bandwidths", [23], [clear_of_poles]),
    "cycle23-spoerer": (_NEARER, [23], [nears_the_equator]),
    "cycle23-hemispheres": (_BALANCED, [23], [balances_out]),
}


def judge(cycles: Cycles) -> list[Claim]:
    claims = _numbers(cycles)
    for name, (rule, needed, judges) in _STATEMENTS.items():
        outcome = Outcome(NOT_RUN, "", [], NO_DATA)
        if set(needed) <= cycles.keys():
            outcome = judges[0]({n: cycles[n] for n in needed})
        verdict, obtained, rows, note = outcome
        claims.append(statement(name, verdict, obtained, rule, judges, cite(rows), note=note))
    return claims

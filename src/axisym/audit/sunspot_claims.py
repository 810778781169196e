"""What Section 6 says of cycles 22 and 23."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from axisym.audit.claims import DIFFERS, NO_DATA, NOT_RUN, REPRODUCED, Claim, printed_number
from axisym.files import read_json
from axisym.tables.output import read_rows

_TESTS = ("scatter", "location", "hybrid")
_ALPHA = 0.05
_FAR_FROM_POLE = 10  # degrees


@dataclass(frozen=True)
class CycleTables:
    record_path: str
    tests_path: str
    density_path: str

    @property
    def record(self) -> dict[str, Any]:
        return read_json(self.record_path)

    def tests(self, axis: str) -> dict[str, dict[str, str]]:
        return {row["test"]: row for row in read_rows(self.tests_path) if row["axis"] == axis}

    def rejected(self, axis: str, alpha: float = _ALPHA) -> list[str]:
        return [test for test, row in self.tests(axis).items() if float(row["pvalue"]) < alpha]

    def density(self, column: str, part: str = "whole") -> list[float]:
        return [float(row[column]) for row in read_rows(self.density_path) if row["part"] == part]


Cycles = dict[int, CycleTables]


def load_cycles(records: Sequence[str], tests: Sequence[str], density: Sequence[str]) -> Cycles:
    tables = [CycleTables(*paths) for paths in zip(records, tests, density, strict=True)]
    return {cycle.record["cycle"]: cycle for cycle in tables}


def _numbers(cycles: Cycles) -> list[Claim]:
    def number(name: str, value: Callable[[CycleTables], float], table: str) -> Claim:
        cycle = cycles.get(int(name[5:7]))
        return printed_number(
            name, value(cycle) if cycle else None, getattr(cycle, f"{table}_path", "")
        )

    def pvalue(test: str) -> Callable[[CycleTables], float]:
        return lambda cycle: float(cycle.tests("pole")[test]["pvalue"])

    def belt(index: int, column: str) -> Callable[[CycleTables], float]:
        return lambda c: c.density(column)[index] if len(c.density(column)) == 2 else math.nan

    return [
        number("cycle23-n", lambda cycle: cycle.record["n"], "record"),
        *(number(f"cycle{n}-{test}", pvalue(test), "tests") for n in (23, 22) for test in _TESTS),
        number("cycle23-threshold", lambda cycle: cycle.density("threshold")[0], "density"),
        *(
            number(f"cycle23-{side}-{column}", belt(index, column), "density")
            for index, side in enumerate(("south", "north"))
            for column in ("lower", "upper", "mode")
        ),
    ]


# Each of these returns whether the statement holds, what was found, and a cause if it does not.
Outcome = tuple[bool, str, str]


def _listed(tests: list[str]) -> str:
    return " and ".join(tests) if len(tests) in (1, 2) else "all three" if tests else "none"


def _not_rejected(cycles: Cycles) -> Outcome:
    rejected = cycles[23].rejected("pole", 0.10)
    return not rejected, f"rejecting at 10%: {_listed(rejected)}", ""


def _rejected(cycles: Cycles) -> Outcome:
    rejected = cycles[22].rejected("pole")
    return rejected == ["location", "hybrid"], f"rejecting at 5%: {_listed(rejected)}", ""


def _same_conclusions(cycles: Cycles, axis: str) -> Outcome:
    holds = all(cycle.rejected(axis) == cycle.rejected("pole") for cycle in cycles.values())
    found = "; ".join(
        f"cycle {n} rejected by {_listed(c.rejected(axis))}" for n, c in cycles.items()
    )
    tilts = [float(cycle.tests(axis)["scatter"]["axis_tilt"]) for cycle in cycles.values()]
    if axis != "mean" or min(tilts) < _FAR_FROM_POLE:
        return holds, found, ""
    cause = (
        "Sunspots form a girdle, whose spherical mean is mostly noise: it lands "
        f"{tilts[0]:.0f}° and {tilts[1]:.0f}° from the pole. The paper does not name its "
        "estimator here; its statement holds with the eigenvector, which it advises for axial data."
    )
    return holds, found, cause


def _clear_of_poles(cycles: Cycles) -> Outcome:
    latitude, bandwidth = (cycles[23].density(c)[0] for c in ("highest_latitude", "bandwidth"))
    room = (1 - math.sin(math.radians(latitude))) / bandwidth
    return room >= 3, f"the nearest group is {room:.1f} bandwidths from an end", ""


def _by_quarter(cycles: Cycles, column: str) -> list[float]:
    return [
        cycles[23].density(column, part)[0] for part in ("first_quarter", "last_quarter", "whole")
    ]


def _spoerer(cycles: Cycles) -> Outcome:
    first, last, _ = _by_quarter(cycles, "mean_unsigned_latitude")
    return (
        first > last,
        f"mean distance from the equator falls from {first:.1f}° to {last:.1f}°",
        "",
    )


def _balances(cycles: Cycles) -> Outcome:
    first, last, whole = _by_quarter(cycles, "north_share")
    holds = (first - 0.5) * (last - 0.5) < 0 and abs(whole - 0.5) < max(
        abs(first - 0.5), abs(last - 0.5)
    )
    return (
        holds,
        f"northern share: first quarter {first:.0%}, last {last:.0%}, whole {whole:.0%}",
        "",
    )


# id, statement, criterion, the cycles and the table that it needs, and how to find out
_STATEMENTS: list[tuple[str, str, str, list[int], str, Callable[[Cycles], Outcome]]] = [
    (
        "cycle23-symmetric",
        "Cycle 23: symmetry about the pole is not rejected at any usual level",
        "every p-value above 0.10",
        [23],
        "tests",
        _not_rejected,
    ),
    (
        "cycle22-asymmetric",
        "Cycle 22: the location and hybrid tests reject symmetry about the pole",
        "those two, and only they, below 0.05",
        [22],
        "tests",
        _rejected,
    ),
    (
        "unspecified-pca",
        "The tests about an estimated axis reach the same conclusions: eigenvector",
        "the same decisions at 5%",
        [22, 23],
        "tests",
        lambda c: _same_conclusions(c, "pca"),
    ),
    (
        "unspecified-mean",
        "The tests about an estimated axis reach the same conclusions: spherical mean",
        "the same decisions at 5%",
        [22, 23],
        "tests",
        lambda c: _same_conclusions(c, "mean"),
    ),
    (
        "cycle23-no-boundary",
        "Cycle 23: the cosines stay away from −1 and 1",
        "at least 3 bandwidths",
        [23],
        "density",
        _clear_of_poles,
    ),
    (
        "cycle23-spoerer",
        "Cycle 23: groups emerge nearer the equator as the cycle goes on",
        "last quarter below first",
        [23],
        "density",
        _spoerer,
    ),
    (
        "cycle23-hemispheres",
        "Cycle 23: the hemispheres' early and late imbalances balance out over the cycle",
        "opposite imbalances, and a smaller one overall",
        [23],
        "density",
        _balances,
    ),
]


def judge(cycles: Cycles) -> list[Claim]:
    claims = _numbers(cycles)
    for name, statement, criterion, needed, table, find in _STATEMENTS:
        head = (name, "6", statement, "stated")
        if not set(needed) <= cycles.keys():
            claims.append(Claim(*head, "", criterion, NOT_RUN, NO_DATA))
            continue
        holds, obtained, cause = find(cycles)
        note = "" if holds else cause
        evidence = " ".join(getattr(cycles[n], f"{table}_path") for n in needed)
        verdict = REPRODUCED if holds else DIFFERS
        claims.append(Claim(*head, obtained, criterion, verdict, note, bool(note), evidence))
    return claims

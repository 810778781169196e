"""What Section 6 says of cycles 22 and 23."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from axisym.claims.cycle_tables import ENDS, Cycles, bandwidth_note, grid_note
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
    statement,
    where,
)
from axisym.stats.choices import PAPER_TEST_NAMES

# For each cycle: the level at which the paper decides, and the tests that reject there.
_DECISIONS = {"22": (0.05, ["location", "hybrid"]), "23": (0.10, [])}
_FAR_FROM_POLE = 10  # This is in degrees.
# The paper's caption takes quarters of the duration, and its authors' example of the groups.
_QUARTERS = [(f"first_quarter{of}", f"last_quarter{of}") for of in ("", "_of_groups")]
_NOTES = {"cycle23-threshold": bandwidth_note} | dict.fromkeys(ENDS, grid_note)


def _numbers(cycles: Cycles) -> list[Claim]:
    def number(n: int, name: str, rows: list[Row], column: str) -> Claim:
        if n not in cycles:
            return printed_number(f"cycle{n}-{name}", None)
        value = rows[0].number(column) if rows else math.nan
        claim = printed_number(f"cycle{n}-{name}", value, cite(rows or cycles[n].belts))
        if claim.verdict == CLOSE and claim.id in _NOTES:
            return replace(claim, note=_NOTES[claim.id](cycles[n]))
        return claim

    size, belts = printed_number("cycle23-n", None), []
    if cycle := cycles.get(23):
        size = printed_number("cycle23-n", cycle.record["n"], cycle.path("record.json#/n"))
        belts = cycle.belts
    south, north = (belts[:1], belts[1:]) if len(belts) == 2 else ([], [])
    tests = {n: cycles[n].rows("tests", axis="pole") if n in cycles else [] for n in (23, 22)}
    return [
        size,
        *(
            number(n, test, where(tests[n], test=test), "pvalue")
            for n in tests
            for test in PAPER_TEST_NAMES
        ),
        number(23, "threshold", belts[:1], "threshold"),
        *(
            number(23, f"{side}-{column}", rows, column)
            for side, rows in (("south", south), ("north", north))
            for column in ("lower", "upper", "mode")
        ),
    ]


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

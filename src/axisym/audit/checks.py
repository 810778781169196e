"""Checks that are not the paper's claims: against the authors' R packages and their archive."""

import math

import numpy as np
from scipy import special

from axisym.audit.claims import DIFFERS, NO_DATA, NOT_RUN, REPRODUCED, Claim
from axisym.audit.rates import Rate, read_rates
from axisym.audit.sunspot_claims import Cycles
from axisym.bundle import REFERENCE, reference_rows
from axisym.sunspots.summary import archive_comparison

_FALSE_ALARM = 0.001  # over all the comparisons together


def equal_rates_pvalue(ours: Rate, theirs: Rate) -> float:
    """Fisher's exact test, two-sided by doubling: sound at rates of 0 and 1 too."""
    total = ours.rejections + theirs.rejections
    counts = np.arange(max(0, total - ours.replications), min(total, theirs.replications) + 1)
    cells = [
        counts,
        theirs.replications - counts,
        total - counts,
        ours.replications - total + counts,
    ]
    chances = special.softmax(-special.gammaln(np.array(cells) + 1).sum(axis=0))
    tails = chances[counts <= theirs.rejections].sum(), chances[counts >= theirs.rejections].sum()
    return min(1.0, 2 * float(min(tails)))


def _simulations(path: str) -> Claim:
    ours = {(rate.cell, rate.test): rate for rate in read_rates(path)}
    theirs = read_rates(str(REFERENCE / "peer_simulations.csv"))
    least = min(equal_rates_pvalue(ours[rate.cell, rate.test], rate) for rate in theirs)
    bound = _FALSE_ALARM / len(theirs)
    return Claim(
        "peer-simulations",
        "check",
        "Each rejection count agrees with an independent run of the authors' R packages",
        f"{len(theirs)} counts",
        f"least of {len(theirs)} p-values: {least:.2g}",
        f"above {_FALSE_ALARM:g} / {len(theirs)}, by Fisher's exact test",
        REPRODUCED if least > bound else DIFFERS,
        evidence=path,
    )


def _sunspot_tests(cycles: Cycles) -> Claim:
    head = ("peer-sunspots", "check", "The sunspot statistics agree with the authors' R package")
    rows = [row for row in reference_rows("sunspot_tests.csv") if int(row["cycle"]) in cycles]
    if not rows:
        return Claim(*head, "", "", "relative 1e-8", NOT_RUN, NO_DATA)
    agreeing = sum(
        math.isclose(
            float(cycles[int(row["cycle"])].tests(row["axis"])[row["test"]]["statistic"]),
            float(row["statistic"]),
            rel_tol=1e-8,
        )
        for row in rows
    )
    return Claim(
        *head,
        f"{len(rows)} statistics",
        f"{agreeing} agree",
        "relative 1e-8",
        REPRODUCED if agreeing == len(rows) else DIFFERS,
        evidence=" ".join(cycle.tests_path for cycle in cycles.values()),
    )


def _archive(cycles: Cycles) -> Claim:
    head = ("archive", "check", "First observations from raw rows equal the authors' archive")
    compared, different = archive_comparison([cycle.record for cycle in cycles.values()])
    if not compared:
        return Claim(*head, "", "", "equal", NOT_RUN, "It needs both raw rows and the archive.")
    return Claim(
        *head,
        f"{compared:,} groups",
        f"{compared - different:,} equal",
        "id, time, position and area equal",
        DIFFERS if different else REPRODUCED,
        evidence=" ".join(cycle.record_path for cycle in cycles.values()),
    )


def judge(rejections: str, cycles: Cycles) -> list[Claim]:
    return [_simulations(rejections), _sunspot_tests(cycles), _archive(cycles)]

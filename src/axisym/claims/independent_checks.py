"""Checks that are not the paper's claims: against the authors' R packages, archive and grid."""

import math

from axisym.bundle import reference_rows
from axisym.claims.bounds import FEWEST_REPLICATIONS, TOO_FEW, rows_of
from axisym.claims.rates import (
    FALSE_ALARM,
    agrees_with_peer,
    equal_rates_pvalue,
    peer_of,
    peer_rates,
    read_rates,
)
from axisym.claims.sunspot_claims import Cycles, ends_on_grid
from axisym.claims.verdicts import (
    CLOSE,
    DIFFERS,
    NO_DATA,
    NOT_RUN,
    REPRODUCED,
    Claim,
    cite,
    statement,
)
from axisym.sunspots.summary import archive_comparison

_MOST_NAMED = 20


def _tally(count: int, failed: list[str]) -> str:
    text = f"{count - len(failed)} agree"
    if failed:
        text += f", but not {'; '.join(failed[:_MOST_NAMED])}"
    if len(failed) > _MOST_NAMED:
        text += f"; {len(failed) - _MOST_NAMED} more"
    return text


def counts_agree_with_r(path: str) -> Claim:
    by_key = {(rate.cell, rate.test): rate for rate in read_rates(path)}
    pvalues = {by_key[key]: equal_rates_pvalue(by_key[key], r) for key, r in peer_rates().items()}
    failed = [
        f"{rate} against R's {peer_of(rate).value:.1%} ({rate.exercise}, {rate.place})"
        for rate in sorted(pvalues, key=pvalues.__getitem__)
        if not agrees_with_peer(rate)
    ]
    few = not failed and any(rate.replications < FEWEST_REPLICATIONS for rate in pvalues)
    return statement(
        "peer-simulations",
        DIFFERS if failed else CLOSE if few else REPRODUCED,
        f"{_tally(len(pvalues), failed)}; least p-value {min(pvalues.values()):.2g}",
        f"each p-value above {FALSE_ALARM:g} / {len(pvalues)}, by Fisher's exact test",
        [counts_agree_with_r, equal_rates_pvalue],
        cite(rows_of(list(pvalues))),
        note=TOO_FEW if few else "",
        reference=f"{len(pvalues)} counts",
    )


def tests_agree_with_r(cycles: Cycles) -> Claim:
    rule, judges = "statistic and p-value within a relative 1e-8 and 1e-6", [tests_agree_with_r]
    peers = [row for row in reference_rows("sunspot_tests.csv") if int(row["cycle"]) in cycles]
    if not peers:
        return statement("peer-sunspots", NOT_RUN, "", rule, judges, note=NO_DATA)
    rows, failed = [], []
    for peer in peers:
        (row,) = cycles[int(peer["cycle"])].rows("tests", axis=peer["axis"], test=peer["test"])
        rows.append(row)
        for column, tolerance in (("statistic", 1e-8), ("pvalue", 1e-6)):
            ours, theirs = row.number(column), float(peer[column])
            if not math.isclose(ours, theirs, rel_tol=tolerance):
                place = f"cycle {row['cycle']}, {row['axis']}"
                failed.append(f"{row['test']} {column} {ours:.10g}, R {theirs:.10g} ({place})")
                break
    verdict, obtained = DIFFERS if failed else REPRODUCED, _tally(len(rows), failed)
    size = f"{len(rows)} statistics"
    return statement("peer-sunspots", verdict, obtained, rule, judges, cite(rows), reference=size)


def groups_equal_archive(cycles: Cycles) -> Claim:
    rule, judges = "id, time, position and area equal", [groups_equal_archive]
    compared, different = archive_comparison([cycle.record for cycle in cycles.values()])
    if not compared:
        note = "It needs raw rows and the archive."
        return statement("archive", NOT_RUN, "", rule, judges, note=note)
    rows = " ".join(
        cycle.path(f"record.json#/archive_check/{count}")
        for cycle in cycles.values()
        for count in ("compared", "different")
        if cycle.record["archive_check"]
    )
    verdict, obtained = DIFFERS if different else REPRODUCED, f"{compared - different:,} equal"
    size = f"{compared:,} groups"
    return statement("archive", verdict, obtained, rule, judges, rows, reference=size)


def grid_gives_printed_ends(cycles: Cycles) -> Claim:
    rule = "each rounds to the printed digits"
    if 23 not in cycles:
        return statement("authors-grid", NOT_RUN, "", rule, [grid_gives_printed_ends], note=NO_DATA)
    ends = ends_on_grid(cycles[23])
    return statement(
        "authors-grid",
        REPRODUCED if all(end.verdict == REPRODUCED for end in ends) else DIFFERS,
        "ends " + ", ".join(end.obtained for end in ends),
        rule,
        [grid_gives_printed_ends, ends_on_grid],
        cite(cycles[23].belts),
        reference="ends " + ", ".join(end.published for end in ends),
    )


def judge(rejections: str, cycles: Cycles) -> list[Claim]:
    on_sunspots = (tests_agree_with_r, groups_equal_archive, grid_gives_printed_ends)
    return [counts_agree_with_r(rejections), *(check(cycles) for check in on_sunspots)]

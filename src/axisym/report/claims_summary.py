"""The verdicts on the claims in brief, for the terminal, the report and the README."""

from collections import Counter

from axisym.claims.verdicts import DIFFERS, NUMBER, OURS, STATEMENT, VERDICTS
from axisym.csv_tables import is_true, read_rows
from axisym.report.page import listed, wrapped
from axisym.stats.choices import PAPER_TEST_NAMES

Rows = list[dict[str, str]]
_CLAIMS, _CHECKS = "results/claims.csv", "results/checks.csv"


def unexplained() -> list[str]:
    rows = read_rows(_CLAIMS, _CHECKS)
    return [r["id"] for r in rows if r["verdict"] == DIFFERS and not is_true(r["explained"])]


def of_kind(claims: Rows, kind: str) -> Rows:
    return [claim for claim in claims if claim["kind"] == kind]


def _counted(count: int, verdict: str) -> str:
    if verdict == DIFFERS:
        return f"{count} {'differs' if count == 1 else 'differ'}"
    return f"{count} {'is' if count == 1 else 'are'} {verdict}"


def _tally(rows: Rows) -> str:
    counts = Counter(row["verdict"] for row in rows)
    return listed(_counted(counts[verdict], verdict) for verdict in VERDICTS if counts[verdict])


def score(claims: Rows) -> str:
    """One sentence on the rows of claims.csv. What we add to the paper is left out."""
    numbers, statements = of_kind(claims, NUMBER), of_kind(claims, STATEMENT)
    return (
        f"Of the {len(numbers)} numbers that the paper prints, {_tally(numbers)}; of the "
        f"{len(statements)} statements that we check, {_tally(statements)}."
    )


def _differing(rows: Rows) -> list[str]:
    causes = {True: "cause found", False: "NO CAUSE FOUND"}
    return [
        wrapped(f"differs: {r['claim']} ({r['id']}; {causes[is_true(r['explained'])]})", "  ")
        for r in rows
        if r["verdict"] == DIFFERS
    ]


def claims_summary() -> list[str]:
    claims = read_rows(_CLAIMS)
    by_id = {claim["id"]: claim for claim in claims}
    lines = [f"{'p-values about the pole':<26}{'paper':>8}{'ours':>10}"]
    for cycle in (23, 22):
        for test in PAPER_TEST_NAMES:
            row = by_id[f"cycle{cycle}-{test}"]
            ours = f"{float(row['obtained']):.4f}" if row["obtained"] else "-"
            lines.append(
                f"  cycle {cycle} {test:<15}{row['published']:>8}{ours:>10}  {row['verdict']}"
            )
    lines += ["", wrapped(score(claims)), *_differing([c for c in claims if c["kind"] != OURS])]
    for title, rows in (
        ("additions of ours, which are not in that score", of_kind(claims, OURS)),
        ("independent checks", read_rows(_CHECKS)),
    ):
        lines += ["", f"Of {len(rows)} {title}, {_tally(rows)}.", *_differing(rows)]
    return lines

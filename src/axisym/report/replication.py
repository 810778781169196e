"""results/report.html."""

from collections import Counter
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import Any

from axisym.catalogues.records import read_record
from axisym.catalogues.sources import HOW_TO_SUPPLY
from axisym.claims.peer_rates import on_our_reading, peer_rates
from axisym.claims.verdicts import NUMBER, OURS, STATEMENT
from axisym.csv_tables import read_rows
from axisym.pipeline.study_plan import built_in_studies
from axisym.report.claims_summary import of_kind, score
from axisym.report.designs import design_rows
from axisym.report.page import pvalue_text, render
from axisym.stats.choices import PAPER_TEST_NAMES


def _cycle(record: str) -> dict[str, Any]:
    folder = Path(record).parent
    tests = [row for row in read_rows(folder / "tests.csv") if row["test"] in PAPER_TEST_NAMES]
    return {
        "key": folder.name,
        "record": read_record(record),
        "figure": f"{folder.parents[1]}/figures/sunspots_{folder.name}.png",
        "axes": {axis: list(rows) for axis, rows in groupby(tests, itemgetter("axis"))},
        "belts": [row for row in read_rows(folder / "density.csv") if row["part"] == "whole"],
    }


def what_clustering_means(about_pole: list[dict[str, str]]) -> str:
    """For one cycle's tests. Empty if none rejects, or if clustering could not be allowed for."""
    rejecting = [row for row in about_pole if float(row["pvalue"]) < 0.05]
    if not rejecting or not all(row["pvalue_clustered"] for row in rejecting):
        return ""
    moves = " and ".join(
        f"the {row['test']} p-value from {pvalue_text(row['pvalue'])} to "
        f"{pvalue_text(row['pvalue_clustered'])}"
        for row in rejecting
    )
    meaning = (
        "So the asymmetry is significant only if the groups are taken as independent. That does "
        "not show symmetry, since the clustered tests have less power."
    )
    if any(float(row["pvalue_clustered"]) < 0.05 for row in rejecting):
        meaning = "So the asymmetry remains significant at 5%."
    return f"In cycle {rejecting[0]['cycle']}, allowing for clustering moves {moves}. {meaning}"


def replication_report(inputs: list[str], parameters: dict[str, Any]) -> str:
    claims = read_rows("results/claims.csv")
    cycles = [_cycle(path) for path in dict.fromkeys(inputs) if path.endswith("/record.json")]
    paper = [cycle for cycle in reversed(cycles) if cycle["key"] in parameters["paper"]]
    about_pole = [cycle["axes"]["pole"] for cycle in paper]
    built_in = {name: s for group in built_in_studies().values() for name, s in group.items()}
    return render(
        "replication.html",
        inputs,
        "main_report",
        page="results/report.html",
        claims=claims,
        score=score(claims),
        counts={
            kind: Counter(claim["verdict"] for claim in of_kind(claims, kind))
            for kind in (NUMBER, STATEMENT, OURS)
        },
        checks=read_rows("results/checks.csv"),
        theory_replications=read_rows("results/theory/local_power.csv")[0]["replications"],
        peer_counts=len(peer_rates()),
        on_our_reading=on_our_reading(),
        built_in=built_in,
        design_rows=design_rows,
        clustered={f"cycle{r['cycle']}-{r['test']}": r for rows in about_pole for r in rows},
        on_clustering=" ".join(filter(None, map(what_clustering_means, about_pole))),
        paper_cycles=paper,
        other_cycles=[cycle for cycle in cycles if cycle not in paper],
        tables=[p for p in dict.fromkeys(inputs) if p.endswith(".csv") and "/by_cycle/" not in p],
        how_to_supply=HOW_TO_SUPPLY,
        **parameters,
    )

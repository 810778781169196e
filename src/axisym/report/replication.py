"""results/report.html."""

from collections import Counter
from pathlib import Path
from typing import Any

from axisym.audit.claims import VERDICTS
from axisym.files import read_json
from axisym.report.page import render
from axisym.sunspots.sources import HOW_TO_SUPPLY
from axisym.tables.output import read_rows


def _cycle(births: str) -> dict[str, Any]:
    folder = Path(births).parent
    tests = read_rows(folder / "tests.csv")
    return {
        "key": folder.name,
        "record": read_json(folder / "record.json"),
        "figure": f"{folder.parents[1]}/figures/sunspots_{folder.name}.png",
        "axes": [tests[start : start + 3] for start in range(0, len(tests), 3)],
        "belts": [row for row in read_rows(folder / "density.csv") if row["part"] == "whole"],
    }


def replication_report(inputs: list[str], parameters: dict[str, Any]) -> str:
    claims = read_rows("results/claims.csv")
    counts = Counter(claim["verdict"] for claim in claims)
    cycles = [_cycle(path) for path in inputs if path.endswith("/births.csv")]
    paper = [cycle for cycle in reversed(cycles) if cycle["key"] in parameters["paper"]]
    return render(
        "replication.html",
        inputs,
        "main_report",
        claims=claims,
        counts={verdict: counts[verdict] for verdict in VERDICTS},
        checks=read_rows("results/checks.csv"),
        paper_cycles=paper,
        other_cycles=[cycle for cycle in cycles if cycle not in paper],
        how_to_supply=HOW_TO_SUPPLY,
        **parameters,
    )

"""results/cycles/report.html."""

from typing import Any

from axisym.report import conclusions
from axisym.report.page import render
from axisym.sunspots.sources import HOW_TO_SUPPLY
from axisym.tables.output import read_rows


def cycles_report(inputs: list[str], parameters: dict[str, Any]) -> str:
    tests, asymmetry, scans, nests = (
        read_rows(f"results/cycles/{name}.csv") for name in ("tests", "asymmetry", "scans", "nests")
    )
    return render(
        "cycles.html",
        inputs,
        "cycles_report",
        headline=conclusions.headline(tests),
        on_the_paper=conclusions.on_the_paper(tests),
        findings=conclusions.cycle_findings(tests),
        other_findings=[
            text
            for test in ("scatter", "hybrid", "covariance")
            for text in conclusions.cycle_findings(tests, test)
        ],
        nest_findings=conclusions.nest_findings(nests),
        scan_findings=conclusions.scan_findings(scans),
        location=conclusions.about_pole(tests),
        asymmetry=asymmetry,
        scans=list(zip(scans[::2], scans[1::2], strict=True)),
        how_to_supply=HOW_TO_SUPPLY,
        **parameters,
    )

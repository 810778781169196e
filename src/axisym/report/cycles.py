"""results/cycles/report.html."""

from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import Any

from axisym.catalogues.known import catalogue_title, splice_in
from axisym.catalogues.sources import HOW_TO_SUPPLY
from axisym.csv_tables import read_rows
from axisym.report import choice_findings, conclusions, grid, phrases
from axisym.report.page import render
from axisym.report.window_findings import window_findings
from axisym.simulation import planting
from axisym.stats.choices import PAPER_TEST_NAMES
from axisym.sunspots.sensitivity import BANDS, TRIALS


def cycles_report(inputs: list[str], parameters: dict[str, Any]) -> str:
    paths = [path for path in inputs if path.endswith(".csv")]
    tables = {Path(path).stem: read_rows(path) for path in paths}
    tests, questions = tables["tests"], tables["questions"]
    firm = phrases.significant(questions, "pvalue_holm")
    east_limb, terms = itemgetter("east_limb", "terms")(parameters["robustness"])
    return render(
        "cycles.html",
        inputs,
        "cycles_report",
        tables=tables,
        table_paths=paths,
        first_lines=conclusions.first_lines(),
        on_the_paper=[*conclusions.on_the_paper(tests), conclusions.headline(tests)],
        headings=grid.HEADINGS,
        plain_tests=PAPER_TEST_NAMES,
        grid=grid.grid(tests, questions, tables["combined"], tuple(PAPER_TEST_NAMES)),
        series=conclusions.about_pole(tests),
        firm=firm,
        window_findings=window_findings(firm, tables["windows"], tables["nests"]),
        nest_findings=conclusions.nest_findings(tables["nests"]),
        scan_study_findings=conclusions.scan_study_findings(tables["scan_study"]),
        east_limb_findings=choice_findings.east_limb_findings(tables, east_limb),
        area_findings=choice_findings.area_findings(tables),
        terms_findings=choice_findings.terms_findings(tables["terms"], tests, terms),
        overlap_findings=choice_findings.overlap_findings(tables["overlap_tests"]),
        scans=[list(r) for _, r in groupby(tables["scans"], itemgetter("catalogue", "cycle"))],
        planting={
            "scatter": planting.SCATTER_DEGREES,
            "bands": len(BANDS),
            "near": planting.NEAR_CARRINGTON[1],
            "trials": TRIALS,
        },
        where=phrases.where,
        same_series=phrases.same_series,
        is_significant=phrases.is_significant,
        rejection_rate=phrases.rejection_rate,
        catalogue_title=catalogue_title,
        splice_in=splice_in,
        how_to_supply=HOW_TO_SUPPLY,
        **parameters,
    )

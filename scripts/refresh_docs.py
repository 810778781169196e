"""Run the workflow, and copy its numbers and pictures into the README and the manual.

Arguments go to `axisym run`: `.venv/bin/python scripts/refresh_docs.py --offline`.
"""

import re
import shutil
import subprocess
import sys
from pathlib import Path
from textwrap import fill as wrap_text

import pandas as pd

from axisym.claims.verdicts import DIFFERS, OURS
from axisym.csv_tables import read_rows
from axisym.files import read_json
from axisym.report.filters import paper_pvalue
from axisym.report.finding import five_sentences
from axisym.report.terminal import score
from axisym.simulation.level_designs import SYMMETRIC_SHAPES
from axisym.stats.choices import PAPER_TEST_NAMES
from axisym.sunspots.summary import archive_sentence

ROOT = Path(__file__).resolve().parents[1]
RESULTS = ROOT / "results"


def table(header: list[str], rows: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def bullets(sentences: list[str]) -> str:
    return "\n".join(
        wrap_text(s, 100, initial_indent="- ", subsequent_indent="  ") for s in sentences
    )


def replication() -> str:
    claims = read_rows(RESULTS / "claims.csv")
    by_id = {claim["id"]: claim for claim in claims}
    rows = [
        [
            f"Cycle {cycle}, {test}",
            by_id[f"cycle{cycle}-{test}"]["published"],
            paper_pvalue(by_id[f"cycle{cycle}-{test}"]["obtained"]),
        ]
        for cycle in (23, 22)
        for test in ("scatter", "location", "hybrid")
    ]
    differing = [
        f"{claim['claim']}. Found: {claim['obtained']}."
        for claim in claims
        if claim["verdict"] == DIFFERS and claim["kind"] != OURS
    ]
    records = [read_json(RESULTS / f"by_cycle/dpd_{cycle}/record.json") for cycle in (22, 23)]
    return "\n\n".join(
        [
            table(["p-value about the pole", "Paper", "Ours"], rows),
            wrap_text(f"{score(claims)} These differ, and the report says why:", 100),
            bullets(differing),
            wrap_text(archive_sentence(records), 100),
        ]
    )


def cycles() -> str:
    return wrap_text(" ".join(five_sentences(RESULTS / "cycles")[:3]), 100)


def levels() -> str:
    """Each row's rates. For the symmetric shapes, their mean and in brackets the worst."""
    columns = [*PAPER_TEST_NAMES, "omnibus", "cone", "interval"]
    rows = pd.read_csv(RESULTS / "levels/levels.csv")
    rows["data"] = rows["family"].mask(rows["family"].isin(SYMMETRIC_SHAPES), "symmetric")
    rows["data"] = rows["data"].str.replace("_", " ")
    rows.loc[rows["axial"], "data"] += ", lines"
    rows.loc[rows["p"] > 3, "data"] += ", p = 4 or 10"
    rows.loc[rows["method"] == "monte_carlo", "axis"] += ", Monte Carlo"

    def rate(cells: pd.DataFrame) -> str:
        totals = cells.groupby("family")[["rejections", "replications"]].sum()
        rates = 100 * totals["rejections"] / totals["replications"]
        if len(rates) > 1:
            return f"{rates.mean():.1f} ({rates.max():.1f})"
        return "".join(f"{value:.1f}" for value in rates)

    lines = [
        [
            *map(str, key),
            ", ".join(map(str, group["n"].unique())),
            *(rate(group[group["test"] == test]) for test in columns),
            f"{group.loc[group['test'] == 'hybrid', 'replications'].sum():,}",
        ]
        for key, group in rows.groupby(["data", "axis"], sort=False)
    ]
    return table(["data", "axis", "n", *columns, "samples"], lines)


def fill(page: str, name: str, text: str) -> None:
    path = ROOT / page
    head, _, tail = re.split(
        rf"<!-- {name} -->\n(.*?)<!-- end -->", path.read_text(), flags=re.DOTALL
    )
    path.write_text(f"{head}<!-- {name} -->\n{text}\n<!-- end -->{tail}")


if __name__ == "__main__":
    run = [sys.executable, "-m", "axisym", "run", "all", "cycles", "levels", "--strict"]
    if subprocess.run([*run, *sys.argv[1:]], cwd=ROOT).returncode:
        sys.exit(1)
    shutil.copy(RESULTS / "figures/sunspots_dpd_23.png", ROOT / "docs/cycle23.png")
    shutil.copy(RESULTS / "cycles/figures/memory.png", ROOT / "docs/memory.png")
    fill("README.md", "replication", replication())
    fill("README.md", "cycles", cycles())
    fill("docs/library.md", "levels", levels())

"""Run the workflow, and copy its numbers and pictures into the README and the manual.

Arguments go to `axisym run`: `.venv/bin/python scripts/refresh_docs.py --offline`.
"""

import re
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

from axisym.audit.claims import VERDICTS
from axisym.files import read_json
from axisym.report import conclusions
from axisym.sunspots.summary import archive_sentence
from axisym.tables.output import read_rows

ROOT = Path(__file__).resolve().parents[1]
RESULTS = ROOT / "results"


def table(header: list[str], rows: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def replication() -> str:
    claims = read_rows(RESULTS / "claims.csv")
    by_id, counts = {c["id"]: c for c in claims}, Counter(c["verdict"] for c in claims)
    rows = [
        [
            f"Cycle {cycle}, {test}",
            by_id[f"cycle{cycle}-{test}"]["published"],
            conclusions.pvalue_text(by_id[f"cycle{cycle}-{test}"]["obtained"]),
        ]
        for cycle in (23, 22)
        for test in ("scatter", "location", "hybrid")
    ]
    tally = ", ".join(f"{counts[verdict]} {verdict}" for verdict in VERDICTS if counts[verdict])
    tally = tally.replace("differs", "differ")
    differing = [
        f"- {c['claim']}. Found: {c['obtained']}." for c in claims if c["verdict"] == "differs"
    ]
    records = [read_json(RESULTS / f"by_cycle/dpd_{cycle}/record.json") for cycle in (22, 23)]
    return "\n\n".join(
        [
            table(["p-value about the pole", "Paper", "Ours"], rows),
            f"Of the paper's {len(claims)} claims: {tally}. These differ, and the report says why:",
            "\n".join(differing),
            archive_sentence(records),
        ]
    )


def cycles() -> str:
    tests = read_rows(RESULTS / "cycles/tests.csv")
    return "\n".join(
        f"- {text}" for text in [*conclusions.on_the_paper(tests), conclusions.headline(tests)]
    )


def nests() -> str:
    return "\n".join(
        f"- {text}" for text in conclusions.nest_findings(read_rows(RESULTS / "cycles/nests.csv"))
    )


def levels() -> str:
    cells: dict[tuple[str, ...], dict[str, list[str]]] = {}
    for row in read_rows(RESULTS / "levels/levels.csv"):
        shapes = cells.setdefault((row["n"], row["axis"], row["method"].replace("_", " ")), {})
        rate = 100 * int(row["rejections"]) / int(row["replications"])
        shapes.setdefault(row["shape"].replace("_", " "), []).append(f"{rate:.1f}")
    rows = [
        [*setting, *(" / ".join(r) for r in found.values())] for setting, found in cells.items()
    ]
    return table(["n", "axis", "method", *shapes], rows)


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
    fill("README.md", "replication", replication())
    fill("README.md", "cycles", cycles())
    fill("docs/cycles.md", "nests", nests())
    fill("docs/library.md", "levels", levels())

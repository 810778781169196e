"""Run the workflow, and copy its numbers and pictures into the README and the manual.

Arguments go to `axisym run`: `.venv/bin/python scripts/refresh_docs.py --offline`.
"""

import re
import shutil
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path
from textwrap import fill as wrap_text

from axisym.claims.verdicts import DIFFERS, OURS
from axisym.csv_tables import is_true, read_rows
from axisym.files import read_json
from axisym.report.claims_summary import score
from axisym.report.finding import five_sentences
from axisym.report.page import pvalue_text
from axisym.simulation.level_designs import CLEAR_SHAPES, SYMMETRIC_SHAPES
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
            pvalue_text(by_id[f"cycle{cycle}-{test}"]["obtained"]),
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
    """For each setting and test, the range of the rates over its sample sizes and shapes."""
    columns = [*PAPER_TEST_NAMES, "omnibus", "cone", "interval"]
    cells: dict[tuple[str, str], dict[str, list[float]]] = {}
    sizes: dict[tuple[str, str], set[int]] = {}
    for row in read_rows(RESULTS / "levels/levels.csv"):
        data, axis, test = row["family"], row["axis"], row["test"]
        if data in SYMMETRIC_SHAPES:
            data = "symmetric lines" if is_true(row["axial"]) else "symmetric"
            data += ", p = 4 or 10" * (row["p"] != "3")
            if test == "cone":
                data += ", clear axis" if row["family"] in CLEAR_SHAPES else ", vague axis"
        if test in PAPER_TEST_NAMES and row["method"] == "monte_carlo":
            axis += ", Monte Carlo"
        counts = {(data.replace("_", " "), axis): row["rejections"]}
        if data.startswith(("rounded", "wild", "cluster")):
            counts[data.replace("_", " ") + ", with no warning", axis] = row["unwarned"]
        for key, count in counts.items():
            sizes.setdefault(key, set()).add(int(row["n"]))
            rate = 100 * int(count) / int(row["replications"])
            cells.setdefault(key, {}).setdefault(test, []).append(rate)

    def span(values: Iterable[float], form: str) -> str:
        ordered = sorted(values)
        return "–".join(dict.fromkeys(f"{value:{form}}" for value in ordered[:1] + ordered[-1:]))

    rows = [
        [*key, span(sizes[key], "d"), *(span(found.get(test, []), ".1f") for test in columns)]
        for key, found in cells.items()
    ]
    return table(["data", "axis", "n", *columns], rows)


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

"""The few lines with which a run ends."""

from collections import Counter
from pathlib import Path
from textwrap import fill

from axisym.audit.claims import DIFFERS, VERDICTS
from axisym.files import read_json
from axisym.pipeline.plan import Plan
from axisym.report.conclusions import cycle_findings, pvalue_text
from axisym.sunspots.cycles import cycle_title
from axisym.sunspots.sources import HOW_TO_SUPPLY
from axisym.sunspots.summary import archive_sentence, other_editions
from axisym.tables.output import read_rows

_CLAIMS, _CHECKS = "results/claims.csv", "results/checks.csv"
_TESTS = ("scatter", "location", "hybrid")
_OUTPUTS = {
    "sunspots": "results/sunspots",
    "simulations": "results/simulations/rejections.csv",
    "rejections": "results/simulations/rejections.csv",
    "studies": "results/studies",
    "theory": "results/theory",
    "levels": "results/levels/levels.csv",
    "demo": "results/demo",
    "cycles": "results/cycles/report.html",
    "all": "results/report.html",
}


def unexplained() -> list[str]:
    rows = read_rows(_CLAIMS, _CHECKS)
    return [row["id"] for row in rows if row["verdict"] == DIFFERS and row["explained"] != "True"]


def _wrapped(text: str, indent: str = "") -> str:
    return fill(text, 100, initial_indent=indent, subsequent_indent=indent + "  " * bool(indent))


def _provenance(keys: list[str]) -> list[str]:
    records = [read_json(f"results/by_cycle/{key}/record.json") for key in keys]
    lines = [f"{cycle_title(r)}: {r['coverage']}." for r in records if not r["complete"]]
    lines += dict.fromkeys(f"{r['catalogue']}: {note}" for r in records for note in r["notes"])
    if debrecen := [record for record in records if record["catalogue"] == "dpd"]:
        lines += [archive_sentence(debrecen), other_editions(debrecen)]
    return [_wrapped(line) for line in lines if line]


def _missing(sentences: list[str]) -> list[str]:
    if not sentences:
        return []
    listed = [_wrapped(sentence, "  ") for sentence in sentences]
    return ["Not analysed, because catalogue files are missing:", *listed, _wrapped(HOW_TO_SUPPLY)]


def _pvalues(home: str) -> list[str]:
    rows = [row for row in read_rows(f"{home}/sunspots/tests.csv") if row["axis"] == "pole"]
    lines = [f"{'p-values about the pole':<32}{'n':>7}" + "".join(f"{t:>11}" for t in _TESTS)]
    for start in range(0, len(rows), len(_TESTS)):
        cycle = rows[start : start + len(_TESTS)]
        values = "".join(f"{pvalue_text(row['pvalue']):>11}" for row in cycle)
        lines.append(f"{cycle_title(cycle[0]):<32}{cycle[0]['n']:>7}{values}")
    return lines


def _claims() -> list[str]:
    claims, checks = read_rows(_CLAIMS), read_rows(_CHECKS)
    by_id = {claim["id"]: claim for claim in claims}
    lines = [f"{'p-values about the pole':<26}{'paper':>8}{'ours':>10}"]
    for cycle in (23, 22):
        for test in _TESTS:
            row = by_id[f"cycle{cycle}-{test}"]
            ours = f"{float(row['obtained']):.4f}" if row["obtained"] else "-"
            lines.append(
                f"  cycle {cycle} {test:<15}{row['published']:>8}{ours:>10}  {row['verdict']}"
            )
    for title, rows in (("claims of the paper", claims), ("independent checks", checks)):
        counts = Counter(row["verdict"] for row in rows)
        tally = ", ".join(f"{counts[verdict]} {verdict}" for verdict in VERDICTS if counts[verdict])
        lines += ["", f"{len(rows)} {title}: {tally}."]
        for row in rows:
            if row["verdict"] == DIFFERS:
                cause = "cause recorded" if row["explained"] == "True" else "NO RECORDED CAUSE"
                lines.append(_wrapped(f"differs: {row['claim']} ({row['id']}; {cause})", "  "))
    return lines


def summary(plan: Plan, targets: list[str]) -> str:
    blocks = []
    if "all" in targets:
        keys = list(dict.fromkeys(plan.paper() + plan.shown("results")))
        blocks += [_claims(), _pvalues("results") if keys != plan.paper() else []]
        blocks += [_provenance(keys), missing := _missing(plan.missing(plan.replication_keys()))]
        if missing:
            blocks.append(
                ["The demo in results/demo ran instead. It is synthetic and feeds no claim."]
            )
    elif "sunspots" in targets:
        blocks += [_pvalues("results"), _provenance(plan.shown("results"))]
    if "demo" in targets:
        blocks.append(_pvalues("results/demo"))
    if "cycles" in targets:
        blocks.append(
            [_wrapped(text) for text in cycle_findings(read_rows("results/cycles/tests.csv"))]
        )
        blocks += [_provenance(plan.every_cycle()), _missing(plan.missing(plan.cycle_keys()))]
    outputs = dict.fromkeys(path for target, path in _OUTPUTS.items() if target in targets)
    blocks.append(
        [f"{'Report' if p.endswith('html') else 'Results'}: {Path(p).resolve()}" for p in outputs]
    )
    return "\n" + "\n\n".join("\n".join(block) for block in blocks if block)

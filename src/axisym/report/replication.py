"""The data of results/report.html. Its sentences are in templates/replication.html."""

import ast
from functools import cache, partial, reduce
from itertools import groupby
from math import degrees
from operator import getitem, itemgetter
from pathlib import Path
from typing import Any, NamedTuple

from axisym.bundle import locate
from axisym.catalogues.known import SYNTHETIC
from axisym.catalogues.observations.first_sightings import read_record
from axisym.claims.rates import alternative_name, on_our_reading, peer_rates
from axisym.claims.verdicts import cited_rows, read_table
from axisym.csv_tables import read_rows, where
from axisym.files import read_json
from axisym.pipeline.study_plan import built_in_studies
from axisym.provenance.receipts import receipts_behind
from axisym.report.page import render
from axisym.simulation.designs import MIXTURE, Law, Study, at_level, level_count
from axisym.stats.choices import ALPHA, PAPER_TEST_NAMES

_SYMBOLS = {"eta": "η", "kappa": "κ", "ratio": "r", "ovalness": "a"}


class DesignRow(NamedTuple):
    """A law with its fixed parameters, and the value at each level of one that varies."""

    law: str
    parameter: str
    values: list[str]


def _parameter_text(name: str, value: float) -> str:
    text = f"{degrees(value):.3g}°" if name == "tilt" else f"{value:.3g}"
    return text.replace("-", "−")


def _law_rows(law: Law, levels: int, prefix: str) -> list[DesignRow]:
    if law["family"] == MIXTURE:
        prefix += f"1/{len(law['components'])} "
        return [row for part in law["components"] for row in _law_rows(part, levels, prefix)]
    values = {
        name: [_parameter_text(name, at_level(law, level)[name]) for level in range(levels)]
        for name in law
        if name != "family"
    }
    varying = [name for name in values if isinstance(law[name], list)]
    fixed = [f"{_SYMBOLS.get(k, k)} = {v[0]}" for k, v in values.items() if k not in varying]
    title = ", ".join([prefix + alternative_name(law["family"]), *fixed])
    rows = [DesignRow(title, _SYMBOLS.get(name, name), values[name]) for name in varying]
    return rows or [DesignRow(title, "", [""] * levels)]


def design_rows(study: Study) -> list[DesignRow]:
    """Lay out a study's laws as the rows of a table, so that ℓ has a scale."""
    rows = []
    for name, law in study["alternatives"].items():
        prefix = "" if name == law["family"] else f"{alternative_name(name)}: "
        rows += _law_rows(law, level_count(law), prefix)
    return rows


def _cycle(path: str) -> dict[str, Any]:
    folder, record = Path(path).parent, read_record(path)
    tests = [row for row in read_rows(folder / "tests.csv") if row["test"] in PAPER_TEST_NAMES]
    return {
        "record": record,
        "is_demo": record["catalogue"] == SYNTHETIC,
        "figure": f"{folder.parents[1]}/figures/sunspots_{folder.name}.png",
        "axes": {axis: list(rows) for axis, rows in groupby(tests, itemgetter("axis"))},
        "belts": where(read_rows(folder / "density.csv"), part="whole"),
    }


def _scripts_behind(evidence: str) -> dict[str, bool]:
    """List the scripts behind these files, latest first, and whether each wrote one itself."""
    files = evidence.split()
    return {
        receipt["script"]: any(name in receipt["outputs"] for name in files)
        for receipt in reversed(receipts_behind(files))
    }


def _source(path: str) -> str:
    return locate(path).read_text("utf-8")


def _function_source(judge: str) -> str:
    """Read `module:function` from its file, since importing the module would load SciPy."""
    module, name = judge.split(":")
    text = _source(f"src/{module.replace('.', '/')}.py")
    (node,) = (n for n in ast.parse(text).body if isinstance(n, ast.FunctionDef) and n.name == name)
    first = node.decorator_list[0].lineno if node.decorator_list else node.lineno
    return "".join(text.splitlines(keepends=True)[first - 1 : node.end_lineno])


def _cited_value(citation: str) -> Any:
    path, pointer = citation.split("#/")
    return reduce(getitem, pointer.split("/"), read_json(path))


def replication_report(inputs: list[str], parameters: dict[str, Any]) -> str:
    inputs, claims = list(dict.fromkeys(inputs)), read_rows("results/claims.csv")
    cycles = [_cycle(path) for path in reversed(inputs) if path.endswith("/record.json")]
    east_limb_paths = [path for path in inputs if path.endswith("/east_limb.csv")]
    east_limb = read_rows(*east_limb_paths)
    without_limb = {(row["cycle"], row["test"]): row["pvalue"] for row in east_limb}
    about_pole = {
        f"cycle{row['cycle']}-{row['test']}": {
            **row,
            "rejects": float(row["pvalue"]) < ALPHA,
            "pvalue_no_east_limb": without_limb.get((row["cycle"], row["test"])),
        }
        for cycle in cycles
        for row in cycle["axes"]["pole"]
        if not cycle["is_demo"]
    }
    return render(
        "replication.html",
        inputs,
        "main_report",
        page="results/report.html",
        filters={
            "cited_rows": partial(cited_rows, read=cache(read_table)),
            "cited_value": _cited_value,
            "scripts_behind": cache(_scripts_behind),
            "script_source": _source,
            "function_source": cache(_function_source),
        },
        claims=claims,
        checks=read_rows("results/checks.csv"),
        theory_replications=read_rows("results/theory/local_power.csv")[0]["replications"],
        peer_counts=len(peer_rates()),
        on_our_reading=on_our_reading(),
        built_in={name: s for group in built_in_studies().values() for name, s in group.items()},
        design_rows=design_rows,
        cycles=cycles,
        about_pole=about_pole,
        east_limb=east_limb,
        east_limb_paths=east_limb_paths,
        tables=[path for path in inputs if path.endswith(".csv") and "/by_cycle/" not in path],
        **parameters,
    )

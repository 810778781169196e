"""Follow a claim or a file back to the catalogue files and the seeds."""

import difflib
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from axisym.csv_tables import read_rows
from axisym.errors import InputError
from axisym.files import sha256
from axisym.provenance.finished_run import Run

_CLAIM_TABLES = ("results/claims.csv", "results/checks.csv")


def _state(run: Run, name: str, checksum: str) -> str:
    path = run.path(name)
    text = f"sha256 {checksum[:12]}"
    if not path.is_file():
        return f"{text} MISSING"
    return text if sha256(path) == checksum else f"{text} CHANGED SINCE"


def _brief(parameters: dict[str, Any]) -> str:
    """Designs and file lists are too long for a line; the manifest has them whole."""
    shown = {**parameters}
    if "supply" in shown:
        shown["supply"] = shown["supply"]["cycle"]
    if "studies" in shown:
        shown["studies"] = list(shown["studies"])
    texts = {key: json.dumps(value, ensure_ascii=False) for key, value in shown.items()}
    return ", ".join(f"{key}={text}" for key, text in texts.items() if len(text) < 100)


def _lineage(
    run: Run, outdated: set[str], name: str, checksum: str, seen: set[tuple[str, str]], depth: int
) -> Iterator[str]:
    indent = "  " * depth
    if (name, checksum) in seen:
        yield f"{indent}{name} (above)"
        return
    seen.add((name, checksum))
    head = f"{indent}{name}, {_state(run, name, checksum)}"
    now = run.inputs.get(name) or run.results.get(name)
    if now and now["sha256"] != checksum:  # The manifest describes its successor.
        yield f"{head}, replaced by a later run; how this one was made is no longer recorded"
    elif name in run.inputs:
        copy = run.inputs[name]
        yield f"{head}, from {copy['source']} ({copy['address']}), pin: {copy['pin']}"
    elif name in run.results:
        entry = run.results[name]
        yield f"{head} OUTDATED" if name in outdated else head
        step = f"{indent}  ← rule {entry['rule']}, {entry['script']}"
        parameters = _brief(entry["parameters"])
        yield f"{step}: {parameters}" if parameters else step
        for source, its_checksum in entry["inputs"].items():
            yield from _lineage(run, outdated, source, its_checksum, seen, depth + 2)
    else:
        yield f"{head}, no longer recorded"


def trace(run: Run, subject: str) -> list[str]:
    recorded, outdated = run.checksums, {*run.outdated, *run.outdated_since()}
    claims = {
        row["id"]: (table, row)
        for table in _CLAIM_TABLES
        if table in run.results and run.path(table).exists()
        for row in read_rows(run.path(table))
        if {"id", "evidence"} <= row.keys()
    }
    lines, seen = [], set[tuple[str, str]]()
    if subject in claims:
        table, row = claims[subject]
        lines = [f"{key}: {row[key]}" for key in row if key != "evidence" and row[key]]
        entry = run.results[table]
        state = _state(run, table, entry["sha256"])
        if table in outdated:
            lines.insert(0, "OUTDATED: what follows is of earlier code or data; run again")
            state += " OUTDATED"
        lines += ["", f"In {table}, {state}, by {entry['script']} from:"]
        evidence = {name: entry["inputs"].get(name, "") for name in row["evidence"].split()}
        if not evidence:
            lines.append("nothing: the data could not be had")
    else:
        given = Path(subject).resolve()
        names = [
            n
            for n in recorded
            if n in (subject, f"results/{subject}") or run.path(n).resolve() == given
        ]
        if not names:
            close = difflib.get_close_matches(subject, [*claims, *recorded], 3)
            advice = (
                f"did you mean {' or '.join(close)}?" if close else "ids are in results/claims.csv"
            )
            raise InputError(f"{subject!r} is neither a claim nor a recorded file; {advice}")
        evidence = {names[0]: recorded[names[0]]}
    for name, checksum in evidence.items():
        lines += _lineage(run, outdated, name, checksum, seen, 0)
    return lines

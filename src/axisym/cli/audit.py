"""`axisym verify`, `compare`, `trace` and `export`."""

import argparse
from pathlib import Path
from typing import Any

from axisym.provenance.compare import compare
from axisym.provenance.finished_run import Run
from axisym.provenance.trace import trace
from axisym.provenance.verify import notes, package_notes, problems


def add_commands(commands: Any) -> None:
    def command(name: str, function: Any, summary: str, details: str) -> Any:
        description = f"{summary[0].upper()}{summary[1:]}. {details}"
        parser = commands.add_parser(name, help=summary, description=description)
        parser.set_defaults(command=function)
        return parser.add_argument

    folder = {"type": Path, "default": Path(), "metavar": "DIR", "help": "the run (default: here)"}
    add = command(
        "verify",
        _verify,
        "check a run's files against its manifest",
        "Exits 1 if a result or an input is changed, missing or unrecorded.",
    )
    add("directory", nargs="?", **folder)
    add = command(
        "compare",
        _compare,
        "say whether two runs agree, and what differs",
        "Allows for rounding between machines, and exits 1 if numbers differ or are outdated.",
    )
    add("first", type=Path, metavar="A", help="a run's folder")
    add("second", type=Path, metavar="B", help="another")
    add = command(
        "trace",
        _trace,
        "follow a claim or a result back to its inputs",
        "Shows each step's rule, script, parameters and checksum.",
    )
    add("subject", metavar="CLAIM|FILE", help="an id from claims.csv, or a path under results/")
    add("--directory", **folder)
    add = command(
        "export",
        _export,
        "pack a run as an RO-Crate, to deposit",
        "Catalogue data are referred to by address and checksum, not packed.",
    )
    add("crate", type=Path, metavar="CRATE", help="a new .zip file, or a new folder")
    add("--directory", **folder)


def _verify(arguments: argparse.Namespace) -> int:
    run = Run.open(arguments.directory)
    if arguments.directory.resolve() not in (run.root.resolve(), run.results_folder.resolve()):
        print(f"The run is in {run.root}.")
    found = problems(run)
    for line in [*found, *notes(run)]:
        print(line)
    results, inputs = (len(part.keys() - run.withheld()) for part in (run.results, run.inputs))
    counts = f"{results} results and {inputs} inputs"
    if found:
        print(f"{len(found)} problem(s) among {counts}.")
    else:
        outdated = len({*run.outdated, *run.outdated_since()} - run.withheld())
        print(f"All {counts} match the manifest" + (f"; {outdated} outdated." if outdated else "."))
    return 1 if found else 0


def _compare(arguments: argparse.Namespace) -> int:
    agree, text = compare(Run.open(arguments.first), Run.open(arguments.second))
    print(text)
    return 0 if agree else 1


def _trace(arguments: argparse.Namespace) -> None:
    print("\n".join(trace(Run.open(arguments.directory), arguments.subject)))


def _export(arguments: argparse.Namespace) -> None:
    from axisym.provenance.crate import export  # rocrate is slow to load

    run = Run.open(arguments.directory)
    export(run, arguments.crate)
    if run.outdated:
        print(f"Left out {len(run.outdated)} outdated result(s), which `axisym verify` lists.")
    for text in package_notes(run):
        print(f"note: {text}")
    if not run.has_this_code():
        print("The code has changed since the run, so the crate has its checksum and no copy.")
    print(f"Wrote {arguments.crate}")

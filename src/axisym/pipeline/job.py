"""What every workflow script shares: its files, its log, its errors and its receipt."""

import gc
import json
import logging
import os
import sys
import textwrap
import time
import traceback
from collections.abc import Callable, Mapping
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass, field
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NoReturn

from axisym import files, progress
from axisym.bundle import locate
from axisym.errors import AxisymError
from axisym.pipeline import messages
from axisym.pipeline.safekeeping import LOG_HEADER, make_way
from axisym.provenance.fingerprint import digest
from axisym.provenance.receipts import STATE, Basis, Receipt, is_state, recipe_in


class Files(list[str]):
    """A rule's inputs or outputs, relative to the run's folder. Named ones are also attributes.

    Lists leave out the workflow's own bookkeeping, such as the recipe and the fetches' outputs.
    """

    def __init__(self, listed: Any, prefix: str) -> None:
        def inside(item: Any) -> Any:
            if isinstance(item, str):
                return str(item).removeprefix(prefix)
            return [path for path in map(inside, item) if not is_state(path)]

        super().__init__(inside(listed))
        self.with_bookkeeping: list[str] = [inside(path) for path in listed]
        self.named: dict[str, Any] = {name: inside(item) for name, item in listed.items()}

    def __getattr__(self, name: str) -> Any:
        return self.named[name]


@dataclass(frozen=True)
class Job:
    input: Files
    output: Files
    params: Any
    wildcards: Any
    config: Mapping[str, Any]  # It is not recorded, so it must not bear on a result.
    bases: dict[str, Basis] = field(default_factory=dict)

    def rests_on(self, output: str, *used: str) -> None:
        """Record that a named output comes from these named inputs and parameters alone.

        Without this call, an output rests on all that the rule has.
        """
        basis = Basis(inputs=[], parameters=list(self.wildcards.keys()))
        for name in used:
            if name in vars(self.params):
                basis["parameters"].append(name)
            else:
                paths = self.input.named[name]
                basis["inputs"] += [paths] if isinstance(paths, str) else paths
        for name in {output, f"{output}_pdf"} & self.output.named.keys() or [output]:
            self.bases[self.output.named[name]] = basis


class _ToUser(logging.Handler):
    """Everything goes to the job's log. Warnings and progress also go to the user."""

    def __init__(self, sender: messages.Sender, rule: str) -> None:
        super().__init__()
        self._sender, self._rule = sender, rule

    def emit(self, record: logging.LogRecord) -> None:
        text = record.getMessage()
        if record.levelno >= logging.WARNING:
            self._sender.warn(text)
        elif record.name == progress.log.name:
            self._sender.send("activity", text=f"{self._rule}: {text}")
        print(text)


def _refuse_changed(what: str) -> NoReturn:
    raise AxisymError(f"{what} changed during the run, so a job's result is not kept; run again")


def check_code(recipe: Mapping[str, Any]) -> None:
    if (
        digest(recipe["code_files"], lambda name: locate(name).read_bytes())
        != recipe["code_sha256"]
    ):
        _refuse_changed(f"the code behind {recipe['script']}")


def check_packages(recipe: Mapping[str, Any]) -> None:
    for name, version in (entry.split() for entry in recipe["packages"].split(", ")):
        if metadata.version(name) != version:
            _refuse_changed(name)


def _checksums(paths: list[str]) -> dict[str, str]:
    return {path: files.sha256(path) for path in paths}


def _run(main: Callable[[Job], None], job: Job, rule: str) -> None:
    """Run the job, provided that its receipt will say truly what it ran with."""
    recipe = files.read_json(job.input.recipe)
    parameters = dict(sorted({**job.wildcards, **vars(job.params)}.items()))
    if json.dumps(parameters) != json.dumps(recipe["parameters"]):
        _refuse_changed(f"the parameters of rule {rule}")
    check_code(recipe)
    started, inputs = time.monotonic(), _checksums(job.input)
    main(job)
    check_code(recipe)  # Some modules and tables are loaded only when they are needed.
    check_packages(recipe)
    receipt = Receipt(
        rule=rule,
        **recipe_in(recipe),
        inputs=inputs,
        outputs=_checksums(job.output.with_bookkeeping),
        bases=job.bases,
        seconds=round(time.monotonic() - started, 2),
        finished=datetime.now(UTC).isoformat(),
    )
    print("Wrote", *receipt["outputs"], sep="\n  ")
    files.write_json(recipe["receipt"], receipt)


def run_script(main: Callable[[Job], None], namespace: dict[str, Any]) -> None:
    """Call a script's `main`. `namespace` is the script's globals, where Snakemake puts the job."""
    gc.freeze()  # The collector need not search the loaded modules, now or as Python exits.
    snakemake = namespace["snakemake"]
    # A workflow that uses ours as a module may put a prefix before every path.
    prefix = str(snakemake.input.recipe).rpartition(str(STATE))[0]
    os.chdir(prefix or ".")
    job = Job(
        Files(snakemake.input, prefix),
        Files(snakemake.output, prefix),
        SimpleNamespace(**snakemake.params),
        snakemake.wildcards,
        snakemake.config,
    )
    (log_name,) = Files(snakemake.log, prefix)
    sender = messages.sender_for(snakemake.config)
    logger = logging.getLogger("axisym")
    logger.setLevel(logging.INFO)
    logger.handlers, logger.propagate = [_ToUser(sender, snakemake.rule)], False
    make_way(sender.warn, [*job.output, log_name])
    with (
        Path(log_name).open("w", buffering=1, errors="backslashreplace") as log,
        redirect_stdout(log),
        redirect_stderr(log),
    ):
        try:
            print(f"{LOG_HEADER}'s rule {snakemake.rule}")
            _run(main, job, snakemake.rule)
        except (AxisymError, OSError) as error:
            sender.fail(error)
            print(error)
            sys.exit(1)
        except Exception as error:
            cause = f"{type(error).__name__} in {snakemake.rule}: {error}"
            sender.fail(AxisymError(f"{textwrap.shorten(cause, 300)}; see {snakemake.log[0]}"))
            traceback.print_exc()
            sys.exit(1)
    gc.freeze()  # The job may have loaded more.

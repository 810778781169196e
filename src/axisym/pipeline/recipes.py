"""A job's recipe: an input file that holds its parameters, its packages and a hash of its code.

Snakemake alone would miss an edit under src/, two parameters that swap their values, and a result
that was edited. It does rerun a job whose input is newer than its outputs. So the recipe file is
written anew whenever the job's receipt no longer describes the files as they are.
"""

import hashlib
import json
from collections.abc import Iterable, Mapping
from datetime import UTC, datetime
from functools import cache, cached_property
from pathlib import Path
from typing import Any, NamedTuple

from axisym import files
from axisym.errors import InputError
from axisym.pipeline import safekeeping
from axisym.provenance.environment import numerical_versions
from axisym.provenance.fingerprint import code_files, fingerprint, planning_files
from axisym.provenance.manifest import Result
from axisym.provenance.receipts import (
    RECEIPTS,
    STATE,
    Receipt,
    Recipe,
    is_state,
    read_receipt,
    recipe_in,
)
from axisym.provenance.recording import earlier_results, known_results


class PlannedJob(NamedTuple):
    receipt_path: Path
    recipe: Recipe


def make_recipe(
    rule: str, script_name: str, other_code: Iterable[str], parameters: dict[str, Any]
) -> Recipe:
    script, planned_by = f"workflow/scripts/{script_name}.py", planning_files(rule)
    if not (checksum := fingerprint((script, *other_code), planned_by)):
        raise FileNotFoundError(f"axisym lacks one of {[script, *other_code]}")
    return Recipe(
        script=script,
        other_code=list(other_code),
        planned_by=list(planned_by),
        code_sha256=checksum,
        packages=numerical_versions(),
        parameters=dict(sorted(parameters.items())),
    )


def _as_text(recipe: Recipe) -> str:
    """Recipes are compared as text, since the order of a study's designs orders its table."""
    return json.dumps(recipe_in(recipe))


@cache
def _checksum(path: Path, *size_and_date: int) -> str:
    return files.sha256(path)


class Recipes:
    """Those of one run. Names of files are relative to `root`."""

    def __init__(self, root: Path, own_catalogues: Iterable[str]) -> None:
        self._root = root
        self._own_catalogues = {Path(path).resolve() for path in own_catalogues}
        self._seen: set[Path] = set()
        self.planned: dict[str, PlannedJob] = {}  # by output

    def file_for(
        self,
        rule: str,
        wildcards: Mapping[str, str],
        recipe: Recipe,
        outputs: list[str],
        logs: list[str],
        rerun: bool = False,
    ) -> str:
        """The job's recipe file, which is newer than its outputs if they must be made again."""
        name = "/".join([rule, *(wildcards[key] for key in sorted(wildcards))])
        job = PlannedJob(RECEIPTS / f"{name}.json", recipe)
        self.planned |= dict.fromkeys(outputs, job)
        # Each recipe has a file of its own, so a dry run with other settings disturbs nothing.
        digest = hashlib.sha256(_as_text(recipe).encode()).hexdigest()[:16]
        path = STATE / "recipes" / name / f"{digest}.json"
        # Snakemake asks again after a checkpoint, when the job may be running.
        if path in self._seen:
            return path.as_posix()
        self._seen.add(path)
        for each in (self._root / path, *(self._root / output for output in outputs)):
            if each.exists():
                files.undo_future_date(each)
        if rerun or not self._true_receipt(job) or not (self._root / path).exists():
            code = code_files((recipe["script"], *recipe["other_code"]), planning_files(rule))
            order = {"receipt": job.receipt_path.as_posix(), "code_files": code}
            # The time changes the file's checksum, by which Snakemake would excuse a newer input.
            order["requested"] = datetime.now(UTC).isoformat()
            files.write_json(self._root / path, {**recipe, **order})
        self._protect(outputs, logs)
        return path.as_posix()

    def are_made(self, names: list[str]) -> bool:
        """Whether these files, and all that they rest on, are now as this run's recipes ask."""
        waiting, checked = [name for name in names if not is_state(name)], set()
        while waiting:
            job = self.planned.get(waiting.pop())
            if job and job.receipt_path not in checked:
                checked.add(job.receipt_path)
                if not (receipt := self._true_receipt(job)):
                    return False
                waiting += receipt["inputs"]
        return True

    def _holds(self, name: str, checksum: str) -> bool:
        if not (path := self._root / name).is_file():
            return False
        status = path.stat()
        return _checksum(path, status.st_size, status.st_ctime_ns) == checksum

    def _true_receipt(self, job: PlannedJob) -> Receipt | None:
        """The job's receipt, if it is of this recipe and its files have not changed since."""
        receipt = read_receipt(self._root / job.receipt_path)
        if not receipt or _as_text(receipt) != _as_text(job.recipe):
            return None
        recorded = receipt["inputs"] | receipt["outputs"]
        return receipt if all(self._holds(*each) for each in recorded.items()) else None

    @cached_property
    def _known_results(self) -> dict[str, Result]:
        # The manifest also describes the tables of rows that an exported crate leaves out.
        return earlier_results(self._root) | known_results(self._root, {})

    def _absent_data(self, name: str) -> set[str]:
        """The catalogue files behind a result that are not in this folder."""
        waiting, behind = [name], set[str]()
        while waiting:
            if result := self._known_results.get(waiting.pop()):
                waiting += result["inputs"].keys() - behind
                behind.update(result["inputs"])
        return {n for n in behind if n.startswith("data/") and not (self._root / n).exists()}

    def _protect(self, outputs: list[str], logs: list[str]) -> None:
        for name in logs:
            if safekeeping.is_foreign_log(self._root / name):
                safekeeping.keep_copy(self._root, name, safekeeping.FOREIGN)
        for name in outputs:
            if is_state(name) or not (self._root / name).exists():
                continue
            if (self._root / name).resolve() in self._own_catalogues:
                raise InputError(
                    f"setting catalogues: {name} stands where a result belongs. Move it out of "
                    "results/, and name it there"
                )
            if name not in self._known_results:
                safekeeping.keep_copy(self._root, name, safekeeping.FOREIGN)
            elif not self._holds(name, self._known_results[name]["sha256"]):
                safekeeping.keep_copy(self._root, name, safekeeping.EDITED)
            elif absent := self._absent_data(name):
                safekeeping.keep_copy(self._root, name, safekeeping.IRREPLACEABLE, sorted(absent))

"""A job's recipe: an input file that holds its parameters, its packages and a hash of its code.

Snakemake alone would miss an edit under src/, two parameters that swap their values, and a result
that was edited. It does rerun a job whose input is newer than its outputs. So the recipe file is
written anew whenever the job's receipt no longer describes the files as they are.
"""

import hashlib
import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple
from uuid import uuid4

from axisym import files
from axisym.pipeline.folder import Folder
from axisym.provenance.environment import numerical_versions
from axisym.provenance.fingerprint import code_files, fingerprint, planning_files
from axisym.provenance.receipts import (
    RECEIPTS,
    STATE,
    Receipt,
    Recipe,
    is_state,
    read_receipt,
    recipe_in,
)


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


class Recipes:
    """The recipes of one run. Names of files are relative to its folder."""

    def __init__(self, folder: Folder) -> None:
        self._folder, self._root = folder, folder.root
        self.run = uuid4().hex  # This names the files that serve one run only.
        self._seen: set[Path] = set()
        self.planned: dict[str, PlannedJob] = {}  # The keys are their outputs.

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
        if rerun or not self._valid_receipt(job) or not (self._root / path).exists():
            code = code_files((recipe["script"], *recipe["other_code"]), planning_files(rule))
            for_the_job = {
                "receipt": job.receipt_path.as_posix(),
                "code_files": code,
                "run": self.run,  # Snakemake would ignore a newer input with the same checksum.
            }
            files.write_json(self._root / path, {**recipe, **for_the_job})
        self._folder.protect(outputs, logs)
        return path.as_posix()

    def are_made(self, names: list[str]) -> bool:
        """Whether these files, and all that they rest on, are now as this run's recipes ask."""
        waiting, checked = [name for name in names if not is_state(name)], set()
        while waiting:
            job = self.planned.get(waiting.pop())
            if job and job.receipt_path not in checked:
                checked.add(job.receipt_path)
                if not (receipt := self._valid_receipt(job)):
                    return False
                waiting += receipt["inputs"]
        return True

    def _valid_receipt(self, job: PlannedJob) -> Receipt | None:
        """The job's receipt, if it is of this recipe and its files have not changed since."""
        receipt = read_receipt(self._root / job.receipt_path)
        if not receipt or _as_text(receipt) != _as_text(job.recipe):
            return None
        recorded = receipt["inputs"] | receipt["outputs"]
        return receipt if all(self._folder.holds(*each) for each in recorded.items()) else None

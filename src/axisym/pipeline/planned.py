"""A job that a target needs, and whether its receipt says that it is done."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from axisym import files
from axisym.pipeline.receipts import is_receipt, recipe

_checksum = cache(files.sha256)


def _flattened(paths: Any) -> Iterator[str]:
    if isinstance(paths, str):
        yield paths
    else:
        for item in paths.values() if isinstance(paths, Mapping) else paths:
            yield from _flattened(item)


@dataclass(frozen=True)
class PlannedJob:
    rule: Any  # one of the Snakefile's `rules`
    wildcards: dict[str, str]

    @property
    def outputs(self) -> dict[str, str]:
        return {name: str(path).format(**self.wildcards) for name, path in self.rule.output.items()}

    def _value(self, item: Any) -> Any:
        return item(SimpleNamespace(**self.wildcards)) if callable(item) else item

    def _inputs(self) -> set[str]:
        paths = _flattened([self._value(item) for item in self.rule.input])
        return {path.format(**self.wildcards) for path in paths if not is_receipt(path)}

    def is_done(self) -> bool:
        """Whether it last ran with today's code, parameters and inputs.

        Snakemake's own check is not enough: it compares parameters without their names, so two
        swapped values look unchanged, and it trusts any file for which it has lost its record.
        """
        if not all(Path(path).exists() for path in self.outputs.values()):
            return False
        stored = files.read_json(self.outputs["receipt"])
        parameters = {name: self._value(value) for name, value in self.rule.params.items()}
        wanted = recipe(self.wildcards, parameters)
        # As text, since the order of a study's designs is the order of its table.
        if any(json.dumps(stored[key]) != json.dumps(wanted[key]) for key in wanted):
            return False
        return stored["inputs"].keys() == self._inputs() and all(
            Path(path).is_file() and _checksum(path) == checksum
            for path, checksum in stored["inputs"].items()
        )


def job(rule: Any, **wildcards: object) -> PlannedJob:
    return PlannedJob(rule, {name: str(value) for name, value in wildcards.items()})


def files_of(jobs: list[PlannedJob]) -> list[str]:
    """A target asks for every file of every job behind it, so that none goes missing unseen."""
    return list(dict.fromkeys(path for planned in jobs for path in planned.outputs.values()))

"""results/manifest.json: its layout, reading and writing it, and which results are outdated.

Its checksums come from the jobs' receipts, never from the files, which anyone may edit.
"""

from contextlib import suppress
from datetime import UTC, datetime
from functools import cache
from pathlib import Path
from typing import Any, NotRequired, TypedDict

import fastjsonschema

from axisym import files
from axisym.bundle import ROOT
from axisym.catalogues.fetching.copies import Origin, origin, stored_copies
from axisym.catalogues.observations.first_sightings import read_record
from axisym.configuration import Settings, portable, read_yaml
from axisym.errors import InputError
from axisym.provenance.environment import Revision, machine, package_versions, revision
from axisym.provenance.fingerprint import fingerprint, source_digest
from axisym.provenance.receipts import STATE, Recipe, receipts_by_output, recipe_in

FORMAT_VERSION = 1
MANIFEST = "results/manifest.json"


class Result(Recipe):
    sha256: str
    rule: str
    inputs: dict[str, str]
    outdated: bool
    code_changed: NotRequired[bool]  # It is set if that is why the result is outdated.


class Code(Revision):
    sha256: str


class Manifest(TypedDict):
    format_version: int
    finished: str
    code: Code
    configuration: Settings
    seeds: dict[str, Any]
    packages: dict[str, str]
    platform: dict[str, str]
    inputs: dict[str, Origin]
    accounting: dict[str, list[dict[str, Any]]]
    results: dict[str, Result]


@cache
def _validator() -> Any:
    return fastjsonschema.compile(read_yaml(ROOT / "workflow" / "manifest.schema.yaml"))


def read_manifest(path: Path) -> Manifest:
    damaged = f"{path} is damaged, or is not a manifest"
    try:
        manifest = files.read_json(path)
    except ValueError:
        raise InputError(f"{damaged}: it is not JSON") from None
    version = manifest.get("format_version") if isinstance(manifest, dict) else None
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise InputError(f"{path} was written by a later axisym; upgrade to read it")
    try:
        return _validator()(manifest)
    except fastjsonschema.JsonSchemaValueException as error:
        fault = error.message.removeprefix("data").lstrip(". ")
        raise InputError(f"{damaged}: {fault}") from None


def _is_of_this_code(result: Recipe) -> bool:
    run = (result["script"], *result.get("other_code", []))
    return result["code_sha256"] == fingerprint(run, tuple(result.get("planned_by", [])))


def mark_outdated(recorded: dict[str, Result], inputs: dict[str, Origin]) -> dict[str, Result]:
    """The results, each marked as outdated if its code has changed or an input was remade."""
    results = {name: entry.copy() for name, entry in recorded.items()}
    checksums = {name: entry["sha256"] for name, entry in (inputs | results).items()}
    unjudged = set(results)

    def is_outdated(name: str) -> bool:
        if name in unjudged:
            unjudged.remove(name)
            result = results[name]
            result.pop("code_changed", None)
            if not _is_of_this_code(result):
                result["code_changed"] = True
            result["outdated"] = "code_changed" in result or any(
                checksums.get(source) != checksum or is_outdated(source)
                for source, checksum in result["inputs"].items()
            )
        return name in results and results[name]["outdated"]

    for name in results:
        is_outdated(name)
    return results


WRITTEN_CHECKSUM = STATE / "manifest.sha256"  # It shows if the manifest has been replaced.


def earlier_manifest(root: Path) -> Manifest | None:
    with suppress(OSError, InputError):
        return read_manifest(root / MANIFEST)
    return None


def earlier_results(root: Path) -> dict[str, Result]:
    manifest = earlier_manifest(root)
    return manifest["results"] if manifest else {}


def known_results(root: Path, earlier: dict[str, Result]) -> dict[str, Result]:
    """The results that receipts describe, and those that only the earlier manifest still does."""
    results = {name: entry.copy() for name, entry in earlier.items() if (root / name).exists()}
    for name, receipt in receipts_by_output(root).items():
        results[name] = Result(
            sha256=receipt["outputs"][name],
            rule=receipt["rule"],
            **recipe_in(receipt),
            inputs=receipt["inputs"],
            outdated=False,
        )
    return dict(sorted(results.items()))


def _inputs(results: dict[str, Result], root: Path) -> dict[str, Origin]:
    """The catalogue files that results were made from, and any others that were fetched."""
    supplies = [result["parameters"].get("supply", {}) for result in results.values()]
    used = [copy for s in supplies for copy in [*s.get("copies", []), s.get("archive")] if copy]
    inputs = {
        copy["path"]: origin(copy)
        for copy in [*used, *stored_copies(root)]
        if copy["path"].startswith("data/")
    }
    return dict(sorted(inputs.items()))


def _assemble(settings: Settings, root: Path, earlier: Manifest | None) -> Manifest:
    results = known_results(root, earlier["results"] if earlier else {})
    inputs = _inputs(results, root)
    results = mark_outdated(results, inputs)
    records = [
        name
        for name, result in results.items()
        if name.endswith("/record.json") and files.has_checksum(root / name, result["sha256"])
    ]
    return Manifest(
        format_version=FORMAT_VERSION,
        finished=earlier["finished"] if earlier else "",
        code=Code(**revision(), sha256=source_digest()),
        configuration=portable(settings, root),
        seeds={
            "root": settings["seed"],
            "derivation": "PCG64, seeded by the first 16 bytes of SHA-256 of 'root/name', where "
            "a simulated block's name is 'exercise/alternative/n/level/block'",
        },
        packages=package_versions(),
        platform=machine(),
        inputs=inputs,
        accounting={name: read_record(root / name)["accounting"] for name in records},
        results=results,
    )


def manifest_is_behind(root: Path) -> bool:
    """Whether it is missing or wrong about some result, as after a run that failed."""
    recorded = earlier_results(root)
    results = known_results(root, recorded)
    return bool(results) and mark_outdated(results, _inputs(results, root)) != recorded


def write_manifest(settings: Settings, root: Path) -> Manifest:
    earlier = earlier_manifest(root)
    manifest = _assemble(settings, root, earlier)
    if manifest != earlier:
        manifest["finished"] = f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}"
        (root / WRITTEN_CHECKSUM).unlink(missing_ok=True)
        files.write_json(root / MANIFEST, manifest)
    files.write_if_changed(root / WRITTEN_CHECKSUM, files.sha256(root / MANIFEST).encode())
    return manifest

"""Write the manifest. Checksums come from receipts, never from files, which anyone may edit."""

from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from axisym import files
from axisym.catalogues.fetching.copies import Origin, origin, stored_copies
from axisym.catalogues.observations.first_sightings import read_record
from axisym.configuration import Settings, portable
from axisym.errors import InputError
from axisym.provenance.environment import machine, package_versions, revision
from axisym.provenance.fingerprint import source_digest
from axisym.provenance.manifest import (
    FORMAT_VERSION,
    MANIFEST,
    Code,
    Manifest,
    Result,
    marked,
    read_manifest,
)
from axisym.provenance.receipts import STATE, Receipt, receipts_by_output

WRITTEN_CHECKSUM = STATE / "manifest.sha256"  # It shows if the manifest has been replaced.


def earlier_manifest(root: Path) -> Manifest | None:
    with suppress(OSError, InputError):
        return read_manifest(root / MANIFEST)
    return None


def earlier_results(root: Path) -> dict[str, Result]:
    manifest = earlier_manifest(root)
    return manifest["results"] if manifest else {}


def _entry(receipt: Receipt, checksum: str) -> Result:
    result = Result(
        sha256=checksum,
        rule=receipt["rule"],
        script=receipt["script"],
        code_sha256=receipt["code_sha256"],
        packages=receipt["packages"],
        parameters=receipt["parameters"],
        inputs=receipt["inputs"],
        outdated=False,
    )
    if receipt.get("other_code"):
        result["other_code"] = receipt["other_code"]
    if receipt.get("planned_by"):
        result["planned_by"] = receipt["planned_by"]
    return result


def known_results(root: Path, earlier: dict[str, Result]) -> dict[str, Result]:
    """The results that receipts describe, and those that only the earlier manifest still does."""
    results = {name: entry.copy() for name, entry in earlier.items() if (root / name).exists()}
    for name, receipt in receipts_by_output(root).items():
        results[name] = _entry(receipt, receipt["outputs"][name])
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
    results = marked(results, inputs)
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
    return bool(results) and marked(results, _inputs(results, root)) != recorded


def write_manifest(settings: Settings, root: Path) -> Manifest:
    earlier = earlier_manifest(root)
    manifest = _assemble(settings, root, earlier)
    if manifest != earlier:
        manifest["finished"] = f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}"
        (root / WRITTEN_CHECKSUM).unlink(missing_ok=True)
        files.write_json(root / MANIFEST, manifest)
    files.write_if_changed(root / WRITTEN_CHECKSUM, files.sha256(root / MANIFEST).encode())
    return manifest

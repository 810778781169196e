"""results/manifest.json: what every result is, and what it was made from."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path, PurePosixPath
from typing import Any

from axisym import files
from axisym.bundle import source_files
from axisym.errors import InputError
from axisym.pipeline.environment import machine, package_versions, revision
from axisym.pipeline.fingerprint import digest
from axisym.pipeline.receipts import Receipt, all_receipts
from axisym.sunspots.store import stored_copies

FORMAT_VERSION = 1
MANIFEST = "results/manifest.json"
_SECTIONS = ("code", "configuration", "packages", "platform", "inputs", "results")


def _results(receipts: list[Receipt]) -> dict[str, dict[str, Any]]:
    """Checksums come from the receipts, never from the files, which anyone may have edited."""
    made = ("rule", "script", "code_sha256", "packages", "parameters", "inputs")
    results = {
        path: {"sha256": checksum, **{key: receipt[key] for key in made}}
        for receipt in receipts
        for path, checksum in receipt["outputs"].items()
    }
    return dict(sorted(results.items()))


def _inputs(results: dict[str, dict[str, Any]]) -> dict[str, dict[str, Any]]:
    """The catalogue files that results were made from, and any others that were fetched."""
    supplies = [result["parameters"].get("supply", {}) for result in results.values()]
    used = [copy for s in supplies for copy in [*s.get("copies", []), s.get("archive")] if copy]
    inputs = {
        copy["path"]: {key: copy[key] for key in ("sha256", "source", "address", "pin", "year")}
        for copy in [*used, *stored_copies()]
        if copy["path"].startswith("data/")
    }
    return dict(sorted(inputs.items()))


def _mark_outdated(results: dict[str, dict[str, Any]], inputs: dict[str, dict[str, Any]]) -> None:
    """A result is outdated if a later run, for another target, remade what it rests on."""
    recorded = {**inputs, **results}

    def outdated(entry: dict[str, Any]) -> bool:
        if "inputs" in entry and "outdated" not in entry:
            entry["outdated"] = any(
                path not in recorded
                or recorded[path]["sha256"] != checksum
                or outdated(recorded[path])
                for path, checksum in entry["inputs"].items()
            )
        return entry.get("outdated", False)

    for result in results.values():
        outdated(result)


def write_manifest(configuration: dict[str, Any]) -> None:
    results = _results(all_receipts())
    inputs = _inputs(results)
    _mark_outdated(results, inputs)
    records = [path for path in results if path.endswith("/record.json") and Path(path).exists()]
    manifest: dict[str, Any] = {
        "format_version": FORMAT_VERSION,
        "finished": None,
        "code": {**revision(), "sha256": digest(source_files())},
        "configuration": configuration,
        "seeds": {
            "root": configuration["seed"],
            "derivation": "PCG64, seeded by the first 16 bytes of SHA-256 of 'root/name', where "
            "a simulated block's name is 'exercise/alternative/n/level/block'",
        },
        "packages": package_versions(),
        "platform": machine(),
        "inputs": inputs,
        "accounting": {path: files.read_json(path)["accounting"] for path in records},
        "results": results,
    }
    with suppress(OSError, ValueError, TypeError):
        if {**files.read_json(MANIFEST), "finished": None} == manifest:
            return
    manifest["finished"] = f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}"
    files.write_json(MANIFEST, manifest)


def _is_inside(path: str) -> bool:
    parts = PurePosixPath(path).parts
    return parts[:1] in (("results",), ("data",)) and ".." not in parts


@dataclass(frozen=True)
class Run:
    """A finished run, opened for reading."""

    results_folder: Path
    manifest: dict[str, Any]

    @classmethod
    def open(cls, folder: Path) -> "Run":
        """`folder` holds results/, or is that folder itself."""
        places = [
            place for place in (folder / "results", folder) if (place / "manifest.json").is_file()
        ]
        if not places:
            raise InputError(f"{folder / MANIFEST} does not exist: no run has finished there")
        path = places[0] / "manifest.json"
        try:
            manifest = files.read_json(path)
            if manifest["format_version"] > FORMAT_VERSION:
                raise InputError(f"{path} was written by a later axisym; upgrade to read it")
            entries = {**manifest["inputs"], **manifest["results"]}
            sound = (
                all(isinstance(manifest[section], dict) for section in _SECTIONS)
                and all(_is_inside(name) and entry["sha256"] for name, entry in entries.items())
                and all(
                    {"rule", "parameters", "inputs"} <= r.keys()
                    for r in manifest["results"].values()
                )
            )
        except InputError:
            raise
        except (ValueError, KeyError, TypeError, AttributeError):
            sound = False
        if not sound:
            raise InputError(f"{path} is damaged, or is not a manifest")
        return cls(places[0].absolute(), manifest)

    @property
    def results(self) -> dict[str, dict[str, Any]]:
        return self.manifest["results"]

    @property
    def inputs(self) -> dict[str, dict[str, Any]]:
        return self.manifest["inputs"]

    @property
    def outdated(self) -> list[str]:
        return [name for name, entry in self.results.items() if entry.get("outdated")]

    def unfit_for_crate(self) -> set[str]:
        """Other people's data, the tables of rows taken from them, and outdated results."""
        extracts = [
            name
            for name in self.results
            if name.startswith("results/by_cycle/")
            and name.endswith(("/births.csv", "/archive.csv"))
        ]
        return {*self.inputs, *extracts, *self.outdated}

    def withheld(self) -> set[str]:
        """The files that are absent on purpose, if this is an exported crate."""
        is_crate = self.path("ro-crate-metadata.json").exists()
        return {n for n in self.unfit_for_crate() if is_crate and not self.path(n).exists()}

    def path(self, name: str) -> Path:
        inside = name.removeprefix("results/")
        return self.results_folder.parent / name if inside == name else self.results_folder / inside

    def present(self) -> list[str]:
        """The files now under results/, less those that browsing leaves behind."""
        names = [
            f"results/{path.relative_to(self.results_folder).as_posix()}"
            for path in self.results_folder.rglob("*")
            if path.is_file() and not {".ipynb_checkpoints", ".DS_Store"} & set(path.parts)
        ]
        return sorted(set(names) - {MANIFEST, "results/README.md"})

"""A finished run, opened for reading."""

from dataclasses import dataclass
from pathlib import Path
from typing import Self

from axisym.catalogues.fetching.addresses import without_credentials
from axisym.catalogues.fetching.copies import Origin
from axisym.errors import InputError
from axisym.provenance.fingerprint import source_digest
from axisym.provenance.manifest import MANIFEST, Manifest, Result, mark_outdated, read_manifest

CRATE_METADATA = "ro-crate-metadata.json"
_RUN_FOLDERS = ("results", "data", "logs", "set-aside", "code")


def _results_folder(folder: Path) -> Path | None:
    """The results/ of the run that `folder` is, or lies inside."""
    for place in (folder / "results", folder):
        if (place / "manifest.json").is_file():
            return place
    here = folder.resolve()
    if not here.is_dir() or (here / ".snakemake").exists() or (here / "results").exists():
        return None  # This is a run of its own, which never finished.
    for parent in here.parents:
        # Any other folder that is named may have been meant as a run of its own.
        belongs = here == Path.cwd() or here.relative_to(parent).parts[0] in _RUN_FOLDERS
        if belongs and (parent / MANIFEST).is_file():
            return parent / "results"
    return None


@dataclass(frozen=True)
class Run:
    results_folder: Path
    manifest: Manifest

    @classmethod
    def open(cls, folder: Path) -> Self:
        if not (results := _results_folder(folder)):
            raise InputError(f"{folder / MANIFEST} does not exist: no run has finished there")
        # An earlier release's manifest may hold a password, which no command should print.
        manifest = without_credentials(read_manifest(results / "manifest.json"))
        return cls(results.absolute(), manifest)

    @property
    def root(self) -> Path:
        return self.results_folder.parent

    @property
    def results(self) -> dict[str, Result]:
        return self.manifest["results"]

    @property
    def inputs(self) -> dict[str, Origin]:
        return self.manifest["inputs"]

    @property
    def checksums(self) -> dict[str, str]:
        return {name: entry["sha256"] for name, entry in (self.inputs | self.results).items()}

    @property
    def outdated(self) -> list[str]:
        return [name for name, entry in self.results.items() if entry["outdated"]]

    def outdated_since(self) -> list[str]:
        """The results that were current at the run, and whose code has changed since."""
        now = mark_outdated(self.results, self.inputs)
        return [
            name for name in now if now[name]["outdated"] and not self.results[name]["outdated"]
        ]

    def made_with_other_packages(self) -> dict[str, list[str]]:
        """The current results made with other packages than the last run's, by those packages."""
        last = {f"{name} {version}" for name, version in self.manifest["packages"].items()}
        found: dict[str, list[str]] = {}
        for name, entry in self.results.items():
            own = [each for each in entry["packages"].split(", ") if each and each not in last]
            if own and not entry["outdated"]:
                found.setdefault(", ".join(own), []).append(name)
        return found

    def has_this_code(self) -> bool:
        """Whether the last run's source is that of the axisym now reading it."""
        return source_digest() == self.manifest["code"]["sha256"]

    def unfit_for_crate(self) -> set[str]:
        """Other people's data, the tables of rows taken from them, and outdated results."""
        extracts = [
            name
            for name in self.results
            if name.startswith(("results/by_cycle/", "results/selections/"))
            and name.endswith(("/births.csv", "/archive.csv"))
        ]
        return {*self.inputs, *extracts, *self.outdated}

    def withheld(self) -> set[str]:
        """The files that are absent on purpose, if this is an exported crate."""
        is_crate = self.path(CRATE_METADATA).exists()
        return {n for n in self.unfit_for_crate() if is_crate and not self.path(n).exists()}

    def path(self, name: str) -> Path:
        inside = name.removeprefix("results/")
        return self.root / name if inside == name else self.results_folder / inside

    def files_in_results(self) -> list[str]:
        """The files now under results/, less those that browsing leaves behind."""
        names = [
            f"results/{path.relative_to(self.results_folder).as_posix()}"
            for path in self.results_folder.rglob("*")
            if path.is_file() and not {".ipynb_checkpoints", ".DS_Store"} & set(path.parts)
        ]
        return sorted(set(names) - {MANIFEST, "results/README.md"})

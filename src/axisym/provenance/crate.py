"""A run as an RO-Crate: results, the code that made them, and references to the data."""

import tempfile
from pathlib import Path
from typing import Any

from rocrate.model import ContextEntity
from rocrate.rocrate import ROCrate

from axisym.bundle import locate, source_files
from axisym.catalogues.fetching.addresses import published_address
from axisym.catalogues.fetching.copies import USER, Origin
from axisym.catalogues.known import CATALOGUES
from axisym.errors import AxisymError, InputError
from axisym.files import sha256
from axisym.provenance.finished_run import Run
from axisym.provenance.manifest import MANIFEST, read_manifest
from axisym.provenance.verify import BESIDE_THE_SOURCE, CODE, damage

_PAPER = "https://doi.org/10.1080/01621459.2019.1665527"
_TITLE = (
    "On optimal tests for rotational symmetry against new classes of hyperspherical distributions"
)
_MEDIA_TYPES = {
    ".csv": "text/csv",
    ".css": "text/css",
    ".html": "text/html",
    ".ipynb": "application/x-ipynb+json",
    ".json": "application/json",
    ".jsonl": "application/jsonl",
    ".pdf": "application/pdf",
    ".png": "image/png",
    ".py": "text/x-python",
    ".rda": "application/x-r-data",
    ".yaml": "application/yaml",
}


def _described(name: str, checksum: str) -> dict[str, Any]:
    media_type = _MEDIA_TYPES.get(Path(name).suffix, "text/plain")
    return {"name": name, "sha256": checksum, "encodingFormat": media_type}


def _add_input(crate: ROCrate, name: str, entry: Origin) -> Any:
    properties = _described(name, entry["sha256"])
    properties["description"] = f"Not packed. Taken from: {entry['source']}. Pin: {entry['pin']}."
    if entry["source"] != USER and (catalogue := CATALOGUES.get(Path(name).parent.name)):
        properties["creditText"] = catalogue.credit
    address: str | None = entry["address"]
    if not entry["address"].startswith("http"):
        address = published_address(Path(name).name, entry["year"])
    if address:
        return crate.add_file(
            address, fetch_remote=False, validate_url=False, properties=properties
        )
    return _add_unpacked(crate, name, properties)


def _add_unpacked(crate: ROCrate, name: str, properties: dict[str, Any]) -> Any:
    return crate.add(ContextEntity(crate, f"#{name}", {"@type": "CreativeWork", **properties}))


def _add_code(crate: ROCrate, run: Run) -> Any:
    """Code that has changed since the run would be a false record: then only its hash goes in."""
    code = run.manifest["code"]
    identity = {"name": "axisym", "version": code["version"]}
    if not run.has_this_code():
        # The manifest, with its commit and checksums, is all that can lead a reader to that code.
        described = {"@type": "SoftwareApplication", "url": MANIFEST, "sha256": code["sha256"]}
        return crate.add(ContextEntity(crate, "#axisym", identity | described))
    for name in [*source_files(), *BESIDE_THE_SOURCE]:
        if name != "Snakefile":
            properties = _described(name, sha256(locate(name)))
            crate.add_file(locate(name), CODE + name, properties=properties)
    return crate.add_workflow(
        locate("Snakefile"),
        CODE + "Snakefile",
        main=True,
        lang="snakemake",
        lang_version=run.manifest["packages"]["snakemake"],
        properties=_described("Snakefile", sha256(locate("Snakefile"))) | identity,
    )


def _build(run: Run) -> ROCrate:
    manifest, crate = run.manifest, ROCrate()

    def thing(identifier: str, kind: str, name: str, **more: Any) -> Any:
        return crate.add(ContextEntity(crate, identifier, {"@type": kind, "name": name, **more}))

    crate.name = "A replication of García-Portugués, Paindaveine and Verdebout (2020) by axisym"
    crate.description = (
        "Tests of rotational symmetry on the sphere: the results of one run, its manifest and its "
        "code. Catalogue files, and the tables of rows extracted from them, are other people's "
        "data: they are described by address and checksum, and not packed."
    )
    crate.datePublished = manifest["finished"]
    crate.license = thing("https://spdx.org/licenses/MIT", "CreativeWork", "MIT License")
    crate.root_dataset["citation"] = thing(_PAPER, "ScholarlyArticle", _TITLE)

    tool = _add_code(crate, run)

    results = [
        crate.add_file(
            run.path(MANIFEST),
            MANIFEST,
            properties=_described(MANIFEST, sha256(run.path(MANIFEST))),
        )
    ]
    unfit = run.unfit_for_crate()
    for name, entry in run.results.items():
        properties = _described(name, entry["sha256"])
        properties["description"] = f"Made by {entry['script']}, with {entry['packages']}."
        if entry["outdated"]:
            continue
        if name in unfit:
            results.append(_add_unpacked(crate, name, properties))
        else:
            results.append(crate.add_file(run.path(name), name, properties=properties))
    action = thing("#run", "CreateAction", "axisym run", endTime=manifest["finished"])
    action["instrument"], action["result"] = tool, results
    action["object"] = [_add_input(crate, name, entry) for name, entry in run.inputs.items()]
    crate.root_dataset["mentions"] = action
    return crate


def export(run: Run, target: Path) -> None:
    if target.exists():
        raise InputError(f"{target} already exists")
    if run.results_folder.resolve() in target.resolve().parents:
        raise InputError("put the crate outside results/, which holds only what the run made")
    if read_manifest(run.path(MANIFEST)) != run.manifest:  # `Run` leaves credentials out.
        raise AxisymError(
            "an earlier axisym wrote an address with a password or a token into this run; "
            "run any target here, which takes it out"
        )
    if found := damage(run):
        raise AxisymError(f"the run does not pass `axisym verify`: {' '.join(found[0].split())}")
    if run.has_this_code() and (stale := run.outdated_since()):
        raise AxisymError(f"{stale[0]} was made by other code than the manifest says; run again")
    if len(run.outdated) == len(run.results):
        raise AxisymError("every result is outdated; run again before you export")
    crate = _build(run)
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=target.parent) as scratch:
        draft = Path(scratch) / target.name
        (crate.write_zip if target.suffix == ".zip" else crate.write)(draft)
        draft.rename(target)

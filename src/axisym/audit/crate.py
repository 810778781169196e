"""A run as an RO-Crate: results, the code that made them, and references to the data."""

import mimetypes
import tempfile
from pathlib import Path
from typing import Any

from rocrate.model import ContextEntity
from rocrate.rocrate import ROCrate

from axisym.audit.manifest import MANIFEST, Run
from axisym.audit.verify import problems
from axisym.bundle import locate, source_files
from axisym.errors import AxisymError, InputError
from axisym.pipeline.fingerprint import digest
from axisym.sunspots.sources import published_address

_PAPER = "https://doi.org/10.1080/01621459.2019.1665527"
_TITLE = (
    "On optimal tests for rotational symmetry against new classes of hyperspherical distributions"
)
_CREDIT = {
    "dpd": "Heliophysical Observatory, Debrecen: Baranyi, Győri and Ludmány (2016); Győri, "
    "Ludmány and Baranyi (2017). births_g.rda is from the R package rotasym.",
    "noaa": "USAF/NOAA active regions, as kept by David Hathaway and Lisa Upton.",
}


def _described(name: str, entry: dict[str, Any]) -> dict[str, Any]:
    media_type = mimetypes.guess_type(name)[0] or "text/plain"
    return {"name": name, "sha256": entry["sha256"], "encodingFormat": media_type}


def _add_input(crate: ROCrate, name: str, entry: dict[str, Any]) -> Any:
    properties = _described(name, entry)
    properties["description"] = f"Not packed. Taken from: {entry['source']}. Pin: {entry['pin']}."
    if credit := _CREDIT.get(Path(name).parent.name):
        properties["creditText"] = credit
    address = entry["address"]
    if not address.startswith("http"):
        address = published_address(Path(name).name, entry["year"])
    if address:
        return crate.add_file(
            address, fetch_remote=False, validate_url=False, properties=properties
        )
    return _add_unpacked(crate, name, properties)


def _add_unpacked(crate: ROCrate, name: str, properties: dict[str, Any]) -> Any:
    return crate.add(ContextEntity(crate, f"#{name}", {"@type": "CreativeWork", **properties}))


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

    code = manifest["code"]
    tool = thing(
        "#axisym", "SoftwareApplication", "axisym", version=code["version"], sha256=code["sha256"]
    )
    # Code that has changed since the run would be a false record, so then only its hash goes in.
    if digest(source_files()) == code["sha256"]:
        for name in [*source_files(), "requirements.lock", "LICENSE"]:
            if name != "Snakefile":
                crate.add_file(locate(name), f"code/{name}", properties={"name": name})
        tool = crate.add_workflow(
            locate("Snakefile"),
            "code/Snakefile",
            main=True,
            lang="snakemake",
            properties={"name": "axisym", "version": code["version"]},
        )

    results = [crate.add_file(run.path(MANIFEST), MANIFEST, properties={"name": "The manifest"})]
    unfit = run.unfit_for_crate()
    for name, entry in run.results.items():
        properties = {**_described(name, entry), "description": f"Made by {entry['script']}."}
        if entry.get("outdated"):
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
    if found := [line for line in problems(run) if not line.startswith("unrecorded")]:
        raise AxisymError(f"the run does not pass `axisym verify`: {' '.join(found[0].split())}")
    crate = _build(run)
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=target.parent) as scratch:
        draft = Path(scratch) / target.name
        (crate.write_zip if target.suffix == ".zip" else crate.write)(draft)
        draft.rename(target)

"""Check the files of a run against its manifest, and a crate's code against its metadata."""

from collections.abc import Mapping
from pathlib import Path, PurePosixPath
from urllib.parse import unquote

from axisym import files
from axisym.bundle import SOURCE_FOLDERS
from axisym.catalogues.fetching.copies import (
    JOURNAL_SUFFIX,
    NOTE_SUFFIX,
    RAW,
    STORE_LOCK,
    USER,
    is_intact,
    stored_copies,
)
from axisym.provenance.fingerprint import digest
from axisym.provenance.finished_run import CRATE_METADATA, Run
from axisym.provenance.manifest import MANIFEST, WRITTEN_CHECKSUM

CODE = "code/"
BESIDE_THE_SOURCE = ("requirements.lock", "LICENSE")
_MOST_NAMED = 5


def _missing_or_changed(run: Run, checksums: Mapping[str, str | None]) -> list[str]:
    found = []
    for name, checksum in checksums.items():
        if not run.path(name).is_file():
            found.append(f"missing     {name}")
        elif checksum and files.sha256(run.path(name)) != checksum:
            found.append(f"changed     {name}")
    return found


def damage(run: Run) -> list[str]:
    """The recorded files that are missing or changed."""
    withheld = run.withheld()
    return _missing_or_changed(run, {k: v for k, v in run.checksums.items() if k not in withheld})


def _fetched_since(run: Run) -> list[str]:
    later = (copy for copy in stored_copies(run.root) if copy["path"] not in run.inputs)
    return [copy["path"] for copy in later if is_intact(copy, run.root)]


def _unrecorded(run: Run) -> list[str]:
    raw = [
        path.relative_to(run.root).as_posix()
        for path in (run.root / RAW).rglob("*")
        if path.is_file() and not path.name.endswith((NOTE_SUFFIX, JOURNAL_SUFFIX, ".DS_Store"))
    ]
    known = {*run.checksums, *_fetched_since(run), STORE_LOCK.as_posix()}
    # A user may keep a catalogue of their own here. What the results rest on is our copy of it.
    own_names = {origin["address"] for origin in run.inputs.values() if origin["source"] == USER}
    named = run.manifest["configuration"]["catalogues"].values()
    own_names |= {Path(own["file"]).name for own in named}
    raw = [name for name in raw if Path(name).name not in own_names]
    return [name for name in [*run.files_in_results(), *sorted(raw)] if name not in known]


def _crate_checksums(run: Run) -> dict[str, str | None]:
    """The checksums in the crate's metadata. An earlier release gave none for the Snakefile."""
    graph = files.read_json(run.path(CRATE_METADATA))["@graph"]
    every = {unquote(node["@id"]): node.get("sha256") for node in graph}
    code = [n for n in every if n.startswith(CODE) and ".." not in PurePosixPath(n).parts]
    return {name: every[name] for name in [MANIFEST, *sorted(code)]}


def _source_present(run: Run) -> list[str]:
    """The crate's source files, without the caches that running them leaves behind."""
    paths = (path for folder in SOURCE_FOLDERS for path in run.path(CODE + folder).rglob("*"))
    inside = (path.relative_to(run.root) for path in paths if path.is_file())
    return sorted(
        path.as_posix()
        for path in inside
        if not any(part.startswith(".") or part == "__pycache__" for part in path.parts)
    )


def _ran_in_crate(run: Run) -> bool:
    """Whether this is a crate whose manifest a later run has written."""
    written = run.root / WRITTEN_CHECKSUM
    if not (run.path(CRATE_METADATA).exists() and written.is_file()):
        return False
    return files.has_checksum(run.path(MANIFEST), written.read_text())


def _crate_problems(run: Run) -> list[str]:
    if not run.path(CRATE_METADATA).exists():
        return []
    try:
        listed = _crate_checksums(run)
    except (ValueError, KeyError, TypeError):
        return [f"damaged     {CRATE_METADATA}"]
    if ran_since := _ran_in_crate(run):
        del listed[MANIFEST]
    found = _missing_or_changed(run, listed)
    found += [f"unrecorded  {name}" for name in _source_present(run) if name not in listed]
    inside = [name.removeprefix(CODE) for name in listed if name.startswith(CODE)]
    source = [name for name in inside if name not in BESIDE_THE_SOURCE]
    if source and not found and not ran_since:
        whole = digest(source, lambda name: run.path(CODE + name).read_bytes())
        if whole != run.manifest["code"]["sha256"]:
            found.append(f"changed     {CODE}")
    return found


def problems(run: Run) -> list[str]:
    return damage(run) + [f"unrecorded  {name}" for name in _unrecorded(run)] + _crate_problems(run)


def _first_few(names: list[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(names[:_MOST_NAMED]) + more


def package_notes(run: Run) -> list[str]:
    return [
        f"{len(names)} result(s) were made with {own}, where the manifest's `packages` are those "
        f"of a later run: {_first_few(names)}"
        for own, names in run.made_with_other_packages().items()
    ]


def notes(run: Run) -> list[str]:
    """Remarks that are no problems, since the files are as recorded."""
    other = [name for name, entry in run.inputs.items() if entry["pin"] == "differs"]
    found = [f"{name} is not the pinned edition" for name in other]
    for name in run.outdated:
        cause = (
            "was made by code that has changed since"
            if run.results[name].get("code_changed")
            else "rests on files that a later run remade, or that are outdated"
        )
        found.append(f"{name} {cause}, so it is outdated; make it again, or delete it")
    if names := run.outdated_since():
        found.append(
            f"the code behind {len(names)} result(s) has changed since the run, so for this "
            f"axisym they are outdated, and a run would make them again: {_first_few(names)}"
        )
    found += package_notes(run)
    if _ran_in_crate(run):
        found.append("a run was made in this crate, whose metadata and code/ do not describe it")
    if names := _fetched_since(run):
        found.append(f"fetched since the run, and used by none of its results: {_first_few(names)}")
    return [f"note: {text}" for text in found]

"""Check the files of a run against its manifest."""

import posixpath

from axisym.catalogues.copies import (
    JOURNAL_SUFFIX,
    NOTE_SUFFIX,
    RAW,
    STORE_LOCK,
    is_intact,
    stored_copies,
)
from axisym.files import sha256
from axisym.provenance.crate_check import crate_problems, ran_in_crate
from axisym.provenance.run import Run

_MOST_NAMED = 5


def damage(run: Run) -> list[str]:
    """The recorded files that are missing or changed."""
    found, withheld = [], run.withheld()
    for name, checksum in run.checksums.items():
        if name in withheld:
            continue
        if not run.path(name).is_file():
            found.append(f"missing     {name}")
        elif sha256(run.path(name)) != checksum:
            found.append(f"changed     {name}")
    return found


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
    own_files = (own["file"] for own in run.manifest["configuration"]["catalogues"].values())
    known |= {posixpath.normpath(name) for name in own_files}
    return [name for name in [*run.present(), *sorted(raw)] if name not in known]


def problems(run: Run) -> list[str]:
    return damage(run) + [f"unrecorded  {name}" for name in _unrecorded(run)] + crate_problems(run)


def _some(names: list[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(names[:_MOST_NAMED]) + more


def package_notes(run: Run) -> list[str]:
    return [
        f"{len(names)} result(s) were made with {own}, where the manifest's `packages` are those "
        f"of a later run: {_some(names)}"
        for own, names in run.made_with_other_packages().items()
    ]


def notes(run: Run) -> list[str]:
    """What is as recorded, but worth knowing."""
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
            f"axisym they are outdated, and a run would make them again: {_some(names)}"
        )
    found += package_notes(run)
    if ran_in_crate(run):
        found.append("a run was made in this crate, whose metadata and code/ do not describe it")
    if names := _fetched_since(run):
        found.append(f"fetched since the run, and used by none of its results: {_some(names)}")
    return [f"note: {text}" for text in found]

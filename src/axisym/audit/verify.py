"""Check the files of a run against its manifest."""

from axisym.audit.manifest import Run
from axisym.files import sha256
from axisym.sunspots.store import NOTE_SUFFIX, RAW


def _unrecorded_inputs(run: Run) -> list[str]:
    folder = run.path(RAW.as_posix())
    names = [
        (RAW / path.relative_to(folder)).as_posix()
        for path in folder.rglob("*")
        if path.is_file() and not path.name.endswith((NOTE_SUFFIX, ".DS_Store"))
    ]
    return sorted(set(names) - run.inputs.keys())


def problems(run: Run) -> list[str]:
    found, withheld = [], run.withheld()
    for name, entry in {**run.inputs, **run.results}.items():
        if name in withheld:
            continue
        if not run.path(name).is_file():
            found.append(f"missing     {name}")
        elif sha256(run.path(name)) != entry["sha256"]:
            found.append(f"changed     {name}")
    unrecorded = [name for name in run.present() if name not in run.results] + _unrecorded_inputs(
        run
    )
    return found + [f"unrecorded  {name}" for name in unrecorded]


def notes(run: Run) -> list[str]:
    """What is as recorded, but worth knowing."""
    other = [name for name, entry in run.inputs.items() if entry.get("pin") == "differs"]
    return [f"note: {name} is not the pinned edition" for name in other] + [
        f"note: {name} rests on files that a later run remade; make it again, or delete it"
        for name in run.outdated
    ]

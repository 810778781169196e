"""The end of a run: its manifest, its summary, and what a strict run must fail on."""

from collections.abc import Iterator
from contextlib import chdir

from axisym.catalogues.observations.first_sightings import read_record
from axisym.configuration import Settings
from axisym.errors import AxisymError
from axisym.pipeline.cycle_plan import CyclePlan
from axisym.pipeline.messages import Sender
from axisym.pipeline.targets import TARGETS
from axisym.provenance.credentials import clean_folder
from axisym.provenance.manifest import Result, earlier_results, write_manifest
from axisym.report.terminal import summary, unexplained

CLAIMS = "results/claims.csv"


def _overtaken_reports(before: dict[str, Result], after: dict[str, Result]) -> list[str]:
    """The reports that were current until this run gave one of their inputs other contents."""
    return [
        name
        for name, result in after.items()
        if name.endswith(".html")
        and name in before
        and not before[name]["outdated"]
        and any(
            source in after and after[source]["sha256"] != checksum
            for source, checksum in result["inputs"].items()
        )
    ]


def _data_failures(settings: Settings, plan: CyclePlan, targets: list[str]) -> Iterator[str]:
    for name in targets:
        target = TARGETS[name]
        if target.cycles and (settings["strict"] or target.needs_every_cycle):
            for key in plan.available(target.cycles):
                record = read_record(f"results/by_cycle/{key}/record.json")
                yield from plan.supply(key).failures(record, strict=settings["strict"])


def conclude(
    settings: Settings, plan: CyclePlan, finished: list[str], user: Sender, *, with_claims: bool
) -> None:
    """`finished` are the targets that are up to date. `with_claims` says that claims.csv is."""
    root = plan.root
    clean_folder(root)
    before = earlier_results(root)
    results = write_manifest(settings, root)["results"]
    for name in _overtaken_reports(before, results):
        user.warn(f"{name} is now outdated: this run replaced tables that it shows")

    with chdir(root):
        text = summary(finished, plan.available, plan.lacks, settings["selections"])
        user.send("summary", text=text)
        failures = list(dict.fromkeys(_data_failures(settings, plan, finished)))
        if settings["strict"] and with_claims and (claims := unexplained()):
            failures.append(f"these differ without a recorded cause: {', '.join(claims)}")
    if failures:
        raise AxisymError("\n  ".join(failures))

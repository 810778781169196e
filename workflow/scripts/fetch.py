"""Obtain one cycle's catalogue files, and list them."""

from pathlib import Path

from axisym.catalogues.fetching.cycle_files import fetch_cycle, shared_store
from axisym.catalogues.known import Cycle
from axisym.configuration import from_snakemake
from axisym.files import read_json, write_json
from axisym.pipeline.cycle_plan import FETCH_MEMORY
from axisym.pipeline.job import Job, run_script


def main(job: Job) -> None:
    request = job.params.request
    cycle = Cycle.from_dict(request["cycle"])
    # The addresses may hold a password, so they are no parameter, which would be recorded.
    addresses = from_snakemake(job.config).get("addresses", {})
    settings = request["settings"] | {"addresses": addresses}
    memory = Path(FETCH_MEMORY.format(run=read_json(job.input.recipe)["run"]))
    with shared_store(settings, memory=memory) as store:
        supply = fetch_cycle(request["catalogue"], cycle, request["own"], store)
    write_json(job.output.supply, supply.as_dict())


if __name__ == "__main__":
    run_script(main, globals())

"""Extract one cycle's first observations."""

from pathlib import Path

from axisym.catalogues.fetching.supply import CycleSupply
from axisym.catalogues.observations.extraction import extract, write_cycle
from axisym.pipeline.job import Job, run_script


def main(job: Job) -> None:
    archive = Path(job.input.archive[0]).read_text() if job.input.archive else ""
    rows, record = extract(CycleSupply.from_dict(job.params.supply), archive)
    write_cycle(rows, record, job.output.births, job.output.record)


if __name__ == "__main__":
    run_script(main, globals())

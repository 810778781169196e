"""Extract one cycle's first observations from a user's catalogue."""

from axisym.catalogues.any_format import read_user_catalogue
from axisym.catalogues.fetching.supply import CycleSupply
from axisym.catalogues.observations.extraction import extract, write_cycle
from axisym.pipeline.job import Job, run_script


def main(job: Job) -> None:
    rows, record = extract(CycleSupply.from_dict(job.params.supply), read_own=read_user_catalogue)
    write_cycle(rows, record, job.output.births, job.output.record)


if __name__ == "__main__":
    run_script(main, globals())

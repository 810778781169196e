"""Extract one cycle's first observations."""

from axisym.catalogues.fetching.supply import CycleSupply
from axisym.catalogues.observations.extraction import extract, write_cycle
from axisym.csv_tables import read_rows
from axisym.pipeline.job import Job, run_script


def main(job: Job) -> None:
    rows, record = extract(CycleSupply.from_dict(job.params.supply), read_rows(*job.input.archive))
    write_cycle(rows, record, job.output.births, job.output.record)


if __name__ == "__main__":
    run_script(main, globals())

"""Measure each catalogue's memory of longitudes, and test whether any longitude outlasts it."""

from axisym.csv_tables import write_rows
from axisym.pipeline.job import Job, run_script
from axisym.sunspots.groups import Groups
from axisym.sunspots.persistence import COLUMNS, persistence_tables


def main(job: Job) -> None:
    every = [Groups.load(path) for path in job.input.births]
    for name, rows in persistence_tables(every, job.params.seed).items():
        write_rows(job.output.named[name], rows, COLUMNS[name])
    for name in ("memory", "memory_scale"):
        job.rests_on(name, "births", "records", "cycles")


if __name__ == "__main__":
    run_script(main, globals())

"""Simulate the level and power of the scan for active longitudes."""

from axisym.csv_tables import write_rows
from axisym.pipeline.job import Job, run_script
from axisym.progress import with_progress
from axisym.simulation.scan_study import DESIGNS, simulate


def main(job: Job) -> None:
    # A scan costs as much as thousands of tests, so it gets two fifths of the replications.
    cycles = max(1, 2 * job.params.replications // 5)
    rows = [
        row
        for design in with_progress(list(DESIGNS))
        for row in simulate(*design, DESIGNS[design], cycles, job.params.terms, job.params.seed)
    ]
    write_rows(job.output.table, rows)


if __name__ == "__main__":
    run_script(main, globals())

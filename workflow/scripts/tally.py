"""Add up the jobs' rejection counts."""

from axisym.csv_tables import write_rows
from axisym.files import read_json
from axisym.pipeline.job import Job, run_script
from axisym.simulation.designs import add_up


def main(job: Job) -> None:
    write_rows(job.output.table, add_up(map(read_json, job.input)))


if __name__ == "__main__":
    run_script(main, globals())

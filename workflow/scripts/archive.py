"""Unpack the authors' archive into a table."""

from axisym.catalogues.formats.archive import unpack
from axisym.csv_tables import write_rows
from axisym.pipeline.job import Job, run_script


def main(job: Job) -> None:
    write_rows(job.output.table, unpack(job.input[0]))


if __name__ == "__main__":
    run_script(main, globals())

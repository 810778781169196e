"""Join the rows that several jobs wrote into one table."""

from axisym.csv_tables import write_rows
from axisym.files import read_json
from axisym.pipeline.job import Job, run_script


def main(job: Job) -> None:
    write_rows(job.output.table, [row for path in job.input for row in read_json(path)])


if __name__ == "__main__":
    run_script(main, globals())

"""Draw a user's own study."""

from axisym.csv_tables import read_rows
from axisym.figures.studies import power_figure
from axisym.figures.style import save
from axisym.pipeline.job import Job, run_script


def main(job: Job) -> None:
    table = read_rows(job.input[0])
    save(power_figure(table, job.wildcards.study, job.params.study), job.output.figure)


if __name__ == "__main__":
    run_script(main, globals())

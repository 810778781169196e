"""Draw the four exercises."""

from axisym.csv_tables import read_rows
from axisym.figures.studies import null_rates_figure, power_figure
from axisym.figures.style import save
from axisym.pipeline.job import Job, run_script


def main(job: Job) -> None:
    table = read_rows(job.input[0])
    save(null_rates_figure(table), job.output.null_rejection_rates)
    for name, study in job.params.studies.items():
        save(power_figure(table, name, study), job.output.named[f"power_{name}"])


if __name__ == "__main__":
    run_script(main, globals())

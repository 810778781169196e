"""Draw the two families, the relative efficiency and the local power."""

from axisym.csv_tables import read_rows
from axisym.figures.studies import contours_figure, efficiency_figure, local_power_figure
from axisym.figures.style import save
from axisym.pipeline.job import Job, run_script


def main(job: Job) -> None:
    save(contours_figure(), job.output.density_contours)
    save(efficiency_figure(read_rows(job.input.efficiency)), job.output.relative_efficiency)
    save(local_power_figure(read_rows(job.input.local_power)), job.output.local_power)
    job.rests_on("density_contours")
    job.rests_on("relative_efficiency", "efficiency")
    job.rests_on("local_power", "local_power")


if __name__ == "__main__":
    run_script(main, globals())

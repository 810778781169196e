"""Draw one cycle's groups and density."""

from axisym.csv_tables import read_rows
from axisym.figures.one_cycle import cycle_figure
from axisym.figures.style import save
from axisym.pipeline.job import Job, run_script
from axisym.sunspots.groups import Groups


def main(job: Job) -> None:
    density, curves = read_rows(job.input.density), read_rows(job.input.curves)
    save(cycle_figure(Groups.load(job.input.births), density, curves), job.output.figure)


if __name__ == "__main__":
    run_script(main, globals())

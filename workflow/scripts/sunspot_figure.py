"""Draw one cycle's groups and density."""

import pandas as pd

from axisym.figures.style import save
from axisym.figures.sunspots import cycle_figure
from axisym.pipeline.job import Job, run_script
from axisym.sunspots.groups import Groups


def main(job: Job) -> None:
    density, curves = pd.read_csv(job.input.density), pd.read_csv(job.input.curves)
    save(cycle_figure(Groups.load(job.input.births), density, curves), job.output.figure)


if __name__ == "__main__":
    run_script(main, globals())

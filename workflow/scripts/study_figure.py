"""Draw a user's own study."""

import pandas as pd

from axisym.figures.simulations import power_figure
from axisym.figures.style import save
from axisym.pipeline.job import Job, run_script


def main(job: Job) -> None:
    table = pd.read_csv(
        job.input[0], keep_default_na=False, dtype={"exercise": str, "alternative": str}
    )
    save(power_figure(table, job.wildcards.study, job.params.study), job.output.figure)


if __name__ == "__main__":
    run_script(main, globals())

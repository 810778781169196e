"""Draw the densities of the two families."""

from axisym.figures.style import save
from axisym.figures.theory import contours_figure
from axisym.pipeline.job import Job, run_script


def main(job: Job) -> None:
    save(contours_figure(), job.output.figure)


if __name__ == "__main__":
    run_script(main, globals())

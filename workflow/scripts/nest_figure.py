"""Draw the level and power of the tests under nests."""

from axisym.figures.all_cycles import read_frame
from axisym.figures.appendix import nests_figure
from axisym.figures.style import save
from axisym.pipeline.job import Job, run_script


def main(job: Job) -> None:
    save(nests_figure(read_frame(job.input[0])), job.output.figure)


if __name__ == "__main__":
    run_script(main, globals())

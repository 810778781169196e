"""Measure the public tests' level on one shape of symmetric data."""

from axisym.files import write_json
from axisym.pipeline.job import Job, run_script
from axisym.simulation.levels import measure


def main(job: Job) -> None:
    rows = measure(job.wildcards.shape, job.params.replications, job.params.seed)
    write_json(job.output.share, rows)


if __name__ == "__main__":
    run_script(main, globals())

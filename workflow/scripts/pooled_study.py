"""Simulate the level and power of the pooled tests, and the coverage of their bounds."""

from axisym.csv_tables import write_rows
from axisym.pipeline.job import Job, run_script
from axisym.progress import with_progress
from axisym.simulation.measured_sun import COLUMNS, pooled_study
from axisym.sunspots.groups import Groups
from axisym.sunspots.persistence import pooled_questions


def main(job: Job) -> None:
    questions = list(pooled_questions([Groups.load(path) for path in job.input.births]))
    rows = []
    for mode, weighting, births, weights in with_progress(questions):
        # A simulated Sun has all the cycles, so it is costly. The main question gets twice as many.
        one_in = 12.5 if (mode, weighting) == (2, "none") else 25
        suns = max(1, int(job.params.replications / one_in))
        rows += pooled_study(births, mode, weighting, weights, suns, job.params.seed)
    write_rows(job.output.pooled_study, rows, COLUMNS["pooled_study"])


if __name__ == "__main__":
    run_script(main, globals())

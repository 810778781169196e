"""Simulate the level and power of the pooled tests, and the coverage of their bounds."""

from axisym.csv_tables import write_rows
from axisym.pipeline.job import Job, run_script
from axisym.progress import with_progress
from axisym.simulation.measured_sun import COLUMNS, pooled_study
from axisym.sunspots.groups import Groups
from axisym.sunspots.persistence import pooled_questions


def main(job: Job) -> None:
    questions = list(pooled_questions([Groups.load(path) for path in job.input.births]))
    suns = max(1, 2 * job.params.replications // 25)  # each has all the cycles
    rows = [
        row
        for mode, weighting, births, weights in with_progress(questions)
        for row in pooled_study(births, mode, weighting, weights, suns, job.params.seed)
    ]
    write_rows(job.output.pooled_study, rows, COLUMNS["pooled_study"])


if __name__ == "__main__":
    run_script(main, globals())

"""Run the paper's tests and density estimate on one cycle."""

from axisym.csv_tables import write_rows
from axisym.pipeline.job import Job, run_script
from axisym.sunspots.analysis import EAST_LIMB_COLUMNS, densities, east_limb_tests, symmetry_tests
from axisym.sunspots.groups import Groups


def main(job: Job) -> None:
    groups = Groups.load(job.input.births)
    intervals, curves = densities(groups)
    write_rows(job.output.tests, symmetry_tests(groups, job.params.terms))
    write_rows(job.output.density, intervals)
    write_rows(job.output.curves, curves)
    without_limb = east_limb_tests(groups, job.params.east_limb)
    write_rows(job.output.east_limb, without_limb, EAST_LIMB_COLUMNS)
    job.rests_on("tests", "births", "record", "terms")
    job.rests_on("east_limb", "births", "record", "east_limb")
    for name in ("density", "curves"):
        job.rests_on(name, "births", "record")


if __name__ == "__main__":
    run_script(main, globals())

"""Pick the groups of one of the user's selections, and run the paper's analysis on them."""

from itertools import compress

from axisym.csv_tables import read_rows, write_rows
from axisym.pipeline.job import Job, run_script
from axisym.sunspots.analysis import densities, symmetry_tests
from axisym.sunspots.groups import Groups
from axisym.sunspots.selections import CONDITION_COLUMNS, select


def main(job: Job) -> None:
    whole = Groups.load(job.input.births)
    kept, steps = select(whole, job.wildcards.name, job.params.selection)
    groups = whole.select(kept)
    write_rows(job.output.births, compress(read_rows(job.input.births), kept))
    write_rows(job.output.conditions, steps, CONDITION_COLUMNS)
    write_rows(job.output.tests, symmetry_tests(groups, job.params.terms))
    write_rows(job.output.density, densities(groups)[0])
    for name in ("births", "conditions", "density"):
        job.rests_on(name, "births", "record", "selection")


if __name__ == "__main__":
    run_script(main, globals())

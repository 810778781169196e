"""Check the theorems on densities, expansions and optimality."""

from axisym.csv_tables import write_rows
from axisym.pipeline.job import Job, run_script
from axisym.simulation.theorems.densities import density_table
from axisym.simulation.theorems.efficient_tests import level_table, noncentrality_table
from axisym.simulation.theorems.expansions import expansion_table
from axisym.simulation.theorems.maximin import maximin_table


def main(job: Job) -> None:
    replications, seed = job.params.replications, job.params.seed
    write_rows(job.output.densities, density_table(seed))
    write_rows(job.output.expansions, expansion_table())
    write_rows(job.output.maximin, maximin_table(replications, seed))
    write_rows(job.output.supplement_levels, level_table(replications, seed))
    write_rows(job.output.noncentralities, noncentrality_table())
    job.rests_on("densities", "seed")
    job.rests_on("expansions")
    job.rests_on("noncentralities")


if __name__ == "__main__":
    run_script(main, globals())

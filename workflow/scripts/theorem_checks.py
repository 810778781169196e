"""Check the theorems on densities, expansions and optimality."""

from axisym.csv_tables import write_rows
from axisym.pipeline.job import Job, run_script
from axisym.simulation import theory


def main(job: Job) -> None:
    replications, seed = job.params.replications, job.params.seed
    write_rows(job.output.densities, theory.density_table(seed))
    write_rows(job.output.expansions, theory.expansion_table())
    write_rows(job.output.maximin, theory.maximin_table(replications, seed))
    write_rows(job.output.supplement_levels, theory.supplement_level_table(replications, seed))
    write_rows(job.output.noncentralities, theory.noncentrality_table())
    job.rests_on("densities", "seed")
    job.rests_on("expansions")
    job.rests_on("noncentralities")


if __name__ == "__main__":
    run_script(main, globals())

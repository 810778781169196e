"""Tabulate efficiency and local power, and check the theorems numerically."""

from axisym.csv_tables import read_rows, write_rows
from axisym.pipeline.job import Job, run_script
from axisym.simulation import theory


def main(job: Job) -> None:
    replications, seed = job.params.replications, job.params.seed
    simulated = read_rows(job.input.simulated)
    write_rows(job.output.efficiency, theory.efficiency_table())
    write_rows(job.output.local_power, theory.local_power_table(job.params.studies, simulated))
    write_rows(job.output.densities, theory.density_table(seed))
    write_rows(job.output.expansions, theory.expansion_table())
    write_rows(job.output.maximin, theory.maximin_table(replications, seed))
    write_rows(job.output.supplement_levels, theory.supplement_level_table(replications, seed))
    write_rows(job.output.noncentralities, theory.noncentrality_table())
    job.rests_on("densities", "seed")
    job.rests_on("local_power", "simulated", "studies")
    for name in ("maximin", "supplement_levels"):
        job.rests_on(name, "replications", "seed")
    for name in ("efficiency", "expansions", "noncentralities"):
        job.rests_on(name)


if __name__ == "__main__":
    run_script(main, globals())

"""Tabulate the relative efficiency, and asymptotic beside simulated power."""

from axisym.csv_tables import read_rows, write_rows
from axisym.pipeline.job import Job, run_script
from axisym.simulation.theory import efficiency_table, local_power_table


def main(job: Job) -> None:
    write_rows(job.output.efficiency, efficiency_table())
    job.rests_on("efficiency")
    simulated = read_rows(job.input.simulated)
    write_rows(job.output.local_power, local_power_table(job.params.studies, simulated))


if __name__ == "__main__":
    run_script(main, globals())

"""Check the measured memory, and the clustered tests at each span, on simulated nests."""

from axisym.csv_tables import write_rows
from axisym.pipeline.job import Job, run_script
from axisym.simulation.measured_sun import COLUMNS, memory_study, span_study
from axisym.sunspots.groups import Groups
from axisym.sunspots.persistence import joined


def main(job: Job) -> None:
    births = joined(map(Groups.load, job.input.births))
    replications, seed = job.params.replications, job.params.seed
    tables = {
        "memory_study": memory_study(births, max(1, replications // 100), seed),
        "span_study": span_study(births, max(1, 2 * replications // 5), seed),
    }
    for name, rows in tables.items():
        write_rows(job.output.named[name], rows, COLUMNS[name])


if __name__ == "__main__":
    run_script(main, globals())

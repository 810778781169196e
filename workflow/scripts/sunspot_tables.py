"""Gather the chosen cycles' tables."""

from axisym.csv_tables import read_rows, write_rows
from axisym.files import read_json
from axisym.pipeline.job import Job, run_script
from axisym.sunspots.summary import provenance_tables

_INPUT_OF = {"tests": "tests", "density": "density", "density_parts": "density"}


def main(job: Job) -> None:
    density = read_rows(*job.input.density)
    tables = {
        "tests": read_rows(*job.input.tests),
        "density": [row for row in density if row["part"] == "whole"],
        "density_parts": density,
        **provenance_tables([read_json(path) for path in job.input.records]),
    }
    for name, rows in tables.items():
        write_rows(job.output.named[name], rows)
        job.rests_on(name, "cycles", _INPUT_OF.get(name, "records"))


if __name__ == "__main__":
    run_script(main, globals())

"""Gather every cycle's tables."""

from axisym.files import read_json
from axisym.pipeline.job import Job, run_script
from axisym.sunspots.across_cycles import join
from axisym.sunspots.summary import provenance_tables
from axisym.tables.output import write_rows


def main(job: Job) -> None:
    tables = join([read_json(path) for path in job.input.shares])
    tables |= provenance_tables([read_json(path) for path in job.input.records])
    for name, rows in tables.items():
        write_rows(job.output[name], rows, None if rows else ["catalogue", "cycle"])


if __name__ == "__main__":
    run_script(main, globals())

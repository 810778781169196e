"""Gather every cycle's tables, combine the cycles, and compare the catalogues."""

from axisym.csv_tables import write_rows
from axisym.files import read_json
from axisym.pipeline.job import Job, run_script
from axisym.sunspots import active_longitudes, overlap, questions, windows
from axisym.sunspots.across_cycles import join
from axisym.sunspots.groups import Groups
from axisym.sunspots.summary import provenance_tables


def main(job: Job) -> None:
    every = [Groups.load(path) for path in job.input.births]
    tables = join([read_json(path) for path in job.input.shares])
    tables |= questions.question_tables(tables)
    tables |= overlap.overlap_tables(every, job.params.terms)
    tables |= windows.window_tables(every, tables["scans"])
    tables |= provenance_tables([groups.record for groups in every])
    columns = active_longitudes.COLUMNS | overlap.COLUMNS | questions.COLUMNS | windows.COLUMNS
    for name, rows in tables.items():
        write_rows(
            job.output.named[name],
            rows,
            columns.get(name, None if rows else ["catalogue", "cycle"]),
        )


if __name__ == "__main__":
    run_script(main, globals())

"""Gather every cycle's tables, combine the cycles, and compare the catalogues."""

from axisym.csv_tables import write_rows
from axisym.files import read_json
from axisym.pipeline.job import Job, run_script
from axisym.sunspots.across_cycles import COLUMNS, cycle_tables
from axisym.sunspots.groups import KEY, Groups
from axisym.sunspots.summary import provenance_tables

# The inputs and parameters behind each table. Those that are not listed rest on `_JOINED`.
_JOINED, _GROUPS = ("births", "records", "shares"), ("births", "records")
_BASES = {
    "combined": ("shares",),
    "overlap": _GROUPS,
    "overlap_tests": (*_GROUPS, "terms"),
    **dict.fromkeys(("coverage", "sources", "accounting"), ("records",)),
}


def main(job: Job) -> None:
    every = [Groups.load(path) for path in job.input.births]
    tables = cycle_tables(every, [read_json(path) for path in job.input.shares], job.params.terms)
    tables |= provenance_tables([groups.record for groups in every])
    for name, rows in tables.items():
        write_rows(job.output.named[name], rows, COLUMNS.get(name, None if rows else KEY))
        job.rests_on(name, "cycles", *_BASES.get(name, _JOINED))


if __name__ == "__main__":
    run_script(main, globals())

"""Extract one cycle's first observations."""

from axisym.files import write_json
from axisym.pipeline.job import Job, run_script
from axisym.sunspots.births import COLUMNS
from axisym.sunspots.extraction import extract
from axisym.tables.output import write_rows


def main(job: Job) -> None:
    rows, record = extract(job.params.supply, next(iter(job.input.archive), None))
    labelled = [{**row, "catalogue": record["catalogue"]} for row in rows]
    write_rows(job.output.births, labelled, [*COLUMNS, "catalogue", "file", "line", "flag"])
    write_json(job.output.record, record)


if __name__ == "__main__":
    run_script(main, globals())

"""Extract one cycle's first observations from a user's catalogue."""

from axisym.catalogues.births import TABLE_COLUMNS
from axisym.catalogues.extraction import extract
from axisym.catalogues.reading import read_user_catalogue
from axisym.catalogues.supply import CycleSupply
from axisym.csv_tables import write_rows
from axisym.files import write_json
from axisym.pipeline.job import Job, run_script


def main(job: Job) -> None:
    rows, record = extract(CycleSupply.from_dict(job.params.supply), read_own=read_user_catalogue)
    labelled = [{**row, "catalogue": record["catalogue"]} for row in rows]
    write_rows(job.output.births, labelled, TABLE_COLUMNS)
    write_json(job.output.record, record)


if __name__ == "__main__":
    run_script(main, globals())

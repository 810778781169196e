"""Unpack the authors' archive into a table."""

from axisym.catalogues.formats.archive import unpack
from axisym.files import write_bytes
from axisym.pipeline.job import Job, run_script


def main(job: Job) -> None:
    write_bytes(job.output.table, unpack(job.input[0]).encode())


if __name__ == "__main__":
    run_script(main, globals())

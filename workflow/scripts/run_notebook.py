"""Execute a notebook."""

from axisym.files import write_bytes
from axisym.pipeline.job import Job, run_script
from axisym.report.notebooks import execute


def main(job: Job) -> None:
    write_bytes(job.output.notebook, execute(job.wildcards.name, list(job.input.births)).encode())


if __name__ == "__main__":
    run_script(main, globals())

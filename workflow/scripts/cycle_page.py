"""Write the page of one cycle or selection."""

from axisym.files import write_bytes
from axisym.pipeline.job import Job, run_script
from axisym.report.finding import cycle_page


def main(job: Job) -> None:
    page = cycle_page(list(job.input), job.output.page, **vars(job.params))
    write_bytes(job.output.page, page.encode())


if __name__ == "__main__":
    run_script(main, globals())

"""Write the report on every cycle."""

from axisym.files import write_bytes
from axisym.pipeline.job import Job, run_script
from axisym.report.finding import cycles_report
from axisym.report.manuscript import METHOD


def main(job: Job) -> None:
    page = cycles_report(list(job.input), job.output.page, method=METHOD, **vars(job.params))
    write_bytes(job.output.page, page.encode())


if __name__ == "__main__":
    run_script(main, globals())

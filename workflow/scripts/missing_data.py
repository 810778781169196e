"""Stop a run that needs cycles whose files cannot be had."""

from axisym.catalogues.fetching.supply import missing_files_error
from axisym.pipeline.job import Job, run_script


def main(job: Job) -> None:
    raise missing_files_error(job.params.lacks)


if __name__ == "__main__":
    run_script(main, globals())

"""Write the demo's made-up catalogue."""

from axisym.catalogues.observations.synthetic import synthetic_catalogue
from axisym.files import write_bytes
from axisym.pipeline.job import Job, run_script


def main(job: Job) -> None:
    write_bytes(job.output.catalogue, synthetic_catalogue(job.params.seed))


if __name__ == "__main__":
    run_script(main, globals())

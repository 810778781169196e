"""Put one cycle's asymmetry through the robustness analyses."""

from axisym.files import write_json
from axisym.pipeline.job import Job, run_script
from axisym.sunspots.groups import Groups
from axisym.sunspots.robustness import scrutinise


def main(job: Job) -> None:
    tables = scrutinise(Groups.load(job.input.births), job.params.robustness, job.params.seed)
    write_json(job.output.share, tables)


if __name__ == "__main__":
    run_script(main, globals())

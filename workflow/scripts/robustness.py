"""Put one cycle's asymmetry through the robustness analyses, and draw its scan."""

from axisym.figures.longitudes import longitude_time_figure
from axisym.figures.style import save
from axisym.files import write_json
from axisym.pipeline.job import Job, run_script
from axisym.sunspots.groups import Groups
from axisym.sunspots.robustness import scan_of_row, scrutinise


def main(job: Job) -> None:
    groups = Groups.load(job.input.births)
    tables = scrutinise(groups, job.params.robustness, job.params.seed)
    write_json(job.output.share, tables)

    rows = tables["active_longitudes"]
    scan = scan_of_row(groups, rows[0]) if rows else None
    positions = groups.times, groups.latitudes, groups.longitudes
    save(longitude_time_figure(*positions, scan, title=groups.title), job.output.figure)


if __name__ == "__main__":
    run_script(main, globals())

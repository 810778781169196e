"""Draw one cycle's longitudes against time, with its scan for active longitudes."""

from axisym.figures.longitudes import longitude_time_figure
from axisym.figures.style import save
from axisym.files import read_json
from axisym.pipeline.job import Job, run_script
from axisym.sunspots.groups import Groups
from axisym.sunspots.robustness import scan_of_row


def main(job: Job) -> None:
    groups = Groups.load(job.input.births)
    rows = read_json(job.input.share)["active_longitudes"]
    scan = scan_of_row(groups, rows[0]) if rows else None
    figure = longitude_time_figure(
        groups.times, groups.latitudes, groups.longitudes, scan, title=groups.title
    )
    save(figure, job.output.figure)


if __name__ == "__main__":
    run_script(main, globals())

"""Measure and draw what the page of one cycle or selection shows."""

from axisym.catalogues.observations.first_sightings import read_record
from axisym.csv_tables import read_rows, write_rows
from axisym.figures.longitudes import longitude_time_figure
from axisym.figures.one_cycle import evidence_figure, latitudes_figure
from axisym.figures.style import save
from axisym.pipeline.job import Job, run_script
from axisym.stats.distributions.draws import stream
from axisym.sunspots.analysis import asymmetry, densities
from axisym.sunspots.groups import Groups
from axisym.sunspots.looks import LOOK_COLUMNS, monthly_looks
from axisym.sunspots.selections import can_grow


def main(job: Job) -> None:
    groups = Groups.from_rows(read_rows(job.input.births), read_record(job.input.record))
    terms, name = job.params.terms, job.params.selection
    fits = [
        {"mode": mode, **fit, "days": groups.days[-1]}
        for mode in (1, 2)
        if (fit := asymmetry(groups, terms, mode))
    ]
    looks = []
    if can_grow(groups.record, read_rows(*job.input.conditions)):
        looks = monthly_looks(groups, terms, stream(job.params.seed, "monthly_looks"))
    write_rows(job.output.asymmetry, fits)
    write_rows(job.output.looks, looks, LOOK_COLUMNS)

    title = f"{name}, from {groups.title}" if name else groups.title
    # Estimating the density again is quicker than waiting for the job that writes its table.
    belts, curves = densities(groups)
    positions = groups.times, groups.latitudes, groups.longitudes
    save(evidence_figure(groups, fits, looks, title), job.output.evidence)
    save(longitude_time_figure(*positions, title=title), job.output.longitudes)
    save(latitudes_figure(groups, belts, curves, title), job.output.latitudes)
    job.rests_on("asymmetry", "births", "terms")
    job.rests_on("looks", "births", "record", "conditions", "terms", "seed")
    job.rests_on("evidence", "births", "record", "conditions", "terms", "seed")
    job.rests_on("longitudes", "births", "record")
    job.rests_on("latitudes", "births", "record")


if __name__ == "__main__":
    run_script(main, globals())

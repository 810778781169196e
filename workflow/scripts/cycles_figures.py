"""Draw the groups of all cycles, and their memory of longitude."""

from axisym.figures import all_cycles
from axisym.figures.style import save
from axisym.pipeline.job import Job, run_script
from axisym.sunspots.groups import Groups


def main(job: Job) -> None:
    memory, scales = map(all_cycles.read_frame, (job.input.memory, job.input.memory_scale))
    for name, is_main in (("memory", True), ("memory_in_other_catalogues", False)):
        figure = all_cycles.memory_figure(memory, scales[scales["main"] == is_main])
        save(figure, job.output.named[name])
        job.rests_on(name, "memory", "memory_scale")

    every = [Groups.load(path) for path in job.input.births]
    save(all_cycles.butterfly_figure(every), job.output.butterfly)
    save(all_cycles.longitudes_figure(every), job.output.longitudes_by_cycle)
    save(all_cycles.catalogues_figure(every), job.output.dpd_against_noaa)
    save(all_cycles.east_limb_figure(every, job.params.east_limb), job.output.east_limb)
    for name in ("butterfly", "longitudes_by_cycle", "dpd_against_noaa"):
        job.rests_on(name, "births", "records", "cycles")
    job.rests_on("east_limb", "births", "records", "cycles", "east_limb")


if __name__ == "__main__":
    run_script(main, globals())

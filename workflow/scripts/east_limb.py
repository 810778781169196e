"""Run the paper's tests about the pole without the groups first seen at the east limb."""

from axisym.csv_tables import write_rows
from axisym.pipeline.job import Job, run_script
from axisym.sunspots.analysis import PAPER_TESTS
from axisym.sunspots.groups import POLE, Groups


def main(job: Job) -> None:
    rows = []
    for groups in map(Groups.load, job.input.births):
        points = groups.points[groups.born_in_sight(job.params.east_limb)]
        key = {**groups.key, "east_limb": job.params.east_limb, "n": len(points)}
        for name, test in PAPER_TESTS.items():
            rows.append({**key, "test": name, "pvalue": test(points, POLE).pvalue})
    write_rows(job.output.table, rows)


if __name__ == "__main__":
    run_script(main, globals())

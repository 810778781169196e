"""Simulate the tests and scans on nests of given sizes and lifetimes."""

from itertools import chain

from axisym.csv_tables import write_rows
from axisym.pipeline.job import Job, run_script
from axisym.progress import with_progress
from axisym.simulation.nests import SCAN_DESIGNS, TEST_DESIGNS, simulate_scan, simulate_tests


def main(job: Job) -> None:
    cycles, terms, seed = job.params.replications, job.params.terms, job.params.seed
    scans = max(1, 2 * cycles // 5)  # A scan costs as much as thousands of tests.
    if terms is None:  # span_study is the main check of the default tests, so fewer are enough.
        cycles, scans = max(1, cycles // 10), max(1, scans // 5)
    by_test = [simulate_tests(*each, cycles, terms, seed) for each in with_progress(TEST_DESIGNS)]
    by_scan = [simulate_scan(*each, scans, terms, seed) for each in with_progress(SCAN_DESIGNS)]
    write_rows(job.output.nests, chain(*by_test))
    write_rows(job.output.scan_study, chain(*by_scan))


if __name__ == "__main__":
    run_script(main, globals())

"""Measure speed and memory: `python benchmarks/run.py [NAME ...]`. Prints a Markdown table.

Times are in yardsticks, the CPU time of 1e8 normal draws, measured around each timing because
shared machines change speed from one minute to the next.
"""

import os

os.environ["OMP_NUM_THREADS"] = "1"  # This must be set before NumPy loads.

import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import tracemalloc
import warnings
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

import axisym
from axisym.bundle import REFERENCE, ROOT
from axisym.catalogues.known import read_published
from axisym.catalogues.observations.first_sightings import histories
from axisym.configuration import load_settings, read_yaml
from axisym.provenance.environment import machine
from axisym.simulation import runner
from axisym.simulation.designs import cells

Rows = Iterator[tuple[str, str]]
REPEATS = 3
YARDSTICKS: list[float] = []


class Cost(NamedTuple):
    cpu: float
    wall: float
    megabytes: float


def yardstick() -> float:
    rng, buffer, start = np.random.default_rng(), np.empty(100_000), time.process_time()
    for _ in range(1000):
        rng.standard_normal(out=buffer)
    YARDSTICKS.append(time.process_time() - start)
    return YARDSTICKS[-1]


def in_process(work: Callable[[], object]) -> float:
    ratios = []
    for _ in range(REPEATS):
        unit, start = yardstick(), time.process_time()
        work()
        ratios.append((time.process_time() - start) / unit)
    return statistics.median(ratios)


def command(folder: str, *words: object) -> Cost:
    """`axisym run`, with every process that it starts."""
    return timed([sys.executable, "-m", "axisym", "run", *map(str, words), "--directory", folder])


def timed(start_of_line: list[str], **variables: str) -> Cost:
    line, environment = [*start_of_line, "--offline", "--cores", "2"], os.environ | variables
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # ./replicate drops it too.
    before, start = yardstick(), time.perf_counter()
    process = subprocess.Popen(
        line, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    wall = time.perf_counter() - start
    if status:
        sys.exit(f"failed: {' '.join(line)}")
    unit = (before + yardstick()) / 2
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return Cost((usage.ru_utime + usage.ru_stime) / unit, wall / unit, megabytes)


def fresh(*words: object) -> Cost:
    with tempfile.TemporaryDirectory() as folder:
        return command(folder, *words)


def spread(values: list[float]) -> str:
    return f"{statistics.median(values):.1f} ({min(values):.1f} to {max(values):.1f})"


def study() -> Rows:
    costs = [
        fresh("rejections").cpu - fresh("rejections", "--replications", 10).cpu
        for _ in range(REPEATS)
    ]
    yield "The four exercises, CPU less that of 10 replications", spread(costs)
    base, tenfold = (fresh("rejections", "--replications", n) for n in (10, 50_000))
    yield (
        "Ten times the replications",
        f"{(tenfold.cpu - base.cpu) / statistics.median(costs):.1f} times the CPU",
    )
    yield "Peak memory of any process, at 50,000 replications", f"{tenfold.megabytes:.0f} MB"


def mirror() -> str:
    if not (folder := load_settings({})["mirror"]):
        sys.exit("this benchmark needs a mirror: set AXISYM_MIRROR")
    return folder


def clone() -> Rows:
    costs = []
    for _ in range(REPEATS):
        with tempfile.TemporaryDirectory() as folder:
            subprocess.run(["git", "clone", "--quiet", ROOT, f"{folder}/clone"], check=True)
            line = [f"{folder}/clone/replicate", "--mirror", mirror(), "--directory", folder]
            caches = {"PIP_CACHE_DIR": f"{folder}/pip", "UV_CACHE_DIR": f"{folder}/uv"}
            costs.append(timed(line, **caches).wall)
    yield "Fresh clone to report, with no installer's cache, wall time", spread(costs)


def cycles() -> Rows:
    costs = [fresh("cycles", "--strict", "--mirror", mirror()).wall for _ in range(REPEATS)]
    yield "`axisym run cycles`, wall time", spread(costs)


def replication() -> Rows:
    whole, idle, words = [], [], ("--strict", "--mirror", mirror())
    for _ in range(REPEATS):
        with tempfile.TemporaryDirectory() as folder:
            whole.append(command(folder, *words).wall)
            idle.append(command(folder, *words).wall)
    yield "The default run, wall time", spread(whole)
    yield "A run with nothing to do, wall time", spread(idle)


def page() -> Rows:
    """The mirror gains one made-up report before each run."""
    costs = []
    with tempfile.TemporaryDirectory() as folder:
        (reports := Path(folder, "mirror")).mkdir()
        shutil.copy(Path(mirror(), "mount_wilson_dataset.csv"), reports)
        words = ("sunspots", "--catalogue", "srs", "--cycles", 25, "--mirror", reports)
        command(folder, *words)
        for day in range(12, 12 + REPEATS):
            lines = [f":Product: 06{day}SRS.txt", f":Issued: 2026 Jun {day} 0030 UTC"]
            lines += ["I.  Regions with Sunspots.", "Nmbr Location  Lo  Area  Z   LL   NN Mag Type"]
            lines += [f"45{day} N10E20   100  0040 Cso  05   06 Beta", "IA. H-alpha Plages", ""]
            (reports / f"202606{day}SRS.txt").write_text("\n".join(lines))
            costs.append(command(folder, *words).wall)
    yield "The running cycle's page after one new daily report, wall time", spread(costs)


def library() -> Rows:
    def sample(n: int, p: int) -> np.ndarray:
        x = np.random.default_rng(0).normal(size=(n, p))
        return x / np.linalg.norm(x, axis=1, keepdims=True)

    def measure(title: str, function: Callable[..., object], n: int, p: int) -> tuple[str, str]:
        x, theta = sample(n, p), np.ones(p)
        tracemalloc.start()
        function(x, theta)
        peak = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        cost = in_process(lambda: function(x, theta))
        return f"{title}, n = {n:,}, p = {p:,}", f"{cost:.2f}, with {peak:.0f} MB beyond the input"

    def omnibus(x: np.ndarray, _: np.ndarray) -> object:
        with warnings.catch_warnings(action="ignore"):  # Uniform points have no clear axis.
            return axisym.omnibus_test(x, rng=0)

    def density(x: np.ndarray, theta: np.ndarray) -> object:
        return axisym.CosineDensity(x, theta).highest_density_set()

    yield measure("`hybrid_test`", axisym.hybrid_test, 10_000_000, 3)
    yield measure("`hybrid_test`", axisym.hybrid_test, 200, 5000)
    yield measure("`omnibus_test`, estimated axis", omnibus, 100_000, 3)
    yield measure("`gine_test`", axisym.gine_test, 50_000, 4)
    yield measure("`CosineDensity` and its set", density, 50_000, 3)


def catalogue() -> Rows:
    def cost(count: int) -> float:
        times = (datetime(1980, 1, 1) + timedelta(hours=row / 4) for row in range(count))
        fields = "           1     2     3     4  11.50 222.25 -40.00 100.00 0.5000\n"
        text = "".join(f"g {t:%Y %m %d %H %M %S}{k // 6:7d}{fields}" for k, t in enumerate(times))

        def first_observations() -> object:
            reading = read_published(text.encode(), "made up")
            return reading and histories(reading.sightings)

        return in_process(first_observations)

    yield (
        "Ten times the catalogue's rows (50,000 to 500,000)",
        f"{cost(500_000) / cost(50_000):.1f} times the CPU",
    )


def reading() -> Rows:
    rng, count = np.random.default_rng(0), 1_000_000
    columns = {"lat": rng.uniform(-90, 90, count), "lon": rng.uniform(0, 360, count)}
    columns |= {name: rng.normal(size=count) for name in "cefghjkmop"}
    with tempfile.TemporaryDirectory() as folder:
        pd.DataFrame(columns).round(4).to_csv(path := f"{folder}/rows.csv", index=False)
        ours = in_process(lambda: axisym.read_directions(path))
        theirs = in_process(lambda: pd.read_csv(path, usecols=["lat", "lon"]))
    yield (
        "`read_directions`, a million rows of 12 columns",
        f"{ours / theirs:.1f} times pandas on the two that it uses",
    )


def precision() -> Rows:
    moved = total = 0
    for cell in cells(read_yaml(REFERENCE / "studies.yaml")["simulations"]):
        law = runner.sampler(cell.p, cell.law)
        for block in range(-(-5000 // cell.block_size)):
            points = runner.draw_block(cell, law, 2020, block, 5000)
            single, double = (runner.decisions(cell, x) for x in (points, points.astype(float)))
            moved += sum(int((single[test] != double[test]).sum()) for test in cell.tests)
            total += points.shape[1] * len(cell.tests)
    yield "Decisions that change in double precision", f"{moved} of {total:,}"


BENCHMARKS = {
    work.__name__: work
    for work in (clone, replication, cycles, page, study, library, reading, catalogue, precision)
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
        sys.exit(f"no benchmark {unknown.pop()}; choose from {', '.join(BENCHMARKS)}")
    print("| Work | Measured |\n|---|---|")
    for name in sys.argv[1:] or BENCHMARKS:
        for title, result in BENCHMARKS[name]():
            print(f"| {title} | {result} |", flush=True)
    if YARDSTICKS:
        print(f"\nOne yardstick: {spread(YARDSTICKS)} s, on {', '.join(machine().values())}.")

import os
import resource
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest
from helpers import axisym, offline_environment, remade, stamps

TABLE = Path("results/simulations/rejections.csv")
SPLIT = ("run", "rejections", "--replications", "300", "--config", "split.yaml")


def start(folder):
    Path(folder, "split.yaml").write_text("points_per_job: 900000")
    command = [sys.executable, "-m", "axisym", *SPLIT]
    return subprocess.Popen(command, cwd=folder, env=offline_environment(), start_new_session=True)


def wait_for(process, folder, pattern, count=1):
    deadline = time.monotonic() + 120
    while len(list(Path(folder).glob(pattern))) < count:
        assert process.poll() is None
        assert time.monotonic() < deadline
        time.sleep(0.005)


def kill(process):
    os.killpg(process.pid, signal.SIGKILL)
    process.wait()


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("undisturbed")
    axisym(*SPLIT[:4], "--cores", 1, cwd=folder)
    return (folder / TABLE).read_bytes()


@pytest.mark.slow
@pytest.mark.xdist_group("faults")
@pytest.mark.parametrize(
    ("pattern", "count"),
    [
        ("results/simulations/parts/*.json", 4),
        ("logs/snakemake.log", 1),
        ("logs/simulate/*/*.log", 1),
        (str(TABLE), 1),
    ],
)
def test_the_same_command_finishes_after_a_kill(pattern, count, undisturbed, tmp_path):
    process = start(tmp_path)
    wait_for(process, tmp_path, pattern, count)
    kill(process)
    before = stamps(tmp_path)
    axisym(*SPLIT)
    assert TABLE.read_bytes() == undisturbed
    axisym("verify")
    if count > 1:  # finished jobs are not done again
        assert before.keys() - remade(tmp_path, before)


def test_a_second_run_in_the_same_folder_is_refused(tmp_path):
    process = start(tmp_path)
    try:
        wait_for(process, tmp_path, "logs/snakemake.log")
        os.killpg(process.pid, signal.SIGSTOP)
        refusal = axisym("run", "demo", status=1).stderr
        (worker,) = psutil.Process(process.pid).children()
        assert "another run is already working" in refusal
        assert f"process {worker.pid} " in refusal
    finally:
        kill(process)


@pytest.mark.parametrize(
    "number", [signal.SIGTERM, pytest.param(signal.SIGHUP, marks=pytest.mark.slow)]
)
def test_a_signal_stops_snakemake_and_its_jobs(number, tmp_path):
    command = [sys.executable, "-m", "axisym", "run", "rejections", "--replications", "500000"]
    process = subprocess.Popen(
        command,
        env=offline_environment(),
        start_new_session=True,
        preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),  # the tests may be under nohup
    )
    try:
        wait_for(process, tmp_path, "logs/simulate/*/*.log")
        started = psutil.Process(process.pid).children(recursive=True)
        process.send_signal(number)
        assert process.wait(60) == 128 + number
        _, alive = psutil.wait_procs(started, 5)
        assert len(started) >= 2
        assert not [job for job in alive if job.status() != psutil.STATUS_ZOMBIE]
    finally:
        with suppress(ProcessLookupError):
            kill(process)
    assert "another run" not in axisym("run", "rejections", "--replications", 2).stderr


@pytest.mark.parametrize("room", [300, pytest.param(100_000, marks=pytest.mark.slow)])
def test_a_write_that_runs_out_of_room(room):
    """A limit on file size fails a write half-way, as a full disk does, and needs no privilege."""

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    assert "File too large" in axisym("run", "demo", status=1, preexec_fn=limit).stderr
    assert not Path("results/demo/synthetic_catalogue.txt").exists()
    assert not Path("results/manifest.json").exists()
    if room > 300:
        axisym("run", "demo")
        axisym("verify")


@pytest.mark.slow
def test_a_folder_that_cannot_be_written():
    Path("results").touch()  # permissions would not stop the superuser
    assert "results" in axisym("run", "demo", status=1).stderr
    assert "Not a directory" in axisym("run", "--directory", "results/sub", status=1).stderr

"""The same command, again and again, against a server on loopback that asks for a password."""

import io
import json
import subprocess
import tarfile
import zipfile
from datetime import date
from pathlib import Path

import pytest
from helpers import ROOT, axisym, noaa_year, remade, srs_report, stamps
from servers import addresses

pytestmark = pytest.mark.slow
SECRET = "hunter2"
COMMAND = "run sunspots --catalogue noaa --cycles 24 --config c.yaml --cores 1".split()  # noqa: SIM905


def configure(server):
    guarded = {
        series: [f"{url.replace('//', f'//me:{SECRET}@')}?key={SECRET}"]
        for series, (url,) in addresses(server).items()
    }
    settings = {"addresses": guarded, "download": {"backoff": 0}, "daily_reports": {"pause": 0}}
    Path("run").mkdir()
    Path("run/c.yaml").write_text(json.dumps(settings))


def files_with_the_secret():
    files = filter(Path.is_file, Path().rglob("*"))
    return [path.as_posix() for path in files if SECRET.encode() in path.read_bytes()]


def run(*words, **more):
    done = axisym(*COMMAND, *words, cwd="run", env={"AXISYM_OFFLINE": "0"}, **more)
    assert SECRET not in done.stdout + done.stderr
    return done


def test_a_hole_is_shown_fails_strict_and_is_mended_with_no_leak(serve):
    answers = {2014: noaa_year(2014, days=200)}
    server = serve(lambda path: answers.get(int(path[2:6])) or noaa_year(int(path[2:6])))
    configure(server)

    first = run("--strict", status=1)
    assert "Cycle 24 (NOAA, partial)" in first.stdout
    assert "has a hole" in first.stderr

    made = stamps(Path("run"))
    answers[2014] = 503
    assert "HTTP 503" in run().stderr
    assert remade(Path("run"), made) <= {"results/manifest.json"}  # It records `strict`.

    answers.clear()
    mended = run("--strict")
    assert "g2014.txt has 26 row(s) added" in mended.stderr
    assert "partial" not in mended.stdout

    server.seen.clear()
    run("--strict")
    assert [path[:6] for path in server.seen] == ["/g2014"]  # It confirms the new copy.
    run("--strict")
    assert len(server.seen) == 1

    axisym("verify", cwd="run")
    axisym("export", "../crate.zip", cwd="run")
    with zipfile.ZipFile("crate.zip") as crate:
        crate.extractall("crate")
    assert files_with_the_secret() == ["run/c.yaml"]


def test_a_run_of_one_cycle_cleans_all_that_the_release_leaked(serve, mirror):
    packed = subprocess.run(["git", "-C", ROOT, "archive", "0076c79"], capture_output=True)
    if packed.returncode:
        pytest.skip("needs the release in git's history")
    with tarfile.open(fileobj=io.BytesIO(packed.stdout)) as source:
        source.extractall("release", filter="data")

    def answer(path):
        if path.startswith("/table"):
            return (mirror / "mount_wilson_dataset.csv").read_bytes()
        if "SRS" in path:
            return srs_report(date.fromisoformat(path[1:9]), [])
        return noaa_year(int(path[2:6]))

    configure(serve(answer, keep_alive=True))
    release = {"AXISYM_OFFLINE": "0", "PYTHONPATH": str(Path("release/src").absolute())}
    words = "run sunspots --catalogue srs --cycles 25 --config c.yaml --cores 1"
    axisym(*words.split(), cwd="run", env=release)
    assert "run/results/by_cycle/srs_25/record.json" in files_with_the_secret()
    run()
    assert files_with_the_secret() == ["run/c.yaml"]
    axisym("verify", cwd="run")

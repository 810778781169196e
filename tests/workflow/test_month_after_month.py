"""The same command, again and again, against a server on loopback that asks for a password."""

import json
import zipfile
from pathlib import Path

import pytest
from helpers import axisym, noaa_year, remade, stamps
from servers import addresses

pytestmark = pytest.mark.slow
SECRET = "hunter2"
COMMAND = "run sunspots --catalogue noaa --cycles 24 --config c.yaml --cores 1".split()  # noqa: SIM905


def run(*words, **more):
    done = axisym(*COMMAND, *words, cwd="run", env={"AXISYM_OFFLINE": "0"}, **more)
    assert SECRET not in done.stdout + done.stderr
    return done


def test_a_hole_is_shown_fails_strict_and_is_mended_with_no_leak(serve):
    answers = {2014: noaa_year(2014, days=200)}
    server = serve(lambda path: answers.get(int(path[2:6])) or noaa_year(int(path[2:6])))
    guarded = server.address.replace("//", f"//me:{SECRET}@") + f"/g{{year}}.txt?key={SECRET}"
    settings = {"addresses": addresses(server) | {"NOAA": [guarded]}, "download": {"backoff": 0}}
    Path("run").mkdir()
    Path("run/c.yaml").write_text(json.dumps(settings))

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
    assert server.seen == []

    axisym("verify", cwd="run")
    axisym("export", "../crate.zip", cwd="run")
    with zipfile.ZipFile("crate.zip") as crate:
        crate.extractall("crate")
    files = [path for path in Path().rglob("*") if path.is_file()]
    assert [path.name for path in files if SECRET.encode() in path.read_bytes()] == ["c.yaml"]

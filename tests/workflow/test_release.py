"""What earlier releases stored still opens."""

import hashlib
import io
import json
import subprocess
import tarfile
from pathlib import Path

import pandas as pd
import pytest
from helpers import ROOT, axisym, call, noaa_mirror, noaa_year

from axisym.provenance.compare import released_columns

RELEASES = ["666090b", "0076c79"]
SETTINGS = {
    "seed": 2020,
    "replications": 5,
    "points_per_job": 50000000,
    "catalogue": "noaa",
    "cycles": [24],
    "cycle_starts": {},
    "catalogues": {"srs": {"file": "mine.csv", "columns": {}}},
    "robustness": {"terms": 6, "east_limb": 60, "least_area": 10},
    "studies": {},
    "mirror": None,
    "offline": True,
    "strict": False,
    "refresh": False,
    "accept_other_editions": False,
    "addresses": {},
    "download": {"timeout": 20, "retries": 2, "backoff": 1},
}


def write_own_catalogue():
    rows = [f"2021-03-{day:02},{day},{day},{day * 11}\n" for day in range(1, 29)]
    Path("mine.csv").write_text("time,group,latitude,longitude\n" + "".join(rows))
    Path("c.yaml").write_text(json.dumps(SETTINGS))


def test_a_folder_in_the_first_format(capsys):
    def saved(name, content):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(content)
        return hashlib.sha256(content).hexdigest()

    raw, table = "data/raw/noaa/g2010.txt", "results/old.csv"
    note = {"year": 2010, "source": "official", "address": "https://example.org/g2010.txt"}
    note |= {"sha256": saved(raw, noaa_year(2010)), "pin": "not pinned"}
    saved(raw + ".source.json", json.dumps(note).encode())
    result = {
        "sha256": saved(table, b"n\n1\n"),
        "rule": "births",
        "script": "workflow/scripts/a.py",
    }
    result |= {"code_sha256": "0" * 64, "packages": "", "parameters": {}, "outdated": False}
    manifest = {
        "format_version": 1,
        "finished": "2026-12-01T00:00:00Z",
        "code": {
            "version": "1.0.0",
            "commit": None,
            "uncommitted_changes": None,
            "sha256": "0" * 64,
        },
        "configuration": SETTINGS,
        "seeds": {"root": 2020, "derivation": ""},
        "packages": dict.fromkeys(["numpy", "scipy", "pandas", "matplotlib", "snakemake"], "1"),
        "platform": dict.fromkeys(["python", "system", "architecture", "processor"], ""),
        "inputs": {raw: note},
        "accounting": {},
        "results": {table: result | {"inputs": {raw: note["sha256"]}}},
    }
    saved("results/manifest.json", json.dumps(manifest).encode())
    assert "All 1 results and 1 inputs match" in call(capsys, "verify")[0]
    assert "example.org" in call(capsys, "trace", table)[0]
    call(capsys, "export", "crate")
    assert "The runs agree" in call(capsys, "compare", ".", "crate")[0]


@pytest.mark.xdist_group("bare_run")
def test_every_released_column_is_still_written(bare_run):
    tables = [path.relative_to(bare_run[0]) for path in (bare_run[0] / "results").rglob("*.csv")]
    promised = {path: released_columns(path.as_posix()) for path in tables}
    assert sum(map(bool, promised.values())) >= 20
    for path, columns in promised.items():
        assert set(columns) <= set(pd.read_csv(bare_run[0] / path, nrows=0).columns), path


@pytest.fixture(params=RELEASES)
def released(request, tmp_path):
    """The environment in which `axisym` is the release."""
    packed = subprocess.run(["git", "-C", ROOT, "archive", request.param], capture_output=True)
    if packed.returncode:
        pytest.skip("needs the release in git's history")
    with tarfile.open(fileobj=io.BytesIO(packed.stdout)) as source:
        source.extractall("release", filter="data")
    return {"PYTHONPATH": str(tmp_path / "release/src")}


@pytest.mark.slow
def test_the_default_run_remakes_the_releases_own(released):
    Path("c.yaml").write_text("{replications: 5, robustness: {terms: 6}}")
    axisym("run", "--config", "c.yaml", env=released)
    axisym("export", "before")
    axisym("run", "--config", "c.yaml")
    assert not Path("set-aside/results").exists()
    assert "outdated" not in axisym("verify").stdout
    assert "The runs agree" in axisym("compare", "before", ".").stdout


@pytest.mark.slow
def test_a_run_that_the_release_itself_made(released):
    mirror = noaa_mirror(Path("mirror"), range(2008, 2020))
    write_own_catalogue()
    words = ["run", "sunspots", "rejections", "--config", "c.yaml"]
    axisym(*words, "--mirror", mirror, "--directory", "old", env=released)
    assert "noaa/g2008.txt" in axisym("trace", "sunspots/tests.csv", "--directory", "old").stdout
    axisym("verify", "old")
    axisym("export", "crate", "--directory", "old")
    assert Path("crate/results/sunspots/tests.csv").exists()

    axisym(*words, "--directory", "old")
    assert not Path("old/set-aside/results").exists()
    assert "outdated" not in axisym("verify", "old").stdout
    assert "The runs agree" in axisym("compare", "crate", "old").stdout
    # A catalogue of the user's own may have the name of one that came later.
    own = axisym(*words, "--catalogue", "srs", "--cycles", 25, "--directory", "old").stdout
    assert " 28 " in own

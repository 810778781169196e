"""Machines as people have them."""

import os
import sys
import time
from pathlib import Path

import pytest
from helpers import ROOT, axisym, call, noaa_mirror

from axisym.cli.profiles import profile_arguments


@pytest.mark.slow
def test_an_awkward_machine(tmp_path):
    raw = Path("data/raw/noaa")
    raw.parent.mkdir(parents=True)
    noaa_mirror(raw, range(2008, 2020))
    for name in ("slurm", "profiles/default"):
        Path(name).mkdir(parents=True)
    Path("profiles/default/config.yaml").write_text("executor: nonesuch\n")
    Path("home").touch()  # no folder can be made in it, even by the superuser
    scratch = tmp_path / ("t" * 120)
    scratch.mkdir()
    env = {
        "HOME": str(tmp_path / "home"),
        "XDG_CACHE_HOME": "",
        "TMPDIR": str(scratch),
        "MPLBACKEND": "module://ipympl.backend_nbagg",
    }
    ahead = time.time() + 3 * 3600
    for dated in ("data/raw/noaa/g2012.txt", "results/by_cycle/noaa_24/births.csv"):
        os.utime(dated, (ahead, ahead))
        Path("results/by_cycle/noaa_24/tests.csv").unlink(missing_ok=True)
        axisym("run", "--catalogue", "noaa", "--cycles", 24, "--replications", 5, env=env)
    axisym("verify", env=env)
    Path("x.csv").write_text("lat,lon\n" + "".join(f"{40 + k % 7},{k * 9}\n" for k in range(40)))
    axisym("test", "x.csv", "--plot", "x.png", env=env)


def test_profiles(monkeypatch):
    monkeypatch.setattr("axisym.cli.profiles.find_spec", lambda name: True)
    Path("slurm").mkdir()
    assert str(ROOT / "profiles/slurm") in profile_arguments("slurm")
    Path("site").mkdir()
    Path("site/config.yaml").write_text("default-resources: {slurm_account: '007', runtime: 99}")
    words = profile_arguments("site")
    resources = words[words.index("--default-resources") + 1 :]
    assert resources == ["mem_mb=2000", "runtime=99", "slurm_account='007'"]


def test_a_profile_that_the_environment_names_keeps_its_resources(monkeypatch, tmp_path):
    (site := tmp_path / "settings/snakemake/slurm").mkdir(parents=True)
    (site / "config.yaml").write_text("default-resources: [slurm_partition=short]")
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "settings"))
    monkeypatch.setenv("SNAKEMAKE_PROFILE", "slurm")
    assert {str(site), "mem_mb=2000", "slurm_partition=short"} <= set(profile_arguments(None))


def test_windows_is_told_to_use_wsl(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "fcntl", None)
    assert "needs WSL" in call(capsys, "run", status=1)[1]

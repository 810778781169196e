"""Installed outside the checkout, in a folder whose name has a space, and not activated."""

import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest
from helpers import ROOT, axisym, needs

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_the_whole_replication_runs(origin, mirror, tmp_path):
    home = tmp_path / "my environment"
    venv.create(home, symlinks=True)
    # The dependencies are borrowed, not the package: a path file does not load further ones.
    site = next(home.glob("lib/*/site-packages"))
    (site / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    if origin == "wheel":
        subprocess.run(
            [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path],
            cwd=ROOT,
            check=True,
        )
        source = next(tmp_path.glob("*.whl"))
    else:
        needs((ROOT / ".git").exists(), "a git checkout")
        source = f"git+{ROOT.as_uri()}"
    pip = [home / "bin/python", "-m", "pip", "install", "--ignore-installed"]
    subprocess.run([*pip, "--no-deps", "--no-index", "--no-build-isolation", source], check=True)
    assert (site / "axisym/_bundle/Snakefile").exists()

    Path("my run").mkdir()
    place = {"cwd": "my run", "command": [home / "bin/axisym"], "env": {"PATH": "/usr/bin:/bin"}}
    printed = axisym("run", "--strict", "--mirror", mirror, "--replications", 20, **place).stdout
    assert "0.0125    0.0125  reproduced" in printed
    axisym("verify", **place)
    axisym("export", "crate", **place)
    assert str(ROOT / "workflow") not in Path("my run/logs/snakemake.log").read_text()

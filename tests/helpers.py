"""Small made-up catalogues, and ways to call the command."""

import os
import shutil
import subprocess
import sys
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pytest

from axisym.catalogues.fetching.cycle_files import fetch_cycle, shared_store
from axisym.catalogues.known import Cycle
from axisym.cli.main import main
from axisym.configuration import load_settings
from axisym.pipeline.cycle_plan import CyclePlan

ROOT = Path(__file__).parents[1]
MIRROR = Path(os.environ.get("AXISYM_MIRROR") or ROOT.parent / "shared" / "mirror").resolve()


def needs(available, what):
    if not available:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")


def offline_environment(**more):
    inherited = {key: value for key, value in os.environ.items() if key != "AXISYM_MIRROR"}
    return {**inherited, "AXISYM_OFFLINE": "1", **more}


def axisym(*words, cwd=None, status=0, command=(sys.executable, "-m", "axisym"), env=None, **more):
    """In a process of its own, as a user runs it."""
    done = subprocess.run(
        [*map(str, command), *map(str, words)],
        cwd=cwd,
        env=offline_environment(**(env or {})),
        capture_output=True,
        text=True,
        timeout=900,
        **more,
    )
    assert done.returncode == status, done.stdout + done.stderr
    assert "Traceback" not in done.stderr
    return done


def call(capsys, *words, status=0):
    """In this process, for the quick commands. Returns standard output and error."""
    returned = main([str(word) for word in words])
    printed = capsys.readouterr()
    assert returned == status, printed.out + printed.err
    return printed.out, printed.err


def fetch(key, **changes):
    """What the fetch job does for a key such as "dpd_23", in this process."""
    request = CyclePlan(load_settings(changes)).request(key)
    cycle = Cycle.from_dict(request["cycle"])
    with shared_store(request["settings"]) as store:
        return fetch_cycle(request["catalogue"], cycle, request["own"], store)


def checkout(folder):
    """A copy of the source that a test may change, and the environment that uses it."""
    for name in ("src", "workflow", "profiles", "notebooks", "data/reference"):
        shutil.copytree(ROOT / name, folder / name)
    for name in ("Snakefile", "requirements.lock", "LICENSE"):
        shutil.copy(ROOT / name, folder)
    return {"PYTHONPATH": str(folder / "src")}


def snakemake(*words, snakefile=ROOT / "Snakefile", **more):
    """A bare Snakemake. Returns all that it printed."""
    done = axisym("-s", snakefile, *words, command=[sys.executable, "-m", "snakemake"], **more)
    return done.stdout + done.stderr


def stamps(folder):
    return {
        path.relative_to(folder).as_posix(): path.stat().st_mtime_ns
        for path in (folder / "results").rglob("*")
        if path.is_file()
    }


def remade(folder, before):
    return {name for name, stamp in stamps(folder).items() if before.get(name) != stamp}


def dpd_row(time, group, latitude=11.5, longitude=222.25, meridian=-40.0, area=17):
    position = f"{latitude:6.2f} {longitude:6.2f} {meridian:6.2f} 100.00 0.5000"
    if latitude == 999999:
        position = " ".join(["999999"] * 5)
    return f"g {time}{group:>7}      {1:6d}{2:6d}{3:6d}{area:6d} {position}"


def noaa_row(time, number, latitude=-9.0, longitude=123.0, suffix=" ", meridian=-40.0):
    return (
        f"{time.year}{time.month:2d}{time.day:2d}.500{number:>8}{suffix}B    Cso   11    2   30 "
        f"0.500 100.0 {longitude:5.1f} {latitude:5.1f} {meridian:5.1f}"
    )


def noaa_year(year, days=360):
    rng = np.random.default_rng(year)
    rows = [
        noaa_row(
            datetime(year, 1, 1) + timedelta(day),
            year * 1000 + day,
            rng.normal(0, 15),
            rng.uniform(0, 359),
        )
        for day in range(0, days, 6)
    ]
    return "".join(row + "\n" for row in rows).encode()


def noaa_mirror(folder, years):
    folder.mkdir(exist_ok=True)
    for year in years:
        (folder / f"g{year}.txt").write_bytes(noaa_year(year))
    return folder


def srs_report(day, regions):
    """`regions` are (printed number, location, Carrington longitude)."""
    rows = [f"{n:04} {where}   {lo:03}  0040 Cso  05   06 Beta" for n, where, lo in regions]
    lines = [
        f":Product: {day:%m%d}SRS.txt",
        f":Issued: {day:%Y %b %d} 0030 UTC",
        "Joint USAF/NOAA Solar Region Summary",
        "I.  Regions with Sunspots.",
        "Nmbr Location  Lo  Area  Z   LL   NN Mag Type",
        *(rows or ["None"]),
        "IA. H-alpha Plages without Spots.",
        "Nmbr  Location  Lo",
        "1234  N17W72   016",
        "II. Regions Due to Return",
        "Nmbr Lat    Lo",
        "1200 S15    211",
    ]
    return "".join(line + "\n" for line in lines).encode()

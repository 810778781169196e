"""Small made-up catalogues, and ways to call the command."""

import os
import subprocess
import sys
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pytest

from axisym.cli.main import main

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

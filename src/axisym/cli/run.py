"""`axisym run`."""

import argparse
import os
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from axisym.bundle import ROOT
from axisym.errors import InputError
from axisym.pipeline import snakemake_arguments
from axisym.pipeline.targets import TARGETS

_SETTINGS = (
    "replications",
    "seed",
    "catalogue",
    "cycles",
    "mirror",
    "offline",
    "strict",
    "refresh",
)


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "run",
        help="run the replication, or a part of it",
        usage="axisym run [TARGET ...] [options] [-- SNAKEMAKE ARGUMENTS]",
        description="Build the targets under results/. Only what is out of date is made again.",
        epilog="targets:\n" + "\n".join(f"  {name:<12}{text}" for name, text in TARGETS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("targets", nargs="*", metavar="TARGET", help="what to build (default: all)")
    add(
        "--directory",
        type=Path,
        default=Path(),
        metavar="DIR",
        help="where data/ and results/ go (default: here)",
    )
    add("--config", type=Path, metavar="FILE", help="a YAML file of settings to change")
    add("--cores", type=int, metavar="N", help="jobs at a time (default: all cores)")
    add("--replications", type=int, metavar="N", help="of each simulated design (default: 5000)")
    add("--seed", type=int, metavar="N", help="of all simulations (default: 2020)")
    add("--catalogue", metavar="NAME", help="dpd (default), noaa, or one of your own")
    add("--cycles", type=int, nargs="+", metavar="N", help="solar cycles (default: 22 23)")
    add(
        "--mirror",
        metavar="DIR",
        help="a folder of catalogue files to use before any server (default: AXISYM_MIRROR, or "
        "../shared/mirror if it exists)",
    )
    switch = {"action": "store_true", "default": None}
    add("--offline", **switch, help="open no connection")
    add(
        "--strict",
        **switch,
        help="fail on missing data, or a claim that differs without a recorded cause",
    )
    add("--refresh", **switch, help="look for newer copies of the NOAA years in use")
    add(
        "--profile", metavar="NAME", help="run on a cluster: slurm, or a Snakemake profile's folder"
    )
    add("--verbose", **switch, help="show Snakemake's job listing, not only log it")
    parser.set_defaults(command=run)


def _only_inspects(words: list[str]) -> bool:
    if not words:
        return False
    parsed = snakemake_arguments.parse(words)
    # These would give Snakemake another run than the one that we check and record.
    for option in ("config", "configfile", "directory", "snakefile", "targets"):
        if getattr(parsed, option):
            name = option if option == "targets" else f"--{option}"
            raise InputError(f"{name} cannot go to Snakemake: give ours before the --")
    return snakemake_arguments.only_inspects(parsed)


def _snakemake_arguments(arguments: argparse.Namespace) -> list[str]:
    words = []
    if arguments.cores is not None:
        if arguments.cores < 1:
            raise InputError(f"--cores must be at least 1; got {arguments.cores}")
        words += ["--cores", str(arguments.cores)]
    if arguments.profile == "slurm" and not find_spec("snakemake_executor_plugin_slurm"):
        raise InputError('--profile slurm needs its extra: pip install ".[slurm]" in the checkout')
    if arguments.profile:
        places = [Path(arguments.profile), ROOT / "profiles" / arguments.profile]
        if not (found := [place for place in places if place.is_dir()]):
            raise InputError(f"--profile: {arguments.profile} is neither slurm nor a folder")
        words += ["--profile", str(found[0].resolve())]
    return words + arguments.snakemake


def run(arguments: argparse.Namespace) -> None:
    from axisym.pipeline.launcher import run_snakemake
    from axisym.pipeline.session import Session
    from axisym.pipeline.settings import load_settings, suggestion

    for target in arguments.targets:
        if target not in TARGETS:
            raise InputError(f"there is no target {target!r}; {suggestion(target, TARGETS)}")
    changes = {name: value for name in _SETTINGS if (value := getattr(arguments, name)) is not None}
    settings = load_settings(changes, arguments.config)
    passed_on, inspecting = _snakemake_arguments(arguments), _only_inspects(arguments.snakemake)
    if arguments.directory.is_file():
        raise InputError(f"--directory: {arguments.directory} is a file, not a folder")
    arguments.directory.mkdir(parents=True, exist_ok=True)
    os.chdir(arguments.directory)

    session = Session(settings, arguments.targets, leading=not inspecting)
    if session.leading:
        session.begin()
        print(f"Building {', '.join(session.targets)} in {Path.cwd()}", file=sys.stderr)
    else:
        session.check_request()
        print("Nothing is fetched: only files already in data/raw count.", file=sys.stderr)
    run_snakemake(session, passed_on, verbose=arguments.verbose)
    if session.leading:
        session.finish()

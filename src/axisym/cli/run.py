"""`axisym run`."""

import argparse
import os
import re
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from axisym.configuration import load_settings
from axisym.errors import AxisymError, InputError
from axisym.pipeline.targets import TARGETS, check_request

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
# Snakemake's options that are refused, each with its letter if it has one, and the reason.
_OURS = "cannot go to Snakemake: give ours before the --"
_STALE = "would pass off old results as new ones"
_REFUSED = {
    "--config": ("C", _OURS),
    "--configfiles": ("", _OURS),
    "--directory": ("d", _OURS),
    "--snakefile": ("s", _OURS),
    "--touch": ("t", _STALE),
    "--consider-ancient": ("", _STALE),
    "--allowed-rules": ("", _STALE),
    "--no-hooks": ("", "would leave the run without its lock and its manifest"),
}


def add_commands(commands: Any) -> None:
    parser = commands.add_parser(
        "run",
        help="run the replication, or a part of it",
        usage="axisym run [TARGET ...] [options] [-- SNAKEMAKE ARGUMENTS]",
        description="Build the targets under results/. Only what is out of date is made again.",
        epilog="targets:\n"
        + "\n".join(f"  {name:<12}{t.description}" for name, t in TARGETS.items()),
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
    add("--catalogue", metavar="NAME", help="dpd (default), noaa, srs, or one of your own")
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
    add(
        "--refresh",
        **switch,
        help="ask again also for NOAA's years and reports that count as final",
    )
    add(
        "--profile", metavar="NAME", help="run on a cluster: slurm, or a Snakemake profile's folder"
    )
    add("--verbose", **switch, help="show Snakemake's job listing, not only log it")
    parser.set_defaults(command=run)


def _may_be(word: str, option: str, letter: str = "") -> bool:
    """Snakemake also takes the start of an option, and letters that are run together.

    Only its parser knows where the letters end and a value begins, so any of them may be the one.
    """
    name = word.partition("=")[0]
    if name.startswith("--"):
        return len(name) > 2 and option.startswith(name)
    return name.startswith("-") and letter in set(name)


def _check_passed_on(passed_on: list[str]) -> None:
    for position, word in enumerate(passed_on):
        for option, (letter, reason) in _REFUSED.items():
            if _may_be(word, option, letter):
                is_joined = not word.startswith("--") and len(word) > 2
                advice = f". If {word} means something else, write it apart" if is_joined else ""
                raise InputError(f"{option} {reason}{advice}")
        batch = re.search(r"(\d+)/(\d+)", " ".join(passed_on[position : position + 2]))
        if _may_be(word, "--batch") and batch and batch[1] == batch[2]:
            raise InputError(f"the last --batch {_STALE}; finish without it, which keeps the work")
    if passed_on and not passed_on[0].startswith("-"):
        raise InputError("targets cannot go to Snakemake: give ours before the --")


def _snakemake_arguments(arguments: argparse.Namespace) -> list[str]:
    from axisym.cli.profiles import profile_arguments

    _check_passed_on(arguments.snakemake)
    words = profile_arguments(arguments.profile)
    if arguments.cores is not None:
        if arguments.cores < 1:
            raise InputError(f"--cores must be at least 1; got {arguments.cores}")
        words += ["--cores", str(arguments.cores)]
    return words + arguments.snakemake


def run(arguments: argparse.Namespace) -> None:
    if sys.platform == "win32" or not find_spec("fcntl"):
        raise AxisymError(
            "on Windows, `axisym run` needs WSL (`wsl --install`); the other commands and the "
            "library work without it"
        )
    from axisym.cli.launcher import run_snakemake

    targets = arguments.targets or ["all"]
    changes = {name: value for name in _SETTINGS if (value := getattr(arguments, name)) is not None}
    settings = load_settings(changes, arguments.config)
    words = _snakemake_arguments(arguments)
    check_request(settings, targets)
    if arguments.directory.is_file():
        raise InputError(f"--directory: {arguments.directory} is a file, not a folder")
    arguments.directory.mkdir(parents=True, exist_ok=True)
    os.chdir(arguments.directory)
    verbose, must_finish = bool(arguments.verbose), not arguments.snakemake
    run_snakemake(settings, targets, words, verbose=verbose, must_finish=must_finish)

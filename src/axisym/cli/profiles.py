"""Which Snakemake profiles a run uses."""

import os
from importlib.util import find_spec
from pathlib import Path

import yaml
from platformdirs import site_config_path, user_config_path

from axisym.bundle import ROOT
from axisym.errors import InputError
from axisym.pipeline.snakemake_bugs import SLOW_TIMERS

_OURS = ROOT / "profiles"


def _profile_files(place: Path) -> list[Path]:
    if place.is_file():
        return [place]
    return sorted([*place.glob("config*.yaml"), *place.glob("profile*.yaml")])


def _find(name: str, homes: list[Path]) -> Path:
    """A folder that happens to be called slurm is no profile."""
    found = next((home / name for home in homes if _profile_files(home / name)), None)
    if not found:
        raise InputError(f"the profile {name} is neither slurm nor a folder with a config.yaml")
    if found == _OURS / "slurm" and not find_spec("snakemake_executor_plugin_slurm"):
        raise InputError('--profile slurm needs its extra: pip install ".[slurm]" in the checkout')
    return found.resolve()


def _default_resources(profile: Path) -> dict[str, str]:
    """Each as NAME=VALUE, by its name."""
    entries: list[str] = []
    for path in _profile_files(profile):
        try:
            listed = (yaml.safe_load(path.read_bytes()) or {}).get("default-resources") or []
        except (yaml.YAMLError, AttributeError):
            raise InputError(f"{path} is not a valid profile") from None
        if isinstance(listed, dict):
            for name, value in listed.items():
                is_quoted_number = isinstance(value, str) and value.isdigit()  # such as an account
                entries.append(f"{name}={value!r}" if is_quoted_number else f"{name}={value}")
        else:
            entries += [listed] if isinstance(listed, str) else listed
    return {entry.partition("=")[0]: entry for entry in entries}


def profile_arguments(name: str | None) -> list[str]:
    """Snakemake's arguments for the profile of this name, or else for that in SNAKEMAKE_PROFILE."""
    # Ours is named, or a profiles/default in the working folder would take its place.
    words = ["--workflow-profile", str(_OURS / "default")]
    snakemakes_homes = [user_config_path("snakemake"), site_config_path("snakemake")]
    if name:
        profile = _find(name, [Path(), _OURS, *snakemakes_homes])
    elif (inherited := os.environ.get("SNAKEMAKE_PROFILE")) not in (None, "", "none"):
        profile = _find(str(inherited), [Path(), *snakemakes_homes, _OURS])
    else:
        return words + SLOW_TIMERS
    # Snakemake would drop a site's account and partition for our defaults.
    resources = _default_resources(_OURS / "default") | _default_resources(profile)
    return [*words, "--profile", str(profile), "--default-resources", *resources.values()]

"""The configuration: the defaults, and a user's changes."""

import json
import os
import re
from collections.abc import Mapping
from contextlib import suppress
from copy import deepcopy
from pathlib import Path
from typing import Any

from axisym.bundle import COMMAND_KEY, ROOT
from axisym.catalogues.fetching.addresses import without_credentials
from axisym.errors import InputError
from axisym.settings.checks import check_settings
from axisym.settings.model import Settings
from axisym.settings.yaml_files import plain, read_yaml

MIRROR_VARIABLE = "AXISYM_MIRROR"
ADDRESSES_VARIABLE = "AXISYM_RUN_ADDRESSES"  # `axisym run` hands the addresses over in this.


def _default_mirror() -> str | None:
    folder = Path(os.environ.get(MIRROR_VARIABLE) or "../shared/mirror")
    return str(folder.resolve()) if folder.is_dir() else None


def _complete_dates(selections: Any) -> None:
    """A month stands for its first day, which `plain` also writes as a month."""
    for selection in selections.values() if isinstance(selections, dict) else []:
        for key in selection.keys() & {"from", "until"} if isinstance(selection, dict) else []:
            if re.fullmatch(r"\d{4}-\d\d", str(selection[key])):
                selection[key] += "-01"


def load_settings(changes: Mapping[str, Any], file: Path | None = None) -> Settings:
    """The defaults, then the file, then `changes`. Paths come back absolute."""
    from_file = (read_yaml(file, of_user=True) if file else None) or {}
    if not isinstance(from_file, dict):
        raise InputError(f"{file}: expected lines of the form `key: value`")
    settings = read_yaml(ROOT / "workflow" / "config.yaml")
    for key, value in [*from_file.items(), *plain(changes).items()]:
        both_maps = isinstance(settings.get(key), dict) and isinstance(value, dict)
        settings[key] = {**settings[key], **value} if both_maps else value
    _complete_dates(settings["selections"])
    check_settings(settings)

    def absolute(path: str, key: str) -> str:
        base = file.parent if file and key in from_file and key not in changes else Path()
        return str((base / os.path.expanduser(path)).resolve())  # noqa: PTH111

    if settings["mirror"] is not None:
        settings["mirror"] = absolute(settings["mirror"], "mirror")
    else:
        settings["mirror"] = _default_mirror()
    for own in settings["catalogues"].values():
        own.update(file=absolute(own["file"], "catalogues"), columns=own.get("columns", {}))
    if os.environ.get("AXISYM_OFFLINE", "").lower() not in ("", "0", "false", "no"):
        settings["offline"] = True
    return settings


def from_snakemake(config: Mapping[str, Any]) -> dict[str, Any]:
    """Snakemake reads `--config offline=true`, and the values inside `cycles=[22,23]`, as text."""

    def typed(value: Any) -> Any:
        if isinstance(value, Mapping):
            return {key: typed(item) for key, item in value.items()}
        if isinstance(value, list):
            return [typed(item) for item in value]
        with suppress(ValueError, AttributeError):
            return json.loads(value.lower())
        return value

    switches = ("offline", "strict", "refresh", "accept_other_editions")
    without_text = (*switches, "cycles", "robustness", "download", "daily_reports")
    changes = {key: typed(value) if key in without_text else value for key, value in config.items()}
    if changes.pop(COMMAND_KEY, None):
        changes["addresses"] = json.loads(os.environ.get(ADDRESSES_VARIABLE, "{}"))
    return changes


def portable(settings: Settings, root: Path) -> Settings:
    """The settings with their paths relative to the run's folder, and no credentials."""
    relative = deepcopy(settings)
    relative["addresses"] = without_credentials(settings["addresses"])
    for own in relative["catalogues"].values():
        own["file"] = os.path.relpath(own["file"], root)
    if settings["mirror"]:
        relative["mirror"] = os.path.relpath(settings["mirror"], root)
    return relative

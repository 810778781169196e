"""The configuration: defaults, a user's changes, and the checks made before any job starts."""

import difflib
import math
import os
import re
from collections.abc import Iterable, Mapping
from datetime import date
from itertools import pairwise
from pathlib import Path
from typing import Any

import fastjsonschema
import yaml

from axisym.bundle import ROOT
from axisym.errors import InputError
from axisym.pipeline.study_checks import check_study
from axisym.sunspots.cycles import known_cycles
from axisym.tables.text import decode_lines, read_bytes

Settings = dict[str, Any]
_RESERVED = ("dpd", "noaa", "paper", "synthetic")


class _Loader(getattr(yaml, "CSafeLoader", yaml.SafeLoader)):  # type: ignore[misc]
    """Refuses a key given twice, where YAML would keep the last in silence."""

    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                raise yaml.MarkedYAMLError(None, None, f"{key.value} is set twice", key.start_mark)
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


def _plain(value: Any) -> Any:
    """YAML's values as JSON has them, so that settings survive being written and read."""
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_plain(item) for item in value]
    if isinstance(value, date):
        return f"{value:%Y-%m}" if value.day == 1 else str(value)
    if isinstance(value, str) and re.fullmatch(r"\d+(\.\d*)?[eE][+-]?\d+", value):
        value = float(value)  # YAML 1.1 takes 1e9 for a word
    if isinstance(value, float):
        return (
            str(value) if not math.isfinite(value) else int(value) if value.is_integer() else value
        )
    return value


def read_yaml(path: Path) -> Any:
    content = read_bytes(path)
    try:
        text = "\n".join(decode_lines(content, str(path))) if content.strip() else ""
        return _plain(yaml.load(text, _Loader))
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{path}{line}: not valid YAML: {error.problem}") from None
    except InputError:
        raise
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        raise InputError(f"{path}: not valid YAML: {error}") from None


def suggestion(word: str, known: Iterable[str]) -> str:
    options = sorted(known)
    close = difflib.get_close_matches(word, options, 1)
    return f"did you mean {close[0]!r}?" if close else f"choose from {', '.join(options)}"


def _check_schema(settings: Settings) -> None:
    # Not jsonschema, which takes over a second to import once Jupyter is installed beside it.
    try:
        fastjsonschema.validate(read_yaml(ROOT / "workflow" / "config.schema.yaml"), settings)
    except fastjsonschema.JsonSchemaValueException as error:
        where, schema = (error.name or "data").removeprefix("data").lstrip("."), error.definition
        if error.rule == "additionalProperties":
            key = next(key for key in error.value if key not in schema["properties"])
            name = f"{where}.{key}".lstrip(".")
            message = f"unknown setting {name!r}; {suggestion(key, schema['properties'])}"
        elif error.rule == "propertyNames":
            wanted = schema["propertyNames"]
            key = next(key for key in error.value if not re.search(wanted["pattern"], key))
            message = f"setting {where}: {key!r} is not {wanted['description']}"
        elif "description" in schema:
            message = f"setting {where}: {error.value!r} is not {schema['description']}"
        else:
            got = "" if isinstance(error.value, dict) else f"; got {error.value!r}"
            message = f"setting {where}:{error.message.removeprefix(str(error.name))}{got}"
        raise InputError(message) from None


def _check_cycle_starts(starts: Mapping[str, str]) -> None:
    for earlier, later in pairwise(known_cycles(starts).values()):
        if later.number != earlier.number + 1:
            raise InputError(f"setting cycle_starts: cycle {earlier.number + 1} has no start")
        if later.start <= earlier.start:
            raise InputError(
                f"setting cycle_starts: cycle {later.number} ({later.start:%Y-%m}) must start "
                f"after cycle {earlier.number} ({earlier.start:%Y-%m})"
            )


def _check(settings: Settings) -> None:
    _check_schema(settings)
    _check_cycle_starts(settings["cycle_starts"])
    for name in settings["catalogues"]:
        if name in _RESERVED:
            raise InputError(f"setting catalogues.{name}: that name is taken; choose another")
    known = ["dpd", "noaa", *settings["catalogues"]]
    if (name := settings["catalogue"]) not in known:
        raise InputError(f"setting catalogue: there is no {name!r}; {suggestion(name, known)}")
    for name, study in settings["studies"].items():
        check_study(f"studies.{name}", study)


def _default_mirror() -> str | None:
    shared = Path("../shared/mirror")
    return os.environ.get("AXISYM_MIRROR") or (str(shared) if shared.is_dir() else None)


def load_settings(changes: Mapping[str, Any], file: Path | None = None) -> Settings:
    """The defaults, then the file, then `changes`. Paths come back absolute."""
    from_file = (read_yaml(file) if file else None) or {}
    if not isinstance(from_file, dict):
        raise InputError(f"{file}: expected lines of the form `key: value`")
    settings = read_yaml(ROOT / "workflow" / "config.yaml")
    for key, value in [*from_file.items(), *_plain(changes).items()]:
        both_maps = isinstance(settings.get(key), dict) and isinstance(value, dict)
        settings[key] = {**settings[key], **value} if both_maps else value
    _check(settings)

    def absolute(path: str, key: str) -> str:
        base = file.parent if file and key in from_file and key not in changes else Path()
        return str((base / os.path.expanduser(path)).resolve())  # noqa: PTH111

    if settings["mirror"] is not None:
        settings["mirror"] = absolute(settings["mirror"], "mirror")
    elif mirror := _default_mirror():
        settings["mirror"] = str(Path(mirror).resolve())
    for own in settings["catalogues"].values():
        own.update(file=absolute(own["file"], "catalogues"), columns=own.get("columns", {}))
    if os.environ.get("AXISYM_OFFLINE", "").lower() not in ("", "0", "false", "no"):
        settings["offline"] = True
    return settings


def portable(settings: Settings) -> Settings:
    """The settings with their paths relative to the current folder."""
    catalogues = {
        name: {**own, "file": os.path.relpath(own["file"])}
        for name, own in settings["catalogues"].items()
    }
    mirror = settings["mirror"] and os.path.relpath(settings["mirror"])
    return {**settings, "mirror": mirror, "catalogues": catalogues}

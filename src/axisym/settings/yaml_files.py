"""YAML as people write it, without the surprises of YAML 1.1."""

import math
import re
from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import Any

import yaml

from axisym.errors import InputError, describe_os_error


class _Loader(getattr(yaml, "CSafeLoader", yaml.SafeLoader)):  # type: ignore[misc]
    """Refuses a key given twice, where YAML would keep the last in silence."""

    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                raise yaml.MarkedYAMLError(None, None, f"{key.value} is set twice", key.start_mark)
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


def plain(value: Any) -> Any:
    """YAML's values as JSON has them, so that settings survive being written and read."""
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return [plain(item) for item in value]
    if isinstance(value, date):
        return f"{value:%Y-%m}" if value.day == 1 else str(value)
    if isinstance(value, str) and re.fullmatch(r"\d+(\.\d*)?[eE][+-]?\d+", value):
        value = float(value)  # YAML 1.1 takes 1e9 for a word
    if isinstance(value, float):
        return (
            str(value) if not math.isfinite(value) else int(value) if value.is_integer() else value
        )
    return value


def _users_text(path: Path) -> str:
    from bs4 import UnicodeDammit  # It is slow to load, and our own files are UTF-8.

    encodings = ["utf-8", "windows-1252"]
    return UnicodeDammit(path.read_bytes(), user_encodings=encodings).unicode_markup or ""


def read_yaml(path: Path, *, of_user: bool = False) -> Any:
    try:
        return plain(yaml.load(_users_text(path) if of_user else path.read_bytes(), _Loader))
    except OSError as error:
        raise InputError(f"cannot read {describe_os_error(error)}") from None
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{path}{line}: not valid YAML: {error.problem}") from None
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        raise InputError(f"{path}: not valid YAML: {error}") from None

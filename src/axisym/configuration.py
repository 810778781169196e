"""The settings: reading them from YAML, and checking them before any job starts."""

import difflib
import json
import math
import os
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from copy import deepcopy
from datetime import date
from fractions import Fraction
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any, TypedDict, cast

import fastjsonschema
import yaml

from axisym.bundle import COMMAND_KEY, ROOT, reference_rows
from axisym.catalogues.fetching.addresses import without_credentials
from axisym.catalogues.fetching.store import FetchSettings
from axisym.catalogues.known import (
    CATALOGUES,
    DPD,
    NOAA,
    PAPER_BOUNDARIES,
    SYNTHETIC,
    OwnCatalogue,
    known_cycles,
)
from axisym.errors import InputError, describe_os_error
from axisym.files import decode_text
from axisym.simulation.designs import FAMILIES, MIXTURE, TESTS, Law, Studies, Study, level_counts


class _Loader(getattr(yaml, "CSafeLoader", yaml.SafeLoader)):  # type: ignore[misc]
    """Refuses a key given twice, where YAML would keep the last in silence."""

    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                raise yaml.MarkedYAMLError(None, None, f"{key.value} is set twice", key.start_mark)
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


def _as_json(value: Any) -> Any:
    """YAML's values as JSON has them, so that settings survive being written and read."""
    if isinstance(value, Mapping):
        return {str(key): _as_json(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_as_json(item) for item in value]
    if isinstance(value, date):
        # A month, such as a cycle's start, may be given as its first day.
        return f"{value:%Y-%m}" if value.day == 1 else str(value)
    if isinstance(value, str) and re.fullmatch(r"\d+(\.\d*)?[eE][+-]?\d+", value):
        value = float(value)  # YAML 1.1 takes 1e9 for a word
    if isinstance(value, float):
        if not math.isfinite(value):
            return str(value)
        return int(value) if value.is_integer() else value
    return value


def read_yaml(path: Path, *, of_user: bool = False) -> Any:
    try:
        content = path.read_bytes()
        return _as_json(yaml.load(decode_text(content) if of_user else content, _Loader))
    except OSError as error:
        raise InputError(f"cannot read {describe_os_error(error)}") from None
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{path}{line}: not valid YAML: {error.problem}") from None
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        raise InputError(f"{path}: not valid YAML: {error}") from None


class Robustness(TypedDict):
    terms: int | None
    east_limb: float
    least_area: float


class Settings(FetchSettings):
    seed: int
    replications: int
    points_per_job: int
    catalogue: str
    cycles: list[int]
    cycle_starts: dict[str, str]
    catalogues: dict[str, OwnCatalogue]
    robustness: Robustness
    selections: dict[str, dict[str, Any]]
    studies: Studies
    strict: bool


def fetch_settings(settings: Settings) -> FetchSettings:
    return cast(FetchSettings, {name: settings.get(name) for name in FetchSettings.__annotations__})


_MOST_COORDINATES = 3_000_000  # This is for one sample, so that a job stays within its memory.


def _check_law(where: str, law: Law, *, component: bool = False) -> None:
    family = law["family"]
    if family not in (known := [*FAMILIES, MIXTURE]):
        raise InputError(f"setting {where}.family: no {family!r}; choose from {', '.join(known)}")
    allowed = ["components"] if family == MIXTURE else list(FAMILIES[family])
    if unknown := law.keys() - {"family", *allowed}:
        raise InputError(
            f"setting {where}.{min(unknown)}: {family} takes only {', '.join(allowed)}"
        )
    if family == MIXTURE:
        if component or "components" not in law:
            raise InputError(f"setting {where}: a mixture needs components that are not mixtures")
        for index, part in enumerate(law["components"]):
            _check_law(f"{where}.components.{index}", part, component=True)
        return
    for key in law.keys() - {"family"}:
        _, low, high = FAMILIES[family][key]
        for value in law[key] if isinstance(law[key], list) else [law[key]]:
            try:
                valid = low <= Fraction(value) <= high
            except (ValueError, ZeroDivisionError):
                valid = False
            if not valid:
                raise InputError(
                    f"setting {where}.{key}: {value!r} is not a number from {low:g} to {high:g}"
                )


def _check_study(where: str, study: Study) -> None:
    for label in study["tests"] + study.get("null_tests", []):
        if label not in TESTS:
            raise InputError(f"setting {where}.tests: no {label!r}; choose from {', '.join(TESTS)}")
        if (only := TESTS[label].only_dimension) not in (None, study["dimension"]):
            raise InputError(f"setting {where}.tests: {label} needs dimension {only}")
    if max(study["sample_sizes"]) * study["dimension"] > _MOST_COORDINATES:
        raise InputError(
            f"setting {where}.sample_sizes: n × dimension must not pass {_MOST_COORDINATES:,}"
        )
    for name, law in study["alternatives"].items():
        _check_law(f"{where}.alternatives.{name}", law)
        if len(level_counts(law)) > 1:
            raise InputError(f"setting {where}.alternatives.{name}: its lists differ in length")


# This never grows: a user's catalogue may already have the name of one that is added later.
_RESERVED = (DPD.name, NOAA.name, PAPER_BOUNDARIES, SYNTHETIC)


def suggestion(word: str, known: Iterable[str]) -> str:
    options = sorted(known)
    close = difflib.get_close_matches(word, options, 1)
    return f"did you mean {close[0]!r}?" if close else f"choose from {', '.join(options)}"


@cache
def _validator() -> Any:
    # Not jsonschema, which takes over a second to import once Jupyter is installed beside it.
    return fastjsonschema.compile(read_yaml(ROOT / "workflow" / "config.schema.yaml"))


def _check_schema(settings: Settings) -> None:
    try:
        _validator()(settings)
    except fastjsonschema.JsonSchemaValueException as error:
        where, schema = (error.name or "data").removeprefix("data").lstrip("."), error.definition
        if where.startswith("addresses"):  # Even a mistyped address may hold a password.
            message = f"setting {where}: each series takes a list of http or https addresses"
        elif error.rule == "additionalProperties":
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


def _check_addresses(addresses: Mapping[str, list[str]]) -> None:
    published = {row["series"]: row["address"] for row in reference_rows("sources.csv")}
    for series, urls in addresses.items():
        if series not in published:
            raise InputError(f"setting addresses: no {series!r}; {suggestion(series, published)}")
        is_dated = all(part in url for url in urls for part in ("{year}", "{month}", "{day}"))
        if "{day}" in published[series] and not is_dated:
            raise InputError(
                f"setting addresses.{series}: an address needs {{year}}, {{month}} and {{day}}"
            )


def _complete_dates(where: str, selection: dict[str, Any]) -> None:
    """Check a selection's dates. A month stands for its first day, and is replaced by it."""
    for key in selection.keys() & {"from", "until"}:
        if len(selection[key]) == len("2020-01"):
            selection[key] += "-01"
        try:
            date.fromisoformat(selection[key])
        except ValueError:
            raise InputError(f"setting {where}.{key}: there is no day {selection[key]}") from None
    if selection.get("from", str(date.min)) >= selection.get("until", str(date.max)):
        raise InputError(f"setting {where}: `from` must be earlier than `until`")


def _check_settings(settings: Settings) -> None:
    _check_schema(settings)
    _check_cycle_starts(settings["cycle_starts"])
    _check_addresses(settings["addresses"])
    for name in settings["catalogues"]:
        if name in _RESERVED:
            raise InputError(f"setting catalogues.{name}: that name is taken; choose another")
    known = [*CATALOGUES, *settings["catalogues"]]
    if (name := settings["catalogue"]) not in known:
        raise InputError(f"setting catalogue: there is no {name!r}; {suggestion(name, known)}")
    for name, selection in settings["selections"].items():
        if (catalogue := selection["catalogue"]) not in known:
            advice = suggestion(catalogue, known)
            raise InputError(f"setting selections.{name}: there is no {catalogue!r}; {advice}")
        _complete_dates(f"selections.{name}", selection)
    for name, study in settings["studies"].items():
        _check_study(f"studies.{name}", study)


MIRROR_VARIABLE = "AXISYM_MIRROR"
ADDRESSES_VARIABLE = "AXISYM_RUN_ADDRESSES"  # `axisym run` hands the addresses over in this.


def _default_mirror() -> str | None:
    folder = Path(os.environ.get(MIRROR_VARIABLE) or "../shared/mirror")
    return str(folder.resolve()) if folder.is_dir() else None


def load_settings(changes: Mapping[str, Any], file: Path | None = None) -> Settings:
    """The defaults, then the file, then `changes`. Paths come back absolute."""
    from_file = (read_yaml(file, of_user=True) if file else None) or {}
    if not isinstance(from_file, dict):
        raise InputError(f"{file}: expected lines of the form `key: value`")
    settings = read_yaml(ROOT / "workflow" / "config.yaml")
    for key, value in [*from_file.items(), *_as_json(changes).items()]:
        both_maps = isinstance(settings.get(key), dict) and isinstance(value, dict)
        settings[key] = {**settings[key], **value} if both_maps else value
    _check_settings(settings)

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
    """The settings that Snakemake's configuration changes, with their right types.

    Snakemake reads `--config offline=true`, and the values inside `cycles=[22,23]`, as text.
    """

    def typed(value: Any) -> Any:
        if isinstance(value, Mapping):
            return {key: typed(item) for key, item in value.items()}
        if isinstance(value, list):
            return [typed(item) for item in value]
        with suppress(ValueError, AttributeError):
            return json.loads(value.lower())
        return value

    switches = ("offline", "strict", "refresh", "accept_other_editions")
    never_text = (*switches, "cycles", "robustness", "download", "daily_reports")
    changes = {key: typed(value) if key in never_text else value for key, value in config.items()}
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

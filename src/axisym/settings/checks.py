"""What the settings must satisfy before any job starts."""

import difflib
import re
from collections.abc import Iterable, Mapping
from datetime import date
from functools import cache
from itertools import pairwise
from typing import Any

import fastjsonschema

from axisym.bundle import ROOT, reference_rows
from axisym.catalogues.known import CATALOGUES, DPD, NOAA, PAPER_BOUNDARIES, SYNTHETIC, known_cycles
from axisym.errors import InputError
from axisym.settings.model import Settings
from axisym.settings.study_checks import check_study
from axisym.settings.yaml_files import read_yaml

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
        for url in urls if "{day}" in published[series] else []:
            if not all(part in url for part in ("{year}", "{month}", "{day}")):
                raise InputError(
                    f"setting addresses.{series}: an address needs {{year}}, {{month}} and {{day}}"
                )


def _check_dates(where: str, selection: Mapping[str, Any]) -> None:
    for key in selection.keys() & {"from", "until"}:
        try:
            date.fromisoformat(selection[key])
        except ValueError:
            raise InputError(f"setting {where}.{key}: there is no day {selection[key]}") from None
    if selection.get("from", str(date.min)) >= selection.get("until", str(date.max)):
        raise InputError(f"setting {where}: `from` must be earlier than `until`")


def check_settings(settings: Settings) -> None:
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
        _check_dates(f"selections.{name}", selection)
    for name, study in settings["studies"].items():
        check_study(f"studies.{name}", study)

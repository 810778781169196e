"""results/manifest.json: its layout, reading it, and which of its results are outdated."""

from functools import cache
from pathlib import Path
from typing import Any, NotRequired, TypedDict

import fastjsonschema

from axisym import files
from axisym.catalogues.fetching.copies import Origin
from axisym.configuration import Settings
from axisym.errors import InputError
from axisym.provenance.environment import Revision
from axisym.provenance.fingerprint import fingerprint
from axisym.provenance.receipts import Recipe

FORMAT_VERSION = 1
MANIFEST = "results/manifest.json"


class Result(Recipe):
    sha256: str
    rule: str
    inputs: dict[str, str]
    outdated: bool
    code_changed: NotRequired[bool]  # It is set if that is why the result is outdated.


class Code(Revision):
    sha256: str


class Manifest(TypedDict):
    format_version: int
    finished: str
    code: Code
    configuration: Settings
    seeds: dict[str, Any]
    packages: dict[str, str]
    platform: dict[str, str]
    inputs: dict[str, Origin]
    accounting: dict[str, list[dict[str, Any]]]
    results: dict[str, Result]


def _having(**keys: Any) -> dict[str, Any]:
    return {"type": "object", "required": list(keys), "properties": keys}


def _naming(keys: str) -> dict[str, Any]:
    return {"type": "object", "required": keys.split()}


def _list_of(entry: dict[str, Any]) -> dict[str, Any]:
    return {"type": "array", "items": entry}


def _by_path(entry: dict[str, Any]) -> dict[str, Any]:
    inside = {"pattern": r"^(results|data)(/(?!\.\.(/|$))[^/]+)+$"}
    return {"type": "object", "propertyNames": inside, "additionalProperties": entry}


@cache
def _check_layout() -> Any:
    """Only what every release has written is required."""
    text, checksum = {"type": "string"}, {"type": "string", "pattern": "^[0-9a-f]{64}$"}
    origin = {"source": text, "address": text, "pin": text, "year": {"type": ["integer", "null"]}}
    copy = _having(path=text, sha256=text, **origin)  # The demo's has no checksum.
    supply = _having(
        catalogue=text,
        cycle=_naming("number start end"),
        copies=_list_of(copy),
        archive=copy | {"type": ["object", "null"]},
    )
    settings = {
        "robustness": _naming("terms east_limb least_area"),
        "download": _naming("timeout retries backoff"),
    }
    return fastjsonschema.compile(
        _having(
            format_version={"type": "integer"},
            finished={"type": "string", "format": "date-time"},
            code=_having(version=text, commit={}, uncommitted_changes={}, sha256=checksum),
            configuration=_naming(
                "seed replications points_per_job catalogue cycles cycle_starts catalogues "
                "robustness studies mirror offline strict refresh accept_other_editions "
                "addresses download"
            )
            | {"properties": settings},
            seeds=_naming("root derivation"),
            packages=_naming("numpy scipy pandas matplotlib snakemake"),
            platform=_naming("python system architecture processor"),
            inputs=_by_path(_having(sha256=checksum, **origin)),
            accounting=_by_path(_list_of(_naming("file read kept"))),
            results=_by_path(
                _having(
                    sha256=checksum,
                    rule=text,
                    script=text,
                    code_sha256=checksum,
                    packages=text,
                    parameters={
                        "type": "object",
                        "properties": {"supply": supply, "studies": {"type": "object"}},
                    },
                    inputs=_by_path(checksum),
                    outdated={"type": "boolean"},
                )
                | {"patternProperties": {"^(other_code|planned_by)$": _list_of(text)}}
            ),
        )
    )


def read_manifest(path: Path) -> Manifest:
    damaged = f"{path} is damaged, or is not a manifest"
    try:
        manifest = files.read_json(path)
    except ValueError:
        raise InputError(f"{damaged}: it is not JSON") from None
    version = manifest.get("format_version") if isinstance(manifest, dict) else None
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise InputError(f"{path} was written by a later axisym; upgrade to read it")
    try:
        return _check_layout()(manifest)
    except fastjsonschema.JsonSchemaValueException as error:
        fault = error.message.removeprefix("data").lstrip(". ")
        raise InputError(f"{damaged}: {fault}") from None


def _is_of_this_code(result: Recipe) -> bool:
    run = (result["script"], *result.get("other_code", []))
    return result["code_sha256"] == fingerprint(run, tuple(result.get("planned_by", [])))


def marked(recorded: dict[str, Result], inputs: dict[str, Origin]) -> dict[str, Result]:
    """The results, each marked as outdated if its code has changed or an input was remade."""
    results = {name: entry.copy() for name, entry in recorded.items()}
    checksums = {name: entry["sha256"] for name, entry in (inputs | results).items()}
    waiting = set(results)

    def is_outdated(name: str) -> bool:
        if name in waiting:
            waiting.remove(name)
            result = results[name]
            result.pop("code_changed", None)
            if not _is_of_this_code(result):
                result["code_changed"] = True
            result["outdated"] = "code_changed" in result or any(
                checksums.get(source) != checksum or is_outdated(source)
                for source, checksum in result["inputs"].items()
            )
        return name in results and results[name]["outdated"]

    for name in results:
        is_outdated(name)
    return results

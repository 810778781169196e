"""A hash of all the code behind a job. Snakemake itself would not notice an edit in src/."""

import hashlib
import re
from collections.abc import Callable, Iterable
from functools import cache

from axisym.bundle import locate, source_files

_EXAMPLE = re.compile(r"\n *>>> .*(?:\n *\.\.\. .*)*")  # No job runs a docstring's example.
_FROM = re.compile(r"from (axisym[\w.]*) import (\([^)]*\)|[\w, ]+)")
_IMPORT = re.compile(r"import (axisym\b[\w.]*)")
_TEMPLATES = re.compile(r"PackageLoader\(")
_FILE_NAME = re.compile(r'"([\w-]+\.\w+)"')


@cache
def _content(name: str) -> bytes:
    return locate(name).read_bytes()


@cache
def _module_file(module: str) -> str | None:
    path = f"src/{module.replace('.', '/')}"
    return next((n for n in (f"{path}.py", f"{path}/__init__.py") if n in _source_names()), None)


def _imported_modules(text: str) -> set[str]:
    """A module's packages count too, but for `axisym` itself, which names the whole library."""
    modules = set()
    for package, names in _FROM.findall(text):
        for name in re.findall(r"\w+", re.sub(r"\bas \w+", "", names)):
            modules.add(f"{package}.{name}" if _module_file(f"{package}.{name}") else package)
    for module in _IMPORT.findall(text):
        modules |= {"axisym", module}  # The statement binds `axisym` too.
    parts = [module.split(".") for module in modules]
    return modules | {".".join(path[:end]) for path in parts for end in range(2, len(path))}


@cache
def _uses(name: str) -> set[str]:
    """The modules that a file imports, the reference tables that it names, and its templates."""
    if not name.endswith((".py", ".smk", ".ipynb")):
        return set()
    text = _EXAMPLE.sub("", _content(name).decode())
    used = {file for module in _imported_modules(text) if (file := _module_file(module))}
    used |= _source_names() & {f"data/reference/{quoted}" for quoted in _FILE_NAME.findall(text)}
    if _TEMPLATES.search(text):
        used |= {file for file in _source_names() if "/templates/" in file}
    return used


def dependencies(*names: str) -> list[str]:
    found, waiting = set(names), list(names)
    while waiting:
        new = _uses(waiting.pop()) - found
        found |= new
        waiting += new
    return sorted(found)


def digest(names: Iterable[str], read: Callable[[str], bytes] = _content) -> str:
    """One hash of these files. By default, each is taken as this process first saw it."""
    total = hashlib.sha256()
    for name in names:
        total.update(name.encode() + hashlib.sha256(read(name)).digest())
    return total.hexdigest()


@cache
def source_digest() -> str:
    """The hash of all the source. After the first call, no edit changes a hash in this process."""
    return digest(sorted(_source_names()))


@cache
def planning_files(rule: str) -> tuple[str, ...]:
    """The file that defines a rule, the modules that this imports, and the tables they name.

    These turn the settings into the job's parameters and inputs. Their own imports do not count,
    for they reach most of the library by way of the settings.
    """
    heading = re.compile(rf"^(rule|checkpoint) {rule}:".encode(), re.MULTILINE)
    (home,) = (n for n in _source_names() if n.endswith(".smk") and heading.search(_content(n)))
    tables = {n for module in _uses(home) for n in _uses(module) if n.startswith("data/")}
    return tuple(sorted({home, "workflow/rules/common.smk", *_uses(home), *tables}))


@cache
def code_files(run: tuple[str, ...], planned_by: tuple[str, ...]) -> list[str]:
    """What a job runs, with all that this uses, and the files that plan it."""
    return sorted({*dependencies(*run), *planned_by})


@cache
def fingerprint(run: tuple[str, ...], planned_by: tuple[str, ...]) -> str | None:
    """The hash of the `code_files`, or None if this axisym lacks one of those named."""
    known = {*run, *planned_by} <= _source_names()
    return digest(code_files(run, planned_by)) if known else None


@cache
def _source_names() -> set[str]:
    return set(source_files())

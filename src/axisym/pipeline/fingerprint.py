"""A hash of all the code behind a job. Snakemake itself would not notice an edit in src/."""

import hashlib
import re
from functools import cache

from axisym.bundle import REFERENCE, locate, source_files
from axisym.pipeline.environment import numerical_versions

_FROM = re.compile(r"\bfrom (axisym[\w.]*) import (\([^)]*\)|[\w, ]+)")


@cache
def _content(name: str) -> bytes:
    return locate(name).read_bytes()


def _module_file(module: str) -> str | None:
    path = f"src/{module.replace('.', '/')}"
    return next((n for n in (f"{path}.py", f"{path}/__init__.py") if locate(n).is_file()), None)


@cache
def _uses(name: str) -> set[str]:
    """The modules that a file imports, the reference tables that it names, and its templates."""
    if not name.endswith((".py", ".ipynb")):
        return set()
    text = _content(name).decode()
    modules = {"axisym"} if re.search(r"\bimport axisym\b", text) else set()
    for module, names in _FROM.findall(text):
        if names.strip() != "__version__":
            modules |= {module, *(f"{module}.{word}" for word in re.findall(r"\w+", names))}
    used = {file for module in modules if (file := _module_file(module))}
    used |= {f"data/reference/{p.name}" for p in REFERENCE.iterdir() if f'"{p.name}"' in text}
    if "PackageLoader(" in text:
        used |= {file for file in source_files() if "/templates/" in file}
    return used


def dependencies(*names: str) -> list[str]:
    found, waiting = set(names), list(names)
    while waiting:
        new = _uses(waiting.pop()) - found
        found |= new
        waiting += new
    return sorted(found)


def digest(names: list[str]) -> str:
    total = hashlib.sha256()
    for name in names:
        total.update(name.encode() + hashlib.sha256(_content(name)).digest())
    return total.hexdigest()


@cache
def code(script: str, *others: str) -> dict[str, str]:
    """A rule's `code` parameter. It also changes with the packages that do the arithmetic."""
    path = f"workflow/scripts/{script}.py"
    return {
        "script": path,
        "sha256": digest(dependencies(path, *others)),
        "packages": numerical_versions(),
    }

"""Imports run one way, and a job's fingerprint holds the code behind it and no more."""

import ast
import re

import pytest
from helpers import ROOT

from axisym.catalogues.known import CATALOGUES
from axisym.provenance.fingerprint import dependencies

# Each imports only from those before it.
LAYERS = """
_version errors files progress bundle csv_tables
stats tables simulation catalogues sunspots configuration provenance pipeline claims figures report
datasets conclusion cli __main__
""".split()  # noqa: SIM905
MODULES = sorted(path.relative_to(ROOT) for path in (ROOT / "src/axisym").rglob("*.py"))


def imported(name):
    for node in ast.walk(ast.parse((ROOT / name).read_text())):
        if isinstance(node, ast.ImportFrom):
            yield from (node.module, *(f"{node.module}.{alias.name}" for alias in node.names))
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


@pytest.mark.parametrize("script", sorted(p.name for p in (ROOT / "workflow/scripts").glob("*.py")))
def test_fingerprints_follow_every_import(script):
    found = dependencies(f"workflow/scripts/{script}")
    for name in (name for name in found if name.endswith(".py")):
        paths = {f"src/{module.replace('.', '/')}.py" for module in imported(name)}
        assert {path for path in paths if (ROOT / path).exists()} <= set(found)


def test_fingerprints_follow_a_plain_import():
    for path in MODULES:
        nodes = ast.walk(ast.parse((ROOT / path).read_text()))
        names = [alias.name for n in nodes if isinstance(n, ast.Import) for alias in n.names]
        if any(name.split(".")[0] == "axisym" for name in names):
            assert "src/axisym/__init__.py" in dependencies(path.as_posix())


def test_fingerprints_take_in_tables_and_templates_and_no_more():
    assert "data/reference/published.csv" in dependencies("workflow/scripts/claims.py")
    assert "src/axisym/report/templates/style.css" in dependencies(
        "workflow/scripts/main_report.py"
    )
    assert not [name for name in dependencies("workflow/scripts/simulate.py") if "figures" in name]


@pytest.mark.parametrize(
    "script", ["births", "analysis", "robustness", "sunspot_tables", "nest_study", "theory_tables"]
)
def test_a_docstrings_example_is_no_dependency(script):
    found = dependencies(f"workflow/scripts/{script}.py")
    assert not {"src/axisym/__init__.py", "src/axisym/_version.py"} & set(found)
    assert not [name for name in found if "/templates/" in name]


def test_a_notebook_rests_on_the_whole_library():
    found = dependencies("notebooks/1_the_paper.ipynb")
    assert {"src/axisym/__init__.py", "src/axisym/stats/symmetry/power.py"} <= set(found)


def test_published_values_reach_no_computation_and_stats_stands_alone():
    for script in ("births", "analysis", "simulate", "tally", "theory_tables", "robustness"):
        found = " ".join(dependencies(f"workflow/scripts/{script}.py"))
        assert not any(word in found for word in ("published", "peer_", "sunspot_tests"))
    for path in (ROOT / "src/axisym/stats").rglob("*.py"):
        ours = [module for module in imported(path) if module.startswith("axisym")]
        assert all(module.startswith("axisym.stats") for module in ours)


def layer(module):
    inside = module.removeprefix("axisym.") + "."
    return next((rank for rank, name in enumerate(LAYERS) if inside.startswith(name + ".")), None)


def test_imports_run_one_way():
    upward = []
    for path in MODULES:
        module = ".".join(path.with_suffix("").parts[1:])
        if module in ("axisym.__init__", "axisym.stats.__init__"):
            continue
        assert layer(module) is not None, f"{path} belongs to no layer"
        upward += [(module, name) for name in imported(path) if (layer(name) or 0) > layer(module)]
    assert upward == []


def test_the_library_knows_nothing_of_snakemake():
    assert not [p for p in MODULES for name in imported(p) if name.startswith("snakemake")]


def test_a_catalogue_is_named_in_its_record_alone():
    quoted = re.compile("|".join(f'"{name}"' for name in CATALOGUES))
    naming = [path.name for path in MODULES if quoted.search((ROOT / path).read_text())]
    # A column of a user's table may be headed NOAA.
    assert set(naming) - {"columns.py"} == {"known.py"}


@pytest.mark.parametrize("script", ["simulate", "tally", "nest_study", "level_part", "concatenate"])
def test_no_simulation_rests_on_a_reader_the_density_or_the_version(script):
    found = dependencies(f"workflow/scripts/{script}.py")
    for unrelated in ("/tables/", "kernel_density", "_version", "catalogues", "configuration"):
        assert not [name for name in found if unrelated in name]
    draws = "src/axisym/stats/distributions/draws.py" in found
    assert draws == (script not in ("tally", "concatenate"))

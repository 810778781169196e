"""The manual's examples run, and its references point at things that exist."""

import json
import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from helpers import ROOT, call
from helpers import axisym as command

import axisym
from axisym.cli.main import build_parser
from axisym.configuration import load_settings
from axisym.pipeline.targets import TARGETS
from axisym.simulation.designs import TESTS

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)


def pages_with(language):
    pages = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", pages, ids=[page.name for page in pages])


@pages_with("python")
def test_python_examples(page, capsys):
    exec("\n".join(blocks(page, "python")), {})
    assert re.search(r"\d", capsys.readouterr().out)


@pages_with("yaml")
def test_configuration_examples(page):
    for text in blocks(page, "yaml"):
        Path("c.yaml").write_text(text)
        assert load_settings({}, Path("c.yaml")) != load_settings({})


@pages_with("sh")
def test_command_examples(page, capsys):
    """`test` is run here and the audit commands on a real run; the long ones are parsed."""
    rng = np.random.default_rng(0)
    columns = {
        "site": ["a", "b"] * 40,
        "lat": rng.normal(50, 9, 80),
        "lon": rng.uniform(0, 360, 80),
    }
    pd.DataFrame(columns).to_csv("directions.csv", index=False)
    lines = [line for block in blocks(page, "sh") for line in block.splitlines()]
    for _, *words in (
        shlex.split(line, comments=True) for line in lines if line.startswith("axisym")
    ):
        if words[0] == "test":
            assert "hybrid" in call(capsys, *words)[0]
        else:
            arguments = build_parser().parse_args(
                words[: words.index("--")] if "--" in words else words
            )
            assert set(getattr(arguments, "targets", [])) <= set(TARGETS)


def test_the_worked_study():
    Path("c.yaml").write_text(blocks(ROOT / "docs/performance.md", "yaml")[0])
    command("run", "studies", "--config", "c.yaml", "--replications", 400)
    table = pd.read_csv("results/studies/skew_in_five/rejections.csv").query(
        "test == 's-loc' and n == 200"
    )
    law = axisym.TangentVonMisesFisher(np.eye(5)[0], 10, np.eye(4)[0], 0.5)
    rates = (table["rejections"] / 400).tolist()
    assert rates[0] < 0.03
    assert rates[2] == pytest.approx(axisym.local_power(law, 200, "location", level=0.01), abs=0.1)
    assert Path("results/figures/study_skew_in_five.pdf").exists()


@pytest.mark.parametrize("page", PAGES, ids=[page.name for page in PAGES])
def test_links_and_paths(page):
    text = page.read_text()
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        path = page.parent / (target or page.name)
        assert path.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
    for name in re.findall(r"`([\w./]+\.py)`", text):
        assert any((ROOT / base / name).exists() for base in ("", "tests", "src/axisym")), name


def test_the_manual_names_everything_public():
    def unmentioned(names, *pages):
        text = "".join((ROOT / "docs" / page).read_text() for page in pages)
        return [name for name in names if not re.search(rf"`{name}\b", text)]

    assert not unmentioned(axisym.__all__, "library.md", "cycles.md")
    assert not unmentioned([*load_settings({}), *TARGETS], "configuration.md")
    assert not unmentioned(TESTS, "performance.md")
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == axisym.__version__


def test_notebooks_are_stored_without_outputs():
    paths = list((ROOT / "notebooks").glob("*.ipynb"))
    assert len(paths) == 3
    assert not [
        cell for p in paths for cell in json.loads(p.read_text())["cells"] if cell.get("outputs")
    ]

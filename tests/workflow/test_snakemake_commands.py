"""What someone who knows Snakemake would do."""

import json
import re
import shutil
from pathlib import Path

import pandas as pd
import pytest
from helpers import ROOT, axisym, noaa_mirror, remade, snakemake, stamps

TABLE = "results/simulations/rejections.csv"
NOAA = ("--config", "catalogue=noaa", "cycles=[24]", "mirror=mirror")


def planned(printed):
    return dict(re.findall(r"^(\w+) +(\d+)$", printed, re.MULTILINE))


def test_a_plan_shows_the_real_thing_and_touches_no_data():
    noaa_mirror(Path("mirror"), range(2008, 2020))
    jobs = planned(snakemake("-n"))
    assert (jobs["fetch"], jobs["births"], jobs["main_report"]) == ("2", "2", "1")
    assert "synthetic_catalogue" not in jobs
    graph = snakemake("sunspots", "--dag", "dot", *NOAA)
    assert all(f'"{rule}' in graph for rule in ("fetch", "births", "analysis", "sunspot_tables"))
    snakemake("--delete-all-output", *NOAA)
    assert {path.name for path in Path().iterdir()} == {"mirror", ".snakemake"}


def test_lint_asks_only_for_environments():
    advice = set(re.findall(r"\* (.*):", snakemake("--lint", status=1)))
    assert advice == {"Specify a conda environment or container for each rule."}


@pytest.mark.slow
def test_a_file_asked_for_by_its_path_is_fresh_and_recorded():
    def made_with(replications, seed):
        snakemake(TABLE, "--config", f"replications={replications}", f"seed={seed}")
        axisym("verify")
        results = json.loads(Path("results/manifest.json").read_text())["results"]
        parameters = results["results/simulations/parts/0_of_1.json"]["parameters"]
        assert not results[TABLE]["outdated"]
        return (*set(pd.read_csv(TABLE)["replications"]), parameters["seed"])

    assert made_with(20, 30) == (20, 30)
    assert made_with(30, 20) == (30, 20)
    assert "Nothing to be done" in snakemake(TABLE, "--config", "replications=30", "seed=20")
    shutil.rmtree("results/simulations/parts")
    assert made_with(10, 20) == (10, 20)
    shutil.rmtree(".snakemake")
    assert made_with(5, 20) == (5, 20)
    # As after a kill between a job's end and Snakemake's record of it.
    shutil.copytree(".snakemake/metadata", "records")
    assert made_with(6, 20) == (6, 20)
    shutil.copytree("records", ".snakemake/metadata", dirs_exist_ok=True)
    assert made_with(5, 20) == (5, 20)


@pytest.mark.slow
def test_fetching_again_and_deleting_keep_the_downloads():
    noaa_mirror(Path("mirror"), range(2008, 2020))
    snakemake("sunspots", *NOAA)
    assert "Nothing to be done" in snakemake("sunspots", "-n", *NOAA)
    before = stamps(Path())
    snakemake("sunspots", "--forcerun", "fetch", *NOAA)
    Path("data/raw/noaa/g2011.txt").unlink()
    assert "fetch" in planned(snakemake("sunspots", "-n", *NOAA))
    assert not remade(Path(), before)
    snakemake("sunspots", *NOAA)
    snakemake("sunspots", "--delete-all-output", *NOAA)
    shutil.rmtree("mirror"), Path("mirror").mkdir()
    assert set(stamps(Path())) == {"results/manifest.json"}
    assert len(list(Path("data/raw/noaa").glob("*.txt"))) == 12
    snakemake("sunspots", *NOAA)
    axisym("verify")


@pytest.mark.slow
@pytest.mark.parametrize("prefix", ["", "their/place"])
def test_as_a_module(prefix):
    noaa_mirror(Path("mirror"), range(2008, 2020))
    settings = {"replications": 5, "catalogue": "noaa", "cycles": [24], "mirror": "mirror"}
    text = f"module axisym:\n    snakefile: '{ROOT}/Snakefile'\n    config: {settings}\n"
    if prefix:  # The other case also has no `onstart`, as in the release's manual.
        text += f"    prefix: '{prefix}'\nonstart:\n    axisym.start()\n"
    text += "use rule * from axisym as axisym_*\nonsuccess:\n    axisym.finish()\n"
    Path("Snakefile").write_text(text)
    home = Path(prefix)
    snakemake(home / TABLE, "-c2", snakefile="Snakefile")
    assert set(pd.read_csv(home / TABLE)["replications"]) == {5}
    assert not list(Path().rglob("raw"))
    (home / TABLE).write_text("edited")
    snakemake(home / TABLE, "-c2", snakefile="Snakefile")
    assert set(pd.read_csv(home / TABLE)["replications"]) == {5}
    assert [path.read_text() for path in home.glob("set-aside/**/*.csv")] == ["edited"]
    snakemake("axisym_sunspots", "-c2", snakefile="Snakefile")
    assert set(pd.read_csv(home / "results/sunspots/tests.csv")["n"]) == {660}
    assert "Nothing to be done" in snakemake("axisym_sunspots", "-c2", snakefile="Snakefile")
    assert "results and 12 inputs match" in axisym("verify", home).stdout
    assert Path("results").exists() == Path("data").exists() == (not prefix)


def test_a_module_leaves_its_parent_the_default_target():
    Path("Snakefile").write_text(
        "rule mine:\n    output: touch('mine.txt')\n"
        f"module axisym:\n    snakefile: '{ROOT}/Snakefile'\n    config: {{}}\n"
        "use rule * from axisym as axisym_*\n"
    )
    assert planned(snakemake("-n", snakefile="Snakefile")) == {"mine": "1", "total": "1"}


@pytest.mark.slow
def test_a_path_to_nothing_is_refused_by_its_cause():
    assert "not cycle 30" in snakemake("results/by_cycle/dpd_30/tests.csv", status=2)
    assert "no such study" in snakemake("results/figures/study_nope.png", "-n", status=2)

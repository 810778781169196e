"""What is made again after a change, and that it comes out the same."""

import json
import shutil
import sys
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import axisym, checkout, noaa_mirror, noaa_year, remade, stamps

pytestmark = pytest.mark.slow
TABLE = "results/simulations/rejections.csv"
SNAKEMAKE = [sys.executable, "-m", "snakemake"]


def test_an_edit_reruns_what_depends_on_it_and_no_more(tmp_path):
    env = checkout(tmp_path)

    def after(path, old, new):
        before = stamps(tmp_path)
        Path(path).write_text(Path(path).read_text().replace(old, new))
        axisym("run", "simulations", "--replications", 10, env=env)
        return remade(tmp_path, before) - {"results/manifest.json"}

    assert TABLE in after("Snakefile", "", "")
    plots = after("src/axisym/figures/style.py", "#0072B2", "#0072B3")
    assert {Path(name).suffix for name in plots} == {".png", ".pdf"}
    for unrelated in ("tables/numbers", "stats/distributions/kernel_density", "_version"):
        with Path(f"src/axisym/{unrelated}.py").open("a") as file:
            file.write("# changed\n")
    assert "outdated" not in axisym("trace", TABLE, env=env).stdout.lower()
    assert not after("workflow/scripts/simulate.py", "", "")  # as installing again dates it anew
    counts = Path(TABLE).read_bytes()
    assert TABLE in after("src/axisym/stats/symmetry/statistics.py", "0.155", "5.155")
    assert Path(TABLE).read_bytes() != counts


def test_a_changed_setting_is_seen_where_snakemake_misses_it():
    def replications(*words):
        axisym("run", "rejections", *words)
        return set(pd.read_csv(TABLE)["replications"])

    assert replications("--seed", 30, "--replications", 20) == {20}
    assert replications("--seed", 20, "--replications", 30) == {30}
    shutil.rmtree(".snakemake/metadata")
    assert replications("--replications", 10) == {10}
    touch = axisym("run", "rejections", "--replications", 5, "--", "--touch", status=2)
    assert "would pass off old results" in touch.stderr
    assert replications("--replications", 5) == {5}


def test_a_bare_snakemake_does_what_the_command_does(tmp_path):
    env = checkout(tmp_path)
    for _ in ("with work to do", "with none"):
        Path("results/manifest.json").unlink(missing_ok=True)
        words = ["rejections", "-call", "--config", "replications=10"]
        assert axisym(*words, command=SNAKEMAKE, env=env).stdout.count("Results:") == 1
        axisym("verify")
    before = stamps(tmp_path)
    axisym("run", "rejections", "--replications", 10, env=env)
    assert not remade(tmp_path, before)
    assert (
        "did you mean" in axisym("--config", "sede=1", command=SNAKEMAKE, env=env, status=2).stderr
    )


@pytest.mark.xdist_group("bare_run")
def test_tables_and_figures_are_the_same_bytes_whatever_the_split(bare_run, tmp_path):
    Path("c.yaml").write_text("points_per_job: 100000")
    axisym("run", "--replications", 20, "--cores", 1, "--config", "c.yaml")
    names = [name for name in stamps(tmp_path) if name.endswith((".csv", ".png", ".pdf"))]
    assert len(names) > 30
    assert [n for n in names if Path(n).read_bytes() != (bare_run[0] / n).read_bytes()] == []


def test_a_cluster_gives_the_same_table():
    Path("c.yaml").write_text("points_per_job: 3000000")
    Path("submit").write_text(
        '#!/bin/sh\necho "$1" >> submitted\nsh "$1" >> jobs.log 2>&1 &\necho $!\n'
    )
    Path("submit").chmod(0o755)
    Path("cluster").mkdir()
    Path("cluster/config.yaml").write_text(
        "executor: cluster-generic\ncluster-generic-submit-cmd: ./submit\njobs: 2\n"
        "seconds-between-status-checks: 1\n"
    )
    words = ["run", "rejections", "--replications", 500]
    axisym(*words, "--config", "c.yaml", "--profile", "cluster")
    axisym(*words, "--directory", "local")
    assert len(Path("submitted").read_text().split()) == 4
    assert Path(TABLE).read_bytes() == Path("local", TABLE).read_bytes()
    axisym("verify")


def test_new_years_and_an_own_catalogue(tmp_path):
    mirror = noaa_mirror(tmp_path / "mirror", range(2008, 2023))
    rng = np.random.default_rng(0)
    own = {
        "When": pd.date_range("2020-01-01", periods=90, freq="9D"),
        "group": ["=1+1", *range(89)],
        "Lat": rng.normal(0, 15, 90),
        "Lon": rng.uniform(0, 360, 90),
    }
    Path("<b>.csv").write_text(
        "<i>Mine</i>\n" + pd.DataFrame(own).to_csv(sep=";", decimal=",", index=False)
    )
    Path("c.yaml").write_text('catalogues: {mine: {file: "<b>.csv", columns: {time: When}}}')
    words = ["run", "cycles", "--mirror", mirror, "--config", "c.yaml", "--replications", 10]

    def touched_cycles(*more):
        before = stamps(tmp_path)
        axisym(*words, *more)
        changed = remade(tmp_path, before)
        assert not before or "results/cycles/nests.csv" not in changed
        return {Path(name).parent.name for name in changed if "/by_cycle/" in name}

    assert touched_cycles() == {"noaa_24", "noaa_25", "mine_25"}
    page = Path("results/cycles/report.html").read_text()
    assert "&lt;i&gt;Mine" in page
    assert "<i>Mine" not in page
    assert "&lt;b&gt;.csv" in page
    assert "dpd cycle 11 lacks" in page
    assert "\n'=1+1," in Path("results/by_cycle/mine_25/births.csv").read_text()

    before = stamps(tmp_path)
    Path("data/raw/noaa/g2011.txt").unlink()  # The fetch runs again, and finds the same file.
    axisym(*words)
    assert not remade(tmp_path, before)

    (mirror / "g2023.txt").write_bytes(noaa_year(2023, days=100))
    assert touched_cycles() == {"noaa_25"}
    (mirror / "g2023.txt").write_bytes(noaa_year(2023))
    assert touched_cycles() == {"noaa_25"}
    Path("<b>.csv").write_text(pd.DataFrame(own)[:80].to_csv(index=False))
    assert touched_cycles() == {"mine_25"}
    coverage = pd.read_csv("results/cycles/coverage.csv")
    assert coverage[["n", "complete"]].values.tolist() == [[660, True], [244, False], [80, False]]

    axisym("export", "crate.zip")
    with zipfile.ZipFile("crate.zip") as crate:
        assert not [name for name in crate.namelist() if "births.csv" in name or "data/raw" in name]
        graph = json.loads(crate.read("ro-crate-metadata.json"))["@graph"]
    assert next(node for node in graph if node["@id"].endswith("AR_Database/g2023.txt"))["sha256"]
    axisym("export", "crate")
    axisym("verify", "crate")
    assert "The runs agree" in axisym("compare", ".", "crate").stdout
    Path("data/raw/noaa/g2010.txt").write_text("damaged")
    assert "changed     data/raw/noaa/g2010.txt" in axisym("verify", status=1).stdout

"""A finished folder is asked for something that needs a fetch which it has never made."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
from helpers import ROOT, axisym, noaa_mirror, noaa_year, snakemake
from servers import addresses

pytestmark = pytest.mark.slow
TESTS = "results/sunspots/tests.csv"
MANIFEST = Path("results/manifest.json")


def cycles_in(table):
    return set(pd.read_csv(table)["cycle"])


def test_a_table_asked_for_by_its_path_follows_the_cycles():
    def ask(cycles, *more):
        snakemake(TESTS, "--config", "catalogue=noaa", f"cycles={cycles}", "mirror=mirror", *more)
        assert cycles_in(TESTS) == set(cycles)
        return pd.read_csv(TESTS)

    noaa_mirror(Path("mirror"), range(1996, 2020))
    ask([24])
    ask([23])
    shutil.rmtree(".snakemake")
    assert set(ask([23], "robustness={terms: 4}")["terms"]) == {4}


@pytest.mark.xdist_group("bare_run")
def test_the_default_run_follows_a_new_cycle_also_without_the_hidden_folder(run_copy):
    mirror = noaa_mirror(Path("mirror").absolute(), range(2008, 2020))
    shutil.rmtree(run_copy / ".snakemake")
    words = ["--catalogue", "noaa", "--cycles", 24, "--mirror", mirror]
    axisym("run", "--replications", 3, *words, cwd=run_copy)
    assert cycles_in(run_copy / TESTS) == {24}
    assert set(pd.read_csv(run_copy / "results/simulations/rejections.csv")["replications"]) == {3}


def test_a_parents_rule_waits_for_a_fetch_that_is_made_again():
    def run_with(days):
        rows = [f"2021-03-{day:02},{day},{day},{day * 11}\n" for day in range(1, days + 1)]
        Path("mine.csv").write_text("time,group,latitude,longitude\n" + "".join(rows))
        Path("copy.csv").unlink(missing_ok=True)
        snakemake("-c2", snakefile="Snakefile")
        return set(pd.read_csv("copy.csv")["n"])

    settings = {"catalogue": "mine", "cycles": [25], "catalogues": {"mine": {"file": "mine.csv"}}}
    Path("Snakefile").write_text(
        f"rule copy:\n    input: '{TESTS}'\n    output: 'copy.csv'\n"
        "    shell: 'cp {input} {output}'\n"
        f"module axisym:\n    snakefile: '{ROOT}/Snakefile'\n    config: {settings}\n"
        "use rule * from axisym as axisym_*\n"
    )
    assert run_with(25) == {25}
    assert run_with(28) == {28}
    assert "Nothing to be done" in snakemake("-c2", snakefile="Snakefile")


def test_a_module_that_never_calls_start_asks_a_dropped_server_again(serve):
    is_down = True
    server = serve(lambda path: 503 if is_down else noaa_year(int(path[2:6])))
    settings = {"catalogue": "noaa", "cycles": [24], "addresses": addresses(server)}
    settings["download"] = {"backoff": 0}
    Path("Snakefile").write_text(
        f"module axisym:\n    snakefile: '{ROOT}/Snakefile'\n    config: {settings}\n"
        "use rule * from axisym as axisym_*\n"
    )
    births = "results/by_cycle/noaa_24/births.csv"
    online = {"snakefile": "Snakefile", "env": {"AXISYM_OFFLINE": "0"}}
    assert "files are missing" in snakemake(births, "-c1", status=1, **online)
    is_down = False
    snakemake(births, "-c1", **online)
    assert Path(births).exists()


@pytest.mark.xdist_group("bare_run")
def test_a_refused_request_leaves_the_manifest_alone(run_copy):
    manifest = json.loads((run_copy / MANIFEST).read_text())
    del manifest["results"]["results/claims.csv"]  # it is behind the receipts, as after a failure
    (run_copy / MANIFEST).write_text(json.dumps(manifest))
    snakemake("results/by_cycle/dpd_99/tests.csv", "--config", "seed=7", cwd=run_copy, status=2)
    assert json.loads((run_copy / MANIFEST).read_text()) == manifest


@pytest.mark.xdist_group("bare_run")
def test_a_run_says_when_it_replaces_what_the_report_shows(run_copy):
    def warns(replications):
        said = axisym("run", "rejections", "--replications", replications, cwd=run_copy).stderr
        return "results/report.html is now outdated" in said

    assert [warns(20), warns(2), warns(2)] == [False, True, False]

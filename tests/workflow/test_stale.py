"""No edit and no flag of Snakemake's passes an old or a wrong table off as current."""

import json
import re
from pathlib import Path

import pandas as pd
import pytest
from helpers import ROOT, axisym, call, checkout, snakemake

from axisym.errors import AxisymError
from axisym.pipeline.job import check_packages
from axisym.pipeline.recipes import make_recipe

TABLE = "results/simulations/rejections.csv"
PART = "results/simulations/parts/0_of_1.json"
MANIFEST = Path("results/manifest.json")


def recorded(name):
    return json.loads(MANIFEST.read_text())["results"][name]


@pytest.mark.slow
def test_an_edit_to_what_plans_a_job_outdates_its_result(tmp_path):
    env = checkout(tmp_path)
    axisym("run", "rejections", "--replications", 2, env=env)
    for name in (
        "workflow/rules/simulations.smk",
        "workflow/rules/common.smk",
        "src/axisym/pipeline/study_plan.py",
    ):
        Path(name).write_text(Path(name).read_text() + "# changed\n")
        assert "; 2 outdated" in axisym("verify", env=env).stdout
        Path(name).write_bytes((ROOT / name).read_bytes())
    designs = Path("data/reference/studies.yaml")
    designs.write_text(designs.read_text().replace("[100, 200]", "[100, 300]", 1))
    other = ["results/demo/synthetic_catalogue.txt", "--config", "replications=2"]
    snakemake(*other, snakefile="Snakefile", env=env)
    assert recorded(TABLE)["outdated"]
    axisym("export", "crate", env=env)
    assert Path("crate/code", designs).read_text() == designs.read_text()
    assert not Path("crate", TABLE).exists()


@pytest.mark.xdist_group("bare_run")
def test_every_result_names_the_file_of_its_rule(bare_run):
    for entry in json.loads((bare_run[0] / MANIFEST).read_text())["results"].values():
        texts = "".join((ROOT / name).read_text() for name in entry["planned_by"])
        assert re.search(rf"^rule {entry['rule']}:", texts, re.MULTILINE)
        assert not [name for name in entry["planned_by"] if "/tables/" in name]


@pytest.mark.slow
def test_a_job_refuses_code_that_was_edited_during_the_run(tmp_path):
    env = checkout(tmp_path)
    runner = Path("src/axisym/simulation/runner.py")
    original = runner.read_text()
    with Path("Snakefile").open("a") as file:  # after the planning, and before the first job
        file.write(f"\nonstart:\n    shell('echo >> {runner}')\n")
    said = axisym("run", "rejections", "--replications", 2, env=env, status=1).stderr
    assert "simulate.py changed during the run" in said
    assert runner.read_text() != original
    assert not Path(PART).exists()


def test_a_job_refuses_another_numpy():
    recipe = make_recipe("tally", "tally", [], {})
    check_packages(recipe)
    with pytest.raises(AxisymError, match="numpy changed"):
        check_packages(recipe | {"packages": "numpy 0.1"})


@pytest.mark.slow
def test_a_job_refuses_to_run_on_a_plan_that_no_longer_holds():
    """So would one that was planned for a cycle whose fetch has since found it missing."""
    Path("Snakefile").write_text(  # Snakemake works out the parameters again as a job starts.
        f"include: '{ROOT}/Snakefile'\nonstart:\n    settings['replications'] = 3\n"
    )
    said = snakemake(TABLE, "-c1", "--config", "replications=2", snakefile="Snakefile", status=1)
    assert "parameters of rule simulate changed" in said
    assert not Path(PART).exists()


@pytest.mark.slow
def test_verify_never_vouches_for_what_a_bare_snakemake_touched_or_deleted():
    snakemake("rejections", "--config", "replications=2")
    before = MANIFEST.read_text()
    assert "unfinished" in snakemake("rejections", "--touch", "--config", "replications=3")
    assert MANIFEST.read_text() == before
    snakemake("rejections", "--config", "replications=3")
    assert set(pd.read_csv(TABLE)["replications"]) == {3}
    Path(TABLE).write_text("edited")
    snakemake("rejections", "--touch", "--config", "replications=3")
    assert TABLE in axisym("verify", status=1).stdout
    snakemake("rejections", "--delete-all-output", "--config", "replications=3")
    assert PART in axisym("verify", status=1).stdout


@pytest.mark.slow
def test_flags_that_would_keep_a_stale_file_are_overruled_or_refused():
    def run(*words, status=0):
        return axisym("run", "rejections", "--replications", *words, status=status)

    by_date = ("--", "--rerun-triggers", "mtime")
    Path("split.yaml").write_text("points_per_job: 100000")
    run(2)
    run(5, "--config", "split.yaml", "--seed", 7, *by_date)
    assert set(pd.read_csv(TABLE)["replications"]) == {5}
    run(2, *by_date)  # only the list of inputs tells that the table is not of these parts
    assert set(pd.read_csv(TABLE)["replications"]) == {2}
    run(2, "--seed", 7, *by_date)
    assert recorded(PART)["parameters"]["seed"] == 7
    assert not recorded(TABLE)["outdated"]

    for flag in ("--allowed-rules tally", "--consider-ancient tally=0", "--batch tally=1/1"):
        assert flag.split()[0] in run(3, "--", *flag.split(), status=2).stderr
    cut_short = run(3, "--", "--omit-from", "tally")
    assert "rejections was left unfinished" in cut_short.stderr
    assert "Results:" not in cut_short.stdout
    assert recorded(TABLE)["outdated"]


@pytest.mark.parametrize(
    "flag",
    ["--tou", "-kt", "-vkt", "--no-hooks", "--consider-anc", "-Cseed=1", "--dir x", "--bat=a=2/2"],
)
def test_a_flag_is_refused_however_it_is_spelt(flag, capsys):
    error = call(capsys, "run", "rejections", "--", *flag.split(), status=2)[1]
    assert re.search("would|cannot go", error)
    assert not Path(".snakemake").exists()

"""A whole run with no catalogue at hand, and the audit commands on it."""

import json
import re
import shutil
import zipfile

import pandas as pd
import pytest
from helpers import ROOT, axisym, call, remade, snakemake, stamps
from rocrate.rocrate import ROCrate

from axisym.report.terminal import unexplained

pytestmark = pytest.mark.xdist_group("bare_run")
AGAIN = ("run", "--replications", 20)
TABLE = "results/simulations/rejections.csv"


@pytest.mark.slow
def test_asking_for_the_data_makes_their_absence_an_error():
    for words in (["sunspots"], ["--strict"], ["cycles"]):
        assert "files are missing" in axisym("run", *words, *AGAIN[1:], status=1).stderr
    assert "files are missing" in snakemake("results/sunspots/tests.csv", status=1)


def test_the_manifest_is_whole_and_names_no_folder(bare_run):
    text = (bare_run[0] / "results/manifest.json").read_text()
    manifest = json.loads(text)
    assert str(bare_run[0]) not in text
    assert str(ROOT) not in text
    assert manifest["format_version"] == 1
    entry = manifest["results"]["results/simulations/parts/0_of_1.json"]
    assert (entry["rule"], entry["parameters"]["seed"]) == ("simulate", 2020)
    assert all((ROOT / result["script"]).exists() for result in manifest["results"].values())
    for (row,) in manifest["accounting"].values():
        assert row["read"] == sum(
            count for key, count in row.items() if key not in ("file", "read")
        )


def test_a_second_run_does_nothing_even_after_a_move(run_copy):
    before = stamps(run_copy)
    axisym(*AGAIN, cwd=run_copy)
    assert remade(run_copy, before) <= {"results/manifest.json"}
    before = stamps(run_copy)
    axisym(*AGAIN, cwd=run_copy)
    assert not remade(run_copy, before)


def test_verify_names_each_fault(run_copy, capsys):
    assert "match the manifest" in call(capsys, "verify", run_copy)[0]
    (run_copy / TABLE).write_text("edited")
    (run_copy / "results/claims.csv").unlink()
    (run_copy / "results/extra.txt").touch()
    assert [
        line.split() for line in call(capsys, "verify", run_copy, status=1)[0].splitlines()[:-1]
    ] == [
        ["missing", "results/claims.csv"],
        ["changed", TABLE],
        ["unrecorded", "results/extra.txt"],
    ]
    for content, message in (("{", "damaged"), ('{"format_version": 2}', "later axisym")):
        (run_copy / "results/manifest.json").write_text(content)
        assert message in call(capsys, "verify", run_copy, status=2)[1]


@pytest.mark.slow
def test_an_edited_result_is_never_recorded_as_genuine(run_copy, capsys):
    genuine = (run_copy / TABLE).read_bytes()
    (run_copy / TABLE).write_bytes(genuine.replace(b",20\n", b",21\n"))
    assert "was changed after it was made" in axisym("run", "demo", cwd=run_copy).stderr
    assert TABLE in call(capsys, "verify", run_copy, status=1)[0]
    axisym("run", "rejections", "--replications", 20, cwd=run_copy)
    assert (run_copy / TABLE).read_bytes() == genuine
    assert b",21\n" in next(run_copy.glob("set-aside/**/*.csv")).read_bytes()
    # Nor when the records that would give it away are gone.
    shutil.rmtree(run_copy / ".snakemake")
    (run_copy / TABLE).write_text("edited")
    axisym("run", "rejections", "--replications", 20, cwd=run_copy)
    assert (run_copy / TABLE).read_bytes() == genuine


def test_compare(bare_run, run_copy, capsys):
    path = run_copy / "results/demo/sunspots/tests.csv"
    table = pd.read_csv(path)
    table.assign(statistic=table["statistic"] * (1 + 1e-10)).to_csv(path, index=False)
    assert "The runs agree" in call(capsys, "compare", bare_run[0], run_copy)[0]
    table.assign(pvalue=table["pvalue"] * 1.001).to_csv(path, index=False)
    assert (
        "first pvalue of [synthetic 22"
        in call(capsys, "compare", bare_run[0], run_copy, status=1)[0]
    )
    shutil.copy(bare_run[0] / "results/demo/sunspots/tests.csv", path)
    axisym("run", "rejections", "--replications", 20, "--seed", 1, cwd=run_copy)
    printed = call(capsys, "compare", bare_run[0], run_copy, status=1)[0]
    assert "seed: 2020 → 1" in printed
    assert TABLE in printed
    assert (
        "results/claims.csv rests on files that a later run remade"
        in call(capsys, "verify", run_copy)[0]
    )


def test_trace(bare_run, capsys):
    printed = call(capsys, "trace", "ex1-level", "--directory", bare_run[0])[0]
    assert re.search(r"rejections.csv.*rule tally.*rule simulate.*seed=2020", printed, re.DOTALL)
    for analytic in ("efficiency", "figures/density_contours.png", "theory/expansions.csv"):
        printed = call(capsys, "trace", analytic, "--directory", bare_run[0])[0]
        assert not re.search("seed=|rejections.csv|local_power.csv", printed)
    printed = call(capsys, "trace", "demo/sunspots/tests.csv", "--directory", bare_run[0])[0]
    assert "synthetic_catalogue.txt" in printed
    assert "ex1-level" in call(capsys, "trace", "ex1-levl", "--directory", bare_run[0], status=2)[1]


def test_export(run_copy, capsys):
    call(capsys, "export", "crate.zip", "--directory", run_copy)
    assert ROCrate("crate.zip").mainEntity.id == "code/Snakefile"
    with zipfile.ZipFile("crate.zip") as crate:
        assert crate.read(TABLE) == (run_copy / TABLE).read_bytes()
        assert str(run_copy).encode() not in crate.read("ro-crate-metadata.json")
    (run_copy / TABLE).write_text("edited")
    assert "verify" in call(capsys, "export", "other", "--directory", run_copy, status=1)[1]


@pytest.mark.slow
def test_snakemakes_own_report_and_dry_run(run_copy):
    before = stamps(run_copy)
    assert "simulate" in axisym(*AGAIN, "--seed", 9, "--", "-n", cwd=run_copy).stdout
    assert not remade(run_copy, before)
    axisym(*AGAIN, "--", "--report", "own.html", cwd=run_copy)
    assert "power_specified_s2" in (run_copy / "own.html").read_text()


def test_strict_fails_on_a_difference_without_a_cause(run_copy, monkeypatch):
    monkeypatch.chdir(run_copy)
    claims = pd.read_csv("results/claims.csv", dtype=str)
    claims.loc[0, ["verdict", "explained"]] = "differs", "True"
    claims.to_csv("results/claims.csv", index=False)
    assert unexplained() == []
    claims.assign(explained="False").to_csv("results/claims.csv", index=False)
    assert claims["id"][0] in unexplained()


def test_the_manuals_audit_commands_run(run_copy):
    blocks = re.findall(r"```sh\n(.*?)```", (ROOT / "docs/auditing.md").read_text(), re.DOTALL)
    commands = [line.partition("#")[0].split() for block in blocks for line in block.splitlines()]
    assert len(commands) >= 5
    shutil.copytree(run_copy, run_copy.parent / "other-run")
    for name, *words in commands:
        assert name == "axisym"
        axisym(*([*AGAIN, *words[1:]] if words[0] == "run" else words), cwd=run_copy)

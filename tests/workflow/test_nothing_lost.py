"""No run loses a user's file, and the audit vouches for nothing that it should not."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
from helpers import axisym, call, checkout

from axisym import files
from axisym.files import set_aside

TABLE = "results/simulations/rejections.csv"
PART = "results/simulations/parts/0_of_1.json"
TESTS = "results/demo/sunspots/tests.csv"
MANIFEST = "results/manifest.json"
on_a_whole_run = pytest.mark.xdist_group("bare_run")


def kept(folder):
    return {path.read_text() for path in Path(folder, "set-aside").rglob("*") if path.is_file()}


def test_a_users_files_in_the_way_are_set_aside_with_a_word():
    theirs = [MANIFEST, TABLE, "logs/snakemake.log", "logs/tally/simulations.log"]
    theirs.append("results/simulations/parts/0_of_1.json/inside.txt")
    for name in [*theirs, "results/notes.txt"]:
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(f"my {name}")
    said = axisym("run", "rejections", "--replications", 2).stderr
    assert kept(".") == {f"my {name}" for name in theirs}
    assert said.count("Moved to set-aside/") == len(theirs)
    assert Path("results/notes.txt").exists()
    assert "Moved" not in axisym("run", "rejections", "--replications", 3).stderr


def test_what_was_set_aside_is_never_overwritten():
    def aside():
        Path("table.csv").write_text("same")
        return set_aside("table.csv")

    first = aside()
    assert aside() == first
    first.write_text("edited since")
    aside().write_text("edited too")
    aside()
    assert kept(".") == {"edited since", "edited too", "same"}


@pytest.mark.slow
@on_a_whole_run
@pytest.mark.parametrize("flags", ["--delete-all-output", "--all-temp --delete-temp-output"])
def test_deleting_all_output_spares_what_is_edited_or_foreign(flags, run_copy):
    (run_copy / TABLE).write_text("edited")
    (run_copy / "results/levels").mkdir()
    (run_copy / "results/levels/levels.csv").write_text("mine")
    words = ["run", "rejections", "levels", "--replications", 20, "--", *flags.split()]
    axisym(*words, "--dry-run", cwd=run_copy)
    assert not kept(run_copy)
    assert axisym(*words, cwd=run_copy).stderr.count("axisym: warning: results/") >= 2
    assert kept(run_copy) == {"edited", "mine"}
    assert not list(run_copy.glob("results/simulations/parts/*"))


@on_a_whole_run
def test_a_catalogue_in_the_place_of_a_result_is_left_there(run_copy):
    (run_copy / TABLE).write_text("mine")
    (run_copy / "c.yaml").write_text(f"catalogues: {{mine: {{file: {TABLE}}}}}")
    refused = axisym("run", "rejections", "--config", "c.yaml", cwd=run_copy, status=2)
    assert "Move it out of results/" in refused.stderr
    assert (run_copy / TABLE).read_text() == "mine"


@on_a_whole_run
def test_a_run_copied_without_its_hidden_folder(run_copy, capsys):
    recorded = json.loads((run_copy / MANIFEST).read_text())["results"]
    shutil.rmtree(run_copy / ".snakemake")
    (run_copy / TABLE).write_text("edited")
    axisym("run", "rejections", "--replications", 20, cwd=run_copy)
    assert kept(run_copy) == {"edited"}
    assert json.loads((run_copy / MANIFEST).read_text())["results"] == recorded
    assert "outdated" not in call(capsys, "verify", run_copy)[0]


def without_each_key(value, depth=0):
    """Of a map of paths, the first entry stands for all."""
    paths = any("/" in key for key in value)
    for key in list(value)[:1] if paths else value:
        if not paths and key not in ("daily_reports", "selections", "other_code", "planned_by"):
            yield key, {k: v for k, v in value.items() if k != key}
        if isinstance(value[key], dict) and key != "packages" and (depth == 0 or paths):
            yield from ((k, {**value, key: v}) for k, v in without_each_key(value[key], depth + 1))


@on_a_whole_run
def test_a_manifest_that_lacks_a_key_is_damaged_for_every_command(run_copy, capsys):
    damaged = list(without_each_key(json.loads((run_copy / MANIFEST).read_text())))
    assert {"finished", "commit", "seed", "script", "outdated"} <= {key for key, _ in damaged}
    for key, manifest in damaged:
        (run_copy / MANIFEST).write_text(json.dumps(manifest))
        error = call(capsys, "verify", run_copy, status=2)[1]
        assert "is damaged" in error
        assert key in error
    for words in (["trace", TABLE], ["export", "crate"]):
        assert "is damaged" in call(capsys, *words, "--directory", run_copy, status=2)[1]
    assert "is damaged" in call(capsys, "compare", run_copy, run_copy, status=2)[1]


@on_a_whole_run
def test_a_manifest_that_lacks_a_nested_key_is_damaged(run_copy, capsys):
    manifest = json.loads((run_copy / MANIFEST).read_text())
    supply = next(r for r in manifest["results"].values() if r["rule"] == "births")
    supply = supply["parameters"]["supply"]
    supply["archive"] = supply["copies"][0].copy()
    robustness = manifest["configuration"]["robustness"]
    for part in (supply["copies"][0], supply["archive"], supply["cycle"], robustness):
        for key in list(part):
            value = part.pop(key)
            (run_copy / MANIFEST).write_text(json.dumps(manifest))
            assert "is damaged" in call(capsys, "verify", run_copy, status=2)[1]
            part[key] = value
    del supply["copies"][0]["year"]
    (run_copy / MANIFEST).write_text(json.dumps(manifest))
    shutil.rmtree(run_copy / ".snakemake")
    assert "is damaged" in axisym("run", "rejections", "--replications", 2, cwd=run_copy).stderr


@on_a_whole_run
def test_verify_finds_the_run_from_inside_but_takes_no_other_for_it(run_copy, capsys, monkeypatch):
    (run_copy / "trial").mkdir()
    assert "no run has finished" in call(capsys, "verify", run_copy / "trial", status=2)[1]
    for inside in ("results/demo/sunspots", "logs", "trial"):
        monkeypatch.chdir(run_copy / inside)
        assert "match the manifest" in call(capsys, "verify")[0]
    Path("results").mkdir()
    assert "no run has finished" in call(capsys, "verify", status=2)[1]


@on_a_whole_run
def test_lost_columns_are_a_difference_and_added_ones_are_named(bare_run, run_copy, capsys):
    table = pd.read_csv(run_copy / TESTS)
    table.assign(later=1).to_csv(run_copy / TESTS, index=False)
    printed = call(capsys, "compare", bare_run[0], run_copy)[0]
    assert "column(s) later, in the second run only" in printed.partition("Not compared")[2]
    table.drop(columns=["statistic", "pvalue"]).to_csv(run_copy / TESTS, index=False)
    for runs in ([bare_run[0], run_copy], [run_copy, bare_run[0]], [run_copy, run_copy]):
        assert "lost the column(s) statistic, pvalue" in call(capsys, "compare", *runs, status=1)[0]
    for lossy in (table.assign(pvalue=None), table[:-1]):
        lossy.to_csv(run_copy / TESTS, index=False)
        call(capsys, "compare", bare_run[0], run_copy, status=1)


@on_a_whole_run
@pytest.mark.parametrize(("code", "status"), [("", 1), ("0" * 64, 0)])
def test_only_other_code_may_lack_a_column(code, status, bare_run, run_copy, capsys):
    table = pd.read_csv(run_copy / TESTS, dtype=str)
    table.drop(columns="pvalue_clustered").to_csv(run_copy / TESTS, index=False)
    manifest = json.loads((run_copy / MANIFEST).read_text())
    entry = manifest["results"][TESTS]
    entry.update(sha256=files.sha256(run_copy / TESTS), code_sha256=code or entry["code_sha256"])
    (run_copy / MANIFEST).write_text(json.dumps(manifest))
    assert "pvalue_clustered" in call(capsys, "compare", bare_run[0], run_copy, status=status)[0]


@pytest.mark.slow
def test_no_crate_pairs_results_with_code_that_did_not_make_them(tmp_path):
    env = checkout(tmp_path)
    axisym("run", "rejections", "demo", "--replications", 2, env=env)
    changed = Path("src/axisym/simulation/runner.py")
    changed.write_text(changed.read_text() + "# changed\n")
    assert f"outdated, and a run would make them again: {PART}" in axisym("verify", env=env).stdout
    assert "has its checksum and no copy" in axisym("export", "before", env=env).stdout
    assert Path("before", TABLE).exists()
    assert not Path("before/code").exists()

    axisym("run", "demo", "--replications", 2, env=env)
    assert f"{PART} was made by code that has changed" in axisym("verify", env=env).stdout
    axisym("export", "after", env=env)
    assert Path("after/code", changed).read_text() == changed.read_text()
    assert Path("after", TESTS).exists()
    assert not Path("after", TABLE).exists()
    axisym("verify", "after", env=env)

    for crate in ("before", "after"):
        graph = json.loads(Path(crate, "ro-crate-metadata.json").read_text())["@graph"]
        text = json.dumps(graph)
        assert not [n["@id"] for n in graph[2:] if text.count(json.dumps(n["@id"])) < 2]
        software = [n for n in graph if n["@type"] in ("ComputerLanguage", "SoftwareApplication")]
        assert [{"name", "url", "version"} <= node.keys() for node in software] == [True]

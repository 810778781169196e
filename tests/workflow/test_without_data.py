"""A whole run with no catalogue at hand, its report, and the audit commands on it."""

import json
import os
import re
import shutil
import subprocess
import zipfile
from pathlib import Path

import pandas as pd
import pytest
from helpers import ROOT, axisym, call, needs, remade, stamps
from rocrate.rocrate import ROCrate

from axisym.errors import AxisymError
from axisym.pipeline.session import Session
from axisym.pipeline.settings import load_settings

pytestmark = pytest.mark.xdist_group("bare_run")
AGAIN = ("run", "--replications", 20)
TABLE = "results/simulations/rejections.csv"


def test_the_rest_is_done_and_the_gap_is_declared(bare_run):
    folder, printed = bare_run
    claims = pd.read_csv(folder / "results/claims.csv", dtype=str)
    assert ((claims["verdict"] == "not run") == (claims["section"] == "6")).all()
    assert not claims["evidence"].str.contains("demo", na=False).any()
    for text in (printed, (folder / "results/report.html").read_text()):
        assert "gDPD1986.txt" in text
        assert "--mirror" in text
    assert not (folder / "results/sunspots").exists()
    for table in (folder / "results/demo").rglob("*.csv"):
        assert set(pd.read_csv(table)["catalogue"]) == {"synthetic"}
    for name in ("1_the_paper", "3_a_new_cycle"):
        assert "SYNTHETIC demo data" in (folder / f"results/notebooks/{name}.ipynb").read_text()
    for notebook in (folder / "results/notebooks").glob("*.ipynb"):
        assert '"stderr"' not in notebook.read_text()
    figures = list((folder / "results").rglob("*.png"))
    assert len(figures) == 10
    assert all(path.with_suffix(".pdf").exists() for path in figures)


def test_asking_for_the_data_makes_their_absence_an_error():
    for words in (["sunspots"], ["--strict"], ["cycles"]):
        assert "files are missing" in axisym("run", *words, status=1).stderr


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


def test_snakemakes_own_report_and_dry_run(run_copy):
    before = stamps(run_copy)
    assert "simulate" in axisym(*AGAIN, "--seed", 9, "--", "-n", cwd=run_copy).stdout
    assert not remade(run_copy, before)
    axisym(*AGAIN, "--", "--report", "own.html", cwd=run_copy)
    assert "power_specified_s2" in (run_copy / "own.html").read_text()


def test_strict_fails_on_a_difference_without_a_cause(run_copy, monkeypatch):
    monkeypatch.chdir(run_copy)
    session = Session(load_settings({"strict": True}), ["all"], leading=False)
    claims = pd.read_csv("results/claims.csv", dtype=str)
    claims.loc[0, ["verdict", "explained"]] = "differs", "True"
    claims.to_csv("results/claims.csv", index=False)
    session.finish()
    claims.assign(explained="False").to_csv("results/claims.csv", index=False)
    with pytest.raises(AxisymError, match=claims["id"][0]):
        session.finish()


PROBE = """<iframe src="report.html" style="width: 375px; border: 0" onload="
const page = contentDocument, images = [...page.images];
document.body.textContent = JSON.stringify({
  overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
  images: images.filter(image => image.naturalWidth > 0 && image.alt.length > 20).length,
  allImages: images.length,
  fetched: contentWindow.performance.getEntriesByType('resource').length,
  deadLinks: [...page.links].filter(link => !page.getElementById(link.hash.slice(1))).length,
  answer: page.querySelector('.answer').textContent})"></iframe>"""


def test_the_report_in_a_browser_at_a_phones_width(bare_run):
    browser = next(
        filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
    )
    needs(browser, "Chromium on PATH")
    shutil.copy(bare_run[0] / "results/report.html", ".")  # alone: it must need no other file
    assert not re.search(
        r'(src|href)="(?!data:|#)|url\((?!#)|<script', Path("report.html").read_text()
    )
    Path("probe.html").write_text(PROBE)
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking"
    flags += " disable-component-update disable-sync allow-file-access-from-files dump-dom"
    flags += " user-data-dir=profile" + " no-sandbox" * (os.geteuid() == 0)
    command = [
        browser,
        *(f"--{flag}" for flag in flags.split()),
        Path("probe.html").resolve().as_uri(),
    ]
    dom = subprocess.run(command, capture_output=True, text=True, timeout=120).stdout
    seen = json.loads(re.search(r"<body>(\{.*\})", dom)[1])
    assert "claims were reproduced" in seen.pop("answer")
    assert seen == {"overflow": 0, "images": 10, "allImages": 10, "fetched": 0, "deadLinks": 0}


def test_the_manuals_audit_commands_run(run_copy):
    blocks = re.findall(r"```sh\n(.*?)```", (ROOT / "docs/auditing.md").read_text(), re.DOTALL)
    commands = [line.partition("#")[0].split() for block in blocks for line in block.splitlines()]
    assert len(commands) >= 5
    shutil.copytree(run_copy, run_copy.parent / "other-run")
    for name, *words in commands:
        assert name == "axisym"
        axisym(*([*AGAIN, *words[1:]] if words[0] == "run" else words), cwd=run_copy)

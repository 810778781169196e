"""The report of a whole run with no catalogue at hand."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest
from helpers import ROOT, needs
from helpers import axisym as run_axisym

import axisym
from axisym.configuration import load_settings
from axisym.csv_tables import read_rows
from axisym.files import read_json
from axisym.pipeline.study_plan import built_in_studies
from axisym.pipeline.targets import command
from axisym.provenance.receipts import stored_receipts
from axisym.report.filters import environment
from axisym.report.replication import design_rows
from axisym.report.terminal import score

pytestmark = pytest.mark.xdist_group("bare_run")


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


def test_every_link_leads_somewhere(bare_run):
    results = bare_run[0] / "results"
    page = (results / "report.html").read_text()
    links = set(re.findall(r'<a href="([^"]*)"', page))
    outside = {link for link in links if link.startswith("https://")}
    anchors = {link for link in links if link.startswith("#")}
    assert {link.split("/")[2] for link in outside} == {"doi.org", "arxiv.org"}
    assert [link for link in anchors if page.count(f'id="{link[1:]}"') != 1] == []
    assert [link for link in links - outside - anchors if not (results / link).is_file()] == []
    assert {"claims.csv", "theory/maximin.csv", "notebooks/1_the_paper.ipynb"} <= links


def test_the_report_shows_every_claim_and_says_how_it_was_made(bare_run):
    folder = bare_run[0]
    page = (folder / "results/report.html").read_text()
    claims = read_rows(folder / "results/claims.csv")
    assert [claim["id"] for claim in claims if f'<tr id="{claim["id"]}">' not in page] == []
    assert score(claims) in page
    assert re.findall(r"<b>Figure (\d)", page) == list("1234578")  # 6 needs the catalogue
    assert "172 of R's 812 counts" in page
    assert "<code>axisym run all --replications 20</code>" in page
    commit = read_json(folder / "results/manifest.json")["code"]["commit"]
    assert (commit or "without a record of its commit") in page
    (claims_job,) = (r for r in stored_receipts(folder).values() if r["rule"] == "claims")
    assert f"claims {claims_job['seconds']:.1f} s" in page
    assert str(folder) not in page
    assert str(ROOT) not in page


def test_the_score_counts_numbers_and_statements_apart_and_leaves_ours_out():
    verdicts = {
        "number": ["reproduced", "reproduced", "close"],
        "statement": ["reproduced", "differs", "differs", "not run"],
        "ours": ["differs"],
    }
    claims = [{"kind": kind, "verdict": v} for kind, found in verdicts.items() for v in found]
    assert score(claims) == (
        "Of the 3 numbers that the paper prints, 2 are reproduced and 1 is close; of the 4 "
        "statements that we check, 1 is reproduced, 2 differ and 1 is not run."
    )


def test_the_command_has_what_changes_results_and_no_path(tmp_path):
    quiet = {"mirror": str(tmp_path), "strict": True, "points_per_job": 10**6}
    assert command("all", load_settings(quiet)) == "axisym run all"
    own = {"seed": 0, "cycles": [23, 24], "catalogues": {"mine": {"file": "groups.csv"}}}
    assert command("cycles", load_settings(quiet | own)) == (
        "axisym run cycles --seed 0 --config FILE  # which sets catalogues as in manifest.json"
    )


def test_a_design_gives_each_level_its_value():
    studies = built_in_studies()["simulations"]
    oval = design_rows(studies["unspecified_s2"])[0]
    assert oval.law == "tangent elliptical, η = 2, tilt = −45°"
    assert oval[1:] == ("r", ["1", "1.5", "2", "2.5", "3", "3.5"])
    assert [row.parameter for row in design_rows(studies["mixtures_s2"])] == ["", "tilt", "κ", "r"]


@pytest.mark.parametrize(
    ("rejects", "second", "ending"),
    [(True, "0.2", "It is lost."), (True, "0.04", "at 5%."), (False, "0.2", ""), (True, "", "")],
)
def test_what_is_said_of_a_second_analysis_follows_its_pvalues(rejects, second, ending):
    row = {"cycle": "22", "test": "location", "pvalue": "0.01", "rejects": rejects, "new": second}
    effect = environment().get_template("parts.html").module.effect
    text = effect([row], "new", "the change", "It is lost.").strip()
    assert text.endswith(ending)
    assert ("from 0.0100 to" in text) == bool(ending)


def test_each_claim_opens_onto_its_own_rows_and_code(bare_run):
    page = (bare_run[0] / "results/report.html").read_text()
    shown = dict(re.findall(r'<tr id="([\w-]+)">(.*?)</details></td></tr>', page, re.DOTALL))
    assert all(f"axisym trace {name}<" in text and "def " in text for name, text in shown.items())
    assert shown["efficiency"].count("<tr><td>") == 1
    assert "<td>3<td>5<td>0.170759" in shown["efficiency"]
    assert "simulate.py" not in shown["efficiency"]
    assert "def dominates(" in shown["ex1-location-dominates"]
    assert "workflow/scripts/simulate.py" in shown["ex1-location-dominates"]
    assert "<td>tangent_elliptical<td>100<td>3" not in shown["ex1-location-dominates"]
    assert "Kuiper" in shown["ex4-hybrid-dominates"]
    assert len(page) < 5_000_000


@pytest.mark.slow
def test_the_report_says_that_cycle_22s_rejection_rests_on_the_east_limb(mirror, run_copy):
    run_axisym("run", "--replications", 20, "--mirror", mirror, cwd=run_copy)
    table = pd.read_csv(run_copy / "results/by_cycle/dpd_22/east_limb.csv").set_index("test")
    assert table["n"]["location"] == 2981
    page = (run_copy / "results/report.html").read_text()
    assert "from 0.0125 to 0.3512" in page
    # The page goes into exported crates, which must hold no row of a catalogue.
    first = read_rows(run_copy / "results/by_cycle/dpd_22/births.csv")[0]
    assert first["time"][:16] not in page
    assert "<th>longitude" not in page


PROBE = """<iframe src="report.html" style="width: 375px; border: 0" onload="
const page = contentDocument, images = [...page.images];
document.body.textContent = JSON.stringify({
  overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
  images: images.filter(image => image.naturalWidth > 0 && image.alt.length > 20).length,
  allImages: images.length,
  fetched: contentWindow.performance.getEntriesByType('resource').length,
  afterOpening: page.querySelector('.opening').nextElementSibling.tagName,
  opening: page.querySelector('.opening').textContent})"></iframe>"""


def test_the_report_in_a_browser_at_a_phones_width(bare_run):
    browser = next(
        filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
    )
    needs(browser, "Chromium on PATH")
    shutil.copy(bare_run[0] / "results/report.html", ".")  # alone: it must need no other file
    assert not re.search(
        r'src="(?!data:)|<link(?![^>]*"data:)|url\((?!#)|<script', Path("report.html").read_text()
    )
    Path("probe.html").write_text(PROBE)
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking"
    flags += " disable-component-update disable-sync allow-file-access-from-files dump-dom"
    flags += " user-data-dir=profile" + " no-sandbox" * (os.geteuid() == 0)
    words = [
        browser,
        *(f"--{flag}" for flag in flags.split()),
        Path("probe.html").resolve().as_uri(),
    ]
    dom = subprocess.run(words, capture_output=True, text=True, timeout=120).stdout
    seen = json.loads(re.search(r"<body>(\{.*\})", dom)[1])
    assert len(re.findall(r"\.(\s|$)", seen.pop("opening"))) == 3
    assert seen == {
        "overflow": 0,
        "images": 10,
        "allImages": 10,
        "fetched": 0,
        "afterOpening": "NAV",
    }


def test_the_notebooks_use_public_names_and_print_readable_numbers(bare_run):
    for path in (bare_run[0] / "results/notebooks").glob("*.ipynb"):
        cells = [cell for cell in read_json(path)["cells"] if cell["cell_type"] == "code"]
        source = "".join("".join(cell["source"]) + "\n" for cell in cells)
        assert "from axisym" not in source
        assert set(re.findall(r"\baxisym\.(\w+)", source)) <= set(axisym.__all__)
        outputs = [output.get("data", output) for cell in cells for output in cell["outputs"]]
        kinds = ("text", "text/plain", "text/html")
        printed = " ".join("".join(output.get(kind, "")) for output in outputs for kind in kinds)
        assert re.findall(r"(?i)\bnan\b|\b0\.0000+\b|\de-1[67]\b", printed) == [], path.name

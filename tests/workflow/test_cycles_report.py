"""`axisym run cycles`, from the catalogues to the report and the manuscript."""

import html
import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from helpers import axisym

from axisym.catalogues.known import CATALOGUES
from axisym.report.finding import five_sentences

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("every_cycle")]


@pytest.fixture(scope="module")
def run(mirror, tmp_path_factory):
    """Run on the real catalogues and three of a user's, and return the folder and the printout.

    The user's have no areas and no meridian distances. One lies on a drifting pair, one has 20
    groups, and one covers four days.
    """
    folder, rng = tmp_path_factory.mktemp("cycles"), np.random.default_rng(0)

    def write(name, days, longitudes):
        columns = {
            "time": pd.Timestamp("2009-01-01") + pd.to_timedelta(days, "D"),
            "group": range(len(days)),
            "latitude": rng.normal(0, 15, len(days)),
            "longitude": longitudes % 360,
        }
        pd.DataFrame(columns).to_csv(folder / f"{name}.csv", index=False)
        return f"{name}: {{file: {name}.csv}}"

    days = 6 * np.arange(600)
    listed = [
        write("my_pair", days, rng.choice([30, 210], 600) - 0.2 * days + rng.normal(0, 15, 600)),
        write("few", days[::30], rng.uniform(0, 360, 20)),
        write("brief", np.arange(20) // 5, rng.uniform(0, 360, 20)),
    ]
    (folder / "c.yaml").write_text(f"catalogues: {{{', '.join(listed)}}}")
    words = ["--mirror", mirror, "--config", "c.yaml", "--replications", 10, "--strict"]
    return folder, one_line(axisym("run", "cycles", *words, cwd=folder).stdout)


def table(run, name):
    return pd.read_csv(run[0] / f"results/cycles/{name}.csv")


def one_line(text):
    return " ".join(text.split())


def page_text(run):
    page = (run[0] / "results/cycles/report.html").read_text()
    return one_line(html.unescape(re.sub(r"<[^>]*>", " ", page)))


def test_every_real_cycle(run):
    tests = table(run, "tests").query("axis == 'pole' and test == 'location'")
    tests = tests[tests["catalogue"].isin(CATALOGUES)]
    assert tests["cycle"].tolist() == [*range(11, 25), *range(22, 26), *range(23, 26)]
    assert tests.query("not complete")["cycle"].tolist() == [11, 24, 25, 25]
    assert table(run, "overlap").query("cycle == 25")["shared"].tolist() == [1261]


def test_the_report_and_the_terminal_give_the_numbers_of_the_tables(run):
    sentences = five_sentences(run[0] / "results/cycles")
    opening = page_text(run).partition("All cycles at once")[0]
    assert all(text in opening and text in run[1] for text in sentences)
    time_scale = table(run, "memory_scale").query("main and harmonic == 1")["time_scale"].item()
    assert f"{time_scale:.0f} days" in sentences[0]
    pooled = table(run, "pooled").query("catalogue == 'dpd'")
    assert f"{pooled['pvalue'].item():.2f}" in sentences[1]
    limit = float(re.search(r"at most ([\d.]+)%", sentences[2])[1])
    assert 0 <= limit - 100 * pooled["share_bound"].item() < 0.1
    assert "0.013" in sentences[3]
    assert "15 cycles" in sentences[4]
    assert "cycle 25" in sentences[4]


def test_a_users_pair_is_shown_as_a_check_and_is_no_finding(run):
    active = table(run, "active_longitudes").set_index("catalogue")
    assert active.loc["my_pair", ["mode", "rate", "pvalue"]].tolist() == [2, -0.2, 0.001]
    assert "brief" not in active.index
    assert "2 longitudes, both rate −0.20" in page_text(run)
    assert "The blue track" in page_text(run)
    assert "cycle 24" not in five_sentences(run[0] / "results/cycles")[4]


def test_one_cycle_says_why_its_clustered_pvalues_are_blank(run):
    words = ["--catalogue", "brief", "--cycles", 24, "--config", "c.yaml"]
    printed = axisym("run", "sunspots", *words, cwd=run[0]).stdout
    assert re.search(r"Cycle 24 \(brief, partial\) +20( +0\.\d{4} +–){3}\n", printed)
    assert "too few distinct times" in one_line(printed)
    assert "too close in time" in (run[0] / "results/by_cycle/brief_24/report.html").read_text()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs TeX")
def test_the_manuscript_compiles_away_from_the_run(run, tmp_path):
    folder = shutil.copytree(run[0] / "results/cycles/manuscript", tmp_path / "article")
    latex = ["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", "main"]
    for command in (latex, ["bibtex", "main"], latex, latex):
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
    assert "undefined" not in (folder / "main.log").read_text(errors="replace")

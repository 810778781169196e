"""The pages of a running cycle and of selections from it, on a catalogue of our own making."""

import json

import numpy as np
import pandas as pd
import pytest
from helpers import axisym as command

import axisym

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("pages")]
CATALOGUES = "catalogues: {mine: {file: mine.csv}}\n"
SELECTIONS = """
selections:
  early_north: {catalogue: mine, cycle: 25, hemisphere: north, until: 2022-01-01}
  large: {catalogue: mine, cycle: 25, least_area: 100}
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("pages"), np.random.default_rng(0)
    columns = {
        "time": pd.Timestamp("2020-01-01") + pd.to_timedelta(3 * np.arange(500), "D"),
        "group": range(500),
        "latitude": rng.normal(0, 15, 500),
        "longitude": np.degrees(rng.vonmises(2, 1.5, 500)) % 360,
        "area": rng.integers(10, 200, 500),
    }
    pd.DataFrame(columns).to_csv(folder / "mine.csv", index=False)
    (folder / "c.yaml").write_text(CATALOGUES + SELECTIONS)
    words = ["--config", "c.yaml", "--catalogue", "mine", "--cycles", 25]
    command("run", "sunspots", "selections", *words, cwd=folder)
    return folder


def test_a_selection_gets_the_tests_of_its_own_groups(folder):
    groups = pd.read_csv(folder / "mine.csv").query("latitude > 0 and time < '2022-01-01'")
    tests = pd.read_csv(folder / "results/selections/early_north/tests.csv")
    assert list(tests) == list(pd.read_csv(folder / "results/sunspots/tests.csv"))
    row = tests.query("axis == 'pole' and test == 'location'").iloc[0]
    points = axisym.from_angles(groups["latitude"], groups["longitude"])
    assert row["n"] == len(groups)
    assert row["statistic"] == pytest.approx(axisym.location_test(points, [0, 0, 1]).statistic)


def test_only_a_question_that_is_still_open_allows_for_monthly_looks(folder):
    for subject, is_open in [
        ("by_cycle/mine_25", True),
        ("selections/large", True),
        ("selections/early_north", False),
    ]:
        page = (folder / "results" / subject / "report.html").read_text()
        assert ("every month" in page) == is_open
        assert pd.read_csv(folder / "results" / subject / "looks.csv").empty != is_open
        assert page.count("<img") == 3
        assert "Debrecen" not in page


def test_the_last_look_is_todays_test(folder):
    looks, tests = (
        pd.read_csv(folder / f"results/by_cycle/mine_25/{name}.csv") for name in ("looks", "tests")
    )
    today = tests.query("axis == 'pole'").set_index("test")["pvalue_clustered"]
    assert looks.groupby("test")["pvalue_clustered"].last().to_dict() == today.to_dict()


def test_selections_are_under_the_manifest(folder):
    results = json.loads((folder / "results/manifest.json").read_text())["results"]
    assert {f"results/selections/large/{name}" for name in ("tests.csv", "report.html")} <= set(
        results
    )
    command("verify", cwd=folder)
    traced = command("trace", "results/selections/large/tests.csv", cwd=folder).stdout
    assert "least_area" in traced
    assert "mine.csv" in traced


def test_a_selection_that_keeps_nothing_is_refused_with_its_cause(folder):
    late = "selections: {late: {catalogue: mine, cycle: 25, from: 2025-06-01}}"
    (folder / "late.yaml").write_text(CATALOGUES + late)
    failed = command("run", "selections", "--config", "late.yaml", cwd=folder, status=2)
    assert "from: 2025-06-01 leaves 0" in " ".join(failed.stderr.split())

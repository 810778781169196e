"""A finished replication stays finished."""

import json
from pathlib import Path

import pytest
from helpers import axisym, remade, stamps

pytestmark = pytest.mark.slow
REPORT, CLAIMS = "results/report.html", "results/claims.csv"


def test_neither_another_cycle_nor_a_run_in_its_crate_spoils_it(mirror):
    axisym("run", "--replications", 5, "--mirror", mirror)
    before = stamps(Path())
    said = axisym("run", "sunspots", "--catalogue", "srs", "--cycles", 25, "--mirror", mirror)
    assert "outdated" not in said.stderr + axisym("verify").stdout
    assert not {REPORT, CLAIMS} & remade(Path(), before)
    assert "\nsrs,25," in Path("results/sunspots/tests.csv").read_text()

    axisym("export", "crate")
    deposited = {Path("crate", name).read_bytes() for name in (REPORT, CLAIMS)}
    assert REPORT in axisym("run", "--replications", 5, cwd="crate").stderr
    kept = {path.read_bytes() for path in Path("crate/set-aside").rglob("*") if path.is_file()}
    assert deposited <= kept
    assert not Path("crate/set-aside/results/simulations").exists()

    axisym("export", "other")  # With the catalogue at hand, all can be made again.
    axisym("run", "sunspots", "--catalogue", "srs", "--cycles", 25, "--mirror", mirror, cwd="other")
    assert not Path("other/set-aside").exists()


@pytest.mark.parametrize("place", ["data/raw/groups.csv", "data/raw/mine/groups.csv"])
def test_a_users_catalogue_may_be_kept_with_the_downloads(place):
    rows = [f"2021-03-{day:02},{day},{day},{day * 11}\n" for day in range(1, 29)]
    Path(place).parent.mkdir(parents=True)
    Path(place).write_text("time,group,latitude,longitude\n" + "".join(rows))
    settings = {"catalogues": {"mine": {"file": place}}, "catalogue": "mine", "cycles": [25]}
    Path("c.yaml").write_text(json.dumps(settings))
    axisym("run", "sunspots", "--config", "c.yaml")
    axisym("verify")
    axisym("run", "rejections", "--replications", 2)  # Its settings no longer name the file.
    axisym("verify")

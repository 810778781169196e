"""The real files, against values that others computed from them."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rdata
from helpers import ROOT, axisym, call, fetch, needs

from axisym.catalogues.formats import archive
from axisym.catalogues.observations.extraction import extract
from axisym.configuration import load_settings
from axisym.stats.longitudes.active_longitudes import active_longitude_scan
from axisym.sunspots import analysis, robustness
from axisym.sunspots.groups import Groups

pytestmark = pytest.mark.xdist_group("real")


@pytest.fixture(scope="module")
def unpacked(mirror):
    return archive.unpack(mirror / "births_g.rda")


@pytest.fixture
def load(mirror, unpacked):
    def groups(key, folder=mirror):
        supply = fetch(key, mirror=str(folder))
        return Groups.from_rows(*extract(supply, unpacked if supply.archive else ""))

    return groups


@pytest.mark.slow
def test_every_cycle_has_the_known_number_of_groups(load):
    known = [251, 1916, 2860, 2291, 3527, 2938, 3586, 3593, 4664, 4708, 6195, 4551, 5373, 4850]
    records = [load(f"dpd_{cycle}").record for cycle in range(11, 25)]
    assert [record["n"] for record in records] == known
    assert [record["cycle"] for record in records if not record["complete"]] == [11, 24]
    assert {record["archive_check"]["different"] for record in records} == {0}
    assert not any(record["holes"] for record in records)


def test_noaas_cycles_have_no_hole_and_the_right_east_limb(load):
    cycles = [load(f"noaa_{cycle}") for cycle in (22, 23, 24, 25)]
    assert [groups.record["n"] for groups in cycles[1:]] == [3021, 1739, 1261]
    assert [groups.record["complete"] for groups in cycles] == [True, True, True, False]
    assert not any(groups.record["holes"] for groups in cycles)
    assert (~cycles[0].born_in_sight(60)).sum() == 1485


def test_the_east_limb_takes_the_same_groups_from_two_catalogues(load):
    noaa, srs = (load(f"{name}_23") for name in ("noaa", "srs"))
    hidden = [set(groups.names[~groups.born_in_sight(60)]) for groups in (noaa, srs)]
    assert len(hidden[0] ^ hidden[1]) < 0.01 * len(hidden[0])


@pytest.mark.slow
def test_the_unpacked_archive_is_what_rdata_makes_of_it(mirror, unpacked):
    seconds = {**rdata.conversion.DEFAULT_CLASS_MAP, "POSIXct": lambda values, _: values}
    theirs = rdata.read_rda(mirror / "births_g.rda", constructor_dict=seconds)["births_g"]
    ours = pd.read_csv(io.StringIO(unpacked), dtype={"group": str}, parse_dates=["time"])
    assert ours["group"].tolist() == theirs["NOAA"].tolist()
    assert [time.timestamp() for time in ours["time"]] == theirs["date"].tolist()
    assert ours["longitude"].tolist() == pytest.approx(theirs["w_mean_helio_long_L"].tolist())


@pytest.mark.parametrize(("last", "resumes"), [("2014 930", "2015"), ("2014 6 1", "2014 615")])
def test_weeks_without_rows_at_maximum_are_a_hole(last, resumes, load, mirror):
    Path("cut").mkdir()
    for year in range(2008, 2020):
        rows = (mirror / f"g{year}.txt").read_text().splitlines(keepends=True)
        kept = [row for row in rows if not last < row[:8] < resumes]
        Path(f"cut/g{year}.txt").write_text("".join(kept))
    record = load("noaa_24", "cut").record
    assert (record["complete"], len(record["holes"])) == (False, 1)


@pytest.mark.filterwarnings("ignore::axisym.AxisWarning")
@pytest.mark.parametrize(("cycle", "clustered"), [(22, 0.19279), (23, 0.64037), (24, 0.013545)])
def test_the_tests_match_the_r_package(cycle, clustered, load):
    groups = load(f"dpd_{cycle}")
    ours = pd.DataFrame(analysis.symmetry_tests(groups, 6))
    theirs = pd.read_csv(ROOT / "data/reference/sunspot_tests.csv").query("cycle == @cycle")
    pd.testing.assert_frame_equal(
        ours[theirs.columns], theirs.reset_index(drop=True), rtol=1e-8, atol=0
    )
    assert ours["pvalue_clustered"][1] == pytest.approx(clustered, rel=5e-5)


def test_the_density_of_cycle_23(load):
    south, north = analysis.densities(load("dpd_23"))[0][:2]
    assert south["bandwidth"] == pytest.approx(0.02951, abs=5e-6)
    assert south["threshold"] == pytest.approx(0.4810, abs=5e-5)
    found = [belt[name] for belt in (south, north) for name in ("lower", "mode", "upper")]
    assert found == pytest.approx([-29.462, -13.694, -2.452, 2.579, 16.492, 28.139], abs=5e-4)


def test_the_choices_in_cycle_22(load):
    rows = robustness.choices(load("dpd_22"), load_settings({})["robustness"])
    found = {(row["choice"], row["test"]): (row["n"], row["pvalue"]) for row in rows}
    assert found["no_east_limb", "location"] == pytest.approx((2981, 0.3512), abs=5e-5)
    (row,) = (r for r in analysis.east_limb_tests(load("dpd_22"), 60) if r["test"] == "location")
    assert (row["n"], row["pvalue"]) == found["no_east_limb", "location"]
    assert found["north", "location"][1] == pytest.approx(0.001506, abs=5e-7)
    assert found["all", "covariance"][1] == pytest.approx(0.001206, abs=5e-7)


def test_the_scan_finds_a_pair_planted_in_cycle_23(load):
    groups, rng = load("dpd_23"), np.random.default_rng(0)
    days, n = groups.days, len(groups.days)
    belt = np.polynomial.Polynomial.fit(days, np.sin(np.radians(groups.latitudes)) ** 2, 5)
    track = (14.33 - 360 / 25.38) * days - 3.4 * belt.integ()(days)
    pair = track + rng.choice([0, 180], n) + rng.normal(0, 15, n)
    planted = np.where(rng.random(n) < 0.4, pair, groups.longitudes)
    scan = active_longitude_scan(groups.times, groups.latitudes, planted, n_resamples=99, rng=0)
    assert (scan.pvalue, scan.mode, scan.hemisphere) == (0.01, 2, "both")
    assert scan.equatorial_rate == pytest.approx(14.33, abs=0.04)
    assert scan.shear == pytest.approx(3.4, abs=0.5)


def test_the_archive_alone_is_enough(load, mirror):
    Path("only").mkdir()
    Path("only/births_g.rda").symlink_to(mirror / "births_g.rda")
    record = load("dpd_23", "only").record
    assert (record["n"], record["from_archive"]) == (5373, 5373)


def test_another_edition_that_is_cut_short_makes_its_cycle_partial(mirror, unpacked):
    Path("cut").mkdir()
    Path("cut/births_g.rda").symlink_to(mirror / "births_g.rda")
    rows = (mirror / "gDPD1999.txt").read_text().splitlines(keepends=True)
    Path("cut/gDPD1999.txt").write_text("".join(rows[: len(rows) // 4]))
    supply = fetch("dpd_23", mirror="cut", accept_other_editions=True)
    assert "no data from 1999" in extract(supply, unpacked)[1]["coverage"]


def test_a_full_file_gives_the_births_of_its_group_rows(mirror, capsys):
    full = mirror.parent / "samples/DPD1996.txt"
    needs(full.exists(), "a full DPD year, in samples/ beside the mirror")
    assert call(capsys, "births", full)[0] == call(capsys, "births", mirror / "gDPD1996.txt")[0]


@pytest.mark.slow
def test_another_edition_is_refused_unless_accepted_and_then_declared(mirror):
    other = mirror.parent / "samples/other-edition"
    needs(other.exists(), "another edition, in samples/ beside the mirror")
    Path("mixed").mkdir()
    for path in [*mirror.iterdir(), *other.iterdir()]:
        Path("mixed", path.name).symlink_to(path)
    words = ["--cycles", 21, "--mirror", "mixed", "--replications", 10]
    refused = axisym("run", "sunspots", *words)
    assert "gDPD1977.txt: does not match its pin" in refused.stderr
    assert "6195" in refused.stdout
    Path("c.yaml").write_text("accept_other_editions: true")
    accepted = axisym("run", *words, "--config", "c.yaml", "--strict").stdout
    assert "6195" not in accepted
    assert "0.4571    0.4571  reproduced" in accepted
    page = Path("results/by_cycle/dpd_21/report.html").read_text()
    assert "Not the pinned edition: 1977, 1978, 1984, 1985" in page

"""Conditions on the rows, and the times and clusters that go with the directions."""

import numpy as np
import pytest
from table_samples import POINTS, UP, assert_same, read, refusal, save, table

import axisym
from axisym.tables import delimited

pytestmark = pytest.mark.filterwarnings("ignore:.*rows where")
ROWS = table("lon,lat,area,cycle,day,kind", "{a},{u},{i}0,2{i}.0,2020-01-1{i},k{i}")
ROWS = "\n".join(ROWS.splitlines()[:11]) + "\n"  # The areas are 0 to 90.


@pytest.mark.parametrize(
    ("conditions", "kept"),
    [
        (["area>=70"], [7, 8, 9]),
        (["area > 70"], [8, 9]),
        (["area<=10"], [0, 1]),
        (["area<10"], [0]),
        (["area>=20", "area<40"], [2, 3]),
        (["cycle=25"], [5]),
        (["cycle==25"], [5]),
        (["cycle!=25", "area>40"], [6, 7, 8, 9]),
        (["kind!=k0", "lat<90", "day<2020-01-13"], [1, 2]),
    ],
)
def test_comparisons(conditions, kept):
    assert_same(read(ROWS, " ".join(f"--where '{text}'" for text in conditions)), POINTS[kept])
    np.testing.assert_allclose(axisym.read_directions(save(ROWS), where=conditions), POINTS[kept])


@pytest.mark.parametrize("where", ["area>=80", {"area": ">=80"}, {"area>": 70}, {"area >=": 80}])
def test_comparisons_in_python(where):
    np.testing.assert_allclose(axisym.read_directions(save(ROWS), where=where), POINTS[8:10])


@pytest.mark.parametrize(
    "condition",
    [
        *("area=>10", "area<>10", "area~=10", "area", "area>", "10<area<50", "kind>3", "area>big"),
        *("area>10 and cycle=25", "cycle!=24,25", "cycle!=24 or 25", "|lat|>10", "-lat>10"),
        *("area>1,000", "day>01/02/2020", "area!10", "area=77", "kind!='k1'"),
    ],
)
def test_any_other_condition_is_refused(condition):
    with pytest.raises(ValueError, match=r"condition|no column|not a number|no row|YYYY"):
        axisym.read_directions(save(ROWS), where=condition)


def test_a_missing_value_meets_no_comparison():
    found = read(ROWS + "1,2,,,,\n3,4,-999,,,\n", "--where 'area<20'")
    assert_same(found, POINTS[:2])
    assert "2 row(s) have no area" in found.notes[0]


def test_times_and_clusters_stay_with_their_rows():
    content = ROWS + "1,,100,30,2020-02-01,x\n"
    options = "--skip-missing --where 'area>=80'"
    assert read(content, f"{options} --cluster kind").clusters.tolist() == ["k8", "k9"]
    assert read(content, f"{options} --times area").times.tolist() == [80, 90]
    days = np.array(["2020-01-18", "2020-01-19"], "M8[s]")
    np.testing.assert_array_equal(read(content, f"{options} --times day").times, days)
    assert "column 'day'" in refusal(ROWS + "1,2,3,4,,x\n", "--times day")


def test_only_a_table_of_sunspots_has_times_unasked():
    plain = ROWS.replace("day", "date")
    assert read(plain).times is None
    sunspots = plain.replace("cycle", "central_meridian_distance")
    assert read(sunspots).times[3] == np.datetime64("2020-01-13")
    assert read(sunspots, "--times none").times is None
    assert read(sunspots, "--cluster kind").times is None
    assert "--times none" in refusal(sunspots.replace("2020-01-13", "43843"))


def test_an_angle_is_compared_with_its_side_and_its_minutes():
    content = "lat_deg,lat_min,NS,lon\n0,30,S,100\n0,30,N,110\n50,0,S,120\n50,0,N,130\n"
    assert_same(read(content, "--where 'lat_deg>=0'"), axisym.from_angles([0.5, 50], [110, 130]))


@pytest.mark.parametrize(
    ("comparison", "kept"), [("<=", [0, 1]), ("=", [1]), ("!=", [0, 2]), (">", [2])]
)
def test_a_date_stands_for_its_whole_day(comparison, kept):
    content = "\n".join(table("lon,lat,day", "{a},{u},2020-01-1{i} 12:00").splitlines()[:4])
    assert_same(read(content, f"--where 'day{comparison}2020-01-11'"), POINTS[kept])


def test_a_last_column_between_blanks_keeps_all_its_words():
    content = table("dec inc site", lambda u, a: f"{a} {u} Site {1 + (u > 0)}")
    assert read(content, "--cluster site").clusters.tolist() == [f"Site {1 + (u > 0)}" for u in UP]


def test_labels_are_decoded_alike_throughout_a_long_file(monkeypatch):
    monkeypatch.setattr(delimited, "_BLOCK", 50)
    content = "# in °\n".encode("cp1252") + table("dec,inc,site", "{a},{u},Gävle").encode()
    assert len(set(read(content, "--cluster site").clusters)) == 1


def test_a_missing_cluster_is_a_gap():
    content = ROWS + "1,2,3,4,2020-02-01,NA\n"
    assert "column 'kind'" in refusal(content, "--cluster kind")
    assert read(content, "--cluster kind --skip-missing").skipped == 1

"""A refusal shows the columns and proposes no reading. Naming them reads the file."""

import json

import numpy as np
import pytest
from helpers import call
from table_samples import POINTS, assert_same, read, refusal, save, sixtieths, table

import axisym

SCALED = "\n".join(",".join(map(str, row * (5 + i))) for i, row in enumerate(POINTS))
FIRST_TWO = "--longitude 1 --latitude 2"
NAMED = {
    "no header": (table("", "{a} {u} 1.{i}e-5"), FIRST_TWO),
    "names first": (table("", "s{i} {a} {u}"), "--longitude 2 --latitude 3"),
    "remarks last": (table("", lambda u, a: f"{a} {u} {'very hazy' * (u > 0)}"), FIRST_TWO),
    "R's headings": (table("V1,V2,V3", "{a},{u},2{i}"), "--longitude V1 --latitude V2"),
    "pandas' headings": (table("0,1"), "--longitude 0 --latitude 1"),
    "unknown headings": (table("Richtung,Neigung"), FIRST_TWO),
    "too many headings": (table("First angle Second angle", "{a} {u}"), FIRST_TWO),
    "a doubled tab": (table("\t\tlon\tlat\tk", "s\t{a}\t{u}\t3"), "--longitude 2 --latitude 3"),
    "a heading without a column": (table("k,lon,lat,depth", "{a},{u},3.{i}"), FIRST_TWO),
    "too few headings": (table("lon,lat", "{a},{u},7,8"), FIRST_TWO),
    "sexagesimal in blanks": (
        table("", lambda u, a: f"{sixtieths(a / 15, '  ')} {sixtieths(u, '  ', plus='+')}"),
        f"{FIRST_TWO} --hours",
    ),
    "hours": (table("ra,dec", "{h},{u}"), "--hours"),
    "hours called degrees": (
        table("ra (deg),dec (deg)", lambda u, a: f"{sixtieths(a / 15)},{sixtieths(u)}"),
        "--hours",
    ),
    "sexagesimal degrees": (
        table("ra,dec", lambda u, a: f"{sixtieths(a)},{sixtieths(u)}"),
        "--degrees",
    ),
    "radians": (table("lon,lat", "{ar},{ur}"), "--radians"),
    "two frames, one name": (table("Dec,Inc,Dec,Inc", "{a},{u},{w},{s}"), FIRST_TWO),
    "lines and planes": (table("trend,plunge,strike,dip", "{a},{u},{w},3"), FIRST_TWO),
    "theta and phi": (
        table("phi,theta", lambda u, a: f"{a},{90 - u}"),
        "--longitude phi --colatitude theta",
    ),
    "places of sites": (table("site_lon,site_lat"), FIRST_TWO),
    "places in MagIC": (table("tab\tsites\nlon\tlat", "{a}\t{u}"), FIRST_TWO),
    "x, y, z": ("x,y,z\n" + SCALED, "--normalise"),
    "Bx, By, Bz": ("Bx,By,Bz\n" + SCALED, "--columns Bx,By,Bz --normalise"),
    "Cartesian, no header": (SCALED, "--normalise"),
}


@pytest.mark.parametrize("form", NAMED)
def test_what_is_refused_can_be_read_with_options(form):
    content, options = NAMED[form]
    assert options.split()[0] in refusal(content)
    assert_same(read(content, options))


def test_a_refusal_shows_the_columns_and_proposes_none():
    message = refusal("p,q\n12.5,1.5\n200,-3\n")
    assert "'p' (12.5, 200)" in message
    assert "'q' (1.5, -3)" in message
    assert "--latitude q" not in message


def test_angles_are_not_scaled_as_coordinates():
    assert "name angles" in refusal(table("azimuth dip depth", "{a} {u} 3{i}"), "--normalise")


def test_python_is_told_of_arguments():
    path = save(table("", "{a} {u}") + "NaN NaN\n")
    with pytest.raises(ValueError, match="angles="):
        axisym.read_directions(path)
    with pytest.raises(ValueError, match="skip_missing=True"):
        axisym.read_directions(path, angles=("2", "1"))
    with pytest.warns(UserWarning, match="skipped 1 of 13 rows"):
        found = axisym.read_directions(path, angles=("2", "1"), skip_missing=True)
    np.testing.assert_allclose(found, POINTS)
    with pytest.raises(ValueError, match="angles must be two columns"):
        axisym.read_directions(path, angles={"strike": "1", "plunge": "2"})


@pytest.mark.parametrize(
    "gap", ["", "NA", "n.d.", "--", "#DIV/0!", "-999", "-999.0", "9999", "999.9", "-999.25", "1e30"]
)
@pytest.mark.parametrize("header", ["site,rock,dec,inc", "site,rock,p,q"])
def test_gaps_are_counted_and_never_taken_for_a_header(gap, header):
    content = table(f"{header}\nfirst,basalt,{gap},{gap}", "S1{i},tuff,{a},{u}")
    content += f"last,tuff,{gap},10\n"
    options = "--latitude 4 --longitude 3"
    message = refusal(content, options)
    assert "line 2" in message
    assert "2 of 14 rows" in message
    found = read(content, f"{options} --skip-missing")
    assert_same(found)
    assert found.skipped == 2


def test_a_first_row_of_gaps_is_no_header_where_there_is_none():
    content = "s,NA,NA\n" + table("", "s{i},{a},{u}")
    assert read(content, "--latitude 3 --longitude 2 --skip-missing").skipped == 1


def test_a_code_is_a_gap_only_where_it_cannot_be_a_value():
    assert read(table("lon,lat") + "-99,10\n99.9,10\n").skipped == 0
    assert read(table("dec,inc") + "-99,10\n10,99.9\n99,10\n", "--skip-missing").skipped == 2
    assert "not a number" in refusal(table("dec,inc") + "1O,10\n", "--skip-missing")
    assert "past 90°" in refusal(table("dec,inc") + "10,95\n", "--skip-missing")


def test_gaps_in_coordinates():
    rows = "\n".join(f"{3 * i + 2}," + ",".join(map(str, row)) for i, row in enumerate(POINTS))
    for content, options in [
        (f"k,a,b,c\n1,,,\n{rows}\n7,-999,-999,-999", ""),
        (f"x,y,z\n1,,2\n{SCALED}\n1,-999,2", "--normalise"),
    ]:
        found = read(content, f"{options} --skip-missing")
        assert_same(found)
        assert found.skipped == 2


def test_a_code_that_could_be_a_coordinate_stops_the_reading_until_the_columns_are_named():
    content = "x,y,z\n800,-999,20\n700,30,-900\n10,850,40\n"
    assert "such as -999" in refusal(content, "--normalise")
    assert "such as -999" in read(content, "--normalise --columns x,y,z").notes[0]


def test_rows_at_zero_are_doubted_unless_others_lie_around_them():
    content = table("dec,inc") + "0,0\n" * 2
    assert "2 rows are exactly 0, 0" in refusal(content)
    assert len(read(content, FIRST_TWO).points) == 14
    assert read(content + "359,0\n1,-2\n").notes == []


def test_many_gaps_before_the_first_direction():
    found = read(table("site,dec,inc" + "\na,," * 1500, "b,{a},{u}"), "--skip-missing")
    assert_same(found)
    assert found.skipped == 1500


def test_groups_after_skipping(capsys):
    content = table("site,dec,inc\nB,,\nC,,", "A,{a},{u}") + table("", "B,{a},{s}") + ",1,2\n"
    out, _ = call(capsys, "test", save(content), "--group=site", "--skip-missing", "--json")
    printed = json.loads(out)
    assert [(group["group"], group["n"]) for group in printed["groups"]] == [("B", 12), ("A", 12)]
    assert printed["skipped"] == 3
    assert "'C'" in str(printed["notes"])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--strike 1", "--dip and --strike go together"),
        ("--trend 1 --dip 2", "go together"),
        ("--trend 1 --plunge 2 --columns 1,2,3", "but not both"),
        ("--where site", "COLUMN=VALUE"),
        ("--sheet 2", "no sheet '2'"),
    ],
)
def test_options_that_do_not_fit(options, message):
    assert message in refusal(table("dec,inc"), options)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (table("site dec inc k rock", "s{i} {a} {u} 4.{i} tuff") + "t 21 4.3 tuff\n", "line 14"),
        (table("dec,inc,note", "{i},{a},{u},"), "does not fit"),
        (table("site\tdec\tinc", "s{i}\t{a}\t{u}") + "t\t1", "line 14"),
        (table("dec,inc,k,note", "{a},{u},4") + "1,2,hazy\n", "line 14"),
        (table("# dec inc", "{a} {u}") + table("# inc dec", "{u} {a}"), "line 14: other headings"),
        (table("trend,plunge,sign", lambda u, a: f"{a},{abs(u)},{np.sign(u)}"), "sign of 'plunge'"),
        (table("dec,inc,site", "{a},{u},s{i}") + "1,2,Mean\n", "totals or means"),
    ],
    ids=["empty cell", "row numbers", "cut short", "shifted", "joined", "signs", "means"],
)
def test_rows_that_would_be_misread_are_refused(content, cause):
    assert cause in refusal(content)


@pytest.mark.parametrize(
    "comments",
    ["# Site declination inclination\n# dec inc a95", "# lon lat n\n# latitude longitude WGS84"],
)
def test_two_comments_that_could_each_be_the_header_are_refused(comments):
    content = table(comments, "{a} {u} 3")
    assert "is the header" in refusal(content)
    assert_same(read(content, "--longitude 1 --latitude 2"))

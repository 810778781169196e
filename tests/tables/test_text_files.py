"""`axisym test`, on files as people save them."""

import json
from pathlib import Path

import numpy as np
import pytest
from helpers import call

import axisym
from axisym.csv_tables import cell_text
from axisym.tables import containers, table

RNG = np.random.default_rng(0)
LATITUDE, LONGITUDE = RNG.normal(40, 12, 40).round(2), RNG.normal(100, 20, 40).round(2)
POINTS = axisym.from_angles(LATITUDE, LONGITUDE)
ANGLES = [f"{a},{b}" for a, b in zip(LATITUDE, LONGITUDE, strict=True)]
PAIRS = list(zip(LATITUDE, LONGITUDE, strict=True))
SWAPPED = [",".join(row.split(",")[::-1]) for row in ANGLES]
VECTORS = [",".join(map(repr, row)) for row in POINTS.tolist()]


def lines(*rows, end="\n"):
    return end.join(rows) + end


CLEAN = lines("latitude,longitude", *ANGLES)
SAME = {
    "clean": CLEAN,
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "tabs and decimal commas": CLEAN.replace(",", "\t").replace(".", ","),
    "blanks": CLEAN.replace(",", "   "),
    "form feeds": CLEAN.replace(",", "\f"),
    "blanks and decimal commas": CLEAN.replace(",", " ").replace(".", ","),
    "comma and blank": CLEAN.replace(",", ", "),
    "quoted decimal commas": lines(
        "lat,lon",
        *('"' + r.replace(",", '";"').replace(".", ",").replace(";", ",") + '"' for r in ANGLES),
    ),
    "mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "Windows-1252": lines("Lat (°),Lon (°)", *ANGLES).encode("cp1252"),
    "CR": CLEAN.replace("\n", "\r"),
    "CR CR LF": CLEAN.replace("\n", "\r\r\n"),
    "no last newline": CLEAN.rstrip(),
    "title": "Survey of 2024, site 3\n\n" + CLEAN,
    "padded title": "Survey,\n,\n" + CLEAN,
    "comments": "# made up\n" + CLEAN + "# end\n",
    "commented header": "# " + CLEAN,
    "empty rows": lines("lat,lon", *ANGLES[:5], ",", "", *ANGLES[5:]),
    "declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "units row": lines("lat,lon", "deg,deg", *ANGLES),
    "no units": lines("x,y,z", "-,-,-", *VECTORS),
    "title with a number": "Site 12, 2021\n" + CLEAN,
    "title with a number, blanks": ("Table 1\n" + CLEAN).replace(",", " "),
    "units after blanks": lines("Dec (deg)  Inc (deg)", *SWAPPED).replace(",", "  "),
    "hours": lines("RA (hours),Dec (deg)", *(f"{b / 15},{a}" for a, b in PAIRS)),
    "hours in a units row": lines(
        "star,RA,Dec", "name,h,deg", *(f"x,{b / 15},{a}" for a, b in PAIRS)
    ),
    "south and west": lines("Lat (°S),Lon (deg W)", *(f"{-a},{360 - b}" for a, b in PAIRS)),
    "letter columns": lines("lat,NS,lon,EW", *(f"{a},N,{360 - b},W" for a, b in PAIRS)),
    "small extra column": lines(
        "a,b,c,error", *(f"{r},0.0{2 + i % 7}" for i, r in enumerate(VECTORS))
    ),
    "small weight": lines("x,y,z,w", *(f"{row},0.025" for row in VECTORS)),
    "large extra column": lines(*(f"{i * 7 % 11},{row}" for i, row in enumerate(VECTORS))),
    "title with two numbers": "Site 12 2021\n" + CLEAN.replace(",", " "),
    "years as headings": lines("lat,lon,2020,2021", *(f"{row},1,2" for row in ANGLES)),
    "rounding hides a weight": lines("x,y,z,w", *(f"{row},0.00000001" for row in VECTORS)),
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "case and order": lines("LON,Lat_deg", *SWAPPED),
    "extra columns": lines(
        "site,lat,lon,depth,note", *(f'S {i},{r},{i}.5,"a, b"' for i, r in enumerate(ANGLES))
    ),
    "hemisphere letters": lines("lat,lon", *(r.replace(",", "°N,") + "°E" for r in ANGLES)),
    "palaeomagnetic": lines("Dec,Inc", *SWAPPED),
    "astronomical": lines("RA,Dec", *SWAPPED),
    "Cartesian": lines("x,y,z", *VECTORS),
    "Cartesian, reordered": lines("Z,Y,X", *(",".join(r.split(",")[::-1]) for r in VECTORS)),
    "Cartesian, numbered": lines("v3,v2,v1", *(",".join(r.split(",")[::-1]) for r in VECTORS)),
    "names and times that look like angles": lines(
        *(f"S{i},12:{i:02}:00,{r}" for i, r in enumerate(VECTORS, 1))
    ),
    "no header": lines(*VECTORS),
    "no header, title": lines("My directions", *VECTORS),
    "no header, blanks": lines(*VECTORS).replace(",", " "),
    "no header, blanks after the last line": lines(*VECTORS).replace(",", " ") + "  ",
    "no header, semicolons": lines(*VECTORS).replace(",", ";").replace(".", ","),
    "pandas": lines(",0,1,2", *(f"{i},{r}" for i, r in enumerate(VECTORS))),
    "pandas, no index": lines("0,1,2", *VECTORS),
    "pandas, under a title": lines("My directions", "0,1,2", *VECTORS),
    "R": lines('"a" "b" "c"', *(f'"{i}" {r}'.replace(",", " ") for i, r in enumerate(VECTORS, 1))),
}


def saved(content):
    Path("data.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return "data.csv"


def result(capsys, content, *options):
    return json.loads(call(capsys, "test", saved(content), "--json", *options)[0])


@pytest.mark.parametrize("form", SAME)
def test_every_form_gives_the_same_result(form, capsys):
    printed, expected = (
        result(capsys, SAME[form], "--axis", "-1,2,3"),
        axisym.hybrid_test(POINTS, [-1, 2, 3]),
    )
    assert (printed["n"], printed["p"]) == (40, 3)
    assert printed["tests"][2] == pytest.approx(
        {"test": "hybrid", "statistic": expected.statistic, "df": 4, "pvalue": expected.pvalue}
    )


def with_row(row, at=3, header="lat,lon", rows=ANGLES):
    return lines(*filter(None, [header]), *rows[:at], row, *rows[at:])


BROKEN = [
    (with_row("12,"), "line 5: column 'lon'"),
    (with_row("12"), "line 5: 1 field"),
    (with_row("NaN,12"), "line 5: column 'lat'"),
    (with_row("NA,NA", at=0), "line 2"),
    (with_row("oops,12", at=0), "line 2"),
    (with_row("#DIV/0!,12"), "line 5: column 'lat' holds '#DIV/0!'"),
    (with_row("#N/A,12"), "line 5: column 'lat' holds '#N/A'"),
    (with_row("5°3,12"), "line 5: column 'lat' holds '5°3'"),
    (with_row("n.d.,n.d.,n.d.", at=0, header="", rows=VECTORS), "line 1"),
    (with_row("#DIV/0!,#REF!,#DIV/0!", at=0, header="", rows=VECTORS), "line 1"),
    (lines("lat,lon (rad)", *["0.5,1.2"] * 5), "say --radians"),
    (lines("lat,NS,lon", *["-5,N,12"] * 5), "side twice"),
    (
        lines("site,lat,lon", *(f"a,{row}" for row in ANGLES), "Mean,40,100"),
        "totals or means",
    ),
    (lines("lat lon k", *ANGLES).replace(",", " "), "'lat lon k'"),
    (with_row("95,12"), "past 90°"),
    (with_row("1,5,12"), "line 5: 3 field"),
    (with_row('"12,13'), "line 5: a quotation mark"),
    (with_row("Total,12", at=40), "line 42"),
    (with_row("0,0,0", header="x,y,z", rows=VECTORS), "line 5: a zero vector"),
    (with_row("0,3,4", header="x,y,z", rows=VECTORS), "line 5: columns x, y, z give length 5"),
    (with_row("0.6,0.8", at=0, header="", rows=VECTORS), "line 1: 2 field"),
    (with_row("0.6,O.8,0", at=0, header="", rows=VECTORS), "line 1"),
    (CLEAN.replace(".", ","), "does not fit"),
    (lines(*ANGLES), "no header"),
    (
        lines("lat,lon,x,y,z", *(f"{a},{v}" for a, v in zip(ANGLES, VECTORS, strict=True))),
        "could be",
    ),
    (
        lines("lat,Latitude,lon", *(f"1,{row}" for row in ANGLES)),
        "(Latitude, lon)",
    ),
    (lines("lat,lon", *["0.5,1.2"] * 5), "--radians"),
    (lines("ra,dec", *["12.5,40"] * 5), "hours"),
    (lines("lat,lon", *ANGLES[:2]), "too few points"),
    ("lat,lon\n", "no row holds"),
    ("", "empty"),
    ("<!DOCTYPE html><html>404</html>", "HTML"),
    (b"PK\x03\x04...", "workbook"),
    (bytes(range(256)), "binary"),
    (CLEAN.encode("utf-16-le"), "UTF-16"),
]


@pytest.mark.parametrize(("content", "message"), BROKEN, ids=[message for _, message in BROKEN])
def test_a_broken_file_gets_one_line(content, message, capsys):
    out, error = call(capsys, "test", saved(content), status=2)
    assert (out, error.count("\n")) == ("", 1)
    assert "data.csv" in error
    assert message in error


def test_no_line_is_left_out_in_silence(capsys):
    error = call(capsys, "test", saved("A title\n" + with_row("# 12.5,13.5")))[1]
    assert "line 1 was taken for a title" in error
    assert "1 commented-out row(s), the first at line 6" in error


def test_a_row_whose_id_looks_like_a_comment_is_reported(capsys):
    rows = [f'{"#" * (i == 7)}{i},"Skye, UK",{row}' for i, row in enumerate(ANGLES)]
    assert "first at line 9" in result(capsys, lines("id,site,lat,lon", *rows))["notes"][0]


def test_options(capsys):
    clean = result(capsys, CLEAN, "--axis", "0,0,1")["tests"][0]["statistic"]
    radians = lines(*(f"{b},{a}" for a, b in np.radians([LATITUDE, LONGITUDE]).T))
    scaled = lines("a,b,c,d", *(",".join(map(str, [*(7 * row), 2])) for row in POINTS))
    for content, options in [
        (CLEAN, "--axis-angles -90,0"),
        (radians, "--latitude 2 --longitude 1 --radians --axis 0,0,1"),
        (scaled, "--columns A,b,3 --normalise --axis 0,0,1"),
    ]:
        assert result(capsys, content, *options.split())["tests"][0]["statistic"] == pytest.approx(
            clean
        )
    assert "--axis must be" in call(capsys, "test", saved(CLEAN), "--axis", "1,2", status=2)[1]


def test_any_dimension(capsys):
    x = axisym.TangentElliptical(np.ones(7), 9, np.eye(6)).rvs(100, rng=0)
    np.savetxt("x.txt", x, header="made up")
    np.testing.assert_allclose(axisym.read_directions("x.txt"), x)
    assert "in 7 dimensions" in call(capsys, "test", "x.txt", "--plot", "x.pdf")[0]


@pytest.mark.parametrize(("header", "scale"), [("l,m,n,o,p", 9), ("x,y,z,u,v", 1)])
@pytest.mark.filterwarnings("ignore:.*are from columns")
def test_no_coordinate_is_dropped_for_its_name(header, scale):
    x = np.random.default_rng(1).normal(size=(30, 5))
    x /= np.linalg.norm(x, axis=1, keepdims=True)
    np.savetxt("x.csv", scale * x, delimiter=",", header=header, comments="")
    np.testing.assert_allclose(axisym.read_directions("x.csv", normalise=scale != 1), x)


def test_limits(capsys, monkeypatch):
    with Path("big.csv").open("wb") as file:
        file.truncate(containers.LARGEST_FILE_BYTES + 1)
    assert "limit of 200 MB" in call(capsys, "test", "big.csv", status=2)[1]
    monkeypatch.setattr(table, "MOST_ROWS", 50)
    assert "limit of 50 rows" in call(capsys, "test", saved(lines(*VECTORS * 5)), status=2)[1]


def test_text_stays_text_in_a_spreadsheet():
    cells = ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\t=1", "-13.69", -2.5, "8008m"]
    expected = ["'=1+1", "'+A1", "'-2+3", "'@SUM(A1)", "'\t=1", "-13.69", "-2.5", "8008m"]
    assert [cell_text(cell) for cell in cells] == expected


@pytest.mark.parametrize("separator", [",", " "])
def test_a_footer_is_left_out_and_reported(separator, capsys):
    content = CLEAN.replace(",", separator) + "\nMeasured with the old compass in 2020\n"
    printed = result(capsys, content)
    assert printed["n"] == 40
    assert "line 43 was taken for a footer" in printed["notes"][0]


@pytest.mark.parametrize("tail", [["0.5 50.1"], ["Site 1;1;50"], ["Site A;1;50"] * 21])
def test_rows_with_another_separator_are_no_footer(tail, capsys):
    content = lines("lat,lon", *ANGLES * 3, *tail)
    assert "line 122" in call(capsys, "test", saved(content), status=2)[1]


def test_a_last_row_that_was_cut_short_is_no_footer(capsys):
    content = lines("site,lat,lon", *(f"S{i},{row}" for i, row in enumerate(ANGLES)), "S4")
    assert "line 42" in call(capsys, "test", saved(content), status=2)[1]


def test_names_with_a_blank_do_not_push_values_into_empty_remarks(capsys):
    rows = (f"Site {i} {row}".replace(",", " ") for i, row in enumerate(ANGLES))
    content = lines("site lat lon remark", *rows)
    assert "does not fit" in call(capsys, "test", saved(content), status=2)[1]
    assert result(capsys, content, "--latitude=3", "--longitude=4")["n"] == 40

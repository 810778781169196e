"""Places, second pairs and rows of means are not tested unasked."""

import numpy as np
import pytest
from table_samples import (
    AROUND,
    POINTS,
    UP,
    assert_same,
    read,
    refusal,
    sixtieths,
    table,
    vectors,
)

DIPS = np.abs(UP)
LINES = vectors(DIPS, AROUND)
POLES = vectors(90 - DIPS, np.array(AROUND) + 180)
ROWS = {
    "directions": (lambda u, a: f"{a},{u}", POINTS),
    "lines": (lambda u, a: f"{a},{abs(u)}", LINES),
    "dip directions": (lambda u, a: f"{a},{abs(u)}", POLES),
    "strikes": (lambda u, a: f"{(a - 90) % 360},{abs(u)}", POLES),
}
OPTIONS = {
    "directions": "--longitude {} --latitude {}",
    "lines": "--trend {} --plunge {}",
    "dip directions": "--dip-direction {} --dip {}",
    "strikes": "--strike {} --dip {}",
}
PLACES = {
    "": ("", lambda u: ""),
    "degrees": ("lat,lon,", lambda u: f"{44 + u / 100},{7 + u / 200},"),
    "UTM": ("X,Y,Z,", lambda u: f"{500_000 + u},{4_200_000 - u},{300 + u},"),
}


def beside(places, header, kind):
    (names, cells), (row, expected) = PLACES[places], ROWS[kind]
    return table(names + header, lambda u, a: cells(u) + row(u, a)), expected


@pytest.mark.parametrize("places", PLACES)
@pytest.mark.parametrize(
    ("header", "kind"),
    [
        ("Dec_corr,Inc_corr", "directions"),
        ("Déclinaison,Inclinaison", "directions"),
        ("Deklination,Inklination", "directions"),
        ("DIP_DIRECT,Dip", "dip directions"),
        ("Str,Dip", "strikes"),
        ("Plunge Direction,Plunge", "lines"),
        ("P_az,P_pl", "lines"),
        ("K1d,K1i", "lines"),
        ("Kmax D,Kmax I", "lines"),
        ("D_Kmin,I_Kmin", "lines"),
        ("Strk,Dip", "strikes"),
    ],
)
def test_directions_come_before_places(places, header, kind):
    content, expected = beside(places, header, kind)
    assert_same(read(content), expected)


@pytest.mark.parametrize("places", PLACES)
@pytest.mark.parametrize(
    ("header", "kind"),
    [
        ("Direction,Dip", "dip directions"),
        ("azimuth,dip", "dip directions"),
        ("Richtung,Dip", "dip directions"),
        ("Strike,Neigung", "strikes"),
        ("Sense,Plunge", "lines"),
        ("Decl,Dip", "directions"),
        ("Dec_res,Inc_res", "directions"),
        ("MGD,MGI", "directions"),
        ("p (deg),q (deg)", "directions"),
        ("VGP (°E),VGP (°N)", "directions"),
    ],
)
def test_doubtful_headings_stop_the_places_and_can_be_named(places, header, kind):
    content, expected = beside(places, header, kind)
    around, up = header.split(",")
    assert repr(up) in refusal(content)
    assert_same(read(content, OPTIONS[kind].format(repr(around), repr(up))), expected)


def test_strike_and_dip_in_one_cell_stop_the_places():
    content = table("lon,lat,Strike/Dip", "{a},{u},014/48")
    assert "(Strike/Dip)" in refusal(content)
    assert_same(read(content, "--latitude lat --longitude lon"))


def test_places_under_any_name_are_refused_beside_what_may_be_directions():
    row = "4.{i},5.{i},3{i},{a}"
    assert "(takeoff)" in refusal(table("origin_lat,origin_lon,takeoff,azimuth", row))
    assert_same(read(table("Plon,Plat,Inc,k", "{a},{u},3{i},40")))


def test_an_angle_that_nothing_could_go_with_leaves_the_places():
    assert_same(read(table("lon,lat,Inclination", "{a},{u},-3{i}")))


@pytest.mark.parametrize("heading", ["carrington_lon", "CAR-LON", "Lon (Carrington)", "hgc_lon"])
def test_a_carrington_longitude_comes_before_a_plain_one(heading):
    assert_same(read(table(f"lon,lat,{heading}", "1{i},{u},{a}")))


@pytest.mark.parametrize("heading", ["sys3_lon", "Lo"])
def test_a_second_longitude_is_refused_unless_it_is_the_same(heading):
    assert heading in refusal(table(f"lon,lat,{heading}", "1{i},{u},{a}"))
    assert_same(read(table(f"lon,lat,{heading}", "{a},{u},{a}")))


@pytest.mark.parametrize("others", ["depth,mag", "income,zinc_ppm", "strike_id,age"])
def test_other_columns_do_not(others):
    first = "1{i}0" if others == "depth,mag" else "7{i}000"
    found = read(table(f"lon,lat,{others}", "{a},{u}," + first + ",4.{i}"))
    assert_same(found)
    assert found.notes == []


@pytest.mark.parametrize(
    "header",
    [
        "Dec,Inc,Dec_corr,Inc_corr",
        "Dec,Inc,Dec (tilt corr),Inc (tilt corr)",
        "Dec,Inc,Dec (tilt correction),Inc (tilt correction)",
        "Dec,Inc,Dcorr,Icorr",
        "Dg,Ig,Da,Ia",
        "dir_dec,dir_inc,dec_tc,inc_tc",
        "trend,plunge,trend_corr,plunge_corr",
        "Site,In situ,,Corrected,\n,D,I,D,I",
    ],
)
def test_two_pairs_are_refused(header):
    content = table(header, "x," * header.startswith("Site") + "{w},{s},{a},{u}")
    assert "could be" in refusal(content)
    up = 4 + header.startswith("Site")
    assert_same(read(content, f"--longitude {up - 1} --latitude {up}"))


def test_a_diameter_and_an_orbits_inclination_are_no_pair():
    assert "'D'" in refusal(table("D,i"))


def test_correlations_are_no_second_pair():
    found = read(table("ra,dec,ra_parallax_corr,dec_parallax_corr", "{a},{u},0.{i},0.2"))
    assert_same(found)
    assert found.notes == []


@pytest.mark.parametrize(
    "header",
    [
        "Site,Lat,Lon,ChRM,,a95\n,,,Dec,Inc,",
        "Site,Lat,Lon,ChRM,,a95\n,(°N),(°E),Dec,Inc,(°)",
        "Site,Lat,Lon,West flank,,a95\n,,,D,I,",
        "Site,Position,,Dec,Inc,a95\n,Lat,Lon,,,",
        "Site,Position,,Dec,Inc,\n,Lat,Lon,,,a95",
        "Lavas,west flank\n,Lat,Lon,Dec,Inc,a95",
    ],
)
def test_a_header_of_two_rows(header):
    assert_same(read(table(header, "s{i},44.{i},7.{i},{a},{u},3")))


def test_further_headings_are_never_a_row_of_gaps():
    row = "44.{i},7.{i},{a},{u}"
    assert_same(read(table("Lat,Lon,ChRM,\ndeg,deg,,\n,,Dec,Inc", row), "--skip-missing"))
    assert "(Inc)" in refusal(table("Lat,Lon,ChRM,\n,,,Inc", row), "--skip-missing")


def test_a_spoilt_first_row_is_no_second_header():
    assert "line 2" in refusal(table("site,dec,inc,\n,lost,lost,", "s{i},{a},{u},"))


@pytest.mark.parametrize(
    "label", ["Mean (N=40)", "mean n=40", "Site mean", "Average of 12 sites", "Moyenne", "MEAN:"]
)
def test_a_row_of_means_is_refused_wherever_it_stands(label):
    rows, mean = table("site,dec,inc", "s{i},{a},{u}"), f"{label},200,-5\n"
    for content in (rows + mean, rows + mean + "t,1,2\n"):
        message = refusal(content, "--skip-missing")
        assert "line 14" in message
        assert "totals or means" in message
    numbered = table("no,site,dec,inc", "{i},s,{a},{u}") + f",{mean}"
    assert "a row of totals or means" in refusal(numbered)


def test_names_and_kinds_are_no_rows_of_means():
    assert_same(read(table("site,dec,inc", "Site {i} mean,{a},{u}")))
    rows = table("site,dec,inc", "s{i},{a},{u}")
    assert read(rows + "Mean Creek,1,2\n").notes == []
    assert "2 rows are labelled as means" in read(rows + "mean,1,2\n" * 2).notes[0]


@pytest.mark.parametrize("header", ["Da,Ia", "D in situ,I in situ", "Dbtc,Ibtc"])
def test_bedding_is_not_tested_beside_what_may_be_directions(header):
    content = table(f"Strike,Dip,{header}", "{w},4.{i},{a},{u}")
    assert "could be" in refusal(content)


@pytest.mark.parametrize("header", ["Nx,Ny,Nz", "G_x,G_y,G_z", "u,v,w", "l,m,n"])
def test_points_are_not_scaled_in_place_of_the_unit_vectors_beside_them(header):
    content = table(
        f"X,Y,Z,{header}",
        lambda u, a: ",".join(map(str, [a / 9, u / 3, 4 + u / 20, *vectors([u], [a])[0]])),
    )
    assert header.replace(",", ", ") in refusal(content)
    assert_same(read(content, f"--columns {header}"))
    assert "X, Y, Z" in read(content, "--normalise").notes[0]


@pytest.mark.parametrize("header", ["Type,Trd/Strk,Plg/Dip", "kind,Strike/Trend,Dip/Plunge"])
def test_lines_and_planes_under_one_heading_are_kept_apart(header):
    planes = table(header, lambda u, a: "P," + ROWS["strikes"][0](u, a))
    both = planes + table("", lambda u, a: "L," + ROWS["lines"][0](u, a))
    assert "could be" in refusal(both)
    assert "holds 'L'" in refusal(both, "--strike 2 --dip 3")
    assert_same(read(both, "--strike 2 --dip 3 --where 1=P"), POLES)
    assert_same(read(both, "--trend 2 --plunge 3 --where 1=L"), LINES)


def test_sexagesimal_columns_come_before_other_numbers():
    def row(u, a):
        return f"{sixtieths(a / 15)},{sixtieths(u)},{abs(u) / 50},{100 + a / 2}"

    assert_same(read(table("RAJ,DECJ,P0,DM", row)))
    assert_same(read(table("RAJD,DECJD")))
    unknown = table("one,two,P0,DM", row)
    assert "--hours" in refusal(unknown, "--longitude one --latitude two")
    assert_same(read(unknown, "--longitude one --latitude two --hours"))


def test_a_column_without_a_heading_is_taken_for_row_names_only_if_it_counts_or_is_quoted():
    assert_same(read(table("dec inc", "{i} {a} {u}")))
    assert_same(read(table('"dec" "inc"', '"{i}0" {a} {u}')))
    assert "'dec inc'" in refusal(table("dec inc", "{i}0 {a} {u}"))

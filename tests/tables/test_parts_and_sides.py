"""Minutes, signs, sides and units that stand apart from an angle are heeded, or refused."""

import numpy as np
import pytest
from astropy.io import fits
from table_samples import (
    AROUND,
    UP,
    assert_same,
    read,
    refusal,
    sixtieths,
    table,
    vectors,
)


def in_parts(u, a, scale=1):
    return f"{sixtieths(u, ',,')},{sixtieths(a / scale, ',,')}"


@pytest.mark.parametrize(
    "header",
    [
        "LatD,LatM,LatS,LonD,LonM,LonS",
        "LATD,LATM,LATS,LOND,LONM,LONS",
        "lat_d,lat_m,lat_s,lon_d,lon_m,lon_s",
        "lat_deg,lat_m,lat_s,lon_deg,lon_m,lon_s",
        "Latitude_deg,Lat_min,Lat_sec,Longitude_deg,Long_min,Long_sec",
        "deg_lat,min_lat,sec_lat,deg_lon,min_lon,sec_lon",
        "Lat (°),Lat (′),Lat (″),Lon (°),Lon (′),Lon (″)",
        "lat,m,s,lon,m,s",
        "dec_d,dec_m,dec_s,ra_h,ra_m,ra_s",
        "Dec (d),Dec (m),Dec (s),RA (h),RA (m),RA (s)",
        "Dec (deg),Dec (arcmin),Dec (arcsec),RA (h),RA (min),RA (sec)",
        "DEd1900,DEm1900,DEs1900,RAh1900,RAm1900,RAs1900",
    ],
)
def test_a_column_for_each_part(header):
    scale = 15 if ",ra" in header.lower() else 1
    assert_same(read(table(header, lambda u, a: in_parts(u, a, scale))))


@pytest.mark.parametrize("joint", ["_", ".", "-", " "])
@pytest.mark.parametrize("marks", ["d m s", "D M S", "deg min sec", "° ′ ″"])
@pytest.mark.parametrize(
    "angles", ["Latitude Longitude", "lat long", "decl ra", "b l", "plunge azimuth", "inc dec"]
)
def test_parts_under_any_name_and_joint(angles, marks, joint):
    header = ",".join(angle + joint + mark for angle in angles.split() for mark in marks.split())
    content, options = table(header, in_parts), "--degrees"
    if (angles, marks.lower()) == ("b l", "d m s"):  # That may be a declination in the frame b.
        assert "no two headings" in refusal(content)
        options = "--latitude 1 --longitude 4"
    assert_same(read(content, options))


def test_a_longitude_in_parts_takes_the_sign_before_it():
    def row(u, a):
        return f"{sixtieths(u, ',,', '-,', '+,')},{sixtieths(a - 360, ',,', '-,')}"

    assert_same(read(table("sign,LatD,LatM,LatS,sign,LonD,LonM,LonS", row)))


def test_parts_in_any_order_and_without_seconds():
    def shuffled(u, a):
        cells = in_parts(u, a).split(",")
        return ",".join(cells[index] for index in (0, 3, 1, 4, 2, 5))

    def decimal_minutes(u, a):
        return f"{'-' * (u < 0)}{int(abs(u))},{abs(u) % 1 * 60},{int(a)},{a % 1 * 60}"

    assert_same(read(table("LatD,LonD,LatM,LonM,LatS,LonS", shuffled)))
    assert_same(read(table("lat_d,lat_m,lon_d,lon_m", decimal_minutes)))


def test_minutes_are_never_tested_or_offered_as_degrees():
    mistyped = table("LatD,LatM,LatS,LonD,LonM,LonS", in_parts) + "4.5,1,2,3,4,5\n"
    assert "line 14" in refusal(mistyped)


def test_bounds_are_no_minutes():
    found = read("lat_deg,lon_deg,lat_min,lat_max\n" + "10,20,9,11\n30,140,29,31\n")
    assert_same(found, vectors([10, 30], [20, 140]))


@pytest.mark.parametrize("marks", [("+", "-"), ("", "−"), ("1", "-1"), ("1.0", "-1.0"), "NS"])
@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("ra,dec_sign,dec", "{a},{sign},{size}"),
        ("ra,dec,DecSign", "{a},{size},{sign}"),
        ("sign_lat,lon,lat", "{sign},{a},{size}"),
        ("ra,sign,dec", "{a},{sign},{size}"),
        ("RAdeg,DE-,DEd,DEm,DEs", "{a},{sign},{parts}"),
        ("RAdeg,DE_,DEd,DEm,DEs", "{a},{sign},{parts}"),
        ("RAdeg,DEd,DEm,DEs,DEsign", "{a},{parts},{sign}"),
        ("RAdeg,DEd,DEm,DEs,sign", "{a},{parts},{sign}"),
    ],
)
def test_a_column_of_signs(header, row, marks):
    def line(u, a):
        return row.format(a=a, sign=marks[u < 0], size=abs(u), parts=sixtieths(abs(u), ",,"))

    assert_same(read(table(header, line)))


def test_signs_that_are_doubtful_or_repeated():
    def signed(u, a):
        return f"{a},{abs(u)},{'+-'[u < 0]}"

    assert "may be the sign of 'lat'" in refusal(table("lon,lat,sign", signed))
    assert "side twice" in refusal(table("ra,dec,dec_sign", "{a},{u},-"))
    assert "line 14" in refusal(table("ra,dec,dec_sign", signed) + "1,2,0\n")
    assert_same(read(table("ra,dec,dec_sign", lambda u, a: f"{a},{u},{'+-'[u < 0]}")))
    assert_same(read(table("trend,plunge,plunge_sign", signed)))
    unnamed = table("", lambda u, a: f"{a},{'+-'[u < 0]},{abs(u)}")
    assert_same(read(unnamed, "--longitude 1 --latitude 3"))


SIDES = {
    "of the places, not of the directions": table("lat,lon,NS,EW,Dec,Inc", "4,5,S,W,{a},{u}"),
    "of the places, not of the poles": table("lat,NS,lon,EW,Plon,Plat", "4,S,5,W,{a},{u}"),
    "in Spanish": table("Longitud (oeste),Latitud (sur)", "{w},{s}"),
    "as adjectives": table(
        "lon,lat,hemisphere", lambda u, a: f"{a},{abs(u)},{'Northern' if u > 0 else 'Southern'}"
    ),
    "LONW": table("LONW,LAT", "{w},{u}"),
    "wlon": table("wlon,lat", "{w},{u}"),
    "in a comment": table("# Site  Lat (deg S)  Lon (deg E)", "a {s} {a}"),
    "in a comment, with single blanks": table("# lon (deg W) lat (deg N)", "{w} {u}"),
    "between wide blanks": table("# West longitude   Latitude", "{w} {u}"),
    "in a header between blanks": table("Dec (deg)  Inc (deg, positive up)", "{a} {s}"),
    "in far columns": table(
        "lat,lon,lat_dir,lon_dir", lambda u, a: f"{abs(u)},{360 - a},{'NS'[u < 0]},West"
    ),
}


@pytest.mark.parametrize("form", SIDES)
def test_a_stated_side(form):
    found = read(SIDES[form])
    assert_same(found)
    assert "counts only" not in str(found.notes)


@pytest.mark.parametrize(("header", "row"), [("LONE,LATS", "{a},{s}"), ("lons,lats", "{a},{u}")])
def test_a_final_s_is_south_only_beside_another_side(header, row):
    content = table(header, row)
    assert_same(read(content, "--longitude 1 --latitude 2"))


ECSV = "# %ECSV 1.0\n# ---\n# datatype:\n# - {name: lon, unit: UNIT}\n# - {name: lat}\nlon lat"
IPAC = "|lon           |lat   |\n|double        |double|\n|UNIT|deg   |\n 0.5            12"
CDS = """Byte-by-byte Description of file: table1.dat
RULE
   Bytes Format Units   Label     Explanations
RULE
   1-  3  F3.1  UNIT    lon       West longitude
   5-  6  I2    deg     lat       Latitude
RULE
0.5 12""".replace("RULE", "-" * 80)


@pytest.mark.parametrize(
    ("header", "phrase"),
    [
        ("# longitudes are positive west\nlon lat", "positive west"),
        ("# the first column is in deg W\nlon lat", "deg W"),
        ("# Column 2 west longitude\nlon lat", "west longitude"),
        ("# the angles are west-positive\nlon lat", "west-positive"),
        ("# declination positive west\ndec inc", "positive west"),
        ("# south is negative, west is positive\nlon lat", "west is positive"),
        ("# col 1 degrees west\nlon lat", "degrees west"),
        ("# Longitude: 0-360 degrees west\nlon lat", "degrees west"),
        ("# Latitude (negative south), longitude (degrees west)\nlon lat", "degrees west"),
        ("# West longitude, i.e. System III\nlon lat", "West longitude"),
        ("# Coordinates in °N and °W\nlon lat", "°W"),
        ("# Dip is positive upward\ndec inc", "positive upward"),
        ("# the angles increase westward\nlon lat", "increase westward"),
        ("# --- Longitude in degrees west ---\nlon lat", "degrees west"),
        ("# Longitude positive west, azimuth measured east of north\nlon lat", "positive west"),
        ("# Inclination positive up, depth increasing downward\ndec inc", "positive up"),
        ("# System III, increasing westward\nlon lat", "increasing westward"),
        ("# Sign convention: + west, - east\nlon lat", "+ west"),
        ("# Coordinates positive west and depth in km\nlon lat", "positive west"),
        ("# Angles positive up (depth in km)\ndec inc", "positive up"),
        ("# Depth and angles positive up\ndec inc", "positive up"),
        ("# lon1 deg W\nlon lat", "deg W"),
        ("# east is negative\nlon lat", "east is negative"),
        ("# South latitude\nlon lat", "South latitude"),
        ("Survey, positive upwards\ndec inc", "positive upwards"),
        (ECSV.replace("UNIT", "deg, description: West longitude"), "West longitude"),
    ],
)
def test_a_sentence_on_a_side_stops_the_reading_until_the_columns_are_named(header, phrase):
    content = table(header, "{a} {u}")
    assert phrase in refusal(content)
    found = read(content, "--longitude 1 --latitude 2")
    assert_same(found)
    assert phrase in found.notes[0]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Lavas at 33°S, 70 °W\nlon,lat", "{a},{u}"),
        ("# seen from 70° west longitude\nlon,lat", "{a},{u}"),
        ("# the site's longitude is positive west\nra,dec", "{a},{u}"),
        ("# longitudes are positive west\nlon (W),lat", "{w},{u}"),
        ("# positive east; west longitudes are negative\nlon,lat", "{a},{u}"),
        ("# negative values indicate south latitude\nlon,lat", "{a},{u}"),
        ("# South latitudes and west longitudes are negative\nlon,lat", "{a},{u}"),
        ("# North is positive South is negative\nlon,lat", "{a},{u}"),
        ("# Specimens measured up to 580 C\ndec,inc", "{a},{u}"),
        ("# Stratigraphic height increases upward\ndec,inc", "{a},{u}"),
        ("# Site at 33.90°S 18.42°E\nlon,lat", "{a},{u}"),
        ("# --- Latitude in degrees north ---\nlon,lat", "{a},{u}"),
        ("# exposures are in hours\nlon,lat", "{a},{u}"),
    ],
)
def test_other_sentences_change_nothing(header, row):
    assert_same(read(table(header, row)))


@pytest.mark.parametrize("heading", ["hemisphere", "NS", "lat_dir", "is_south"])
@pytest.mark.parametrize("codes", [(1, -1), (0, 1), (1, 2), (False, True), ("", "x")])
def test_a_hemisphere_in_a_code_is_never_passed_over(heading, codes):
    header = f"lat,lon,{heading}"
    unsigned = table(header, lambda u, a: f"{abs(u)},{a},{codes[u < 0]}")
    assert f"{heading!r} may give the side of 'lat'" in refusal(unsigned)
    assert_same(read(table(header, lambda u, a: f"{u},{a},{codes[u < 0]}")))


def test_other_sides_in_a_code_are_never_passed_over():
    assert "side of 'lat'" in refusal("is_south,lon,lat\nN,20,10\nN,21,11\nY,22,12\n")
    assert "side of 'lat'" in refusal("is_north,lon,lat\nno,20,10\nno,21,11\n")
    assert "side of 'lon'" in refusal("lat,lon,west\n-10,20,yes\n11,21,no\n")
    assert "side of 'dip'" in refusal("strike,dip,dip_quadrant\n20,60,4\n30,50,2\n")
    assert "side of 'plunge'" in refusal("trend,plunge,plunge_side\n20,60,+\n30,50,x\n")
    for column in ("is_south,1,1", "hemisphere,NE,SW", "lat_hem,SH,SH", "sign,1,-1"):
        assert "side of 'lat'" in refusal(
            "lat,lon,{}\n10,20,{}\n11,21,{}\n".format(*column.split(","))
        )


@pytest.mark.parametrize("column", ["hematite,1,2", "ref,1,2", "Ns,7,8", "hemisphere,NH,NH"])
def test_other_columns_leave_northern_latitudes_alone(column):
    found = read("lat,lon,{}\n10,20,{}\n11,21,{}\n".format(*column.split(",")))
    assert_same(found, vectors([10, 11], [20, 21]))


def test_a_hemisphere_may_be_in_another_language():
    found = read("lat,lon,hemisphere\n10,20,Nord\n11,21,Sud\n")
    assert_same(found, vectors([10, -11], [20, 21]))


@pytest.mark.parametrize(
    ("header", "row", "angle", "side"),
    [("lon,lat", "{w},{u}", "lon", "west"), ("dec,inc", "{a},{s}", "inc", "up")],
)
def test_the_advice_on_a_sentence_gives_the_right_directions(header, row, angle, side):
    comment = f"# the angles are positive {side}\n"
    assert f"add (positive {side})" in refusal(comment + table(header, row))
    mended = header.replace(angle, f"{angle} (positive {side})")
    assert_same(read(comment + table(mended, row)))


def test_a_sentence_counts_wherever_it_stands(tmp_path):
    rows = table("lon,lat") + "10,20\n" * 1500
    for ending in ("# longitudes are positive west", "Note: longitudes are positive west"):
        assert "positive west" in refusal(rows + ending + "\n")
    for card in ("COMMENT", "TCOMM1"):
        part = fits.BinTableHDU(np.rec.fromarrays([AROUND, UP], names="lon,lat"))
        part.header[card] = "Longitude, positive west"
        part.writeto(path := tmp_path / f"{card}.fits")
        assert "positive west" in refusal(path.read_bytes())


@pytest.mark.parametrize(
    "remark", ["West is -", "west -", "- W + E", "W = -", "deg, - W", "+/- E", "+/-E"]
)
def test_a_heading_with_a_dash_may_count_eastward(remark):
    assert_same(read(table(f'"lon ({remark})",lat')))


def test_other_doubts_about_a_side_or_a_unit():
    assert "West longitude" in refusal(CDS.replace("UNIT", "deg"))
    assert "left-hand rule" in refusal("# by the left-hand rule\nstrike,dip\n20,60\n")
    assert_same(read("# Left-handed strike-slip faults\nstrike,dip\n" + "200,60\n" * 3), POLES)
    assert "--hours" in refusal(table("# longitudes in hours\nlon,lat", "{h},{u}"))
    apart = table("H,lon,lat", lambda u, a: f"{'NS'[u < 0]},{a},{abs(u)}")
    assert "'H' may give the side of 'lat'" in refusal(apart)
    assert_same(read(apart.replace("H", "NS")))
    assert "side of 'lat'" in refusal("H,lon,lat\n" + "N,10,20\n" * 1200 + "S,10,20\n")
    assert "side of 'lon'" in refusal("H,lat,lon\nE,10,20\nW,11,21\n")
    assert_same(read("# left-hand rule\nstrike (LHR),dip\n" + "20,60\n" * 3), POLES)
    assert "E or W" in refusal(table("lat,lon,EW", "{u},{w},O"))


@pytest.mark.parametrize("unit", ["cycle", "uas", "6.2831853rad", "10mas", "deg2", "mas/yr", "sr"])
def test_an_unknown_unit_is_refused(unit):
    for content in (
        table(ECSV.replace("UNIT", unit), "0.5 {u}"),
        IPAC.replace("UNIT", unit.ljust(14)),
        CDS.replace("UNIT", unit),
        table(f"lon,lat\n{unit},deg", "0.5,{u}"),
    ):
        assert "not in a known unit" in refusal(content, "--degrees")


@pytest.mark.parametrize("heading", ["lon (cycles)", "lon [turn]", "lon (%)", "lon (pi rad)"])
def test_an_unknown_unit_in_a_heading_is_refused(heading):
    assert "not in a known unit" in refusal(table(f"{heading},lat"))


@pytest.mark.parametrize("unit", ["degrees_east", "decimal degrees", "(WGS84)", "deg (0-360)", "-"])
def test_remarks_are_no_unknown_units(unit):
    assert_same(read(table(f"lon,lat\n{unit},deg"), "--degrees"))


# Planes that strike 20° and dip 60° to the west-north-west, against the right-hand rule.
POLES = vectors([30] * 3, [110] * 3)


@pytest.mark.parametrize(
    "side", ["Northwest", "north-west", "N.W.", "WNW", "westerly", "nord-ouest", "Noroeste", "290"]
)
@pytest.mark.parametrize("heading", ["dip direction", "quadrant", "Direction", "dips to"])
def test_the_side_of_a_dip(heading, side):
    assert_same(read(f"strike,dip,rock,{heading}\n" + f"20,60,tuff,{side}\n" * 3), POLES)


@pytest.mark.parametrize(
    ("heading", "side", "message"),
    [
        ("dip direction", "NO", "west or east"),
        ("sens", "SO", "west or east"),
        ("dip direction", "seawards", "no point of the compass"),
        ("convention", "LHR", "left-hand rule"),
    ],
)
def test_an_unknown_side_of_a_dip_is_refused(heading, side, message):
    assert message in refusal(f"strike,dip,{heading}\n" + f"20,60,{side}\n" * 3)


@pytest.mark.parametrize(
    ("header", "cell"),
    [("lon,lat,region", "Sur"), ("lon,lat,ns", "no"), ("trend,plunge,side", "S")],
)
def test_other_words_are_no_sides(header, cell):
    assert_same(read(table(header, "{a},{u}," + cell)))


def test_other_compass_letters_stop_the_reading_only_if_they_would_change_it():
    assert "'flank' may give the side" in refusal("flank,strike,dip\nW,20,60\nE,30,50\n")
    assert_same(read("flank,strike,dip\n" + "E,200,60\n" * 3, "--strike 2 --dip 3"), POLES)
    assert_same(read("flank,strike,dip\n" + "W,200,60\n" * 3), POLES)
    assert "'flank' may give" in refusal("flank,strike,dip\n" + "E,20,60\n" * 1200 + "W,20,60\n")
    assert "'flank' may give" in refusal("flank,strike (LHR),dip\n" + "E,20,60\n" * 3)
    assert_same(read("flank,strike (LHR),dip\n" + "W,20,60\n" * 3), POLES)
    assert_same(read("strike,dip,overturned\n" + "200,60,NO\n" * 3), POLES)


def test_a_side_between_blanks_is_never_lost_in_a_last_column():
    assert_same(read("strike dip type\n" + "20 60 NW joint\n" * 3), POLES)
    assert "'NW limb" in refusal("strike dip notes\n" + "20 60 NW limb of a fold\n" * 3)


def test_the_side_of_a_plunge():
    found = read("trend,plunge,plunge_dir\n104,42,W\n104,42,SE\n")
    np.testing.assert_allclose(found.points, vectors([42, 42], [284, 104]))
    assert "across the trend" in refusal("trend,plunge,quadrant\n90,42,N\n104,42,SE\n")


@pytest.mark.parametrize(
    ("remark", "sign"),
    [
        *((remark, 1) for remark in ("°N, S<0", "°N; <0 = S", "°N, south negative", "S < 0")),
        *((remark, -1) for remark in ("°S, N<0", "°S, north negative", "S>0", "N-, S+")),
    ],
)
def test_a_sign_goes_with_the_side_beside_it(remark, sign):
    assert_same(read(table(f'lon,"lat ({remark})"', lambda u, a: f"{a},{sign * u}")))

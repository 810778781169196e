"""Each field's headings, notations, units and sides give the same directions."""

import numpy as np
import pytest
from table_samples import POINTS, assert_same, read, refusal, sixtieths, table, vectors

HEADINGS = {
    "palaeomagnetic": "dec_geo,inc_geo Dg,Ig Ds,Is D,I DecTC,IncTC GDECL,GINCL dir_dec,dir_inc "
    "Dec_H,Inc_H Dec_s,Inc_s D(°),I(°) Declination(tilt),Inclination(tilt) ChRM_Dec,ChRM_Inc",
    "celestial": "RAJ2000,DEJ2000 _RAJ2000,_DEJ2000 RA_ICRS,DE_ICRS RAdeg,DEdeg s_ra,s_dec l,b "
    "GLON,GLAT gal_l,gal_b ELON,ELAT ecl_lon,ecl_lat lambda,beta α,δ ALPHA_J2000,DELTA_J2000 "
    "RA(J2000),Dec(J2000) RAJ2000,Dec RA1950,DE1950 coord.l,coord.b "
    "coord.ra,coord.dec",
    "geographic": "vgp_lon,vgp_lat Plong,Plat decimalLongitude,decimalLatitude lon_h,lat_h "
    "Lon(WGS84),Lat pole_lon_s,pole_lat_s",
    "lines": "trend,plunge Azimuth,Plunge L1_trend,L1_plunge bearing,plunge Kmax_dec,Kmax_inc",
}


@pytest.mark.parametrize(
    ("kind", "header"), [(kind, h) for kind, headers in HEADINGS.items() for h in headers.split()]
)
def test_headings(kind, header):
    around, up = header.split(",")
    for options in ("", f"--latitude '{up}' --longitude '{around}'"):
        found = read(table(header), options)
        assert_same(found)
        assert found.kind == kind


def sky(ra_marks, dec_marks, between=",", **signs):
    return lambda u, a: sixtieths(a / 15, ra_marks) + between + sixtieths(u, dec_marks, **signs)


def lettered(marks, gap="", between=","):
    def row(u, a):
        east, north = "WE"[a < 180], "SN"[u > 0]
        parts = [(min(a, 360 - a), east), (abs(u), north)]
        return between.join(
            f"{sixtieths(value, marks) if marks else value}{gap}{side}" for value, side in parts
        )

    return row


ECSV = """# %ECSV 1.0
# ---
# delimiter: ','
# datatype:
# - {name: lon, unit: hourangle, datatype: float64}
# -
#   name: lat
#   unit: rad
#   description: 10, 20 and 30 are numbers in a comment
lon,lat"""
VIZIER = """#RESOURCE=yCat_1
#Column\tRAJ2000\t(A10)\tRight ascension
No\tRAJ2000\tDEJ2000\tVmag
 \t"h:m:s"\t"d:m:s"\tmag
--\t-----------\t----------\t-"""
IPAC = """\\fixlen = T
|name  |ra                     |dec                    |
|char  |double                 |double                 |
|      |rad                    |rad                    |"""
CDS = """Byte-by-byte Description of file: table1.dat
RULE
   Bytes Format Units   Label     Explanations
RULE
   1-  2  I2    h       RAh       Right ascension
   4-  5  I2    min     RAm       Right ascension
   7- 10  F4.1  s       RAs       Right ascension
      12  A1    ---     DE-       Sign of declination
  13- 14  I2    deg     DEd       Declination
  16- 17  I2    arcmin  DEm       Declination
  19- 22  F4.1  arcsec  DEs       Declination
RULE
Note (1): made up.
RULE""".replace("RULE", "-" * 80)

SAME = {
    "colons": table("ra,dec", sky("::", "::")),
    "blanks in a cell": table("ra,dec", sky("  ", "  ", plus="+")),
    "letters": table("ra,dec", sky("hms", "dms")),
    "symbols": table("ra,dec", sky("ʰᵐˢ", "°′″", minus="−")),
    "quotation marks": table("ra;dec", sky("hms", "°'\"", ";")),
    "hours by their mark": table("lon,lat", sky("hms", "::")),
    "blanks everywhere": table("RA Dec", sky("  ", "  ", " ", plus="+")),
    "blanks everywhere, and remarks": table(
        "RA Dec notes", lambda u, a: f"{sky('  ', '  ', ' ', plus='+')(u, a)} {'a b' * (u > 0)}"
    ),
    "blanks after marks": table("ra dec", sky(["h ", "m ", "s"], ["° ", "′ ", "″"], " ")),
    "decimal commas": table("ra;dec", sky("::", "::", ";")).replace(".", ","),
    "a longitude is in degrees": table("lon,lat", lambda u, a: f"{sixtieths(a)},{sixtieths(u)}"),
    "a column for each part": table(
        "RAh,RAm,RAs,DE-,DEd,DEm,DEs", sky(",,", ",,", minus="-,", plus="+,")
    ),
    "degrees, minutes, seconds": table(
        "lon_deg,lon_min,lon_sec,lat_deg,lat_min,lat_sec",
        lambda u, a: f"{sixtieths(a, ',,')},{sixtieths(u, ',,')}",
    ),
    "sides on symbols": table("lon,lat", lettered("°′″")),
    "sides on letters": table("lon,lat", lettered("dms")),
    "sides on colons": table("lon,lat", lettered("::", " ")),
    "sides after a degree sign": table("lon,lat", lettered("", "° ")),
    "sides between blanks": table("lon lat", lettered("", " ", " ")),
    "sides in columns": table("lon,EW,lat,NS", lettered("", ",")),
    "sides in a far column": table("lon,lat,depth,EW", "{w},{u},5,W"),
    "polarity is no side": table("dec,inc,polarity", "{a},{u},N"),
    "a right ascension has no side": table("ra,dec,EW", "{a},{u},W"),
    "nor has a declination past 180°": table("dec,inc,side", "{a},{u},W"),
    "a numbered row with a last separator": table("id,dec,inc", "{i},{a},{u},"),
    "a ruled box": table("+--+--+\n|lon|lat|\n+--+--+", "|{a}|{u}|") + "+--+--+\n",
    "nor is the observer's hemisphere": table("hemisphere,ra,dec", "South,{a},{u}"),
    "a spiral is no side": table("ra,dec,type", "{a},{u},S"),
    "colatitude": table("lon,colatitude", lambda u, a: f"{a},{90 - u}"),
    "unit first": table("rad_lon,rad_lat", "{ar},{ur}"),
    "unit glued on": table("rarad,decrad", "{ar},{ur}"),
    "unit in a phrase": table("RA in hours,Dec in degrees", "{h},{u}"),
    "CDS's hours": table("ra [15deg],dec", "{h},{u}"),
    "h": table("RA_h,Dec_deg", "{h},{u}"),
    "seconds are no side": table("RA (h m s),Dec (d m s)", sky("  ", "  ")),
    "arcseconds": table("ra [deg],dec [arcsec]", lambda u, a: f"{a},{u * 3600}"),
    "side first": table("West longitude,South latitude", "{w},{s}"),
    "side glued on": table("LonW,LatN", "{w},{u}"),
    "west positive": table("lon (W positive; E negative),lat", "{w},{u}"),
    "west negative": table("lon (west negative),lat (-S)"),
    "up positive": table("dec,inc (positive up)", "{a},{s}"),
    "row of many units": table("ra,dec,plx,rv,z\nh,deg,mas,km/s,", "{h},{u},1,2,3"),
    "row of sides": table("lon,lat\n°W,°S", "{w},{s}"),
    "rows of frames and units": table("ra,dec\n(J2000),(J2000)\n[rad],[rad]", "{ar},{ur}"),
    "units between blanks": table("name ra dec\n  hours deg\n---- --- ---", "s{i} {h} {u}"),
    "commented units": table("ra,dec\n# hours,deg", "{h},{u}"),
    "commented header": table("# by a program\n# ra[h] dec[deg]\n# -----", "{h} {u}"),
    "commented header and units": table("# lon lat\n# rad rad", "{ar} {ur}"),
    "commented header above other words": table("# id;year;ra;dec\n# no;yr;a;b", "7;1999;{a};{u}"),
    "commented header in two wordings": table("# longitude latitude\n# l b", "{a} {u}"),
    "commented with commas": table("# columns: dec, inc", "{a} {u}"),
    "commented with blanks": table("% dec inc", "{a},{u}"),
    "one comment a column": table(
        "#  1 NUMBER  Running number\n#  2 ALPHA_J2000  Right ascension  [rad]\n"
        "#  3 DELTA_J2000  Declination  [rad]",
        "{i} {ar} {ur}",
    ),
    "ECSV": table(ECSV, "{h},{ur}"),
    "ECSV with blank lines": table("\n" + ECSV.replace("# -\n", "\n,\n# -\n"), "{h},{ur}"),
    "ECSV under other lines": table("```csv\nsep=,\n" + ECSV, "{h},{ur}"),
    "VizieR": table(VIZIER, lambda u, a: f"7\t{sky('  ', '  ', chr(9))(u, a)}\t 9.1"),
    "CDS": table(CDS, sky("  ", "  ", " ", plus=" ")),
    "IPAC": table(IPAC, " M {i:<4} {ar:<23} {ur:<23}"),
    "remarks that are empty or hold blanks": table(
        "id lon lat remark", lambda u, a: f"7 {a} {u} {['', 'hazy', '2 thin clouds'][int(a) % 3]}"
    ),
    "remarks that are all empty": table("lon lat notes", "{a} {u}"),
    "names that hold blanks come last": table("lon lat place", "{a} {u} Old Quarry {i}"),
    "a cell of two lines": table("lon,lat,note", '{a},{u},"one, and\ntwo"')
    .replace("note", "note,k,m")
    .replace('two"', 'two",1,2'),
    "headings of two lines": table('"RA\n(hours)","Dec\n(deg)"', "{h},{u}"),
    "a title with a line break": table('"Survey\nof 2020"\nDs,Is,in,k', "{a},{u},1,2"),
    "empty last cells left out": table(
        "lon\tlat\tk\tnote\tsource", lambda u, a: f"{a}\t{u}\t7" + "\thazy" * (u > 0)
    ),
    "quoted separators": table("note,lon,lat", '"Skye, UK",{a},{u}'),
    "a header again": table("lon,lat").replace("\n350", "\nlon,lat\n350") + "lon,lat\n",
    "places beside": table("site_lat,site_lon,dec_tc,inc_tc", "48.{i},-88.{i},{a},{u}"),
    "poles and bedding beside": table("Dec,Inc,Plat,Plon,strike,dip", "{a},{u},5.{i},7,100,20"),
    "galactic beside": table("l,b,ra,dec,ra_error,dec_error", "1{i},2,{a},{u},0.1,0.1"),
    "a magnitude beside": table("ra,dec,i", "{a},{u},19.{i}"),
    "the same twice": table(
        "_RAJ2000,_DEJ2000,RAJ2000,DEJ2000", lambda u, a: f"{a},{u},{sky('  ', '  ')(u, a)}"
    ),
}


@pytest.mark.parametrize("form", SAME)
def test_every_form_gives_the_same_directions(form):
    assert_same(read(SAME[form]))


@pytest.mark.parametrize(
    "content",
    [
        table("p (hours),q (rad)", "{h},{ur}"),
        table("p,q\nh,rad", "{h},{ur}"),
        table("p west,q south", "{w},{s}"),
        table("p,colat", lambda u, a: f"{a},{90 - u}"),
        table("hours,rad", "{h},{ur}"),
        table(ECSV.replace("lon", "p").replace("lat", "q"), "{h},{ur}"),
    ],
)
def test_what_a_file_states_holds_for_chosen_columns(content):
    assert_same(read(content, "--latitude 2 --longitude 1"))


def test_what_is_passed_over_is_noted():
    assert read(SAME["places beside"]).notes == [
        "the directions are from columns inc_tc, dec_tc, not from (site_lat, site_lon)"
    ]
    assert read(SAME["ECSV"]).notes == read(SAME["VizieR"]).notes == []


STRIKES, DIPS = np.array([0, 45, 100, 200, 300, 350]), np.array([30, 60, 10, 85, 45, 72])
SIDES = ["E", "SE", "S", "W", "NE", "E"]
BEARINGS = ["N0E", "N45E", "S80E", "S20W", "N60W", "N10W"]
# North, east and down: the cross product of the line of strike with the line of dip.
POLES = np.cross(vectors(0 * DIPS, STRIKES), vectors(DIPS, STRIKES + 90))


def planes(header, *columns):
    return "\n".join([header, *(",".join(map(str, row)) for row in zip(*columns, strict=True))])


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (planes("strike,dip", STRIKES, DIPS), ""),
        (planes("Strike (RHR),Dip angle", STRIKES, DIPS), ""),
        (planes("strike (left-hand rule),dip", (STRIKES + 180) % 360, DIPS), ""),
        (planes("Dip Direction,Dip", (STRIKES + 90) % 360, DIPS), ""),
        (planes("bed_dip_azimuth,bed_dip", STRIKES + 90, DIPS), ""),
        (planes("DD,Dip", STRIKES + 90, DIPS), ""),
        (planes("strike,dip", BEARINGS, DIPS), ""),
        (planes("strike,dip", STRIKES % 180, map("{}{}".format, DIPS, SIDES)), ""),
        (planes("strike,dip,dip direction", STRIKES % 180, DIPS, SIDES), ""),
        (planes("strike,dip,dipdir", STRIKES % 180, DIPS, STRIKES + 90), ""),
        (planes("strike,dip,sense", STRIKES, DIPS, "NNSNNN"), ""),
        (planes("x,y,z,lat,lon,strike,dip", *[DIPS] * 5, STRIKES, DIPS), ""),
        (planes("strike,dip", STRIKES, DIPS), "--latitude dip --longitude strike"),
        (planes("", STRIKES, DIPS), "--strike 1 --dip 2"),
        (planes("azimuth,dip", STRIKES + 90, DIPS), "--dip-direction azimuth --dip dip"),
    ],
)
def test_planes_give_their_downward_poles(content, options):
    found = read(content, options)
    assert_same(found, POLES)
    assert found.kind == "poles"
    np.testing.assert_allclose(POLES[0], [0, -0.5, np.sqrt(0.75)], atol=1e-12)  # dips 30° east


def test_the_right_hand_rule_is_stated():
    assert "right-hand rule" in read(planes("strike,dip", STRIKES, DIPS)).notes[0]
    halved = planes("strike,dip", [*STRIKES % 180] * 2, [*DIPS] * 2)
    assert "stop at 180°" in refusal(halved)
    assert len(read(halved.replace("strike", "strike (RHR)")).points) == 12
    assert "stop at 180°" in read(halved, "--strike 1 --dip 2").notes[0]
    assert len(read(planes("strike,dip", range(30, 150, 10), [*DIPS] * 2)).points) == 12


def test_lines_by_option():
    found = read(table(""), "--trend 1 --plunge 2")
    assert_same(found, POINTS)
    assert found.kind == "lines"


@pytest.mark.parametrize(
    ("header", "row", "message"),
    [
        ("ra,dec", "11:61:00,10:00:00", "not a number"),
        ("ra,dec", "11:30.5:10,10:00:00", "not a number"),
        ("ra,dec", "171.5,10:00:00\n11:26:00,10:00:00", "passes 24"),
        ("ra,dec", "11.5,10:00:00\n11:26:00,10:00:00", "hours or degrees"),
        ("ra,dec", "25h00m00s,10", "past 24 hours"),
        ("ra,dec", "100,2h30m", "cannot be in hours"),
        ("ra (rad),dec", "11h26m,10", "is said to be in radians"),
        ("lon,lat", "100,12E", "whose letter does not suit it"),
        ("lon,lat", "100,-12S", "not a number"),
        ("lon,lat", "100,N12E", "a bearing"),
        ("lon (W),lat", "100W,12", "gives its side twice"),
        ("lon,lat\nkm,deg", "100,12", "not in a known unit"),
        ("lon [0.1 deg],lat", "100,12", "not in a known unit"),
        ("lon,lat (mrad)", "100,12", "not in a known unit"),
        ("lon (km),lat", "100,12", "not in a known unit"),
        ("lon (dd.mmss),lat", "100.3015,12", "runs its minutes into one number"),
        (ECSV.replace("lon,lat", "LON,LAT"), "1,1", "ECSV header"),
        (f"{ECSV}\n1,1\n{ECSV.replace('rad', 'deg')}", "1,1", "different units"),
        ("azimuth (from south),plunge", "100,12", "not clockwise from north"),
        ("strike,dip", "100,-12", "cannot be negative"),
        ("strike,dip", "90,30E", "lies along the strike"),
        ("dipdir,dip", "90,30W", "contradicts the dip direction"),
        ("name lon lat remark", "Site 12 30 40 hazy\nb 10 20\nc 11 21 dark", "line 2"),
        ("site,dec,inc\na,1,2\nb,3,4", "c,5", "line 4: column 'inc' has no value"),
        ("name ra dec mag\nrad rad", "a 1 0.5 7", "2 units for 4 columns"),
    ],
)
def test_what_has_no_one_meaning_is_refused(header, row, message):
    assert message in refusal(table(header, row))

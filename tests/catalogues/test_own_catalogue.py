"""Other observatories' tables."""

import gzip
import io
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from astropy.table import Table
from helpers import call, fetch, needs

import axisym
from axisym.catalogues.any_format import birth_times, read_user_catalogue
from axisym.catalogues.formats.sightings import central_meridian
from axisym.catalogues.known import read_published
from axisym.catalogues.observations.extraction import extract
from axisym.sunspots.groups import POLE, Groups

RNG = np.random.default_rng(0)
START = datetime(2021, 1, 1, 6)
BIRTHS = pd.DataFrame(
    {
        "time": [START + timedelta(days=9 * k) for k in range(40)],
        "group": range(100, 140),
        "lat": RNG.integers(-30, 30, 40),
        "west": RNG.integers(-80, 40, 40),
    }
)
BIRTHS["carrington"] = (BIRTHS["west"] + BIRTHS["time"].map(central_meridian)) % 360
LATER = BIRTHS.assign(time=BIRTHS["time"] + timedelta(days=1), west=BIRTHS["west"] + 13)
SEEN_TWICE = pd.concat([BIRTHS, LATER], ignore_index=True)


def births(capsys, table, *words, status=0):
    Path("mine.csv").write_text(table if isinstance(table, str) else table.to_csv(index=False))
    out, notes = call(capsys, "births", "mine.csv", *words, status=status)
    return (pd.read_csv(io.StringIO(out), dtype={"group": str}) if out else None), notes


def lettered(values, letters):
    return [f"{letters[value >= 0]}{abs(value):02}" for value in values]


FORMS = {
    "lon": lambda t: {"lat": t.lat, "lon": t.west},
    "lon from 0 to 360": lambda t: {"lat": t.lat, "lon": t.west % 360},
    "cmd": lambda t: {"lat": t.lat, "CMD": t.west},
    "stonyhurst": lambda t: {"hgs_lat": t.lat, "hgs_lon": t.west},
    "letters": lambda t: {"lat": t.lat, "lon": [f"{abs(w)}{'EW'[w >= 0]}" for w in t.west]},
    "side column": lambda t: {
        "lat": t.lat,
        "lon": t.west.abs(),
        "EW": ["EW"[w >= 0] for w in t.west],
    },
    "sides before both": lambda t: {
        "NS": ["SN"[lat >= 0] for lat in t.lat],
        "lat": t.lat.abs(),
        "EW": ["EW"[w >= 0] for w in t.west],
        "lon": t.west.abs(),
    },
    "heading with both sides": lambda t: {"lat": t.lat, "CMD (E/W)": t.west},
    "heading with an inequality": lambda t: {"lat": t.lat, "CMD (east < 0)": t.west},
    "radians": lambda t: {"lat": t.lat, "cmd (rad)": np.radians(t.west)},
    "heading": lambda t: {"lat": t.lat, "lon (°W)": t.west},
    "location": lambda t: {"where": np.char.add(lettered(t.lat, "SN"), lettered(t.west, "EW"))},
}
UNSIDED = ("lon", "lon from 0 to 360", "cmd", "heading with both sides", "radians")


@pytest.mark.parametrize("table", [BIRTHS, SEEN_TWICE], ids=["once", "twice"])
@pytest.mark.parametrize("form", FORMS)
def test_distances_from_the_meridian_are_never_taken_for_longitudes(form, table, capsys):
    given = table[["time", "group"]].assign(**FORMS[form](table))
    words = []
    if table is BIRTHS and form in UNSIDED:
        assert "nothing gives its side" in births(capsys, given, status=2)[1]
        words = ["--column", f"central_meridian_distance={given.columns[-1]}"]
    found, notes = births(capsys, given, *words)
    assert found["longitude"].tolist() == pytest.approx(BIRTHS["carrington"].tolist(), abs=0.006)
    assert found["central_meridian_distance"].tolist() == BIRTHS["west"].tolist()
    assert found["latitude"].tolist() == BIRTHS["lat"].tolist()
    assert "were worked out" in notes
    for heading in ("Carrington Longitude", "Lo"):
        found, notes = births(capsys, given.assign(**{heading: table["carrington"] + 0.25}))
        assert found["longitude"].tolist() == pytest.approx((BIRTHS["carrington"] + 0.25).tolist())
        assert "worked out" not in notes


def test_the_drift_tells_the_sign_and_the_frame(capsys):
    table = SEEN_TWICE[["time", "group", "lat"]]
    found, notes = births(capsys, table.assign(lon=-SEEN_TWICE["west"]))
    assert found["central_meridian_distance"].tolist() == BIRTHS["west"].tolist()
    assert "east is positive" in notes
    # One active longitude near 0° keeps its place from day to day.
    found, notes = births(capsys, table.assign(lon=[*BIRTHS["west"]] * 2))
    assert found["longitude"].tolist() == (BIRTHS["west"] % 360).tolist()


def test_a_file_a_day_is_judged_as_one_table(capsys):
    for time, rows in SEEN_TWICE.assign(lon=SEEN_TWICE["west"]).groupby("time"):
        rows[["time", "group", "lat", "lon"]].to_csv(f"{time:%Y%m%d}.csv", index=False)
    files = sorted(map(str, Path().glob("2021*.csv")))
    found = pd.read_csv(io.StringIO(call(capsys, "births", *files)[0]))
    assert found["longitude"].tolist() == pytest.approx(BIRTHS["carrington"].tolist(), abs=0.006)
    Path(files[3]).write_text("time,group,lat,lon\n\n2021-01-28,7,95,0\n")
    assert f"line 3, file {files[3]}" in call(capsys, "births", *files, status=2)[1]


def test_longitudes_that_cross_the_disc_are_not_carringtons_wherever_they_lie(capsys):
    table = SEEN_TWICE[["time", "group", "lat"]]
    past_limb = table.assign(lon=SEEN_TWICE["west"] + 65)
    found = births(capsys, past_limb)[0]
    assert found["central_meridian_distance"].tolist() == (BIRTHS["west"] + 65).tolist()
    from_limb = table.assign(lon=SEEN_TWICE["west"] + 110)
    assert "is no Carrington longitude" in births(capsys, from_limb, status=2)[1]
    assert "counted from the limb" in births(capsys, from_limb[:40], status=2)[1]


def test_a_heading_or_an_option_gives_the_side(capsys):
    table, east = BIRTHS[["time", "group", "lat"]], -BIRTHS["west"]
    for heading, words in (("cmd (°E)", []), ("cmd", ["--column", "degrees_east=cmd"])):
        found = births(capsys, table.assign(**{heading: east}), *words)[0]
        assert found["central_meridian_distance"].tolist() == BIRTHS["west"].tolist()
    beside = table.assign(cmd=east, carrington=BIRTHS["carrington"])
    assert births(capsys, beside)[0]["central_meridian_distance"].tolist() == list(-east)
    unsigned = SEEN_TWICE[["time", "group", "lat"]].assign(cmd=SEEN_TWICE["west"].abs())
    assert "nothing gives its side" in births(capsys, unsigned, status=2)[1]


@pytest.mark.parametrize("column", ["lat", "carrington", "west"])
def test_radians_are_refused_unless_stated(column, capsys):
    table = BIRTHS.assign(**{column: np.radians(BIRTHS[column])})
    table = table.rename(columns={"west": "central_meridian_distance"})
    assert "as if in radians" in births(capsys, table, status=2)[1]
    heading = column.replace("west", "central_meridian_distance")
    found = births(capsys, table.rename(columns={heading: f"{heading} (rad)"}))[0]
    read = found[["latitude", "longitude", "central_meridian_distance"]].to_numpy()
    assert read == pytest.approx(BIRTHS[["lat", "carrington", "west"]].to_numpy(), abs=1e-6)


def test_groups_that_share_a_number_are_not_lost_in_silence(capsys):
    table = BIRTHS.drop(columns="west")
    in_turn = table.assign(group=table["group"] % 2)  # each number again after 18 days
    assert "--new-group-after" in births(capsys, in_turn, status=2)[1]
    assert len(births(capsys, in_turn, "--new-group-after", "10")[0]) == 40
    few = table.assign(group=table["group"].where(table["group"] > 103, 7))
    assert "under the number 7" in births(capsys, few, status=2)[1]
    assert len(births(capsys, few, "--new-group-after", "5")[0]) == 40
    mistyped = table.assign(group=table["group"].where(table["group"] > 101, 7))
    assert "under the number 7" in births(capsys, mistyped)[1]
    unnumbered = mistyped.assign(group=mistyped["group"].replace(7, 0))
    assert "under the number 0" in births(capsys, unnumbered, status=2)[1]
    assert len(births(capsys, table.assign(group=range(40)))[0]) == 40
    assert "lie far" not in births(capsys, SEEN_TWICE.drop(columns="west"))[1]


def test_the_hour_may_stand_in_a_column_of_its_own(capsys):
    found = births(capsys, "date,UT,group,lat,lon\n2021-01-01,14:30,7,5,200\n")[0]
    assert found["time"].tolist() == ["2021-01-01T14:30:00Z"]


def test_a_number_that_lost_its_zeros_is_the_same_group(capsys):
    table = "time,group,lat,lon\n2021-01-01,0012,5,200\n2021-01-02,12,5,200\n"
    assert births(capsys, table)[0]["group"].tolist() == ["0012"]


def test_carringtons_rotations_begin_at_longitude_zero():
    # Meeus, Astronomical Algorithms: example 29.a, and the start of rotation 1699.
    assert central_meridian(datetime(1992, 10, 13)) == pytest.approx(238.63, abs=0.03)
    start = datetime(1980, 8, 29) + timedelta(days=0.22)
    assert (central_meridian(start) + 180) % 360 == pytest.approx(180, abs=0.1)


@pytest.mark.parametrize(
    ("name", "within"),
    [("GPR1900.txt", 0.3), ("gDPD2012.txt", 0.1), ("mount_wilson_dataset.csv", 1)],
)
def test_the_conversion_against_catalogues_that_give_both(name, within, mirror):
    rows = read_published((mirror / name).read_bytes(), name).sightings
    errors = [
        (central_meridian(s.time) + s.central_meridian_distance - s.longitude + 180) % 360 - 180
        for s in rows
    ]
    assert np.median(np.abs(errors)) < within


SECTIONS = """time,ID,Number,Carrington Longitude,Area,Z,Latitude,Longitude
2024-03-01,I,19001,40.0,80,Dso,12.0,-30.0
2024-03-02,I,19001,40.0,80,Dso,12.0,-17.0
2024-03-02,I,19002,200.0,10,Axx,-21.0,10.0
2024-03-04,IA,19001,40.0,,,12.0,9.0
"""


def test_a_column_that_only_looks_like_the_group(capsys):
    found, notes = births(capsys, SECTIONS)
    assert found[["group", "longitude"]].to_numpy().tolist() == [["19001", 40], ["19002", 200]]
    assert "took 'Number'" in notes
    renamed = SECTIONS.replace("Number", "Which")
    assert "--column group=NAME" in births(capsys, renamed, status=2)[1]
    assert births(capsys, renamed, "--column", "group=Which")[0].equals(found)
    assert "lie far from" in births(capsys, renamed, "--column", "group=ID")[1]
    assert "ROLE=NAME" in births(capsys, renamed, "--column", "grop=ID", status=2)[1]


def test_plages_and_regions_due_to_return_are_no_births(capsys):
    table = SECTIONS + "2024-03-04,IA,19003,70,,,5,39\n2024-03-04,II,18990,280,,,-8,\n"
    found, notes = births(capsys, table)
    assert found["group"].tolist() == ["19001", "19002"]
    assert "left out 3 row(s)" in notes
    assert births(capsys, table, "--where", "Latitude<20")[0].equals(found)
    plages, _ = births(capsys, table, "--where", "ID=IA", "--column", "group=Number")
    assert plages["group"].tolist() == ["19001", "19003"]


def test_latitudes_are_not_taken_without_the_letters_that_stand_apart(capsys):
    table = GOOD.assign(lat=GOOD["lat"].abs(), H=["SN"[lat >= 0] for lat in GOOD["lat"]])
    assert "'H' may give the side of 'lat'" in births(capsys, table, status=2)[1]
    south = "# latitude is positive south\n" + GOOD.to_csv(index=False)
    assert "positive south" in births(capsys, south, status=2)[1]
    found, _ = births(capsys, table.rename(columns={"H": "NS"}))
    assert found["latitude"].tolist() == GOOD["lat"].tolist()


def test_a_doubt_about_a_distance_is_confirmed_by_its_own_name_alone(capsys):
    table = PLAIN.assign(
        hgs_lon=BIRTHS["west"].abs(), area=9, limb=["EW"[w >= 0] for w in BIRTHS["west"]]
    )[:6]
    error = births(capsys, table, "--column", "latitude=lat", status=2)[1]
    assert "'limb' may give the side" in error
    assert "central_meridian_distance=NAME" in error
    found, _ = births(capsys, table.rename(columns={"limb": "EW"}))
    assert found["central_meridian_distance"].tolist() == BIRTHS["west"][:6].tolist()


def test_a_comment_can_unsettle_the_side_that_a_heading_implies(capsys):
    rows = PLAIN.assign(hgs_lon=-BIRTHS["west"]).to_csv(index=False)
    east = "# longitude is positive east\n" + rows
    assert "nothing gives its side" in births(capsys, east, status=2)[1]
    found, _ = births(capsys, east, "--column", "degrees_east=hgs_lon")
    assert found["central_meridian_distance"].tolist() == BIRTHS["west"].tolist()
    found, _ = births(capsys, "# longitude is positive west\n" + rows)
    assert found["central_meridian_distance"].tolist() == (-BIRTHS["west"]).tolist()


def test_doubtful_choices_are_refused_with_their_candidates(capsys):
    table = SEEN_TWICE.drop(columns="west").rename(columns={"group": "number"})
    numbered = table.assign(id=range(len(table)))
    assert "number, id could each" in births(capsys, numbered, status=2)[1]
    unknown = numbered.rename(columns={"number": "which"})
    assert "which may name their groups" in births(capsys, unknown, status=2)[1]
    assert len(births(capsys, unknown, "--column", "group=none")[0]) == 80
    days_apart = unknown.assign(time=unknown["time"] + pd.to_timedelta(unknown.index // 40, "D"))
    assert "which may name their groups" in births(capsys, days_apart, status=2)[1]
    assert len(births(capsys, table.assign(id=table["number"] + 7))[0]) == 40
    twice = table.assign(Latitude=table["lat"])
    assert "lat, Latitude could each" in births(capsys, twice, status=2)[1]


def test_a_number_that_comes_again_is_a_new_group(capsys):
    days = {"2021-01-01": 5, "2021-01-30": 6, "2021-03-01": -20, "2021-03-02": -20}
    table = "time,group,lat,lon\n" + "".join(f"{d},7,{lat},200\n" for d, lat in days.items())
    found, notes = births(capsys, table)
    assert found[["group", "latitude"]].to_numpy().tolist() == [["7", 5], ["7_2", -20]]
    assert "1 time(s) a number came again after 30" in notes
    for gap, groups in (("inf", 1), ("10", 3)):
        assert len(births(capsys, table, "--new-group-after", gap)[0]) == groups


def test_a_number_that_comes_again_takes_no_other_groups_name(capsys):
    rows = ["2021-01-01,t,5,200", "2021-03-01,t,-20,200", "2021-06-01,t_2,9,140"]
    found, _ = births(capsys, "\n".join(["time,group,lat,lon", *rows]))
    assert found["group"].tolist() == ["t", "t_3", "t_2"]


def test_spots_of_one_group_are_combined_by_area(capsys):
    rows = ["1,10,358,30", "1,14,6,10", "1,14,6,10", "2,-5,100,0", "2,-7,104,0"]
    table = "time,group,lat,lon,area\n" + "".join(f"2021-01-01,{row}\n" for row in rows)
    found, notes = births(capsys, table)
    placed = found[["latitude", "longitude", "area"]].to_numpy().tolist()
    assert placed == [[11, 0, 40], [-6, 102, 0]]
    assert "3 row(s) were combined" in notes
    for heading in ("area_msh", "Corr. Area", "whole_spot_area"):
        assert births(capsys, table.replace("area", heading))[0].equals(found)
    notes = births(capsys, table.replace("area", "umbral_area"))[1]
    assert "--column area=NAME" in notes
    assert "with equal weights" in notes


def test_a_birth_is_never_the_mean_of_two_groups(capsys):
    table = "time,group,lat,lon\n2021-01-02,7,10,200\n2021-01-02,7,-20,230\n"
    assert "7 is from line 2" in births(capsys, table, status=2)[1]
    found, notes = births(capsys, table + "2021-01-01,7,-4,214\n")
    assert found[["latitude", "longitude"]].to_numpy().tolist() == [[-4, 214]]
    assert "1 of 1 later sightings lie far" in notes


def sample(mirror, name):
    needs((path := mirror.parent / "samples" / name).exists(), f"{name}, in samples/")
    return path


def test_debrecens_own_spots_give_its_groups(mirror, capsys):
    path = sample(mirror, "DPD1996.txt")
    spots = [row for row in path.read_text().splitlines() if row[:1] == "s" and "999999" not in row]
    table = "time,group,lat,carrington,area\n" + "".join(
        f"{datetime.strptime(r[2:18], '%Y %m %d %H %M')},{r[21:28]},{r[59:65]},{r[66:72]},"
        f"{r[53:58]}\n"
        for r in spots
    )
    ours = births(capsys, table, "--new-group-after", "inf")[0].set_index("group")
    theirs = pd.read_csv(io.StringIO(call(capsys, "births", path)[0]), dtype={"group": str})
    errors = (ours[["latitude", "longitude"]] - theirs.set_index("group")).dropna(axis=1, how="all")
    assert len(ours) == len(theirs) == 90
    # Where spots share a penumbra, their rows do not say how DPD divided its area.
    sharing = {row[21:28].strip() for row in spots if int(row[53:58]) < 0}
    assert len(apart := errors.drop(sharing)) > 30
    assert apart.abs().quantile(0.9).max() < 0.1


def test_kislovodsk(mirror):
    def cycle_24(**more):
        own = {"file": str(sample(mirror, "kislovodsk.csv")), **more}
        return Groups.from_rows(
            *extract(fetch("kis_24", catalogues={"kis": own}), read_own=read_user_catalogue)
        )

    groups = cycle_24()
    assert groups.record["n"] == 2141
    assert axisym.hybrid_test(groups.points, POLE).pvalue == pytest.approx(7e-5, abs=5e-6)
    assert any("a number came again" in note for note in groups.record["notes"])
    assert cycle_24(new_group_after=None).record["n"] == 431


@pytest.mark.parametrize("separator", [", ", ";", "\t"])
def test_a_table_without_a_single_number(separator, capsys):
    table = "date,region,place\n2021-01-01 06:00,AR7,N21E32\n2021-01-02 06:00,AR7,N21E19\n"
    found = births(capsys, table.replace(",", separator))[0]
    assert found[["group", "latitude", "central_meridian_distance"]].values.tolist() == [
        ["AR7", 21, -32]
    ]
    assert "#REF!" in births(capsys, table.replace("AR7", "#REF!"), status=2)[1]


PLAIN = BIRTHS[["time", "group", "lat"]]
SIDES = ["EW"[west >= 0] for west in BIRTHS["west"]]


@pytest.mark.parametrize(
    "columns",
    [
        {"lon": BIRTHS["carrington"], "EW": SIDES, "cmd": BIRTHS["west"].abs()},
        {"lon": BIRTHS["carrington"], "EW": SIDES, "distance": BIRTHS["west"].abs()},
        {"Carrington longitude (°W)": BIRTHS["carrington"]},
    ],
)
def test_carrington_longitudes_are_never_mirrored(columns, capsys):
    found, _ = births(capsys, PLAIN.assign(**columns))
    assert found["longitude"].tolist() == pytest.approx(BIRTHS["carrington"].tolist())


def test_distances_on_one_side_are_converted_or_refused(capsys):
    east = BIRTHS[BIRTHS["west"] < 0]
    table = east[["time", "group", "lat"]].assign(lon=east["west"])
    assert "nothing gives its side" in births(capsys, table, status=2)[1]
    found, _ = births(capsys, table, "--column", "central_meridian_distance=lon")
    assert found["longitude"].tolist() == pytest.approx(east["carrington"].tolist(), abs=0.006)
    assert "has no sign" in births(capsys, PLAIN.assign(lon=BIRTHS["west"].abs()), status=2)[1]


def test_a_few_signed_longitudes_on_the_disc_are_not_taken_for_carringtons(capsys):
    table = PLAIN.assign(lon=BIRTHS["west"])[:8]
    assert "nothing gives its side" in births(capsys, table, status=2)[1]
    found, _ = births(capsys, table, "--column", "carrington_longitude=lon")
    assert found["longitude"].tolist() == (table["lon"] % 360).tolist()


@pytest.mark.parametrize("count", [2, 6])
def test_nor_are_a_few_in_the_west(count, capsys):
    table = PLAIN.assign(lon=BIRTHS["west"].abs())[:count]
    assert "nothing gives its side" in births(capsys, table, status=2)[1]
    found, _ = births(capsys, table, "--column", "central_meridian_distance=lon")
    assert found["central_meridian_distance"].tolist() == table["lon"].tolist()


def test_a_location_refuses_latitudes_that_lack_its_sides(capsys):
    places = located(BIRTHS["lat"], BIRTHS["west"])
    table = PLAIN.assign(lat=BIRTHS["lat"].abs(), lon=-BIRTHS["west"], place=places)
    assert "location=NAME" in births(capsys, table, status=2)[1]
    found, _ = births(capsys, table, "--column", "location=place")
    assert found["latitude"].tolist() == BIRTHS["lat"].tolist()
    assert found["central_meridian_distance"].tolist() == BIRTHS["west"].tolist()


def test_longitudes_are_checked_against_the_times(capsys):
    right = PLAIN.assign(lon=BIRTHS["carrington"])
    assert "?" not in births(capsys, right)[1]
    assert "no group is south" in births(capsys, right.assign(lat=right["lat"].abs()))[1]
    centres = PLAIN.assign(Lo=BIRTHS["time"].map(central_meridian), L=BIRTHS["carrington"])
    assert "middle of the disc" in births(capsys, centres, status=2)[1]
    assert "middle of the disc" in births(capsys, centres[:2], status=2)[1]
    assert "middle of the disc" in births(capsys, centres.rename(columns={"Lo": "lon"}))[1]
    found, _ = births(capsys, centres, "--column", "longitude=L")
    assert found["longitude"].tolist() == pytest.approx(BIRTHS["carrington"].tolist())


@pytest.mark.parametrize(
    ("longitudes", "cause"),
    [
        (360 - BIRTHS["carrington"], "counted eastward"),
        ((BIRTHS["carrington"] + 180) % 360, "another zero"),
        (BIRTHS["west"] + 180, "counted from the limb"),
    ],
)
def test_longitudes_of_another_frame_are_refused_until_named(longitudes, cause, capsys):
    table = PLAIN.assign(lon=longitudes)
    assert cause in births(capsys, table, status=2)[1]
    found, notes = births(capsys, table, "--column", "carrington_longitude=lon")
    assert found["longitude"].tolist() == pytest.approx(longitudes.tolist())
    assert "on the far side" in notes


def test_longitudes_that_no_other_frame_explains_are_taken_as_written(capsys):
    longitudes = np.random.default_rng(2).integers(0, 360, 40)
    found, notes = births(capsys, PLAIN.assign(lon=longitudes))
    assert found["longitude"].tolist() == longitudes.tolist()
    assert "on the far side" in notes


@pytest.mark.parametrize("code", [{"lat": 0, "lon": 0}, {"lon": -1}])
def test_a_code_for_an_unknown_position_is_refused(code, capsys):
    table = PLAIN.assign(lon=BIRTHS["carrington"])
    table.loc[3:12, list(code)] = list(code.values())
    message = births(capsys, table, status=2)[1]
    assert "10 groups have the very same" in message
    assert "line 5" in message


def test_a_code_is_refused_among_distances_and_its_rows_can_be_left_out(capsys):
    table = PLAIN.assign(central_meridian_distance=BIRTHS["west"], kind="spot")
    table.loc[2:, ["lat", "central_meridian_distance", "kind"]] = [0, 0, "unknown"]
    assert "38 groups have the very same position" in births(capsys, table, status=2)[1]
    found, _ = births(capsys, table, "--where", "kind=spot")
    assert found["longitude"].tolist() == pytest.approx(list(BIRTHS["carrington"][:2]), abs=0.006)
    reading = read_user_catalogue({"file": "mine.csv", "columns": {}, "where": ["group<102"]})
    assert (reading.lines, len(reading.sightings), reading.skipped.total()) == (41, 2, 39)


def test_a_few_groups_at_zero_are_refused_as_a_code(capsys):
    table = PLAIN.assign(central_meridian_distance=BIRTHS["west"])
    table.loc[3, ["lat", "central_meridian_distance"]] = 0
    assert len(births(capsys, table)[0]) == 40
    table.loc[7, ["lat", "central_meridian_distance"]] = 0
    assert "2 groups have the very same position" in births(capsys, table, status=2)[1]


def test_sightings_are_no_events_though_their_names_recur_only_far_down(capsys):
    rng, count = np.random.default_rng(1), 25_000
    day = pd.DataFrame({"which": range(count), "lat": rng.uniform(-40, 40, count)})
    day = day.assign(carrington_lon=rng.uniform(0, 360, count))
    table = pd.concat([day.assign(time="2021-01-01"), day.assign(time="2021-01-02")])
    assert "which may name their groups" in births(capsys, table, status=2)[1]


def test_a_condition_is_never_ignored_for_a_published_format(mirror, capsys):
    error = call(capsys, "births", mirror / "gDPD2012.txt", "--where", "area>9", status=2)[1]
    assert "only for tables" in error


def test_two_dates_must_agree(capsys):
    table = PLAIN.assign(lon=BIRTHS["carrington"], date=BIRTHS["time"].dt.date)
    assert births(capsys, table)[0]["time"][0] == "2021-01-01T06:00:00Z"
    earlier = table.assign(date=table["date"] - timedelta(days=9))
    assert "give different days" in births(capsys, earlier, status=2)[1]
    exported = table.assign(time="2026-07-01 10:00:00")
    assert "give different days" in births(capsys, exported, status=2)[1]
    for choice in ("time=date", "date=date"):
        assert births(capsys, exported, "--column", choice)[0]["time"][0].startswith("2021-01-01")


def located(latitudes, west):
    return np.char.add(lettered(latitudes, "SN"), lettered(west, "EW"))


@pytest.mark.parametrize(
    "others",
    [
        {"agreeing": [["East", "West"][west >= 0] for west in BIRTHS["west"]]},
        {"area": 5, "pier": ["West"] * 32 + ["East"] * 8},
        {"area": 5, "class": "E"},
        {"last_location": located(BIRTHS["lat"], [80] * 40)},
        {"a": located(BIRTHS["lat"], BIRTHS["west"]), "b": located(BIRTHS["lat"], [80] * 40)},
    ],
)
def test_other_columns_leave_a_signed_distance_alone(others, capsys):
    found, _ = births(capsys, PLAIN.assign(central_meridian_distance=BIRTHS["west"], **others))
    assert found["central_meridian_distance"].tolist() == BIRTHS["west"].tolist()


def test_a_location_that_is_not_needed_may_be_blank(capsys):
    north, west = BIRTHS["lat"].abs(), BIRTHS["west"]
    table = PLAIN.assign(lat=north, cmd=west, location=["", *located(north, west)[1:]])
    assert births(capsys, table)[0]["central_meridian_distance"].tolist() == west.tolist()


def test_a_longitude_keeps_its_letters_before_a_signed_distance(capsys):
    east = (BIRTHS["carrington"] + 180) % 360 - 180
    table = PLAIN.assign(lon=east.abs(), EW=["WE"[e >= 0] for e in east], cmd=BIRTHS["west"])
    assert births(capsys, table)[0]["longitude"].tolist() == pytest.approx(list(east % 360))


GOOD = PLAIN.assign(lon=BIRTHS["carrington"].round(3))
WHEN = GOOD["time"].dt
TIMES = {
    "parts": {"Year": WHEN.year, "Month": WHEN.month, "Day": WHEN.day, "Hour": WHEN.hour},
    "parts and a clock": {"YYYY": WHEN.year, "MM": WHEN.month, "DD": WHEN.day, "UT": "06:00"},
    "a date and an hour": {"date": WHEN.strftime("%Y-%m-%d"), "hour": 6, "minute": 0},
    "a date and UT": {"date": WHEN.strftime("%Y-%m-%d"), "UT": "0600"},
    "named months": {"year": WHEN.year, "month": WHEN.strftime("%b"), "day": WHEN.day + 0.25},
    "day first": {"date": WHEN.strftime("%d.%m.%Y"), "time": "6:00 AM"},
    "month first": {"time": WHEN.strftime("%m/%d/%Y 06:00")},
    "words": {"date": WHEN.strftime("%d %b %Y 06:00 UT")},
    "JSOC": {"time": WHEN.strftime("%Y.%m.%d_%H:%M:%S_TAI")},
    "a clock without its colon": {"date": WHEN.strftime("%Y%m%d"), "time": "0600"},
    "Julian days": {"JD": GOOD["time"].map(pd.Timestamp.to_julian_date)},
    "modified Julian days": {"MJD": GOOD["time"].map(pd.Timestamp.to_julian_date) - 2400000.5},
    "a zone": {"time": WHEN.strftime("%Y-%m-%dT08:00:00+02:00")},
    "the short form": {"time": WHEN.strftime("%Y%m%dT0600")},
}


@pytest.mark.parametrize("form", TIMES)
def test_every_form_of_the_time(form, capsys):
    found = births(capsys, GOOD.drop(columns="time").assign(**TIMES[form]))[0]
    assert found["time"].tolist() == WHEN.strftime("%Y-%m-%dT%H:%M:%SZ").tolist()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("time,group,lat,lon\n01/02/2020,a,1,2", "day or month first"),
        ("time,group,lat,lon\n20240101.12,a,1,2", "not a possible date"),
        ("time,group,lat,lon\n2020-02-30,a,1,2", "not a possible date"),
        ("year,month,day,lat,lon\n2021,2,29,1,2", "not a day of that month"),
        ("year,month,day,lat,lon\n21,2,2,1,2", "not a possible year"),
        ("time,group,lat,lon\n2020-02-03,,1,2", "column 'group'"),
        ('time,group,lat,lon,area\n2020-02-03,a,1,2,"1,200"', "thousands"),
        ("when,lat,lon\n2020-02-03,1,2", "'when' (2020-02-03)"),
        ("", "empty"),
        ("<html>Not found</html>", "HTML"),
    ],
)
def test_a_broken_table(content, cause, capsys):
    assert cause in births(capsys, content, status=2)[1]


@pytest.mark.parametrize("named", ["time=MJD", "modified_julian_day=MJD"])
def test_a_julian_day_can_be_named(named, capsys):
    found, _ = births(capsys, "MJD,lat,lon\n51544.5,10,200\n", "--column", named)
    assert found["time"].tolist() == ["2000-01-01T12:00:00Z"]


def test_a_rotation_dates_a_row_by_its_passage(capsys):
    table = "CR,lat,lon\n1699,10,359.99\n2100,-12,90\n"
    found = births(capsys, table)[0]
    times = [datetime.fromisoformat(time[:-1]) for time in found["time"]]
    # The mean period differs from the true one by up to four hours.
    assert abs(times[0] - datetime(1980, 8, 29, 5, 17)) < timedelta(hours=4)
    assert central_meridian(times[1]) == pytest.approx(90, abs=2.5)
    assert births(capsys, table.replace("CR", "k"), "--column", "rotation=k")[0].equals(found)


def test_events_without_a_group_and_with_gaps(capsys):
    flares = GOOD.drop(columns="group").assign(lat=GOOD["lat"].mask(GOOD.index < 3))
    assert "--skip-missing" in births(capsys, flares, status=2)[1]
    found, notes = births(capsys, flares, "--skip-missing")
    assert found["longitude"].tolist() == GOOD["lon"][3:].tolist()
    assert "3 without a position" in notes
    reading = read_user_catalogue({"file": "mine.csv", "columns": {}, "skip_missing": True})
    assert (reading.lines, len(reading.sightings), reading.skipped.total()) == (41, 37, 4)


@pytest.mark.parametrize("kind", ["xlsx", "gz", "fits", "vot", "ecsv", "npy", "-"])
def test_every_container(kind, capsys, monkeypatch):
    expected, name = births(capsys, GOOD)[0], f"mine.{kind}"
    table = Table.from_pandas(GOOD.assign(time=WHEN.strftime("%Y-%m-%dT%H:%M")))
    if kind == "xlsx":
        GOOD.to_excel(name, index=False, startrow=2)
    elif kind == "gz":
        Path(name).write_bytes(gzip.compress(Path("mine.csv").read_bytes()))
    elif kind == "npy":
        np.save(name, table.as_array())
    elif kind == "-":
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(GOOD.to_csv().encode())))
        name = "-"
    else:
        table.write(name, format="votable" if kind == "vot" else None)
    found = pd.read_csv(io.StringIO(call(capsys, "births", name)[0]), dtype={"group": str})
    pd.testing.assert_frame_equal(found, expected)


@pytest.mark.parametrize("days", [None, 10, 30])
def test_planning_sees_the_same_births_as_the_job(days, capsys):
    table = SEEN_TWICE.drop(columns="west").assign(group=SEEN_TWICE["group"] % 7)
    found = births(capsys, table, "--new-group-after", days or "inf")[0]
    times = birth_times({"file": "mine.csv", "columns": {}, "new_group_after": days})
    assert [f"{time:%Y-%m-%dT%H:%M:%S}Z" for time in sorted(times)] == found["time"].tolist()


def test_arise(mirror, capsys):
    named = ["--column", "latitude=Lat(whole)", "--column", "longitude=Lon(whole)"]
    found = pd.read_csv(
        io.StringIO(call(capsys, "births", sample(mirror, "arise.xlsx"), *named)[0])
    )
    cycle = found[found["cycle"] == 24]
    assert (len(found), len(cycle)) == (2854, 918)
    points = axisym.from_angles(cycle["latitude"], cycle["longitude"])
    assert axisym.location_test(points, POLE).statistic == pytest.approx(11.046, abs=5e-4)


def test_a_workbook_keeps_its_name_in_a_run():
    GOOD.to_excel("mine.xlsx", index=False)
    own = {"file": "mine.xlsx", "columns": {}}
    assert len(birth_times(own)) == 40
    assert {sighting.file for sighting in read_user_catalogue(own).sightings} == {"mine.xlsx"}


def test_numbers_may_start_again_in_each_rotation(capsys):
    table = "CR,group,lat,lon\n2100,1,10,300\n2100,2,-12,90\n2101,1,-20,250\n"
    assert births(capsys, table)[0]["group"].tolist() == ["2100-1", "2100-2", "2101-1"]

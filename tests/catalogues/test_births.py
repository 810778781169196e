from datetime import datetime
from pathlib import Path

import pytest
from helpers import call, dpd_row, noaa_row

from axisym.catalogues.formats.sightings import FATES, Sighting
from axisym.catalogues.known import known_cycles, read_published
from axisym.catalogues.observations.first_sightings import compare_with_archive, extract_cycle

HEADER = "group,time,latitude,longitude,central_meridian_distance,area,cycle\n"
FIRST = [
    "d 1996 07 30 06 00 00 TEST             1     2     3     4 2450294.75000   1.00   2.00",
    "g      00 00 00 00 00      0                                 0.00   0.00   0.00   0.00 0.0000",
    dpd_row("1996 07 30 06 00 00", "1"),
    dpd_row("1996 07 31 06 00 00", "2", latitude=999999),
    dpd_row("1996 07 31 23 59 60", "12345mn", longitude=360, area=0),
]
SECOND = [
    dpd_row("1996 08 02 06 00 00", "1", latitude=12),
    dpd_row("1996 08 02 06 00 00", "2", latitude=-3),
    dpd_row("1996 08 02 06 00 00", "2m", latitude=-4),
]
BIRTHS = HEADER + (
    "1,1996-07-30T06:00:00Z,11.5,222.25,-40,17,22\n"
    "12345mn,1996-08-01T00:00:00Z,11.5,0,-40,0,23\n"
    "2,1996-08-02T06:00:00Z,-3,222.25,-40,17,23\n"
    "2m,1996-08-02T06:00:00Z,-4,222.25,-40,17,23\n"
)


def write(name, rows, end="\n", start="", last=True):
    Path(name).write_bytes((start + end.join(rows) + end * last).encode())
    return name


@pytest.mark.parametrize(
    "form",
    [
        {},
        {"end": "\r\n"},
        {"end": "\r\r\n"},
        {"end": "\n \n"},
        {"start": "\ufeff"},
        {"last": False},
    ],
)
@pytest.mark.parametrize("order", ["ab", "ba", "aba"])
def test_the_rule_in_any_form_and_order(form, order, capsys):
    write("a", FIRST, **form), write("b", SECOND, **form)
    out, notes = call(capsys, "births", *order)
    assert out == BIRTHS
    assert "skipped 1 placeholder row(s) and 1 without a position" in notes


def test_greenwich_and_debrecen_ids_are_apart(capsys):
    rows = [dpd_row("1880 01 01 00 00 00", "7") + " 0 0", dpd_row("1975 01 01 00 00 00", "7")]
    out = call(capsys, "births", write("a", rows))[0]
    assert [row.split(",")[0] for row in out.split()[1:]] == ["GPR7", "7"]


def test_noaa_ids_placeholders_and_typing_errors(capsys):
    day, later = datetime(2020, 3, 1), datetime(2020, 3, 2)
    rows = [
        noaa_row(day, 5, longitude=364),
        noaa_row(day, 5, suffix="c"),
        noaa_row(day, 0),
        noaa_row(day, ""),
        noaa_row(later, 5, suffix="1", longitude=82),
        noaa_row(later, 5, suffix="C"),
    ]
    out, notes = call(capsys, "births", write("g", rows))
    assert (
        out
        == HEADER
        + "5,2020-03-01T12:00:00Z,-9,4,-40,30,25\n5C,2020-03-01T12:00:00Z,-9,123,-40,30,25\n"
    )
    assert "g, line 1: group 5 kept but suspect: longitude 4, then 82" in notes
    assert "2 placeholder" in notes
    assert "never spliced" in call(capsys, "births", "g", write("a", FIRST), status=2)[1]


NOAA = noaa_row(datetime(2020, 2, 11), 5)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([SECOND[0], SECOND[1][:70]], "line 2: the row is cut short"),
        ([SECOND[0], SECOND[1] + SECOND[2]], "line 2: the row has 186 characters"),
        (["", SECOND[0], dpd_row("1996 08 02 06 00 00", "3", 91)], "line 3: latitude 91 is past"),
        ([dpd_row("1996 02 30 06 00 00", "3")], "line 1: '1996 02 30 06 00 00' is an impossible"),
        ([dpd_row("1996 02 03 06 00 61", "3")], "line 1"),
        ([SECOND[0].replace(" 12.00", "   nan")], "line 1: the latitude"),
        ([SECOND[0], "<html>"], "line 2"),
        ([NOAA, NOAA[:66]], "line 2: the row is cut short"),
        ([NOAA.replace(" 211.", " 231.")], "line 1: '2020 231.500' is an impossible"),
        ([NOAA.replace(" -9.0", "-99.0")], "line 1: latitude -99"),
    ],
)
@pytest.mark.parametrize("end", ["\n", "\r\r\n"])
def test_faults_name_the_file_and_line(rows, message, end, capsys):
    out, error = call(capsys, "births", write("bad.txt", rows, end), status=2)
    assert out == ""
    assert f"bad.txt, {message}" in error


def test_noaas_shifted_distances_are_worked_out_from_the_longitude():
    # Carrington rotation 1826 began on 1990 February 22.3, so L0 was about 11° at noon on the 21st.
    rows = [
        noaa_row(datetime(year, 2, 21), 5, longitude=321, meridian=-56.3) for year in (1990, 1996)
    ]
    reading = read_published("\n".join(rows).encode(), "g")
    distances = [sighting.central_meridian_distance for sighting in reading.sightings]
    assert distances == pytest.approx([-50, -56.3], abs=1.5)
    assert len(reading.notes) == 1


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_published_file_is_read_in_any_encoding_and_no_other_file_is(encoding):
    assert len(read_published("\r\n".join(SECOND).encode(encoding), "a").sightings) == 3
    assert read_published("time,group,lat (°)".encode(encoding), "a") is None
    assert read_published(b"PK\x03\x04\x81\x00" * 9, "a") is None


def archived(time, group):
    return Sighting(datetime.fromisoformat(time), group, 11.5, 0.0, -40.0, 0.0, "archive", None)


def test_the_archive_fills_only_missing_years_and_every_row_is_accounted_for():
    rows = [*FIRST, *SECOND, dpd_row("1998 01 01 06 00 00", "9")]
    readings = {"raw": read_published("\n".join(rows).encode(), "raw")}
    archive = [
        archived("1996-08-01", "12345mn"),
        archived("1996-08-05", "2"),
        archived("1997-12-30", "9"),
    ]
    cycle, raw_years = known_cycles()[23], {1996, 1998}
    births, accounting = extract_cycle(cycle, readings, archive, raw_years)
    assert [(b["group"], b["file"], b["line"]) for b in births] == [
        ("12345mn", "raw", 5),
        ("2", "raw", 7),
        ("2m", "raw", 8),
        ("9", "archive", None),
    ]
    assert [[row[name] for name in ["read", *FATES]] for row in accounting] == [
        [9, 1, 1, 1, 0, 2, 1, 3],
        [3, 0, 0, 0, 2, 0, 0, 1],
    ]
    check = compare_with_archive(cycle, births, archive, raw_years)
    assert check == {"compared": 3, "different": 2, "examples": ["2", "2m"]}


def test_a_cycle_needs_the_month_before_its_start():
    assert known_cycles()[14].years(2030) == range(1901, 1914)
    assert known_cycles()[13].years(2030) == range(1890, 1902)

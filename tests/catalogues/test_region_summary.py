"""Reading NOAA's daily reports."""

import csv
import io
import tarfile
from datetime import date
from itertools import pairwise
from pathlib import Path

import pytest
from helpers import call, fetch, needs, srs_report

import axisym
from axisym.catalogues.formats.region_summary import unwrap
from axisym.catalogues.observations.extraction import extract
from axisym.sunspots.groups import POLE, Groups

REPORTS = {
    date(2002, 6, 13): [(9999, "S05E10", 100)],
    date(2002, 6, 15): [(9999, "S05W16", 101), (0, "N18E00", 360), (1, "N20E70", 5)],
    date(2002, 6, 16): [],
}
BIRTHS = """group,time,latitude,longitude,central_meridian_distance,area,cycle
9999,2002-06-13T00:00:00Z,-5,100,-10,40,23
10000,2002-06-15T00:00:00Z,18,0,0,40,23
10001,2002-06-15T00:00:00Z,20,5,-70,40,23
"""


def saved(change=lambda text: text, reports=REPORTS):
    Path("srs/june").mkdir(parents=True)
    for day, regions in reports.items():
        Path(f"srs/june/{day:%Y%m%d}SRS.txt").write_bytes(change(srs_report(day, regions)))
    return sorted(Path("srs/june").iterdir())


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text,
        lambda text: text.upper() + b"\n\nNNN\n",
        lambda text: text.replace(b"\n", b" \r\n"),
        lambda text: text.replace(b"Summary\n", b"Summary\n:::::Corrected Copy:::::\n"),
        lambda text: text + b"PLAIN\nI. A note\n9998 N01W01   001  0010 is no region\n",
    ],
)
def test_files_a_folder_and_a_tar_file_agree(change, capsys):
    files = saved(change)
    with tarfile.open("2002_SRS.tar.gz", "w:gz") as packed:
        packed.add("srs")
    Path("joined.txt").write_bytes(b"".join(path.read_bytes() for path in files))
    for words in (files[::-1], ["srs"], ["2002_SRS.tar.gz"], ["joined.txt"], ["srs", "joined.txt"]):
        assert call(capsys, "births", *words)[0] == BIRTHS
    Path("srs/20020701SRS.txt.gz").write_bytes(b"")
    assert "such as 20020701SRS.txt.gz" in call(capsys, "births", "srs")[1]


@pytest.mark.parametrize(
    ("printed", "year", "number"),
    [
        (7935, 1996, 7935),
        (9997, 2002, 9997),
        (13, 2002, 10013),
        (4466, 2026, 14466),
        (7935, 2034, 17935),
        (9999, 2048, 19999),
        (1, 2048, 20001),
        (13500, 2023, 13500),
    ],
)
def test_numbers_are_unwrapped(printed, year, number):
    assert unwrap(printed, date(year, 7, 1)) == number


def test_a_number_that_comes_round_again_is_a_new_group(capsys):
    saved(reports={date(year, 3, 1): [(7950, "N10E10", 50)] for year in (1996, 2035)})
    rows = call(capsys, "births", "srs")[0].split()[1:]
    assert [row.split(",")[0] for row in rows] == ["7950", "17950"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text[: text.index(b"IA.")], "cut short"),
        (lambda text: text.replace(b"S05E10", b"S05X10"), "line 6: '9999 S05X10"),
        (lambda text: text.replace(b"S05E10", b"S95E10"), "line 6: latitude -95"),
        (lambda text: text.replace(b"Jun 13", b"Jun 31"), "line 2"),
        (lambda text: text.replace(b":Issued:", b"#"), "no :Issued: line"),
    ],
)
def test_a_broken_report_is_refused(change, message, capsys):
    saved(change)
    error = call(capsys, "births", "srs", status=2)[1]
    assert "20020613SRS.txt" in error
    assert message in error


def test_other_faults(capsys):
    files = saved()
    with tarfile.open("cut.tar.gz", "w:gz") as packed:
        packed.add("srs")
    Path("cut.tar.gz").write_bytes(Path("cut.tar.gz").read_bytes()[:-6])
    assert "cut short" in call(capsys, "births", "cut.tar.gz", status=2)[1]
    Path("other.txt").write_bytes(files[0].read_bytes().replace(b"S05", b"S06"))
    assert "differ on 2002-06-13" in call(capsys, "births", "srs", "other.txt", status=2)[1]
    Path("empty").mkdir()
    assert "holds no daily report" in call(capsys, "births", "empty", status=2)[1]


def test_the_real_reports_equal_the_table(mirror, capsys):
    samples = mirror.parent / "samples/srs"
    needs(samples.exists(), "twelve real reports, in samples/ beside the mirror")
    out, notes = call(capsys, "births", samples, mirror / "mount_wilson_dataset.csv")
    assert "of the 12 daily report(s) that the table also covers, all equal" in notes
    # NOAA numbers its regions in order, so a wrong unwrapping would jump by thousands.
    numbers = [int(row["group"]) for row in csv.DictReader(io.StringIO(out))]
    assert max(abs(b - a) for a, b in pairwise(numbers)) < 50


def test_the_real_cycles(mirror):
    assert extract(fetch("srs_23", mirror=str(mirror)))[1]["n"] == 3016
    rows, record = extract(fetch("srs_25", mirror=str(mirror)))
    groups = Groups.from_rows(rows, record)
    assert (groups.record["n"], groups.record["coverage"][-10:]) == (1708, "2026-06-11")
    contradictory = {row["group"] for row in rows if "Lo is" in row["flag"]}
    assert len(contradictory) == 11
    assert {"13557", "13827", "13828"} < contradictory
    assert round(axisym.location_test(groups.points, POLE).pvalue, 4) == 0.9979
    assert round(axisym.scatter_test(groups.points, POLE).pvalue, 4) == 0.0043

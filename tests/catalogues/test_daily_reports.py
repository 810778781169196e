"""Fetching a file a day, from servers on loopback."""

import hashlib
import json
import random
import shutil
import tarfile
import time
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

import pytest
from helpers import axisym, fetch, remade, srs_report, stamps
from servers import addresses

from axisym.catalogues import known
from axisym.catalogues.fetching import addresses as sources
from axisym.catalogues.fetching import store
from axisym.catalogues.fetching.periods import Holding, Offer
from axisym.catalogues.known import days_between
from axisym.catalogues.observations.extraction import extract
from axisym.errors import InputError

TABLE_DAYS = days_between(date(2019, 11, 1), date(2019, 12, 31))
HEADER = "date,noaa_number,location,lo,area,z_class,ll,nn,mag_type_raw,mag_type,complexity\n"


def regions(day):
    """One new region every day."""
    number = day.toordinal() % 5000
    return [(2000 + number, f"N{number % 30:02}E40", number * 37 % 360)]


def report(path):
    day = date.fromisoformat(path[1:9])
    return srs_report(day, regions(day))


TABLE = (
    HEADER
    + "".join(f"{d},{n},{at},{lo},40,,,,,,\n" for d in TABLE_DAYS for n, at, lo in regions(d))
).encode()


@pytest.fixture
def world(monkeypatch):
    """A small table in the mirror, and a way to fetch cycle 25 on a day of our choosing."""
    table = known.Table("SRS_table", TABLE_DAYS[0], TABLE_DAYS[-1])
    monkeypatch.setitem(known.CATALOGUES, "srs", replace(known.SRS, table=table))
    pins = {("SRS_table", ""): hashlib.sha256(TABLE).hexdigest()}
    monkeypatch.setattr(sources, "_pins", lambda: pins)
    monkeypatch.delenv("AXISYM_OFFLINE")
    Path("mirror").mkdir()
    Path("mirror/mount_wilson_dataset.csv").write_bytes(TABLE)

    def on(today, server, every_day=False, pause=0, **changes):
        monkeypatch.setattr(store, "today", lambda: date.fromisoformat(today))
        server.seen.clear()
        return fetch(
            "srs_25",
            mirror="mirror",
            addresses=addresses(server),
            download={"backoff": 0, "timeout": 2},
            daily_reports={"every_day": every_day, "pause": pause},
            **changes,
        )

    return on


def days(server):
    return [path[5:9] for path in server.seen]


def test_the_days_after_the_table_come_politely_on_one_connection(world, serve, monkeypatch):
    pauses = []
    monkeypatch.setattr(time, "sleep", pauses.append)
    server = serve(lambda path: 404 if "0105" in path else report(path), keep_alive=True)
    supply = world("2020-01-11", server, pause=0.25)
    assert days(server) == [f"01{day:02}" for day in range(1, 11)]
    assert pauses == [0.25] * 10
    ((_, agent),) = server.clients
    assert agent.startswith("axisym/")
    record = extract(supply)[1]
    assert (record["n"], supply.outage) == (31 + 9, "")
    assert record["coverage"] == "the cycle is still running, and the data end on 2020-01-10"
    assert [copy["year"] for copy in supply.copies] == [None, 2020]

    assert world("2020-01-11", server) == supply
    world("2020-01-13", server)
    assert days(server)[-2:] == ["0111", "0112"]
    assert not Path("set-aside").exists()


def test_a_report_is_asked_for_again_until_it_is_final(world, serve, caplog):
    corrected = []
    server = serve(lambda path: report(path).replace(b"E40", b"E41") if corrected else report(path))
    world("2020-01-04", server)
    corrected.append(True)
    rows, _ = extract(world("2020-01-06", server))
    assert [row["central_meridian_distance"] for row in rows[-6:]] == [-40] + [-41] * 5
    assert "2 row(s) added, 3 corrected" in caplog.text
    assert list(Path("set-aside").rglob("*.jsonl"))
    world("2020-07-02", server)
    world("2020-07-02", server)
    assert days(server)[0] == "0105"  # 4 January was obtained 180 days after it.


@pytest.mark.parametrize("answer", [404, 403, 500, "cut", b"", b"<html>Closed</html>"])
def test_bad_days_block_no_later_ones_and_are_made_good(answer, world, serve):
    bad = days_between(date(2020, 1, 6), date(2020, 1, 14))
    server = serve(lambda path: answer if date.fromisoformat(path[1:9]) in bad else report(path))
    supply = world("2020-01-21", server)
    record = extract(supply)[1]
    assert (record["n"], supply.outage) == (31 + 20 - 9, "")
    assert record["holes"] == ["no reports between 2020-01-05 and 2020-01-15"]
    assert (len(supply.failures(record, strict=True)), supply.failures(record, strict=False)) == (
        1,
        [],
    )
    bad.clear()
    record = extract(world("2020-01-21", server))[1]
    assert (record["n"], record["holes"]) == (31 + 20, [])


def test_one_bad_day_is_reported_and_is_no_hole(world, serve, caplog):
    supply = world("2020-01-11", serve(lambda path: 403 if "0105" in path else report(path)))
    record = extract(supply)[1]
    assert supply.failures(record, strict=True) == []
    assert "20200105SRS.txt: HTTP 403" in caplog.text
    assert "2020-01-05" in record["notes"][0]


def test_the_share_of_days_without_a_report_counts(world, serve):
    server = serve(lambda path: 404 if int(path[7:9]) % 7 else report(path))
    (hole,) = extract(world("2020-01-29", server))[1]["holes"]
    assert "24 of the 27 days" in hole


@pytest.mark.parametrize("fault", [503, 403, b"<html>Closed</html>", b"Unavailable"])
def test_a_server_that_dies_is_dropped_and_the_run_fails(fault, world, serve):
    faults = [fault]
    server = serve(lambda path: faults[0] if faults and path > "/20200106" else report(path))
    supply = world("2020-03-01", server)
    assert "data end on 2020-01-05" in supply.failures(extract(supply)[1], strict=False)[0]
    assert len(set(server.seen[5:])) == 7
    faults.clear()
    assert world("2020-03-01", server).outage == ""


def test_without_the_table_no_day_is_asked_for(world, serve):
    Path("mirror/mount_wilson_dataset.csv").unlink()
    server = serve("429 0")
    (lack,) = world("2020-03-01", server).missing
    assert all(word in lack for word in ("mount_wilson_dataset.csv", "HTTP 429", "every_day"))
    assert set(server.seen) == {"/table.csv"}


def test_a_mirrors_report_counts_for_its_day_of_issue(world, serve):
    Path("mirror/0101SRS.txt").write_bytes(report("/20200101"))
    assert extract(world("2020-01-11", serve(404), offline=True))[1]["n"] == 31 + 1


def test_the_mirror_does_not_undo_the_servers_correction(world, serve):
    Path("mirror/20200101SRS.txt").write_bytes(report("/20200101").replace(b"E40", b"E10"))
    supply = world("2020-01-02", serve(report))
    assert extract(supply)[0][-1]["central_meridian_distance"] == -40
    assert world("2020-01-02", serve(404), offline=True).copies == supply.copies


def test_an_earlier_releases_year_opens_and_loses_its_credentials(world, serve):
    address = "http://me:secret@host/{}SRS.txt?key=secret"
    entries = [
        {"day": "2020-01-01", "text": report("/20200101").decode(), "problem": ""},
        {"day": "2020-01-02", "text": None, "problem": f"{address}: the report is cut short"},
    ]
    order = ("day", "source", "address", "text", "problem")
    entries = [
        {key: ({"source": "configured", "address": address} | e)[key] for key in order}
        for e in entries
    ]
    content = "".join(json.dumps(entry) + "\n" for entry in entries).encode()
    note = {"year": 2020, "source": "configured", "address": f"the last at {address}"}
    note |= {"sha256": hashlib.sha256(content).hexdigest(), "pin": "not pinned"}
    for name, text in {
        "data/raw/srs/reports-2020.jsonl": content,
        "data/raw/srs/reports-2020.jsonl.source.json": json.dumps(note).encode(),
        "set-aside/data/raw/srs/reports-2020.0a1b2c3d.jsonl": content,
        "logs/data.log": f"{address}: HTTP 500\nGiving up on me:secret@host for this run".encode(),
    }.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(text)
    server = serve(report)
    assert extract(world("2020-01-03", server, offline=True))[1]["n"] == 31 + 1
    assert not [p for p in Path().rglob("*") if p.is_file() and b"secret" in p.read_bytes()]
    assert extract(world("2020-01-03", server))[1]["n"] == 31 + 2


@pytest.mark.parametrize("seed", range(4))
def test_after_any_faults_one_healthy_visit_equals_a_fresh_folder(seed, world, serve):
    rng, today, faults = random.Random(seed), date(2020, 1, 5), {}

    def answer(path):
        day = date.fromisoformat(path[1:9])
        if day >= today or day > date(2020, 3, 1):
            return 404
        # NOAA corrects every fifth report a week after it was issued.
        is_corrected = day.day % 5 == 0 and (today - day).days > 7
        return faults.get(day, report(path).replace(b"E40", b"E45" if is_corrected else b"E40"))

    server = serve(answer, keep_alive=True)
    for _ in range(4):
        today += timedelta(days=rng.choice([1, 9, 30, 70]))
        fault = rng.choice(
            [404, 403, 503, "429 0", b"", report("/20191201"), report("/20200101")[:150]]
        )
        first = date(2020, 1, 1) + timedelta(days=rng.randrange(30))
        spoilt = days_between(first, first + timedelta(days=rng.choice([0, 8, 300])))
        faults = {day: fault for day in spoilt if rng.random() < 0.9}
        clock = today + timedelta(days=rng.choice([0, 0, 365]))
        server.today = today
        world(str(clock), server, offline=rng.random() < 0.1)
    faults = {}
    visited = extract(world(str(today), server))
    shutil.rmtree("data")
    fresh = extract(world(str(today), server))
    assert [visited[0], visited[1]["coverage"]] == [fresh[0], fresh[1]["coverage"]]


def test_a_kill_loses_no_download(world, serve, monkeypatch):
    server = serve(report)

    def killed(_):
        if len(server.seen) == 7:
            raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(time, "sleep", killed)
        world("2020-01-11", server)
    (journal,) = Path("data/raw/srs").glob("*.journal")
    journal.write_bytes(journal.read_bytes()[:-30])
    assert extract(world("2020-01-11", server, offline=True))[1]["n"] == 31 + 6


def test_a_report_of_another_day_or_cut_short_is_left_out(world, serve, caplog):
    wrong = {"0103": report("/20200102"), "0104": report("/20200104")[:180]}
    server = serve(lambda path: wrong.get(path[5:9]) or report(path))
    assert extract(world("2020-01-11", server))[1]["n"] == 31 + 8
    assert "not on 2020-01-03" in caplog.text


def test_an_old_report_that_is_cut_anywhere_is_not_final_unless_its_regions_are_whole():
    day = date(2020, 1, 1)
    whole = srs_report(day, [(2001, "N10E40", 100), (2002, "S10E50", 90)])
    finals = []
    for length in range(len(whole) + 1):
        holding = Holding(known.SRS.period(2020)._replace(day=day))
        with suppress(InputError):
            holding.consider(Offer("", "", "", whole[:length], date(2022, 1, 1)), {})
        if holding.is_final:
            finals.append([(row.group, row.area) for row in holding.rows])
    assert finals
    assert all(rows == [("12001", 40), ("12002", 40)] for rows in finals)


def test_a_report_that_has_lost_a_region_does_not_replace_ours(world, serve, caplog):
    whole = extract(world("2020-01-04", serve(report)))[0]
    server = serve(lambda path: srs_report(date(2020, 1, 2), []) if "20200102" in path else 404)
    for _ in range(2):
        assert extract(world("2020-07-10", server))[0] == whole
        assert "0102" in days(server)
    assert "lacks 1 row(s)" in caplog.text


def test_a_long_silence_is_a_gap(world, serve, caplog):
    server = serve(lambda path: report(path) if path[5:9] in ("0101", "0115") else 404)
    coverage = extract(world("2020-03-20", server))[1]["coverage"]
    assert coverage.startswith("no reports between 2020-01-01 and 2020-01-15")
    assert "no data after 2020-01-15" in caplog.text
    moved = serve(report)
    assert extract(world("2020-02-10", moved))[1]["n"] == 31 + 40


def test_reports_at_hand_win_and_are_compared_with_the_table(world, serve):
    Path("mirror/20191210SRS.txt").write_bytes(report("/20191210").replace(b"E40", b"E10"))
    Path("20191211SRS.txt").write_bytes(report("/20191211"))
    Path("20191212SRS.txt").write_bytes(srs_report(date(2019, 12, 12), []))
    with tarfile.open("mirror/2019_SRS.tar.gz", "w:gz") as packed:
        packed.add("20191211SRS.txt"), packed.add("20191212SRS.txt")
    rows, record = extract(world("2020-01-11", serve(report), offline=True))
    assert (len(rows), rows[9]["central_meridian_distance"]) == (30, -10)
    assert record["archive_check"]["compared"] == 3
    assert "2 differ (2019-12-10, 2019-12-12), and the reports were used" in record["notes"][0]
    for row in record["accounting"]:
        assert row["read"] == sum(n for fate, n in row.items() if fate not in ("file", "read"))


def test_every_day_from_the_server_trusts_no_copy(world, serve):
    Path("mirror/20191210SRS.txt").write_bytes(report("/20191210").replace(b"E40", b"E10"))
    server = serve(lambda path: 404 if "20191220" in path else report(path))
    world("2020-01-03", server, offline=True)
    assert "daily reports of" in world("2020-01-03", server, True, offline=True).missing[0]
    rows, record = extract(world("2020-01-03", server, every_day=True))
    assert len(server.seen) == 63
    assert len(rows) == 30 + 2
    assert {(Path(row["file"]).suffix, row["central_meridian_distance"]) for row in rows} == {
        (".jsonl", -40)
    }
    assert record["archive_check"] == {"compared": 60, "different": 0, "examples": []}


def test_every_day_asks_for_a_mirrors_report_even_if_it_was_final(world, serve):
    Path("mirror/20200101SRS.txt").write_bytes(report("/20200101"))
    server = serve(lambda path: report(path) if path < "/20200103" else 404, keep_alive=True)
    world("2020-07-01", server)
    world("2020-07-01", server, every_day=True)
    assert ("0101" in days(server), "0102" in days(server)) == (True, False)


def test_a_changed_year_of_reports_is_fetched_again(world, serve):
    server = serve(report)
    supply = world("2020-01-05", server)
    path = Path(supply.copies[-1]["path"])
    path.write_text(path.read_text().replace("E40", "E10"))
    assert world("2020-01-05", server) == supply
    assert len(server.seen) == 4


@pytest.mark.slow
def test_the_command_is_current_to_yesterday(mirror, serve):
    yesterday = datetime.now(UTC).date() - timedelta(days=1)
    dead = [True]

    def answer(path):
        day = date.fromisoformat(path[1:9])
        if dead and day > date(2026, 7, 1):
            return 503
        return srs_report(day, [(4500 + (day - date(2026, 6, 12)).days, "S10E30", day.day * 11)])

    server = serve(answer, keep_alive=True)
    quick = {"download": {"backoff": 0}, "daily_reports": {"pause": 0}}
    Path("c.yaml").write_text(json.dumps({"addresses": addresses(server), **quick}))
    words = f"run sunspots --catalogue srs --cycles 25 --config c.yaml --mirror {mirror}".split()
    online = {"env": {"AXISYM_OFFLINE": "0"}}
    assert "HTTP 503, so its data end on 2026-07-01" in axisym(*words, **online, status=1).stderr
    dead.clear()
    assert f"the data end on {yesterday}" in axisym(*words, **online).stdout
    made = stamps(Path())
    axisym(*words, **online)
    assert not remade(Path(), made) - {"results/manifest.json"}
    inputs = json.loads(Path("results/manifest.json").read_text())["inputs"]
    assert len(inputs) == 2 + yesterday.year - 2026
    axisym("verify")

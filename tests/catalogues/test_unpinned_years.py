"""NOAA's yearly files, visited month after month on a server on loopback."""

import logging
import random
import shutil
from datetime import date, datetime, timedelta
from functools import cache
from pathlib import Path

import pytest
from helpers import fetch, noaa_row
from servers import addresses

from axisym.catalogues.fetching import store
from axisym.catalogues.fetching.cycle_files import fetch_cycle, shared_store
from axisym.catalogues.formats.sightings import Sighting
from axisym.catalogues.known import Cycle, days_between, known_cycles
from axisym.catalogues.observations import coverage
from axisym.catalogues.observations.extraction import extract
from axisym.configuration import load_settings

HELD = Path("data/raw/noaa/g2020.txt")


@cache
def rows_of(year):
    """A busy Sun: a new group on every day, which is seen on three."""
    return [
        (day, noaa_row(day, number, number % 50 - 25, number * 37 % 360).encode() + b"\n")
        for day in days_between(date(year, 1, 1), date(year, 12, 31))
        for number in range(day.toordinal() - 2, day.toordinal() + 1)
    ]


def year_file(year, until="9999", without=("", "")):
    rows = (
        row
        for day, row in rows_of(year)
        if str(day) <= until and not without[0] <= str(day) <= without[1]
    )
    return b"".join(rows)


def up_to(last):
    return lambda path: year_file(int(path[2:6]), last) or 404


@pytest.fixture
def visit(monkeypatch):
    """Fetch cycle 25 on a day of our choosing."""
    monkeypatch.delenv("AXISYM_OFFLINE")
    Path("mirror").mkdir()

    def on(today, *servers, **changes):
        monkeypatch.setattr(store, "today", lambda: date.fromisoformat(today))
        for server in servers:
            server.seen.clear()
        settings = {
            "mirror": "mirror",
            "addresses": addresses(*servers),
            "download": {"backoff": 0},
        }
        return fetch("noaa_25", **settings | changes)

    return on


def years(server):
    return [int(path[2:6]) for path in server.seen]


def test_a_year_fetched_early_is_asked_for_until_it_is_final(visit, serve, caplog):
    visit("2020-09-30", serve(up_to("2020-09-29")))
    server = serve(up_to("2021-07-31"))
    supply = visit("2021-08-01", server)
    assert (years(server), HELD.read_bytes()) == ([2019, 2020, 2021], year_file(2020))
    assert "g2020.txt has 279 row(s) added" in caplog.text
    assert visit("2021-08-02", server) == supply
    assert years(server) == [2020, 2021]  # The copy of 2020 was new, so it is confirmed now.
    visit("2021-08-02", server)
    assert years(server) == [2021]
    visit("2021-08-02", server, refresh=True)
    assert years(server) == [2019, 2020, 2021]


def test_a_hole_fails_strict_and_is_asked_for_again(visit, serve):
    whole = up_to("2021-12-01")
    supply = visit(
        "2021-12-02", serve(lambda p: year_file(2020, "2020-09-30") if "2020" in p else whole(p))
    )
    record = extract(supply)[1]
    assert record["holes"] == ["no data from 2020-09-30 to 2021-01-01"]
    assert "2020-09-30" in supply.failures(record, strict=True)[0]
    assert supply.failures(record, strict=False) == []
    assert extract(visit("2021-12-02", serve(whole)))[1]["holes"] == []


def test_a_year_cut_at_solar_minimum_is_no_hole_but_is_asked_for_again(visit, serve):
    def quiet(year):
        return b"".join(row for _, row in rows_of(year)[::60])

    cut = b"".join(quiet(2020).splitlines(keepends=True)[:-2])
    visit("2021-12-01", serve(lambda path: cut if "2020" in path else quiet(int(path[2:6]))))
    visit("2021-12-01", serve(lambda path: quiet(int(path[2:6]))))
    assert HELD.read_bytes() == quiet(2020)


def test_a_mirrors_last_year_gives_way_to_a_longer_one(visit, serve):
    Path("mirror/g2019.txt").write_bytes(year_file(2019))
    Path("mirror/g2020.txt").write_bytes(year_file(2020, "2020-06-30"))
    offline = {"offline": True, "refresh": False, "mirror": "mirror"}
    supply = visit("2021-12-01", offline=True)
    assert not supply.could_change(offline, Path())
    assert supply.could_change(offline | {"offline": False}, Path())
    Path("mirror/g2020.txt").write_bytes(year_file(2020, "2020-12-30"))
    assert supply.could_change(offline, Path())
    visit("2021-12-01", offline=True)
    assert HELD.read_bytes() == year_file(2020, "2020-12-30")
    server = serve(up_to("2020-12-31"))
    supply = visit("2021-12-01", server)
    assert (years(server), HELD.read_bytes()) == ([2019, 2020, 2021], year_file(2020))
    assert visit("2021-12-01", offline=True).copies == supply.copies


def test_a_finished_cycle_that_is_final_needs_no_further_fetch(visit, serve):
    for _ in range(2):
        supply = visit("2021-12-01", serve(up_to("2021")), cycle_starts={26: "2020-12"})
    assert not supply.could_change({"offline": False, "refresh": False, "mirror": "mirror"}, Path())


@pytest.mark.parametrize(
    ("worse", "reason"),
    [
        (year_file(2020, without=("2020-04-01", "2020-04-07")), "every row from 2020-04-01"),
        (
            b"".join(row for _, row in rows_of(2020)[:-3:2] + rows_of(2020)[-3:]),
            "lost 547 of 1,098 rows",
        ),
        (year_file(2020, "2020-12-30"), "it ends on 2020-12-30"),
        (b"".join(row for _, row in rows_of(2020)[:-1]), "cut short"),
        (year_file(2020)[:-9], "cut short"),
        (year_file(2019), "does not hold"),
        (b"", "does not hold"),
    ],
    ids=range(7),
)
def test_a_worse_copy_never_replaces_a_better_one(worse, reason, visit, serve, caplog):
    visit("2020-12-31", serve(up_to("2021")))
    visit("2020-12-31", serve(worse))
    assert HELD.read_bytes() == year_file(2020)
    assert any(reason in r.getMessage() for r in caplog.records if r.levelno == logging.WARNING)


def test_corrections_are_taken_from_the_keeper_alone(visit, serve, caplog):
    Path("mirror/g2020.txt").write_bytes(year_file(2020))
    visit("2020-12-31", offline=True)
    corrected = year_file(2020, without=("2020-05-01", "2020-05-01")).replace(b"-40.0", b"-41.0", 1)
    server = serve(lambda path: corrected if "2020" in path else year_file(2019))
    for _ in range(2):
        visit("2020-12-31", server)
    visit("2020-12-31", serve(503), serve(up_to("2021")))
    assert HELD.read_bytes() == corrected
    assert caplog.text.count("0 row(s) added, 1 corrected and 3 removed") == 1
    assert len(list(Path("set-aside").rglob("g2020.*.txt"))) == 1


@pytest.mark.parametrize(
    "earlier",
    [
        year_file(2020, "2020-06-30", ("2020-03-03", "2020-03-03")),
        year_file(2020, "2020-06-30") * 2,
        year_file(2020, "2020-06-30").replace(b"2020 3 3", b"202012 3", 1),
        year_file(2020, "2020-05-31") + rows_of(2020)[-1][1],
    ],
    ids=["a day lost", "rows repeated", "a mistyped month", "a stray last row"],
)
@pytest.mark.parametrize("in_mirror", [False, True])
def test_a_flawed_earlier_copy_does_not_block_the_keepers(earlier, in_mirror, visit, serve):
    if in_mirror:
        Path("mirror/g2020.txt").write_bytes(earlier)
    visit("2021-12-01", serve(earlier))
    for _ in range(2):
        visit("2021-12-01", serve(up_to("2020-06-30")))
        assert HELD.read_bytes() == year_file(2020, "2020-06-30")


def test_a_loss_too_small_for_a_hole_is_mended(visit, serve):
    visit("2021-12-01", serve(year_file(2020, without=("2020-03-03", "2020-03-04"))))
    visit("2021-12-01", serve(up_to("2021")))
    assert HELD.read_bytes() == year_file(2020)


def test_a_copy_that_only_loses_rows_is_taken_only_by_refresh(visit, serve, caplog):
    visit("2021-12-01", serve(up_to("2021")))
    poorer = year_file(2020, without=("2020-03-03", "2020-03-03"))
    server = serve(lambda path: poorer if "2020" in path else up_to("2021")(path))
    for _ in range(3):
        caplog.clear()
        visit("2021-12-01", server)
        assert (HELD.read_bytes(), 2020 in years(server)) == (year_file(2020), True)
        assert "lacks 3 row(s)" in caplog.text
    visit("2021-12-01", server, refresh=True)
    assert HELD.read_bytes() == poorer


def test_a_correction_that_loses_rows_is_told_and_never_final(visit, serve, caplog):
    visit("2021-12-01", serve(up_to("2021")))
    poorer = year_file(2020, without=("2020-03-03", "2020-03-03")).replace(b"-40.0", b"-41.0", 1)
    for _ in range(3):
        visit("2021-12-01", serve(lambda path: poorer if "2020" in path else up_to("2021")(path)))
    assert HELD.read_bytes() == poorer
    assert "1 corrected and 3 removed" in caplog.text
    assert [path.read_bytes() for path in Path("set-aside").rglob("*.txt")] == [year_file(2020)]
    server = serve(up_to("2021"))
    visit("2021-12-01", server)
    assert HELD.read_bytes() == year_file(2020)
    for _ in range(2):
        visit("2021-12-01", server)
    assert 2020 not in years(server)


def test_two_cycles_of_one_run_do_not_confirm_the_year_that_they_share(visit, serve):
    poorer = year_file(2020, without=("2020-03-03", "2020-03-03"))
    server = serve(lambda path: poorer if "2020" in path else year_file(int(path[2:6])))
    visit("2021-12-01", offline=True)
    settings, starts = load_settings({"addresses": addresses(server)}), {"26": "2020-06"}
    for number in (25, 26):
        with shared_store(settings | {"mirror": None}, memory=Path("memory.json")) as opened:
            fetch_cycle("noaa", known_cycles(starts)[number], None, opened)
    assert years(server).count(2020) == 2
    visit("2021-12-01", serve(up_to("2021")))
    assert HELD.read_bytes() == year_file(2020)


def test_bad_years_block_no_later_one(visit, serve):
    server = serve(lambda path: year_file(int(path[2:6])) if path > "/g2028" else 403)
    assert [copy["year"] for copy in visit("2029-06-01", server).copies] == [2028, 2029]


def test_a_file_that_the_user_puts_in_the_data_folder_is_noticed(visit):
    offline = {"offline": True, "refresh": False, "mirror": "mirror"}
    supply = visit("2020-12-01", offline=True)
    HELD.parent.mkdir()
    HELD.write_bytes(year_file(2020))
    assert supply.could_change(offline, Path())
    supply = visit("2020-12-01", offline=True)
    assert supply.copies[0]["source"] == "data folder"
    assert not supply.could_change(offline, Path())


def test_a_clock_that_ran_ahead_makes_nothing_final(visit, serve):
    early = serve(up_to("2021"))
    early.today = date(2021, 1, 5)
    for _ in range(2):
        visit("2022-01-05", early)
    corrected = year_file(2020).replace(b"-40.0", b"-41.0", 1)
    visit("2022-02-01", serve(corrected))
    assert HELD.read_bytes() == corrected


def test_a_whole_mirror_passes_strict_without_its_server(visit, serve, caplog):
    for year in (2019, 2020):
        Path(f"mirror/g{year}.txt").write_bytes(year_file(year))
    assert visit("2021-12-01", serve(503), cycle_starts={26: "2020-12"}).outage == ""
    assert "g2019.txt: HTTP 503" in caplog.text


def test_a_failing_server_is_an_error_only_under_strict(visit, serve):
    visit("2020-09-30", serve(up_to("2020-09-29")))
    supply = visit("2020-10-30", serve(503))
    record = extract(supply)[1]
    assert "HTTP 503" in supply.failures(record, strict=True)[0]
    assert supply.failures(record, strict=False) == []


def test_credentials_reach_the_server_and_nothing_else(visit, serve, caplog):
    caplog.set_level(logging.INFO, "axisym")
    servers = [serve("429 0"), serve(500, up_to("2020-09-29"))]
    guarded = [
        f"{s.address.replace('//', '//me:secret@')}/g{{year}}.txt?key=secret" for s in servers
    ]
    visit("2020-09-30", offline=True)
    changes = {"addresses": addresses(*servers) | {"NOAA": guarded}, "download": {"backoff": 0}}
    with shared_store(load_settings(changes)) as opened:
        supply = fetch_cycle("noaa", known_cycles()[25], None, opened)
    assert servers[1].seen[-1] == "/g2020.txt?key=secret"
    assert "secret" not in f"{supply} {extract(supply)} {caplog.text}"
    assert not [p for p in Path().rglob("*") if p.is_file() and b"secret" in p.read_bytes()]


@pytest.mark.parametrize(
    ("pace", "seen_for", "silence", "is_gap"),
    [
        (1, 7, 14, True),
        (1, 7, 5, False),
        (4, 1, 70, True),
        (20, 1, 125, False),
        (20, 5, 125, False),
    ],
)
def test_a_silence_is_judged_by_the_activity_around_it(pace, seen_for, silence, is_gap):
    days = days_between(date(2020, 1, 1), date(2022, 12, 31))
    sightings = [
        Sighting(datetime(day.year, day.month, day.day), str(born), 10, 0, None, None, "", None)
        for born in range(0, len(days), pace)
        for day in days[born : born + seen_for]
        if not 0 <= (day - date(2021, 3, 1)).days < silence
    ]
    cycle = Cycle(25, datetime(2020, 1, 1), datetime(2023, 1, 1))
    assert len(coverage.gaps(cycle, coverage.Activity(sightings))) == is_gap


@pytest.mark.parametrize("seed", range(16))
def test_after_any_faults_one_healthy_visit_equals_a_fresh_folder(seed, visit, serve):
    """The rule has one limit: a loss that leaves no trace, in the first two copies that we see."""
    rng, today = random.Random(seed), date(2020, 11, 1)
    finished = {"cycle_starts": {26: "2020-12"}}

    def published(year):
        """The keeper corrects a year's first row in the March after it."""
        rows = year_file(year, str(today))
        return rows.replace(b"-40.0", b"-45.0", 1) if str(today) > f"{year + 1}-03" else rows

    def spoilt(year, fault):
        rows = published(year).splitlines(keepends=True)
        at = rng.randrange(100, len(rows) - 100)
        kept = {
            "none": rows,
            "short": rows[:at],
            "repeated": rows[:at] * 4,
            "hole": rows[:at] + rows[at + 90 :],
            "row lost": rows[:at] + rows[at + 1 :],
            "row lost, and a typo": [
                *rows[:at],
                *rows[at + 1 : -1],
                rows[-1].replace(b"-40.0", b"-4.00"),
            ],
            "last row lost": rows[:-1],
        }
        return b"".join(kept[fault]) if fault in kept else fault

    has_seen_all = seed % 2
    if has_seen_all:
        today = date(2021, 1, 2)
        visit(str(today), serve(lambda path: published(int(path[2:6]))), **finished)
    traceless = ["row lost", "row lost, and a typo", "last row lost"]
    for round_ in range(rng.choice([1, 2, 3])):
        if round_ == 1 and not has_seen_all:
            traceless.pop()  # Unlike the other losses, this would be the same one again.
        today += timedelta(days=rng.choice([40, 80, 80, 300]))
        failure = rng.choice([404, 403, 503, "cut", b"<html>"])
        kinds = ["none", "short", "repeated", "hole", *traceless, failure]
        faults = rng.choices(kinds, k=2)
        if round_ == 0:  # Each kind of fault is sure to come first, in a year that is already old.
            faults[0] = kinds[seed // 2 % len(kinds)]
        answers = {2019: spoilt(2019, faults[0]), 2020: spoilt(2020, faults[1])}
        if rng.random() < 0.2:
            Path("mirror/g2020.txt").write_bytes(spoilt(2020, "short"))
        server = serve(lambda path, answers=answers: answers[int(path[2:6])])
        server.today, clock = today, today + timedelta(days=rng.choice([0, 365]))
        for _ in range(1 if set(faults) & set(traceless) and not has_seen_all else 3):
            visit(str(clock), server, **finished)
    today += timedelta(days=400)
    healthy = serve(lambda path: published(int(path[2:6])))
    visited = extract(visit(str(today), healthy, **finished))
    kept = HELD.read_bytes(), HELD.with_name("g2019.txt").read_bytes()
    assert kept == (published(2020), published(2019))
    shutil.rmtree("data")
    assert visited[0] == extract(visit(str(today), healthy, mirror=None, **finished))[0]

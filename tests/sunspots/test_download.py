"""Faulty servers, all on loopback, and damaged copies."""

import hashlib
import json
import logging
import threading
import time
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from helpers import axisym, dpd_row, noaa_year

from axisym.pipeline.settings import load_settings
from axisym.sunspots import download, sources
from axisym.sunspots.sources import Wanted
from axisym.sunspots.store import Store

GOOD = (dpd_row("1990 05 01 06 00 00", "1") + "\r\n").encode()
OTHER = (dpd_row("1990 05 01 06 00 00", "1", latitude=5) + "\r\n").encode()
YEAR, KEPT = Wanted("DPD", 1990), Path("data/raw/dpd/gDPD1990.txt")


class Handler(BaseHTTPRequestHandler):
    """Acts out the server's script, one step a request; the last step repeats."""

    def do_GET(self):
        seen, script = self.server.seen, self.server.script
        seen.append(self.path)
        step = script[min(len(seen), len(script)) - 1]
        with suppress(OSError):
            self.act(step(self.path) if callable(step) else step)

    def reply(self, status, **headers):
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name.replace("_", "-"), str(value))
        self.end_headers()

    def act(self, step):
        if isinstance(step, bytes):
            self.reply(200, Content_Length=len(step))
            self.wfile.write(step)
        elif isinstance(step, int):
            self.reply(step)
        elif step.startswith("429"):
            self.reply(429, Retry_After=step[4:])
        elif step == "stall":
            time.sleep(1)
        elif step == "cut":
            self.reply(200, Content_Length=len(GOOD))
            self.wfile.write(GOOD[:20])
        elif step == "loop":
            self.reply(302, Location=self.path)
        else:  # "endless" and "trickle" outlast the client's limits, then stop
            self.reply(200)
            for _ in range(300):
                self.wfile.write(b"x" * (50_000 if step == "endless" else 1))
                time.sleep(0 if step == "endless" else 0.02)

    def log_message(self, *_):
        pass


@pytest.fixture
def serve():
    servers = []

    def start(*script):
        server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        server.script, server.seen = script, []
        server.address = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        servers.append(server)
        return server

    yield start
    for server in servers:
        server.shutdown()
        server.server_close()


@pytest.fixture(autouse=True)
def _small_world(monkeypatch, caplog):
    caplog.set_level(logging.INFO, "axisym")
    pins = {("DPD", str(year)): hashlib.sha256(GOOD).hexdigest() for year in (1990, 1991)}
    monkeypatch.setattr(sources, "_pins", lambda: pins)
    monkeypatch.setattr(download, "LARGEST_BYTES", 1_000_000)
    monkeypatch.setattr(download, "_TIMEOUTS_PER_FILE", 4)
    monkeypatch.delenv("AXISYM_OFFLINE")


def addresses(*servers):
    """Every series is pointed at these servers, so nothing can reach a real one."""
    names = {"DPD": "gDPD{year}.txt", "GPR": "GPR{year}.txt", "NOAA": "g{year}.txt", "archive": "a"}
    return {series: [f"{s.address}/{name}" for s in servers] for series, name in names.items()}


def store(*servers, **changes):
    Path("mirror").mkdir(exist_ok=True)
    quick = {"timeout": 0.5, "backoff": 0.01}
    changes = {"mirror": "mirror", "addresses": addresses(*servers), "download": quick, **changes}
    return Store(load_settings(changes), fetching=True)


@pytest.mark.parametrize(
    ("fault", "requests", "reason"),
    [
        (403, 1, "HTTP 403"),
        (404, 1, "HTTP 404"),
        (500, 3, "HTTP 500"),
        ("429 0", 3, "HTTP 429"),
        ("429 86400", 1, "Retry-After 86400"),
        ("stall", 3, "timed out"),
        ("cut", 3, "connection was cut"),
        ("loop", 6, "redirect loop"),
        ("endless", 1, "larger than"),
        ("trickle", 1, "not finished"),
        (b"<html>Maintenance</html>", 1, "an HTML page"),
        (OTHER, 1, "does not match its pin"),
    ],
)
def test_each_fault_leads_to_the_next_source(fault, requests, reason, serve, caplog):
    bad, good = serve(fault), serve(GOOD)
    copy = store(bad, good).obtain(YEAR)
    assert (copy["address"], copy["pin"]) == (f"{good.address}/gDPD1990.txt", "matches")
    assert KEPT.read_bytes() == GOOD
    assert len(bad.seen) == requests
    assert reason in caplog.text


def test_retries_back_off_and_obey_retry_after(serve, monkeypatch):
    waits = []
    monkeypatch.setattr(download.time, "sleep", waits.append)
    server = serve(500, "cut", "429 7", GOOD)
    assert store(server, download={"retries": 3, "backoff": 1}).obtain(YEAR)
    assert waits == [1, 2, 7]


def test_a_dead_host_is_given_up_once_and_nothing_is_left(serve):
    server = serve(503)
    dead = store(server)
    assert [dead.obtain(Wanted("DPD", year)) for year in (1990, 1991)] == [None, None]
    assert len(server.seen) == 3
    assert not list(Path().glob("data/raw/*/*"))


def test_order_is_cache_then_mirror_then_server(serve):
    server = serve(GOOD)
    assert store(server, offline=True).obtain(YEAR) is None
    # All the rows, other line ends, the public copy's name: the same group rows all the same.
    Path("mirror/DPD1990r.txt").write_bytes(b"d " + b"0" * 84 + b"\n" + GOOD.replace(b"\r", b""))
    assert store(server).obtain(YEAR)["source"] == "mirror"
    Path("mirror/DPD1990r.txt").unlink()
    assert store(server).obtain(YEAR)["source"] == "mirror"
    assert server.seen == []


def test_published_addresses_are_official_first():
    found = YEAR.addresses({})
    assert [source for source, _ in found] == ["official", "official", "public copy"]
    assert YEAR.file_names == ["gDPD1990.txt", "DPD1990.txt", "DPD1990r.txt"]


def test_damaged_copies_are_never_used_and_never_lost(serve):
    store(serve(GOOD)).obtain(YEAR)
    KEPT.write_bytes(OTHER)
    Path("mirror/gDPD1990.txt").write_bytes(GOOD[:50])
    assert store().obtain(YEAR) is None
    assert [path.read_bytes() for path in Path("set-aside").rglob("*.txt")] == [OTHER]
    assert store(serve(GOOD)).obtain(YEAR)["pin"] == "matches"


def test_another_edition_is_a_last_resort_and_only_on_request(serve):
    lenient = {"accept_other_editions": True}
    assert store(serve(b"<html>"), **lenient).obtain(YEAR) is None
    assert store(serve(OTHER), **lenient).obtain(YEAR)["pin"] == "differs"
    assert store(**lenient).obtain(YEAR)["pin"] == "differs"
    assert store().obtain(YEAR) is None
    assert store(serve(OTHER), serve(GOOD), **lenient).obtain(YEAR)["pin"] == "matches"


def test_an_unpinned_year_is_read_before_it_is_trusted_and_grows_on_request(serve):
    year, kept = Wanted("NOAA", 2024), Path("data/raw/noaa/g2024.txt")
    short, long = noaa_year(2024, 100), noaa_year(2024)
    for bad in (b"<html>", short[:-9], noaa_year(2023), b""):
        assert store(serve(bad)).obtain(year) is None
    store(serve(short)).obtain(year)
    store(serve(long)).obtain(year)
    assert kept.read_bytes() == short
    store(serve(long), refresh=True).obtain(year)
    store(serve(short), refresh=True).obtain(year)
    assert kept.read_bytes() == long
    kept.write_bytes(short)
    assert store().obtain(year) is None


def test_the_command_downloads_what_a_cycle_needs(serve):
    server = serve(lambda path: noaa_year(int(path[2:6])))
    Path("c.yaml").write_text(json.dumps({"addresses": addresses(server)}))
    words = ["run", "sunspots", "--config", "c.yaml", "--catalogue", "noaa", "--cycles", 24]
    axisym(*words, "--offline", status=1)
    assert server.seen == []
    axisym(*words, env={"AXISYM_OFFLINE": "0"})
    assert server.seen == [f"/g{year}.txt" for year in range(2008, 2020)]
    assert server.address in Path("results/sunspots/sources.csv").read_text()
    assert "taken from" in Path("logs/data.log").read_text()

"""Faulty servers, all on loopback, and damaged copies."""

import hashlib
import json
import logging
import re
import shutil
import ssl
import subprocess
from datetime import date
from pathlib import Path
from types import SimpleNamespace

import pytest
from helpers import axisym, call, dpd_row, fetch, needs, noaa_year, srs_report
from servers import addresses

from axisym.catalogues.fetching import addresses as sources
from axisym.catalogues.fetching import download
from axisym.catalogues.fetching.addresses import Period
from axisym.catalogues.fetching.store import Store, StoredFile
from axisym.cli.sources import probes
from axisym.configuration import load_settings

GOOD = (dpd_row("1990 05 01 06 00 00", "1") + "\r\n").encode()
OTHER = (dpd_row("1990 05 01 06 00 00", "1", latitude=5) + "\r\n").encode()
YEAR, KEPT = Period("dpd", "DPD", 1990), Path("data/raw/dpd/gDPD1990.txt")


@pytest.fixture(autouse=True)
def _small_world(monkeypatch, caplog):
    caplog.set_level(logging.INFO, "axisym")
    pins = {("DPD", str(year)): hashlib.sha256(GOOD).hexdigest() for year in (1990, 1991)}
    monkeypatch.setattr(sources, "_pins", lambda: pins)
    monkeypatch.setattr(download, "LARGEST_BYTES", 1_000_000)
    monkeypatch.setattr(download, "_TIMEOUTS_PER_FILE", 4)
    monkeypatch.delenv("AXISYM_OFFLINE")


def store(*servers, **changes):
    Path("mirror").mkdir(exist_ok=True)
    quick = {"timeout": 0.5, "backoff": 0.01}
    changes = {"mirror": "mirror", "addresses": addresses(*servers), "download": quick, **changes}
    return Store(load_settings(changes))


def obtain(store, period=YEAR):
    file = StoredFile(period, store)
    store.ask_mirror(file.holdings)
    if not (file.holdings[0].is_final or store.settings["offline"]):
        store.ask_servers(file.holdings[0])
    return file.save()


@pytest.mark.parametrize(
    ("fault", "requests", "reason"),
    [
        (403, 1, "HTTP 403"),
        (404, 1, "HTTP 404"),
        (500, 3, "HTTP 500"),
        ("429 0", 3, "HTTP 429"),
        ("429 3600", 1, "Retry-After 3600"),
        ("stall", 3, "timed out"),
        ("cut", 3, "connection was cut"),
        ("loop", 6, "redirect loop"),
        ("endless", 1, "larger than"),
        ("trickle", 1, "not finished"),
        (b"<html>Maintenance</html>", 3, "an HTML page"),
        (OTHER, 1, "does not match its pin"),
    ],
)
def test_each_fault_leads_to_the_next_source(fault, requests, reason, serve, caplog):
    bad, good = serve(fault), serve(GOOD)
    copy = obtain(store(bad, good))
    assert (copy["address"], copy["pin"]) == (f"{good.address}/gDPD1990.txt", "matches")
    assert KEPT.read_bytes() == GOOD
    assert len(bad.seen) == requests
    assert reason in caplog.text


def test_retries_back_off_and_obey_retry_after(serve, monkeypatch):
    waits = []
    monkeypatch.setattr(download.time, "sleep", waits.append)
    server = serve(500, "cut", "429 7", GOOD)
    assert obtain(store(server, download={"retries": 3, "backoff": 1}))
    assert waits == [1, 2, 7]


@pytest.mark.parametrize(
    ("fault", "requests"), [(403, 7), (503, 21), (b"<!DOCTYPE html>", 21), ("429 0", 3), (404, 30)]
)
def test_a_host_that_refuses_everything_is_dropped_and_nothing_is_left(fault, requests, serve):
    server = serve(fault)
    dead = store(server)
    assert not any(obtain(dead) for _ in range(30))
    assert len(server.seen) == requests
    assert not list(Path().glob("data/raw/*/*"))


def test_order_is_cache_then_mirror_then_server(serve):
    server = serve(GOOD)
    assert obtain(store(server, offline=True)) is None
    # All the rows, other line ends, the public copy's name: the same group rows all the same.
    Path("mirror/DPD1990r.txt").write_bytes(b"d " + b"0" * 84 + b"\n" + GOOD.replace(b"\r", b""))
    assert obtain(store(server))["source"] == "mirror"
    Path("mirror/DPD1990r.txt").unlink()
    assert obtain(store(server))["source"] == "mirror"
    assert server.seen == []


def test_published_addresses_are_official_first():
    found = YEAR.addresses({})
    assert [address.source for address in found] == ["official", "official", "public copy"]
    assert YEAR.file_names == ["gDPD1990.txt", "DPD1990.txt", "DPD1990r.txt"]


def test_damaged_copies_are_never_used_and_never_lost(serve):
    obtain(store(serve(GOOD)))
    KEPT.write_bytes(OTHER)
    Path("mirror/gDPD1990.txt").write_bytes(GOOD[:50])
    assert obtain(store()) is None
    assert [path.read_bytes() for path in Path("set-aside").rglob("*.txt")] == [OTHER]
    assert obtain(store(serve(GOOD)))["pin"] == "matches"


def test_another_edition_is_a_last_resort_and_only_on_request(serve):
    lenient = {"accept_other_editions": True}
    assert obtain(store(serve(b"<html>"), **lenient)) is None
    assert obtain(store(serve(OTHER), **lenient))["pin"] == "differs"
    assert obtain(store(**lenient))["pin"] == "differs"
    assert obtain(store()) is None
    assert obtain(store(serve(OTHER), serve(GOOD), **lenient))["pin"] == "matches"


@pytest.mark.slow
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


def test_an_error_page_is_tried_again(serve):
    assert obtain(store(serve(b"<html>Busy</html>", GOOD)))["pin"] == "matches"


def test_the_archive_is_asked_for_first(serve):
    server = serve(404)
    fetch("dpd_22", addresses=addresses(server), mirror=None)
    assert server.seen[:2] == ["/a", "/gDPD1986.txt"]


def test_years_known_to_fail_their_pins_are_not_downloaded(monkeypatch):
    asked = []

    def never_sent(_, url, check):
        asked.append(url)

    monkeypatch.setattr(download.Downloader, "get", never_sent)
    monkeypatch.setattr(Period, "pin", "0" * 64)

    def from_the_copy(**changes):
        asked.clear()
        for year in range(1976, 1987):
            obtain(Store(load_settings(changes)), Period("dpd", "DPD", year))
        return [int(url[-8:-4]) for url in asked if "github" in url]

    assert from_the_copy() == [1976, 1979, 1980, 1981, 1982, 1983, 1986]
    assert len(from_the_copy(accept_other_editions=True)) == 11


@pytest.fixture
def secure(serve, monkeypatch):
    """A server whose certificate no authority has signed."""
    needs(shutil.which("openssl"), "openssl")
    command = "openssl req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem -subj /CN=t"
    names = ["-addext", "subjectAltName=IP:127.0.0.1"]
    subprocess.run([*command.split(), *names], check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain("cert.pem", "key.pem")
    for name in ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE"):
        monkeypatch.delenv(name, raising=False)
    return serve(GOOD, tls=context)


def test_a_certificates_fault_names_the_setting_that_mends_it(secure, monkeypatch, caplog):
    assert obtain(store(secure)) is None
    assert re.search("certificate could not be verified.*REQUESTS_CA_BUNDLE", caplog.text)
    Path("empty.pem").write_text("nothing")
    for stale in ("gone.pem", "empty.pem"):
        monkeypatch.setenv("REQUESTS_CA_BUNDLE", stale)
        caplog.clear()
        assert obtain(store(secure)) is None
        assert "REQUESTS_CA_BUNDLE" in caplog.text
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", "cert.pem")
    assert obtain(store(secure))


def test_a_proxys_fault_names_its_variable_and_no_password(serve, monkeypatch, caplog):
    for name in ("no_proxy", "NO_PROXY", "http_proxy"):
        monkeypatch.delenv(name, raising=False)
    server, proxy = serve(GOOD), serve(407)
    monkeypatch.setenv("HTTP_PROXY", proxy.address.replace("//", "//me:secret@"))
    assert obtain(store(server)) is None
    assert re.search("HTTP 407.*HTTP_PROXY", caplog.text)
    proxy.shutdown(), proxy.server_close()
    assert obtain(store(server)) is None
    assert "for this run: the proxy cannot be used" in caplog.text
    assert "secret" not in caplog.text


@pytest.mark.parametrize(
    ("address", "shown"),
    [
        ("https://me:secret@host/g{year}.txt", "https://host/g{year}.txt"),
        ("https://secret@host:8080/a?key=secret&b=1#secret", "https://host:8080/a"),
        ("http://me:se@cr?et@host/a", "http://host/a"),
        ("http://me:sec/ret@host/a", "http://host/a"),
        ("http://host:80/repo@1.0/a", "http://host:80/repo@1.0/a"),
        ("Is it http://me:secret@host/a?secret or not?", "Is it http://host/a or not?"),
    ],
)
def test_credentials_are_dropped_wherever_they_stand(address, shown):
    assert sources.without_credentials({"a": [address, 1]}) == {"a": [shown, 1]}


@pytest.mark.parametrize("port", [45521, 41973, 42011])
def test_each_address_is_tried_once_though_it_holds_a_year(port):
    configured = addresses(SimpleNamespace(address=f"http://127.0.0.1:{port}"))
    assert len(probes(configured, date(2026, 12, 29), every_year=False)) == 6


def test_the_command_that_tries_the_addresses(serve, capsys, monkeypatch):
    def answer(path):
        if path.endswith("SRS.txt"):
            return srs_report(date.fromisoformat(path[1:9]), [])
        return noaa_year(int(path[2:6])) if re.match(r"/g\d", path) else GOOD

    pin = hashlib.sha256(GOOD).hexdigest()
    monkeypatch.setattr(
        Period, "pin", property(lambda w: None if w.series in ("NOAA", "SRS") else pin)
    )

    def tried(*servers, status):
        settings = {"addresses": addresses(*servers), "daily_reports": {"pause": 0}}
        Path("c.yaml").write_text(json.dumps(settings))
        return call(capsys, "sources", "--config", "c.yaml", status=status)[0]

    guarded = serve(answer)
    guarded.address = guarded.address.replace("//", "//me:secret@")
    printed = tried(guarded, status=0)
    assert "6 of 6" in printed
    assert "secret" not in printed
    printed = tried(serve(answer), serve(403), serve(OTHER), status=1)
    assert (printed.count("HTTP 403"), printed.count("does not match its pin")) == (6, 4)
    assert "6 of 18" in printed
    assert not Path("data").exists()
    monkeypatch.setenv("AXISYM_OFFLINE", "1")
    assert "needs a network" in call(capsys, "sources", "--config", "c.yaml", status=2)[1]

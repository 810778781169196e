from pathlib import Path

import pytest
from helpers import call

from axisym.configuration import from_snakemake, load_settings
from axisym.errors import InputError
from axisym.files import decode_text

STUDY = "studies: {a: {dimension: 4, sample_sizes: [9], tests: [%s], alternatives: {b: {%s}}}}"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("replication: 10", "unknown setting 'replication'; did you mean 'replications'?"),
        ("robustness: {term: 3}", "'robustness.term'; did you mean 'terms'?"),
        ("replications: 0", "setting replications"),
        ("replications: many", "setting replications"),
        ("seed: true", "setting seed"),
        ("seed: .nan", "setting seed"),
        ("seed: 1\nseed: 2", "line 2: not valid YAML: seed is set twice"),
        ("cycles: [22", "not valid YAML"),
        ("- 1", "key: value"),
        ("cycles: []", "setting cycles"),
        ("cycles: [25]", "noaa has it"),
        ("catalogue: nooa", "did you mean 'noaa'?"),
        ("cycle_starts: {26: 2030-13}", "is not a month"),
        ("cycle_starts: {26: 2030-02-30}", "not valid YAML"),
        ("cycle_starts: {26: 2010-01}", "must start after cycle 25"),
        ("cycle_starts: {27: 2040-01}", "cycle 26 has no start"),
        ("catalogues: {../up: {file: a}}", "is not a name"),
        ("catalogues: {dpd: {file: a}}", "name is taken"),
        ("catalogues: {a: {file: none.csv}}\ncatalogue: a", "cannot read"),
        ("mirror: nowhere", "no folder"),
        ("addresses: {DPD: [somewhere]}", "http or https"),
        ("replications: 1e9\npoints_per_job: 1000", "points_per_job"),
        (STUDY % ("KU", "family: vmf"), "KU needs dimension 3"),
        (STUDY % ("sc", "family: vmf"), "no 'sc'"),
        (STUDY % ("GI", "family: kent"), "family"),
        (STUDY % ("GI", "family: vmf, kappa: 1"), "b.kappa: vmf takes only"),
        (STUDY % ("GI", "family: tangent_vmf, kappa: [0, -1]"), "b.kappa: -1"),
        (STUDY % ("GI", "family: tangent_vmf, kappa: [0, 1], eta: [1, 2, 3]"), "differ in length"),
    ],
)
def test_a_bad_setting_is_refused_by_name_before_any_job(text, message, capsys):
    Path("c.yaml").write_text(text)
    assert message in call(capsys, "run", "--config", "c.yaml", status=2)[1]
    assert not Path("logs/snakemake.log").exists()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("run sunspot", "did you mean 'sunspots'?"),
        ("run --cores 0", "--cores"),
        ("run --seed -1", "seed"),
        ("run --config none.yaml", "cannot read"),
        ("run -- --config seed=1", "cannot go to Snakemake"),
        ("run -- --bogus", "unrecognized arguments: --bogus"),
        ("run --mirror ~nobody9/x", "no folder"),
        ("run sunspots --cycles 25 -- -n", "noaa has it"),
        ("verify", "no run has finished"),
    ],
)
def test_bad_usage(words, message, capsys):
    assert message in call(capsys, *words.split(), status=2)[1]


@pytest.mark.parametrize("key", ["offline", "strict", "refresh", "accept_other_editions"])
def test_a_switch_on_snakemakes_command_line(key, monkeypatch):
    monkeypatch.delenv("AXISYM_OFFLINE")
    for text, value in (("true", True), ("false", False), ("TRUE", True), (True, True)):
        assert load_settings(from_snakemake({key: text}))[key] is value
    with pytest.raises(InputError, match="must be boolean"):
        load_settings(from_snakemake({key: "perhaps"}))


@pytest.mark.parametrize("written", ["2020-03", "2020-03-01", "'2020-03-01'"])
def test_a_month_and_its_first_day_are_one(written):
    selection = f"selections: {{a: {{catalogue: srs, cycle: 25, from: {written}}}}}"
    Path("c.yaml").write_text(selection)
    assert load_settings({}, Path("c.yaml"))["selections"]["a"]["from"] == "2020-03-01"


def test_precedence_and_paths(tmp_path):
    Path("sub").mkdir()
    Path("sub/c.yaml").write_text("seed: 1\nreplications: 5e3\nmirror: m\ndownload: {retries: 0}")
    settings = load_settings({"seed": 2}, Path("sub/c.yaml"))
    assert (settings["seed"], settings["replications"]) == (2, 5000)
    assert settings["mirror"] == str(tmp_path / "sub/m")
    assert settings["download"] == {"timeout": 20, "retries": 0, "backoff": 1}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "windows-1252"])
@pytest.mark.parametrize("text", ["", "a\n12°\n"])
def test_text_is_read_however_it_was_saved(encoding, text):
    assert decode_text(text.replace("\n", "\r\n").encode(encoding)) == text

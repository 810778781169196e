"""What verify, trace, compare and export say of a run that is not all of one piece."""

import json
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import pytest
from helpers import call

from axisym.configuration import load_settings
from axisym.files import sha256
from axisym.provenance.manifest import write_manifest

pytestmark = pytest.mark.xdist_group("bare_run")
TABLE = "results/simulations/rejections.csv"
PART = "results/simulations/parts/0_of_1.json"
CLAIMS = "results/claims.csv"
MANIFEST = "results/manifest.json"


@contextmanager
def edited(path):
    content = json.loads(path.read_text())
    yield content
    path.write_text(json.dumps(content))


def test_compare_takes_no_outdated_table_for_agreement(bare_run, run_copy, capsys):
    with edited(run_copy / MANIFEST) as manifest:
        manifest["results"][TABLE]["outdated"] = True
    printed = call(capsys, "compare", bare_run[0], run_copy, status=1)[0]
    assert f"Numbers:\n  {TABLE}: outdated in the second run" in printed
    assert "runs agree" not in printed
    with edited(run_copy / MANIFEST) as manifest:
        manifest["code"]["sha256"] = "0" * 64
    call(capsys, "export", "crate", "--directory", run_copy)
    printed = call(capsys, "compare", "crate", bare_run[0])[0]
    assert f"{TABLE}: outdated in the first run" in printed.partition("Not compared")[2]


@pytest.mark.parametrize(
    ("code", "kept", "renamed", "status"),
    [
        ("0" * 64, -1, False, 0),
        ("0" * 64, 1, False, 1),
        ("0" * 64, -1, True, 1),
        ("", -1, False, 1),
    ],
)
def test_only_other_code_may_add_rows(bare_run, run_copy, capsys, code, kept, renamed, status):
    text = "".join((run_copy / CLAIMS).read_text().splitlines(keepends=True)[:kept])
    (run_copy / CLAIMS).write_text(text.replace("\ntheorem1,", "\nother,") if renamed else text)
    with edited(run_copy / MANIFEST) as manifest:
        entry = manifest["results"][CLAIMS]
        entry.update(sha256=sha256(run_copy / CLAIMS), code_sha256=code or entry["code_sha256"])
    for runs in ([bare_run[0], run_copy], [run_copy, bare_run[0]]):
        printed = call(capsys, "compare", *runs, status=status)[0]
        assert status or "1 row(s)" in printed.partition("Not compared")[2]


def test_compare_reads_what_a_claim_obtained(bare_run, run_copy, capsys):
    claims = pd.read_csv(run_copy / CLAIMS, dtype=str).set_index("id")
    claims.loc["ex1-level", "note"] = "in other words"
    claims.to_csv(run_copy / CLAIMS)
    printed = call(capsys, "compare", bare_run[0], run_copy)[0]
    assert "`note`, which differs for ex1-level" in printed.partition("Not compared")[2]
    claims.loc["ex1-level", "obtained"] = "holds in 99 of 4 cells"
    claims.to_csv(run_copy / CLAIMS)
    assert "obtained of [ex1-level]" in call(capsys, "compare", bare_run[0], run_copy, status=1)[0]
    with edited(run_copy / MANIFEST) as manifest:  # as another release would word it
        manifest["results"][CLAIMS].update(sha256=sha256(run_copy / CLAIMS), code_sha256="0" * 64)
    printed = call(capsys, "compare", bare_run[0], run_copy)[0]
    assert "`obtained`, which differs for ex1-level" in printed.partition("Not compared")[2]


def test_trace_marks_all_that_verify_does(run_copy, capsys):
    def traced():
        return call(capsys, "trace", "ex1-level", "--directory", run_copy)[0]

    assert "OUTDATED" not in traced()
    with edited(run_copy / MANIFEST) as manifest:
        manifest["results"][PART]["code_sha256"] = "0" * 64
    assert CLAIMS in call(capsys, "verify", run_copy)[0]
    first, *marked = [line for line in traced().splitlines() if "OUTDATED" in line]
    assert traced().startswith(first)
    assert [line.split(",")[0].split()[-1] for line in marked] == [CLAIMS, TABLE, PART]

    with edited(run_copy / MANIFEST) as manifest:
        manifest["results"][TABLE]["sha256"] = "0" * 64
    assert "replaced by a later run" in traced()
    assert "seed=" not in traced()


def test_verify_checks_the_code_in_a_crate(bare_run, capsys):
    def problems():
        return call(capsys, "verify", "crate", status=1)[0].split()

    call(capsys, "export", "crate", "--directory", bare_run[0])
    Path("crate/code/src/axisym/__pycache__").mkdir()
    Path("crate/code/src/axisym/__pycache__/files.pyc").touch()
    call(capsys, "verify", "crate")
    for name in ("code/Snakefile", "code/src/axisym/files.py", "code/LICENSE", MANIFEST):
        path = Path("crate", name)
        content = path.read_bytes()
        path.write_bytes(content + b"\n")
        assert problems()[:2] == ["changed", name]
        if name != MANIFEST:
            path.unlink()
            assert problems()[:2] == ["missing", name]
        path.write_bytes(content)
    (added := Path("crate/code/src/axisym/added.py")).touch()
    assert problems()[:2] == ["unrecorded", "code/src/axisym/added.py"]
    added.unlink()

    with edited(Path("crate/ro-crate-metadata.json")) as metadata:  # as the first release wrote it
        del next(node for node in metadata["@graph"] if node["@id"] == "code/Snakefile")["sha256"]
    call(capsys, "verify", "crate")
    Path("crate/code/Snakefile").write_text("edited")
    assert problems()[:2] == ["changed", "code/"]
    Path("crate/ro-crate-metadata.json").write_text("{}")
    assert problems()[0] == "damaged"


def test_a_crate_still_verifies_after_a_run_in_it(bare_run, capsys):
    call(capsys, "export", "crate", "--directory", bare_run[0])
    write_manifest(load_settings({"seed": 1}), Path("crate"))
    assert "a run was made in this crate" in call(capsys, "verify", "crate")[0]


def test_results_made_with_another_numpy_are_named(run_copy, capsys):
    assert "were made with" not in call(capsys, "verify", run_copy)[0]
    with edited(run_copy / MANIFEST) as manifest:
        manifest["results"][TABLE]["packages"] = "numpy 0.1"
    for words in (["verify", run_copy], ["export", "crate", "--directory", run_copy]):
        assert "1 result(s) were made with numpy 0.1" in call(capsys, *words)[0]
    assert TABLE in call(capsys, "verify", "crate")[0]
    assert "with numpy 0.1" in Path("crate/ro-crate-metadata.json").read_text()

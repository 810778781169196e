"""Make .venv match requirements.lock. Needs only the standard library; a no-op when it matches."""

import fcntl
import hashlib
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
STAMP = VENV / "axisym-stamp"


def wanted_stamp() -> str:
    # A virtual environment holds absolute paths, so a moved checkout needs a new one.
    recipe = [(ROOT / name).read_bytes() for name in ("requirements.lock", "pyproject.toml")]
    return hashlib.sha256(b"".join([*recipe, bytes(ROOT)])).hexdigest()


def install() -> None:
    print("Setting up .venv from requirements.lock (once; a few minutes) ...", file=sys.stderr)
    venv.create(VENV, clear=True, symlinks=True, with_pip=True)
    python = str(VENV / "bin" / "python")
    pip = [python, "-m", "pip", "install", "--quiet", "--no-deps", "--no-compile"]
    for arguments in (
        ["--require-hashes", "-r", str(ROOT / "requirements.lock")],
        ["--no-index", "--no-build-isolation", "-e", str(ROOT)],
    ):
        done = subprocess.run([*pip, *arguments], capture_output=True, text=True)
        if done.returncode:
            raise OSError("pip failed.\n" + "\n".join(done.stderr.splitlines()[-15:]))
    # On every core, where pip would use one. A file that does not compile is no fault.
    subprocess.run(
        [python, "-m", "compileall", "-j0", "-qq", str(VENV), str(ROOT / "src")],
        capture_output=True,
    )


def main() -> None:
    try:
        with (ROOT / ".venv.lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            usable = STAMP.exists() and (VENV / "bin" / "python").exists()
            if not usable or STAMP.read_text() != wanted_stamp():
                install()
                STAMP.write_text(wanted_stamp())
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(
            f"Could not set up .venv: {error}\nThe first set-up needs Python's venv module, "
            "1.5 GB of disk and pip's package index, even with --offline."
        )


if __name__ == "__main__":
    main()

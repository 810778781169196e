"""Start Snakemake, keep its job listing in a log, and show only progress and causes."""

import errno
import os
import re
import signal
import subprocess
import sys
import time
from collections import deque
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from axisym import files
from axisym.bundle import ROOT
from axisym.errors import AxisymError, InputError
from axisym.pipeline.job import FAILURE_MARK, PROGRESS_MARK
from axisym.pipeline.receipts import STATE
from axisym.pipeline.session import TARGETS_TO_BUILD, Session
from axisym.pipeline.snakemake_arguments import usage_error

LOG = Path("logs/snakemake.log")
_DISK_FAULTS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EROFS, errno.EACCES, errno.ENOTDIR)


class _Progress:
    """One line that rewrites itself on a terminal; elsewhere a line every few seconds."""

    def __init__(self) -> None:
        self._live = sys.stderr.isatty()
        self._done, self._total = 0, 0
        self._shown = time.monotonic()

    def read(self, line: str) -> None:
        detail = ""
        if match := re.match(r"(\d+) of (\d+) steps", line):
            self._done, self._total = int(match[1]), int(match[2])
        elif match := re.fullmatch(r"total\s+(\d+)\s*", line):
            self._total = int(match[1])
        elif line.startswith(PROGRESS_MARK):
            detail = f"; a long one is at{line.partition(':')[2].rstrip()}"
        else:
            return
        text = f"{self._done} of {self._total} steps done{detail}"
        if self._live:
            filled = 24 * self._done // max(self._total, 1)
            print(f"\r\033[K[{'#' * filled:<24}] {text}", end="", file=sys.stderr, flush=True)
        elif time.monotonic() - self._shown > 5:
            self._shown = time.monotonic()
            print(text, file=sys.stderr, flush=True)

    def close(self) -> None:
        if self._live:
            print("\r\033[K", end="", file=sys.stderr, flush=True)


def _failure(lines: Iterable[str]) -> AxisymError:
    text = "".join(lines)
    if match := re.search(rf"{FAILURE_MARK} \[(\d)\]: (.*)", text):
        return (InputError if match[1] == "2" else AxisymError)(match[2])
    for code in _DISK_FAULTS:
        if os.strerror(code) in text:
            return AxisymError(f"cannot write in {Path.cwd()}: {os.strerror(code)}")
    if match := re.search(r"^(snakemake|__main__.py): error: (.*)", text, re.MULTILINE):
        usage_error(match[2])
    ending = "\n".join(text.splitlines()[-8:])
    return AxisymError(f"the workflow stopped. {LOG.resolve()} ends:\n{ending}")


def run_snakemake(session: Session, arguments: list[str], *, verbose: bool) -> None:
    settings = STATE / ("settings.json" if session.leading else "inspected-settings.json")
    files.write_json(settings, session.settings)
    command = [sys.executable, "-m", "snakemake", *session.targets]
    command += ["--configfile", str(settings), "--snakefile", str(ROOT / "Snakefile"), *arguments]
    building = " ".join(session.targets) if session.leading else ""
    environment = {**os.environ, TARGETS_TO_BUILD: building, "PYTHONUNBUFFERED": "1"}
    if session.lock is None:
        if subprocess.run(command, env=environment).returncode:
            raise AxisymError("Snakemake failed")
        return

    progress, recent = _Progress(), deque[str](maxlen=2000)
    with (
        LOG.open("wb", buffering=0) as log,
        subprocess.Popen(
            command,
            env=environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            errors="replace",
            pass_fds=[session.lock.fileno()],  # so that the lock lasts as long as either of us
        ) as process,
    ):
        try:
            for line in process.stdout or []:
                recent.append(line)
                with suppress(OSError):
                    log.write(line.encode())
                if verbose:
                    print(line, end="", file=sys.stderr)
                else:
                    progress.read(line)
        except KeyboardInterrupt:
            process.send_signal(signal.SIGINT)
            process.communicate()  # it holds the lock until it has tidied up
            raise
        finally:
            progress.close()
    if process.returncode:
        raise _failure(recent)

"""Start Snakemake, keep its text in a log, and show only progress and causes."""

import json
import os
import signal
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from types import FrameType

import psutil

from axisym import files
from axisym.bundle import COMMAND_KEY, ROOT
from axisym.cli.watcher import SNAKEMAKES_TEXT, Watcher
from axisym.configuration import ADDRESSES_VARIABLE, Settings
from axisym.errors import StoppedError
from axisym.pipeline.safekeeping import hand_over_copies
from axisym.provenance.receipts import STATE

_SECONDS_BETWEEN_LOOKS = 0.1
# These are glibc's settings in mallopt(3). Without them it returns each batch's arrays to the
# kernel, and a simulation spends much of its time on page faults.
_KEEP_FREED_MEMORY = {"MALLOC_MMAP_THRESHOLD_": "30000000", "MALLOC_TRIM_THRESHOLD_": "60000000"}
_CACHES = {"XDG_CACHE_HOME": "~/.cache", "MPLCONFIGDIR": "~/.config/matplotlib"}


def _can_write(folder: Path) -> bool:
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        return os.access(folder, os.W_OK)
    return False


def _environment() -> dict[str, str]:
    """Our own, with the caches moved to the run's folder if the home folder is read-only."""
    environment = _KEEP_FREED_MEMORY | dict(os.environ)
    for variable, usual in _CACHES.items():
        if not _can_write(Path(os.path.expanduser(environment.get(variable) or usual))):  # noqa: PTH111
            environment[variable] = str((STATE / "cache" / variable.lower()).resolve())
    return environment


@contextmanager
def _signals_stop_us() -> Iterator[None]:
    def stop(number: int, _: FrameType | None) -> None:
        for each in handled:
            signal.signal(each, signal.SIG_IGN)  # A second signal must not cut the tidying short.
        raise StoppedError(number)

    handled = [signal.SIGINT, signal.SIGTERM]
    if signal.getsignal(signal.SIGHUP) is not signal.SIG_IGN:  # nohup ignores it.
        handled.append(signal.SIGHUP)
    before = {number: signal.signal(number, stop) for number in handled}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _stop(process: psutil.Popen) -> None:
    """An interrupt makes Snakemake cancel a cluster's jobs, but it would wait for local ones."""
    for to_snakemake, to_jobs, seconds in (
        (signal.SIGINT, signal.SIGTERM, 10),
        (signal.SIGINT, signal.SIGKILL, 10),
        (signal.SIGKILL, signal.SIGKILL, None),
    ):
        with suppress(psutil.NoSuchProcess):
            jobs = process.children(recursive=True)
            process.send_signal(to_snakemake)
            for job in jobs:
                with suppress(psutil.NoSuchProcess):
                    job.send_signal(to_jobs)
        with suppress(psutil.TimeoutExpired):
            process.wait(seconds)
            return


def _follow(process: psutil.Popen, watcher: Watcher) -> int:
    while True:
        try:
            return process.wait(_SECONDS_BETWEEN_LOOKS)
        except psutil.TimeoutExpired:
            continue
        finally:
            watcher.look()


def _start_and_follow(
    folder: Path, settings: Settings, arguments: list[str], watcher: Watcher, *, must_finish: bool
) -> int:
    # An address may hold a password, and Snakemake copies its configuration into its own report.
    configuration = {**settings, "addresses": {}}
    configuration[COMMAND_KEY] = {"messages": str(folder), "must_finish": must_finish}
    environment = _environment() | {ADDRESSES_VARIABLE: json.dumps(settings["addresses"])}
    files.write_json(folder / "settings.json", configuration)
    command = [sys.executable, "-m", "snakemake", *arguments, "--snakefile", ROOT / "Snakefile"]
    command += ["--configfile", folder / "settings.json"]
    command += ["--logger", "axisym", "--logger-axisym-folder", folder]
    with _signals_stop_us(), (folder / SNAKEMAKES_TEXT).open("wb") as text:
        process = psutil.Popen(command, env=environment, stderr=text)
        try:
            return _follow(process, watcher)
        except BaseException:
            _stop(process)
            watcher.clear_line()
            raise


def run_snakemake(
    settings: Settings,
    targets: list[str],
    arguments: list[str],
    *,
    verbose: bool,
    must_finish: bool,
) -> None:
    """Build the targets in the current folder.

    `must_finish` says that no argument asks for a dry or a partial run. The run then ends with a
    summary even if there is nothing to do, and fails if a target is left unfinished.
    """
    STATE.mkdir(parents=True, exist_ok=True)
    # Each command has a folder of its own, so that a second one cannot disturb the first.
    with tempfile.TemporaryDirectory(prefix="run-", dir=STATE, ignore_cleanup_errors=True) as name:
        folder = STATE / Path(name).name
        watcher = Watcher(folder, targets, verbose=verbose)
        words = [*targets, *arguments]
        status = _start_and_follow(folder, settings, words, watcher, must_finish=must_finish)
    hand_over_copies(Path(), watcher.warn)  # --delete-all-output runs no job that would do this.
    watcher.conclude(status)

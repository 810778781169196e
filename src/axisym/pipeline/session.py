"""One run in the current folder, from taking the lock to the closing summary.

`axisym run` and a bare `snakemake` both go through here, which is why they do the same.
"""

import atexit
import fcntl
import logging
import os
import shlex
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from axisym import files
from axisym.errors import AxisymError, InputError, describe_os_error
from axisym.pipeline import snakemake_arguments
from axisym.pipeline.plan import Plan
from axisym.pipeline.planned import PlannedJob
from axisym.pipeline.receipts import STATE, withdraw_untrusted
from axisym.pipeline.settings import Settings, load_settings, portable

# Set by `axisym run` for the Snakemake that it starts; empty if that is only to inspect.
TARGETS_TO_BUILD = "AXISYM_TARGETS_TO_BUILD"


@contextmanager
def _plain_failures() -> Iterator[None]:
    try:
        yield
    except (AxisymError, OSError) as error:
        text = describe_os_error(error) if isinstance(error, OSError) else error
        print(f"axisym: error: {text}", file=sys.stderr, flush=True)
        sys.stdout.flush()
        os._exit(getattr(error, "exit_status", 1))  # Snakemake would bury it in a traceback


def _shield_interpreter() -> None:
    """Snakemake hands the interpreter's path to a shell unquoted, so a space would break it."""
    if shlex.quote(sys.executable) != sys.executable:
        launcher = STATE / "python"
        script = f'#!/bin/sh\nexec {shlex.quote(sys.executable)} "$@"\n'
        files.write_if_changed(launcher, script.encode())
        launcher.chmod(0o755)
        sys.executable = str(launcher)


class Session:
    """A `leading` session locks the folder, fetches data and writes the manifest."""

    def __init__(self, settings: Settings, targets: Iterable[str], *, leading: bool) -> None:
        self.settings = settings
        self.targets = list(targets) or ["all"]
        self.leading = leading
        self.plan = Plan(settings, fetching=leading)
        self.lock: IO[str] | None = None
        self._building = False

    @classmethod
    def for_snakefile(cls, config: Mapping[str, Any], is_main_process: bool) -> "Session":
        """Leads only under a bare `snakemake`: otherwise `axisym run` already does."""
        with _plain_failures():
            handed_over = os.environ.get(TARGETS_TO_BUILD)
            leading, targets = False, (handed_over or "").split()
            if is_main_process and handed_over is None:
                parsed = snakemake_arguments.parse(sys.argv[1:])
                leading = not snakemake_arguments.only_inspects(parsed)
                targets = sorted(parsed.targets)
            session = cls(load_settings(config), targets, leading=leading)
            session._building = is_main_process and (leading or bool(handed_over))
            if leading:
                session.begin()
            _shield_interpreter()
            return session

    def review(self, jobs_by_target: Mapping[str, Callable[[], list[PlannedJob]]]) -> None:
        """Withdraw the receipt of each job that is out of date, which makes Snakemake run it."""
        if not self._building:
            return
        with _plain_failures():
            named = [target for target in self.targets if target in jobs_by_target]
            jobs = [planned for target in named for planned in jobs_by_target[target]()]
            undone = [planned for planned in jobs if not planned.is_done()]
            for planned in undone:
                Path(planned.outputs["receipt"]).unlink(missing_ok=True)
        if self.leading and not undone and named == self.targets:
            atexit.register(self.finish_for_snakefile)  # with nothing to do, no handler is called

    def jobs_started(self) -> None:
        atexit.unregister(self.finish_for_snakefile)

    def finish_for_snakefile(self) -> None:
        with _plain_failures():
            if self.leading:
                self.finish()

    def begin(self) -> None:
        self._take_lock()
        _start_logging()
        Path("results").mkdir(exist_ok=True)
        self.check_request()
        withdraw_untrusted()
        self._obtain_data()

    def _take_lock(self) -> None:
        STATE.mkdir(parents=True, exist_ok=True)
        self.lock = (STATE / "lock").open("a")
        try:
            fcntl.flock(self.lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise AxisymError(
                f"another run is already working in {Path.cwd()}; wait for it to end, "
                "or choose another --directory"
            ) from None

    def check_request(self) -> None:
        self.plan.chosen_keys()
        for folder in [
            "simulations",
            "theory",
            *(f"studies/{s}" for s in self.settings["studies"]),
        ]:
            self.plan.parts(folder)
        if "studies" in self.targets and not self.settings["studies"]:
            raise InputError("there are no studies: add one under `studies` in the configuration")
        mirror = self.settings["mirror"]
        if mirror and not Path(mirror).is_dir():
            from_environment = os.environ.get("AXISYM_MIRROR")
            if not (from_environment and Path(mirror).name == Path(from_environment).name):
                raise InputError(f"setting mirror: there is no folder {mirror}")
            logging.getLogger(__name__).warning("AXISYM_MIRROR names no folder: %s", mirror)

    def _obtain_data(self) -> None:
        plan, strict = self.plan, self.settings["strict"]
        if "sunspots" in self.targets:
            plan.require(plan.chosen_keys())
        if "cycles" in self.targets and (strict or not plan.every_cycle()):
            plan.require(plan.cycle_keys())
        if "all" in self.targets:
            if plan.missing(plan.replication_keys()) and strict:
                plan.require(plan.replication_keys())
            plan.notebook_cycles("3")

    def finish(self) -> None:
        # Imported late: a job on a cluster loads this module too, and needs none of them.
        from axisym.audit.manifest import write_manifest
        from axisym.report.terminal import summary, unexplained

        write_manifest(portable(self.settings))
        print(summary(self.plan, self.targets), flush=True)
        if self.settings["strict"] and "all" in self.targets and (failed := unexplained()):
            raise AxisymError(f"these differ without a recorded cause: {', '.join(failed)}")


def _start_logging() -> None:
    """Everything goes to logs/data.log, and warnings to the terminal as well."""
    Path("logs").mkdir(exist_ok=True)
    logging.raiseExceptions = False  # a full disk gets its own message
    logger = logging.getLogger("axisym")
    logger.setLevel(logging.INFO)
    logger.propagate = False
    to_file, to_terminal = logging.FileHandler("logs/data.log"), logging.StreamHandler()
    to_file.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
    to_terminal.setLevel(logging.WARNING)
    logger.handlers = [to_file, to_terminal]

"""The ways round two bugs of Snakemake 9.27. Each can go when its bug is mended."""

import shlex
import sys
import threading
from pathlib import Path

from axisym import files
from axisym.provenance.receipts import STATE

# `JobScheduler` starts one more timer for each job that ends, and never cancels one. Every tick
# looks at all the waiting jobs, which costs half a core in a run of a hundred. No option turns the
# timers off, so `axisym run` makes them slow, and cancels them at the end.
SLOW_TIMERS = ["--max-jobs-per-timespan", "500/5s"]


def cancel_timers() -> None:
    """Python would wait for the last timers before it exits."""
    for thread in threading.enumerate():
        if isinstance(thread, threading.Timer):
            thread.cancel()


def quote_interpreter(root: Path) -> None:
    """Let jobs start although Python's path has a space.

    `PythonScript.execute_script` hands `sys.executable` to a shell unquoted, and no setting
    names another interpreter. So that variable is pointed at a launcher with a plain name.
    """
    if shlex.quote(sys.executable) != sys.executable:
        launcher = root / STATE / "python"
        script = f'#!/bin/sh\nexec {shlex.quote(sys.executable)} "$@"\n'
        files.write_if_changed(launcher, script.encode())
        launcher.chmod(0o755)
        sys.executable = str(launcher)

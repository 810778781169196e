"""What every workflow script shares: its log, its errors and its receipt."""

import sys
import time
import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from typing import Any, Protocol, TypeVar

from axisym import files
from axisym.errors import AxisymError, describe_os_error
from axisym.pipeline.receipts import is_receipt, recipe

# Lines that start so pass through Snakemake's output to the command that started it.
FAILURE_MARK = "axisym job failed"
PROGRESS_MARK = "axisym job progress"
_Item = TypeVar("_Item")


class Job(Protocol):
    """The part of the object given to a script that we use."""

    rule: str
    input: Any
    output: Any
    params: Any
    wildcards: Any
    log: Any


def with_progress(items: Sequence[_Item]) -> Iterator[_Item]:
    reported = time.monotonic()
    for done, item in enumerate(items):
        if time.monotonic() - reported > 15:
            reported = time.monotonic()
            print(f"{done} of {len(items)} designs", flush=True)
            with suppress(OSError):
                print(f"{PROGRESS_MARK}: {done} of {len(items)} designs", file=sys.__stderr__)
        yield item


def _checksums(paths: Sequence[str]) -> dict[str, str]:
    return {path: files.sha256(path) for path in paths if not is_receipt(path)}


def _run(main: Callable[[Job], None], job: Job) -> None:
    inputs = _checksums(job.input)
    with Path(job.log[0]).open("w") as log, redirect_stdout(log), redirect_stderr(log):
        try:
            main(job)
        except Exception:
            traceback.print_exc()
            raise
        print("Wrote", *_checksums(job.output), sep="\n  ")
    receipt = {
        "rule": job.rule,
        **recipe(dict(job.wildcards.items()), dict(job.params.items())),
        "inputs": inputs,
        "outputs": _checksums(job.output),
    }
    files.write_json(job.output.receipt, receipt)


def run_script(main: Callable[[Job], None], namespace: dict[str, Any]) -> None:
    job = namespace["snakemake"]
    try:
        return _run(main, job)
    except AxisymError as error:
        status, message = error.exit_status, str(error)
    except OSError as error:
        status, message = 1, describe_os_error(error)
    except Exception as error:
        status, message = 1, f"{type(error).__name__} in {job.rule}: {error}; see {job.log[0]}"
    print(f"{FAILURE_MARK} [{status}]: {' '.join(message.split())}", file=sys.stderr)
    sys.exit(status)

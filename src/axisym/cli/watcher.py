"""Follow a run by its messages: show progress and warnings, and keep Snakemake's text in a log."""

import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

from axisym.errors import AxisymError, InputError
from axisym.pipeline.messages import Message, Receiver
from axisym.pipeline.safekeeping import FOREIGN, LOG_HEADER, is_foreign_log, move_aside

LOG = Path("logs/snakemake.log")
SNAKEMAKES_TEXT = "snakemake.txt"  # This file in the message folder is its standard error.
_LINES_SHOWN = 8
_USAGE_STATUS = 2
_SECONDS_BETWEEN_LINES = 5


class Watcher:
    """On a terminal, progress is one line that rewrites itself. Elsewhere it is printed seldom."""

    def __init__(self, folder: Path, targets: list[str], *, verbose: bool) -> None:
        self._folder, self._receiver = folder, Receiver(folder)
        self._targets, self._verbose = targets, verbose
        self._on_terminal = sys.stderr.isatty() and not verbose
        self._started = False
        self._text: list[str] = []
        self._done, self._total, self._activity = 0, 0, ""
        self._shown_at = time.monotonic()
        self._warnings: set[str] = set()
        self._latest: dict[str, Message] = {}  # by kind

    def look(self) -> None:
        lines = self._receiver.new_lines(self._folder / SNAKEMAKES_TEXT)
        self._text += lines
        self._log(lines)
        if self._verbose:
            sys.stderr.writelines(lines)
        for message in self._receiver.new_messages():
            match message["kind"]:
                case "started":
                    self._start()
                case "warning":
                    self.warn(message["text"])
                case "progress":
                    self._done, self._total, self._activity = message["done"], message["total"], ""
                case "activity":
                    self._activity = f"; {message['text']}"
                case kind:
                    self._latest[kind] = message
        self._show_progress()

    def warn(self, text: str) -> None:
        if text not in self._warnings:
            self._warnings.add(text)
            self.clear_line()
            print(f"axisym: warning: {text}", file=sys.stderr, flush=True)

    def clear_line(self) -> None:
        if self._on_terminal:
            with suppress(OSError):  # The terminal may have hung up.
                print("\r\033[K", end="", file=sys.stderr, flush=True)

    def conclude(self, status: int) -> None:
        self.clear_line()
        if summary := self._latest.get("summary"):
            print(summary["text"], flush=True)
        if status:
            raise self._failure(status)
        if not self._started and not self._verbose:  # As in a dry run, its text is the answer.
            sys.stderr.writelines(self._text)

    def _start(self) -> None:
        """The run now holds the folder's lock, and is no dry run, so it may replace the log."""
        print(f"Building {', '.join(self._targets)} in {Path.cwd()}", file=sys.stderr)
        if is_foreign_log(LOG):
            move_aside(Path(), str(LOG), FOREIGN, self.warn)
        LOG.parent.mkdir(exist_ok=True)
        LOG.unlink(missing_ok=True)
        self._started = True
        self._log([f"{LOG_HEADER} run\n", *self._text])

    def _log(self, lines: list[str]) -> None:
        if lines and self._started:
            with suppress(OSError), LOG.open("ab") as log:  # A full disk gets its own message.
                log.write("".join(lines).encode())

    def _show_progress(self) -> None:
        if self._verbose or not self._started or self._done >= self._total:
            return
        text = f"{self._done} of {self._total} steps done{self._activity}"
        if self._on_terminal:
            self.clear_line()
            bar = f"[{'#' * (16 * self._done // self._total):<16}] {text}"
            print(bar[:79], end="", file=sys.stderr, flush=True)
        elif time.monotonic() - self._shown_at >= _SECONDS_BETWEEN_LINES:
            self._shown_at = time.monotonic()
            print(text, file=sys.stderr, flush=True)

    def _failure(self, status: int) -> AxisymError:
        if error := self._latest.get("error"):
            return (InputError if error["bad_input"] else AxisymError)(error["text"])
        try:  # On a full disk, no message could have been written.
            with tempfile.TemporaryFile(dir=".", buffering=0) as probe:
                probe.write(bytes(1 << 16))
        except OSError as cause:
            return AxisymError(f"cannot write in {Path.cwd()}: {cause.strerror}")
        if status == _USAGE_STATUS and not self._started and self._text:
            return InputError(f"Snakemake: {self._text[-1].rpartition('error: ')[2].strip()[:300]}")
        job = self._latest.get("failed_job")
        # A scheduler's own log, which comes after the job's, tells of a limit on time or memory.
        for path in job["logs"][1:] if job else []:
            with suppress(OSError):
                lines = Path(path.partition(" (")[0]).read_text(errors="replace").splitlines()
                ending = "\n".join(lines[-_LINES_SHOWN:])
                return AxisymError(f"a job stopped. {path} ends:\n{ending}")
        ending = "".join(self._text[-_LINES_SHOWN * (3 if job else 1) :]).rstrip()
        where = f"{LOG.resolve()} ends" if self._started else "Snakemake said"
        return AxisymError(f"the workflow stopped. {where}:\n{ending}")

"""The one channel by which the rules, the jobs and Snakemake's events reach `axisym run`.

It is a folder, because a job may run on another machine. Each process appends lines of JSON to a
file of its own there. Under a bare Snakemake there is no such folder, and messages are printed.
"""

import json
import os
import socket
import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from axisym.bundle import COMMAND_KEY
from axisym.errors import AxisymError, InputError, describe_os_error

Message = dict[str, Any]


class Sender:
    def __init__(self, folder: str | None) -> None:
        name = f"{socket.gethostname()}-{os.getpid()}.jsonl"
        self._file = Path(folder, name) if folder else None
        self._warned: set[str] = set()

    def send(self, kind: str, **fields: Any) -> None:
        # A full disk must not hide the cause of a failure, and a run outlives a killed command.
        with suppress(OSError):
            if self._file:
                with self._file.open("a") as file:
                    file.write(json.dumps({"kind": kind, **fields}, default=str) + "\n")
            elif kind == "summary":
                print(fields["text"], flush=True)
            elif kind in ("warning", "error"):
                print(f"axisym: {kind}: {fields['text']}", file=sys.__stderr__, flush=True)

    def warn(self, text: str) -> None:
        if text not in self._warned:
            self._warned.add(text)
            self.send("warning", text=text)

    def fail(self, error: AxisymError | OSError) -> None:
        text = describe_os_error(error) if isinstance(error, OSError) else str(error)
        self.send("error", text=text, bad_input=isinstance(error, InputError))


def sender_for(config: Mapping[str, Any]) -> Sender:
    """`axisym run` names its folder in Snakemake's configuration."""
    return Sender(config.get(COMMAND_KEY, {}).get("messages"))


class Receiver:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._bytes_read: dict[Path, int] = {}

    def new_lines(self, path: Path) -> list[str]:
        """The whole lines that a file has gained since the last call."""
        start = self._bytes_read.get(path, 0)
        if path.stat().st_size == start:
            return []
        with path.open("rb") as file:
            file.seek(start)
            lines = [line for line in file if line.endswith(b"\n")]
        self._bytes_read[path] = start + sum(map(len, lines))
        return [line.decode(errors="replace") for line in lines]

    def new_messages(self) -> Iterator[Message]:
        for path in sorted(self._folder.glob("*.jsonl")):
            for line in self.new_lines(path):
                with suppress(ValueError):  # A full disk can cut a line short.
                    yield json.loads(line)

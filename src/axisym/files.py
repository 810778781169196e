"""Checksums, text in any usual encoding, whole-or-nothing writes, and setting a file aside."""

import codecs
import hashlib
import json
import os
import shutil
import time
from itertools import chain, count
from pathlib import Path
from typing import Any

PARTIAL_SUFFIX = ".axisym-partial"


def sha256(path: str | Path) -> str:
    with Path(path).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def decode_text(content: bytes) -> str:
    """The text of a file as any editor may have saved it, with "\\n" at the ends of its lines."""
    return _tidied(_recoded(content)).decode()


def as_utf8(content: bytes) -> bytes:
    """The same text in UTF-8. If it is so already, it is never held as a far larger string."""
    pieces = (content[at : at + 100_000] for at in range(0, len(content), 100_000))
    try:
        for _ in codecs.iterdecode(pieces, "utf-8"):
            pass
    except UnicodeDecodeError:
        content = _recoded(content)
    return _tidied(content)


def _recoded(content: bytes) -> bytes:
    from bs4 import UnicodeDammit  # It is slow to load, and most commands read no user's file.

    if content in (b"", codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE):
        return b""  # The library would take an empty text for a failure.
    # Latin-1 reads any bytes, so the library never guesses.
    encodings = ["utf-8", "windows-1252", "latin-1"]
    return (UnicodeDammit(content, user_encodings=encodings).unicode_markup or "").encode()


def _tidied(utf8: bytes) -> bytes:
    if b"\r" in utf8:
        for ending in (b"\r\r\n", b"\r\n", b"\r"):
            utf8 = utf8.replace(ending, b"\n")
    # Ctrl-Z ends a DOS file, and files that were joined have byte-order marks inside.
    return (utf8 if utf8.isascii() else utf8.replace(codecs.BOM_UTF8, b"")).rstrip(b"\x1a")


def write_bytes(path: str | Path, content: bytes) -> None:
    path = Path(path)
    partial = path.with_name(f".{path.name}.{os.getpid()}{PARTIAL_SUFFIX}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        partial.write_bytes(content)
        partial.replace(path)
    except OSError as error:
        if partial.exists():
            partial.unlink()
        raise OSError(error.errno, error.strerror, str(path)) from error


def write_if_changed(path: str | Path, content: bytes) -> None:
    """Keep the modification time of a file that already holds this content."""
    if not (Path(path).is_file() and Path(path).read_bytes() == content):
        write_bytes(path, content)


def json_bytes(value: Any) -> bytes:
    return (json.dumps(value, indent=1, ensure_ascii=False, allow_nan=False) + "\n").encode()


def write_json(path: str | Path, value: Any) -> None:
    write_bytes(path, json_bytes(value))


def read_json(path: str | Path) -> Any:
    return json.loads(Path(path).read_bytes())


def has_checksum(path: Path, checksum: str) -> bool:
    return path.is_file() and sha256(path) == checksum


def undo_future_date(path: Path) -> None:
    """Snakemake stops at an input that is dated after the outputs just made from it."""
    if path.stat().st_mtime > time.time() + 1:
        try:
            path.touch()
        except OSError:  # someone else's file
            write_bytes(path, path.read_bytes())


def set_aside(name: str | Path, root: Path = Path(), copy: Path | None = None) -> Path:
    """Move `name`, or a `copy` of it, to set-aside/. Returns the new path, relative to `root`."""
    name = Path(name)
    path, folder = copy or root / name, Path("set-aside") / name.parent
    checksum = sha256(path) if path.is_file() else None
    if checksum:
        stem = f"{name.stem}.{checksum[:8]}"
        names = chain([stem + name.suffix], (f"{stem}.{n}{name.suffix}" for n in count(2)))
    else:
        names = chain(f"{name.name}.{n}" for n in count(1))

    def is_free(place: Path) -> bool:
        """A place that already holds the same content is free too, since nothing is lost."""
        if not os.path.lexists(place):
            return True
        links = path.is_symlink() or place.is_symlink()
        return checksum is not None and not links and has_checksum(place, checksum)

    target = next(folder / each for each in names if is_free(root / folder / each))
    (root / folder).mkdir(parents=True, exist_ok=True)
    shutil.move(path, root / target)
    return target

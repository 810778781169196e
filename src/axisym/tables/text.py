"""Bytes to numbered lines, whatever the encoding and line ends."""

import codecs
import re
from pathlib import Path

from axisym.errors import InputError, describe_os_error

LARGEST_FILE_BYTES = 200_000_000
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def read_bytes(path: str | Path) -> bytes:
    too_large = InputError(f"{path}: larger than the limit of {LARGEST_FILE_BYTES // 10**6} MB")
    try:
        if Path(path).stat().st_size > LARGEST_FILE_BYTES:
            raise too_large
        with Path(path).open("rb") as file:
            content = file.read(LARGEST_FILE_BYTES + 1)  # a pipe has no size
    except OSError as error:
        raise InputError(f"cannot read {describe_os_error(error)}") from None
    if len(content) > LARGEST_FILE_BYTES:
        raise too_large
    return content


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[:200:2], content[1:200:2]
    if odd.count(0) > len(odd) / 2 and 0 not in even:
        return "utf-16-le"
    if even.count(0) > len(even) / 2 and 0 not in odd:
        return "utf-16-be"
    return "utf-8"


def decode_lines(content: bytes, name: str) -> list[str]:
    """The file's lines, numbered as an editor numbers them."""
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
        raise InputError(f"{name}: a workbook or a compressed file; save it as plain text or CSV")
    try:
        text = content.decode(_encoding(content))
    except UnicodeDecodeError:
        text = content.decode("cp1252", errors="replace")
    # Marks also turn up inside files that were joined together; Ctrl-Z ends a DOS file.
    text = text.replace("\ufeff", "").rstrip("\x1a")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"{name}, line {line}: binary data, not text")
    if not text.strip():
        raise InputError(f"{name}, line 1: the file is empty")
    if page := re.match(r"(\s*)<(!doctype|html|head|body|title|h1|\?xml|!--)", text, re.IGNORECASE):
        line = page[1].count("\n") + 1
        raise InputError(f"{name}, line {line}: an HTML page, not data; download the file again")
    return re.split(r"\r{0,2}\n|\r", text)

"""Open a file by what it holds, not by its name. A heavy library is loaded only when needed."""

import csv
import gzip
import io
import re
import sys
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import nullcontext
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache, partial
from itertools import islice, takewhile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from axisym.errors import InputError, describe_os_error
from axisym.files import as_utf8
from axisym.stats.validation import Array
from axisym.tables.delimited import lines_below
from axisym.tables.layout import declared_table, text_table
from axisym.tables.table import (
    NoDataError,
    Table,
    as_text,
    check_shape,
    errors_about,
    joined,
    library,
)

# A file's tables with their titles. Each is read only when it is called.
Sheets = Sequence[tuple[str, Callable[[], Table]]]
LARGEST_FILE_BYTES = 200_000_000
_MAGIC_OPENING = re.compile(r'\s*"?tab(?: delimited)?"?[ \t,;]+"?(\w[\w ]{0,60}?)"?[ \t,;]*')
_IPAC_HEADER = re.compile(
    r"(\\.*\n|\s)*+\|.*\n\|[ -]*(int|integer|long|double|float|real|char|date|[ildfrc])[ -]*\|.*\n"
    r"(\|.*\n)*",
    re.IGNORECASE,
)


def _check_size(size: int, state: str = "unpacked") -> None:
    if size > LARGEST_FILE_BYTES:
        raise InputError(f"{state}: larger than the limit of {LARGEST_FILE_BYTES // 10**6} MB")


def read_file(path: str | Path) -> tuple[bytes, str]:
    """A file's bytes and its name for messages. The path "-" stands for standard input."""
    try:
        with nullcontext(sys.stdin.buffer) if path == "-" else Path(path).open("rb") as file:
            content = file.read(LARGEST_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {describe_os_error(error)}") from None
    name = "standard input" if path == "-" else str(path)
    _check_size(len(content), name)
    return content, name


def _cells(column: Any) -> Array:
    """Masked entries become gaps."""
    mask, values = np.ma.getmaskarray(column), np.asarray(column)
    if values.ndim > 1:
        return np.full(len(values), "array", object)
    if values.dtype.kind == "f":
        return np.where(mask, np.nan, values)
    values = np.char.decode(values, "utf-8", "replace") if values.dtype.kind == "S" else values
    return np.where(mask, "", values.astype(object)) if mask.any() else values


def _array_table(names: Iterable[str], arrays: Sequence[Any], units: Iterable[Any] = ()) -> Table:
    if not len(arrays) or not len(arrays[0]):
        raise NoDataError("no row of data")
    check_shape(len(arrays[0]), len(arrays))
    count = min(1000, 5 + 50_000 // len(arrays))
    first = (map(as_text, _cells(array[:count])) for array in arrays)
    return Table(
        list(names),
        list(map(list, zip(*first, strict=True))),
        pd.DataFrame({"row": np.arange(len(arrays[0])) + 1}),
        lambda columns, _: [_cells(arrays[column]) for column in columns],
        {column: str(unit) for column, unit in enumerate(units) if str(unit or "").strip("- ")},
    )


def _astropy_table(found: Any, units: Iterable[Any] = ()) -> Table:
    columns = list(found.columns.values())
    table = _array_table(found.colnames, columns, units or [column.unit for column in columns])
    return replace(table, prose=[f"{c.info.name}: {c.info.description}" for c in columns])


@library(".npy file")
def _npy_table(content: bytes) -> Table:
    array = np.load(io.BytesIO(content), allow_pickle=False)
    if (fields := array.dtype.names) and array.ndim == 1:
        return _array_table(fields, [array[field] for field in fields])
    if array.ndim != 2 or array.dtype.kind not in "fiubSU":
        found = f"an array of {array.dtype} with shape {array.shape}"
        raise InputError(f"{found}, where real numbers with one direction a row are needed")
    return _array_table(("" for _ in array.T), array.T)


@library("FITS file")
def _fits_tables(content: bytes) -> Sheets:
    import astropy.table
    from astropy.io import fits

    @library("FITS file")
    def read(part: Any) -> Table:
        check_shape(part.header["NAXIS2"], part.header["TFIELDS"])
        # Astropy's own comments would turn the columns coord.l and coord.b into one object.
        comments = list(part.header.get("COMMENT", []))
        part.header.remove("COMMENT", ignore_missing=True, remove_all=True)
        table = _astropy_table(astropy.table.Table.read(part), part.columns.units)
        for number, name in enumerate(table.headings, 1):
            comments.append(f"{name}: {part.header.get(f'TCOMM{number}', '')}")
            comments.append(f"{name}: {part.header.comments[f'TTYPE{number}']}")
        return replace(table, prose=comments)

    parts = fits.open(io.BytesIO(content), character_as_bytes=True)
    kinds = (fits.BinTableHDU, fits.TableHDU)
    return [(part.name, partial(read, part)) for part in parts if isinstance(part, kinds)]


@library("VOTable")
def _votable_tables(content: bytes) -> Sheets:
    from astropy.io import votable

    # Astropy would fetch such rows, from any address or file that the table names.
    if re.search(rb"STREAM\b[^>]*\bhref", content):
        raise InputError("its rows are in another file; save them in the VOTable itself")
    parts = votable.parse(io.BytesIO(content), verify="ignore").iter_tables()
    found = [(part.name or "", part.to_table(use_names_over_ids=True)) for part in parts]
    return [(title, partial(_astropy_table, table)) for title, table in found]


def _fixed_width_table(content: bytes, header: str, kind: str) -> Table:
    """IPAC and CDS tables go to astropy in pieces, because it takes much memory for each cell."""
    from astropy.io import ascii

    described, pieces = header.splitlines(), []
    check_shape(rows=content.count(b"\n") - len(described))
    rows = lines_below(content, len(described))
    while piece := dict(islice(rows, 1 + 5_000_000 // len(header))):
        with library(f"{kind.upper()} table"):
            found = ascii.read([*described, *piece.values()], format=kind, guess=False)
            found.convert_unicode_to_bytestring()  # That takes a quarter of the memory.
        if len(found) != len(piece):
            raise InputError(f"line {min(piece)}: not every line from here on is a row")
        pieces.append(replace(_astropy_table(found), places=pd.DataFrame({"line": list(piece)})))
    if not pieces:
        raise InputError("a description of a table, without its rows")
    return replace(joined(pieces), prose=described)


def _ecsv_table(content: bytes, below: int) -> Table:
    """Astropy reads the description. The rows are delimited text, which pandas reads faster."""
    from astropy.table.meta import get_header_from_yaml

    lines = (line for _, line in lines_below(content, below))
    above = takewhile(lambda line: not re.match(r"[^#]*?\w", line), lines)
    with library("ECSV header"):
        header = get_header_from_yaml(line[2:] for line in above if line.startswith("# "))
        units = {column["name"]: column.get("unit") for column in header["datatype"]}
    found = declared_table(content, below, "," if header.get("delimiter") == "," else " ", False)
    if found.headings != list(units):
        raise InputError("its columns are not those of its ECSV header")
    if len({tuple(re.findall(rb"unit: \w+", part)) for part in content.split(b"%ECSV")[1:]}) > 1:
        raise InputError("it joins tables with different units; save each table apart")
    return replace(found, units={c: str(unit) for c, unit in enumerate(units.values()) if unit})


def _parts(content: bytes, boundary: bytes) -> Iterator[bytes]:
    """The text between the boundaries. Blank lines above each part keep its lines' numbers."""
    above = 0
    for part in re.split(b"(?m)^" + boundary, content, maxsplit=50):
        yield b"\n" * above + part
        above += part.count(b"\n")


def _magic_title(content: bytes) -> str:
    opening = _MAGIC_OPENING.fullmatch(next(lines_below(content), (0, ""))[1])
    return opening[1] if opening else ""


def _magic_table(content: bytes) -> Table:
    if not _magic_title(content):
        raise InputError("a MagIC table must open as 'tab sites' does")
    return declared_table(content, next(lines_below(content))[0], None, True)


def _cell_text(value: object) -> str:
    # A spreadsheet takes 33:26:12.8 for a length of time, or for a day early in 1900.
    if isinstance(value, datetime) and (value.year, value.month) == (1900, 1):
        value = value - datetime(1899, 12, 31)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(abs(value.total_seconds()), 6), 60)
        sign = "-" if value.days < 0 else ""
        return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return "" if value is None else " ".join(str(value).split())


@library(".xlsx workbook")
def _sheet_table(sheet: Any) -> Table:
    """A sheet becomes text with tabs, so that its titles and header are found as any others are."""
    lines, size, tabs = [], 0, 0
    sheet.reset_dimensions()  # Some programs state them wrongly.
    for values in sheet.iter_rows(values_only=True):
        csv.writer(line := io.StringIO(), delimiter="\t").writerow(map(_cell_text, values))
        lines.append(line.getvalue().rstrip("\t\r\n"))
        size, tabs = size + len(lines[-1]), max(tabs, lines[-1].count("\t"))
        _check_size(max(size, tabs * len(lines)))
        check_shape(rows=len(lines) - 100)
    content = "\n".join(line + "\t" * (tabs - line.count("\t")) for line in lines).encode()
    return _magic_table(content) if _magic_title(content) else text_table(content, "\t")


@library(".xlsx workbook")
def _workbook_tables(content: bytes) -> Sheets:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        _check_size(sum(part.file_size for part in archive.infolist()))
    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    return [(sheet.title, partial(_sheet_table, sheet)) for sheet in book.worksheets]


def _text_tables(content: bytes) -> Sheets:
    if b"\0" in content:
        raise InputError("binary data, or UTF-16 without its mark; unpack it, or save it as UTF-8")
    if not (start := content[:2_000_000].decode(errors="ignore")).strip():
        raise InputError("the file is empty")
    if re.match(r"\s*+<(!doctype|html|head|body|title|h1|\?xml|!--)", start, re.IGNORECASE):
        raise InputError("an HTML page, not data; download the file again")
    if _magic_title(content):
        parts = filter(bytes.strip, _parts(content, b">>>>.*"))
        return [(_magic_title(part), partial(_magic_table, part)) for part in parts]
    if mark := re.search(r'(?m)^[# "]*%ECSV \d', start[:5000]):
        return [("", partial(_ecsv_table, content, 1 + start.count("\n", 0, mark.start())))]
    if header := _IPAC_HEADER.match(start):
        return [("", partial(_fixed_width_table, content, header[0], "ipac"))]
    if "\nByte-by-byte Description" in "\n" + start[:50_000]:
        end = max((rule.end() for rule in re.finditer(r"\n-{40,} *\n", start)), default=None)
        return [("", partial(_fixed_width_table, content, start[:end], "cds"))]
    if "\n#Table\t" in start:  # VizieR opens each of its tables so.
        return [("", partial(text_table, part)) for part in _parts(content, b"(?=#Table\t)")][1:]
    return [("", partial(text_table, content))]


def _sheets(content: bytes) -> Sheets:
    if content.startswith(b"\x1f\x8b"):
        with library("gzip file"), gzip.open(io.BytesIO(content)) as file:
            _check_size(len(content := file.read(LARGEST_FILE_BYTES + 1)))
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("an .xls workbook, or one with a password; save it as .xlsx or CSV")
    if content.startswith(b"PK\x03\x04"):
        return _workbook_tables(content)
    if content.startswith(b"\x93NUMPY"):
        return [("", partial(_npy_table, content))]
    if content.startswith(b"SIMPLE  ="):
        return _fits_tables(content)
    if re.search(rb"<(\w+:)?VOTABLE", content[:5000]):
        return _votable_tables(content)
    return _text_tables(as_utf8(content))


def _may_hold_directions(read: Callable[[], Table]) -> bool:
    try:
        table = read()
    except InputError as error:  # A table that cannot be read may be the one that is meant.
        return not isinstance(error, NoDataError)
    if table.is_magic:
        return any(meaning.is_word for meaning in table.named["inclination"].values())
    return sum(map(table.mostly, table.columns[:100])) > 1


def open_table(content: bytes, name: str, sheet: str | None, option: str) -> tuple[Table, Sheets]:
    """The table that the user chose with `option`, or the only one that may hold directions."""
    with errors_about(name):
        if not (sheets := [(title, cache(read)) for title, read in _sheets(content)]):
            raise InputError("it holds no table")
        titles = [title or str(position) for position, (title, _) in enumerate(sheets, 1)]
        found, listed = list(range(len(sheets))), ", ".join(map(repr, titles[:20]))
        if sheet is not None:
            named = [at for at in found if titles[at].lower() == sheet.lower()]
            if not (found := named or [at for at in found if str(at + 1) == sheet]):
                raise InputError(f"no sheet {sheet!r} among {listed}")
        elif sheets[1:]:
            found = list(islice((at for at in found if _may_hold_directions(sheets[at][1])), 2))
        if len(found) != 1:
            raise InputError(f"it holds several tables ({listed}); say {option}, or a position")
    name = f"{name}, sheet {titles[found[0]]!r}" if sheets[1:] else name
    with errors_about(name):
        table = replace(sheets[found[0]][1](), name=name)
    if sheets[1:] and sheet is None:
        table.notes.append(f"read {titles[found[0]]!r}, as no other table may hold directions")
    return table, sheets if table.is_magic else []

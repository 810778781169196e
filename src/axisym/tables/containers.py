"""Open a file by what it holds, not by its name. A heavy library is loaded only when needed."""

import csv
import gzip
import io
import re
import sys
import warnings
import zipfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial
from itertools import islice, takewhile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from axisym.errors import InputError, describe_os_error
from axisym.files import decode_text
from axisym.stats.validation import Array
from axisym.tables.delimited import numbered_lines
from axisym.tables.layout import declared_table, text_table
from axisym.tables.table import (
    NoDataError,
    RowError,
    Table,
    as_text,
    check_shape,
    errors_about,
    sample_size,
)
from axisym.tables.vocabulary import unheeded_conventions

# A file's tables by their titles. Each is read only when it is called.
Sheets = dict[str, Callable[[], Table]]
LARGEST_FILE_BYTES = 200_000_000
_MAGIC_OPENING = re.compile(r'\s*"?tab(?: delimited)?"?[ \t,;]+"?(\w[\w ]{0,60}?)"?[ \t,;]*(\n|$)')
_IPAC_HEADER = re.compile(
    r"(\\.*\n|\s)*+\|.*\n\|[ -]*(int|integer|long|double|float|real|char|date|[ildfrc])[ -]*\|.*\n"
    r"(\|.*\n)*",
    re.IGNORECASE,
)
_CELLS_FOR_ASTROPY = 500_000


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


@contextmanager
def _library(kind: str) -> Iterator[None]:
    """A damaged file can make a library raise anything, and a sound one can make it warn."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        reason = " ".join(str(error).split())[:200] or type(error).__name__
        raise InputError(f"not a readable {kind}: {reason}") from None


def _frame(arrays: Sequence[Array], columns: Iterable[int], index: pd.Index) -> pd.DataFrame:
    """Masked entries become gaps."""
    cells = {}
    for column in columns:
        array: Any = np.ma.asarray(arrays[column])
        if array.ndim > 1:
            cells[column] = np.full(len(array), "array", object)
        elif array.dtype.kind == "f":
            cells[column] = array.astype(float).filled(np.nan)
        elif array.dtype.kind in "iu" and not np.ma.is_masked(array):
            cells[column] = array.data.astype(array.dtype.newbyteorder("="))
        else:
            text = np.char.decode(array.data, "latin-1") if array.dtype.kind == "S" else array.data
            cells[column] = np.where(np.ma.getmaskarray(array), "", text.astype(object))
    return pd.DataFrame(cells, index, copy=False)


def _array_table(
    headings: Sequence[str], arrays: Sequence[Any], units: Iterable[Any] = ()
) -> Table:
    if not len(arrays) or not len(arrays[0]):
        raise NoDataError("no row of data")
    check_shape(len(arrays[0]), len(arrays))
    index, size = pd.RangeIndex(1, len(arrays[0]) + 1, name="row"), sample_size(len(arrays))
    first = _frame([array[:size] for array in arrays], range(len(arrays)), index[:size])
    return Table(
        list(headings),
        [list(map(as_text, row)) for row in first.to_numpy(object).tolist()],
        lambda numeric, text: _frame(arrays, numeric | text, index),
        {column: str(unit) for column, unit in enumerate(units) if str(unit or "").strip("- ")},
    )


def _astropy_table(found: Any, units: Iterable[Any] = ()) -> Table:
    columns = list(found.columns.values())
    return _array_table(found.colnames, columns, units or [column.unit for column in columns])


def _npy_table(content: bytes) -> Table:
    with _library(".npy file"):
        array = np.load(io.BytesIO(content), allow_pickle=False)
    if (fields := array.dtype.names) and array.ndim == 1:
        return _array_table(fields, [array[field] for field in fields])
    if array.ndim != 2 or array.dtype.kind not in "fiubSU":
        found = f"an array of {array.dtype} with shape {array.shape}"
        raise InputError(f"{found}, where real numbers with one direction a row are needed")
    check_shape(*array.shape)
    return _array_table([""] * array.shape[1], array.T)


def _titled(tables: Iterable[tuple[str, Callable[[], Table]]]) -> Sheets:
    """A second table called "sites" becomes "sites 2"."""
    sheets: Sheets = {}
    uses: Counter[str] = Counter()
    for title, read in tables:
        uses[title] += 1
        sheets[title if uses[title] == 1 else f"{title} {uses[title]}"] = read
    return sheets


@_library("FITS file")
def _fits_tables(content: bytes) -> Sheets:
    import astropy.table
    from astropy.io import fits

    @_library("FITS file")
    def read(part: Any) -> Table:
        check_shape(part.header["NAXIS2"], part.header["TFIELDS"])
        # Astropy's own comments would turn the columns coord.l and coord.b into one object.
        part.header.remove("COMMENT", ignore_missing=True, remove_all=True)
        return _astropy_table(astropy.table.Table.read(part), part.columns.units)

    parts = fits.open(io.BytesIO(content), character_as_bytes=True)
    tables = [part for part in parts if isinstance(part, fits.BinTableHDU | fits.TableHDU)]
    return _titled((part.name or "table", partial(read, part)) for part in tables)


@_library("VOTable")
def _votable_tables(content: bytes) -> Sheets:
    from astropy.io import votable

    @_library("VOTable")
    def read(part: Any) -> Table:
        return _astropy_table(part.to_table(use_names_over_ids=True))

    # Astropy would fetch such rows, from any address or file that the table names.
    if re.search(rb"STREAM\b[^>]*\bhref", content):
        raise InputError("its rows are in another file; save them in the VOTable itself")
    parts = votable.parse(io.BytesIO(content), verify="ignore").iter_tables()
    return _titled((part.name or "table", partial(read, part)) for part in parts)


def _fixed_width_table(text: str, header: str, kind: str) -> Table:
    """IPAC and CDS tables go to astropy in pieces, because it takes much memory for each cell."""
    from astropy.io import ascii

    described = header.splitlines()

    def pieces(size: int) -> Iterator[tuple[Any, list[int]]]:
        rows = (row for row in numbered_lines(text) if row[0] > len(described) and row[1].strip())
        while piece := dict(islice(rows, size)):
            with _library(f"{kind.upper()} table"):
                found = ascii.read([*described, *piece.values()], format=kind, guess=False)
            if len(found) != len(piece):
                raise RowError(f"line {min(piece)}: not every line from here on is a row")
            yield found, list(piece)

    def load(numeric: set[int], text: set[int]) -> pd.DataFrame:
        return pd.concat(
            _frame(list(found.columns.values()), numeric | text, pd.Index(lines))
            for found, lines in pieces(1 + _CELLS_FOR_ASTROPY // len(first.headings))
        )

    check_shape(rows=text.count("\n") - len(described))
    for found, _ in pieces(200):
        first = _astropy_table(found)
        notes = unheeded_conventions(enumerate(described, 1), first.headings)
        return replace(first, load=load, notes=notes, text=text)
    raise InputError("a description of a table, without its rows")


def _ecsv_table(text: str) -> Table:
    """Astropy reads the description. The rows are delimited text, which pandas reads faster."""
    from astropy.table.meta import get_header_from_yaml

    above = takewhile(lambda line: not re.match(r"[^#]*?\w", line[1]), numbered_lines(text))
    described = [(number, line[2:]) for number, line in above if line.startswith("# ")]
    with _library("ECSV header"):
        header = get_header_from_yaml(line for _, line in described[1:])
        units = {column["name"]: column.get("unit") for column in header["datatype"]}
    found = declared_table(text, "," if header.get("delimiter") == "," else " ")
    if found.headings != list(units):
        raise InputError("its columns are not those of its ECSV header")
    parts = text.split("%ECSV")[1:] if text.count("%ECSV") > 1 else []
    if len({tuple(re.findall(r"\bunit: \w+", part)) for part in parts}) > 1:
        raise InputError("it joins tables with different units; save each table apart")
    found.notes.extend(unheeded_conventions(described, found.headings))
    return replace(found, units={c: str(unit) for c, unit in enumerate(units.values()) if unit})


def _magic_tables(text: str, separator: str | None = None) -> Sheets:
    """A contribution has a line of > between its tables, and each opens as "tab sites" does."""

    def read(lines_above: int, rows: str) -> Table:
        return declared_table("\n" * lines_above + rows, separator, is_magic=True)

    tables, line = [], 0
    for part in re.split(r"\n>>>>.*", text):
        if match := _MAGIC_OPENING.match(part):
            above = line + match[0].count("\n")
            tables.append((match[1], partial(read, above, part[match.end() :])))
        elif part.strip():
            raise RowError(f"line {line + 2}: a MagIC table must open as 'tab sites' does")
        line += part.count("\n") + 1
    return _titled(tables)


def _cell_text(value: object) -> str:
    # A spreadsheet takes 33:26:12.8 for a length of time, or for a day early in 1900.
    if isinstance(value, datetime) and (value.year, value.month) == (1900, 1):
        value = value - datetime(1899, 12, 31)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(abs(value.total_seconds()), 6), 60)
        sign = "-" if value.days < 0 else ""
        return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return "" if value is None else " ".join(str(value).split())


def _sheet_table(sheet: Any) -> Table:
    """A sheet becomes text with tabs, so that its titles and header are found as any others are."""
    lines, size = [], 0
    sheet.reset_dimensions()  # Some programs state them wrongly.
    with _library(".xlsx workbook"):
        for values in sheet.iter_rows(values_only=True):
            csv.writer(line := io.StringIO(), delimiter="\t").writerow(map(_cell_text, values))
            lines.append(line.getvalue().rstrip("\t\r\n"))
            _check_size(size := size + len(lines[-1]))
            check_shape(rows=len(lines) - 100)
    tabs = max((line.count("\t") for line in lines), default=0)
    _check_size(tabs * len(lines))
    text = "\n".join(line + "\t" * (tabs - line.count("\t")) for line in lines)
    if _MAGIC_OPENING.match(text):
        return next(iter(_magic_tables(text, "\t").values()))()
    return text_table(text, "\t")


@_library(".xlsx workbook")
def _workbook_tables(content: bytes) -> Sheets:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        _check_size(sum(part.file_size for part in archive.infolist()))
    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    return {sheet.title: partial(_sheet_table, sheet) for sheet in book.worksheets}


def _text_tables(text: str) -> Sheets:
    start = text[:2_000_000]
    if not text or text.isspace():
        raise InputError("the file is empty")
    if "\0" in text:
        raise InputError("binary data, or UTF-16 without its mark; save it as UTF-8 text")
    if re.match(r"\s*+<(!doctype|html|head|body|title|h1|\?xml|!--)", start, re.IGNORECASE):
        raise InputError("an HTML page, not data; download the file again")
    if _MAGIC_OPENING.match(start):
        return _magic_tables(text)
    if mark := re.search(r'(?m)^[# "]*%ECSV \d', start[:5000]):
        above = "\n" * start.count("\n", 0, mark.start())  # Lines keep their numbers.
        return {"": partial(_ecsv_table, above + text[mark.start() :])}
    if header := _IPAC_HEADER.match(start):
        return {"": partial(_fixed_width_table, text, header[0], "ipac")}
    if "\nByte-by-byte Description" in "\n" + start[:50_000]:
        end = max((rule.end() for rule in re.finditer(r"\n-{40,} *\n", start)), default=None)
        return {"": partial(_fixed_width_table, text, start[:end], "cds")}
    return {"": partial(text_table, text)}


def open_sheets(content: bytes) -> Sheets:
    """The tables in a file. A format that holds only one gives it an empty title."""
    if content.startswith(b"\x1f\x8b"):
        with _library("gzip file"), gzip.open(io.BytesIO(content)) as file:
            _check_size(len(content := file.read(LARGEST_FILE_BYTES + 1)))
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("an .xls workbook, or one with a password; save it as .xlsx or CSV")
    if content.startswith((b"BZh9", b"\xfd7zXZ\0")):
        raise InputError("compressed with bzip2 or xz; unpack it")
    if content.startswith(b"PK\x03\x04"):
        return _workbook_tables(content)
    if content.startswith(b"\x93NUMPY"):
        return {"": partial(_npy_table, content)}
    if content.startswith(b"SIMPLE  ="):
        return _fits_tables(content)
    if re.search(rb"<(\w+:)?VOTABLE", content[:5000]):
        return _votable_tables(content)
    return _text_tables(decode_text(content))


def _likely_tables(sheets: Sheets) -> Iterator[tuple[str, Table | None]]:
    """A table that cannot be read counts as None, because it may be the one that is meant."""
    for title, read in sheets.items():
        try:
            found = read()
        except NoDataError:
            continue
        except InputError:
            yield title, None
            continue
        if found.is_magic:
            if any(meaning.is_word for meaning in found.named("inclination").values()):
                yield title, found
        elif sum(map(found.mostly, found.columns[:100])) > 1:
            yield title, found


def open_table(content: bytes, name: str, sheet: str | None, option: str) -> tuple[Table, Sheets]:
    """The table that the user chose with `option`, or the only one that may hold directions."""
    found = None
    with errors_about(name):
        sheets = open_sheets(content)
        listed = ", ".join(map(repr, list(sheets)[:20]))
        if not sheets:
            raise InputError("it holds no table")
        if sheet is not None:
            if "" in sheets:
                raise InputError("it has no sheets to choose from")
            titles = {str(at): title for at, title in enumerate(sheets, 1)}
            titles |= {title.lower(): title for title in sheets}
            if (title := titles.get(sheet.lower())) is None:
                raise InputError(f"no sheet {sheet!r} among {listed}")
        elif len(sheets) == 1:
            (title,) = sheets
        else:
            likely = list(islice(_likely_tables(sheets), 2))
            title, found = likely[0] if len(likely) == 1 else ("", None)
            if found is None:
                raise InputError(f"it holds several tables ({listed}); say {option}")
            found.notes.append(f"read {title!r}, the only one of {listed} that may hold directions")
    name = f"{name}, sheet {title!r}" if len(sheets) > 1 else name
    with errors_about(name):
        return replace(found or sheets[title](), name=name), sheets

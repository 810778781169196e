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
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial
from itertools import islice, takewhile
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd

from axisym.errors import InputError, describe_os_error
from axisym.stats.validation import Array
from axisym.tables.delimited import laid_out_table, text_table, unheeded_conventions
from axisym.tables.layout import Layout, find_separator, opening, records
from axisym.tables.splitting import Dialect, Source
from axisym.tables.table import NoDataError, Table, as_text, check_shape, sample_size

# A file's tables by their titles. Each is read only when it is called.
Sheets = dict[str, Callable[[], Table]]
LARGEST_FILE_BYTES = 200_000_000
_UNREAD_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an .xls workbook, or one with a password; save it as .xlsx or CSV",
    b"BZh9": "compressed with bzip2; unpack it",
    b"\xfd7zXZ\0": "compressed with xz; unpack it",
}
_MAGIC_OPENING = re.compile(
    r'\s*"?tab(?: delimited)?"?[ \t,;]+"?(\w[\w ]{0,60}?)"?[ \t,;]*(\n|$)',
)
_IPAC_HEADER = re.compile(
    r"(\\.*\n|\s)*+\|.*\n\|[ -]*(int|integer|long|double|float|real|char|date|[ildfrc])[ -]*\|.*\n"
    r"(\|.*\n)*",
    re.IGNORECASE,
)
_CELLS_FOR_ASTROPY = 500_000


def _check_size(size: int, name: str) -> None:
    if size > LARGEST_FILE_BYTES:
        raise InputError(f"{name}: larger than the limit of {LARGEST_FILE_BYTES // 10**6} MB")


def _read_stream(stream: IO[bytes] | gzip.GzipFile, name: str) -> bytes:
    content = stream.read(LARGEST_FILE_BYTES + 1)
    _check_size(len(content), name)
    return content


def read_file(path: str | Path) -> tuple[bytes, str]:
    """A file's bytes and its name for messages. The path "-" stands for standard input."""
    try:
        if path == "-":
            return _read_stream(sys.stdin.buffer, "standard input"), "standard input"
        with Path(path).open("rb") as file:
            return _read_stream(file, str(path)), str(path)
    except OSError as error:
        raise InputError(f"cannot read {describe_os_error(error)}") from None


@contextmanager
def _library(name: str, kind: str) -> Iterator[None]:
    """A damaged file can make a library raise anything, and a sound one can make it warn."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        reason = " ".join(str(error).split())[:200] or type(error).__name__
        raise InputError(f"{name}: not a readable {kind}: {reason}") from None


def _decoded(content: bytes, name: str) -> str:
    from bs4 import UnicodeDammit

    if re.fullmatch(rb"[\xef\xbb\xbf\xff\xfe\x1a\s]*+", content):
        raise InputError(f"{name}: the file is empty")
    # Latin-1 takes the five bytes that Windows-1252 leaves out, so that nothing is guessed.
    encodings = ["utf-8", "windows-1252", "latin-1"]
    text = UnicodeDammit(content, user_encodings=encodings).unicode_markup or ""
    if "\0" in text:
        raise InputError(f"{name}: binary data, or UTF-16 without its mark; save it as UTF-8")
    if re.match(r"\s*+<(!doctype|html|head|body|title|h1|\?xml|!--)", text, re.IGNORECASE):
        raise InputError(f"{name}: an HTML page, not data; download the file again")
    # Ctrl-Z ends a DOS file, and marks turn up inside files that were joined together.
    text = text.rstrip("\x1a").replace("\ufeff", "")
    if "\r" in text:
        for ending in ("\r\r\n", "\r\n", "\r"):
            text = text.replace(ending, "\n")
    return text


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
            text = array.data
            text = np.char.decode(text, "latin-1") if text.dtype.kind == "S" else text
            cells[column] = np.where(np.ma.getmaskarray(array), "", text.astype(object))
    return pd.DataFrame(cells, index, copy=False)


def _array_table(
    name: str, headings: Sequence[str], arrays: Sequence[Array], units: Iterable[object] = ()
) -> Table:
    check_shape(name, len(arrays[0]) if arrays else 0, len(arrays))
    if not arrays or not len(arrays[0]):
        raise NoDataError(f"{name}: no row of data")
    index = pd.RangeIndex(1, len(arrays[0]) + 1, name="row")
    size = sample_size(len(arrays))
    first = _frame([array[:size] for array in arrays], range(len(arrays)), index[:size])
    return Table(
        name,
        list(headings),
        [list(map(as_text, row)) for row in first.to_numpy(object).tolist()],
        lambda numeric, text: _frame(arrays, numeric | text, index),
        {column: str(unit) for column, unit in enumerate(units) if str(unit or "").strip("- ")},
    )


def _npy_table(content: bytes, name: str) -> Table:
    with _library(name, ".npy file"):
        array = np.load(io.BytesIO(content), allow_pickle=False)
    if (fields := array.dtype.names) and array.ndim == 1:
        return _array_table(name, fields, [array[field] for field in fields])
    if array.ndim != 2 or array.dtype.kind not in "fiubSU":
        raise InputError(
            f"{name}: an array of {array.dtype} with shape {array.shape}, where real numbers with "
            "one direction a row are needed"
        )
    check_shape(name, *array.shape)
    return _array_table(name, [""] * array.shape[1], list(array.T))


def _astropy_table(found: Any, name: str, units: Iterable[object] | None = None) -> Table:
    columns = list(found.columns.values())
    return _array_table(name, found.colnames, columns, units or [c.unit for c in columns])


def _titled(tables: Iterable[tuple[str, Callable[[], Table]]]) -> Sheets:
    """A second table called "sites" becomes "sites 2"."""
    sheets: Sheets = {}
    uses: Counter[str] = Counter()
    for title, read in tables:
        uses[title] += 1
        sheets[title if uses[title] == 1 else f"{title} {uses[title]}"] = read
    return sheets


def _fits_tables(content: bytes, name: str) -> Sheets:
    import astropy.table
    from astropy.io import fits

    def read(part: Any) -> Table:
        with _library(name, "FITS file"):
            check_shape(name, part.header["NAXIS2"], part.header["TFIELDS"])
            # Astropy's own comments would turn the columns coord.l and coord.b into one object.
            part.header.remove("COMMENT", ignore_missing=True, remove_all=True)
            return _astropy_table(astropy.table.Table.read(part), name, part.columns.units)

    with _library(name, "FITS file"):
        parts = fits.open(io.BytesIO(content), character_as_bytes=True)
        parts = [part for part in parts if isinstance(part, fits.BinTableHDU | fits.TableHDU)]
    return _titled((part.name or "table", partial(read, part)) for part in parts)


def _votable_tables(content: bytes, name: str) -> Sheets:
    from astropy.io import votable

    # Astropy would fetch such rows, from any address or file that the table names.
    if re.search(rb"STREAM\b[^>]*\bhref", content):
        raise InputError(f"{name}: its rows are in another file; save them in the VOTable itself")

    def read(part: Any) -> Table:
        with _library(name, "VOTable"):
            return _astropy_table(part.to_table(use_names_over_ids=True), name)

    with _library(name, "VOTable"):
        parts = list(votable.parse(io.BytesIO(content), verify="ignore").iter_tables())
    return _titled((part.name or "table", partial(read, part)) for part in parts)


def _fixed_width_table(source: Source, header: str, kind: str) -> Table:
    """IPAC and CDS tables go to astropy in pieces, because it takes much memory for each cell."""
    from astropy.io import ascii

    described = header.splitlines()

    def pieces(size: int) -> Iterator[tuple[Any, list[int]]]:
        rows = (row for row in source.lines() if row[0] > len(described) and row[1].strip())
        while piece := dict(islice(rows, size)):
            with _library(source.name, f"{kind.upper()} table"):
                found = ascii.read([*described, *piece.values()], format=kind, guess=False)
            if len(found) != len(piece):
                raise source.fault(min(piece), "not every line from here on is a row of the table")
            yield found, list(piece)

    def load(numeric: set[int], text: set[int]) -> pd.DataFrame:
        return pd.concat(
            _frame(list(found.columns.values()), numeric | text, pd.Index(lines))
            for found, lines in pieces(1 + _CELLS_FOR_ASTROPY // len(first.headings))
        )

    check_shape(source.name, rows=source.text.count("\n") - len(described))
    for found, _ in pieces(200):
        first = _astropy_table(found, source.name)
        notes = unheeded_conventions(enumerate(described, 1), first.headings)
        return replace(first, load=load, notes=notes, text=source.text)
    raise InputError(f"{source.name}: a description of a table, without its rows")


def _declared_table(source: Source, separator: str | None, *, is_magic: bool = False) -> Table:
    """In ECSV and MagIC, the first line that is no comment is the header."""
    lines, _ = opening(source)
    dialect = Dialect(separator or ("\t" if "\t" in lines[0][1] else find_separator(lines)))
    header, *body = records(source, lines, dialect)
    layout = Layout(dialect, header.cells, body, above=[header])
    return laid_out_table(source, layout, is_magic=is_magic)


def _ecsv_table(source: Source) -> Table:
    """Astropy reads the description. The rows are delimited text, which pandas reads faster."""
    from astropy.table.meta import get_header_from_yaml

    above = takewhile(lambda line: not re.match(r"[^#]*?\w", line[1]), source.lines())
    described = [(number, text[2:]) for number, text in above if text.startswith("# ")]
    with _library(source.name, "ECSV header"):
        header = get_header_from_yaml(text for _, text in described[1:])
        units = {column["name"]: column.get("unit") for column in header["datatype"]}
    found = _declared_table(source, "," if header.get("delimiter") == "," else " ")
    if found.headings != list(units):
        raise InputError(f"{source.name}: its columns are not those of its ECSV header")
    found.notes.extend(unheeded_conventions(described, found.headings))
    return replace(found, units={c: str(unit) for c, unit in enumerate(units.values()) if unit})


def _magic_tables(source: Source, separator: str | None = None) -> Sheets:
    """A contribution has a line of > between its tables, and each opens as "tab sites" does."""
    tables, line = [], 1
    for text in re.split(r"\n>>>>.*", source.text):
        if match := _MAGIC_OPENING.match(text):
            part = Source(source.name, text[match.end() :], line + match[0].count("\n"))
            tables.append((match[1], partial(_declared_table, part, separator, is_magic=True)))
        elif text.strip():
            raise source.fault(line + 1, "a MagIC table must open with a line such as 'tab sites'")
        line += text.count("\n") + 1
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


def _sheet_table(sheet: Any, name: str) -> Table:
    """A sheet becomes text with tabs, so that its titles and header are found as any others are."""
    lines, size = [], 0
    sheet.reset_dimensions()  # Some programs state them wrongly.
    with _library(name, ".xlsx workbook"):
        for values in sheet.iter_rows(values_only=True):
            csv.writer(line := io.StringIO(), delimiter="\t").writerow(map(_cell_text, values))
            lines.append(line.getvalue().rstrip("\t\r\n"))
            _check_size(size := size + len(lines[-1]), f"{name}, unpacked")
            check_shape(name, rows=len(lines) - 100)
    tabs = max((line.count("\t") for line in lines), default=0)
    _check_size(tabs * len(lines), f"{name}, unpacked")
    source = Source(name, "\n".join(line + "\t" * (tabs - line.count("\t")) for line in lines))
    if _MAGIC_OPENING.match(source.text):
        return next(iter(_magic_tables(source, "\t").values()))()
    return text_table(source, "\t")


def _workbook_tables(content: bytes, name: str) -> Sheets:
    import openpyxl

    with _library(name, ".xlsx workbook"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            _check_size(sum(part.file_size for part in archive.infolist()), f"{name}, unpacked")
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    return {
        sheet.title: partial(_sheet_table, sheet, f"{name}, sheet {sheet.title!r}")
        for sheet in book.worksheets
    }


def _text_tables(source: Source) -> Sheets:
    start = source.text[:2_000_000]
    if _MAGIC_OPENING.match(start):
        return _magic_tables(source)
    if re.match(r"\W*%ECSV \d", start):
        return {"": partial(_ecsv_table, source)}
    if header := _IPAC_HEADER.match(start):
        return {"": partial(_fixed_width_table, source, header[0], "ipac")}
    if "\nByte-by-byte Description" in "\n" + start[:50_000]:
        rules = list(re.finditer(r"\n-{40,} *\n", start))
        described = start[: rules[-1].end()] if rules else start
        return {"": partial(_fixed_width_table, source, described, "cds")}
    return {"": partial(text_table, source)}


def open_sheets(content: bytes, name: str) -> Sheets:
    """The tables in a file. A format that holds only one gives it an empty title."""
    if content.startswith(b"\x1f\x8b"):
        with _library(name, "gzip file"), gzip.GzipFile(fileobj=io.BytesIO(content)) as file:
            content = _read_stream(file, f"{name}, unpacked")
    for signature, advice in _UNREAD_FORMATS.items():
        if content.startswith(signature):
            raise InputError(f"{name}: {advice}")
    if content.startswith(b"PK\x03\x04"):
        return _workbook_tables(content, name)
    if content.startswith(b"\x93NUMPY"):
        return {"": partial(_npy_table, content, name)}
    if content.startswith(b"SIMPLE  ="):
        return _fits_tables(content, name)
    if re.search(rb"<(\w+:)?VOTABLE", content[:5000]):
        return _votable_tables(content, name)
    return _text_tables(Source(name, _decoded(content, name)))


def choose_table(sheets: Sheets, name: str, sheet: str | None, option: str) -> Table:
    """The table that the user chose, or the only one that may hold directions."""
    titles = list(sheets)
    listed = ", ".join(map(repr, titles[:20]))
    if not titles:
        raise InputError(f"{name}: it holds no table")
    if sheet is not None:
        if titles == [""]:
            raise InputError(f"{name}: it has no sheets to choose from")
        positions = {str(at): title for at, title in enumerate(titles, 1)}
        title = (positions | {title.lower(): title for title in titles}).get(sheet.lower())
        if title is None:
            raise InputError(f"{name}: no sheet {sheet!r} among {listed}")
        return sheets[title]()
    if len(titles) == 1:
        return sheets[titles[0]]()
    likely = list(islice(_likely_tables(sheets), 2))
    title, found = likely[0] if len(likely) == 1 else ("", None)
    if found is None:
        raise InputError(f"{name}: it holds several tables ({listed}); say {option}")
    found.notes.append(f"read {title!r}, the only one of {listed} that may hold directions")
    return found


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

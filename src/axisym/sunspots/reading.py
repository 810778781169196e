"""Read any catalogue file, recognising its format by its content."""

from collections.abc import Mapping

from axisym.sunspots.formats import read_fixed_width, recognise
from axisym.sunspots.rows import Reading
from axisym.tables.text import decode_lines


def read_catalogue(content: bytes, name: str, columns: Mapping[str, str] | None = None) -> Reading:
    lines = decode_lines(content, name)
    if kind := recognise(lines):
        return read_fixed_width(lines, kind, name)
    # Imported here because it loads NumPy, which planning a run does not otherwise need.
    from axisym.sunspots.own_catalogue import read_own_catalogue

    return read_own_catalogue(lines, name, columns or {})

"""Workbooks, arrays, gzip and standard input; and the limits on each."""

import gzip
import io
from datetime import timedelta

import numpy as np
import openpyxl
import pytest
from astropy import units
from astropy.coordinates import SkyCoord
from astropy.table import MaskedColumn, QTable, Table
from table_samples import AROUND, POINTS, UP, assert_same, read, refusal, save, table

import axisym
from axisym.tables import cartesian, containers, delimited

ROWS = [["Dec", "Inc", "note"], *zip(AROUND, UP, strict=True)]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def npy(array):
    np.save(buffer := io.BytesIO(), array)
    return buffer.getvalue()


def written(table, kind, **more):
    buffer = io.StringIO() if kind.startswith("ascii") else io.BytesIO()
    table.write(buffer, format=kind, **more)
    return buffer.getvalue()


SKY = QTable(
    {
        "name": [f"star {index}" for index in range(len(UP))],
        "flux": np.ones((len(UP), 2)),
        "ra": np.radians(AROUND) * units.rad,
        "dec": np.multiply(UP, 60) * units.arcmin,
    }
)
FLAT = SKY["name", "ra", "dec"]
GALACTIC = QTable({"coord": SkyCoord(AROUND, UP, unit="deg", frame="galactic")})
# A spreadsheet turns 11:26:12 into a time, but leaves -00:30:00 as text.
TIMES = [["ra", "dec"], *([timedelta(hours=a / 15), u] for a, u in zip(AROUND, UP, strict=True))]
SAME = {
    "xlsx": lambda: workbook(data=ROWS),
    "xlsx with a title": lambda: workbook(data=[["Survey"], [], *([None, *row] for row in ROWS)]),
    "xlsx with a page of words": lambda: workbook(about=[["Read me"]], data=ROWS),
    "xlsx with times": lambda: workbook(data=TIMES),
    "npy": lambda: npy(POINTS),
    "npy in Fortran order": lambda: npy(np.asfortranarray(POINTS.astype(">f8"))),
    "npy with fields": lambda: npy(np.rec.fromarrays([AROUND, UP], names="ra,dec")),
    "gzip": lambda: gzip.compress(table("dec,inc").encode("utf-16")),
    "FITS": lambda: written(SKY, "fits"),
    "gzipped FITS": lambda: gzip.compress(written(SKY, "fits")),
    "VOTable": lambda: written(SKY, "votable"),
    "binary VOTable": lambda: written(SKY, "votable", tabledata_format="binary2"),
    "ECSV with an array": lambda: written(SKY, "ascii.ecsv"),
    "ECSV with coordinates": lambda: written(GALACTIC, "ascii.ecsv"),
    "FITS with coordinates": lambda: written(GALACTIC, "fits"),
    "IPAC": lambda: written(FLAT, "ascii.ipac"),
    "MRT": lambda: written(FLAT, "ascii.mrt"),
    "gzipped npy": lambda: gzip.compress(npy(POINTS)),
}


@pytest.mark.parametrize("form", SAME)
def test_every_container_gives_the_same_directions(form):
    assert_same(read(SAME[form]()))


def test_a_description_that_reverses_an_angle_stops_the_reading():
    described = Table({"lon": AROUND, "lat": UP})
    described["lon"].description = "Longitude, positive west"
    assert "positive west" in refusal(written(described, "votable"))


def test_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(SAME["gzip"]())))
    np.testing.assert_allclose(axisym.read_directions("-"), POINTS)


def test_a_choice_of_sheet():
    content = workbook(**{"old": [*ROWS[:5], [10, None, "lost"]], "new data": ROWS})
    assert "'old', 'new data'" in refusal(content)
    assert "sheet 'old': line 6" in refusal(content, "--sheet OLD")
    assert "no sheet 'x'" in refusal(content, "--sheet x")
    assert_same(read(content, "--sheet 'new data'"))
    np.testing.assert_allclose(axisym.read_directions(save(content), sheet=2), POINTS)


def test_a_vizier_file_holds_several_tables():
    def part(name, header, row):
        return table(f"#RESOURCE={name}\n#Table\t{name}:\n{header}\ndeg\tdeg\n---\t---", row)

    content = "#\n" + part("a", "GLON\tGLAT", "{w}\t{s}") + part("b", "RAdeg\tDEdeg", "{a}\t{u}")
    assert "--sheet" in refusal(content)
    assert_same(read(content, "--sheet 2"))
    assert "line 36" in refusal(content + "1\tx\n", "--sheet 2")


def test_an_array_of_angles_needs_its_columns_named():
    content = npy(np.column_stack([AROUND, UP]))
    assert_same(read(content, "--longitude 1 --latitude 2"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (npy(POINTS.T), "save one direction a row"),
        (npy(POINTS[0]), "shape (3,)"),
        (npy(POINTS + 0j), "complex"),
        (npy(POINTS.astype(object)), "Object arrays"),
        (npy(POINTS)[:-8], "not a readable .npy file"),
        (gzip.compress(b"dec,inc\n1,2\n")[:-6], "gzip"),
        (b"PK\x03\x04 and no more", "not a readable .xlsx"),
        (b"\xd0\xcf\x11\xe0", "save it as .xlsx or CSV"),
        (b"# %ECSV 1.0\n# ---\n# datatype: [\nra dec\n1 2\n", "ECSV header"),
        (written(SKY, "fits")[:8700], "FITS"),
        (written(SKY, "votable")[:900], "VOTable"),
        (b'<VOTABLE><BINARY><STREAM href="rows.bin"/></BINARY></VOTABLE>', "another file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_container(content, message):
    assert message in refusal(content)


def test_packed_files_count_at_their_unpacked_size(monkeypatch):
    rows = [["dec", "inc"], *[[10, 20]] * 4000]
    for content in (gzip.compress(b"10,20\n" * 20_000), workbook(data=rows)):
        monkeypatch.setattr(containers, "LARGEST_FILE_BYTES", len(content) + 1)
        assert "unpacked: larger than the limit" in refusal(content)


def test_coordinates_have_a_limit(monkeypatch):
    monkeypatch.setattr(cartesian, "_MOST_VALUES", POINTS.size - 1)
    assert "limit of 35 coordinates" in refusal(npy(POINTS))


def test_a_line_has_a_limit():
    assert "line 2: longer than" in refusal("x,y\n" + "1," * delimited.LONGEST_LINE)
    assert "limit of 20,000 columns" in refusal("1," * 20_000 + "1")


@pytest.mark.parametrize("kind", ["fits", "votable", "ascii.ecsv", "ascii.ipac"])
@pytest.mark.parametrize("dtype", [int, float])
def test_masked_values_are_gaps(kind, dtype):
    dec = MaskedColumn([10, 20, 30], mask=[False, True, False], dtype=dtype)
    content = written(Table({"ra": [100, 110, 120], "dec": dec}), kind)
    assert "--skip-missing" in refusal(content)
    assert_same(read(content, "--skip-missing"), axisym.from_angles([10, 30], [100, 120]))


def test_a_column_in_single_precision_is_compared_as_it_was_written():
    z = MaskedColumn([0.1, 0.2, 0.1], mask=[False, False, True], dtype="f4")
    content = written(Table({"ra": [100, 110, 120], "dec": [10, 20, 30], "z": z}), "fits")
    for condition in ("z=0.1", "z<=0.1"):
        assert_same(read(content, f"--where '{condition}'"), axisym.from_angles([10], [100]))
    assert read(content, "--group z --skip-missing").skipped == 1


@pytest.mark.parametrize("size", [1, 30, 100])
def test_rows_do_not_depend_on_where_a_piece_of_the_file_ends(size, monkeypatch):
    monkeypatch.setattr(delimited, "_BLOCK", size)
    content = table("lon,lat,k,m,note", '{a},{u},1,2,"one\ntwo"') + "\n5°,n.d.,1,2,x\n"
    assert_same(read(table('# 1" cores\nlon,lat,k,m', '{a},{u},"a\n""b""\nc","d\ne"')))
    assert "line 27" in refusal(content)
    assert_same(read(content, "--skip-missing"))

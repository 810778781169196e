"""Made-up files of the kinds that people have, with p-values that were computed elsewhere."""

import io
from pathlib import Path

import pandas as pd
import pytest
from helpers import call

import axisym

CASES = Path(__file__).parent / "cases"


@pytest.mark.parametrize(
    ("name", "axis", "count", "pvalue"),
    [
        ("magic_sites.txt", (55, 350), 60, 0.58758),
        ("magic_nolatlon.txt", (55, 350), 60, 0.58758),
        ("magic_planes.txt", (50, 20), 40, 0.70183),
        ("magic_bad_flag.txt", (50, 20), 40, 0.70183),
        ("sexa.csv", (-20, 200), 60, 0.87554),
        ("units_row.csv", (-20, 200), 60, 0.87554),
        ("hour_lon.ecsv", (-20, 200), 60, 0.87554),
        ("two_longitudes_iso.csv", (90, 0), 120, 0.06725),
        ("two_longitudes.tsv", (90, 0), 120, 0.06725),
        ("format_header.txt", (90, 0), 30, 0.06487),
        ("trailing_remarks.txt", (90, 0), 20, 0.76322),
    ],
)
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_p_values(name, axis, count, pvalue):
    angles = ("8", "7") if name == "format_header.txt" else None
    points = axisym.read_directions(CASES / name, angles=angles)
    assert len(points) == count
    result = axisym.hybrid_test(points, axisym.from_angles(*axis))
    assert result.pvalue == pytest.approx(pvalue, abs=2e-5)


@pytest.mark.parametrize(
    ("name", "shown"),
    [("orbits.csv", "'q' (1.089"), ("faults_nohead.txt", "4 (53"), ("cave.csv", "'bearing' (161")],
)
def test_columns_that_only_fit_a_direction_are_listed(name, shown, capsys):
    assert shown in call(capsys, "test", CASES / name, status=2)[1]


def test_catalogues(capsys):
    def births(name):
        return pd.read_csv(io.StringIO(call(capsys, "births", CASES / name)[0]))

    found, given = births("two_longitudes.tsv"), pd.read_csv(CASES / "two_longitudes_iso.csv")
    assert found["time"].str[:10].tolist() == given["date"].tolist()
    assert found["longitude"].tolist() == given["carrington_lon"].tolist()
    assert births("srs_id.csv")["group"].tolist() == [19001, 19002, 19003, 19004]
    assert births("srs_both.csv")["longitude"].tolist() == [40, 200]

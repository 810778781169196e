"""`sunspot_births` and the public figures, called as in a notebook."""

import io
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import call, noaa_mirror

import axisym

CYCLE_24 = range(2008, 2020)


@pytest.fixture
def births():
    noaa_mirror(Path("mirror"), CYCLE_24)
    return axisym.sunspot_births("noaa", 24, mirror="mirror", directory="run")


def test_births_are_those_of_the_command_and_their_files_are_kept(births, capsys):
    printed = pd.read_csv(io.StringIO(call(capsys, "births", *Path("mirror").iterdir())[0]))
    expected = printed.query("cycle == 24").reset_index(drop=True)
    assert list(births) == list(expected)
    assert births["time"].tolist() == pd.to_datetime(expected["time"]).tolist()
    assert births["longitude"].tolist() == expected["longitude"].tolist()
    again = axisym.sunspot_births("noaa", [24], directory="run")  # with no mirror
    pd.testing.assert_frame_equal(again, births)
    assert sorted(path.name for path in Path("run").iterdir()) == ["data", "logs"]


def test_a_missing_year_or_an_unknown_cycle_is_refused():
    noaa_mirror(Path("mirror"), set(CYCLE_24) - {2013})
    with pytest.raises(FileNotFoundError, match=r"g2013\.txt"):
        axisym.sunspot_births("noaa", 24, mirror="mirror")
    with pytest.raises(ValueError, match="12"):
        axisym.sunspot_births("noaa", 12, mirror="mirror")


@pytest.mark.slow
def test_the_papers_cycles_give_its_pvalues_without_snakemake(mirror):
    code = (
        "import sys, axisym\n"
        f"births = axisym.sunspot_births(mirror={str(mirror)!r}, offline=True)\n"
        "for _, rows in births.groupby('cycle'):\n"
        "    x = axisym.from_angles(rows['latitude'], rows['longitude'])\n"
        "    print(len(x), round(axisym.hybrid_test(x, [0, 0, 1]).pvalue, 4))\n"
        "print('snakemake' in sys.modules)"
    )
    printed = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert printed.split() == ["4551", "0.0103", "5373", "0.2711", "False"]


def test_a_figure_says_when_it_shows_part_of_a_cycle(births):
    assert axisym.plot_cycle(births).get_suptitle().startswith("Cycle 24 (NOAA):")
    north = births[births["latitude"] > 0]
    assert axisym.plot_cycle(north).get_suptitle().startswith("Cycle 24 (NOAA, partial):")


def test_rows_from_a_file_in_any_order_give_the_same_density(births):
    births.sample(frac=1, random_state=0).to_csv("births.csv")
    drawn = [axisym.plot_cycle(rows) for rows in (births, pd.read_csv("births.csv"))]
    ours, theirs = (figure.axes[3].lines[1].get_ydata() for figure in drawn)  # the first quarter
    np.testing.assert_allclose(ours, theirs, atol=1e-9)


def test_figures_refuse_rows_that_they_would_mislabel(births):
    with pytest.raises(ValueError, match="one cycle"):
        axisym.plot_cycle(births.assign(cycle=np.arange(len(births)) % 2 + 23))
    with pytest.raises(ValueError, match="no column longitude"):
        axisym.plot_longitudes(births.drop(columns="longitude"))
    position = births["time"], births["latitude"], births["longitude"]
    scan = axisym.active_longitude_scan(*position, n_resamples=19, rng=0)
    with pytest.raises(ValueError, match="scan is of"):
        axisym.plot_longitudes(births[10:], scan)


def test_drawing_leaves_the_callers_style_alone():
    code = (
        "import matplotlib, numpy as np, axisym\n"
        "matplotlib.rcParams['font.size'] = 21\n"
        "figure = axisym.plot_directions(np.eye(3), [1, 1, 1])\n"
        "print(matplotlib.rcParams['font.size'], figure.axes[0].title.get_fontsize())"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == [
        "21.0",
        "9.0",
    ]

"""What `axisym test` concludes, prints and draws."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import call
from matplotlib.image import imread

import axisym
from axisym.figures.own_sample import PlottedSample, nets_figure
from axisym.figures.style import save_as
from axisym.simulation.levels import SHAPES


def test_groups_verdict_and_plot(capsys):
    rng = np.random.default_rng(0)
    latitude, longitude = rng.normal(40, 12, 40).round(2), rng.normal(100, 20, 40).round(2)
    table = pd.DataFrame({"site": ["A", "B"] * 20, "lat": latitude, "lon": longitude})
    table.to_csv("data.csv", index=False)
    printed = call(capsys, "test", "data.csv", "--json", "--group", "Site", "--plot", "signs.png")
    groups = json.loads(printed[0])["groups"]
    assert [(group["group"], group["n"]) for group in groups] == [("A", 20), ("B", 20)]
    points = axisym.from_angles(latitude, longitude)
    assert groups[1]["axis"] == pytest.approx(axisym.estimate_axis(points[1::2]).theta)
    assert Path("signs.png").read_bytes().startswith(b"\x89PNG")
    assert "is rejected" in call(capsys, "test", "data.csv", "--axis", "0,0,1")[0]


LINEATIONS = Path(__file__).parents[1] / "tables/cases/lineations.csv"
RNG = np.random.default_rng(1)


def saved(x, names=("lat", "lon"), **more):
    pd.DataFrame({**dict(zip(names, axisym.to_angles(x), strict=True)), **more}).to_csv(
        "data.csv", index=False
    )
    return "data.csv"


def as_json(capsys, *words):
    return json.loads(call(capsys, "test", *words, "--json")[0])


def as_prose(capsys, *words):
    return " ".join(call(capsys, "test", *words)[0].split())


def cluster(latitude, longitude, n, ratio=1, bearing=0, seed=0):
    """Elongated at `bearing` from the direction of rising latitude, towards rising longitude."""
    north, east = (
        axisym.from_angles(latitude + 1e-4, longitude)
        - axisym.from_angles(latitude - 1e-4, longitude),
        axisym.from_angles(0, longitude + 90),
    )
    north /= np.linalg.norm(north)
    cosine, sine = np.cos(np.radians(bearing)), np.sin(np.radians(bearing))
    basis = np.column_stack([cosine * north + sine * east, cosine * east - sine * north])
    theta = axisym.from_angles(latitude, longitude)
    return axisym.TangentElliptical(theta, 50, np.diag([ratio, 1]), basis).rvs(n, rng=seed)


def test_trend_and_plunge_are_lines_unless_told_otherwise(capsys):
    found = as_json(capsys, LINEATIONS, "--axis-angles", "8,120")
    assert [row["test"] for row in found["tests"]] == ["scatter", "location", "hybrid", "omnibus"]
    assert (found["axial"], found["tests"][2]["pvalue"]) == (True, pytest.approx(0.14157, abs=5e-6))
    assert "taken as lines" in as_prose(capsys, LINEATIONS)
    arrows = as_json(capsys, LINEATIONS, "--axis-angles", "8,120", "--no-axial")
    assert arrows["tests"][2]["pvalue"] < 1e-6
    assert "use --axial" in arrows["warnings"][0]
    by_mean = as_json(capsys, LINEATIONS, "--axis", "mean")
    assert (by_mean["estimator"], "no mean" in by_mean["notes"][-1]) == ("pca", True)


def test_southern_poles_have_a_southern_axis_with_a_cone(capsys):
    x = cluster(-76, 20, 50)
    found = as_json(capsys, saved(x))
    assert found["axis_angles"][0] == pytest.approx(-76, abs=3)
    assert found["cone"] == pytest.approx(axisym.estimate_axis(x).cone())
    assert "give it with --axis-angles" in as_prose(capsys, "data.csv")
    assert "An estimated axis" not in as_prose(capsys, "data.csv", "--axis-angles", "-76,20")


def test_the_verdict_follows_the_omnibus_test_and_names_spokes(capsys):
    longitudes = 120 * np.arange(120) + RNG.normal(0, 15, 120)
    text = as_prose(capsys, saved(axisym.from_angles(RNG.uniform(50, 80, 120), longitudes)))
    assert (
        "is rejected at the 5% level by the omnibus test: the directions gather in 3 spokes" in text
    )
    assert "not rejected at the 5% level by the hybrid" in as_prose(
        capsys, "data.csv", "--no-omnibus"
    )


def test_the_omnibus_test_gives_the_verdict_on_a_large_sample(capsys):
    np.save("x.npy", SHAPES["four_spokes"](30_000, 3, np.random.default_rng(0)))
    verdict = as_json(capsys, "x.npy")["verdict"]
    assert (verdict["test"], verdict["rejected"], verdict["harmonic"]) == ("omnibus", True, 4)


@pytest.mark.parametrize(
    ("names", "latitude", "bearing", "expected"),
    [
        (("lat", "lon"), 30, 40, 40),
        (("lat", "lon"), -50, 130, 130),
        (("inc", "dec"), 80, 90, 110),  # across the mean's declination, which is 20°
        (("inc", "dec"), 50, 0, 200),  # along it: the end that points down
    ],
)
def test_an_elongation_has_a_size_and_a_bearing(names, latitude, bearing, expected, capsys):
    x = cluster(latitude, 20, 2000, ratio=4, bearing=bearing)
    size = as_json(capsys, saved(x, names), "--no-omnibus")["asymmetry"]
    assert size["size"] == pytest.approx(4, rel=0.2)
    period = 360 if expected > 180 else 180
    assert size["bearing"] % period == pytest.approx(expected, abs=6)
    assert f"elongated {size['size']:.3g} : 1 towards {size['bearing']:03.0f}°" in size["text"]


def test_groups_end_in_holms_table_and_a_tiny_one_stops_nothing(capsys):
    x = np.vstack([cluster(40, 0, 60, ratio=9), cluster(0, 0, 2), cluster(40, 0, 30)])
    saved(x, site=["oval"] * 60 + ["tiny"] * 2 + ["round"] * 30)
    oval, tiny, circular = as_json(capsys, "data.csv", "--group", "site")["groups"]
    assert oval["pvalue_holm"] == 2 * oval["tests"][3]["pvalue"] < 0.05
    assert circular["pvalue_holm"] == circular["tests"][3]["pvalue"]
    assert (tiny["n"], tiny["tests"], tiny["pvalue_holm"]) == (2, [], None)
    table = call(capsys, "test", "data.csv", "--group", "site", "--plot", "p.svg")[0].splitlines()[
        -5:
    ]
    assert "Holm's adjustment for 2 group" in table[0]
    assert "not tested: there are too few points" in table[3]


def test_many_groups_get_p_values_fine_enough_to_survive_holm(capsys):
    x = np.vstack([cluster(40, 0, 40, ratio=50), cluster(40, 0, 6 * 5)])
    groups = as_json(
        capsys,
        saved(x, site=[0] * 40 + [*range(1, 7)] * 5),
        "--group",
        "site",
        "--axis-angles",
        "40,0",
    )["groups"]
    assert groups[0]["pvalue_holm"] < 0.002


def test_clusters_and_repeats_count_once_and_the_output_says_so(capsys):
    x, sites = SHAPES["three_a_site"](90, 3, np.random.default_rng(0)), np.arange(90) // 3
    found = as_json(capsys, saved(x, site=sites), "--cluster", "site")
    assert found["n"] == 30
    assert found["tests"][2]["pvalue"] == pytest.approx(
        axisym.hybrid_test(x, clusters=sites).pvalue
    )
    assert "90 of 180 rows repeat" in as_prose(capsys, saved(np.vstack([x, x])))


def test_rows_with_times_get_the_clustered_tests_and_nothing_that_assumes_independence(capsys):
    x, days = cluster(40, 0, 80), np.arange(80)
    found = as_json(capsys, saved(x, day=days), "--times", "day", "--plot", "p.png")
    assert (found["method"], found["verdict"]["test"]) == ("clustered", "hybrid")
    assert found["verdict"]["pvalue"] == pytest.approx(axisym.hybrid_test(x, times=days).pvalue)
    assert (found["cone"], found["asymmetry"]) == (None, None)
    assert "clustering in time" in as_prose(capsys, "data.csv", "--times", "day")
    error = call(capsys, "test", "data.csv", "--times", "day", "--omnibus", status=2)[1]
    assert "independent rows" in error


def test_skipped_rows_are_counted(capsys):
    Path(saved(cluster(40, 0, 20))).write_text(Path("data.csv").read_text() + "12,\n")
    assert as_json(capsys, "data.csv", "--skip-missing")["skipped"] == 1
    assert "1 row(s) with a missing value" in as_prose(capsys, "data.csv", "--skip-missing")


@pytest.mark.parametrize(
    "plot", ["data.svg", "./data.svg", "new/../data.svg", "soft.png", "hard.png"]
)
def test_a_plot_never_replaces_the_input(plot, capsys):
    data = Path(saved(cluster(40, 0, 20))).rename("data.svg")
    before = data.read_bytes()
    Path("soft.png").symlink_to(data)
    Path("hard.png").hardlink_to(data)
    assert "is the input file" in call(capsys, "test", data, "--plot", plot, status=2)[1]
    assert data.read_bytes() == before


def test_a_name_that_the_font_lacks_gives_one_warning(capsys, recwarn):
    saved(cluster(40, 0, 40), site=["東京", "दिल्ली"] * 20)
    error = call(capsys, "test", "data.csv", "--group", "site", "--plot", "p.png")[1]
    assert (error.count("\n"), "font lacks" in error, len(recwarn)) == (1, True, 0)


def test_the_net_is_equal_area_with_north_up_and_the_hemispheres_apart():
    x = axisym.from_angles([30, -30, 90], [90, 0, 0])
    net = nets_figure([PlottedSample("", x, x[2], 10, False)], compass=True).axes[0]
    drawn = {line.get_label(): line.get_xydata() for line in net.lines}
    radius = np.sqrt(2) * np.sin(np.radians([60, 10]) / 2)
    np.testing.assert_allclose(drawn["lower (down)"], [[radius[0], 0], [0, 0]], atol=1e-12)
    np.testing.assert_allclose(drawn["upper (up)"], [[0, radius[0]]], atol=1e-12)
    np.testing.assert_allclose(np.hypot(*drawn["95% cone"].T), radius[1])
    assert {text.get_text(): text.get_position()[1] for text in net.texts}["N"] > 1


@pytest.mark.parametrize("compass", [True, False])
def test_nothing_touches_the_edge_of_a_plot(compass):
    theta = axisym.from_angles(60, 20)
    x = axisym.TangentElliptical(theta, 3, np.eye(2)).rvs(100, rng=1)
    save_as(nets_figure([PlottedSample("", x, theta, 5)], compass=compass), Path("net.png"))
    ink = imread("net.png")[..., :3].min(axis=-1) < 1
    assert ink.sum() == ink[5:-5, 5:-5].sum() > 0

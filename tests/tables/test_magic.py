"""What MagIC says of a row decides whether it is tested, and with which others."""

import numpy as np
import pytest
from table_samples import assert_same, read, refusal, table

SITES = "tab delimited\tsites\nsite\tlat\tlon\tdir_tilt_correction\tdir_dec\tdir_inc"
GEOGRAPHIC = table(SITES, "s{i}\t44\t12\t0\t{a}\t{u}")


def specimens(heading, cell, owner="specimen"):
    return table(f"tab\t{owner}s\n{owner}\tdir_dec\tdir_inc\t{heading}", "s{i}\t{a}\t{u}\t" + cell)


def test_a_site_under_two_corrections_is_refused():
    content = GEOGRAPHIC + table("", "s{i}\t44\t12\t100\t{w}\t{s}")
    assert "0 in 12 rows, 100 in 12 rows" in refusal(content)
    assert "mixes values" in refusal(content, "--latitude dir_inc --longitude dir_dec")
    assert_same(read(content, "--where dir_tilt_correction=0"))
    assert len(read(content, "--group dir_tilt_correction").points) == 24


def test_different_sites_under_different_corrections_are_noted():
    assert "mixes values" in read(GEOGRAPHIC + "t\t44\t12\t100\t1\t2\n").notes[-1]
    # A row without a direction has no frame, and may end early.
    assert "mixes" not in str(read(GEOGRAPHIC + "s1\t44\t12\n", "--skip-missing").notes)


def test_a_file_that_was_cut_off_is_refused_though_rows_may_end_early():
    content = specimens("method_codes", "DE-BFL") + "t\t10\t2"
    assert "line 15" in refusal(content)
    assert len(read(content + "\n").points) == len(read(content + "\nu\t1\t2").points) - 1 == 13


@pytest.mark.parametrize("other", ["s1", "t"])
def test_two_components_are_not_pooled(other):
    content = specimens("dir_comp", "HT") + f"{other}\t10\t20\tLT\n"
    assert "dir_comp" in refusal(content)
    assert_same(read(content, "--where dir_comp=HT"))
    assert_same(read(content, "--where dir_comp!=LT"))


@pytest.mark.parametrize("as_csv", [False, True])
@pytest.mark.parametrize(
    ("heading", "good", "unfit"),
    [("result_quality", "g", "b"), ("method_codes", "LP-DIR-T:DE-BFL", "LP-DIR-T:DE-BFP")],
)
def test_bad_rows_and_poles_of_planes_are_left_out_and_counted(heading, good, unfit, as_csv):
    content = specimens(heading, good) + f"t\t10\t20\t{unfit}\nu\t\t\t{unfit}\n"
    if as_csv:
        content = content.partition("\n")[2].replace("\t", ",")
    found = read(content)
    assert_same(found)
    assert "left out 2 row" in str(found.notes)
    assert len(read(content, f"--where {heading}={unfit} --skip-missing").points) == 1


@pytest.mark.parametrize(("owner", "codes"), [("site", "DE-BFP"), ("sample", "DE-BFP:DE-FM-LP")])
def test_a_mean_of_planes_is_a_direction(owner, codes):
    assert_same(read(specimens("method_codes", codes, owner)))


@pytest.mark.parametrize("header", [SITES, SITES.partition("\n")[2]])
def test_a_sites_direction_counts_once(header):
    row = "s{i}\t44\t12\t0\t{a}\t{u}"
    found = read(table(header, row + "\ns{i}\t44\t12\t0\t\t\n" + row), "--skip-missing")
    assert_same(found)
    assert found.skipped == 12


def test_a_repeat_is_known_by_its_direction_and_not_by_its_spelling():
    assert len(read(GEOGRAPHIC + "t\t44\t12\t0\t1\t2\nt\t44\t12\t0\t1.0\t2.0\n").points) == 13


def test_rows_that_may_be_observations_of_their_own_are_kept():
    found = read(GEOGRAPHIC + "s1\t44\t12\t0\t1\t2\n" + "\t44\t12\t0\t1\t2\n" * 2)
    assert len(found.points) == 15
    for names in ("site,specimen_name", "location,name", "specimen,measurement"):
        tied = table(f"{names},dir_tilt_correction,dir_dec,dir_inc", "s,t{i},0,{a},{u}")
        assert len(read(tied + "s,u,0,1,2\ns,v,0,1,2\n").points) == 14


def test_a_contribution_holds_several_tables():
    places = "tab\tlocations\nlocation\tlat_s\tlon_w\nx\t44\t12\n>>>>>>>>>>\n"
    assert_same(read(places + GEOGRAPHIC))
    content = places + GEOGRAPHIC + ">>>>>>>>>>\ntab\tspecimens\ndir_dec\tdir_inc\n10\t20\n30\tx\n"
    assert "--sheet" in refusal(content)
    assert_same(read(content, "--sheet sites"))
    assert "line 23: column 'dir_inc' holds 'x'" in refusal(content, "--sheet specimens")


def test_specimens_of_one_site_are_a_cluster():
    assert read(GEOGRAPHIC).clusters is None
    assert read(specimens("site", "A")).clusters.tolist() == ["A"] * 12
    assert read(specimens("site", "A"), "--cluster none").clusters is None
    links = "".join(f"c{index}\t{'AB'[index % 2]}\n" for index in range(12))
    contribution = f"tab\tsamples\nsample\tsite\n{links}>>>>>\n" + specimens("sample", "c{i}")
    np.testing.assert_array_equal(read(contribution).clusters, ["A", "B"] * 6)


def test_the_older_data_model_marks_planes_by_their_type():
    assert_same(read(specimens("specimen_direction_type", "l") + "t\t10\t20\tp\n"))


def test_a_grade_b_is_not_bad():
    content = table("dec,inc,tilt_correction,quality", lambda u, a: f"{a},{u},100,{'AB'[u > 0]}")
    assert_same(read(content))

"""The sentences follow the tables, and the pictures follow the groups."""

import re

import numpy as np
import pytest
from made_up_cycles import independent

from axisym.csv_tables import write_rows
from axisym.figures.all_cycles import short_name, with_notes
from axisym.figures.longitudes import longitude_time_figure, nest_excess
from axisym.report.finding import answer, five_sentences, read_tables
from axisym.report.manuscript import manuscript_file, tex_text
from axisym.stats.longitudes.active_longitudes import active_longitude_scan

MEMORY = {
    **{"catalogue": "dpd", "main": True, "harmonic": 1, "cycles": 14},
    **{"time_scale": 110.2, "time_scale_lower": 69.4, "time_scale_upper": 170.3},
    **{"independent_share": 0.196, "independent_share_lower": 0.13, "independent_share_upper": 0.3},
    **{"groups_per_cycle": 3860, "independent_groups": 757},
    **dict.fromkeys(["within", "beyond", "across"], 0.001),
    **dict.fromkeys(["within_error", "beyond_error", "across_error"], 0.001),
}


def pooled(mode, pvalue, main=True, bound=0.05901):
    key = {"catalogue": "dpd" if main else "noaa", "main": main, "mode": mode, "weights": "none"}
    extent = {"first_cycle": 11, "last_cycle": 24, "cycles": 14, "n": 51295}
    return key | extent | {"pvalue": pvalue, "share_bound": bound, "rate": -0.2, "shear": 2.5}


def series(cycle, catalogue="dpd", main=True, **columns):
    return {"catalogue": catalogue, "cycle": cycle, "complete": True, "main": main} | columns


def question(cycle, name, pvalues, **columns):
    adjusted = dict(zip(("pvalue", "pvalue_holm", "pvalue_holm_all"), pvalues, strict=True))
    return series(cycle, question=name, **adjusted, **columns)


def pole_tests(cycle, plain, clustered, **columns):
    columns |= {"axis": "pole", "n": 4551, "pvalue": plain, "pvalue_clustered": clustered}
    return [series(cycle, test=test, **columns) for test in ("location", "scatter", "hybrid")]


def write(folder, tables):
    for name, rows in tables.items():
        write_rows(folder / f"{name}.csv", rows)
    return folder


def cycles_folder(folder, **changed):
    tables = {
        "memory_scale": [MEMORY],
        "pooled_choices": [pooled(2, 0.4), pooled(1, 0.88), pooled(2, 0.001, main=False)],
        "pooled_study": [],
        "tests": pole_tests(22, 0.0125, 0.3),
        "questions": [question(cycle, "location", (0.3, 1, 1)) for cycle in (15, 22, 25)],
        "coverage": [series(22, end="1996-08", from_archive=0), series(25, end="", from_archive=0)],
    }
    return write(folder, tables | changed)


@pytest.fixture
def sentences(tmp_path):
    def of(**changed):
        found = five_sentences(cycles_folder(tmp_path, **changed))
        assert len(found) == 5
        for text in found:
            assert text.endswith(".")
            assert not re.search(r" [,.;]|\. | None|nan\b|\binf\b", text)
        return found

    return of


def test_a_null_result(sentences):
    memory, lasting, bound, paper, cycles = sentences()
    assert re.search("110 days .*69 to 170.*3,900 .*760", memory)
    assert re.search(r"no pair .*0\.40.* no single .*0\.88", lasting)
    assert "at most 6.0%" in bound  # A limit of 5.901% is rounded up.
    assert re.search(r"0\.013.* not significant .*0\.30", paper)
    assert re.search("None of the 3 cycles .*cycle 25 does not", cycles)


@pytest.mark.parametrize("pair", [0.01, 0.4])
@pytest.mark.parametrize("single", [0.01, 0.4])
def test_only_what_is_not_significant_is_denied(sentences, pair, single):
    text = sentences(pooled_choices=[pooled(2, pair), pooled(1, single)])[1]
    assert ("no pair" in text, "no single" in text) == (pair > 0.05, single > 0.05)


@pytest.mark.parametrize(
    ("plain", "clustered", "words"),
    [
        (0.01, 0.0498, r"still significant.*0\.0498"),
        (0.01, 0.05004, r"not significant.*0\.05004"),
        (0.3, 0.4, "finds no .* nor does"),
        (0.3, 0.01, "finds no .* but"),
        (0.01, None, "too short"),
    ],
)
def test_cycle_22(sentences, plain, clustered, words):
    assert re.search(words, sentences(tests=pole_tests(22, plain, clustered))[3])


def test_a_cycle_stands_out_once_and_a_check_not_at_all(sentences):
    questions = [
        question(15, "window_scan", (0.002, 0.03, 0.2)),
        question(15, "location", (0.0001, 0.0015, 0.01)),
        question(17, "scatter", (0.003, 0.04, 0.3)),
        question(24, "location", (0.04, 0.5, 1)),
        question(24, "location", (0.001, 0.01, 0.04), catalogue="noaa", main=False),
    ]
    text = sentences(questions=questions)[4]
    assert re.search("cycles 15 and 17 stand out .*only cycle 15 ", text)
    assert "24" not in text
    text = sentences(questions=questions[2:])[4]
    assert re.search(r"only cycle 17 .* two opposite .*0\.040.* but not if", text)


def test_one_short_cycle_of_a_users_own_claims_nothing(sentences):
    found = sentences(
        memory_scale=[MEMORY | {"catalogue": "mine", "time_scale": None}],
        pooled_choices=[],
        tests=pole_tests(24, 0.001, None, catalogue="mine"),
        questions=[],
    )
    assert not re.search(r"p =|%|days", " ".join(found))


def test_a_time_scale_without_an_upper_limit(sentences):
    assert "69 or more" in sentences(memory_scale=[MEMORY | {"time_scale_upper": np.inf}])[0]


def test_a_running_cycle_that_stands_out_gets_its_caveat(sentences):
    text = sentences(questions=[question(25, "scatter", (0.01, 0.01, 0.01))])[4]
    assert re.search("the only one tested, shows two .*every month", text)


def cycle_answer(folder, pvalue, all_looks=None, days=3000):
    fit = {"amplitude": 0.1, "amplitude_lower": 0.01, "amplitude_upper": 0.19, "longitude": 30}
    look = {"test": "hybrid", "date": "2023-05-31", "pvalue_clustered": 0.001}
    tables = {
        "tests": pole_tests(25, 0.001, pvalue),
        "asymmetry": [fit | {"mode": mode, "days": days} for mode in (1, 2) if pvalue],
        "looks": [look | {"pvalue_all_looks": all_looks}] if all_looks else [],
    }
    return answer(write(folder, tables))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((0.3,), "show no favoured"),
        ((0.04,), "favour some"),
        ((0.04, 0.4), r"0\.040.* not significant .*every month.*0\.40"),
        ((0.001, 0.02), r"favour some .*even allowing .*0\.020"),
        ((0.3, 0.02), "up to 2023-05-31 favoured .* so far do not"),
        ((None,), "no p-value"),
        ((0.001, None, 200), "less than a year"),
    ],
)
def test_a_cycles_answer(tmp_path, arguments, words):
    assert re.search(words, cycle_answer(tmp_path, *arguments)[0])


def test_a_peak_is_named_only_if_it_is_significant(tmp_path):
    assert "30° and 210°" in cycle_answer(tmp_path, 0.04)[2]
    assert "°" not in " ".join(cycle_answer(tmp_path, 0.06))


def manuscript(folder, **changed):
    tables = read_tables(cycles_folder(folder, **changed).iterdir())
    names = ["main.tex", "numbers.tex", "finding.tex", "table_cycles.tex", "references.bib"]
    return {name: manuscript_file(name, tables, None) for name in names}


@pytest.mark.parametrize(
    "changed",
    [
        {},
        {
            "memory_scale": [],
            "pooled_choices": [],
            "tests": pole_tests(9, 0.3, None, catalogue="my_own"),
        },
    ],
)
def test_the_manuscript_has_no_number_of_its_own_and_lacks_no_macro_or_reference(tmp_path, changed):
    files = manuscript(tmp_path, **changed)
    body = files["main.tex"].partition(r"\begin{document}")[2]
    defined = set(re.findall(r"\\newcommand\{\\(\w+)", files["numbers.tex"]))
    assert set(re.findall(r"\\([A-Z][A-Za-z]+)", body)) - {"Omega", "Big"} <= defined
    cited = {key for keys in re.findall(r"\\cite[tp]\{(.*?)\}", body) for key in keys.split(",")}
    assert cited == set(re.findall(r"@\w+\{(\w+),", files["references.bib"]))
    assert ("baranyi2016" in cited) == (not changed)
    prose = re.sub(r"\\cite[tp]\{.*?\}|\$.*?\$|\\\[.*?\\\]|[\d.]+(pt|\\textwidth)", "", body)
    assert not re.search(r"\d", prose)
    assert all(text.isascii() and "my_own" not in text for text in files.values())


def test_text_stays_text_in_tex():
    assert tex_text(r"\input{a_b} 5% $&#") == r"\textbackslash{}input\{a\_b\} 5\% \$\&\#"
    assert tex_text("p = 2.8e-06") == r"p = $2.8\times10^{-6}$"


def test_a_short_name_marks_the_change_of_observatory():
    rows = [{"catalogue": "dpd", "cycle": n, "complete": n < 24} for n in (19, 20, 24)]
    assert list(map(short_name, rows)) == ["GPR 19", "DPD 20†", "DPD 24*"]
    assert with_notes("Cycle", rows) == "Cycle (* cycle covered in part; † GPR, DPD from 1974)"
    assert with_notes("Cycle", rows[:1]) == "Cycle"


def test_the_shading_is_in_standard_errors_and_peaks_at_a_nest():
    rng = np.random.default_rng(0)
    days, _, longitudes = independent(rng, 4000)
    grid = np.arange(0, 3600, 20), np.arange(0, 360, 5)
    assert nest_excess(days, longitudes, *grid).std() == pytest.approx(1, abs=0.06)
    nest = rng.uniform(950, 1050, 40), rng.normal(0, 5, 40) % 360
    excess = nest_excess(np.append(days, nest[0]), np.append(longitudes, nest[1]), *grid)
    longitude, day = np.unravel_index(excess.argmax(), excess.shape)
    assert grid[1][longitude] in (355, 0, 5)
    assert grid[0][day] == pytest.approx(1000, abs=40)


def test_the_drawn_track_runs_through_the_planted_groups_of_its_hemisphere():
    rng = np.random.default_rng(0)
    days, latitudes, longitudes = independent(rng, 600)
    longitudes = np.where(latitudes < 0, 100 - 0.3 * days, longitudes)
    dates = np.datetime64("1970-01-01") + (days * 86400).astype("m8[s]")
    scan = active_longitude_scan(dates, latitudes, longitudes, n_resamples=39, rng=0)
    north, south = longitude_time_figure(dates, latitudes, longitudes, scan).axes[:2]
    assert (len(north.lines), len(south.lines)) == (1, 2)
    (dot_years, dots), (years, track) = (line.get_data() for line in south.lines)
    beside = track[np.searchsorted(years, dot_years).clip(max=len(years) - 1)]
    assert np.nanmax(np.abs((beside - dots + 180) % 360 - 180)) < 2


def test_no_track_is_drawn_for_a_scan_that_is_not_significant():
    days, latitudes, longitudes = independent(np.random.default_rng(0), 600)
    scan = active_longitude_scan(days, latitudes, longitudes, n_resamples=39, rng=0)
    assert scan.pvalue > 0.05
    north, south, *maps = longitude_time_figure(days, latitudes, longitudes, scan).axes
    assert (len(north.lines), len(south.lines)) == (1, 1)
    assert not any(line.get_marker() == "o" for axes in maps for line in axes.lines)

"""The sentences follow the tables, and the pictures follow the groups."""

import re

import numpy as np
import pytest
from made_up_cycles import independent

from axisym.figures.cycle_marks import short_name, with_notes
from axisym.figures.longitudes import longitude_time_figure, nest_excess
from axisym.report import choice_findings, conclusions
from axisym.report.window_findings import window_findings
from axisym.stats.longitudes.active_longitudes import active_longitude_scan
from axisym.sunspots.groups import Groups
from axisym.sunspots.windows import window_tables


def row(cycle, catalogue="dpd", **columns):
    return {"catalogue": catalogue, "cycle": str(cycle), "complete": "True"} | {
        name: str(value) for name, value in columns.items()
    }


def test_whatever_survives_is_named():
    def answer(cycle, question, pvalues, catalogue="dpd"):
        columns = dict(zip(("pvalue", "pvalue_holm", "pvalue_holm_all"), pvalues, strict=True))
        return row(cycle, catalogue, question=question, **columns)

    questions = [
        answer(20, "scatter", (0.001, 0.01, 0.03)),
        answer(23, "window_scan", (0.004, 0.04, 0.12)),
        answer(23, "window_scan", (0.3, 0.3, 0.9), "mine"),
        answer(22, "location", (0.02, 0.2, 0.6)),
    ]
    scans = [row(23, scan="window", start="2001-07-17", end="2004-07-17")]
    text = conclusions.survivors(questions, scans)
    assert "3 kinds of test" in text
    assert "2 results survive: the scatter test in cycle 20 (GPR, DPD from 1974)" in text
    assert "the window scan in cycle 23 (DPD) from 2001-07 to 2004-07" in text
    assert "In cycle 23 (mine), the window scan is not significant (p = 0.3000)" in text
    assert text.endswith("as well leaves the scatter test in cycle 20 (GPR, DPD from 1974).")
    assert "cycle 22" not in text
    assert conclusions.survivors(questions[2:], scans).endswith("none is significant in any cycle.")


def test_equal_counts_do_not_hide_a_changed_verdict():
    pvalues = {(22, "all"): 0.01, (22, "no_east_limb"): 0.35}
    pvalues |= {(19, "all"): 0.2, (19, "no_east_limb"): 0.03}
    choices = [
        row(cycle, choice=choice, test="location", pvalue=pvalue, pvalue_clustered=0.5)
        for (cycle, choice), pvalue in pvalues.items()
    ]
    tables = {"choices": choices, "selection": [row(22, east_limb_share=0.3)]}
    tables |= {"active_longitude_choices": [], "combined": []}
    text = choice_findings.east_limb_findings(tables, 60)[1]
    assert "no longer rejects in cycle 22 (DPD) with p = 0.3500." in text
    assert "newly rejects in cycle 19 (GPR) with p = 0.0300." in text


def test_a_combined_answer_that_survives_under_another_choice_is_named():
    def answer(choice, pvalue, adjusted):
        pvalues = {"pvalue": pvalue, "pvalue_holm": adjusted}
        return row("", "noaa", choice=choice, question="covariance", cycles="22 23", **pvalues)

    combined = [answer("all", 0.3, 1), answer("north", 0.02, 0.08), answer("south", 0.01, 0.04)]
    text = conclusions.over_all_cycles(combined)
    assert "give 2 more combined answers" in text
    assert text.endswith("in NOAA for the south (p = 0.0400, adjusted for 1 kind).")
    assert conclusions.over_all_cycles(combined[:2]).endswith("no kind of test is significant.")


@pytest.mark.parametrize(
    ("outside", "reading"),
    [(0, "0.00 at .* lies mostly in"), (0.4, "0.40 at 160° outside it, .* is not confined to")],
)
def test_an_excess_is_put_in_its_window_only_if_it_is_weak_outside(outside, reading):
    def longitudes(amplitude):  # the quantiles of 1 + amplitude · cos(longitude - 160°)
        grid = np.linspace(0, 2 * np.pi, 10001)
        wanted = (np.arange(500) + 0.5) * 2 * np.pi / 500
        return 160 + np.degrees(np.interp(wanted, grid + amplitude * np.sin(grid), grid))

    def series(catalogue, inside):
        times = np.repeat(np.array(["2013-01-01T12", "2013-01-02"], "M8[s]"), 500)
        both = np.concatenate([longitudes(inside), longitudes(outside)])
        return Groups({"catalogue": catalogue, "cycle": 24}, both, times, *[both] * 4)

    window = {"catalogue": "noaa", "cycle": 24, "start": "2012-01-01", "end": "2013-01-01"}
    every = [series("dpd", 0.3), series("noaa", 0.5)]
    found = window_tables(every, [window | {"scan": "window"}])["windows"]
    nests = [row("", test="window_scan", kappa=0, lifetime=730, rejections=1, replications=4)]
    firm = [row(24, "noaa", question="window_scan")]
    text, _ = window_findings(firm, [row(**each) for each in found], nests)
    assert re.search(f"0.50 at 160° inside the window and {reading}", text)
    assert text.endswith("DPD has 0.30 at 160°.")


def test_only_a_null_result_sets_a_limit():
    def scan(cycle, pvalue, share):
        shares = {"detectable_share": share, "detectable_share_of_hemisphere": ""}
        return row(cycle, pvalue=pvalue, pvalue_holm=min(1, 4 * pvalue), **shares)

    active = [scan(21, 0.002, 0.1), scan(22, 0.5, 0.2), scan(23, 0.7, 0.3), scan(24, 0.9, "")]
    found, limits = conclusions.on_active_longitudes(active), conclusions.limits(active)
    assert "significant in 1 of 4 series of groups: cycle 21 (DPD) with p = 0.0020" in found
    assert found.endswith("leaves 1.")
    assert limits.startswith("Where the scan finds nothing, no pair")
    assert "more than 20% to 30% of the groups" in limits
    assert "The groups of 1 series are too few" in limits
    assert conclusions.limits(active[:1]) == ""
    assert "too few to rule out" in conclusions.limits(active[3:])


def test_a_verdict_that_hangs_on_the_terms_is_said():
    terms = [
        row(cycle, axis="pole", test="location", terms=count, pvalue_clustered_holm=pvalue)
        for cycle, pvalues in {22: (0.01, 0.2, 0.03), 23: (0.01, 0.01, 0.3)}.items()
        for count, pvalue in zip((3, 6, 12), pvalues, strict=True)
    ]
    (text,) = choice_findings.terms_findings(terms, terms[1::3], 6)
    assert text.endswith("another: the location test in cycle 22 (DPD), with 3 and 12 terms.")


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

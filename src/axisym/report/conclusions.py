"""What a run of every cycle finds, worded from its tables."""

from pathlib import Path
from statistics import median

from axisym.catalogues.known import PAPER_CATALOGUE, PAPER_CYCLES, catalogue_title
from axisym.catalogues.records import cycle_title
from axisym.csv_tables import is_true, read_rows
from axisym.report.phrases import (
    CHOICES,
    QUESTIONS,
    Row,
    Rows,
    count,
    is_significant,
    listed,
    of_several_cycles,
    pvalue_text,
    rejection_rate,
    same_series,
    series_name,
    significant,
    span,
    where,
)

_LEVEL_BOUND = 0.08
_SHORT_NEST_DAYS = 180


def first_lines(folder: str | Path = "results/cycles") -> list[str]:
    """The answer, for the terminal, the README and the top of the report."""
    active, questions, scans, combined = (
        read_rows(Path(folder, f"{name}.csv"))
        for name in ("active_longitudes", "questions", "scans", "combined")
    )
    lines = [on_active_longitudes(active), survivors(questions, scans), limits(active)]
    return [line for line in [*lines, over_all_cycles(combined)] if line]


def _least(rows: Rows, column: str = "pvalue") -> str:
    return pvalue_text(min(float(row[column]) for row in rows))


def on_active_longitudes(active: Rows) -> str:
    if not active:
        return "No cycle has enough groups and dates for the scan for active longitudes."
    series = f"{len(active)} series of groups"
    if not (found := significant(active)):
        return (
            f"The scan for active longitudes that last a cycle, fixed or drifting, finds none in "
            f"{series} (least p = {_least(active)})."
        )
    names = listed(f"{series_name(row)} with p = {pvalue_text(row['pvalue'])}" for row in found)
    caveat = " In a partial cycle of under five years, nests alone make the scan reject too often."
    return (
        f"The scan for active longitudes is significant in {len(found)} of {series}: {names}. "
        f"Allowing for the number of cycles leaves {count(significant(found, 'pvalue_holm'))}."
        + caveat
        * any(not is_true(row["complete"]) for row in found)
    )


def _survivor(row: Row, scans: Rows) -> str:
    windows = where(same_series(scans, row), scan="window") * (row["question"] == "window_scan")
    dates = "".join(f" from {found['start'][:7]} to {found['end'][:7]}" for found in windows)
    return (
        f"the {QUESTIONS[row['question']]} in {series_name(row)}{dates}, "
        f"with adjusted p = {pvalue_text(row['pvalue_holm'])}"
    )


def survivors(questions: Rows, scans: Rows) -> str:
    """Every result that survives clustering and Holm's adjustment over its catalogue's cycles."""
    if not questions:
        return "No cycle has enough distinct dates for a test that allows for clustering."
    kinds = len({row["question"] for row in questions})
    opening = (
        f"We tried {kinds} kinds of test about the Sun's axis on each series, which is one cycle "
        "in one catalogue. Allowing for clustering and for the number of cycles,"
    )
    if not (firm := significant(questions, "pvalue_holm")):
        return f"{opening} none is significant in any cycle."
    if firmest := significant(firm, "pvalue_holm_all"):
        left = listed(f"the {QUESTIONS[r['question']]} in {series_name(r)}" for r in firmest)
    else:
        left = f"none (least p = {_least(firm, 'pvalue_holm_all')})"
    cycles = len({row["cycle"] for row in firm})
    number = f"{len(firm)} results survive" if len(firm) > 1 else "1 result survives"
    number += f", in {cycles} cycle{'s' * (cycles > 1)}" * (cycles < len(firm))
    doubts = "".join(
        f" In {series_name(row)}, the {QUESTIONS[row['question']]} is not significant "
        f"(p = {pvalue_text(row['pvalue'])})."
        for row in questions
        if where(firm, cycle=row["cycle"], question=row["question"])
        and not is_significant(row["pvalue"])
    )
    return (
        f"{opening} {number}: {'; '.join(_survivor(row, scans) for row in firm)}.{doubts} "
        f"Allowing for the {kinds} kinds as well leaves {left}."
    )


def limits(active: Rows) -> str:
    """What the null results exclude. A series whose scan is significant sets no limit."""
    null = [row for row in active if not is_significant(row["pvalue"])]
    shares, one_sided = (
        [float(row[column]) for row in null if row[column]]
        for column in ("detectable_share", "detectable_share_of_hemisphere")
    )
    if not shares:
        return "The groups are too few to rule out a pair of longitudes of any strength." * bool(
            null
        )
    text = (
        f"{'Where the scan finds nothing, no' if len(null) < len(active) else 'No'} pair of "
        f"longitudes that lasts a cycle holds more than {span(shares)} of the groups"
    )
    if len(set(shares)) > 1:
        text += f", depending on the series (median {median(shares):.0%})"
    text += ": the scan would have found such a pair 80% of the time."
    if one_sided:
        text += f" For a pair in one hemisphere, the limit is {span(one_sided)} of its groups."
    if len(shares) < len(null):
        text += f" The groups of {len(null) - len(shares)} series are too few to set a limit."
    return f"{text} A weaker pair is not ruled out."


def over_all_cycles(combined: Rows) -> str:
    rows = of_several_cycles(where(combined, choice="all"))
    if not rows:
        return ""

    def named(row: Row) -> str:
        return f"{catalogue_title(row['catalogue'])} (p = {pvalue_text(row['pvalue'])})"

    def tests(chosen: Rows) -> str:
        return listed(f"the {QUESTIONS[row['question']]} in {named(row)}" for row in chosen)

    text = "Combining each catalogue's cycles, "
    if found := significant(rows):
        firm = significant(found, "pvalue_holm")
        text += (
            f"{tests(found)} {'are' if len(found) > 1 else 'is'} significant; allowing for the "
            f"kinds of test leaves {tests(firm) if firm else 'none'}."
        )
    else:
        text += "no kind of test is significant."
    if active := [row for row in where(rows, question="active_longitudes") if row not in found]:
        text += f" The scan for active longitudes finds none in {listed(map(named, active))}."
    return text + _under_other_choices([row for row in combined if row["choice"] != "all"])


def _under_other_choices(combined: Rows) -> str:
    rows = of_several_cycles(combined)
    if not (firm := significant(rows, "pvalue_holm")):
        return ""

    def named(row: Row) -> str:
        kinds = len(where(rows, catalogue=row["catalogue"], choice=row["choice"]))
        return (
            f"the {QUESTIONS[row['question']]} in {catalogue_title(row['catalogue'])} "
            f"{CHOICES[row['choice']]} (p = {pvalue_text(row['pvalue_holm'])}, adjusted for "
            f"{kinds} kind{'s' * (kinds > 1)})"
        )

    return (
        f" Other choices of groups give {len(rows)} more combined answers. Allowing for the kinds "
        "of test that each choice gets, but not for the choices, leaves "
        f"{listed(map(named, firm))}."
    )


def about_pole(tests: Rows, test: str = "location") -> Rows:
    return where(tests, axis="pole", test=test)


def headline(tests: Rows) -> str:
    """The paper's location test alone. `first_lines` has the whole answer."""
    rows = about_pole(tests)
    return (
        f"The paper's location test, which takes groups as independent, rejects symmetry in "
        f"{count(significant(rows))} of {len(rows)} series. Allowing for clustering, that test "
        f"rejects it in {count(significant(rows, 'pvalue_clustered'))}."
    )


def on_the_paper(tests: Rows) -> list[str]:
    sentences = []
    for cycle in PAPER_CYCLES:
        rows = where(about_pole(tests), cycle=str(cycle))
        for ours in where(rows, catalogue=PAPER_CATALOGUE):
            rejects = is_significant(ours["pvalue"])
            others = "".join(
                f" {catalogue_title(other['catalogue'])}'s data "
                f"{'repeat' if is_significant(other['pvalue']) == rejects else 'do not repeat'} "
                f"this (p = {pvalue_text(other['pvalue'])})."
                for other in rows
                if other is not ours
            )
            survives = is_significant(ours["pvalue_clustered"])
            sentences.append(
                f"{cycle_title(ours)}: symmetry is {'' if rejects else 'not '}rejected "
                f"(p = {pvalue_text(ours['pvalue'])}).{others} Allowing for clustering, the "
                f"asymmetry is {'' if survives else 'not '}significant "
                f"(p = {pvalue_text(ours['pvalue_clustered'])})."
            )
    return sentences


def _rates(rows: Rows) -> str:
    return span(map(rejection_rate, rows), 1)


def _short_lived(rows: Rows) -> Rows:
    return [row for row in rows if int(row["lifetime"]) <= _SHORT_NEST_DAYS]


def nest_findings(nests: Rows) -> list[str]:
    null = [row for row in nests if float(row["kappa"]) == 0 and row["nest_size"] != "1"]
    short = _short_lived(null)
    plain = where(short, method="plain", test="location")
    clustered = [r for r in where(short, method="clustered") if "scan" not in r["test"]]
    broken = [r for r in where(null, method="clustered") if rejection_rate(r) >= _LEVEL_BOUND]
    lone = where(nests, nest_size="1", test="location", kappa="0.08")
    power = {row["method"]: rejection_rate(row) for row in lone}
    return [
        f"On symmetric cycles whose nests last up to {_SHORT_NEST_DAYS} days, the plain location "
        f"test rejects {_rates(plain)} of the time, the clustered tests {_rates(clustered)}, and "
        f"the rate and window scans {_rates([row for row in short if 'scan' in row['test']])} "
        f"({int(nests[0]['replications']):,} cycles a design).",
        f"A clustered test or scan first reaches 8% with nests of "
        f"{min(int(row['lifetime']) for row in broken)} days, and at worst rejects "
        f"{max(map(rejection_rate, broken)):.0%}."
        if broken
        else "No clustered test or scan reaches 8% at any lifetime tried.",
        f"The price is power: against independent groups with κ = 0.08, the location test's falls "
        f"from {power['plain']:.0%} to {power['clustered']:.0%}.",
    ]


def scan_study_findings(study: Rows) -> list[str]:
    null = where(study, planted="")
    short = _short_lived(null)
    longer = listed(
        f"{rejection_rate(row):.1%} with nests of {row['lifetime']} days"
        for row in null
        if row not in short
    )
    strongest = where(study, share=max((row["share"] for row in study), key=float))
    return [
        f"On symmetric cycles whose nests last up to {_SHORT_NEST_DAYS} days, the scan for active "
        f"longitudes rejects {_rates(short)} of the time "
        f"({int(short[0]['replications']):,} cycles a design). It rejects {longer}.",
        f"With {float(strongest[0]['share']):.0%} of the groups on two drifting longitudes, it "
        f"rejects {_rates(where(strongest, planted='singly'))} of the time if they were moved "
        f"there singly, and {_rates(where(strongest, planted='nests'))} if they kept their nests "
        f"({int(strongest[0]['replications']):,} cycles a design).",
    ]

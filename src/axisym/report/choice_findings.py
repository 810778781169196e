"""What the east limb, the areas, the number of terms and the catalogue do to the result."""

from axisym.catalogues.known import catalogue_title
from axisym.report.phrases import (
    QUESTIONS,
    Rows,
    count,
    listed,
    of_several_cycles,
    pvalue_text,
    same_series,
    series_name,
    significant,
    span,
    where,
)

Tables = dict[str, Rows]


def _changed_verdicts(whole: Rows, chosen: Rows) -> str:
    """Equal counts may hide that one series stops rejecting and another starts."""
    before, now = significant(whole), significant(chosen)
    changes = {
        "no longer rejects": [row for row in chosen if row not in now and same_series(before, row)],
        "newly rejects": [row for row in now if not same_series(before, row)],
    }
    text = ""
    for change, rows in changes.items():
        names = [f"{series_name(row)} with p = {pvalue_text(row['pvalue'])}" for row in rows]
        text += f" The plain test {change} in {listed(names)}." if names else ""
    return text


def _effects(tables: Tables, choice: str, opening: str) -> list[str]:
    """Rejections with this choice against those with all groups, in the series that have both."""
    location = where(tables["choices"], test="location")
    if not (chosen := where(location, choice=choice)):
        return []
    whole = [row for row in where(location, choice="all") if same_series(chosen, row)]
    plain, clustered = (
        (count(significant(chosen, column)), count(significant(whole, column)))
        for column in ("pvalue", "pvalue_clustered")
    )
    sentences = [
        f"{opening}, the plain location test rejects in {plain[0]} of {len(chosen)} series, "
        f"against {plain[1]} before, and the clustered one in {clustered[0]}, against "
        f"{clustered[1]}.{_changed_verdicts(whole, chosen)}"
    ]
    if scans := where(tables["active_longitude_choices"], choice=choice):
        found = [
            f"{series_name(row)} with p = {pvalue_text(row['pvalue'])}, or "
            f"{pvalue_text(row['pvalue_holm'])} allowing for the number of cycles"
            for row in significant(scans)
        ]
        outcome = f"significant in {'; and in '.join(found)}" if found else "nowhere significant"
        sentences.append(f"The scan for active longitudes is then {outcome}.")
    combined = of_several_cycles(where(tables["combined"], choice=choice))
    if passing := significant(combined):
        names = listed(
            f"the {QUESTIONS[row['question']]} in {catalogue_title(row['catalogue'])} "
            f"(p = {pvalue_text(row['pvalue'])})"
            for row in passing
        )
        sentences.append(
            f"Of {len(combined)} answers combined over cycles, {len(passing)} "
            f"{'are' if len(passing) > 1 else 'is'} significant: {names}. Allowing for the kinds "
            f"of test leaves {count(significant(passing, 'pvalue_holm'))}."
        )
    elif combined:
        sentences.append("No answer combined over cycles is significant.")
    return sentences


def east_limb_findings(tables: Tables, east_limb: float) -> list[str]:
    shares = [float(r["east_limb_share"]) for r in tables["selection"] if r["east_limb_share"]]
    if not shares:
        return ["No catalogue gives the distance from the central meridian."]
    return [
        f"{span(shares)} of a series' groups are first seen more than {east_limb:g}° east of the "
        "central meridian. Most of these were born out of sight, up to two weeks earlier, or are "
        "old groups come round again under a new number.",
        *_effects(tables, "no_east_limb", "Without them"),
    ]


def area_findings(tables: Tables) -> list[str]:
    sentences = _effects(tables, "greatest_area", "With each group weighted by its greatest area")
    if archived := [row for row in tables["selection"] if int(row["from_archive"])]:
        names = listed(
            f"{int(row['with_greatest_area']) / int(row['n']):.0%} of the groups of "
            f"{series_name(row)}"
            for row in archived
        )
        sentences.append(
            "The authors' archive has first observations only, so its groups have no greatest "
            f"area and are left out. The weighted tests therefore see only {names}: they test "
            "the years read from raw rows, not the whole cycle."
        )
    return sentences or ["No catalogue gives enough areas to weight its groups."]


def terms_findings(terms: Rows, tests: Rows, chosen: int) -> list[str]:
    """The tests that survive Holm's adjustment with another number of terms, but not ours."""
    already = significant(where(tests, axis="pole"), "pvalue_clustered_holm")
    found: dict[str, list[str]] = {}
    for row in significant(terms, "pvalue_clustered_holm"):
        if not where(same_series(already, row), test=row["test"]):
            name = f"the {QUESTIONS[row['test']]} in {series_name(row)}"
            found.setdefault(name, []).append(row["terms"])
    if not found:
        return ["No other number of terms lets a further test survive Holm's adjustment."]
    names = "; ".join(f"{name}, with {listed(counts)} terms" for name, counts in found.items())
    return [
        f"The verdict depends on the number of terms, which is set to {chosen}. These would "
        f"survive Holm's adjustment over the cycles with another: {names}."
    ]


def overlap_findings(tests: Rows) -> list[str]:
    if not tests:
        return []
    judged = [row for row in tests if row["agree_clustered"]]
    return [
        f"On the dates that both cover, two catalogues give the same verdict at 5% in "
        f"{len(where(tests, agree='True'))} of {len(tests)} plain tests, and in "
        f"{len(where(judged, agree_clustered='True'))} of {len(judged)} clustered ones."
    ]

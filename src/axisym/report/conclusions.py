"""Sentences worded from a run's numbers. All concern the location test about the pole."""

from axisym.sunspots.cycles import catalogue_title, cycle_title

Rows = list[dict[str, str]]
ALPHA = 0.05
_LEVEL_BOUND = 0.08


def pvalue_text(value: str | float | None) -> str:
    if value in ("", None):
        return "–"
    number = float(value or 0)
    return f"{number:.4f}" if number >= 1e-4 else f"{number:.1e}" if number else "<1e-300"


def _below(rows: Rows, column: str) -> Rows:
    return [row for row in rows if row[column] and float(row[column]) < ALPHA]


def _named(rows: Rows) -> str:
    names = [row["cycle"] + ("" if row["complete"] == "True" else " (partial)") for row in rows]
    if len(names) < 2:
        return f"cycle {names[0]}" if names else "no cycle"
    return f"cycles {', '.join(names[:-1])} and {names[-1]}"


def about_pole(tests: Rows, test: str = "location") -> Rows:
    return [row for row in tests if (row["axis"], row["test"]) == ("pole", test)]


def _by_catalogue(rows: Rows) -> dict[str, Rows]:
    names = dict.fromkeys(row["catalogue"] for row in rows)
    return {catalogue_title(name): [r for r in rows if r["catalogue"] == name] for name in names}


def cycle_findings(tests: Rows, test: str = "location") -> list[str]:
    return [
        f"{name}, {len(rows)} cycle{'s' * (len(rows) > 1)}: at 5% the plain {test} test rejects "
        f"symmetry in {_named(_below(rows, 'pvalue'))}, and after Holm's adjustment in "
        f"{_named(_below(rows, 'pvalue_holm'))}. Allowing for clustering it rejects in "
        f"{_named(_below(rows, 'pvalue_clustered'))}, and with both in "
        f"{_named(_below(rows, 'pvalue_clustered_holm'))}."
        for name, rows in _by_catalogue(about_pole(tests, test)).items()
    ]


def headline(tests: Rows) -> str:
    rows = about_pole(tests)
    plain, firm = _below(rows, "pvalue"), _below(rows, "pvalue_clustered_holm")
    return (
        f"Of {len(rows)} series of groups, the paper's location test finds {len(plain)} "
        "asymmetric; "
        f"{len(firm) or 'none'} remain{'s' * (len(firm) < 2)} so once clustering and the number of "
        "cycles are allowed for."
    )


def on_the_paper(tests: Rows) -> list[str]:
    rows = {(row["catalogue"], row["cycle"]): row for row in about_pole(tests)}
    sentences = []
    for cycle in ("22", "23"):
        if not (ours := rows.get(("dpd", cycle))):
            continue
        rejects = bool(_below([ours], "pvalue"))
        text = (
            f"{cycle_title(ours)}: symmetry is {'' if rejects else 'not '}rejected "
            f"(p = {pvalue_text(ours['pvalue'])})."
        )
        if other := rows.get(("noaa", cycle)):
            agrees = bool(_below([other], "pvalue")) == rejects
            text += (
                f" NOAA's data {'repeat' if agrees else 'do not repeat'} this "
                f"(p = {pvalue_text(other['pvalue'])})."
            )
        survives = bool(_below([ours], "pvalue_clustered"))
        sentences.append(
            f"{text} Allowing for clustering, the asymmetry is {'' if survives else 'not '}"
            f"significant (p = {pvalue_text(ours['pvalue_clustered'])})."
        )
    return sentences


def scan_findings(scans: Rows) -> list[str]:
    names = {"rate": "rotation rates", "window": "windows of time"}
    return [
        f"{catalogue}: the scan over {words} is significant in {_named(_below(found, 'pvalue'))}, "
        f"and after Holm's adjustment in {_named(_below(found, 'pvalue_holm'))}."
        for catalogue, rows in _by_catalogue(scans).items()
        for scan, words in names.items()
        if (found := [row for row in rows if row["scan"] == scan])
    ]


def nest_findings(nests: Rows) -> list[str]:
    def rate(row: dict[str, str]) -> float:
        return int(row["rejections"]) / int(row["replications"])

    def span(rows: Rows) -> str:
        return f"{min(map(rate, rows)):.1%} to {max(map(rate, rows)):.1%}"

    null = [row for row in nests if float(row["kappa"]) == 0 and row["nest_size"] != "1"]
    short = [row for row in null if int(row["lifetime"]) <= 180]
    plain = [row for row in short if (row["method"], row["test"]) == ("plain", "location")]
    clustered = [r for r in short if r["method"] == "clustered" and "scan" not in r["test"]]
    broken = [r for r in null if r["method"] == "clustered" and rate(r) >= _LEVEL_BOUND]
    lone = [
        r for r in nests if (r["nest_size"], r["test"], r["kappa"]) == ("1", "location", "0.08")
    ]
    power = {row["method"]: rate(row) for row in lone}
    return [
        f"On symmetric cycles whose nests last up to 180 days, the plain location test rejects "
        f"{span(plain)} of the time, the clustered tests {span(clustered)}, and the two scans "
        f"{span([row for row in short if 'scan' in row['test']])} "
        f"({int(nests[0]['replications']):,} cycles a design).",
        f"A clustered test or scan first reaches 8% with nests of "
        f"{min(int(row['lifetime']) for row in broken)} days, and at worst rejects "
        f"{max(map(rate, broken)):.0%}."
        if broken
        else "No clustered test or scan reaches 8% at any lifetime tried.",
        f"The price is power: against independent groups with κ = 0.08, the location test's falls "
        f"from {power['plain']:.0%} to {power['clustered']:.0%}.",
    ]

"""The kinds of test that each cycle gets, all allowing for clustering, and their one answer."""

from typing import Any

from axisym.stats.multiplicity import fisher_combination
from axisym.sunspots.across_cycles import add_holm, families
from axisym.sunspots.groups import KEY

Rows = list[dict[str, Any]]
_SUBJECT = ("catalogue", "choice", "question")
COLUMNS = {
    "questions": [*KEY, "question", "pvalue", "pvalue_holm", "pvalue_holm_all", "complete"],
    "combined": [*_SUBJECT, "cycles", "statistic", "df", "pvalue", "pvalue_holm"],
}


def _answers(tables: dict[str, Rows]) -> Rows:
    """Every clustered p-value about the pole, for every choice of a catalogue's own groups."""
    listed = [
        *((row, row["test"], row["pvalue_clustered"]) for row in tables["choices"]),
        *((row, f"{row['scan']}_scan", row["pvalue"]) for row in tables["scans"]),
        *((row, "active_longitudes", row["pvalue"]) for row in tables["active_longitude_choices"]),
    ]
    return [
        {
            **{name: row[name] for name in ("catalogue", "cycle", "complete")},
            "choice": row.get("choice", "all"),
            "question": question,
            "pvalue": pvalue,
        }
        for row, question, pvalue in listed
        if pvalue is not None and not row.get("choice", "").startswith("catalogue_")
    ]


def _combined(answers: Rows) -> Rows:
    """Fisher's method within a catalogue. Catalogues see the same Sun, so they are never pooled."""
    combined = []
    for key, rows in families(answers, _SUBJECT).items():
        statistic, pvalue = fisher_combination([row["pvalue"] for row in rows])
        cycles = " ".join(str(row["cycle"]) for row in rows)
        found = {"cycles": cycles, "statistic": statistic, "df": 2 * len(rows), "pvalue": pvalue}
        combined.append(dict(zip(_SUBJECT, key, strict=True)) | found)
    add_holm(combined, ("catalogue", "choice"), "pvalue")
    return combined


def question_tables(tables: dict[str, Rows]) -> dict[str, Rows]:
    """`tables` are the cycles' own, joined."""
    place = {name: n for n, name in enumerate(families(tables["tests"], KEY))}
    answers = sorted(_answers(tables), key=lambda row: place[row["catalogue"], row["cycle"]])
    questions = [row for row in answers if row["choice"] == "all"]
    add_holm(questions, ("catalogue", "question"), "pvalue")
    add_holm(questions, ("catalogue",), "pvalue", "pvalue_holm_all")
    return {"questions": questions, "combined": _combined(answers)}

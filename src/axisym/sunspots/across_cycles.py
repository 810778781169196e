"""Join the cycles' tables, adjust for having looked at many cycles, and compare the catalogues.

A series is one cycle in one catalogue. Each cycle has one main series, and the others are checks:
catalogues list the same groups, so their agreement is no new evidence.
"""

from collections import defaultdict
from itertools import combinations
from typing import Any

import numpy as np

from axisym.catalogues.known import PAPER_CATALOGUE
from axisym.catalogues.observations.first_sightings import FEWEST_GROUPS
from axisym.csv_tables import grouped
from axisym.stats.choices import ALPHA
from axisym.stats.longitudes.frames import ROTATION_DAYS
from axisym.stats.numerics.meridians import signed
from axisym.stats.symmetry.null_laws import fisher_combination, holm
from axisym.stats.validation import Array
from axisym.sunspots import robustness
from axisym.sunspots.analysis import pole_pvalues
from axisym.sunspots.groups import KEY, Groups, Rows, cosine_fit

_SUBJECT = ("catalogue", "choice", "question")
COLUMNS = robustness.COLUMNS | {
    "tests": [
        *(*KEY, "n", "axis", "test", "statistic", "df", "pvalue", "complete"),
        *("axis_tilt", "axis_standard_error", "terms", "pvalue_clustered"),
        *("pvalue_holm", "pvalue_clustered_holm", "allowed_time_scale", "main"),
    ],
    "terms": [
        *(*KEY, "test", "terms", "pvalue_clustered", "complete", "pvalue_clustered_holm", "main")
    ],
    "scans": [
        *(*KEY, "scan", "rate", "start", "end", "least_pvalue", "pvalue", "resamples"),
        *("complete", "pvalue_holm", "main"),
    ],
    "questions": [*KEY, "question", "pvalue", "pvalue_holm", "pvalue_holm_all", "complete", "main"],
    "combined": [*_SUBJECT, "cycles", "statistic", "df", "pvalue", "pvalue_holm"],
    "overlap": [*KEY, "other", "start", "end", "n", "other_n", "shared", "within_a_degree"],
    "overlap_tests": [
        *(*KEY, "other", "test", "pvalue", "other_pvalue", "agree"),
        *("pvalue_clustered", "other_pvalue_clustered", "agree_clustered"),
    ],
    "windows": [
        *(*KEY, "start", "end", "seen_in", "n", "amplitude", "longitude"),
        *("n_outside", "amplitude_outside", "longitude_outside"),
    ],
}


def main_catalogues(every: list[Groups]) -> dict[int, str]:
    """For each cycle: the paper's catalogue if it has that cycle, or else the longest series."""

    def preference(groups: Groups) -> tuple[bool, float]:
        return groups.record["catalogue"] == PAPER_CATALOGUE, float(np.ptp(groups.days))

    best_last = sorted(every, key=preference)
    return {groups.record["cycle"]: groups.record["catalogue"] for groups in best_last}


def _holm(rows: Rows, column: str) -> list[float]:
    return holm(np.array([row[column] for row in rows], float)).tolist()


def add_holm(rows: Rows, family: tuple[str, ...], column: str, into: str = "") -> None:
    """Adjust each family over all cycles. A check takes the place of its cycle's main series."""
    for members in grouped(rows, family).values():
        for (_, cycle), own in grouped(members, KEY).items():
            others = [row for row in members if row["main"] and row["cycle"] != cycle]
            for row, value in zip(own, _holm(own + others, column), strict=False):
                row[into or f"{column}_holm"] = value


def _other_catalogue(choices: Rows) -> Rows:
    """To use another catalogue is a choice too, so each series gets the others' rows."""
    whole = [row for row in choices if row["choice"] == "all"]
    return [
        {
            **other,
            "catalogue": row["catalogue"],
            "main": row["main"],
            "choice": f"catalogue_{other['catalogue']}",
        }
        for row in whole
        for other in whole
        if (other["cycle"], other["test"]) == (row["cycle"], row["test"])
        and other["catalogue"] != row["catalogue"]
    ]


def join(shares: list[dict[str, Rows]], main: dict[int, str]) -> dict[str, Rows]:
    """`shares` are the series' own tables, and `main` gives each cycle's main catalogue."""
    tables = {
        name: [
            row | {"main": main[row["cycle"]] == row["catalogue"]}
            for share in shares
            for row in share[name]
        ]
        for name in shares[0]
    }
    for column in ("pvalue", "pvalue_clustered"):
        add_holm(tables["tests"], ("axis", "test"), column)
    add_holm(tables["scans"], ("scan",), "pvalue")
    add_holm(tables["terms"], ("test", "terms"), "pvalue_clustered")
    for name in ("active_longitudes", "active_longitude_choices"):
        add_holm(tables[name], ("choice",), "pvalue")
    tables["choices"] += _other_catalogue(tables["choices"])
    tables["choices"].sort(key=lambda row: (row["catalogue"], row["cycle"]))
    return tables


def _answers(tables: dict[str, Rows]) -> Rows:
    """Every clustered p-value about the pole, for every choice of a catalogue's own groups."""
    listed = [
        *((row, row["test"], row["pvalue_clustered"]) for row in tables["choices"]),
        *((row, f"{row['scan']}_scan", row["pvalue"]) for row in tables["scans"]),
        *((row, "active_longitudes", row["pvalue"]) for row in tables["active_longitude_choices"]),
    ]
    return [
        {
            **{name: row[name] for name in ("catalogue", "cycle", "complete", "main")},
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
    for key, rows in grouped(answers, _SUBJECT).items():
        statistic, pvalue = fisher_combination([row["pvalue"] for row in rows])
        cycles = " ".join(str(row["cycle"]) for row in rows)
        found = {"cycles": cycles, "statistic": statistic, "df": 2 * len(rows), "pvalue": pvalue}
        combined.append(dict(zip(_SUBJECT, key, strict=True)) | found)
    for kinds in grouped(combined, ("catalogue", "choice")).values():
        for row, value in zip(kinds, _holm(kinds, "pvalue"), strict=True):
            row["pvalue_holm"] = value
    return combined


def question_tables(tables: dict[str, Rows]) -> dict[str, Rows]:
    """`tables` are the cycles' own, joined."""
    place = {name: n for n, name in enumerate(grouped(tables["tests"], KEY))}
    answers = sorted(_answers(tables), key=lambda row: place[row["catalogue"], row["cycle"]])
    questions = [row for row in answers if row["choice"] == "all"]
    add_holm(questions, ("question",), "pvalue")
    add_holm(questions, (), "pvalue", "pvalue_holm_all")
    return {"questions": questions, "combined": _combined(answers)}


def _matches(one: Groups, other: Groups) -> dict[str, int]:
    """A number is shared if both first see it within a rotation: numbers can come round again."""
    places = defaultdict(list)
    for index, name in enumerate(other.names):
        places[name].append(index)
    pairs = [(index, place) for index, name in enumerate(one.names) for place in places[name]]
    first, second = np.array(pairs, int).reshape(-1, 2).T
    same = np.abs(one.times[first] - other.times[second]) / np.timedelta64(1, "D") <= ROTATION_DAYS
    across = signed(one.longitudes[first] - other.longitudes[second])
    apart = np.maximum(np.abs(across), np.abs(one.latitudes[first] - other.latitudes[second]))
    return {"shared": int(same.sum()), "within_a_degree": int((same & (apart.round(6) <= 1)).sum())}


def _agreement(ours: float, theirs: float, suffix: str) -> dict[str, Any]:
    agree = None if np.isnan(ours + theirs) else (ours <= ALPHA) == (theirs <= ALPHA)
    return {f"pvalue{suffix}": ours, f"other_pvalue{suffix}": theirs, f"agree{suffix}": agree}


def _days_covered(groups: Groups) -> tuple[np.datetime64, np.datetime64]:
    """The first and last days. They are whole days, as catalogues time a sighting differently."""
    first, end = (np.datetime64(time, "D") for time in groups.span)
    return first, max(end - 1, groups.times[-1].astype("M8[D]"))


def _between(groups: Groups, first: np.datetime64, last: np.datetime64) -> Array:
    days = groups.times.astype("M8[D]")
    return (days >= first) & (days <= last)


def overlap_tables(every: list[Groups], terms: int | None) -> dict[str, Rows]:
    """Compare each two catalogues of a cycle on the dates that both cover."""
    tables: dict[str, Rows] = {"overlap": [], "overlap_tests": []}
    for pair in combinations(every, 2):
        starts, ends = zip(*map(_days_covered, pair), strict=True)
        start, end = max(starts), min(ends)
        one, other = (groups.select(_between(groups, start, end)) for groups in pair)
        n, other_n = len(one.times), len(other.times)
        if one.record["cycle"] != other.record["cycle"] or min(n, other_n) < FEWEST_GROUPS:
            continue
        key = {**one.key, "other": other.record["catalogue"]}
        counts = {"start": start, "end": end, "n": n, "other_n": other_n}
        tables["overlap"].append(key | counts | _matches(one, other))
        theirs = pole_pvalues(other, terms)
        for test, ours in pole_pvalues(one, terms).items():
            plain = _agreement(ours[0], theirs[test][0], "")
            clustered = _agreement(ours[1], theirs[test][1], "_clustered")
            tables["overlap_tests"].append(key | {"test": test} | plain | clustered)
    return {name: sorted(rows, key=lambda row: row["cycle"]) for name, rows in tables.items()}


def _fit(longitudes: Array, suffix: str) -> dict[str, Any]:
    amplitude, peak = cosine_fit(longitudes) if len(longitudes) >= FEWEST_GROUPS else (None, None)
    return {
        f"n{suffix}": len(longitudes),
        f"amplitude{suffix}": amplitude,
        f"longitude{suffix}": peak,
    }


def window_tables(every: list[Groups], scans: Rows) -> dict[str, Rows]:
    """Fit each best window in every catalogue of its cycle.

    There are no p-values, since the dates were chosen for their excess.
    """
    rows = []
    for window in (row for row in scans if row["scan"] == "window"):
        for groups in (found for found in every if found.record["cycle"] == window["cycle"]):
            inside = _between(groups, np.datetime64(window["start"]), np.datetime64(window["end"]))
            rows.append(
                {name: window[name] for name in (*KEY, "start", "end")}
                | {"seen_in": groups.record["catalogue"]}
                | _fit(groups.longitudes[inside], "")
                | _fit(groups.longitudes[~inside], "_outside")
            )
    return {"windows": rows}


def cycle_tables(
    every: list[Groups], shares: list[dict[str, Rows]], terms: int | None
) -> dict[str, Rows]:
    tables = join(shares, main_catalogues(every))
    tables |= question_tables(tables)
    return tables | overlap_tables(every, terms) | window_tables(every, tables["scans"])

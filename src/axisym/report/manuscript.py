"""results/cycles/manuscript: a short article in TeX, whose numbers are all in included files."""

import re
from typing import Any

from axisym.csv_tables import where
from axisym.report.filters import environment, one, paragraphs
from axisym.report.finding import Tables, facts
from axisym.stats.choices import ALPHA
from axisym.stats.longitudes.frames import GREATEST_SHEAR, SCATTER_DEGREES
from axisym.stats.longitudes.pooled import GREATEST_RATE
from axisym.stats.symmetry.clustered import DEFAULT_TERMS, NEST_DAYS

# These are the constants that the descriptions of the methods quote.
METHOD = {
    "level": ALPHA,
    "terms": DEFAULT_TERMS,
    "nest_days": NEST_DAYS,
    "greatest_rate": f"{GREATEST_RATE:g}",
    "greatest_shear": f"{GREATEST_SHEAR:g}",
    "scatter": SCATTER_DEGREES,
}
# Everything that a template prints passes through this table, so users' text stays text.
_TEX = str.maketrans(
    {character: f"\\{character}" for character in "#$%&_{}"}
    | {
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": "$<$",
        ">": "$>$",
        "|": "$|$",
        "°": r"$^\circ$",
        "−": "$-$",
        "±": r"$\pm$",
        "–": "--",
    }
)


def tex_text(value: Any) -> str:
    text = str(value).translate(_TEX)
    return re.sub(r"(\d\.\d)e-0?(\d+)", r"$\1\\times10^{-\2}$", text)


def manuscript_file(name: str, tables: Tables, terms: int | None) -> str:
    """Fill in one template of the manuscript. Jinja's own delimiters would clash with TeX's."""
    templates = environment().overlay(
        block_start_string="<%",
        block_end_string="%>",
        variable_start_string="<<",
        variable_end_string=">>",
        comment_start_string="<#",
        comment_end_string="#>",
        finalize=tex_text,
        keep_trailing_newline=True,
    )
    found = facts(tables)
    trials = where(tables["pooled_study"], mode=2, weights="none")
    planted = sorted(
        (row for row in trials if float(row["share"])), key=lambda row: float(row["share"])
    )
    # The manuscript quotes the least share that is found nine times in ten, or else the greatest.
    found_often = [
        row for row in planted if int(row["rejections"]) >= 0.9 * int(row["replications"])
    ]
    return templates.get_template(f"manuscript/{name}").render(
        tables=tables,
        method=METHOD,
        terms=terms,
        level=one(trials, share=0),
        power=next(iter(found_often + planted[-1:]), None),
        archived=sum(int(row["from_archive"]) for row in tables["coverage"]),
        sentences=paragraphs("finding.txt", plain_test="a test for independent groups", **found),
        catalogues=list(dict.fromkeys(row["catalogue"] for row in found["series"])),
        **found,
    )

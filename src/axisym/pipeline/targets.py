"""What a run can be asked for."""

from collections.abc import Iterable

TARGETS = {
    "all": "the whole replication: sunspots, simulations, theory, notebooks, claims, report",
    "sunspots": "tests, density and figures for the chosen catalogue and cycles",
    "simulations": "the four exercises and their figures, and your own studies",
    "rejections": "the four exercises' table alone",
    "studies": "your own studies alone",
    "theory": "density contours, relative efficiency, local power",
    "levels": "the library's level on six shapes of symmetric data",
    "cycles": "every cycle of every catalogue, with robustness analyses and a report",
    "demo": "the sunspot analysis on a synthetic catalogue",
}
# Snakemake's options that run no job.
_INSPECTING = ("--dry", "--report", "--list", "--dag", "--rulegraph", "--filegraph", "--d3dag")
_INSPECTING_TOO = ("--summary", "--detailed-summary", "--lint", "--unlock", "--help", "--version")


def only_inspects(arguments: Iterable[str]) -> bool:
    return any(
        (argument.startswith(_INSPECTING + _INSPECTING_TOO) and argument != "--report-after-run")
        or (argument[:1] == "-" and argument[1:].isalpha() and bool(set(argument) & set("nlSDhv")))
        for argument in arguments
    )

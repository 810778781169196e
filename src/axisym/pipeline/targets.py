"""What a run can be asked for."""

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

"""Draw the cycles' asymmetries and p-values, each from one table."""

from axisym.figures import appendix
from axisym.figures.all_cycles import read_frame
from axisym.figures.style import save
from axisym.pipeline.job import Job, run_script

FIGURES = {
    "asymmetry": (appendix.asymmetry_figure, "asymmetry"),
    "pvalues_by_cycle": (appendix.pvalues_figure, "tests"),
    "pvalues_by_terms": (appendix.terms_figure, "terms"),
    "choices": (appendix.choices_figure, "choices"),
    "rate_scans": (appendix.rate_scans_figure, "scan_profiles"),
}


def main(job: Job) -> None:
    for name, (draw, table) in FIGURES.items():
        save(draw(read_frame(job.input.named[table])), job.output.named[name])
        job.rests_on(name, table)


if __name__ == "__main__":
    run_script(main, globals())

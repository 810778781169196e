"""Write the manuscript's TeX files, and put its figures beside them."""

from pathlib import Path

from axisym.files import write_bytes
from axisym.pipeline.job import Job, run_script
from axisym.report.finding import read_tables
from axisym.report.manuscript import manuscript_file

# Each file that is not listed here draws on all the tables.
SOURCES = {
    "finding": ["memory_scale", "pooled_choices", "tests", "questions", "coverage"],
    "table_memory": ["memory_scale"],
    "table_pooled": ["pooled_choices"],
    "table_cycles": ["tests", "questions"],
    "references": ["tests"],
}


def main(job: Job) -> None:
    tables = read_tables(job.input)
    for name, path in job.output.named.items():
        if path.endswith(".pdf"):
            write_bytes(path, Path(job.input.named[name]).read_bytes())
            job.rests_on(name, name)
        else:
            write_bytes(path, manuscript_file(Path(path).name, tables, job.params.terms).encode())
            job.rests_on(name, *SOURCES.get(name, [*tables, "terms"]))


if __name__ == "__main__":
    run_script(main, globals())

"""Judge the paper's claims, and our independent checks, on this run's tables."""

from pathlib import Path

from axisym.claims import independent_checks, simulation_claims, sunspot_claims, theory_claims
from axisym.claims.sunspot_claims import load_cycles
from axisym.claims.verdicts import write_claims
from axisym.pipeline.job import Job, run_script


def main(job: Job) -> None:
    files = job.input
    sunspots = load_cycles(files.records)
    claims = [
        *theory_claims.judge({Path(path).stem: path for path in files.theory}),
        *simulation_claims.judge(files.rejections),
        *sunspot_claims.judge(sunspots),
    ]
    write_claims(job.output.claims, claims)
    write_claims(job.output.checks, independent_checks.judge(files.rejections, sunspots))
    job.rests_on("checks", "rejections", "records", "tables", "cycles")


if __name__ == "__main__":
    run_script(main, globals())

"""Judge the paper's claims, and our independent checks, on this run's tables."""

from axisym.audit import checks, simulation_claims, sunspot_claims, theory_claims
from axisym.audit.claims import write_claims
from axisym.pipeline.job import Job, run_script


def main(job: Job) -> None:
    files = job.input
    sunspots = sunspot_claims.load_cycles(files.records, files.tests, files.density)
    claims = [
        *theory_claims.judge(files.efficiency, files.local_power, files.limits),
        *simulation_claims.judge(files.rejections),
        *sunspot_claims.judge(sunspots),
    ]
    write_claims(job.output.claims, claims)
    write_claims(job.output.checks, checks.judge(files.rejections, sunspots))


if __name__ == "__main__":
    run_script(main, globals())

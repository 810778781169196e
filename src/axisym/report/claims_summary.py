"""The verdicts on the claims in brief, for the terminal, the report and the README."""

from axisym.claims.verdicts import DIFFERS
from axisym.csv_tables import is_true, read_rows
from axisym.report.page import environment

_CLAIMS, _CHECKS = "results/claims.csv", "results/checks.csv"


def unexplained() -> list[str]:
    rows = read_rows(_CLAIMS, _CHECKS)
    return [r["id"] for r in rows if r["verdict"] == DIFFERS and not is_true(r["explained"])]


def score(claims: list[dict[str, str]]) -> str:
    """Sum up the rows of claims.csv in one sentence, leaving out what we add to the paper."""
    return environment().get_template("score.txt").render(claims=claims)


def claims_summary() -> list[str]:
    claims, template = read_rows(_CLAIMS), environment().get_template("verdicts.txt")
    return template.render(claims=claims, checks=read_rows(_CHECKS)).splitlines()

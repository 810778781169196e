"""Against values computed with the authors' R packages."""

import json
from pathlib import Path

import numpy as np
import pytest

import axisym

CASES = json.loads((Path(__file__).parents[2] / "data/reference/peer_values.json").read_text())
TESTS = {
    "scatter": axisym.scatter_test,
    "location": axisym.location_test,
    "hybrid": axisym.hybrid_test,
    "hybrid_fisher": lambda x, theta: axisym.hybrid_test(x, theta, combine="fisher"),
    "kuiper": axisym.kuiper_test,
    "gine": axisym.gine_test,
}


@pytest.mark.filterwarnings("ignore::axisym.AxisWarning")
@pytest.mark.parametrize("axis", ["specified", "mean", "pca"])
@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['law']}-{case['p']}")
def test_statistics_and_pvalues(case, axis):
    expected = dict(case[axis])
    theta = expected.pop("theta")
    assert len(expected) >= 4
    for name, values in expected.items():
        result = TESTS[name](case["x"], theta if axis == "specified" else axis)
        assert result.statistic == pytest.approx(values["statistic"], rel=1e-9, abs=1e-9)
        tolerance = 1e-3 if name in ("kuiper", "gine") else 1e-9
        assert result.pvalue == pytest.approx(values["pvalue"], abs=tolerance)
        assert result.df == values.get("df")
        assert abs(result.theta @ theta) == pytest.approx(1, abs=1e-12)


@pytest.mark.parametrize("case", [case for case in CASES if "logpdf_of_first_five" in case])
def test_log_densities(case):
    known, theta = case["logpdf_of_first_five"], case["specified"]["theta"]
    eta, basis = known["eta"], known["basis"]
    laws = {
        "vmf": axisym.TangentVonMisesFisher(theta, eta, known["mu"], 0),
        "tangent_elliptical": axisym.TangentElliptical(theta, eta, known["shape"], basis),
        "tangent_vmf": axisym.TangentVonMisesFisher(theta, eta, known["mu"], known["kappa"], basis),
    }
    for name, law in laws.items():
        np.testing.assert_allclose(law.logpdf(case["x"][:5]), known[name], rtol=0, atol=1e-9)

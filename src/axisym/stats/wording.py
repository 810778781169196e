"""The text that several results and docstrings share."""

import re
from collections.abc import Callable
from textwrap import dedent, indent
from typing import Any, TypeVar

from axisym.stats.validation import Array

_MOST_SHOWN = 6


def vector_text(vector: Array) -> str:
    shown = [f"{value:z.4f}".removesuffix(".0000") for value in vector[:_MOST_SHOWN]]
    if len(vector) > _MOST_SHOWN:
        shown.append("…")
    return f"({', '.join(shown)})"


def pvalue_text(pvalue: float) -> str:
    return f"{pvalue:.4g}" if pvalue > 1e-300 else "<1e-300"


def asymmetry_text(degree: int, varying: bool, p: int) -> str:
    """What an uneven harmonic of the signs looks like."""
    if degree == 1:
        text = "the directions lean to one side of the axis"
    elif degree == 2:
        text = "the spread about the axis is oval"
    elif p == 3:
        text = f"the directions gather in {degree} spokes about the axis"
    else:
        text = f"the directions gather in spokes about the axis (harmonics of degree {degree})"
    return f"{text}, in a way that changes with the distance from it" if varying else text


Documented = TypeVar("Documented", bound=Callable[..., Any])

_ENTRIES = {
    "x": """
        x : array_like, shape (n, p)
            Unit vectors, one a row, with p ≥ 3. Rounded rows are normalised.""",
    "any_theta": """
        theta : array_like, {"auto", "mean", "pca"} or AxisEstimate
            The axis, or how to estimate it: see `estimate_axis`. Give it if you know it, since
            an estimated axis absorbs most of a lean.""",
    "given_theta": """
        theta : array_like, shape (p,)
            The axis, of any length but zero. It cannot be estimated.""",
    "axial": """
        axial : bool
            Whether the rows are lines, so that x and -x are one observation.""",
    "calibration": """
        method : {"asymptotic", "monte_carlo"}
            The limit as n grows, or redrawing the signs, which is exact about a given axis.
        {resampling}""",
    "paper_options": """
        {axial}
        {clusters}
        method : {"asymptotic", "monte_carlo", "high_dimensional"}
            The limit as n grows; redrawing the signs, which is exact about a given axis; or,
            about a given axis, the normal limit as p grows.
        {resampling}
        {times}""",
    "resampling": """
        n_resamples : int
            How often Monte Carlo redraws the signs. The least p-value is 1/(n_resamples + 1).
        {rng}""",
    "rng": """
        rng : int or numpy.random.Generator, optional
            A seed or a source of random numbers.""",
    "times": """
        times : array_like, shape (n,), optional
            When each point was observed, as numbers or dates, for points that cluster in time.
        terms : int, optional
            With `times`, the number of cosine terms that estimate the variance. By default, dates
            allow for clusters that fade over some months, as nests of sunspots do, and numbers get
            6 terms. Give a number if your clusters are much shorter than the span.""",
    "clusters": """
        clusters : array_like, shape (n,), optional
            A label for each row, such as its site. Rows with one label are not independent, so
            they count as one observation: their mean.""",
    "result": """
        Returns
        -------
        SymmetryResult
            A small ``pvalue`` speaks against rotational symmetry.""",
    "angular": """
        angular : float, callable or SciPy distribution
            A number η for g(t) = exp(η t), a function g on [-1, 1], or the law of the cosine.""",
    "basis": """
        basis : array_like, shape (p, p - 1), optional
            Orthonormal columns perpendicular to `theta`; by default ``tangent_basis(theta)``.""",
    "alternative": """
        alternative : TangentElliptical or TangentVonMisesFisher
            The law of the data, with p ≥ 3.""",
    "design": """
        test : {"scatter", "location", "hybrid"}
        axis : {"given", "mean", "pca"}
            Whether the test is told the axis, or how it estimates it.""",
    "target": """
        target : float or callable
            About an estimated axis, the angular function at which the location test is optimal.
            Any number gives the test of `location_test`.""",
    "births": """
        births : table
            First observations, with the columns `time` (dates, or days), `latitude`, `longitude`
            (Carrington, in degrees) and `cycle`, such as `sunspot_births` gives. Give each group
            once: two catalogues of one cycle are not independent.""",
    "scan_options": """
        weights : array_like, shape (n,), optional
            A positive weight for each group, such as the `greatest_area` in a run's ``births.csv``.
        n_resamples : int, default 999
            The number of draws from the null law. The p-value is at least 1 / (n_resamples + 1).
        rng : int or numpy.random.Generator, optional
            The source of those draws. Give one for a p-value that can be repeated.""",
    "level": """
        level : float
            The test's significance level.""",
}


def _expanded(text: str) -> str:
    def entry(line: re.Match[str]) -> str:
        return indent(_expanded(dedent(_ENTRIES[line[2]]).strip()), line[1])

    return re.sub(r"^( *)\{(\w+)\}$", entry, text, flags=re.MULTILINE)


def with_shared_docs(function: Documented) -> Documented:
    """Replace each line of the docstring that is only `{name}` with that entry."""
    function.__doc__ = _expanded(function.__doc__ or "")  # python -OO strips docstrings.
    return function

"""A test's results as a small table and a verdict in plain words."""

from textwrap import fill
from typing import Any

_ALPHA = 0.05
_MEANING = {
    "scatter": "the spread about the axis is oval",
    "location": "the directions lean to one side of the axis",
}


def _axis_line(result: dict[str, Any]) -> str:
    shown = [f"{value:.4f}" for value in result["axis"][:6]] + ["…"] * (result["p"] > 6)
    text = f"Axis: ({', '.join(shown)})"
    if result["axis_angles"]:
        text += ", that is {:.2f}° from the equator at {:.2f}° around it".format(
            *result["axis_angles"]
        )
    if result["estimator"] is None:
        return text + "; given"
    error = result["axis_standard_error"]
    return f"{text}; estimated by {result['estimator']}, standard error {error:.2g}°"


def _verdict(result: dict[str, Any]) -> str:
    """The hybrid test decides, so that the verdict is one test at 5%, not the best of three."""
    pvalues = {row["test"]: row["pvalue"] for row in result["tests"]}
    signs = [meaning for test, meaning in _MEANING.items() if pvalues[test] < _ALPHA]
    if pvalues["hybrid"] < _ALPHA:
        how = f": {', and '.join(signs)}" if signs else ""
        return f"Rotational symmetry is rejected at the 5% level{how}."
    text = "Rotational symmetry is not rejected at the 5% level, which does not prove it."
    return text + (f" One test alone suggests that {signs[0]}." if signs else "")


def as_text(result: dict[str, Any], columns: list[str]) -> str:
    listed = ", ".join(columns[:6] + ["…"] * (len(columns) > 6))
    lines = [f"Group {result['group']}"] if "group" in result else []
    lines += [
        f"{result['n']:,} directions in {result['p']} dimensions, from columns {listed}",
        _axis_line(result),
        "",
        f"{'test':<10}{'statistic':>12}{'df':>10}{'p-value':>12}",
    ]
    for row in result["tests"]:
        pvalue = f"{row['pvalue']:.4g}" if row["pvalue"] > 1e-300 else "<1e-300"
        lines.append(f"{row['test']:<10}{row['statistic']:>12.3f}{row['df']:>10}{pvalue:>12}")
    lines += ["", fill(_verdict(result), 100)]
    return "\n".join(lines + [fill(f"Warning: {text}.", 100) for text in result["warnings"]])

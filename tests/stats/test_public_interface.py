"""What a user sees of the library: its docstrings, its types and its printed results."""

import doctest
import inspect
import re
import subprocess
import sys
from pathlib import Path

import naive
import pytest

import axisym


def with_methods(name):
    thing = getattr(axisym, name)
    yield thing
    if inspect.isclass(thing):
        for method_name, method in inspect.getmembers(thing, inspect.isroutine):
            if (
                method_name[0] != "_"
                and callable(method)
                and not inspect.ismethoddescriptor(method)
            ):
                yield method


@pytest.mark.parametrize("name", axisym.__all__)
def test_docstrings_name_every_parameter_and_their_examples_run(name):
    for thing in with_methods(name):
        text = inspect.getdoc(thing)
        if inspect.isroutine(thing):
            entries = re.findall(r"^([\w, ]+?)(?: :|$)", text, re.MULTILINE)
            documented = {word for entry in entries for word in entry.split(", ")}
            assert {*inspect.signature(thing).parameters, "Returns"} - {"self"} <= documented
        examples = doctest.DocTestParser().get_doctest(text, {}, name, None, None)
        failed, attempted = doctest.DocTestRunner().run(examples)
        assert (failed, attempted > 1) == (0, True), thing


@pytest.mark.slow
def test_a_type_checker_catches_a_misspelt_name_and_a_wrong_choice():
    Path("mine.py").write_text(
        "import axisym\n"
        "x = axisym.from_angles([1, 2, 3], [4, 5, 6])\n"
        "axisym.hybrid_test(x, axisym.estimate_axis(x), method='monte_carlo').pvalue + 1\n"
        "axisym.hybird_test(x)\n"
        "axisym.hybrid_test(x, method='exact')\n"
        "axisym.hybrid_test(x, combine='max')\n"
        "axisym.joint_test(x, [0, 0, 1], include='all')\n"
    )
    cache = Path(__file__).parents[2] / ".mypy_cache" / "user"
    command = [sys.executable, "-m", "mypy", "--cache-dir", cache, "mine.py"]
    printed = subprocess.run(command, capture_output=True, text=True).stdout
    assert re.findall(r"mine.py:(\d+): error", printed) == ["4", "5", "6", "7"], printed


def test_results_print_their_numbers_in_a_few_plain_lines():
    x, _ = naive.vmf_sample(40, 800, eta=200)
    result, axis = axisym.hybrid_test(x), axisym.estimate_axis(x)
    assert f"{result.pvalue:.4g}" in repr(result)
    assert f"{axis.cone():.3g}°" in repr(axis)
    assert max(len(repr(result)), len(repr(axis))) < 300

"""What a study must satisfy beyond its schema."""

from fractions import Fraction
from typing import Any

from axisym.errors import InputError
from axisym.simulation.designs import FAMILIES, TESTS, level_counts

_RANGES = {
    "eta": (0, 1e8),
    "kappa": (0, 1e8),
    "ratio": (1e-8, 1e8),
    "tilt": (-7, 7),
    "ovalness": (0, 1000),
}
_MOST_COORDINATES = 3_000_000  # of one sample, so that a job stays within 500 MB


def _check_law(where: str, law: dict[str, Any], *, component: bool = False) -> None:
    family = law["family"]
    allowed = ["components"] if family == "mixture" else list(FAMILIES[family])
    for key in law.keys() - {"family", *allowed}:
        raise InputError(f"setting {where}.{key}: {family} takes only {', '.join(allowed)}")
    if family == "mixture":
        if component or "components" not in law:
            raise InputError(f"setting {where}: a mixture needs components that are not mixtures")
        for index, part in enumerate(law["components"]):
            _check_law(f"{where}.components.{index}", part, component=True)
        return
    for key in law.keys() - {"family"}:
        low, high = _RANGES[key]
        for value in law[key] if isinstance(law[key], list) else [law[key]]:
            try:
                valid = low <= Fraction(value) <= high
            except (ValueError, ZeroDivisionError):
                valid = False
            if not valid:
                raise InputError(
                    f"setting {where}.{key}: {value!r} is not a number from {low:g} to {high:g}"
                )


def check_study(where: str, study: dict[str, Any]) -> None:
    for label in study["tests"] + study.get("null_tests", []):
        if label not in TESTS:
            raise InputError(f"setting {where}.tests: no {label!r}; choose from {', '.join(TESTS)}")
        if label == "KU" and study["dimension"] != 3:
            raise InputError(f"setting {where}.tests: KU needs dimension 3; use GI")
    if max(study["sample_sizes"]) * study["dimension"] > _MOST_COORDINATES:
        raise InputError(
            f"setting {where}.sample_sizes: n × dimension must not pass {_MOST_COORDINATES:,}"
        )
    for name, law in study["alternatives"].items():
        _check_law(f"{where}.alternatives.{name}", law)
        if len(level_counts(law)) > 1:
            raise InputError(f"setting {where}.alternatives.{name}: its lists differ in length")

"""The values that the library's options take. This module loads neither NumPy nor SciPy."""

from typing import Literal, get_args

PaperTest = Literal["scatter", "location", "hybrid"]
PAPER_TEST_NAMES: tuple[PaperTest, ...] = get_args(PaperTest)
HARMONIC_OF_TEST = {"location": 1, "scatter": 2}

Estimator = Literal["auto", "mean", "pca"]
ESTIMATOR_NAMES: tuple[Estimator, ...] = get_args(Estimator)

# Every test has the first two; the paper's three also have a limit in high dimensions.
Method = Literal["asymptotic", "monte_carlo"]
PaperMethod = Literal[Method, "high_dimensional"]
METHOD_NAMES: tuple[PaperMethod, ...] = get_args(PaperMethod)

Combine = Literal["sum", "fisher"]
Include = Literal["location", "scatter", "both"]
PowerAxis = Literal["given", "mean", "pca"]
PowerMethod = Literal["auto", "asymptotic", "simulation"]

RESAMPLES = 9999
OMNIBUS_RESAMPLES = 999
ALPHA = 0.05  # the level at which everything is judged, unless a user sets another

"""The library's warnings."""

import contextlib
import warnings
from pathlib import Path
from sys import _getframe


class AxisWarning(UserWarning):
    """Read the result with care: the message says why.

    The axis is poorly determined (Section 3), points lie on it, the estimator that you named does
    not suit the sample, or the rows look like lines.

    Examples
    --------
    >>> import warnings, axisym
    >>> x = axisym.from_angles([90, 60, 50, 40], [0, 0, 120, 240])
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     result = axisym.scatter_test(x, [0, 0, 1])
    >>> caught[0].category is axisym.AxisWarning, result.n
    (True, 3)
    """


def warn(message: str, category: type[Warning] = AxisWarning) -> None:
    """Warn at the caller's line, however deep in the library the cause was found."""
    library = (str(Path(__file__).parent), contextlib.__file__)  # The second wraps `one_thread`.
    frame, level = _getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(library):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)

"""Checks of the library's arguments, and its one kind of warning."""

import contextlib
import warnings
from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Iterator
from numbers import Integral, Number, Real
from pathlib import Path
from sys import _getframe
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]
Seed = int | np.random.Generator | np.random.SeedSequence | None
Option = TypeVar("Option", bound=str)
Value = TypeVar("Value", bound=Hashable)

FEWEST_POINTS = 3
_FEWEST_USES, _TIMES_THE_USUAL = 10, 4  # of a code for a missing value
_CHUNK_ROWS = 1 << 14


def real_array(value: ArrayLike, name: str, *, copy: bool = True) -> Array:
    try:
        if np.ma.is_masked(value):
            raise ValueError("it has masked entries")
        if np.iscomplexobj(value):
            raise ValueError("it is complex")
        return np.array(value, dtype=float, copy=copy or None)
    except (TypeError, ValueError) as error:
        cause = _first_bad_row(value) or error
        raise ValueError(f"{name} must be an array of real numbers: {cause}") from None


def _first_bad_row(value: Any) -> str | None:
    with contextlib.suppress(TypeError, ValueError):
        for index, row in enumerate(np.asarray(value, object)):
            if bad := [entry for entry in np.ravel(row) if not isinstance(entry, Number)]:
                return f"row {index} holds {bad[0]!r}"
    return None


def finite_array(value: ArrayLike, name: str) -> Array:
    array = real_array(value, name)
    if not (finite := np.isfinite(array)).all():
        where = f" in row {np.argwhere(~finite)[0, 0]}" if array.ndim else ""
        raise ValueError(f"{name} holds NaN or an infinite value{where}")
    return array


def sample_matrix(x: ArrayLike, *, least_p: int = 3, least_n: int = FEWEST_POINTS) -> Array:
    """Check the shape of a sample, without copying it or reading its values."""
    matrix = real_array(x, "x", copy=False)
    if matrix.ndim != 2:
        raise ValueError(f"x must have shape (n, p), one unit vector a row; got {matrix.shape}")
    n, p = matrix.shape
    if p < least_p:
        raise ValueError(
            f"x must have at least {least_p} columns; got shape {matrix.shape}. "
            "Convert latitudes and longitudes with axisym.from_angles."
        )
    if n < least_n:
        raise ValueError(f"x has too few points: {n}, where at least {least_n} are needed")
    return matrix


def unit_tolerance(p: int) -> float:
    """How far from 1 a row's length may be: enough for any rounding to three decimals."""
    return 0.01 + 0.0005 * np.sqrt(p)


def has_unit_rows(matrix: Array) -> bool:
    lengths = np.sqrt(np.einsum("ij,ij->i", matrix, matrix))
    return bool((np.abs(lengths - 1) <= unit_tolerance(matrix.shape[1])).all())


def unit_chunks(matrix: Array) -> Iterator[Array]:
    """The rows, checked and normalised, as (p, m) pieces that fit the cache."""
    tolerance = unit_tolerance(matrix.shape[1])
    for start in range(0, len(matrix), _CHUNK_ROWS):
        chunk = np.array(matrix[start : start + _CHUNK_ROWS].T, order="C")
        lengths = np.sqrt(np.einsum("ij,ij->j", chunk, chunk))
        if not (lengths.min() >= 1 - tolerance and lengths.max() <= 1 + tolerance):
            row = int(np.argmin(np.abs(lengths - 1) <= tolerance))
            raise ValueError(f"row {start + row} of x {_fault(chunk[:, row], lengths[row])}")
        chunk /= lengths
        yield chunk


def _fault(row: Array, length: float) -> str:
    if not np.isfinite(row).all():
        return "holds NaN or an infinite value"
    if length == 0:
        return "is the zero vector, which has no direction"
    return f"has length {length:.4g}, far from 1: rows must be unit vectors"


def unit_points(matrix: Array) -> Array:
    """The rows, checked and normalised, with coordinates first: shape (p, n)."""
    return np.concatenate([np.empty((matrix.shape[1], 0)), *unit_chunks(matrix)], axis=1)


def group_numbers(labels: ArrayLike, name: str, n: int) -> Array:
    """A number from 0 for each label, in the order in which the labels first appear."""
    values: Array = np.ma.filled(np.ma.asarray(labels, object), np.nan)
    if values.shape != (n,):
        raise ValueError(f"{name} must have one label a row of x, {n}; got shape {values.shape}")
    numbers: dict[Any, int] = {}
    found = np.array([numbers.setdefault(label, len(numbers)) for label in values.tolist()])
    for label, number in numbers.items():
        # NaN and NaT are not equal to themselves, and pandas's NA is neither equal nor unequal.
        is_equal = label == label
        if label is None or not (isinstance(is_equal, bool | np.bool_) and is_equal):
            raise ValueError(f"{name} is missing in row {int(np.argmax(found == number))}")
    return found


def direction(value: ArrayLike, name: str, size: int | None = None) -> Array:
    """A non-zero vector, scaled to unit length."""
    if isinstance(value, str):
        raise ValueError(f"{name} must be a vector here, not {value!r}")
    vector = finite_array(value, name)
    if vector.ndim != 1 or (size is not None and len(vector) != size):
        wanted = "a vector" if size is None else f"a vector of length {size}"
        raise ValueError(f"{name} must be {wanted}; got shape {vector.shape}")
    if not vector.any():
        raise ValueError(f"{name} is the zero vector, which has no direction")
    vector /= np.abs(vector).max()  # so that the squares neither overflow nor vanish
    return vector / np.linalg.norm(vector)


def shape_matrix(value: ArrayLike, size: int | None = None) -> Array:
    """A symmetric positive definite matrix, scaled so that its trace is its size."""
    shape = finite_array(value, "shape")
    if shape.ndim != 2 or shape.shape != (size or len(shape),) * 2 or shape.size == 0:
        wanted = "square" if size is None else f"{size} × {size}"
        raise ValueError(f"shape must be a {wanted} matrix; got shape {shape.shape}")
    if np.abs(shape - shape.T).max() > 1e-8 * np.abs(shape).max():
        raise ValueError("shape must be symmetric")
    shape = (shape + shape.T) / 2
    eigenvalues = np.linalg.eigvalsh(shape)
    if eigenvalues[0] <= len(shape) * np.finfo(float).eps * abs(eigenvalues[-1]):
        raise ValueError(
            f"shape must be positive definite; its least eigenvalue is {eigenvalues[0]:.3g}"
        )
    return shape * (len(shape) / np.trace(shape))


def orthonormal_columns(matrix: Array, requirement: str) -> Array:
    """The same columns with their rounding removed, the first one keeping its direction."""
    if np.abs(matrix.T @ matrix - np.eye(matrix.shape[1])).max() > unit_tolerance(len(matrix)):
        raise ValueError(requirement)
    columns, triangle = np.linalg.qr(matrix)
    return columns * np.sign(np.diag(triangle))


def whole_number(value: object, name: str, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise ValueError(f"{name} must be a whole number, at least {least}; got {value!r}")
    return int(value)


def number(value: object, name: str, least: float = -np.inf) -> float:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if not isinstance(value, Real) or not np.isfinite(float(value)) or float(value) < least:
        bound = f", at least {least:g}" if np.isfinite(least) else ""
        raise ValueError(f"{name} must be a finite number{bound}; got {value!r}")
    return float(value)


def probability(value: object, name: str) -> float:
    checked = number(value, name)
    if not 0 < checked < 1:
        raise ValueError(f"{name} must lie strictly between 0 and 1; got {value!r}")
    return checked


def choice(value: object, name: str, options: Collection[Option]) -> Option:
    for option in options:
        if isinstance(value, str) and value == option:
            return option
    raise ValueError(f"{name} must be one of {', '.join(map(repr, options))}; got {value!r}")


def flag(value: object, name: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise ValueError(f"{name} must be True or False; got {value!r}")
    return bool(value)


def read_only(array: Array) -> Array:
    frozen = np.array(array)
    frozen.setflags(write=False)
    return frozen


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
    # A function that `one_thread` decorates is called from contextlib.
    library = (str(Path(__file__).parent), contextlib.__file__)
    frame, level = _getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(library):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def placeholder(values: Iterable[Value]) -> tuple[Value, int] | None:
    """The commonest value and its count, if it is far commoner than the others.

    It may be a code for "unknown", such as 0 or -999, which would make any test reject.
    """
    # Rounding crowds many values alike, so the last of the five commonest shows what is usual.
    commonest = Counter(values).most_common(5)
    if not commonest:
        return None
    stands_out = commonest[0][1] >= max(_FEWEST_USES, _TIMES_THE_USUAL * commonest[-1][1])
    return commonest[0] if stands_out else None

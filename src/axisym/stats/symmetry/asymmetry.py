"""The size and direction of an asymmetry, with intervals."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from axisym.stats import validation
from axisym.stats.axis.axis_estimate import Axis
from axisym.stats.distributions.fitting import fit_shape
from axisym.stats.numerics.geometry import (
    ON_AXIS,
    default_frame,
    dot,
    largest_coordinate_positive,
    one_thread,
)
from axisym.stats.symmetry.procedures import scatter_df
from axisym.stats.symmetry.sample import Sample
from axisym.stats.validation import Array
from axisym.stats.wording import vector_text, with_shared_docs


@dataclass(frozen=True, eq=False)
class Asymmetry:
    """One kind of asymmetry in a sample, as `measure_asymmetry` returns it (Section 2.2).

    Attributes
    ----------
    harmonic : int
        1 for a lean, 2 for an elongation, k for k spokes.
    size : float
        For an elongation, the ratio of the variances along and across it: 1 under symmetry.
        Otherwise the mean resultant length of k times the angle around the axis: 0 under
        symmetry, and 1 if every point lies on the lean or on a spoke.
    interval : tuple of float
        A confidence interval for `size`.
    direction : ndarray, shape (p,)
        The unit vector, perpendicular to the axis, of the lean, the elongation or one spoke.
    direction_error : float or None
        The half-width of a confidence interval for `direction`, in degrees. None where the
        sample does not fix the direction.
    confidence : float

    Examples
    --------
    >>> import numpy as np, axisym
    >>> x = axisym.TangentElliptical([0, 0, 1], 50, np.diag([3, 1])).rvs(300, rng=1)
    >>> found = axisym.measure_asymmetry(x, [0, 0, 1])
    >>> print(np.round([found.size, *found.interval], 1), found.direction.round(1) + 0)
    [3.  2.2 4.2] [ 1.  -0.1  0. ]
    """

    harmonic: int
    size: float
    interval: tuple[float, float]
    direction: Array
    direction_error: float | None
    confidence: float

    def describe(self, direction: str | None = None) -> str:
        """Put the finding in words.

        Parameters
        ----------
        direction : str, optional
            Your own name for the direction, such as a bearing, in place of the vector.

        Returns
        -------
        str

        Examples
        --------
        >>> import numpy as np, axisym
        >>> x = axisym.TangentVonMisesFisher([0, 0, 1], 5, mu=[1, 0], kappa=1).rvs(300, rng=1)
        >>> axisym.measure_asymmetry(x, [0, 0, 1], harmonic=1).describe("north")[:29]
        'a lean of 0.489 towards north'
        """
        where = "in no clear direction"
        if self.direction_error is not None:
            where = "towards" if self.harmonic < 3 else "with one towards"
            where += f" {direction or vector_text(self.direction)} ± {self.direction_error:.2g}°"
        interval = "{:g}% interval {:.3g} to {:.3g}".format(100 * self.confidence, *self.interval)
        if self.harmonic == 2:
            return f"elongated {self.size:.3g} : 1 {where} (ratio of variances; {interval})"
        name = "a lean" if self.harmonic == 1 else f"{self.harmonic} spokes"
        return f"{name} of {self.size:.3g} {where} (mean resultant length; {interval})"

    def __repr__(self) -> str:
        return self.describe()


# A size, its interval, the direction as a sign, and that direction's error in degrees.
_Measure = tuple[float, tuple[float, float], Array, float | None]


def _length_interval(length: float, error: float, df: int, tail: float) -> tuple[float, float]:
    """An interval for the length of a normal vector's mean, which noise makes positive."""
    if length > 100 * error:
        reach = -special.ndtri(tail) * error
        return length - reach, length + reach
    square = (length / error) ** 2
    low, high = (
        error * np.sqrt(special.chndtrinc(square, df, share))
        if special.chdtr(df, square) > share
        else 0.0
        for share in (1 - tail, tail)
    )
    # A length that is small even for noise would otherwise get an interval of no width.
    return min(low, length), max(high, length, -special.ndtri(tail) * error)


def _direction_error(sine: float, harmonic: int) -> float | None:
    """In degrees, from the sine of the harmonic's own error of angle. None if it is unbounded."""
    return float(np.degrees(np.arcsin(sine))) / harmonic if sine < 1 else None


def _small_sample_factor(df: float, tail: float) -> float:
    """Student's quantile over the normal's, for an error that is itself estimated."""
    return float(special.stdtrit(df, tail) / special.ndtri(tail))


def _elongation(signs: Array, tail: float) -> _Measure:
    """From Tyler's shape, whose logarithm is nearly normal with a variance that is known."""
    q, n = signs.shape
    values, vectors = np.linalg.eigh(fit_shape(signs)[0])
    log_ratio, quantile = np.log(values[-1] / values[0]), -special.ndtri(tail)
    along = across = np.sqrt(4 * (q + 2) / (q * (n - q)))
    if q == 2:
        # Signs that are not elliptical show it in their fourth harmonic, which changes the errors.
        whitened = (vectors.T @ signs) / np.sqrt(values)[:, None]
        fourth = np.cos(4 * np.arctan2(*whitened)).sum() / (n + 20)
        along *= np.sqrt(1 + fourth) / (1 - fourth) * _small_sample_factor(n, tail)
        across *= np.sqrt(1 - fourth) / (1 + fourth)
        low, high = _length_interval(log_ratio, along, 2, tail)
        sine = quantile * across / (2 * np.sinh(log_ratio / 2)) if low > 0 else 1
    else:
        # The extreme eigenvalues are biased apart, so these come from a region for the whole shape.
        reach = along * np.sqrt(special.chdtri(scatter_df(q), 2 * tail))
        low, high = max(log_ratio - reach, 0), log_ratio + reach
        gap = np.log(values[-1] / values[-2])
        sine = np.sinh(reach / 2) / np.sinh(gap / 2) if gap > reach else 1
    interval = float(np.exp(low)), float(np.exp(high))
    return float(np.exp(log_ratio)), interval, vectors[:, -1], _direction_error(sine, 2)


def _harmonic_terms(sample: Sample, k: int) -> tuple[Array, Array]:
    """The mean of a harmonic, and each point's part in its error, that of the axis included."""
    parts = sample.parts
    values, cotangents = parts.signs, parts.cosines / parts.sines
    if k == 1:  # the derivative of their sum as the axis moves
        slope = (cotangents * values) @ values.T - cotangents.sum() * np.eye(parts.q)
    else:
        waves = (values[0] + 1j * values[1]) ** k
        turned = k * cotangents * np.array([waves.imag, -waves.real])
        slope = turned @ np.array([-values[1], values[0]]).T
        values = np.array([waves.real, waves.imag])
    kept = np.ones(parts.n, bool)
    if parts.axial and k % 2:  # a line perpendicular to the axis leans neither way
        kept = parts.cosines > ON_AXIS
        if sample.fit and np.mean(parts.cosines < 3 * sample.fit.winner.error) > 0.05:
            raise ValueError(
                "the lean of a girdle of lines cannot be measured about an estimated axis, whose "
                "error decides which way many of them are folded"
            )
    if kept.sum() < validation.FEWEST_POINTS:
        raise ValueError("the lines are perpendicular to the axis, so they lean neither way")
    mean = values[:, kept].mean(axis=1)
    terms = (values - mean[:, None]) * kept
    if sample.fit:
        terms += slope @ sample.fit.winner.influence[:, sample.all_parts.off_axis()]
    return mean, terms / kept.sum()


def _resultant(sample: Sample, k: int, tail: float) -> _Measure:
    """The mean resultant length of the kth harmonic, with errors from each point's part in it."""
    mean, terms = _harmonic_terms(sample, k)
    q, n = terms.shape
    length = float(np.linalg.norm(mean))
    unit = mean / length if length else np.eye(q)[0]
    radial = np.square(unit @ terms).sum() * n / (n - 1)
    lateral = max(dot(terms, terms).sum() * n / (n - 1) - radial, 0) / (q - 1)
    radial_error = np.sqrt(radial) * _small_sample_factor(n - 1, tail)
    low, high = _length_interval(length, radial_error, q, tail)
    reach = np.sqrt(lateral * (q - 1) * special.fdtri(q - 1, (q - 1) * (n - 1), 1 - 2 * tail))
    error = _direction_error(reach / length, k) if low > 0 else None
    if k > 1:
        angle = np.arctan2(unit[1], unit[0]) / k
        unit = np.array([np.cos(angle), np.sin(angle)])
    return length, (float(low), float(min(high, 1))), unit, error


@one_thread()
def asymmetry_of(sample: Sample, harmonic: int, confidence: float) -> Asymmetry:
    if harmonic > 2 and sample.p > 3:
        raise ValueError(f"spokes are measured in 3 dimensions only, and x has {sample.p}")
    tail = (1 - confidence) / 2
    if harmonic == 2:
        size, interval, sign, error = _elongation(sample.parts.signs, tail)
    else:
        size, interval, sign, error = _resultant(sample, harmonic, tail)
    pivot = sample.fit.winner.theta if sample.fit else sample.theta
    direction = default_frame(pivot)[:, 1:] @ sign
    if harmonic == 2:
        direction = largest_coordinate_positive(direction)
    elif sample.axial and harmonic % 2:  # the lines were folded towards the pivot
        direction *= np.sign(pivot @ sample.theta)
    return Asymmetry(harmonic, size, interval, validation.read_only(direction), error, confidence)


@with_shared_docs
def measure_asymmetry(
    x: ArrayLike,
    theta: Axis = "auto",
    harmonic: int = 2,
    *,
    axial: bool = False,
    clusters: ArrayLike | None = None,
    confidence: float = 0.95,
) -> Asymmetry:
    """Measure an elongation, a lean or spokes about a given or an estimated axis.

    The elongation is the ratio of the extreme eigenvalues of the shape matrix of Section 2.2,
    which for a normal cluster is the ratio of its variances.

    Parameters
    ----------
    {x}
    theta : array_like, {"auto", "mean", "pca"} or AxisEstimate
        The axis, or how to estimate it. An estimated axis absorbs most of a lean: what is left
        is a skew, with more points on one side and a longer tail on the other.
    harmonic : int
        2 for the elongation, 1 for the lean, and for p = 3 any k > 2 for k spokes.
    {axial}
    {clusters}
    confidence : float
        The intervals' level. Above 3 dimensions, those of the elongation are conservative.

    Returns
    -------
    Asymmetry
        The size and the direction, each with its interval.

    Examples
    --------
    >>> import numpy as np, axisym
    >>> x = axisym.TangentElliptical([0, 0, 1], 50, np.diag([3, 1])).rvs(300, rng=1)
    >>> found = axisym.measure_asymmetry(x)
    >>> found.interval[0] < 3 < found.interval[1]
    True
    """
    harmonic = validation.whole_number(harmonic, "harmonic", 1)
    confidence = validation.probability(confidence, "confidence")
    return asymmetry_of(Sample(x, theta, axial=axial, clusters=clusters), harmonic, confidence)

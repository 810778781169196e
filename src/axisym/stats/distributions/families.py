"""The public distributions. Densities are with respect to surface area."""

from collections.abc import Mapping, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from axisym.stats import validation
from axisym.stats.distributions import components, fitting
from axisym.stats.distributions.angular import VmfCosines, cosine_law
from axisym.stats.numerics.geometry import decomposition, default_frame, usable_parts, versine
from axisym.stats.validation import Array, Seed, read_only
from axisym.stats.wording import with_shared_docs


class _Distribution:
    _law: components.Law

    @property
    def p(self) -> int:
        return self._law.p

    @with_shared_docs
    def rvs(self, size: int | Sequence[int] = 1, rng: Seed = None) -> Array:
        """Draw unit vectors.

        Parameters
        ----------
        size : int or tuple of int
            How many.
        {rng}

        Returns
        -------
        ndarray, shape (*size, p)

        Examples
        --------
        >>> import numpy as np, axisym
        >>> law = axisym.AngularCentralGaussian(np.eye(3))
        >>> law.rvs((4, 10), rng=1).shape
        (4, 10, 3)
        """
        shape = [validation.whole_number(k, "size", 0) for k in np.atleast_1d(size).tolist()]
        points = self._law.draw(np.random.default_rng(rng), int(np.prod(shape)), np.float64)
        return np.ascontiguousarray(points.T).reshape(*shape, self.p)

    def logpdf(self, x: ArrayLike) -> Array:
        """The log-density, with respect to surface area.

        Parameters
        ----------
        x : array_like, shape (..., p)
            Unit vectors.

        Returns
        -------
        ndarray, shape (...)

        Examples
        --------
        >>> import numpy as np, axisym
        >>> law = axisym.AngularCentralGaussian(np.eye(3))
        >>> print(law.logpdf([0, 0, 1]).round(3))
        -2.531
        """
        vectors = validation.real_array(x, "x", copy=False)
        if vectors.shape[-1:] != (self.p,):
            raise ValueError(f"x must have shape (..., {self.p}); got {vectors.shape}")
        points = validation.unit_points(vectors.reshape(-1, self.p))
        return self._law.log_density(points).reshape(vectors.shape[:-1])[()]

    def pdf(self, x: ArrayLike) -> Array:
        """The density, with respect to surface area.

        Parameters
        ----------
        x : array_like, shape (..., p)
            Unit vectors.

        Returns
        -------
        ndarray, shape (...)

        Examples
        --------
        >>> import numpy as np, axisym
        >>> law = axisym.AngularCentralGaussian(np.eye(3))
        >>> print((4 * np.pi * law.pdf([0, 0, 1])).round(3))
        1.0
        """
        return np.exp(self.logpdf(x))


class AngularCentralGaussian(_Distribution):
    """The direction of a centred Gaussian vector (Tyler, 1987; Section 2.2).

    Parameters
    ----------
    shape : array_like, shape (p, p)
        Its covariance, which is scaled to trace p.

    Examples
    --------
    >>> import numpy as np, axisym
    >>> axisym.AngularCentralGaussian(np.diag([3, 1])).shape.diagonal().tolist()
    [1.5, 0.5]
    """

    def __init__(self, shape: ArrayLike) -> None:
        self.shape = read_only(validation.shape_matrix(shape))
        self._law = components.CentralGaussian(self.shape)


def _frame(theta: Array, basis: ArrayLike | None) -> Array:
    """The orthogonal matrix whose columns are the axis and its basis."""
    if basis is None:
        return default_frame(theta)
    p, columns = len(theta), validation.finite_array(basis, "basis")
    if columns.shape != (p, p - 1):
        raise ValueError(f"basis must have shape ({p}, {p - 1}); got {columns.shape}")
    requirement = "basis must have orthonormal columns, perpendicular to theta"
    return validation.orthonormal_columns(np.column_stack([theta, columns]), requirement)


def _fit_cosines(
    x: ArrayLike, theta: ArrayLike, basis: ArrayLike | None
) -> tuple[Array, float, float]:
    """The signs in the basis, and η with its standard error."""
    if isinstance(theta, str):
        raise ValueError(
            f"theta must be a vector to fit about, not {theta!r}: an estimated axis absorbs "
            "the very skewness that is to be fitted; measure_asymmetry allows for that"
        )
    if getattr(theta, "axial", False):
        raise ValueError("theta was estimated from lines, but these are laws of arrows")
    points = validation.unit_points(validation.sample_matrix(x, least_p=2))
    axis = validation.direction(theta, "theta", len(points))
    parts = usable_parts(decomposition(points, axis))
    side = 1 if parts.cosines.sum() >= 0 else -1
    spread = versine(side * parts.cosines, parts.sines).mean()
    eta, eta_error = fitting.fit_concentration(len(points), spread, parts.n, "eta")
    turn = _frame(axis, basis)[:, 1:].T @ default_frame(axis)[:, 1:]
    return turn @ parts.signs, side * eta, eta_error


class _TangentDistribution(_Distribution):
    #: Set by `fit`: each parameter's standard error, by name.
    standard_errors: Mapping[str, Any] | None = None

    def __init__(self, theta: ArrayLike, angular: Any, basis: ArrayLike | None) -> None:
        self.theta = read_only(validation.direction(theta, "theta"))
        if len(self.theta) < 2:
            raise ValueError("theta must have at least 2 coordinates")
        self.angular = angular
        self._cosines = cosine_law(len(self.theta), angular)
        self._frame = _frame(self.theta, basis)
        self.basis = read_only(self._frame[:, 1:])

    @property
    def eta(self) -> float | None:
        """The concentration, if `angular` is a number."""
        return self._cosines.eta if isinstance(self._cosines, VmfCosines) else None


@with_shared_docs
class TangentElliptical(_TangentDistribution):
    """Oval contours: the sign is angular central Gaussian (Section 2.2, Definition 1).

    The sign is independent of the cosine.

    Parameters
    ----------
    theta : array_like, shape (p,)
        The axis, of any length but zero, with p ≥ 2.
    {angular}
    shape : array_like, shape (p - 1, p - 1)
        In the coordinates of `basis`. It is scaled to trace p - 1.
    {basis}

    Examples
    --------
    >>> import numpy as np, axisym
    >>> axisym.TangentElliptical([0, 0, 1], 5, np.diag([3, 1])).rvs(100, rng=1).shape
    (100, 3)
    """

    def __init__(
        self, theta: ArrayLike, angular: Any, shape: ArrayLike, basis: ArrayLike | None = None
    ) -> None:
        super().__init__(theta, angular, basis)
        self.shape = read_only(validation.shape_matrix(shape, len(self.theta) - 1))
        signs = components.CentralGaussian(self.shape)
        self._law = components.Tangent(self._frame, self._cosines, signs)

    @classmethod
    @with_shared_docs
    def fit(cls, x: ArrayLike, theta: ArrayLike, basis: ArrayLike | None = None) -> Self:
        """Maximum likelihood for `eta` and `shape`.

        Parameters
        ----------
        x : array_like, shape (n, p)
            Unit vectors, one a row.
        theta : array_like or AxisEstimate
            The axis. Estimating it changes the errors only in small samples.
        {basis}

        Returns
        -------
        TangentElliptical
            The fitted law, with ``standard_errors``.

        Examples
        --------
        >>> import numpy as np, axisym
        >>> x = axisym.TangentElliptical([0, 0, 1], 5, np.diag([3, 1])).rvs(100, rng=1)
        >>> axisym.TangentElliptical.fit(x, [0, 0, 1]).shape.diagonal().round(1).tolist()
        [1.4, 0.6]
        """
        signs, eta, eta_error = _fit_cosines(x, theta, basis)
        shape, shape_error = fitting.fit_shape(signs)
        fitted = cls(theta, eta, shape, basis)
        fitted.standard_errors = {"eta": eta_error, "shape": shape_error}
        return fitted

    def __repr__(self) -> str:
        return (
            f"TangentElliptical(theta={self.theta.tolist()}, angular={self.angular!r}, "
            f"shape={self.shape.tolist()})"
        )


@with_shared_docs
class TangentVonMisesFisher(_TangentDistribution):
    """A lean: the sign is von Mises-Fisher (Section 2.2, Definition 2).

    The sign is independent of the cosine.

    Parameters
    ----------
    theta : array_like, shape (p,)
        The axis, of any length but zero, with p ≥ 2.
    {angular}
    mu : array_like, shape (p - 1,)
        The lean's direction, in the coordinates of `basis`.
    kappa : float
        Its intensity; 0 is symmetry.
    {basis}

    Examples
    --------
    >>> import numpy as np, axisym
    >>> law = axisym.TangentVonMisesFisher([0, 0, 1], 5, mu=[1, 0], kappa=0.5)
    >>> print((law.pdf([1, 0, 0]) / law.pdf([-1, 0, 0])).round(3))
    2.718
    """

    def __init__(
        self,
        theta: ArrayLike,
        angular: Any,
        mu: ArrayLike,
        kappa: float,
        basis: ArrayLike | None = None,
    ) -> None:
        super().__init__(theta, angular, basis)
        self.mu = read_only(validation.direction(np.atleast_1d(mu), "mu", len(self.theta) - 1))
        self.kappa = validation.number(kappa, "kappa", 0)
        signs = components.von_mises_fisher(self.mu, self.kappa)
        self._law = components.Tangent(self._frame, self._cosines, signs)

    @classmethod
    @with_shared_docs
    def fit(cls, x: ArrayLike, theta: ArrayLike, basis: ArrayLike | None = None) -> Self:
        """Maximum likelihood for `eta`, `mu` and `kappa`, with the upward bias of `kappa` removed.

        Parameters
        ----------
        x : array_like, shape (n, p)
            Unit vectors, one a row.
        {given_theta}
        {basis}

        Returns
        -------
        TangentVonMisesFisher
            The fitted law, with ``standard_errors``; that of `mu` is in degrees.

        Examples
        --------
        >>> import numpy as np, axisym
        >>> law = axisym.TangentVonMisesFisher([0, 0, 1], 5, mu=[1, 0], kappa=0.5)
        >>> round(axisym.TangentVonMisesFisher.fit(law.rvs(2000, rng=1), [0, 0, 1]).kappa, 1)
        0.5
        """
        if hasattr(theta, "estimator"):
            raise ValueError(
                "theta must be a given axis, not an AxisEstimate, which absorbs the very skewness "
                "that is to be fitted; measure_asymmetry allows for that"
            )
        signs, eta, eta_error = _fit_cosines(x, theta, basis)
        mu, kappa, kappa_error, mu_error = fitting.fit_vmf(signs)
        fitted = cls(theta, eta, mu, kappa, basis)
        fitted.standard_errors = {"eta": eta_error, "mu": mu_error, "kappa": kappa_error}
        return fitted

    def __repr__(self) -> str:
        return (
            f"TangentVonMisesFisher(theta={self.theta.tolist()}, angular={self.angular!r}, "
            f"mu={self.mu.tolist()}, kappa={self.kappa!r})"
        )


@with_shared_docs
class NestedTangentVonMisesFisher(_Distribution):
    """Each sign is in turn tangent von Mises-Fisher about the next direction (Section 7).

    Parameters
    ----------
    directions : array_like, shape (k, p)
        Orthonormal rows, with k ≥ 2. The first is the axis.
    {angular}
    kappas : array_like, shape (k - 1,)
        The concentrations about the other directions.

    Examples
    --------
    >>> import numpy as np, axisym
    >>> axisym.NestedTangentVonMisesFisher(np.eye(4)[:3], 5, [2, 1]).rvs(10, rng=1).shape
    (10, 4)
    """

    def __init__(self, directions: ArrayLike, angular: Any, kappas: ArrayLike) -> None:
        rows = validation.finite_array(directions, "directions")
        if rows.ndim != 2 or not 2 <= len(rows) <= rows.shape[1]:
            raise ValueError(f"directions must have shape (k, p), 2 ≤ k ≤ p; got {rows.shape}")
        k, p = rows.shape
        self.angular = angular
        self.kappas = read_only(np.atleast_1d(validation.finite_array(kappas, "kappas")))
        if self.kappas.shape != (k - 1,) or (self.kappas < 0).any():
            raise ValueError(f"kappas must be {k - 1} numbers, none of them negative")
        columns = validation.orthonormal_columns(rows.T, "directions must have orthonormal rows")
        self.directions = read_only(columns.T)
        frame = np.column_stack([columns, np.linalg.qr(columns, mode="complete")[0][:, k:]])
        signs = components.von_mises_fisher(np.eye(p - k + 1)[0], float(self.kappas[-1]))
        for kappa in self.kappas[-2::-1].tolist():
            signs = components.Tangent(np.eye(signs.p + 1), VmfCosines(signs.p + 1, kappa), signs)
        self._law = components.Tangent(frame, cosine_law(p, angular), signs)

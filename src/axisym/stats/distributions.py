"""The public distributions. Densities are with respect to surface area."""

from collections.abc import Mapping, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from axisym.stats import fitting, laws, validation
from axisym.stats.cosines import VmfCosines, cosine_law
from axisym.stats.geometry import Decomposition, default_frame, versine
from axisym.stats.inference import usable_parts
from axisym.stats.validation import Array, Seed, read_only


class _Distribution:
    _law: laws.Law

    @property
    def p(self) -> int:
        return self._law.p

    def rvs(self, size: int | Sequence[int] = 1, rng: Seed = None) -> Array:
        """Unit vectors, with shape (*size, p)."""
        shape = [validation.whole_number(k, "size", 0) for k in np.atleast_1d(size).tolist()]
        points = self._law.draw(np.random.default_rng(rng), int(np.prod(shape)), np.float64)
        return np.ascontiguousarray(points.T).reshape(*shape, self.p)

    def logpdf(self, x: ArrayLike) -> Array:
        """Log-density at unit vectors with shape (..., p)."""
        vectors = validation.real_array(x, "x", copy=False)
        if vectors.shape[-1:] != (self.p,):
            raise ValueError(f"x must have shape (..., {self.p}); got {vectors.shape}")
        points = validation.unit_points(vectors.reshape(-1, self.p))
        return self._law.log_density(points).reshape(vectors.shape[:-1])[()]

    def pdf(self, x: ArrayLike) -> Array:
        return np.exp(self.logpdf(x))


class AngularCentralGaussian(_Distribution):
    """The direction of a centred Gaussian vector with covariance `shape` (Tyler, 1987)."""

    def __init__(self, shape: ArrayLike) -> None:
        self.shape = read_only(validation.shape_matrix(shape))
        self._law = laws.CentralGaussian(self.shape)


class _TangentDistribution(_Distribution):
    _law: laws.Tangent
    #: Set by `fit`: each parameter's standard error, by name.
    standard_errors: Mapping[str, Any] | None = None

    def __init__(self, theta: ArrayLike, angular: Any, basis: ArrayLike | None) -> None:
        self.theta = read_only(validation.direction(theta, "theta"))
        p = len(self.theta)
        if p < 2:
            raise ValueError("theta must have at least 2 coordinates")
        self.angular = angular
        self._cosines = cosine_law(p, angular)
        if basis is None:
            self._frame = default_frame(self.theta)
        else:
            columns = validation.finite_array(basis, "basis")
            if columns.shape != (p, p - 1):
                raise ValueError(f"basis must have shape ({p}, {p - 1}); got {columns.shape}")
            self._frame = validation.orthonormal_columns(
                np.column_stack([self.theta, columns]),
                "basis must have orthonormal columns, perpendicular to theta",
            )
        self.basis = read_only(self._frame[:, 1:])

    @property
    def eta(self) -> float | None:
        """The concentration, if `angular` is a number."""
        return self._cosines.eta if isinstance(self._cosines, VmfCosines) else None

    @classmethod
    def _fit_cosines(
        cls, x: ArrayLike, theta: ArrayLike, basis: ArrayLike | None
    ) -> tuple[Array, float, float]:
        """The signs in the basis, and η with its standard error."""
        if isinstance(theta, str):
            raise ValueError(
                f"theta must be a vector to fit about, not {theta!r}: an estimated axis absorbs "
                "the very skewness that is to be fitted"
            )
        points = validation.unit_points(validation.sample_matrix(x, least_p=2))
        axis = validation.direction(theta, "theta", len(points))
        parts: Decomposition = usable_parts(points, axis)[0]
        side = 1 if parts.cosines.sum() >= 0 else -1
        spread = versine(side * parts.cosines, parts.sines).mean()
        eta, eta_error = fitting.fit_concentration(len(points), spread, parts.n, "eta")
        turn = _TangentDistribution(axis, 0, basis).basis.T @ default_frame(axis)[:, 1:]
        return turn @ parts.signs, side * eta, eta_error


class TangentElliptical(_TangentDistribution):
    """Definition 1: the sign is angular central Gaussian, independent of the cosine.

    `angular` is a number η for g(t) = exp(η t), a function g on [-1, 1], or a SciPy distribution
    of the cosine. `shape` is in the coordinates of `basis`, and is scaled to trace p - 1.
    """

    def __init__(
        self, theta: ArrayLike, angular: Any, shape: ArrayLike, basis: ArrayLike | None = None
    ) -> None:
        super().__init__(theta, angular, basis)
        self.shape = read_only(validation.shape_matrix(shape, len(self.theta) - 1))
        self._law = laws.Tangent(self._frame, self._cosines, laws.CentralGaussian(self.shape))

    @classmethod
    def fit(cls, x: ArrayLike, theta: ArrayLike, basis: ArrayLike | None = None) -> Self:
        """Maximum likelihood for `eta` and `shape` about a given axis."""
        signs, eta, eta_error = cls._fit_cosines(x, theta, basis)
        shape, shape_error = fitting.fit_shape(signs)
        fitted = cls(theta, eta, shape, basis)
        fitted.standard_errors = {"eta": eta_error, "shape": shape_error}
        return fitted

    def __repr__(self) -> str:
        return (
            f"TangentElliptical(theta={self.theta.tolist()}, angular={self.angular!r}, "
            f"shape={self.shape.tolist()})"
        )


class TangentVonMisesFisher(_TangentDistribution):
    """Definition 2: the sign is von Mises-Fisher, independent of the cosine.

    `angular` is as in `TangentElliptical`. The skewness has direction `mu`, in the coordinates
    of `basis`, and intensity `kappa`.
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
        signs = laws.von_mises_fisher(self.mu, self.kappa)
        self._law = laws.Tangent(self._frame, self._cosines, signs)

    @classmethod
    def fit(cls, x: ArrayLike, theta: ArrayLike, basis: ArrayLike | None = None) -> Self:
        """Maximum likelihood for `eta`, `mu` (its error in degrees) and `kappa`."""
        signs, eta, eta_error = cls._fit_cosines(x, theta, basis)
        mu, kappa, kappa_error, mu_error = fitting.fit_vmf(signs)
        fitted = cls(theta, eta, mu, kappa, basis)
        fitted.standard_errors = {"eta": eta_error, "mu": mu_error, "kappa": kappa_error}
        return fitted

    def __repr__(self) -> str:
        return (
            f"TangentVonMisesFisher(theta={self.theta.tolist()}, angular={self.angular!r}, "
            f"mu={self.mu.tolist()}, kappa={self.kappa!r})"
        )


class NestedTangentVonMisesFisher(_Distribution):
    """Section 7: each sign is in turn tangent von Mises-Fisher about the next direction.

    `directions` has k ≥ 2 orthonormal rows in p dimensions. `angular` governs the cosine to the
    first, and `kappas` holds the k - 1 concentrations about the others.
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
        signs = laws.von_mises_fisher(np.eye(p - k + 1)[0], float(self.kappas[-1]))
        for kappa in self.kappas[-2::-1].tolist():
            signs = laws.Tangent(np.eye(signs.p + 1), VmfCosines(signs.p + 1, kappa), signs)
        self._law = laws.Tangent(frame, cosine_law(p, angular), signs)

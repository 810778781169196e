"""What every test returns."""

from dataclasses import dataclass

from axisym.stats.validation import Array
from axisym.stats.wording import asymmetry_text, pvalue_text, vector_text


@dataclass(frozen=True, eq=False)
class SymmetryResult:
    """The outcome of a test (Sections 2 to 4). A small `pvalue` speaks against rotational symmetry.

    Attributes
    ----------
    test : str
        The test's name.
    statistic, pvalue : float
    df : int or None
        Degrees of freedom; None for Kuiper's, Giné's and the omnibus test.
    theta : ndarray, shape (p,)
        The axis, as a unit vector.
    n : int
        The number of observations: rows or clusters, less exact repeats and points on the axis.
    method : str
        How the p-value was found.
    estimator : str or None
        How the axis was estimated; None for a given one.
    axis_standard_error : float or None
        An estimated axis's root mean square error, in degrees.
    df_denominator : int or None
        Set for the F tests of clustered points.
    axial : bool
        Whether the rows were taken as lines.
    harmonic : int or None
        For the omnibus test, the most uneven harmonic of the signs: 1 for a lean, 2 for an oval,
        k for k spokes. It means something only where the test rejects.
    varying : bool or None
        For the omnibus test, whether that harmonic changes with the distance from the axis.
    notes : tuple of str
        What was done to the rows first: rounding undone, repeats left out, or clusters averaged.

    Examples
    --------
    >>> import numpy as np, axisym
    >>> x = axisym.TangentElliptical([0, 0, 1], 5, np.diag([3, 1])).rvs(100, rng=1)
    >>> axisym.scatter_test(x, [0, 0, 1])
    Rotational symmetry of 100 directions: scatter test
      statistic  8.160 on 2 df
      pvalue     0.01691 (asymptotic)
      theta      (0, 0, 1), given
    """

    test: str
    statistic: float
    pvalue: float
    df: int | None
    theta: Array
    n: int
    method: str
    estimator: str | None = None
    axis_standard_error: float | None = None
    df_denominator: int | None = None
    axial: bool = False
    harmonic: int | None = None
    varying: bool | None = None
    notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        counts = " and ".join(str(df) for df in (self.df, self.df_denominator) if df is not None)
        origin = "given"
        if self.estimator:
            origin = (
                f"estimated by {self.estimator}, standard error {self.axis_standard_error:.3g}°"
            )
        things = "lines" if self.axial else "directions"
        lines = [
            f"Rotational symmetry of {self.n:,} {things}: {self.test} test",
            f"  statistic  {self.statistic:.3f}" + (f" on {counts} df" if counts else ""),
            f"  pvalue     {pvalue_text(self.pvalue)} ({self.method})",
            f"  theta      {vector_text(self.theta)}, {origin}",
        ]
        if self.harmonic and self.pvalue <= 0.05:
            found = asymmetry_text(self.harmonic, bool(self.varying), len(self.theta))
            lines.append(f"  found      {found}")
        return "\n".join(lines + [f"  note       {note}" for note in self.notes])

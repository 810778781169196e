"""The figures that the notebooks draw. Each returns a Matplotlib figure and opens no window."""

from typing import TYPE_CHECKING, Any, cast

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from axisym.catalogues.observations.first_sightings import FEWEST_GROUPS, Record, cycle_title
from axisym.figures.longitudes import longitude_time_figure
from axisym.figures.one_cycle import cycle_figure
from axisym.figures.own_sample import PlottedSample, samples_figure
from axisym.stats import validation
from axisym.stats.longitudes.active_longitudes import ActiveLongitudeResult
from axisym.stats.longitudes.scan_input import checked_dates_or_days, checked_groups
from axisym.stats.wording import with_shared_docs
from axisym.sunspots.analysis import densities
from axisym.sunspots.groups import Groups

if TYPE_CHECKING:
    from pandas import DataFrame

_POSITION = ("time", "latitude", "longitude")


def _need_columns(births: "DataFrame", names: tuple[str, ...]) -> None:
    if not hasattr(births, "attrs"):
        raise TypeError(f"births must be a pandas DataFrame, not {type(births).__name__}")
    if lacking := [name for name in names if name not in births]:
        raise ValueError(f"births has no column {', '.join(lacking)}: see sunspot_births")


def _record(births: "DataFrame") -> Record | None:
    """Find the record of the rows' one cycle. If rows were left out, the cycle is partial."""
    cycles = set(births["cycle"]) if "cycle" in births else set()
    record = births.attrs.get("records", {}).get(cycles.pop()) if len(cycles) == 1 else None
    if record and record["n"] != len(births):
        record = {**record, "complete": False}
    return record


@with_shared_docs
def plot_directions(x: ArrayLike, theta: ArrayLike, *, title: str = "") -> Figure:
    """Draw a sample as it is seen down its axis, beside the histogram of its signs (Section 2).

    Parameters
    ----------
    {x}
    theta : array_like, shape (p,), or AxisEstimate
        The axis.
    title : str, optional

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> import numpy as np, axisym
    >>> x = axisym.TangentElliptical([0, 0, 1], 5, np.diag([3, 1])).rvs(300, rng=1)
    >>> axisym.plot_directions(x, axisym.estimate_axis(x)).savefig("oval.png")
    """
    points = validation.unit_points(validation.sample_matrix(x))
    axis = validation.direction(theta, "theta", len(points))
    return samples_figure([PlottedSample(title, points.T, axis)])


def plot_cycle(births: "DataFrame") -> Figure:
    """Draw one cycle's groups on the sphere and the density of their latitudes (Section 6).

    Parameters
    ----------
    births : pandas.DataFrame
        The rows of one cycle, from `sunspot_births` or ``axisym births``.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> import axisym
    >>> axisym.plot_cycle(axisym.example_births(23)).savefig("cycle.png")
    The catalogue is not at hand, so this is the SYNTHETIC demo data, not the Sun.
    """
    _need_columns(births, (*_POSITION, "cycle"))
    if len(births) < FEWEST_GROUPS:
        raise ValueError(f"births has {len(births)} rows; a density needs {FEWEST_GROUPS}")
    if births["cycle"].nunique(dropna=False) > 1 or births["cycle"].isna().any():
        raise ValueError("births must hold one cycle, as in births[births['cycle'] == 23]")
    times = checked_dates_or_days(births["time"])
    if times.dtype.kind != "M":
        raise ValueError("births['time'] must hold dates")
    _, latitudes, longitudes = checked_groups(times, births["latitude"], births["longitude"])
    if np.ptp(latitudes) == 0:
        raise ValueError("every group has the same latitude, so there is no density")
    # Without a record, nothing shows that the rows are the whole cycle.
    unknown = {"catalogue": "your rows", "cycle": int(births["cycle"].iloc[0]), "complete": False}
    record = _record(births) or cast("Record", unknown)
    order = np.argsort(times)
    unused: Any = np.full(len(order), np.nan)
    position = times.astype("M8[s]")[order], latitudes[order], longitudes[order]
    groups = Groups(record, unused, *position, unused, unused)
    return cycle_figure(groups, *densities(groups))


def plot_longitudes(births: "DataFrame", scan: ActiveLongitudeResult | None = None) -> Figure:
    """Draw groups' longitudes against time in each hemisphere, with their nests shaded.

    Parameters
    ----------
    births : pandas.DataFrame
        With `time` (dates or days), `latitude` and `longitude`, as `sunspot_births` gives.
    scan : ActiveLongitudeResult, optional
        The scan of these groups. If it is significant at 5%, its best candidate's track is drawn.
        A map of the scan over rate and shear follows.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> import axisym
    >>> axisym.plot_longitudes(axisym.example_births(22)).savefig("longitudes.png")
    The catalogue is not at hand, so this is the SYNTHETIC demo data, not the Sun.
    """
    _need_columns(births, _POSITION)
    if scan and scan.n != len(births):
        raise ValueError(f"scan is of {scan.n} groups, but births has {len(births)}")
    title = cycle_title(record) if (record := _record(births)) else ""
    time, latitude, longitude = (births[name] for name in _POSITION)
    return longitude_time_figure(time, latitude, longitude, scan, title=title)

"""A reduced network against the full one, on frames."""

from __future__ import annotations

from dataclasses import dataclass

from geopandas import GeoDataFrame
from pandas import DataFrame

from ..core.campaigns.comparing import record_columns
from ..core.checks import Check
from ..core.jobs.compare import CompareSettings, compare_networks
from ..core.reports.compare import comparison_report, decision
from ..core.space.grid import Raster
from .call import Call
from .convert import to_frame
from .function import job_function
from .result import Result


@dataclass(frozen=True, repr=False)
class ComparisonResult(Result):
    """The outcome of `compare`.

    Differences and errors are in the values' unit, and rasters in the wells' CRS.

    Attributes
    ----------
    wells : GeoDataFrame
        Every row, with `in_reduced` (1 or 0). A dropped well has its prediction `cmp_pred`
        and standard error `cmp_sd`, `cmp_error` (predicted minus measured), `cmp_z`
        (measured minus predicted, in standard errors) and `cmp_side` (a missed or a false
        breach of the standard). With measurements, an idle well has only a `cmp_note`.
    difference : Raster
        The reduced network's map minus the full network's.
    added_error : Raster
        The rise of the standard error.
    side_change : Raster
        -1 where the reduced map misses a breach of the standard, 1 where it shows a false
        one, and 0 elsewhere.
    variogram : str
        The model text that was used. Pass it on as `variogram` to use the same model again.
    checks : list of Check
        Named tests of the result and of its assumptions.
    mean_difference, p95_difference, max_difference, rms_difference : float
        The mean, 95th percentile, maximum and root mean square of the absolute difference.
    relative_difference : float
        The mean absolute difference as a share of the full map. It says little for levels.
    mean_added_error, p95_added_error, max_added_error : float
        The mean, 95th percentile and maximum of the added standard error.
    mean_variance, mean_variance_full : float
        The mean kriging variance of the reduced and the full network, in the squared unit
        of the values after any transform.
    dropped_rmse : float
        The root mean squared error at the dropped wells, kriged from the kept ones.
    changed_share, changed_area, changed_wells : float
        The share of the map, its area in m², and the number of dropped wells that change
        side of the standard. NaN without a standard; the area also with target points or
        weights.
    campaigns : DataFrame
        With measurements, a row for each `analyte` and `campaign`: its `wells` and those
        `kept`; the maps' relative difference `diff_pct` and the largest, `max_diff`; the
        rise of the standard error `rise_pct`; the `rmse` at the dropped wells; the share
        `side_pct` of the map that changes side; the wells whose breach is `missed`; and its
        `variogram`.
    map_difference, error_rise : float
        The means of `diff_pct` and `rise_pct`, in percent. NaN without measurements.
    """

    wells: GeoDataFrame
    difference: Raster
    added_error: Raster
    side_change: Raster
    variogram: str
    checks: list[Check]
    mean_difference: float
    p95_difference: float
    max_difference: float
    rms_difference: float
    relative_difference: float
    mean_added_error: float
    p95_added_error: float
    max_added_error: float
    mean_variance: float
    mean_variance_full: float
    dropped_rmse: float
    changed_share: float
    changed_area: float
    changed_wells: float
    campaigns: DataFrame
    map_difference: float
    error_rise: float


@job_function("compare", CompareSettings, ("wells", "value_field"), takes_executor=True)
def compare(call: Call[CompareSettings]) -> ComparisonResult:
    """Compare the map of a reduced network with that of all wells.

    Give the reduced network as `keep` or as `reduced`. With neither, a column called "keep"
    is used, so the `wells` of `reduce` need nothing more.

    The full network's map is the reference, not the truth. A campaign that played no part
    in choosing the wells makes the fairest test.

    With `measurements`, every campaign of every analyte is compared too, and wells that were
    never sampled or have ended are part of neither network. Without a `value_field`, the
    rasters are then of the first analyte's latest full campaign.

    Parameters
    ----------
    {parameters}

    Returns
    -------
    ComparisonResult
        Rasters of the `difference` and the `added_error`, figures that sum them up, and the
        dropped `wells` with their errors.

    Examples
    --------
    >>> from wellnet import frames
    >>> site = frames.load_example()
    >>> quick = site.wells["minutes"] < 20
    >>> result = frames.compare(site.wells, "level_m", keep=quick, cell_size=500)
    >>> print(f"The map moves by {result.mean_difference:.1f} m on average.")
    The map moves by 0.3 m on average.
    """
    result = compare_networks(call.settings, call.metres, call.progress)
    return ComparisonResult(
        wells=call.annotated(result.columns),
        difference=result.difference,
        added_error=result.added_error,
        side_change=result.side_change,
        campaigns=to_frame(record_columns(result.record)),
        checks=result.checks,
        **call.account(result, decision(result), lambda: comparison_report(result)),
    )

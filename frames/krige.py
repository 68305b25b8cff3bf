"""Kriging, on frames."""

from __future__ import annotations

from dataclasses import dataclass

from geopandas import GeoDataFrame

from ..core.checks import Check
from ..core.jobs.krige import KrigingSettings
from ..core.jobs.krige import krige as run_job
from ..core.reports.krige import decision, kriging_report
from ..core.space.grid import Raster
from .call import Call
from .function import job_function
from .result import Result


@dataclass(frozen=True, repr=False)
class KrigingResult(Result):
    """The outcome of `krige`.

    Attributes
    ----------
    estimate, standard_error : Raster
        In the values' unit, on a grid in the wells' CRS. With an indicator variogram, the
        estimate is the chance of exceeding the cut-off.
    predictions : GeoDataFrame or None
        The `targets`, with the estimate `pred`, its standard error `pred_sd`, and its 95%
        limits `pred_low` and `pred_high`.
    mean_variance : float
        The mean kriging variance over the cells, in the squared unit of the values after
        any transform.
    variogram : str
        The model text that was used. Pass it on as `variogram` to use the same model again.
    checks : list of Check
        Named tests of the result and of its assumptions.
    """

    estimate: Raster
    standard_error: Raster
    predictions: GeoDataFrame | None
    mean_variance: float
    variogram: str
    checks: list[Check]


@job_function("krige", KrigingSettings, ("wells", "value_field"), takes_executor=True)
def krige(call: Call[KrigingSettings]) -> KrigingResult:
    """Map the values and their standard error by kriging.

    With a log or normal-score transform the estimate is the median, which lies below the
    mean of skewed values. Without one, it can dip below zero beside a high value.

    Parameters
    ----------
    {parameters}

    Returns
    -------
    KrigingResult
        The rasters `estimate` and `standard_error`, and `predictions` at any `targets`.

    Examples
    --------
    >>> from wellnet import frames
    >>> site = frames.load_example()
    >>> result = frames.krige(site.wells, "level_m", cell_size=500, targets=site.depot)
    >>> depot = result.predictions.iloc[0]
    >>> print(f"{depot['pred']:.1f} m, give or take {depot['pred_sd']:.1f}")
    88.8 m, give or take 0.7
    """
    result = run_job(call.settings, call.metres, call.progress)
    predictions = None
    if call.settings.targets is not None:
        predictions = call.annotated(result.target_columns, source="targets")
    return KrigingResult(
        estimate=result.estimate,
        standard_error=result.standard_error,
        predictions=predictions,
        checks=result.checks,
        **call.account(result, decision(result), lambda: kriging_report(result)),
    )

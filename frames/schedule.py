"""Where and when to sample, on frames."""

from __future__ import annotations

from dataclasses import dataclass

from geopandas import GeoDataFrame
from pandas import DataFrame

from ..core.checks import Check
from ..core.groundwater.filtering.schedule_settings import ScheduleSettings
from ..core.jobs.schedule import plan_schedule
from ..core.reports.schedule import decision, schedule_report
from ..core.space.grid import Raster
from .call import Call
from .convert import to_frame
from .function import job_function
from .result import Result


@dataclass(frozen=True, repr=False)
class ScheduleResult(Result):
    """The outcome of `schedule`.

    Variances are in m² for heads, and otherwise in the squared unit of the concentration.
    Rasters are in the wells' CRS.

    Attributes
    ----------
    wells : GeoDataFrame
        Every row, with its number of `samples` and their `days`.
    samples : GeoDataFrame
        A point for each `sample`, with its `day`, its `date` if there is a start date, and
        `var_saved`, the rise in mean variance without it.
    curve : DataFrame
        The mean variance on each `day`: `var_none` with no samples at all, and `var_before`
        and `var_after` that day's samples.
    variance : dict of str to Raster
        The error variance, by title: "Mean over time", and then each step, as in "Day 120".
    heads : Raster
        The modelled steady head, in m. Compare it with what you know of the site.
    concentrations : dict of str to Raster
        The modelled concentration at the end of each step, by title. Empty for heads.
    mean_variance, mean_variance_unsampled : float
        The variance averaged over the area and the period, with the samples and without.
    head_misfit : float
        The root mean square of measured less modelled heads, in m; NaN without measured
        heads. With them, each row also has its own `misfit_m`.
    checks : list of Check
        Named tests of the result and of its assumptions.
    """

    wells: GeoDataFrame
    samples: GeoDataFrame
    curve: DataFrame
    variance: dict[str, Raster]
    heads: Raster
    concentrations: dict[str, Raster]
    mean_variance: float
    mean_variance_unsampled: float
    checks: list[Check]
    head_misfit: float


@job_function("schedule", ScheduleSettings, ("wells", "aquifer", "fixed_heads", "head_field"))
def schedule(call: Call[ScheduleSettings]) -> ScheduleResult:
    """Choose the wells and dates at which samples lower a groundwater model's error most.

    A Kalman filter carries the error of the modelled heads or concentrations through time,
    and needs no measured values. The aquifer's properties are taken as known. Only the
    ratios of the assumed errors affect the schedule, so give real ones if you want real
    variances.

    Parameters
    ----------
    {parameters}

    Returns
    -------
    ScheduleResult
        The `samples` by well and day, the variance in time and space, and the model.

    Examples
    --------
    >>> from wellnet import frames
    >>> site = frames.load_example()
    >>> result = frames.schedule(
    ...     site.model_layer("plume_wells"),
    ...     site.model_layer("plume_aquifer"),
    ...     site.model_layer("plume_heads"),
    ...     "head_m",
    ...     conductivity=25,
    ...     thickness=12,
    ...     variable="concentration",
    ...     fixed_concentrations=site.model_layer("plume_source"),
    ...     concentration_field="conc_mgl",
    ...     sample_count=4,
    ...     duration_days=720,
    ...     steps=6,
    ...     effort="quick",
    ... )
    >>> print(f"{result.mean_variance_unsampled:.2f} falls to {result.mean_variance:.2f}")
    0.11 falls to 0.04
    """
    result = plan_schedule(call.settings, call.progress)
    return ScheduleResult(
        wells=call.annotated(result.well_columns),
        samples=call.annotated(result.sample_columns, result.sample_rows),
        curve=to_frame(result.curve_columns),
        variance=call.rasters(result.variance_rasters),
        heads=call.metres.layer_raster(result.model.head_raster),
        concentrations=call.rasters(result.model.concentration_rasters),
        checks=result.checks,
        **call.account(result, decision(result), lambda: schedule_report(result)),
    )

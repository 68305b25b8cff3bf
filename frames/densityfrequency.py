"""More wells or more visits, on frames."""

from __future__ import annotations

from dataclasses import dataclass

from geopandas import GeoDataFrame
from pandas import DataFrame

from ..core.checks import Check
from ..core.groundwater.filtering.density_settings import DensityFrequencySettings
from ..core.groundwater.model.settings import TRANSPORT_ONLY
from ..core.jobs.densityfrequency import balance_density_and_frequency
from ..core.reports.densityfrequency import decision, density_frequency_report
from ..core.space.grid import Raster
from .call import Call
from .convert import to_frame
from .function import job_function
from .result import Result

# So that one set of keywords can describe a model to all three jobs that have one.
_TRANSPORT_KEYWORDS = [name + end for name in TRANSPORT_ONLY for end in ("", "_field", "_raster")]


@dataclass(frozen=True, repr=False)
class DensityFrequencyResult(Result):
    """The outcome of `density_frequency`.

    Costs are in the budget's currency, over all its years. Rasters are in the wells' CRS.

    Attributes
    ----------
    wells : GeoDataFrame
        Every row, with whether to `keep` it and to `drill` it (1 or 0), its visits a year
        (`visits_yr`), its `cost`, and the metres over which a reading helps (`reach_m`).
    alternatives : DataFrame
        Those that were scored, best first: the `name`, number of `wells`, `visits_yr`,
        `cost`, whether it is `in_budget` and the `best`, its `threshold`, its typical error
        `mean_sd_m` in metres, and its `well_ids`.
    standard_error : Raster
        The error in the head that the chosen network leaves, in m.
    heads : Raster
        The modelled steady head, in m. Compare it with what you know of the site.
    frequency : int
        The visits a year.
    cost : float
        The fixed cost, drilling and all visits.
    threshold : float
        What is maximised: the sum over the zones of the information, 1 / variance, that
        each one's reliability share reaches, in 1/m².
    mean_sd : float
        The typical error in the head, in m.
    information_distance : float
        The median distance over which a reading helps, in m.
    head_misfit : float
        The root mean square of measured less modelled heads, in m; NaN without measured
        heads. With them, each row also has its own `misfit_m`.
    checks : list of Check
        Named tests of the result and of its assumptions.
    well_count : int
        The number of wells to read.
    """

    wells: GeoDataFrame
    alternatives: DataFrame
    standard_error: Raster
    heads: Raster
    frequency: int
    cost: float
    threshold: float
    mean_sd: float
    information_distance: float
    checks: list[Check]
    well_count: int
    head_misfit: float


@job_function(
    "densityfrequency",
    DensityFrequencySettings,
    ("wells", "aquifer", "fixed_heads", "head_field"),
    ignored=_TRANSPORT_KEYWORDS,
)
def density_frequency(call: Call[DensityFrequencySettings]) -> DensityFrequencyResult:
    """Choose the wells and the visits a year that know the heads best within a budget.

    The model's error lasts, and only more wells lower it; levels also fluctuate, and more
    visits follow that. Measured heads (`value_field`) or a record of levels (`measurements`)
    set the size of these errors and test the result. Without them, the stated error can be
    many times too small, and a check says so.

    Parameters
    ----------
    {parameters}

    Returns
    -------
    DensityFrequencyResult
        The `wells` to read and to drill, their `frequency`, and the `alternatives`.

    Examples
    --------
    >>> from wellnet import frames
    >>> site = frames.load_example()
    >>> wells = site.model_layer("valley_wells")
    >>> result = frames.density_frequency(
    ...     wells,
    ...     site.model_layer("valley_aquifer"),
    ...     site.model_layer("valley_heads"),
    ...     "head_m",
    ...     head_end_field="end_m",
    ...     conductivity=12.7,
    ...     thickness=55,
    ...     storativity=0.02,
    ...     existing=wells["status"] == "existing",
    ...     alternative_field="plans",
    ...     budget=60_000,
    ...     years=3,
    ...     drilling_cost=5000,
    ...     visit_cost=60,
    ... )
    >>> result.well_count, result.frequency, result.cost
    (16, 4, 56520.0)
    """
    result = balance_density_and_frequency(call.settings, call.progress)
    return DensityFrequencyResult(
        wells=call.annotated(result.well_columns),
        alternatives=to_frame(result.alternative_columns),
        standard_error=call.metres.layer_raster(result.error_raster),
        heads=call.metres.layer_raster(result.model.head_raster),
        checks=result.checks,
        **call.account(result, decision(result), lambda: density_frequency_report(result)),
    )

"""Sampling a tracer test, on frames."""

from __future__ import annotations

from dataclasses import dataclass

from geopandas import GeoDataFrame
from pandas import DataFrame

from ..core.checks import Check
from ..core.groundwater.tracer.settings import TracerTestSettings
from ..core.jobs.tracertest import design_tracer_test
from ..core.reports.tracertest import decision, tracer_test_report
from ..core.space.grid import Raster
from .call import Call
from .convert import to_frame
from .function import job_function
from .result import Result


@dataclass(frozen=True, repr=False)
class TracerTestResult(Result):
    """The outcome of `tracer_test`.

    Costs are in the budget's currency. Rasters are in the CRS of the sites, or else of the
    aquifer.

    Attributes
    ----------
    sites : GeoDataFrame
        Every site, with `keep` (1 or 0), its `start_day`, `samples` and `cost`, the `info`
        of a full series there, and `chosen_pct`, the percentage of other aquifers that
        choose it. Sites on a lattice also get a `site_id`.
    parameter_errors : DataFrame
        A row for each `parameter` and `zone`: its `value` and `std_error` in its own unit,
        and `error_pct`. The errors are NaN where the test cannot determine it.
    curve : DataFrame
        The best design for each `budget`, from a quarter of yours to twice it: its `cost`,
        `sites`, `samples`, `info`, criterion (`merit`) and largest error `worst_pct` (%).
    information_map : Raster
        The information of a full series in each cell.
    heads : Raster
        The modelled steady head, in m. Compare it with what you know of the site.
    concentrations : dict of str to Raster
        The modelled concentration on each sampling date, by a title such as "Day 4".
    cost : float
        The cost of the samplers, lines and samples.
    information : float
        The design's weighted sum of squared sensitivities. It serves only to compare
        designs.
    mean_loss : float
        The share of the criterion that the design misses on other aquifers, in percent. NaN
        without draws.
    head_misfit : float
        The root mean square of measured less modelled heads, in m; NaN without measured
        heads. With them, each row also has its own `misfit_m`.
    checks : list of Check
        Named tests of the result and of its assumptions.
    site_count, sample_count : int
        The number of samplers, and of samples.
    """

    sites: GeoDataFrame
    parameter_errors: DataFrame
    curve: DataFrame
    information_map: Raster
    heads: Raster
    concentrations: dict[str, Raster]
    cost: float
    information: float
    mean_loss: float
    checks: list[Check]
    site_count: int
    sample_count: int
    head_misfit: float


@job_function(
    "tracertest", TracerTestSettings, ("aquifer", "fixed_heads", "head_field"), takes_executor=True
)
def tracer_test(call: Call[TracerTestSettings]) -> TracerTestResult:
    """Choose where to sample a tracer test, and from when, to learn most within a budget.

    The samplers are chosen among `sites`, or on a lattice over the tracer's path. The
    design is best for the aquifer that you assume; `draws` tests it on others. The expected
    errors are lower bounds. If a parameter is left undetermined, try criterion="a-optimal".

    Parameters
    ----------
    {parameters}

    Returns
    -------
    TracerTestResult
        The `sites` with those to use, the expected `parameter_errors`, and the model.

    Examples
    --------
    >>> from wellnet import frames
    >>> site = frames.load_example()
    >>> result = frames.tracer_test(
    ...     site.model_layer("tracer_aquifer"),
    ...     site.model_layer("tracer_heads"),
    ...     "head_m",
    ...     pumping=site.model_layer("tracer_pumping"),
    ...     rate_field="rate_m3d",
    ...     injected_field="conc_mgl",
    ...     conductivity_field="k_m_day",
    ...     thickness=5,
    ...     longitudinal_dispersivity=1.5,
    ...     estimate=["conductivity"],
    ...     duration_days=80,
    ...     budget=12_000,
    ...     installation_cost=1000,
    ...     sample_cost=50,
    ...     draws=0,
    ... )
    >>> result.site_count, result.sample_count, result.cost
    (7, 100, 12000.0)
    """
    result = design_tracer_test(call.settings, call.progress, call.executor)
    if call.settings.sites is None:
        sites = call.new_points(result.sites.xy, result.named_site_columns)
    else:
        sites = call.annotated(result.site_columns, source="sites")
    return TracerTestResult(
        sites=sites,
        parameter_errors=to_frame(result.error_columns),
        curve=to_frame(result.curve_columns),
        information_map=call.metres.layer_raster(result.information_raster),
        heads=call.metres.layer_raster(result.model.head_raster),
        concentrations=call.rasters(result.model.concentration_rasters),
        checks=result.checks,
        **call.account(result, decision(result), lambda: tracer_test_report(result)),
    )

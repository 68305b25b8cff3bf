"""Choosing and ranking the wells to keep, on frames."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from functools import cache

from geopandas import GeoDataFrame
from pandas import DataFrame

from ..core.checks import Check
from ..core.design.losses import loss_columns
from ..core.jobs.reduce import ReductionSettings, appraise_reduction, reduce_network
from ..core.reports.reduce import decision, reduction_report
from ..core.reports.site_map import site_map
from .call import Call
from .convert import to_frame
from .function import job_function
from .result import Result


@dataclass(frozen=True, repr=False)
class ReductionResult(Result):
    """The outcome of `reduce`.

    Attributes
    ----------
    wells : GeoDataFrame
        Every row, with `keep` (1 or 0), `rank` (1 is the most needed), the `reason`, a
        dropped well's `stand_in` among the kept, and `pred` and `pred_sd`: its value kriged
        from the other kept wells and the standard error, in the values' unit, with the 95%
        limits `pred_low` and `pred_high`. Options add `plume_role` (with a standard),
        `pred_class` (with cut-offs), `stability` (the share of runs that keep it), `stop`
        (its place in the round), `concern` (with a standard), and for a record `ts_count`,
        `ts_match`, `ts_rmse`, `ts_skill` and `ts_note`, which say how well its series is
        rebuilt.
    kept : GeoDataFrame
        The rows of `wells` that are kept.
    subsets : DataFrame or None
        With a review, the best few networks: the `subset` number, its `wells`, `criterion`
        and `mean_var`, the wells that it `adds` and `drops`, and its `kept_ids`.
    losses : DataFrame
        A row for each `analyte` and `group`: its `wells` and those `kept`, the mean
        variances `var_full` and `var_kept`, the rise of the standard error `rise_pct` (%),
        the `rmse` at the dropped wells, and the `variogram`.
    route : GeoDataFrame or None
        With travel, a line for each `leg` of the round: `day`, `from_id`, `to_id`,
        `minutes` and `arrive_min`.
    annealing : DataFrame
        A row for each `temperature` of the search: the mean `value` and the `best` so far,
        the share of moves accepted (`acceptance`), and the `entropy` of the networks
        visited, from 0 to 1.
    variogram : str
        The model text that was used. Pass it on as `variogram` to use the same model again.
    is_proved : bool
        Whether every network of this size was tried.
    checks : list of Check
        Named tests of the result and of its assumptions. Empty without a review.
    kept_count : int
        The number of wells kept.
    mean_variance, mean_variance_full : float
        The mean kriging variance with the kept wells and with all, in the squared unit of
        the values after any transform. For several analytes or classes it is a share of
        their sills.
    criterion_value : float
        The chosen criterion for the kept wells. For "map" it is `mean_variance`.
    criterion_used : str
        The criterion, which "auto" settles by the standard.
    active_count : int
        The number of wells that were chosen among: those with a location that are not idle.
    map_change_percent : float
        How far the kept wells' map of a plume differs from all wells', on the latest campaign
        if there is a record. Of several plumes it is the largest, and without one NaN.
    travel_minutes, total_minutes : float
        The minutes of travel in one round, and of travel and measuring. NaN if not counted.
    money : float
        The cost of one round, in the currency of the prices. NaN without any.
    """

    wells: GeoDataFrame
    kept: GeoDataFrame
    subsets: DataFrame | None
    losses: DataFrame
    route: GeoDataFrame | None
    annealing: DataFrame
    variogram: str
    is_proved: bool
    checks: list[Check]
    kept_count: int
    mean_variance: float
    mean_variance_full: float
    criterion_value: float
    travel_minutes: float
    total_minutes: float
    money: float
    criterion_used: str
    active_count: int
    map_change_percent: float


@job_function(
    "reduce", ReductionSettings, ("wells", "value_field", "keep_count"), takes_executor=True
)
def reduce(call: Call[ReductionSettings], *, review: bool = False) -> ReductionResult:
    """Choose the wells to keep, and rank all of them.

    By default the kept wells are those that give the most precise map: the least mean
    kriging variance over the area. The wells, a value field and a count are enough. The
    later keywords add separate aquifers, strata, a record of measurements, and field time
    and money.

    On a contaminated site, give the `standard`. Kriging variance is blind to high values,
    so the choice then keeps the plume's source, body and edge instead.

    The other wells are only candidates for removal. The choice knows nothing of well
    condition or permits, so a hydrogeologist must review them.

    Parameters
    ----------
    {parameters}
    review : bool, default False
        Whether to fill `checks` and `subsets`, which can take as long as the search. The
        report has the checks either way.

    Returns
    -------
    ReductionResult
        All `wells` with their `keep`, `rank` and `reason`, the `kept` ones alone, and what
        is lost and saved.

    Examples
    --------
    >>> from wellnet import frames
    >>> site = frames.load_example()
    >>> result = frames.reduce(
    ...     site.wells,
    ...     "level_m",
    ...     keep_count=60,
    ...     id_field="well_id",
    ...     area=site.boundary,
    ...     must_keep=site.wells["role"] == "compliance",
    ... )
    >>> len(result.kept)
    60
    >>> rise = (result.mean_variance / result.mean_variance_full) ** 0.5 - 1
    >>> print(f"The map's standard error rises by {rise:.0%}.")
    The map's standard error rises by 7%.
    """
    result, progress = reduce_network(call.settings, call.progress, call.executor), call.progress
    appraised = cache(lambda: appraise_reduction(result, progress.part(1, 1)))
    ranked = call.annotated(result.columns())
    checks = appraised().checks if review else []
    said = decision(result, checks)
    said += [] if review else ["Pass review=True to have the result checked."]
    network = site_map(result.study, result.kept).draw
    return ReductionResult(
        wells=ranked,
        kept=ranked.iloc[result.kept_rows],
        subsets=to_frame(result.subset_columns(progress)) if review else None,
        losses=to_frame(loss_columns(result.losses)),
        route=call.route(result.itinerary),
        annealing=DataFrame([asdict(stage) for stage in result.solution.stages]),
        is_proved=result.solution.is_proved,
        checks=checks,
        **call.account(
            result,
            said,
            lambda: reduction_report(result, appraised(), call.metres, progress),
            network,
        ),
    )

"""Data worth, on frames."""

from __future__ import annotations

from dataclasses import dataclass

from geopandas import GeoDataFrame
from pandas import DataFrame

from ..core.checks import Check
from ..core.jobs.dataworth import weigh_data_worth
from ..core.reports.dataworth import data_worth_report, decision
from ..core.worth.settings import DataWorthSettings
from .call import Call
from .convert import to_frame
from .function import job_function
from .result import Result


@dataclass(frozen=True, repr=False)
class DataWorthResult(Result):
    """The outcome of `data_worth`.

    For an ensemble, every variance but the prior is a mean squared error on members that the
    choice did not see, and a worth can be negative.

    Attributes
    ----------
    wells : GeoDataFrame
        Every row, with `keep` (1 or 0), `rank` (1 is the most needed), the `reason` and its
        number of observations, `obs_count`; `has_weight` is 1 if any of them is weighted.
        `alone_pct` is what it adds to the other protected wells, if any, and `unique_pct`
        what it adds to the other kept wells; both are percentages of `var_prot`. An
        ensemble adds `stability` (the share of the test's choices that keep it), and travel
        adds `stop` (its place in the round).
    kept : GeoDataFrame
        The rows of `wells` that are kept.
    worth : DataFrame
        A row for each `well_id` and `forecast`, with the same `keep`, `rank`, `alone_pct`
        and `unique_pct`.
    variances : DataFrame
        A row for each `forecast`: its share of the `weight`, and its variances `var_prior`,
        `var_base`, `var_prot`, `var_kept` and `var_full`, in its own squared unit.
    route : GeoDataFrame or None
        With travel, a line for each `leg` of the round: `day`, `from_id`, `to_id`,
        `minutes` and `arrive_min`.
    is_proved : bool
        Whether every network of this size was tried.
    checks : list of Check
        Named tests of the result and of its assumptions.
    kept_count : int
        The number of wells kept.
    forecast_variance, forecast_variance_full : float
        The forecast's variance with the kept wells and with all, on top of the observations
        already made. For several forecasts it is the weighted mean share of their base
        variances that is left.
    forecast_variance_base, forecast_variance_prior : float
        The same with only the observations already made, and with none.
    claimed_gain : float
        The share by which the variance falls from `var_prot`, by the model's own
        account. For an ensemble it is too high, as the same members made the choice.
    travel_minutes, total_minutes : float
        The minutes of travel in one round, and of travel and measuring. NaN if not counted.
    money : float
        The cost of one round, in the currency of the prices. NaN without any.
    """

    wells: GeoDataFrame
    kept: GeoDataFrame
    worth: DataFrame
    variances: DataFrame
    route: GeoDataFrame | None
    is_proved: bool
    checks: list[Check]
    kept_count: int
    forecast_variance: float
    forecast_variance_full: float
    forecast_variance_base: float
    forecast_variance_prior: float
    claimed_gain: float
    travel_minutes: float
    total_minutes: float
    money: float


@job_function("dataworth", DataWorthSettings, ("wells", "observation_field", "model_file"))
def data_worth(call: Call[DataWorthSettings]) -> DataWorthResult:
    """Choose the wells that make the forecasts of a PEST model most certain, and rank all.

    It reads a Jacobian with its control file, or an ensemble of simulated observations, and
    never runs the model. Weighted observations count as already made, unless they belong to
    the wells: so candidates extend a network, and existing wells prune it.

    The analysis is linear, and knows only the uncertainty that the model's parameters carry.

    Parameters
    ----------
    {parameters}

    Returns
    -------
    DataWorthResult
        All `wells` with their `keep` and `rank`, each one's `worth` for each forecast, and
        the forecasts' `variances`.

    Examples
    --------
    >>> from wellnet import frames
    >>> site = frames.load_example()
    >>> result = frames.data_worth(
    ...     site.model_layer("valley_wells"),
    ...     "well_id",
    ...     site.folder / "models" / "valley_jacobian.mat",
    ...     control_file=site.folder / "models" / "valley.pst",
    ...     forecasts="river_gain",
    ...     keep_count=3,
    ... )
    >>> result.kept["well_id"].tolist()
    ['V06', 'V14', 'V21']
    >>> left = result.forecast_variance / result.forecast_variance_base
    >>> print(f"They leave {left:.0%} of the variance.")
    They leave 26% of the variance.
    """
    result = weigh_data_worth(call.settings, call.progress)
    ranked = call.annotated(result.columns())
    return DataWorthResult(
        wells=ranked,
        kept=ranked.iloc[result.kept_rows],
        worth=to_frame(result.worth_columns()),
        variances=to_frame(result.forecast_columns()),
        route=call.route(result.itinerary),
        is_proved=result.solution.is_proved,
        checks=result.checks,
        claimed_gain=result.claimed_gain,
        **call.account(
            result, decision(result), lambda: data_worth_report(result, call.progress.quiet())
        ),
    )

"""The `review` job: which wells to sample, how often, and what that saves in a year."""

from __future__ import annotations

from concurrent.futures import Executor
from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np

from .. import declare
from ..arrays import Columns, Floats, Ints, Mask
from ..checks import Check
from ..design.appraisal import Appraisal
from ..design.record import RecordScope
from ..design.rehearsal import headline_map_change
from ..design.settings import DesignSettings
from ..design.study import Study, prepare_study
from ..design.wanted_size import check_one_size, declare_cut_percent, wanted_count
from ..errors import InputError
from ..geostat.choice import FEWEST_WELLS
from ..network.settings import declare_wells
from ..network.wells import Wells
from ..parameters import Settings
from ..plume.roles import SENTINEL, role_names
from ..programme.checks import cut_check, programme_checks
from ..programme.crew import CrewSheet, crew_sheet
from ..programme.intervals import Intervals, settle_intervals
from ..programme.plan import IDLE, Plan, plan_programme
from ..programme.pricing import FieldPrices, PriceSettings, Year, read_prices
from ..programme.suggestion import Suggestion, suggest_cut, too_much_lost
from ..programme.visits_made import VisitsMade, count_visits
from ..progress import Progress
from ..search.settings import SearchSettings
from ..series.schedules import SamplingFrequency, find_schedules
from ..series.settings import MeasurementSettings
from ..series.thinning import ThinningRules
from ..space.projection import Projection
from ..space.targets import TargetSettings
from .reduce import Reduction, appraise_reduction, assess_network, choose_network


@dataclass(frozen=True)
class ReviewSettings(Settings):
    first_view = (
        "wells",
        "measurements",
        "analytes",
        "standard",
        "cut_percent",
        "group_field",
        "must_keep",
        "must_drop",
        "well_cost",
    )

    wells: Wells = declare_wells(dates=True)
    cut_percent: float | None = declare_cut_percent(
        "Cut (% of the wells in use)", "Left empty, the deepest cut that loses little is suggested."
    )
    keep_count: int | None = declare.whole_number(
        "Wells to keep", "A number, instead of the cut.", least=1
    )
    design: DesignSettings = declare.part(
        DesignSettings,
        only=(
            "must_keep",
            "must_drop",
            "network",
            "criterion",
            "variogram",
            "search",
            "targets",
            "group_field",
            "screens",
            "measurements",
            "standard",
            "protect_flagged",
            "naming",
        ),
        criterion=declare.choice(
            "Criterion",
            "'plume' keeps a plume's source, body and edge; 'map' keeps the map precise. 'auto' "
            "takes 'plume' for an analyte that has an upper standard or looks like a contaminant.",
            ("auto", "plume", "map"),
            "auto",
        ),
        search=declare.part(SearchSettings, only=("effort", "seed")),
        targets=declare.part(TargetSettings, only=("area",)),
        measurements=declare.part(MeasurementSettings),
    )
    rules: ThinningRules = declare.part(ThinningRules, only=("max_interval",))
    prices: PriceSettings = declare.part(PriceSettings)

    def __post_init__(self) -> None:
        super().__post_init__()
        check_one_size(self.keep_count, self.cut_percent, self.design)


@dataclass(frozen=True)
class ReviewBasis:
    """All of a review that does not depend on which wells are kept."""

    study: Study
    scope: RecordScope
    frequency: SamplingFrequency
    intervals: Intervals
    made: VisitsMade
    prices: FieldPrices

    def plan(self, kept: Mask, stand_ins: Ints, reasons: np.ndarray) -> Plan:
        return plan_programme(self.study, self.intervals, kept, stand_ins, reasons)

    def year(self, months: Floats, progress: Progress) -> Year:
        """It is slow where travel is priced."""
        return self.prices.year(months, progress)


@dataclass(frozen=True)
class Programme:
    """`suggestion` is None if the user set the size.

    `checks` are those that are quick to make; `appraise_programme` adds the network's.
    """

    reduction: Reduction
    frequency: SamplingFrequency
    prices: FieldPrices
    plan: Plan
    made: VisitsMade
    now: Year
    proposed: Year
    suggestion: Suggestion | None
    checks: list[Check]

    @property
    def study(self) -> Study:
        return self.reduction.study

    @property
    def as_made(self) -> Year | None:
        """Today's year by the visits in the record; None if those are about the planned ones."""
        if not self.made.differ_from(self.now.visits):
            return None
        return self.prices.year_as_made(self.made.per_well, self.now)

    @property
    def figures(self) -> dict[str, Any]:
        of_network = self.reduction.figures
        active, kept = of_network["active_count"], of_network["kept_count"]
        return {
            "visits_now": self.now.visits,
            "visits": self.proposed.visits,
            "cost_now": np.nan if self.now.money is None else self.now.money,
            "cost": np.nan if self.proposed.money is None else self.proposed.money,
            "active_count": active,
            "kept_count": kept,
            "dropped_percent": 100 * (active - kept) / active,
            "map_change_percent": 100 * headline_map_change(self.reduction.campaign_losses),
        }

    def columns(self) -> Columns:
        """The fields added to every row of the layer."""
        wells, plan, ranked = self.study.wells, self.plan, self.reduction.columns()
        actions = wells.per_row(plan.actions)
        actions[wells.idle_rows] = IDLE
        return {
            "keep": ranked["keep"],
            "rank": ranked["rank"],
            "action": actions,
            "months_now": wells.per_row(plan.months_now),
            "months": wells.per_row(plan.months),
            "reason": wells.reasons_per_row(plan.reasons),
            "stand_in": ranked["stand_in"],
        }

    def crew_sheet(self, projection: Projection) -> CrewSheet:
        times = self.prices.times
        base = times.xy[-1] if times and times.has_base else None
        rounds = self.proposed.rounds
        return crew_sheet(self.study, self.frequency, self.plan, rounds, base, projection)


def prepare_review(
    settings: ReviewSettings, progress: Progress, executor: Executor | None = None
) -> ReviewBasis:
    wells, design = settings.wells, replace(settings.design, suspects_plumes=True)
    if len(wells) < FEWEST_WELLS and not design.variogram.is_given:
        raise InputError(
            f"There are too few wells to choose among: {len(wells)}, and it takes {FEWEST_WELLS}.",
            "Check the layer's selection and filter. For so small a network, 'Trends and sampling "
            "frequency' says how often to sample each well.",
        )
    fitting = progress.part(0, 0.55)
    study = prepare_study(wells, design, fitting, executor, learns_series=False)
    scope = cast(RecordScope, study.scope)  # A review always has measurements.
    prices = read_prices(study.wells, settings.prices, progress.part(0.55, 0.7))
    is_sentinel = role_names(study.roles) == SENTINEL if study.roles else ~study.everything
    frequency = find_schedules(
        study.wells,
        study.analytes,
        study.standards,
        settings.rules,
        is_sentinel,
        progress.part(0.7, 1),
        executor,
        scope.end,
    )
    intervals = settle_intervals(frequency, study, scope.end, progress)
    study = replace(study, urgent=intervals.is_urgent)
    made = count_visits(study.analytes, scope.end)
    return ReviewBasis(study, scope, frequency, intervals, made, prices)


def review_programme(
    settings: ReviewSettings, progress: Progress, executor: Executor | None = None
) -> Programme:
    """Judge each well's interval, choose the wells, and then settle the intervals together."""
    basis = prepare_review(settings, progress.part(0, 0.4), executor)
    study, suggestion = basis.study, None
    count = wanted_count(study, settings.keep_count, settings.cut_percent, progress)
    choosing = progress.part(0.4, 0.85)
    if count is None:
        suggestion, reduction, obstacle = _reduce_as_suggested(study, choosing)
    else:
        reduction, obstacle = _reduce(study, count, choosing)
    plan = basis.plan(reduction.kept, reduction.stand_ins, reduction.reasons)
    driving = progress.part(0.85, 1, "Planning the rounds")
    now = basis.prices.year(plan.months_now, driving.part(0, 0.4))
    proposed = basis.prices.year(plan.months, driving.part(0.4, 1), with_rounds=True)
    frequency, prices = basis.frequency, basis.prices
    checks = [
        *([] if reduction.kept.all() else [cut_check(obstacle)]),
        *programme_checks(study, basis.scope, basis.made, plan, progress),
        *frequency.checks,
        *(prices.times.checks if prices.times else []),
    ]
    return Programme(
        reduction, frequency, prices, plan, basis.made, now, proposed, suggestion, checks
    )


def _reduce(study: Study, count: int, progress: Progress) -> tuple[Reduction, str]:
    """The network of this size, and what it loses beyond the limits for a suggestion."""
    problem, solution = choose_network(study, count, progress.part(0, 0.8))
    found = assess_network(study, count, problem, solution, progress.part(0.8, 1))
    losses, quiet = found.campaign_losses, progress.quiet()
    return found, too_much_lost(study, found.kept, losses, found.predictions, quiet)


def _reduce_as_suggested(study: Study, progress: Progress) -> tuple[Suggestion, Reduction, str]:
    """The user's effort finds another network than the quick search, so it can fail the limits."""
    suggestion, counts = suggest_cut(study, progress.part(0, 0.5, "Finding a cut to suggest"))
    advance = progress.part(0.5, 1, "Searching for the best network").advance
    while True:
        # Notices about a network that is then refused must not reach the user.
        attempt = Progress(advance, is_cancelled=progress.is_cancelled)
        cut, count = counts.popitem()
        reduction, obstacle = _reduce(study, count, attempt)
        if not obstacle or not counts:
            break
        suggestion, advance = Suggestion(max(counts), cut, obstacle), progress.quiet().advance
    for notice in attempt.notices:
        progress.notice(notice)
    return suggestion, reduction, obstacle


def appraise_programme(programme: Programme, progress: Progress) -> Appraisal:
    """The evidence for a report, with every check. It can take as long as the search."""
    appraisal = appraise_reduction(programme.reduction, progress)
    return replace(appraisal, checks=[*programme.checks, *appraisal.checks])

"""The `reduce` job: choose and rank the wells to keep."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from .. import declare
from ..arrays import Columns, Floats, Ints, Mask
from ..design.appraisal import Appraisal, appraise_choice
from ..design.idle import retry_with_idle
from ..design.losses import Loss, measure_loss
from ..design.optimise import build_problem, check_keep_count, given_solution, optimise, rank_around
from ..design.predictions import Prediction, likeliest_classes, predict_wells
from ..design.ranked import ranked_columns
from ..design.reasons import give_reasons, poor_stand_ins
from ..design.rehearsal import StatedLoss, campaign_losses, largest_map_change
from ..design.settings import DesignSettings
from ..design.stability import MOST_RUNS, kept_shares, stability_check
from ..design.stand_ins import stand_ins
from ..design.study import Study, prepare_study
from ..design.variables import Variable
from ..design.wanted_size import check_one_size, declare_cut_percent, wanted_count
from ..errors import InputError
from ..network.settings import declare_wells
from ..network.wells import Wells
from ..parameters import Settings
from ..phrases import counted
from ..plume.roles import ROLE_FIELD, role_names
from ..progress import Progress
from ..routing.field_cost import RoundCost
from ..routing.itinerary import Itinerary
from ..search.solve import Solution
from ..search.walk import Problem
from ..series.analytes import Analyte
from ..series.rebuilding import Rebuilt, closest_series, rebuild_dropped
from ..tile_runs import started_early

_NEARLY_SPENT = 0.95


@dataclass(frozen=True)
class ReductionSettings(Settings):
    first_view = (
        "wells",
        "value_field",
        "keep_count",
        "cut_percent",
        "standard",
        "id_field",
        "area",
        "must_keep",
        "must_drop",
    )

    wells: Wells = declare_wells(dates=True)
    keep_count: int | None = declare.whole_number(
        "Wells to keep (or give a cut, or a budget)",
        "Protected wells count toward it. Leave it empty to let a time or money budget decide; "
        "'Size curve' helps to choose it.",
        least=1,
    )
    design: DesignSettings = declare.part(DesignSettings)
    stability_runs: int = declare.whole_number(
        "Stability runs",
        "Repeats the search with other seeds and plausible variograms, and adds the share of "
        "runs that keep each well. About 30 give a fair picture.",
        0,
        least=0,
        most=MOST_RUNS,
    )
    cut_percent: float | None = declare_cut_percent(
        "Cut (% of the wells in use)", "It takes the place of the number to keep."
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        check_one_size(self.keep_count, self.cut_percent, self.design)


@dataclass(frozen=True)
class Reduction:
    """Arrays have an entry for each active well with a location. Every figure is a slow evaluation.

    `predictions` is by the variable's name.
    """

    study: Study
    problem: Problem
    solution: Solution
    ranks: Ints
    stand_ins: Ints
    reasons: np.ndarray
    predictions: dict[str, Prediction]
    criterion_value: float
    criterion_value_full: float
    mean_variance: float
    mean_variance_full: float
    losses: list[Loss]
    campaign_losses: list[StatedLoss]
    rebuilt: list[tuple[Analyte, Rebuilt]]
    cost: RoundCost | None
    full_cost: RoundCost | None
    stability: Floats | None

    @property
    def kept(self) -> Mask:
        return self.solution.kept

    @property
    def count(self) -> int:
        return int(self.kept.sum())

    @property
    def is_given(self) -> bool:
        """Whether the user chose the network, and nothing was searched."""
        return self.study.given_network is not None

    @property
    def kept_rows(self) -> Ints:
        return self.study.wells.rows[self.kept]

    @property
    def poor_stand_ins(self) -> dict[int, Variable]:
        """The dropped wells whose stand-ins read far from them, and in what."""
        return poor_stand_ins(self.study, self.stand_ins)

    @property
    def itinerary(self) -> Itinerary | None:
        return self.cost.itinerary if self.cost else None

    @property
    def figures(self) -> dict[str, Any]:
        """The numbers that both front doors return; NaN where one does not apply."""
        cost = self.cost
        return {
            "kept_count": self.count,
            "mean_variance": self.mean_variance,
            "mean_variance_full": self.mean_variance_full,
            "criterion_value": self.criterion_value,
            "criterion_used": self.study.criterion_kind.name,
            "active_count": len(self.study.wells),
            "map_change_percent": 100 * largest_map_change(self.campaign_losses),
            "travel_minutes": cost.travel_minutes if cost and cost.round else np.nan,
            "total_minutes": cost.total_minutes if cost else np.nan,
            "money": np.nan if cost is None or cost.money is None else cost.money,
            "variogram": self.study.variogram,
        }

    def columns(self) -> Columns:
        """The fields added to every row of the layer."""
        wells, concerns = self.study.wells, self.study.concerns
        return ranked_columns(
            wells, self.count, self.ranks, self.reasons, self._details(), concerns
        )

    def subset_columns(self, progress: Progress) -> Columns:
        """The best few distinct subsets, each set against the chosen one."""
        ids, study, constraint = self.study.wells.ids, self.study, self.problem.constraint
        subsets = [
            kept
            for kept in self.solution.subsets
            if constraint is None or constraint.evaluate(kept, progress.quiet()) <= 0
        ]
        return {
            "subset": np.arange(1, len(subsets) + 1),
            "wells": np.array([kept.sum() for kept in subsets]),
            "criterion": np.array([study.accuracy.evaluate(k, progress.quiet()) for k in subsets]),
            "mean_var": np.array([study.mean_variance(k, progress.quiet()) for k in subsets]),
            "adds": np.array(["; ".join(ids[kept & ~self.kept]) for kept in subsets], object),
            "drops": np.array(["; ".join(ids[self.kept & ~kept]) for kept in subsets], object),
            "kept_ids": np.array(["; ".join(ids[kept]) for kept in subsets], object),
        }

    def _details(self) -> Columns:
        study, ids = self.study, self.study.wells.ids
        predicted = self.predictions[study.variables[0].name]
        columns = {
            "stand_in": study.wells.ids_at(self.stand_ins),
            "pred": predicted.estimate,
            "pred_sd": predicted.sd,
            "pred_low": predicted.low,
            "pred_high": predicted.high,
        }
        if study.roles:
            columns[ROLE_FIELD] = role_names(study.roles)
        chances = [
            self.predictions[v.name].estimate for v in study.variables if v.cutoff is not None
        ]
        if chances:
            columns["pred_class"] = likeliest_classes(chances)
        if self.stability is not None:
            columns["stability"] = self.stability
        if self.itinerary is not None:
            columns["stop"] = self.itinerary.stops()
        numbers = {analyte.name: str(at + 1) for at, analyte in enumerate(study.analytes)}
        for analyte, rebuilt in self.rebuilt:
            columns.update(rebuilt.columns(ids, numbers[analyte.name] if len(numbers) > 1 else ""))
        return columns


def reduce_network(
    settings: ReductionSettings, progress: Progress, executor: Executor | None = None
) -> Reduction:
    """Keep the wanted number of wells; with none, as many as do best within the budget."""
    wells, design, runs = settings.wells, settings.design, settings.stability_runs
    is_of_active = settings.cut_percent is not None or design.network is not None
    if not is_of_active:
        check_keep_count(wells, design, settings.keep_count)
    main = progress.part(0, 1 / (1 + runs / 5))
    study = prepare_study(wells, design, main.part(0, 0.3), executor)
    count = wanted_count(study, settings.keep_count, settings.cut_percent, progress)
    try:
        problem, solution = choose_network(study, count, main.part(0.3, 0.75))
    except InputError as refusal:
        if is_of_active:
            raise
        wider = replace(settings, design=replace(design, idle_candidates=True))
        retry = partial(reduce_network, wider, progress, executor)
        return retry_with_idle(refusal, study.wells, retry, progress)
    reduction = assess_network(study, count, problem, solution, main.part(0.75, 1))
    if not runs:
        return reduction
    varying = progress.part(1 / (1 + runs / 5), 1, "Testing the choice's stability")
    stability = kept_shares(study, count, solution.kept, runs, varying, executor)
    return replace(reduction, stability=stability)


def choose_network(study: Study, count: int | None, progress: Progress) -> tuple[Problem, Solution]:
    searching = progress.part(0, 1, "Searching for the best network")
    problem = build_problem(study, count, searching.part(0, 0.1))
    if study.given_network is not None:
        return problem, given_solution(study, problem, study.given_network, progress)
    with started_early(partial(study.mean_variance, study.everything), study.is_tiled) as of_all:
        solution = optimise(study, problem, count, study.settings.search, searching.part(0.1, 0.9))
        of_all(searching.part(0.9, 1))  # The study remembers it.
    return problem, solution


def assess_network(
    study: Study, count: int | None, problem: Problem, solution: Solution, progress: Progress
) -> Reduction:
    """Rank the wells around the chosen network, and weigh what it loses and saves."""
    ranking = partial(rank_around, study, problem, solution.kept)
    with started_early(ranking, study.is_tiled) as rank:
        weighing = progress.part(0, 0.4, "Weighing what is lost and saved")
        with_ranks = _weigh(study, count, problem, solution, weighing)
        return with_ranks(rank(progress.part(0.4, 1, "Ranking the wells")))


def _weigh(
    study: Study, count: int | None, problem: Problem, solution: Solution, progress: Progress
) -> Callable[[Ints], Reduction]:
    """All of a reduction but its ranks."""
    kept = solution.kept
    predictions = predict_variables(study, kept, progress.part(0, 0))
    losses = [
        measure_loss(surface, kept, predictions[surface.variable.name].estimate, progress.quiet())
        for surface in study.scored_surfaces
    ]
    rebuilt = []
    for index, (analyte, hydrographs) in enumerate(study.series_models):
        step = progress.part(
            0.5 * index / len(study.series_models), 0.5 * (index + 1) / len(study.series_models)
        )
        rebuilt.append((analyte, rebuild_dropped(hydrographs, kept, step)))
    substitutes = choose_stand_ins(study, kept, progress)
    on_campaigns = campaign_losses(study, count, kept, progress.part(0.5, 0.5))
    study.warn_of_dropped(kept, progress)
    study.tell_of_evaluation(progress)
    if count is not None and study.given_network is None:
        _notice_binding_budget(study, kept, progress)
    cost = study.round_cost(kept, progress.part(0.5, 0.7))
    full_cost = study.round_cost(study.everything, progress.part(0.7, 1))
    quiet = progress.quiet()
    return partial(
        Reduction,
        study,
        problem,
        solution,
        stand_ins=substitutes,
        reasons=give_reasons(study, kept, substitutes, predictions, progress),
        predictions=predictions,
        criterion_value=study.accuracy.evaluate(kept, quiet),
        criterion_value_full=study.accuracy.evaluate(study.everything, quiet),
        mean_variance=study.mean_variance(kept, quiet),
        mean_variance_full=study.mean_variance(study.everything, quiet),
        losses=losses,
        campaign_losses=on_campaigns,
        rebuilt=rebuilt,
        cost=cost,
        full_cost=full_cost,
        stability=None,
    )


def predict_variables(study: Study, kept: Mask, progress: Progress) -> dict[str, Prediction]:
    return {
        v.name: predict_wells(
            [s for s in study.surfaces if s.variable.name == v.name], kept, progress
        )
        for v in study.variables
    }


def choose_stand_ins(study: Study, kept: Mask, progress: Progress) -> Ints:
    if study.criterion_kind.judges_series:
        _, heaviest = max(study.series_models, key=lambda pair: pair[0].weight)
        return closest_series(heaviest, kept, study.stand_in_rules.allow)
    return stand_ins(study.surfaces, kept, study.stand_in_rules, progress)


def _notice_binding_budget(study: Study, kept: Mask, progress: Progress) -> None:
    for budget in study.cost.budgets if study.cost else []:
        if budget.criterion.evaluate(kept, progress.quiet()) > _NEARLY_SPENT * budget.maximum:
            progress.notice(
                f"The {budget.kind} budget limits which {counted(int(kept.sum()), 'well')} can be "
                "kept. Leave the number of wells empty to see whether fewer give a better map."
            )


def appraise_reduction(reduction: Reduction, progress: Progress) -> Appraisal:
    """Gather the evidence for a report. It is a separate step, as it can take long."""
    appraisal = appraise_choice(reduction.study, reduction.kept, reduction.ranks, progress)
    checks = list(appraisal.checks)
    # A plume's wells are chosen for its maps, and nothing is claimed for their series.
    plumes = {variable.name for variable in reduction.study.variables if variable.plume}
    for analyte, rebuilt in reduction.rebuilt:
        if analyte.name not in plumes:
            checks += rebuilt.checks(analyte.name, analyte.unit)
    if reduction.stability is not None:
        checks.append(stability_check(reduction.stability, reduction.kept))
    return replace(appraisal, checks=checks)

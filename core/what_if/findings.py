"""What the panel says of a network: each well's reason, and the figures of the run's report."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..design.losses import measure_loss
from ..design.predictions import Prediction
from ..design.reasons import give_reasons
from ..design.rehearsal import StatedLoss, campaign_losses, headline_map_change
from ..design.study import Study
from ..geostat.map_error import error_rise
from ..jobs.reduce import choose_stand_ins, predict_variables
from ..presentation.wording import duration, figure, money, percent
from ..progress import Progress, is_leading
from ..quantities import with_unit
from ..reports.stated_loss import campaign_sentence
from ..reports.units import titled
from ..reports.well_names import DisplayNames
from ..series.rebuilding import rebuild_dropped
from .wishes import Scenario

# Figures as text, by their labels.
Rows = dict[str, str]


@dataclass(frozen=True)
class Explanation:
    """What is quick to work out. `months` are a review's intervals."""

    reasons: np.ndarray
    stand_ins: Ints
    predictions: dict[str, Prediction]
    warnings: list[str]
    losses: Rows
    costs: Rows = field(default_factory=dict)
    months: Floats | None = None


@dataclass(frozen=True)
class Figures:
    """What can be slow. `sentence` says how the loss was measured."""

    losses: Rows
    costs: Rows
    sentence: str
    warnings: list[str]


class Judge:
    """Judges networks as `reduce` does. `asked_count` is None if a budget set the run's size."""

    def __init__(self, study: Study, asked_count: int | None) -> None:
        self.study, self._asked_count = study, asked_count

    def explain(self, scenario: Scenario, progress: Progress) -> Explanation:
        study = _with_display_names(scenario.wishes.applied_to(self.study))
        kept, quiet = scenario.kept, progress.quiet()
        predictions = predict_variables(study, kept, quiet)
        stand_ins = choose_stand_ins(study, kept, progress)
        reasons = give_reasons(study, kept, stand_ins, predictions, progress)
        study.warn_of_dropped(kept, quiet)
        warnings = list(filter(is_leading, quiet.notices))
        losses = _losses_of_precision(study, kept, predictions, quiet)
        found = Explanation(reasons, stand_ins, predictions, warnings, losses)
        found = self._with_plan(study, kept, found)
        return (
            found if self._counts_travel else replace(found, costs=self._costs(kept, found, quiet))
        )

    def weigh(
        self, scenario: Scenario, explanation: Explanation, is_start: bool, progress: Progress
    ) -> Figures:
        """The start is scored as its own report has it, and any other as the saved run's will."""
        study, kept, quiet = scenario.wishes.applied_to(self.study), scenario.kept, progress.quiet()
        count = self._asked_count if is_start else scenario.wishes.count
        if not is_start:
            network = np.ma.filled(study.wells.per_row(kept, False))
            study = replace(study, settings=replace(study.settings, network=network))
        stated = campaign_losses(study, count, kept, quiet)
        rows: Rows = {}
        if study.criterion_kind.judges_series:
            for analyte, hydrographs in study.series_models:
                error = rebuild_dropped(hydrographs, kept, quiet).rmse
                rows |= _error_row(f"Error of the rebuilt {analyte.name}", error, analyte.unit)
        elif study.plumes:
            which = "the plume's map" if len(study.plumes) == 1 else "the worst map"
            rows[f"Change of {which}"] = percent(0.0 if kept.all() else headline_map_change(stated))
        costs = self._costs(kept, explanation, quiet) if self._counts_travel else {}
        sentence = campaign_sentence(stated, is_given=study.given_network is not None)
        return Figures(rows, costs, sentence, self._doubts(study, kept, stated, explanation, quiet))

    @property
    def _counts_travel(self) -> bool:
        """If so, the costs are slow to work out."""
        return self.study.cost is not None and self.study.cost.times is not None

    def _with_plan(self, study: Study, kept: Mask, explanation: Explanation) -> Explanation:
        """A reduction has no intervals to plan."""
        return explanation

    def _doubts(
        self,
        study: Study,
        kept: Mask,
        stated: list[StatedLoss],
        explanation: Explanation,
        progress: Progress,
    ) -> list[str]:
        """A reduction sets no limit to what may be lost."""
        return []

    def _costs(self, kept: Mask, explanation: Explanation, progress: Progress) -> Rows:
        cost, rows = self.study.round_cost(kept, progress), {}
        if cost is not None and cost.total_minutes:
            rows["Time of a round"] = duration(cost.total_minutes)
        if cost is not None and cost.money is not None:
            rows["Cost of a round"] = self._money(cost.money)
        return rows

    def _money(self, amount: float) -> str:
        return money(amount, self.study.settings.naming.currency)


def _losses_of_precision(
    study: Study, kept: Mask, predictions: dict[str, Prediction], progress: Progress
) -> Rows:
    kind, term, rows = study.criterion_kind, study.terms[0], {}
    if study.scored_surfaces:
        before, after = (study.mean_variance(each, progress) for each in (study.everything, kept))
        rows["Rise in standard error"] = percent(error_rise(after, before))
    if len(study.scored_surfaces) == 1 and not kind.judges_series:
        (surface,) = study.scored_surfaces
        loss = measure_loss(surface, kept, predictions[surface.variable.name].estimate, progress)
        rows |= _error_row("Typical error at dropped wells", loss.rmse, surface.variable.unit)
    if not (kind.is_mean_variance or kind.judges_series or study.plumes):
        rows[f"{term.name}, {term.unit}"] = figure(term.criterion.evaluate(kept, progress), 4)
    return rows


def _with_display_names(study: Study) -> Study:
    """For sentences that name the wells as the map does."""
    naming = replace(study.settings.naming, label_field="")
    return replace(DisplayNames(study).study, settings=replace(study.settings, naming=naming))


def _error_row(label: str, value: float, unit: str) -> Rows:
    text = with_unit(value, unit if math.isfinite(value) else "")
    return {label if unit else titled(label, unit): text}

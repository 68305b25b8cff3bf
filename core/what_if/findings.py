"""What the panel says of a network: each well's reason, and the figures of the run's report."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Ints
from ..design.losses import measure_loss
from ..design.predictions import predict_wells
from ..design.reasons import give_reasons
from ..design.rehearsal import campaign_losses, largest_map_change
from ..design.stand_ins import stand_ins
from ..design.study import Study
from ..geostat.map_error import error_rise
from ..presentation.wording import duration, money, percent
from ..progress import Progress, is_leading
from ..quantities import with_unit
from ..reports.stated_loss import campaign_sentence
from ..series.rebuilding import closest_series, rebuild_dropped
from .wishes import Scenario


@dataclass(frozen=True)
class Explanation:
    """What is quick to work out. `rows` are figures as text, by their labels."""

    reasons: np.ndarray
    stand_ins: Ints
    rows: dict[str, str]
    warnings: list[str]


@dataclass(frozen=True)
class Figures:
    """What can be slow: further `rows`, and a sentence on how the loss was measured."""

    rows: dict[str, str]
    sentence: str


class Judge:
    """Judges networks as `reduce` does. `asked_count` is None if a budget set the run's size."""

    def __init__(self, study: Study, asked_count: int | None) -> None:
        self.study, self._asked_count = study, asked_count

    def explain(self, scenario: Scenario, progress: Progress) -> Explanation:
        study = with_display_names(scenario.wishes.applied_to(self.study))
        kept, quiet = scenario.kept, progress.quiet()
        predictions = {
            v.name: predict_wells(
                [s for s in study.surfaces if s.variable.name == v.name], kept, quiet
            )
            for v in study.variables
        }
        substitutes = stand_ins(study.surfaces, kept, study.stand_in_rules)
        if study.criterion_kind.judges_series:
            _, heaviest = max(study.series_models, key=lambda pair: pair[0].weight)
            substitutes = closest_series(heaviest, kept, study.stand_in_rules.allow)
        rows = {}
        if study.scored_surfaces:
            before, after = (study.mean_variance(each, quiet) for each in (study.everything, kept))
            rows["Rise in standard error"] = percent(error_rise(after, before))
        if len(study.scored_surfaces) == 1 and not study.criterion_kind.judges_series:
            (surface,) = study.scored_surfaces
            loss = measure_loss(surface, kept, predictions[surface.variable.name].estimate, quiet)
            rows["Typical error at dropped wells"] = _amount(loss.rmse, surface.variable.unit)
        study.warn_of_dropped(kept, quiet)
        reasons = give_reasons(study, kept, substitutes, predictions)
        return Explanation(reasons, substitutes, rows, list(filter(is_leading, quiet.notices)))

    def weigh(
        self, scenario: Scenario, explanation: Explanation, is_start: bool, progress: Progress
    ) -> Figures:
        """The start is scored as its own report has it, and any other as the saved run's will."""
        study, kept, quiet = scenario.wishes.applied_to(self.study), scenario.kept, progress.quiet()
        count = self._asked_count if is_start else scenario.wishes.count
        if not is_start:
            network = np.ma.filled(study.wells.per_row(kept, False))
            study = replace(study, settings=replace(study.settings, network=network))
        losses, rows = campaign_losses(study, count, kept, quiet), {}
        if study.criterion_kind.judges_series:
            for analyte, hydrographs in study.series_models:
                error = rebuild_dropped(hydrographs, kept, quiet).rmse
                rows[f"Error of the rebuilt series of {analyte.name}"] = _amount(
                    error, analyte.unit
                )
        elif study.plumes:
            which = "the plume's map" if len(study.plumes) == 1 else "the worst map"
            rows[f"Change of {which}"] = percent(0.0 if kept.all() else largest_map_change(losses))
        rows.update(self._costs(scenario, explanation, quiet))
        return Figures(rows, campaign_sentence(losses))

    def _costs(
        self, scenario: Scenario, explanation: Explanation, progress: Progress
    ) -> dict[str, str]:
        cost, rows = self.study.round_cost(scenario.kept, progress), {}
        if cost is not None and cost.total_minutes:
            rows["Time of a round"] = duration(cost.total_minutes)
        if cost is not None and cost.money is not None:
            currency = self.study.settings.naming.currency
            rows["Cost of a round"] = f"{money(cost.money)} {currency}".rstrip()
        return rows


def with_display_names(study: Study) -> Study:
    """For sentences that name the wells as the map does."""
    wells, naming = study.wells, study.settings.naming
    row_ids = wells.row_ids.copy()
    row_ids[(wells.whole or wells).rows] = naming.labels(wells.whole or wells)
    settings = replace(study.settings, naming=replace(naming, label_field=""))
    return replace(study, wells=replace(wells, row_ids=row_ids), settings=settings)


def _amount(value: float, unit: str) -> str:
    return with_unit(value, unit if math.isfinite(value) else "")

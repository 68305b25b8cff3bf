"""How deep a cut the data bear, for a user who names none."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Mask
from ..design.optimise import build_problem, optimise
from ..design.predictions import Prediction, predict_wells
from ..design.rehearsal import StatedLoss, campaign_losses
from ..design.study import Study
from ..design.wanted_size import count_after_cut
from ..errors import InputError
from ..geostat.map_error import error_rise
from ..percentages import percent
from ..phrases import name_some
from ..plume.roles import dropped_role_checks
from ..progress import Progress
from ..search.settings import SearchSettings

_CUTS = tuple(range(5, 51, 5))
_NO_DEEPER = f"; no cut beyond {_CUTS[-1]}% is ever suggested"
_MOST_MAP_CHANGE = 0.2
_MOST_ERROR_RISE = 0.1


@dataclass(frozen=True)
class Suggestion:
    """`obstacle` says what the deeper cut of `refused_percent` would do; "" if none was refused."""

    cut_percent: int
    refused_percent: int
    obstacle: str

    @property
    def explanation(self) -> str:
        verdict = f"{self.cut_percent}% is" if self.cut_percent else "none is"
        why = f": at {self.refused_percent}%, {self.obstacle}" if self.obstacle else _NO_DEEPER
        return f"No cut was given, and {verdict} suggested{why}."


def suggest_cut(study: Study, progress: Progress) -> tuple[Suggestion, dict[int, int]]:
    """Deepen the cut by quick searches, and stop before the first step that loses too much.

    Also gives the wells kept at each cut that passed, from 0 up.
    """
    total, most = len(study.wells), int(study.candidates.sum())
    quick = SearchSettings("quick", study.settings.search.seed)
    counts, obstacle = {0: most}, ""
    for index, cut in enumerate(_CUTS):
        progress.advance(index / len(_CUTS))
        count = count_after_cut(total, cut)
        if count < min(counts.values()):
            try:
                obstacle = _try_count(study, count, quick, progress.quiet())
            except InputError as error:
                obstacle = f"no network could be chosen. {error.cause.rstrip('.')}"
            if obstacle:
                break
            counts[cut] = count
    return Suggestion(max(counts), cut, obstacle), counts


def _try_count(study: Study, count: int, search: SearchSettings, progress: Progress) -> str:
    kept = optimise(study, build_problem(study, count, progress), count, search, progress).kept
    losses = campaign_losses(study, count, kept, progress) if study.plumes else []
    predictions = {
        plume.name: predict_wells(
            [each for each in study.surfaces if each.variable.name == plume.name], kept, progress
        )
        for plume in study.plumes
        if plume.standard
    }
    return too_much_lost(study, kept, losses, predictions, progress)


def too_much_lost(
    study: Study,
    kept: Mask,
    losses: Sequence[StatedLoss],
    predictions: Mapping[str, Prediction],
    progress: Progress,
) -> str:
    """What a network loses beyond the limits for a suggestion, as a clause; "" if nothing.

    The wells that must go are not held against it, but the maps that they change are.
    """
    spared, labels = kept | study.excluded, study.settings.naming.labels(study.wells)
    for check in dropped_role_checks(study.roles, spared, labels):
        if not check.passed:
            return f"it would no longer hold that {check.name.lower()}"
    if (lost := study.urgent & ~spared).any():
        return f"a well that needs more samples would be dropped ({name_some(labels[lost])})"
    for loss in sorted(losses, key=lambda each: -np.nan_to_num(each.worse_change)):
        if loss.worse_change > _MOST_MAP_CHANGE:
            return (
                f"the map of {loss.name} would change by {percent(loss.worse_change)}, where "
                f"{_MOST_MAP_CHANGE:.0%} is accepted"
            )
    for plume in (each for each in study.plumes if each.standard and each.name in predictions):
        predicted = predictions[plume.name].estimate
        if (lost := ~spared & (plume.levels > plume.edge) & (predicted <= plume.edge)).any():
            return f"a breach of {plume.name} would go unseen at {name_some(labels[lost])}"
    for surface in (each for each in study.scored_surfaces if each.variable.plume is None):
        before, after = (
            surface.variance.evaluate(network[surface.members], progress)
            for network in (study.everything, kept)
        )
        if (rise := error_rise(after, before)) > _MOST_ERROR_RISE:
            return (
                f"the standard error of the map of {surface.name} would rise by {percent(rise)}, "
                f"where {_MOST_ERROR_RISE:.0%} is accepted"
            )
    return ""

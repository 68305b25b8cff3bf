"""How deep a cut the data bear, for a user who names none."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Mask
from ..design.optimise import build_problem, optimise
from ..design.rehearsal import campaign_losses
from ..design.study import Study
from ..design.wanted_size import count_after_cut
from ..errors import InputError
from ..geostat.map_error import error_rise
from ..percentages import percent
from ..plume.roles import dropped_role_checks
from ..progress import Progress
from ..search.settings import SearchSettings

_CUTS = tuple(range(5, 51, 5))
_MOST_MAP_CHANGE = 0.1
_MOST_ERROR_RISE = 0.1


@dataclass(frozen=True)
class Suggestion:
    """`obstacle` says what the next deeper cut would do; "" if none was tried."""

    cut_percent: int
    obstacle: str

    @property
    def explanation(self) -> str:
        if not self.cut_percent:
            return f"No cut was given, and none is suggested: at {_CUTS[0]}%, {self.obstacle}."
        opening = f"No cut was given, so {self.cut_percent}% is suggested"
        if not self.obstacle:
            return f"{opening}, the most that is suggested unasked."
        return f"{opening}: at {self.cut_percent + _CUTS[0]}%, {self.obstacle}."


def suggest_cut(study: Study, progress: Progress) -> Suggestion:
    """Deepen the cut step by step, and stop before the first step that loses too much."""
    accepted, total, quiet = 0, len(study.wells), progress.quiet()
    search, tried = SearchSettings("quick", study.settings.search.seed), int(study.candidates.sum())
    for index, cut in enumerate(_CUTS):
        progress.advance(index / len(_CUTS))
        count = count_after_cut(total, cut)
        if count < tried:
            try:
                kept = optimise(
                    study, build_problem(study, count, quiet), count, search, quiet
                ).kept
            except InputError:
                return Suggestion(accepted, "too few wells would be left beside the protected ones")
            if obstacle := _obstacle(study, kept, quiet):
                return Suggestion(accepted, obstacle)
            accepted, tried = cut, count
    return Suggestion(accepted, "")


def _obstacle(study: Study, kept: Mask, progress: Progress) -> str:
    """Why a network loses too much, or "". The wells that must go are not held against it."""
    spared = kept | study.excluded
    for check in dropped_role_checks(study.roles, spared, study.wells.ids):
        if not check.passed:
            return f"it would no longer hold that {check.name.lower()}"
    if (study.urgent & ~spared).any():
        return "a well that needs more samples would be dropped"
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
    losses = campaign_losses(study, int(kept.sum()), kept, progress) if study.plumes else []
    for loss in sorted(losses, key=lambda each: -np.nan_to_num(each.map_change)):
        if loss.map_change > _MOST_MAP_CHANGE:
            return (
                f"the map of {loss.name} would change by {percent(loss.map_change)}, where "
                f"{_MOST_MAP_CHANGE:.0%} is accepted"
            )
    return ""

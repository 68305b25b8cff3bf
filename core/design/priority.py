"""Wells that are kept before any other, as far as the count and the constraints allow.

Protecting them outright would turn a small count or a tight budget into a refusal.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Floats
from ..criteria.base import Criterion
from ..criteria.sums import DroppedSum, WeightedSum
from ..plume.roles import HIGHEST_COUNT
from ..progress import Progress
from ..search.tiles.solve import single_removals
from ..search.walk import Problem, Walk

if TYPE_CHECKING:
    from .study import Study

# In units of all that single wells' removals would cost the objective.
_URGENT, _SENTINEL, _SUDDEN, _HIGHEST = 1e1, 1e2, 1e2, 1e4


def with_priorities(objective: Criterion, study: Study, progress: Progress) -> Criterion:
    """Add a penalty that outweighs the objective, for each well of priority that is dropped."""
    priorities = _priorities(study) * (study.candidates & ~study.protected)
    if not priorities.any():
        return objective
    if study.is_tiled:
        changes = single_removals(objective, study.placement, progress.quiet())
        value = objective.evaluate(study.everything, progress.quiet())
    else:
        whole = Walk(Problem(objective, ~study.everything), study.everything, progress.quiet())
        changes, value = whole.removals().change, whole.value
    scale = max(np.abs(changes[np.isfinite(changes)]).sum(), abs(value)) or 1.0
    return WeightedSum([(1.0, objective), (scale, DroppedSum(priorities))])


def _priorities(study: Study) -> Floats:
    """A plume's highest wells, and sudden breaches, which only the same well can confirm.

    The sentinels have priority where the protected wells of concern would crowd them out.
    """
    priorities = _URGENT * study.urgent
    for roles in study.roles:
        if study.settings.protect_flagged:
            priorities = np.maximum(priorities, _SENTINEL * roles.is_sentinel)
        if any(variable.plume is roles.plume for variable in study.variables):
            steps = (HIGHEST_COUNT + 1 - roles.standing) * roles.is_highest
            priorities = np.maximum(priorities, _HIGHEST * steps)
            priorities = np.maximum(priorities, _SUDDEN * roles.plume.is_sudden)
    return priorities

"""Choosing the wells again after a wish, with as few changes as the gain deserves.

`adjust` works from the network on screen, and is quick. `settle` then holds the outcome against
a quick run from scratch, and moves toward that only if it is clearly better.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Mask
from ..criteria.base import Criterion
from ..design.optimise import build_problem, optimise
from ..design.study import Study
from ..progress import Progress
from ..search.best_subsets import BestSubsets
from ..search.exchange import cross_over, exchange
from ..search.greedy import repair, resize
from ..search.scaling import scaled_sum
from ..search.settings import SearchSettings
from ..search.walk import Problem, Walk
from .wishes import Wishes

# Both are shares of the objective: the least that a swap must gain, and the most by which a
# settled network may be worse than a quick run's.
LEAST_GAIN = 1e-4
MOST_GAP = 2.5e-3


def adjust(study: Study, wishes: Wishes, shown: Mask, progress: Progress) -> Mask:
    """Meet the wishes, or raise an `InputError` that says why they cannot be met."""
    study = wishes.applied_to(study)
    problem, objective = _problem(study, wishes.count, progress)
    quiet = progress.quiet()
    walk = _SteadyWalk(problem, (shown | study.protected) & study.candidates, quiet)
    if np.isfinite(walk.value) and resize(walk, wishes.count, quiet):
        repair(walk, quiet)
        if walk.is_allowed:
            walk.improve(objective, quiet)
            if _is_allowed(problem, walk.kept, quiet):
                return walk.kept
    return _quick_run(study, problem, wishes.count, quiet)


def settle(study: Study, wishes: Wishes, shown: Mask, progress: Progress) -> Mask:
    """Return `shown`, or else the nearest network found that is as good as a quick run's."""
    study, quiet = wishes.applied_to(study), progress.quiet()
    problem, objective = _problem(study, wishes.count, quiet)
    rival = _quick_run(study, problem, wishes.count, quiet)
    best = problem.objective.estimate(rival, quiet)
    slack = MOST_GAP * abs(objective.estimate(rival, quiet))
    walk = _SteadyWalk(problem, shown, quiet)
    if walk.value <= best + slack:
        return shown
    # Half of the slack is left over, so that the next small step needs no such move.
    on_the_way = _FirstGoodEnough(best + slack / 2)
    cross_over(walk, rival, on_the_way, quiet)
    if not on_the_way.subsets:
        return rival
    kept = on_the_way.subsets[0]
    is_good = problem.objective.estimate(kept, quiet) <= best + slack
    return kept if is_good and _is_allowed(problem, kept, quiet) else rival


def meets(study: Study, wishes: Wishes, kept: Mask) -> bool:
    study = wishes.applied_to(study)
    is_within = kept[study.protected].all() and not kept[study.excluded].any()
    return bool(is_within and kept.sum() == wishes.count)


class _SteadyWalk(Walk):
    _least_gain = 0.0

    @property
    def tolerance(self) -> float:
        return max(super().tolerance, self._least_gain)

    def improve(self, objective: Criterion, progress: Progress) -> None:
        """Make the swaps that gain enough to be worth a change on the map."""
        self._least_gain = LEAST_GAIN * abs(objective.estimate(self.kept, progress))
        exchange(self, BestSubsets(), progress)


class _FirstGoodEnough(BestSubsets):
    def __init__(self, enough: float) -> None:
        super().__init__()
        self._enough = enough

    def would_accept(self, value: float) -> bool:
        return not self.subsets and value <= self._enough


def _problem(study: Study, count: int, progress: Progress) -> tuple[Problem, Criterion]:
    """The run's problem, and its objective without the penalties for wells of priority.

    One such penalty outweighs all else, so shares are taken of the objective alone.
    """
    objective = scaled_sum(study.terms, study.protected, count, progress.quiet())
    combined = replace(study, terms=[replace(study.terms[0], criterion=objective)])
    return build_problem(combined, count, progress), objective


def _quick_run(study: Study, problem: Problem, count: int, progress: Progress) -> Mask:
    search = SearchSettings("quick", study.settings.search.seed)
    return optimise(study, problem, count, search, progress).kept


def _is_allowed(problem: Problem, kept: Mask, progress: Progress) -> bool:
    """By the slow evaluation, which is what the saved run goes by."""
    return problem.constraint is None or problem.constraint.evaluate(kept, progress) <= 0

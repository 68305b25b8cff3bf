"""The numbers of wells that a study's rules allow."""

from __future__ import annotations

from ..criteria.limits import Limit
from ..design.optimise import largest_spaced_network, smallest_count
from ..design.study import Study
from ..errors import InputError
from ..progress import Progress
from ..routing.field_cost import Budget
from ..search.best_subsets import BestSubsets
from ..search.exchange import exchange
from ..search.greedy import resize
from ..search.walk import Problem, Walk


def possible_counts(study: Study, count: int, affordable: int, progress: Progress) -> range:
    """`count` is known to be possible. Rules that hold together may still refuse one in range."""
    spaced = largest_spaced_network(study, progress.quiet())
    most = min(affordable, int((study.candidates if spaced is None else spaced).sum()))
    counts = range(smallest_count(study), most + 1)
    least = next((n for n in counts if _suits_strata(study, n, progress)), count)
    return range(min(least, count), max(most, count) + 1)


def most_affordable(study: Study, progress: Progress) -> int:
    """The size of the largest network found that each budget allows."""
    budgets = study.cost.budgets if study.cost else []
    within = (_most_within(study, budget, progress.quiet()) for budget in budgets)
    return min(within, default=len(study.wells))


def _most_within(study: Study, budget: Budget, progress: Progress) -> int:
    cheaply = Problem(budget.criterion, study.protected, excluded=study.excluded)
    walk, limit = Walk(cheaply, study.candidates, progress), Limit(budget.criterion, budget.maximum)
    while limit.excess(walk.value) > 0:
        if not resize(walk, walk.count - 1, progress):
            return walk.count
    while limit.excess(walk.value) <= 0:
        most = walk.count
        if not resize(walk, most + 1, progress):
            break
        exchange(walk, BestSubsets(), progress)
    return most


def _suits_strata(study: Study, count: int, progress: Progress) -> bool:
    if study.strata is not None:
        try:
            study.strata.quotas(count, study.protected, progress.quiet())
        except InputError:
            return False
    return True

"""Growing a subset again from a few wells, where wells share a cost.

Dropping one well of a far cluster saves no driving, so no single move gives the cluster up.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Ints, Mask
from ..progress import Progress
from .best_subsets import BestSubsets
from .exchange import exchange
from .greedy import repair, resize
from .walk import Problem, Walk

_CUTS = (4, 2)
_FEWEST_SEEDS = 4


def regrow(walk: Walk, best_found: BestSubsets, progress: Progress) -> None:
    """Grow the subset again from three small starts, and move to the best result.

    The starts are the wells nearest the base, and a quarter and a half of the best subset so far.
    """
    problem, count = walk.problem, walk.count
    order = problem.objective.nearest_first(problem.protected)
    if order is None or not best_found.subsets:
        return
    nearest = _nearest_that_can_be_scored(problem, order[problem.candidates[order]], progress)
    if nearest is not None:
        walk.go_to(nearest, progress)
        _grow(walk, count, best_found, progress)
    protected = int(problem.protected.sum())
    for cut in _CUTS:
        resize(walk, protected + (count - protected) // cut, progress)
        exchange(walk, BestSubsets(), progress)
        _grow(walk, count, best_found, progress)


def _grow(walk: Walk, count: int, best_found: BestSubsets, progress: Progress) -> None:
    if resize(walk, count, progress):
        repair(walk, progress)
        exchange(walk, best_found, progress)
    walk.go_to(best_found.subsets[0], progress)


def _nearest_that_can_be_scored(problem: Problem, order: Ints, progress: Progress) -> Mask | None:
    size = _FEWEST_SEEDS
    while size < len(order):
        kept = problem.protected.copy()
        kept[order[:size]] = True
        if np.isfinite(problem.objective.estimate(kept, progress)):
            return kept
        size *= 2
    return None

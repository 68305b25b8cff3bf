"""Ranking every well around the chosen subset."""

from __future__ import annotations

import numpy as np

from ..arrays import Ints, Mask
from ..progress import Progress
from .walk import Problem, Walk, first_best

_STEPS_BETWEEN_NARROWING = 400


def rank_wells(problem: Problem, kept: Mask, progress: Progress) -> Ints:
    """Return each well's rank, from 1, so that the first k wells are a good network for any k.

    The kept wells come first, in reverse order of elimination and led by the protected ones; the
    rest follow in order of best addition, the excluded ones last. Other constraints hold only for
    the kept count.
    """
    free = Problem(problem.objective, np.zeros_like(kept))
    eliminated = _elimination_order(free, kept, problem.protected, progress.part(0, 0.4))
    added = _addition_order(free, kept, problem.candidates, progress.part(0.4, 1))
    ranks = np.empty(len(kept), dtype=int)
    ranks[eliminated[::-1] + added] = np.arange(1, len(kept) + 1)
    return ranks


def _elimination_order(
    problem: Problem, kept: Mask, protected: Mask, progress: Progress
) -> list[int]:
    walk = Walk(problem, kept, progress.quiet())
    order: list[int] = []
    # The last few wells cannot go without leaving the criterion undefined. They are taken in the
    # order of their last finite change, and stay in the tables.
    last_change = np.zeros(len(kept))
    for waiting in (kept & ~protected, protected.copy()):
        while waiting.any():
            progress.advance(len(order) / kept.sum())
            if len(order) % _STEPS_BETWEEN_NARROWING == 0:
                walk.narrow(walk.kept)
            changes = np.where(waiting, walk.removals().change, np.inf)
            np.copyto(last_change, changes, where=np.isfinite(changes))
            well = first_best(changes, walk.tolerance)
            if well is None:
                well = first_best(np.where(waiting, last_change, np.inf), walk.tolerance) or 0
            else:
                walk.remove(well)
            waiting[well] = False
            order.append(well)
    return order


def _addition_order(
    problem: Problem, kept: Mask, candidates: Mask, progress: Progress
) -> list[int]:
    walk = Walk(problem, kept, progress.quiet())
    order: list[int] = []
    dropped = int(np.count_nonzero(~kept))
    for done in range(dropped):
        progress.advance(done / dropped)
        if done % _STEPS_BETWEEN_NARROWING == 0:
            walk.narrow(~walk.kept)
        waiting = candidates & ~walk.kept
        waiting = waiting if waiting.any() else ~walk.kept
        well = first_best(np.where(waiting, walk.additions().change, np.inf), walk.tolerance)
        order.append(int(waiting.argmax()) if well is None else well)
        walk.add(order[-1])
    return order

"""One well at a time: growing, shrinking, and getting within the constraint."""

from __future__ import annotations

import numpy as np

from ..criteria.base import TIE
from ..progress import Progress
from .walk import MoveEffects, Walk, first_best, in_blocks


def resize(walk: Walk, count: int, progress: Progress) -> bool:
    """Drop or add the best well until `count` are kept. Return whether that was possible."""
    steps = abs(walk.count - count)
    options, move = (
        (walk.removals, walk.remove) if walk.count > count else (walk.additions, walk.add)
    )
    for step in range(steps):
        progress.advance(step / steps)
        well = _best_move(options(), walk.tolerance)
        if well is None:
            return False
        move(well)
    return True


def shrink_until_allowed(walk: Walk, progress: Progress) -> None:
    """Drop wells until the constraint is met, or no more can go."""
    while not walk.is_allowed and resize(walk, walk.count - 1, progress.quiet()):
        progress.advance(1 - walk.count / len(walk.kept))


def fill(walk: Walk, progress: Progress) -> None:
    """Add wells while they help and the constraint allows."""
    while True:
        progress.check()
        changes = walk.additions().allowed()
        well = first_best(changes, walk.tolerance)
        if well is None or changes[well] >= 0:
            return
        walk.add(well)


def repair(walk: Walk, progress: Progress) -> None:
    """Swap wells for as long as that brings the subset nearer to the constraint."""
    for _ in range(len(walk.kept)):
        has_moved = False
        for leaving in in_blocks(walk.droppable(), walk):
            if walk.is_allowed:
                return
            progress.check()
            best = first_best(_repair_cost(walk.swaps(leaving)).ravel(), walk.tolerance)
            if best is not None:
                row, entering = divmod(best, len(walk.kept))
                walk.swap(leaving[row], entering)
                has_moved = True
        if not has_moved:
            return


def _best_move(options: MoveEffects, tolerance: float) -> int | None:
    """Prefer a move that gets nearer to meeting the constraint, else one that harms it least."""
    if options.excess is None:
        return first_best(options.change, tolerance)
    relieving = first_best(_repair_cost(options), tolerance)
    if relieving is not None:
        return relieving
    harm = np.where(np.isfinite(options.change), options.excess, np.inf)
    return first_best(np.where(harm <= harm.min() + TIE, options.change, np.inf), tolerance)


def _repair_cost(options: MoveEffects) -> np.ndarray:
    """The objective's change for each unit of excess removed; infinite where none is."""
    price = np.full(options.change.shape, np.inf)
    if options.excess is not None:
        relieves = np.isfinite(options.change) & (options.excess < -TIE)
        np.divide(options.change, -options.excess, out=price, where=relieves)
    return price

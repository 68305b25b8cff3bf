"""Finding and ranking the best subset of a large network."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...arrays import Floats, Ints, Mask
from ...criteria.base import Criterion
from ...progress import Progress
from ...tile_runs import started_early
from ..settings import EFFORTS, SearchSettings
from ..solve import NoSolution, Solution
from ..walk import Problem, Walk
from .resizing import resize_in_tiles
from .sweep import Placement, cut, sweep
from .trading import Trader

_FEWEST_SWEEPS = 2
# A sweep that sees only a draw of the wells counts for less, but at least for this.
_LEAST_SWEEP = 0.25
# More are made while the constraint is broken, or a kept well still gains this share of its worth.
_FURTHER_SWEEPS, _SETTLED = 5, 0.006
_FIXED_SEED = 0


def solve_in_tiles(
    problem: Problem,
    placement: Placement,
    count: int,
    settings: SearchSettings,
    progress: Progress,
    start: Mask | None = None,
) -> Solution:
    """Go from `start`, by default all candidates, to exactly `count` wells, and improve those."""
    rng, effort = np.random.default_rng(settings.seed), EFFORTS[settings.effort]
    kept = problem.candidates if start is None else start & problem.candidates | problem.protected
    sweeps = max(_FEWEST_SWEEPS, effort.sweeps * min(1.0, 2 * settings.share))
    split = 2 / (2 + sweeps)
    kept[resize_in_tiles(problem, placement, kept, count, rng, progress.part(0, split))] ^= True
    if kept.sum() != count:
        raise NoSolution

    trader, improving = Trader(problem, kept, progress.quiet()), progress.part(split, 1)
    movable, done, gain = problem.candidates & ~problem.protected, 0.0, 0.0
    has_choice = problem.protected.sum() < count < problem.candidates.sum()
    while has_choice and done < sweeps + _FURTHER_SWEEPS * (trader.excess > 0 or gain > _SETTLED):
        tiles = cut(placement, trader.kept, movable, rng, progress)
        seen = max(_LEAST_SWEEP, sum(len(tile.wells) for tile in tiles) / movable.sum())
        # The first sweep has enough to do, and the last ones mend the borders.
        is_annealed = 0 < done < sweeps - _FEWEST_SWEEPS
        step = improving.part(min(done / sweeps, 1), min((done + seen) / sweeps, 1))
        gain = trader.improve(
            tiles, is_annealed * settings.share * effort.steps_in_a_tile, rng, step
        )
        done += 1.0 if seen > 0.6 else seen
    if trader.excess:
        raise NoSolution
    return Solution([trader.kept], False, {}, [], is_tiled=True)


def rank_in_tiles(problem: Problem, placement: Placement, kept: Mask, progress: Progress) -> Ints:
    """As `rank_wells`."""
    free = Problem(problem.objective, np.zeros_like(kept))
    protected, allowed = problem.protected, problem.candidates | kept

    def in_order(own: Problem, start: Mask, end: Mask, step: Progress) -> Ints:
        """The last few cannot go without leaving the criterion undefined, so they go in a lump."""
        rng = np.random.default_rng(_FIXED_SEED)
        moved = resize_in_tiles(own, placement, start, int(end.sum()), rng, step)
        return np.append(moved, np.setdiff1d(np.flatnonzero(start != end), moved))

    def eliminate(step: Progress) -> Ints:
        first = in_order(replace(free, protected=protected), kept, protected, step.part(0, 0.9))
        return np.append(first, in_order(free, protected, free.protected, step.part(0.9, 1)))

    def add(step: Progress) -> Ints:
        first = in_order(replace(free, excluded=~allowed), kept, allowed, step.part(0, 0.9))
        return np.append(first, in_order(free, allowed, ~free.protected, step.part(0.9, 1)))

    with started_early(eliminate) as elimination:
        added, eliminated = add(progress.part(0, 0.6)), elimination(progress.part(0.6, 1))
    ranks = np.empty(len(kept), dtype=int)
    ranks[np.append(eliminated[::-1], added)] = np.arange(1, len(kept) + 1)
    return ranks


def single_removals(criterion: Criterion, placement: Placement, progress: Progress) -> Floats:
    """The change from dropping each well alone from the whole network."""
    everything = np.ones(criterion.size, dtype=bool)
    tiles = cut(placement, everything, everything, np.random.default_rng(_FIXED_SEED), progress)
    found = sweep(Problem(criterion, ~everything), everything, tiles, lambda _: _removals, progress)
    changes = np.empty(criterion.size)
    changes[np.concatenate([tile.wells for tile in tiles])] = np.concatenate(found)
    return changes


def _removals(walk: Walk, progress: Progress) -> Floats:
    return walk.removals().change

"""Dropping or adding the best wells of all the tiles, a share of the network at a time."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial
from typing import Callable

import numpy as np

from ...arrays import Ints, Mask
from ...criteria.base import TIE, Moves
from ...progress import Progress
from ..walk import Problem, Walk
from .offers import Offers, make_offers
from .sweep import Placement, Tile, cut, sweep

# One sweep changes the number of wells by at most this factor.
_MOST_CHANGE = 1.85
# A tile counts on its neighbours' wells, and they on its own, so it may not give up all.
_MOST_GIVEN_UP = 0.8
# A tile may gain this many times its share of the new wells.
_MOST_FAVOURED = 4
_MOVES_BETWEEN_CHECKS = 2_000


def resize_in_tiles(
    problem: Problem,
    placement: Placement,
    kept: Mask,
    count: int,
    rng: np.random.Generator,
    progress: Progress,
) -> Ints:
    """Return the wells to drop, or to add, in order, so as to come as near as can be to `count`.

    Moves that bring the subset nearer to the constraint come first, and those that break it last.
    """
    kept, first = kept.copy(), int(kept.sum())
    is_adding = count > first
    limits = problem.constraint.track(kept, progress.quiet()) if problem.constraint else None
    order: list[int] = []
    while (now := int(kept.sum())) != count:
        movable = problem.candidates & ~kept if is_adding else kept & ~problem.protected
        tiles = cut(placement, kept, movable, rng, progress)
        is_exact = all(tile.is_alone for tile in tiles)
        steps = abs((count if is_exact else _next_count(now, count)) - now)
        work = partial(_offering, is_adding, steps, steps / max(1, movable.sum()))
        done, total = len(order), abs(count - first)
        step = progress.part(done / total, (done + steps) / total)
        unlimited = replace(problem, constraint=None)
        offered = Offers.merged(
            tiles, sweep(unlimited, kept, tiles, work, step, is_rough=True)
        ).wells
        if limits is None:
            moved = offered[:steps].tolist()
        else:
            rest = np.setdiff1d(np.flatnonzero(movable), offered)
            is_last = steps == abs(count - now)
            moved = _within(limits, is_adding, offered, rest, steps, is_last, progress)
        if not moved:
            break
        kept[moved] = is_adding
        order += moved
    return np.array(order, dtype=int)


def _next_count(now: int, count: int) -> int:
    """Get there in as few sweeps as are allowed, each by the same factor."""
    ratio = max(count, 0.5) / max(now, 0.5)
    sweeps = math.ceil(abs(math.log(ratio, _MOST_CHANGE)))
    if sweeps <= 1:
        return count
    return (math.ceil if count > now else math.floor)(max(now, 0.5) * ratio ** (1 / sweeps))


def _offering(
    is_adding: bool, steps: int, share: float, tile: Tile
) -> Callable[[Walk, Progress], Offers]:
    most = steps
    if not tile.is_alone:
        own_share = _MOST_FAVOURED * share if is_adding else _MOST_GIVEN_UP
        most = min(steps, math.ceil(own_share * len(tile.wells)))
    return partial(_offers, is_adding, most)


def _offers(is_adding: bool, most: int, walk: Walk, progress: Progress) -> Offers:
    return make_offers(walk, is_adding, most, progress)


def _within(
    limits: Moves,
    is_adding: bool,
    offered: Ints,
    rest: Ints,
    steps: int,
    is_last: bool,
    progress: Progress,
) -> list[int]:
    """Take up to `steps` wells. The `rest`, which no tile offered, serve only in need."""
    move, undo = (limits.add, limits.remove) if is_adding else (limits.remove, limits.add)
    moved: dict[int, None] = {}

    def take(wells: Ints, most_harm: float) -> None:
        for index, well in enumerate(wells.tolist()):
            before = limits.value
            if len(moved) == steps or before + most_harm < 0:
                return
            if index % _MOVES_BETWEEN_CHECKS == 0:
                progress.check()
            if well not in moved:
                move(well)
                if limits.value <= before + most_harm:
                    moved[well] = None
                else:
                    undo(well)

    take(np.append(offered, rest) if is_last else offered, -TIE)
    take(offered, 0.0)
    if len(moved) < steps / 10:
        take(rest, 0.0)
    if not moved:
        take(offered, np.inf)
    return list(moved)

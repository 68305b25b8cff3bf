"""One pass over the network: cut it into tiles, and set each its own small problem.

All the tiles of a sweep start from the same subset. So they can run in any order or at once, and
give the same result.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

import numpy as np
from scipy.spatial import cKDTree

from ...arrays import Floats, Ints, Mask
from ...progress import Progress
from ...space.tiles import cut_tiles
from ...tile_runs import run_tiles
from ..walk import Problem, Walk

Outcome = TypeVar("Outcome")

_MOST_MOVABLE = 240
_MOST_KEPT = 400
# Halves with fewer kept wells would be all border.
_FEWEST_KEPT_TO_HALVE = 48


@dataclass(frozen=True)
class Placement:
    """Where the wells stand. A tile holds wells of only one of the `groups`."""

    xy: Floats
    groups: list[Ints]


@dataclass(frozen=True)
class Tile:
    """`wells` may move. The tile `is_alone` if no other well of its group may."""

    wells: Ints
    is_alone: bool


def cut(
    placement: Placement, kept: Mask, movable: Mask, rng: np.random.Generator, progress: Progress
) -> list[Tile]:
    """Cut at a random angle. Where few of many wells are kept, a tile gets a draw of the rest."""
    tiles, angle = [], rng.uniform(0, math.pi / 2)
    for members in placement.groups:
        wells = members[(kept | movable)[members]]
        balance = partial(_kept_to_share, kept[wells], movable[wells])
        total = np.count_nonzero(movable[wells])
        for tile in cut_tiles(placement.xy[wells], balance, progress, angle):
            progress.check()
            own = wells[tile][movable[wells[tile]]]
            if len(own) > _MOST_MOVABLE:
                own = _drawn(own, placement.xy, wells[tile][kept[wells[tile]]], rng)
            if len(own):
                tiles.append(Tile(own, len(own) == total))
    return tiles


def sweep(
    problem: Problem,
    kept: Mask,
    tiles: list[Tile],
    work: Callable[[Tile], Callable[[Walk, Progress], Outcome]],
    progress: Progress,
    is_rough: bool = False,
) -> list[Outcome]:
    """Do each tile's work on a walk among its wells, which are numbered from 0."""
    objective = problem.objective.in_tiles(kept, progress.quiet(), is_rough)
    constraint = problem.constraint and problem.constraint.in_tiles(kept, progress.quiet())

    def jobs() -> Iterator[Callable[[Progress], Outcome]]:
        for tile in tiles:
            wells = tile.wells
            limits = constraint(wells) if constraint else None
            own = Problem(objective(wells), np.zeros(len(wells), dtype=bool), limits)
            yield partial(_in_tile, own, kept[wells], work(tile))

    return run_tiles(jobs(), len(tiles), progress)


def _in_tile(
    problem: Problem, kept: Mask, work: Callable[[Walk, Progress], Outcome], progress: Progress
) -> Outcome:
    quiet = progress.quiet()
    return work(Walk(problem, kept, quiet), quiet)


def _drawn(wells: Ints, xy: Floats, kept: Ints, rng: np.random.Generator) -> Ints:
    """The kept wells, and of the others a draw that gives each kept well as many near it."""
    if not len(kept):
        return np.sort(rng.permutation(wells)[:_MOST_MOVABLE])
    _, nearest = cKDTree(xy[kept]).query(xy[wells])
    order = np.lexsort((rng.random(len(wells)), nearest))
    turns = np.empty(len(wells))
    turns[order] = np.arange(len(wells)) - nearest[order].searchsorted(nearest[order])
    turns[np.isin(wells, kept)] = -1
    return np.sort(wells[np.argsort(turns + rng.random(len(wells)))[:_MOST_MOVABLE]])


def _kept_to_share(kept: Mask, movable: Mask, tile: Ints) -> Ints | None:
    own = tile[kept[tile]]
    is_small = np.count_nonzero(movable[tile]) <= _MOST_MOVABLE and len(own) <= _MOST_KEPT
    return None if is_small or len(own) < _FEWEST_KEPT_TO_HALVE else own

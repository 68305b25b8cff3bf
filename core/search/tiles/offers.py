"""What a tile offers to the whole network: wells to drop or to add, and what each would change."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints
from ...progress import Progress
from ..walk import Walk, first_best
from .sweep import Tile

_FEWEST_OFFERS = 3


class Offers(NamedTuple):
    """Best first. Each change counts on the moves before it, and is no less than theirs.

    To pass over one move does no harm to the later ones: it makes them better, if anything.
    """

    wells: Ints
    changes: Floats

    @classmethod
    def merged(cls, tiles: Sequence[Tile], offers: Sequence[Offers]) -> Offers:
        """All the tiles' offers in one order, with the wells' numbers in the whole network."""
        wells = [tile.wells[own.wells] for tile, own in zip(tiles, offers)]
        changes = np.concatenate([[], *(own.changes for own in offers)])
        order = np.argsort(changes, kind="stable")
        return cls(np.concatenate([np.empty(0, int), *wells])[order], changes[order])


def make_offers(
    walk: Walk, is_adding: bool, most: int, progress: Progress, worst: float = np.inf
) -> Offers:
    """Offer the best move, the best after it, and so on. The walk may make them.

    After a few, stop at the first whose change is above `worst`.
    """
    wells: list[int] = []
    changes: list[float] = []
    if np.isfinite(walk.value):
        turns = walk.best_in_turn(is_adding) or _moving_in_turn(walk, is_adding, progress)
        for well, change in islice(turns, most):
            if change > worst and len(wells) >= _FEWEST_OFFERS:
                break
            wells.append(well)
            changes.append(change)
    return Offers(np.array(wells, dtype=int), np.maximum.accumulate(changes))


def _moving_in_turn(walk: Walk, is_adding: bool, progress: Progress) -> Iterator[tuple[int, float]]:
    """Moves within the constraint come first."""
    options, move = (walk.additions, walk.add) if is_adding else (walk.removals, walk.remove)
    while True:
        progress.check()
        effects = options()
        well = first_best(effects.allowed(), walk.tolerance)
        if well is None:
            well = first_best(effects.change, walk.tolerance)
        if well is None:
            return
        yield well, effects.change[well]
        move(well)

"""What a tile offers to the whole network: wells to drop or to add, and what each would change."""

from __future__ import annotations

from collections.abc import Sequence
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
    """Make the best move again and again, those within the constraint first.

    After a few, stop at the first whose change is above `worst`.
    """
    options, move = (walk.additions, walk.add) if is_adding else (walk.removals, walk.remove)
    wells: list[int] = []
    changes: list[float] = []
    while len(wells) < most and np.isfinite(walk.value):
        progress.check()
        effects = options()
        well = first_best(effects.allowed(), walk.tolerance)
        if well is None:
            well = first_best(effects.change, walk.tolerance)
        if well is None or (effects.change[well] > worst and len(wells) >= _FEWEST_OFFERS):
            break
        wells.append(well)
        changes.append(effects.change[well])
        move(well)
    return Offers(np.array(wells, dtype=int), np.maximum.accumulate(changes))

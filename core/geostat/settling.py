"""How wide the neighbourhoods of local kriging must be.

A *gain* is the share of a variance that a neighbourhood's outer ring of wells takes away. The wells
beyond the ring take away no more.
"""

from __future__ import annotations

from enum import IntEnum

import numpy as np

from ..arrays import Floats, Ints
from .kriging import MOST_IN_ONE_SYSTEM

_PLACE_GAIN = 4e-4
# While the mean gain of all places is within the first, that of one tile may reach the second.
_MEAN_GAIN, _TILE_GAIN = 6e-4, 1e-3
# The same where only the worst tiles are widened, and the gain that is always among the worst.
_LOOSE_MEAN_GAIN, _LOOSE_TILE_GAIN, _POOR_GAIN = 1e-3, 1e-2, 3e-3
_GAIN_TO_MENTION = 2e-3


class Settling(IntEnum):
    """What must no longer change as a neighbourhood grows. The strictest comes first."""

    EACH_PLACE = 1
    EACH_TILE = 2
    # More wells than one system holds stand so dense that wide neighbourhoods are dear.
    WORST_TILES = 3

    @classmethod
    def for_wells(cls, count: int, on_average: bool) -> Settling:
        if count > MOST_IN_ONE_SYSTEM:
            return cls.WORST_TILES
        return cls.EACH_TILE if on_average else cls.EACH_PLACE

    @property
    def wording(self) -> str:
        return {
            Settling.EACH_PLACE: "until the outer wells no longer change them",
            Settling.EACH_TILE: "until the outer wells no longer change their mean in each tile",
            Settling.WORST_TILES: "only in the tiles where the outer wells change them most",
        }[self]

    def tile_gain(self, gains: Floats) -> float:
        return float(gains.max() if self is Settling.EACH_PLACE else gains.mean())

    def most_gain(self, mean_gain: float) -> float:
        """A tile that gained more than this is widened."""
        if self is Settling.EACH_PLACE:
            return _PLACE_GAIN
        if self is Settling.EACH_TILE:
            return _TILE_GAIN if mean_gain <= _MEAN_GAIN else _MEAN_GAIN
        return _LOOSE_TILE_GAIN if mean_gain <= _LOOSE_MEAN_GAIN else min(2 * mean_gain, _POOR_GAIN)

    def for_all_wells(self, gains: Floats) -> Ints:
        """After the last widening, the places that are to be kriged from all the wells."""
        if self is Settling.EACH_PLACE:
            return np.flatnonzero(gains > _PLACE_GAIN)
        if self is Settling.EACH_TILE and len(gains) and gains.mean() > _TILE_GAIN:
            return np.flatnonzero(gains > _MEAN_GAIN)
        return np.empty(0, dtype=int)

    def unsettled(self, gains: Floats) -> float:
        """The mean gain, if it is large and there are too many wells to krige from all."""
        is_final = self is Settling.WORST_TILES and len(gains) > 0
        return float(gains.mean()) if is_final and gains.mean() > _GAIN_TO_MENTION else 0.0

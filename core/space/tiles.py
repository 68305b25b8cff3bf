"""Cutting a set of points into compact tiles."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from ..arrays import Floats, Ints
from ..progress import Progress

# A cut falls in the widest gap within this share of the points from the middle.
_LEEWAY = 0.1


def cut_tiles(
    points: Floats, balance: Callable[[Ints], Ints | None], progress: Progress, angle: float = 0.0
) -> list[Ints]:
    """Halve the points again and again, and return each tile's numbers in ascending order.

    `balance` is given a tile. It returns those of its points that the halves should share evenly,
    or None if the tile is small enough. Cuts run along and across `angle`, in radians. They go
    through gaps, so that close points seldom part.

    >>> points = np.array([[0.0, 0.0], [9.0, 0.0], [1.0, 0.0], [8.0, 1.0]])
    >>> [tile.tolist() for tile in cut_tiles(points, at_most(2), Progress())]
    [[0, 2], [1, 3]]
    """
    if not len(points):
        return []
    # From any other order, each `take` would copy all the points.
    turned = np.ascontiguousarray(points.T - points[0, :, None])
    x, y = turned[:2].copy()
    turned[0] = math.cos(angle) * x + math.sin(angle) * y
    turned[1] = math.cos(angle) * y - math.sin(angle) * x
    tiles, waiting = [], [np.arange(len(points))]
    while waiting:
        progress.check()
        tile = waiting.pop()
        shared = balance(tile)
        if shared is None:
            tiles.append(tile)
        else:
            is_first = _first_half(turned, tile, shared)
            waiting += [tile[~is_first], tile[is_first]]
    return tiles


def at_most(size: int) -> Callable[[Ints], Ints | None]:
    """The plainest `balance`: every point counts."""
    return lambda tile: tile if len(tile) > size else None


def _first_half(coordinates: Floats, tile: Ints, shared: Ints) -> np.ndarray:
    own = coordinates.take(shared, axis=1)
    axis = int(own.std(axis=1).argmax())
    along = np.sort(own[axis])
    last = len(along) - 1
    low, high = (round(share * last) for share in (0.5 - _LEEWAY, 0.5 + _LEEWAY))
    for start, stop in ((low, high), (0, last)):
        gaps = np.diff(along[start : stop + 1])
        if gaps.any():
            at = start + int(gaps.argmax())
            return coordinates[axis, tile] <= along[at] + gaps.max() / 2.001
    # They all stand at one place.
    return tile <= shared[last // 2]

"""Keeping wells whose series differ from each other."""

from __future__ import annotations

from typing import TypeVar

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..progress import Progress
from .base import Criterion, Moves

Total = TypeVar("Total", float, np.ndarray)


class Dissimilarity(Criterion):
    """Minus the mean dissimilarity over the pairs of kept wells, so that lower is better.

    For a given number of wells this ranks subsets as the sum over pairs does, and it stays in the
    readings' unit. `pairs` is symmetric, with zeros on its diagonal.

    >>> pairs = np.array([[0.0, 1, 4], [1, 0, 2], [4, 2, 0]])
    >>> Dissimilarity(pairs).evaluate(np.array([True, False, True]), Progress())
    -4.0
    """

    def __init__(self, pairs: Floats) -> None:
        self.size = len(pairs)
        self._pairs = pairs

    def evaluate(self, kept: Mask, progress: Progress) -> float:
        among_kept = self._pairs[np.ix_(kept, kept)]
        return float(_score(np.triu(among_kept).sum(), len(among_kept)))

    def track(self, kept: Mask, progress: Progress) -> Moves:
        return _DissimilarityMoves(self._pairs, kept)


class _DissimilarityMoves(Moves):
    def __init__(self, pairs: Floats, kept: Mask) -> None:
        self._pairs = pairs
        self._count = int(kept.sum())
        self._to_kept = pairs @ kept.astype(float)
        self._total = float(self._to_kept[kept].sum()) / 2
        self.value = _score(self._total, self._count)

    def removals(self) -> Floats:
        return _score(self._total - self._to_kept, self._count - 1) - self.value

    def additions(self) -> Floats:
        return _score(self._total + self._to_kept, self._count + 1) - self.value

    def swaps(self, leaving: Ints) -> Floats:
        gained = self._to_kept - self._pairs[leaving] - self._to_kept[leaving, None]
        return _score(gained, self._count)

    def remove(self, well: int) -> None:
        self._move(well, -1)

    def add(self, well: int) -> None:
        self._move(well, 1)

    def _move(self, well: int, sign: int) -> None:
        self._total += sign * float(self._to_kept[well])
        self._to_kept += sign * self._pairs[well]
        self._count += sign
        self.value = _score(self._total, self._count)


def _score(total: Total, count: int) -> Total:
    return -total / max(count * (count - 1) / 2, 1)

"""The best few distinct subsets that a search has found."""

from __future__ import annotations

import numpy as np

from ..arrays import Mask
from ..criteria.base import TIE
from .walk import Walk

MOST_SUBSETS = 5


class BestSubsets:
    """Subsets and their values, best first. Of two with equal values, the earlier one leads."""

    def __init__(self) -> None:
        self.values: list[float] = []
        self.subsets: list[Mask] = []

    @property
    def best_value(self) -> float:
        return self.values[0] if self.values else np.inf

    def would_accept(self, value: float) -> bool:
        return value < (self.values[-1] if len(self.values) == MOST_SUBSETS else np.inf)

    def consider(self, kept: Mask, value: float) -> None:
        if not self.would_accept(value) or any(
            np.array_equal(kept, known) for known in self.subsets
        ):
            return
        place = sum(known <= value + TIE * abs(value) for known in self.values)
        self.values.insert(place, value)
        self.subsets.insert(place, kept.copy())
        del self.values[MOST_SUBSETS:], self.subsets[MOST_SUBSETS:]

    def consider_walk(self, walk: Walk) -> None:
        if walk.is_allowed:
            self.consider(walk.kept, walk.value)

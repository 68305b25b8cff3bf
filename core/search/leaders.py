"""The best few distinct subsets met."""

from __future__ import annotations

import numpy as np

from ..arrays import Mask
from .walk import TIE, Walk

MOST_LEADERS = 5


class Leaders:
    """Best first. Among equals the earliest stays ahead."""

    def __init__(self) -> None:
        self.values: list[float] = []
        self.subsets: list[Mask] = []

    @property
    def best_value(self) -> float:
        return self.values[0] if self.values else np.inf

    def admits(self, value: float) -> bool:
        return value < (self.values[-1] if len(self.values) == MOST_LEADERS else np.inf)

    def offer(self, kept: Mask, value: float) -> None:
        if not self.admits(value) or any(np.array_equal(kept, known) for known in self.subsets):
            return
        place = sum(known <= value + TIE * abs(value) for known in self.values)
        self.values.insert(place, value)
        self.subsets.insert(place, kept.copy())
        del self.values[MOST_LEADERS:], self.subsets[MOST_LEADERS:]

    def note(self, walk: Walk) -> None:
        if walk.is_allowed:
            self.offer(walk.kept, walk.value)

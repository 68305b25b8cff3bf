"""What annealing did at each temperature."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass

import numpy as np

from .best_subsets import BestSubsets
from .walk import Walk


@dataclass(frozen=True)
class Stage:
    """`value` is the mean over the stage's trials and `acceptance` the share that moved.

    `entropy` is that of the subsets visited, over its largest possible value: 1 if every trial
    found a new subset, 0 if the search stood still.
    """

    temperature: float
    value: float
    best: float
    acceptance: float
    entropy: float


class Chain:
    """The trials at one temperature."""

    def __init__(self, walk: Walk, best_found: BestSubsets, temperature: float) -> None:
        self._walk = walk
        self._best_found = best_found
        self._temperature = temperature
        self._visits: Counter[int] = Counter()
        self._value_sum = 0.0
        self.trials = 0
        self.moves = 0

    def stay(self, trials: int) -> None:
        if trials:
            self.trials += trials
            self._value_sum += trials * self._walk.value
            self._visits[hash(self._walk.kept.tobytes())] += trials

    def swap(self, leaving: int, entering: int) -> None:
        self._walk.swap(leaving, entering)
        self._best_found.consider_walk(self._walk)
        self.moves += 1
        self.stay(1)

    def count_trial(self, has_moved: bool) -> None:
        """Count a trial that the caller made on the walk itself."""
        self.moves += has_moved
        self.stay(1)

    def summary(self) -> Stage:
        shares = np.array(list(self._visits.values())) / self.trials
        entropy = float(shares @ np.log(1 / shares)) / math.log(max(self.trials, 2))
        return Stage(
            self._temperature,
            self._value_sum / self.trials,
            self._best_found.best_value,
            self.moves / self.trials,
            entropy,
        )

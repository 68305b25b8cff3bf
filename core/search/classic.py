"""Textbook simulated annealing: random swaps, Metropolis's rule and geometric cooling."""

from __future__ import annotations

import math

import numpy as np

from ..progress import Progress
from .best_subsets import BestSubsets
from .history import Chain, Stage
from .settings import ClassicSchedule
from .walk import Walk


def anneal_classically(
    walk: Walk,
    best_found: BestSubsets,
    schedule: ClassicSchedule,
    rng: np.random.Generator,
    progress: Progress,
) -> list[Stage]:
    temperature = -schedule.worsening * abs(walk.value) / math.log(schedule.acceptance)
    length = schedule.chain_length or 10 * len(walk.kept)
    stages: list[Stage] = []
    frozen = 0
    while len(stages) < schedule.most_temperatures and frozen < schedule.frozen_temperatures:
        progress.advance(len(stages) / schedule.most_temperatures)
        chain, before = Chain(walk, best_found, temperature), walk.value
        while chain.trials < length:
            progress.check()
            batch = min(length - chain.trials, 64, 2 * (chain.trials + 1) // (chain.moves + 1))
            _propose(walk, chain, batch, temperature, rng)
        stages.append(chain.summary())
        frozen = frozen + 1 if abs(stages[-1].value - before) <= walk.tolerance else 0
        temperature *= schedule.cooling
    return stages


def _propose(
    walk: Walk, chain: Chain, batch: int, temperature: float, rng: np.random.Generator
) -> None:
    """Make the first accepted swap of a batch; the rest are thrown away."""
    leaving = rng.choice(walk.droppable(), batch)
    entering = rng.choice(walk.addable(), batch)
    changes = walk.swaps(leaving).allowed()[np.arange(batch), entering]
    accepted = np.flatnonzero(changes <= temperature * rng.exponential(size=batch))
    chain.stay(int(accepted[0]) if len(accepted) else batch)
    if len(accepted):
        chain.swap(leaving[accepted[0]], entering[accepted[0]])

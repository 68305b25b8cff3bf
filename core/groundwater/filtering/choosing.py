"""Choosing a schedule's samples: one by one where they are few, and else round by round."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats, Ints, Mask
from ...progress import Progress
from ...search.settings import SearchSettings
from ...search.solve import solve
from ...search.walk import Problem
from .kalman import ErrorModel, VarianceHistory
from .rounds import Rounds
from .samples import SpaceTimeVariance

MOST_SINGLE_SAMPLES = 100
MOST_PAIRS = 200_000  # samples times candidates
_PASSES = {"quick": 3, "standard": 6, "thorough": 15}
_CHOOSING, _CHECKING = "Choosing wells and dates", "Checking the schedule"


@dataclass(frozen=True)
class ChosenSamples:
    """`taken` and `single_gains` have a row for each step and a column for each well.

    `losses` is the rise in mean variance without each sample, in order of time.
    """

    taken: Mask
    losses: Floats
    single_gains: Floats
    sampled: VarianceHistory
    unsampled: VarianceHistory
    is_proved: bool


def needs_rounds(count: int, candidates: int) -> bool:
    return count > MOST_SINGLE_SAMPLES or count * candidates > MOST_PAIRS


def choose_singly(
    model: ErrorModel,
    cells: Ints,
    weights: Floats,
    count: int,
    search: SearchSettings,
    progress: Progress,
) -> ChosenSamples:
    """Search with the exact effect of every addition and swap."""
    dates = np.arange(model.steps)
    criterion = SpaceTimeVariance(model, cells, dates, weights, progress.part(0, 0.35))
    nothing = np.zeros(criterion.size, dtype=bool)
    solution = solve(
        Problem(criterion, protected=nothing),
        count,
        _scaled_search(search, count, criterion),
        progress.part(0.35, 0.85, _CHOOSING),
        start=nothing,
    )
    return ChosenSamples(
        taken=solution.kept.reshape(model.steps, -1),
        losses=criterion.track(solution.kept, progress).removals()[solution.kept].clip(min=0),
        single_gains=-criterion.track(nothing, progress).additions().reshape(model.steps, -1),
        sampled=criterion.history(solution.kept, progress.part(0.85, 1, _CHECKING)),
        unsampled=criterion.unsampled,
        is_proved=solution.is_proved,
    )


def choose_by_rounds(
    model: ErrorModel,
    cells: Ints,
    weights: Floats,
    count: int,
    search: SearchSettings,
    progress: Progress,
) -> ChosenSamples:
    """Search in a time that hardly depends on the number of samples."""
    rounds, nothing = Rounds(model, cells, weights), np.zeros((model.steps, len(cells)), dtype=bool)
    run = rounds.run(nothing, progress.part(0, 0.04))
    unsampled, gains = run.history, rounds.single_gains(run, progress.part(0.04, 0.08))
    del run  # Its covariances can take hundreds of megabytes.
    passes = 0 if count == nothing.size else _PASSES[search.effort]
    run = rounds.search(count, passes, progress.part(0.08, 0.94, _CHOOSING))
    losses = rounds.losses(run, progress.part(0.94, 1, _CHECKING))
    return ChosenSamples(run.taken, losses, gains, run.history, unsampled, is_proved=not passes)


def _scaled_search(
    search: SearchSettings, count: int, criterion: SpaceTimeVariance
) -> SearchSettings:
    """Anneal less where moves are slow: each new sample takes a pass through the model."""
    steps = criterion.model.steps
    backward_pass = steps * (steps + 20) * len(criterion.weights) ** 2
    tables = count * min(count, steps) * (200 * criterion.size + 100_000)
    share = min(1.0, 5e7 / (backward_pass + 4 * tables))
    return replace(search, share=search.share * share)

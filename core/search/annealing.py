"""Simulated annealing that sets its own temperatures.

A trial takes one kept well and draws its replacement, or itself, from all wells at once, each
with the weight exp(-change / temperature). No work goes into proposals that stand no chance.
"""

from __future__ import annotations

import math

import numpy as np

from ..arrays import Floats, Ints
from ..progress import Progress
from .best_subsets import BestSubsets
from .history import Chain, Stage
from .walk import Walk, in_blocks

_STAGES = 8
# The share of trials that would leave the starting subset, at the first and last temperature.
_HOT, _COLD = 0.21, 0.05
# A swap whose change over the temperature is below this only trades two wells of a nest.
_TRIVIAL = 0.02
# A step's fixed cost, in numbers handled; the rows that it scores come on top.
STEP_WORK = 25_000
_MOST_ROWS = 48
_SAMPLED_ROWS = 128


def anneal(
    walk: Walk,
    best_found: BestSubsets,
    steps: float,
    rng: np.random.Generator,
    progress: Progress,
    goal: float | None = None,
) -> list[Stage]:
    """Make random swaps from a local optimum while cooling, and keep the best subsets found.

    With a `goal`, stop on reaching it, and also make swaps that change nothing, to get past ties.
    """
    wells = walk.droppable()
    temperatures = _temperatures(walk, rng.permutation(wells)[:_SAMPLED_ROWS], progress)
    if temperatures is None:
        return []
    work = work_for(steps, walk) / _STAGES
    stages = []
    for index, temperature in enumerate(temperatures):
        progress.advance(index / _STAGES)
        chain = Chain(walk, best_found, temperature)
        _run_chain(walk, chain, temperature, work, rng, progress, goal)
        stages.append(chain.summary())
        if goal is not None and walk.value <= goal:
            break
    return stages


def work_for(steps: float, walk: Walk) -> float:
    """The numbers to handle in so many steps. A large network has more to visit."""
    return steps * STEP_WORK * math.sqrt(max(1.0, len(walk.kept) / 400))


def _run_chain(
    walk: Walk,
    chain: Chain,
    temperature: float,
    work: float,
    rng: np.random.Generator,
    progress: Progress,
    goal: float | None,
) -> None:
    """Trials are scored in batches; those after the first that moves are thrown away."""
    wells, row_work = walk.droppable(), walk.problem.objective.swap_work()
    most_rows = int(np.clip(4 * STEP_WORK // row_work, 1, _MOST_ROWS))
    trivial = _TRIVIAL if goal is None else 0.0
    while work > 0:
        progress.check()
        batch = min(most_rows, 2 * (chain.trials + 2) // (chain.moves + 1))
        places = rng.integers(len(wells), size=batch)
        weights = _weights(walk.swaps(wells[places]).allowed(), temperature, trivial)
        totals = weights.sum(axis=1)
        draws = rng.random(batch) * (1 + totals)
        moving = draws < totals
        row = int(moving.argmax())
        work -= batch * row_work + STEP_WORK * (1 if moving[row] else 0.4)
        if not moving[row]:
            chain.stay(batch)
            continue
        chain.stay(row)
        entering = int(np.argmax(weights[row].cumsum() > draws[row]))
        if weights[row, entering] > 0:
            chain.swap(wells[places[row]], entering)
            wells[places[row]] = entering
        if goal is not None and walk.value <= goal:
            return


def _weights(changes: Floats, temperature: float, trivial: float) -> Floats:
    exponents = changes * (-1 / temperature)
    counts = (np.abs(exponents) >= trivial) & (exponents > -20)
    np.minimum(exponents, 200, out=exponents)
    return np.exp(exponents, out=np.zeros(exponents.shape), where=counts)


def _temperatures(walk: Walk, wells: Ints, progress: Progress) -> Floats | None:
    """Find the temperatures at which the wanted shares of trials move; None if no swap matters."""
    rows = [np.empty((0, len(walk.kept)))]
    for leaving in in_blocks(wells, walk):
        progress.check()
        rows.append(walk.swaps(leaving).allowed())
    changes = np.vstack(rows)
    changes[changes <= walk.tolerance] = np.inf
    changes = changes[np.isfinite(changes).any(axis=1)]
    if not len(changes):
        return None

    scale = np.median(changes.min(axis=1))
    ladder = scale * 2.0 ** np.arange(3, -12, -0.5)
    # The nearest swaps carry nearly all of the weight.
    changes = np.sort(changes, axis=1)[:, :200]
    totals = np.array([_weights(changes, rung, _TRIVIAL).sum(axis=1) for rung in ladder])
    shares = np.minimum.accumulate(np.mean(totals / (1 + totals), axis=1))
    hot, cold = np.exp(np.interp([_HOT, _COLD], shares[::-1], np.log(ladder[::-1])))
    return np.geomspace(hot, max(cold, hot / 100), _STAGES)

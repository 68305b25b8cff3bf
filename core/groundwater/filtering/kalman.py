"""The Kalman filter for error covariance, step by step as in the textbook."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Ints
from ...matrices import product
from ...progress import Progress


@dataclass(frozen=True)
class ErrorModel:
    """P ← Φ P Φᵀ + Q at each of `steps`, from `initial`; a reading has the variance `noise`."""

    transition: Floats
    initial: Floats
    added: Floats | float
    noise: float
    steps: int


@dataclass(frozen=True)
class VarianceHistory:
    """Each cell's variance (columns) just before and just after the samples of steps 0, 1, …"""

    before: Floats
    after: Floats

    @property
    def time_mean(self) -> Floats:
        """By the trapezoid rule, with the jump at each sample respected."""
        return (self.after[:-1] + self.before[1:]).mean(axis=0) / 2


def covariances(
    model: ErrorModel, samples: Sequence[tuple[int, int]], progress: Progress
) -> Iterator[tuple[Floats, Floats]]:
    """Yield the covariance before and after each step's samples, given as (step, cell)."""
    before = model.initial
    for step in range(model.steps + 1):
        progress.advance(step / model.steps)
        cells = np.array([cell for when, cell in samples if when == step], dtype=int)
        after = _updated(before, cells, model.noise)
        yield before, after
        if step < model.steps:
            carried = product(model.transition, after, progress)
            before = product(carried, model.transition.T, progress) + model.added


def run_filter(
    model: ErrorModel, samples: Sequence[tuple[int, int]], progress: Progress
) -> VarianceHistory:
    """
    >>> still = ErrorModel(np.eye(1), np.eye(1), added=0.0, noise=1.0, steps=2)
    >>> run_filter(still, [(1, 0)], Progress()).after.ravel().tolist()
    [1.0, 0.5, 0.5]
    """
    pairs = np.array(
        [
            (a.diagonal().copy(), b.diagonal().copy())
            for a, b in covariances(model, samples, progress)
        ]
    ).clip(min=0)
    return VarianceHistory(pairs[:, 0], pairs[:, 1])


def _updated(covariance: Floats, cells: Ints, noise: float) -> Floats:
    if not len(cells):
        return covariance
    cross = covariance[cells]
    gain = np.linalg.solve(cross[:, cells] + noise * np.eye(len(cells)), cross)
    return covariance - product(cross.T, gain)

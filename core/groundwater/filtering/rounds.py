"""Schedules of hundreds or thousands of samples, chosen one round at a time.

A round is the samples of one date. While the filter's later gains are held, the mean variance is
tr(V P) plus a constant, with P the covariance just after the round, and V a weight that one
backward pass carries from date to date. Choosing a round is then an ordinary choice of wells.
Gains that are held do no better than the best ones, so a pass that keeps the size of every round
cannot raise the variance. Between passes, samples move to the dates where they are worth most.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from ...arrays import Floats, Ints, Mask
from ...criteria.variance import ConditionalVariance, WholeNetwork
from ...matrices import add_product, product
from ...progress import Progress
from ...search.best_subsets import BestSubsets
from ...search.exchange import exchange
from ...search.greedy import resize
from ...search.walk import Problem, Walk
from .kalman import ErrorModel, VarianceHistory, covariances

_DAMPING = 0.6  # neighbouring dates stand in for each other, so a full move overshoots


@dataclass(frozen=True)
class FilterRun:
    """A schedule and what the filter makes of it. `value` is the mean variance.

    `taken` has a row for each step and a column for each well. `crosses` holds, for each step,
    the covariance of the wells (rows) with the cells just before its samples.
    """

    taken: Mask
    history: VarianceHistory
    crosses: list[Floats]
    value: float


class Rounds:
    """Each well can be sampled as each step begins. `weights` are the cells' and sum to 1."""

    def __init__(self, model: ErrorModel, cells: Ints, weights: Floats) -> None:
        self._model, self._cells, self._weights = model, cells, weights

    def run(self, taken: Mask, progress: Progress) -> FilterRun:
        steps, wells = np.nonzero(taken)
        samples = list(zip(steps.tolist(), self._cells[wells].tolist()))
        variances, crosses = [], []
        for before, after in covariances(self._model, samples, progress):
            variances.append(np.array([before.diagonal(), after.diagonal()]).clip(min=0))
            crosses.append(before[self._cells])
        history = VarianceHistory(*np.swapaxes(variances, 0, 1))
        return FilterRun(taken, history, crosses[:-1], float(self._weights @ history.time_mean))

    def search(self, count: int, passes: int, progress: Progress) -> FilterRun:
        """Return the best schedule of `count` samples that the passes meet."""
        steps, wells = self._model.steps, len(self._cells)
        shares, in_turn = np.full(steps, count / steps), np.zeros((steps, wells), dtype=bool)
        dates = np.repeat(np.arange(steps), _whole_numbers(shares, count))
        in_turn[dates, np.arange(count) % wells] = True
        best = last = self.run(in_turn, progress.part(0, 0.05))
        edges = np.linspace(0.05, 1, passes + 1)
        for start, end in zip(edges, edges[1:]):
            step = progress.part(start, end)
            taken, worth = self.improve(last, _whole_numbers(shares, count), step.part(0, 0.7))
            last = self.run(taken, step.part(0.7, 1))
            best = min(best, last, key=lambda run: run.value)
            dates = np.argsort(-worth, axis=None, kind="stable")[:count] // wells
            shares += _DAMPING * (np.bincount(dates, minlength=steps) - shares)
        return best

    def improve(self, run: FilterRun, sizes: Ints, progress: Progress) -> tuple[Mask, Floats]:
        """Choose every round again, the last first, with `sizes` samples.

        Also return, for each round (rows), what its first sample is worth, its second and so on.
        """
        taken, worth, quiet = run.taken.copy(), np.zeros(run.taken.shape), progress.quiet()
        for step, among, overlap in self._backward(run.crosses, taken, progress):
            criterion = _Round(among, overlap, run.value)
            problem = Problem(criterion, protected=np.zeros(len(among), dtype=bool))
            walk = Walk(problem, taken[step], quiet)
            resize(walk, sizes[step], quiet)
            exchange(walk, BestSubsets(), quiet)
            taken[step] = walk.kept
            worth[step] = _worth_in_order(problem, walk.kept, quiet)
        return taken, worth

    def single_gains(self, unsampled: FilterRun, progress: Progress) -> Floats:
        """Return what each sample alone takes off the mean variance, by step (rows) and well."""
        gains = np.zeros(unsampled.taken.shape)
        for step, among, overlap in self._backward(unsampled.crosses, unsampled.taken, progress):
            gains[step] = overlap.diagonal() / among.diagonal()
        return gains

    def losses(self, run: FilterRun, progress: Progress) -> Floats:
        """Return the exact rise in mean variance without each sample, in order of time.

        At any moment, that is the square of the sample's weight in the estimate of a cell, over
        its precision given all the other samples so far. Both are carried forward.
        """
        model, count = self._model, int(run.taken.sum())
        influence = np.empty((0, len(self._weights)))
        precisions, losses = np.zeros((2, count))
        for step, cross in enumerate(run.crosses):
            progress.advance((step / model.steps) ** 2)
            read, known = np.flatnonzero(run.taken[step]), len(influence)
            if len(read):
                inverse = linalg.inv(self._among(cross)[np.ix_(read, read)])
                gain, seen = product(inverse, cross[read]), influence[:, self._cells[read]]
                precisions[:known] += (product(seen, inverse, progress) * seen).sum(axis=1)
                add_product(influence, seen, gain, -1.0, progress)
                influence = np.vstack([influence, gain])
                precisions[known : len(influence)] = inverse.diagonal()
            squares = influence**2 @ self._weights
            influence = product(influence, model.transition.T, progress)
            squares += influence**2 @ self._weights
            losses[: len(influence)] += squares / precisions[: len(influence)]
        return losses / (2 * model.steps)

    def _among(self, cross: Floats) -> Floats:
        among = cross[:, self._cells]
        return (among + among.T) / 2 + self._model.noise * np.eye(len(among))

    def _backward(
        self, crosses: list[Floats], taken: Mask, progress: Progress
    ) -> Iterator[tuple[int, Floats, Floats]]:
        """Yield each step, the last first, with the two tables of its `_Round`.

        The caller may change that step's row of `taken` before it asks for the next.
        """
        model, cells = self._model, self._cells
        half_step = np.diag(self._weights / (2 * model.steps))
        weight = np.zeros_like(half_step)
        for step in reversed(range(model.steps)):
            progress.advance(1 - (step + 1) / model.steps)
            weight = product(weight + half_step, model.transition, progress)
            weight = product(model.transition.T, weight, progress) + half_step
            among, weighted = self._among(crosses[step]), product(crosses[step], weight, progress)
            overlap = product(weighted, crosses[step].T, progress)
            yield step, among, overlap
            read = np.flatnonzero(taken[step])
            if len(read):
                # V ← (I − G H)ᵀ V (I − G H), with G the gain. Several wells can share a cell.
                inverse = linalg.inv(among[np.ix_(read, read)])
                change = product(inverse, weighted[read], progress)
                twice = product(product(inverse, overlap[np.ix_(read, read)]), inverse)
                np.subtract.at(change.T, cells[read], twice / 2)
                np.subtract.at(weight, cells[read], change)
                np.subtract.at(weight.T, cells[read], change)
                weight = (weight + weight.T) / 2


class _Round(ConditionalVariance):
    """`among` is the covariance K of the readings, and a set S gains tr(K_SS⁻¹ `overlap`_SS).

    The value is `scale` with every well, which tells the search how small a change is a tie.
    """

    def __init__(self, among: Floats, overlap: Floats, scale: float) -> None:
        self.size = len(among)
        self._among, self._overlap, self._scale = among, overlap, scale

    def evaluate(self, kept: Mask, progress: Progress) -> float:
        return self._scale + self._gain(np.ones(self.size, dtype=bool)) - self._gain(kept)

    def solve_whole_network(self, progress: Progress) -> WholeNetwork:
        precision = linalg.inv(self._among)
        precision = (precision + precision.T) / 2
        moments = product(product(precision, self._overlap, progress), precision, progress)
        sill = float(self._among.diagonal().max())
        return WholeNetwork(precision, (moments + moments.T) / 2, self._scale, sill, fewest=0)

    def _gain(self, kept: Mask) -> float:
        pairs = np.ix_(kept, kept)
        return float(np.linalg.solve(self._among[pairs], self._overlap[pairs]).trace())


def _worth_in_order(problem: Problem, kept: Mask, progress: Progress) -> Floats:
    """The gains of greedy steps down from `kept` to no well, and up to all; largest first."""
    values = np.zeros(len(kept) + 1)
    for sizes in (range(kept.sum(), -1, -1), range(kept.sum(), len(kept) + 1)):
        walk = Walk(problem, kept, progress)
        for size in sizes:
            resize(walk, size, progress)
            values[size] = walk.value
    return np.sort(-np.diff(values))[::-1]


def _whole_numbers(shares: Floats, total: int) -> Ints:
    """Round by the largest remainders, so that the sum is `total`.

    >>> _whole_numbers(np.array([1.5, 0.8, 0.7]), 3).tolist()
    [1, 1, 1]
    """
    sizes = np.floor(shares).astype(int)
    sizes[np.argsort(sizes - shares, kind="stable")[: total - sizes.sum()]] += 1
    return sizes

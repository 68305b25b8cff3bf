"""The fast moves of every criterion that is a conditional variance."""

from __future__ import annotations

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy.linalg.blas import dgemm

from ..arrays import Floats, Ints, Mask
from ..progress import Progress
from .base import Criterion, Moves
from .kriging_table import VarianceTable, error_covariance

# A well whose kriging variance passes 1e7 sills is one that the others cannot predict at all.
LEAST_PRECISION = 1e-7
_PIVOTS_BETWEEN_REFRESHES = 2_000
LARGEST_DIRECT_BLOCK = 1_500


@dataclass(frozen=True)
class WholeNetwork:
    """All that the fast moves need to know; `kriging_table` defines the terms."""

    precision: Floats
    moments: Floats
    variance: float
    sill: float
    fewest: int


@dataclass(frozen=True)
class MapState:
    """Where some maps stand with all of a table's wells kept; `map_change` defines the terms."""

    residuals: Floats
    crossed: Floats
    change: float


class ConditionalVariance(Criterion):
    """The mean variance of some targets, given the kept wells."""

    _whole: WholeNetwork | None = None

    @abstractmethod
    def solve_whole_network(self, progress: Progress) -> WholeNetwork: ...

    def whole_network(self, progress: Progress) -> WholeNetwork:
        # Built on first use: a criterion that is only evaluated never pays for it.
        if self._whole is None:
            self._whole = self.solve_whole_network(progress)
        return self._whole

    def track(self, kept: Mask, progress: Progress) -> Moves:
        return VarianceMoves(self.whole_network(progress), kept, progress)

    def estimate(self, kept: Mask, progress: Progress) -> float:
        dropped = np.flatnonzero(~kept)
        if len(dropped) > min(LARGEST_DIRECT_BLOCK, max(100, 4 * kept.sum())):
            return self.evaluate(kept, progress)
        whole = self.whole_network(progress)
        block = np.ix_(dropped, dropped)
        covariance = error_covariance(whole.precision[block], LEAST_PRECISION / whole.sill)
        if covariance is None or kept.sum() < whole.fewest:
            return np.inf
        return whole.variance + float(np.sum(covariance * whole.moments[block]))


class VarianceMoves(Moves):
    def __init__(self, whole: WholeNetwork, kept: Mask, progress: Progress) -> None:
        self._whole = whole
        self._progress = progress.quiet()
        self._least_precision = LEAST_PRECISION / whole.sill
        self._count = int(kept.sum())
        self._wells = np.arange(len(kept))
        self._rebuild(kept)

    def removals(self) -> Floats:
        is_needed = self._kriging.table.diagonal > -self._least_precision
        return self._single_moves(is_needed | (self._count <= self._whole.fewest))

    def additions(self) -> Floats:
        return self._single_moves(False)

    def swaps(self, leaving: Ints) -> Floats:
        """Two pivots at once: minus the trace of T^-1 G over the pair's 2 x 2 blocks."""
        pivots, moments = self._kriging.table.diagonal, self._kriging.moments.diagonal
        cross = self._kriging.table.rows(leaving)
        changes = self._kriging.moments.rows(leaving)
        changes *= cross
        cross *= cross
        if len(leaving):
            both = np.array([pivots, moments])
            own = both.take(leaving, axis=1)
            dgemm(1.0, both.T, own[::-1], -2.0, changes.T, 0, 0, 1)
            dgemm(-1.0, both[:1].T, own[:1], 1.0, cross.T, 0, 0, 1)
        changes /= cross
        np.putmask(changes, cross <= self._least_precision * pivots, np.inf)
        return changes

    def remove(self, well: int) -> None:
        self._count -= 1
        self._pivot(well)

    def add(self, well: int) -> None:
        self._count += 1
        self._pivot(well)

    def swap(self, leaving: int, entering: int) -> None:
        self._kriging.swap(int(leaving), int(entering))
        self._count_pivots(2)

    def narrow(self, movable: Mask) -> None:
        self._kriging.narrow(np.flatnonzero(movable[self._wells]))
        self._wells = self._wells[movable[self._wells]]
        self._pivots_left = len(self._wells) + 1

    def _single_moves(self, is_impossible: Mask | bool) -> Floats:
        changes = np.zeros(len(self._whole.precision))
        changes[self._wells] = np.where(is_impossible, np.inf, self._own_changes())
        return changes

    def _own_changes(self) -> Floats:
        """The change from a pivot on each well alone."""
        return -self._kriging.moments.diagonal / self._kriging.table.diagonal

    def _value(self) -> float:
        return self._whole.variance + self._kriging.rise

    def _new_table(self, kept: Mask) -> VarianceTable:
        whole = self._whole
        return VarianceTable(
            whole.precision, whole.moments, self._least_precision, kept, self._progress
        )

    def _pivot(self, well: int) -> None:
        self._kriging.pivot(int(self._wells.searchsorted(well)))
        self._count_pivots(1)

    def _count_pivots(self, count: int) -> None:
        self.value = self._value()
        self._pivots_left -= count
        if self._pivots_left <= 0:
            kept = self._kriging.kept
            del self._kriging  # The old tables need not stay beside the new.
            self._rebuild(kept)

    def _rebuild(self, kept: Mask) -> None:
        self._kriging = self._new_table(kept)
        self._pivots_left = max(_PIVOTS_BETWEEN_REFRESHES, 4 * len(kept))
        self.value = self._value() if self._kriging.is_determined else np.inf

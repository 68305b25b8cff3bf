"""Constraints. Each is a criterion whose value is how far a subset is from being allowed."""

from __future__ import annotations

import heapq
from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.spatial import cKDTree

from ..arrays import Floats, Ints, Mask
from ..progress import Progress
from .base import Criterion, Moves, TileCriteria
from .sums import WeightedSum, WellSum

_ROUNDING = 1e-12


class Limit(Criterion):
    """How far a criterion is above its maximum, as a share of that maximum."""

    def __init__(self, criterion: Criterion, maximum: float) -> None:
        self.size = criterion.size
        self.criterion = criterion
        self.maximum = maximum

    def excess(self, value: Floats | float) -> Floats:
        # A sum that equals its limit on paper may pass it by a rounding error.
        return np.maximum((value - self.maximum) / (abs(self.maximum) or 1.0) - _ROUNDING, 0.0)

    def evaluate(self, kept: Mask, progress: Progress) -> float:
        return float(self.excess(self.criterion.evaluate(kept, progress)))

    def estimate(self, kept: Mask, progress: Progress) -> float:
        return float(self.excess(self.criterion.estimate(kept, progress)))

    def track(self, kept: Mask, progress: Progress) -> Moves:
        return _LimitMoves(self, self.criterion.track(kept, progress))

    def is_exact(self, count: int) -> bool:
        return self.criterion.is_exact(count)


class _LimitMoves(Moves):
    def __init__(self, limit: Limit, limited: Moves) -> None:
        self._limit = limit
        self._limited = limited
        self._update()

    def removals(self) -> Floats:
        return self._change(self._limited.removals())

    def additions(self) -> Floats:
        return self._change(self._limited.additions())

    def swaps(self, leaving: Ints) -> Floats:
        return self._change(self._limited.swaps(leaving))

    def remove(self, well: int) -> None:
        self._limited.remove(well)
        self._update()

    def add(self, well: int) -> None:
        self._limited.add(well)
        self._update()

    def swap(self, leaving: int, entering: int) -> None:
        self._limited.swap(leaving, entering)
        self._update()

    def _update(self) -> None:
        self.value = float(self._limit.excess(self._limited.value))

    def _change(self, changes: Floats) -> Floats:
        return self._limit.excess(self._limited.value + changes) - self.value


class Quotas(Criterion):
    """The number of wells by which strata fall short of `fewest` or pass `most`."""

    def __init__(self, stratum: Ints, fewest: Ints, most: Ints) -> None:
        self.size = len(stratum)
        self.stratum, self.fewest, self.most = stratum, fewest, most

    def counts(self, kept: Mask) -> Ints:
        return np.bincount(self.stratum[kept], minlength=len(self.fewest))

    def misses(self, counts: Ints) -> Floats:
        return np.maximum(np.maximum(self.fewest - counts, counts - self.most), 0.0)

    def evaluate(self, kept: Mask, progress: Progress) -> float:
        return float(self.misses(self.counts(kept)).sum())

    def track(self, kept: Mask, progress: Progress) -> Moves:
        return _QuotaMoves(self, kept)

    def in_tiles(self, kept: Mask, progress: Progress, is_rough: bool = False) -> TileCriteria:
        """Each tile gets its share of a stratum's leeway, so all can use theirs at once."""
        counts, sizes = self.counts(kept), np.maximum(self.counts(np.ones_like(kept)), 1)

        def within(wells: Ints) -> Criterion:
            names, stratum = np.unique(self.stratum[wells], return_inverse=True)
            own, size = np.bincount(stratum, kept[wells]).astype(int), np.bincount(stratum)
            spare = (counts - self.fewest)[names] * size // sizes[names]
            room = (self.most - counts)[names] * size // sizes[names]
            return Quotas(stratum, own - spare, own + room)

        return within


class _QuotaMoves(Moves):
    def __init__(self, quotas: Quotas, kept: Mask) -> None:
        self._quotas = quotas
        self._counts = quotas.counts(kept)
        self._misses = quotas.misses(self._counts)
        self.value = float(self._misses.sum())

    def remove(self, well: int) -> None:
        self._count(self._quotas.stratum[well], -1)

    def add(self, well: int) -> None:
        self._count(self._quotas.stratum[well], 1)

    def _count(self, stratum: int, change: int) -> None:
        self._counts[stratum] = count = self._counts[stratum] + change
        miss = max(self._quotas.fewest[stratum] - count, count - self._quotas.most[stratum], 0)
        self.value += float(miss - self._misses[stratum])
        self._misses[stratum] = miss

    def removals(self) -> Floats:
        return (self._quotas.misses(self._counts - 1) - self._misses)[self._quotas.stratum]

    def additions(self) -> Floats:
        return (self._quotas.misses(self._counts + 1) - self._misses)[self._quotas.stratum]

    def swaps(self, leaving: Ints) -> Floats:
        stratum = self._quotas.stratum
        apart = stratum[leaving, None] != stratum
        return (self.removals()[leaving, None] + self.additions()) * apart


class Clashes(Criterion):
    """The number of kept pairs that are 1 in the symmetric table `too_close`."""

    def __init__(self, too_close: sparse.csr_matrix) -> None:
        self.size = too_close.shape[0]
        self._too_close = too_close

    def evaluate(self, kept: Mask, progress: Progress) -> float:
        return float((self._too_close @ kept.astype(float))[kept].sum() / 2)

    def track(self, kept: Mask, progress: Progress) -> Moves:
        return _ClashMoves(self._too_close, kept)

    def in_tiles(self, kept: Mask, progress: Progress, is_rough: bool = False) -> TileCriteria:
        crowding = self._too_close @ kept.astype(float)

        def within(wells: Ints) -> Criterion:
            own = self._too_close[wells][:, wells]
            outside = crowding[wells] - own @ kept[wells].astype(float)
            return WeightedSum([(1.0, Clashes(own)), (1.0, WellSum(outside))])

        return within

    def most_spaced_wells(self, start: Mask, candidates: Mask, progress: Progress) -> Mask:
        """Add candidates to `start`, the least crowded first, until none fits."""
        kept, too_close = start.copy(), self._too_close
        free = candidates & ~kept & (too_close @ kept == 0)
        crowding = (too_close @ free).astype(int)
        waiting = sorted(zip(crowding[free].tolist(), np.flatnonzero(free).tolist()))
        while waiting:
            _, well = heapq.heappop(waiting)
            if free[well]:
                progress.check()
                near = _neighbours(too_close, well)
                barred = near[free[near]]
                kept[well], free[well], free[barred] = True, False, False
                eased = [near[:0], *(_neighbours(too_close, other) for other in barred)]
                others, counts = np.unique(np.concatenate(eased), return_counts=True)
                crowding[others] -= counts
                for other in others[free[others]].tolist():
                    heapq.heappush(waiting, (int(crowding[other]), other))
        return kept


class Spacing(Clashes):
    """The number of kept pairs closer than `distance`. Two `exempt` wells may be that close.

    With `can_clash`, only the pairs count for which it is True.
    """

    def __init__(
        self,
        xy: Floats,
        distance: float,
        exempt: Mask,
        can_clash: Callable[[Ints, Ints], Mask] | None = None,
    ) -> None:
        # Wells exactly that far apart are allowed, whatever the rounding.
        pairs = cKDTree(xy).query_pairs(distance * (1 - 1e-9), output_type="ndarray")
        if can_clash is not None:
            pairs = pairs[can_clash(*pairs.T)]
        self.pairs = pairs[~exempt[pairs].all(axis=1)]
        self.exempt_pairs = len(pairs) - len(self.pairs)
        half = sparse.csr_matrix((np.ones(len(self.pairs)), self.pairs.T), (len(xy), len(xy)))
        super().__init__(half + half.T)


def _neighbours(too_close: sparse.csr_matrix, well: int) -> Ints:
    return too_close.indices[too_close.indptr[well] : too_close.indptr[well + 1]]


class _ClashMoves(Moves):
    def __init__(self, too_close: sparse.csr_matrix, kept: Mask) -> None:
        self._too_close = too_close
        self._crowding = too_close @ kept.astype(float)
        self.value = float(self._crowding[kept].sum() / 2)

    def removals(self) -> Floats:
        return -self._crowding

    def additions(self) -> Floats:
        return self._crowding.copy()

    def swaps(self, leaving: Ints) -> Floats:
        changes = self._crowding - self._crowding[leaving, None]
        for row, well in zip(changes, leaving):
            row[_neighbours(self._too_close, well)] -= 1
        return changes

    def remove(self, well: int) -> None:
        self.value -= self._crowding[well]
        self._crowding[_neighbours(self._too_close, well)] -= 1

    def add(self, well: int) -> None:
        self.value += self._crowding[well]
        self._crowding[_neighbours(self._too_close, well)] += 1

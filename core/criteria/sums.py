"""Sums: of a cost for each well, and of other criteria."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..progress import Progress
from .base import Criterion, Moves, PlainMoves, TileCriteria


class WellSum(Criterion):
    """The sum of the kept wells' own costs."""

    def __init__(self, costs: Floats) -> None:
        self.size = len(costs)
        self.costs = np.asarray(costs, dtype=float)

    def evaluate(self, kept: Mask, progress: Progress) -> float:
        return float(self.costs[kept].sum())

    def track(self, kept: Mask, progress: Progress) -> Moves:
        return _WellSumMoves(self.costs, kept)

    def in_tiles(self, kept: Mask, progress: Progress, is_rough: bool = False) -> TileCriteria:
        return lambda wells: type(self)(self.costs[wells])


class _WellSumMoves(PlainMoves):
    def __init__(self, costs: Floats, kept: Mask) -> None:
        self._costs = costs
        super().__init__(kept)

    def refresh(self) -> None:
        self.value = float(self._costs @ self.kept)

    def removals(self) -> Floats:
        return -self._costs

    def additions(self) -> Floats:
        return self._costs.copy()

    def swaps(self, leaving: Ints) -> Floats:
        return self._costs - self._costs[leaving, None]


class DroppedSum(WellSum):
    """The sum of the dropped wells' own costs."""

    def evaluate(self, kept: Mask, progress: Progress) -> float:
        return float(self.costs[~kept].sum())

    def track(self, kept: Mask, progress: Progress) -> Moves:
        return _DroppedSumMoves(-self.costs, kept)


class _DroppedSumMoves(_WellSumMoves):
    def refresh(self) -> None:
        self.value = -float(self._costs @ ~self.kept)


class WeightedSum(Criterion):
    """A weighted sum of criteria over the same wells. Weights are positive."""

    def __init__(self, terms: Sequence[tuple[float, Criterion]]) -> None:
        self.size = terms[0][1].size
        self._terms = terms

    def evaluate(self, kept: Mask, progress: Progress) -> float:
        return sum(weight * term.evaluate(kept, progress) for weight, term in self._terms)

    def estimate(self, kept: Mask, progress: Progress) -> float:
        return sum(weight * term.estimate(kept, progress) for weight, term in self._terms)

    def track(self, kept: Mask, progress: Progress) -> Moves:
        count = len(self._terms)
        tracked = [
            (weight, term.track(kept, progress.part(index / count, (index + 1) / count)))
            for index, (weight, term) in enumerate(self._terms)
        ]
        return _SumMoves(tracked)

    def in_tiles(self, kept: Mask, progress: Progress, is_rough: bool = False) -> TileCriteria:
        terms = [(weight, term.in_tiles(kept, progress, is_rough)) for weight, term in self._terms]
        return lambda wells: WeightedSum([(weight, term(wells)) for weight, term in terms])

    def is_exact(self, count: int) -> bool:
        return all(term.is_exact(count) for _, term in self._terms)

    def is_local(self) -> bool:
        return all(term.is_local() for _, term in self._terms)

    def nearest_first(self, protected: Mask) -> Ints | None:
        orders = (term.nearest_first(protected) for _, term in self._terms)
        return next((order for order in orders if order is not None), None)

    def swap_work(self) -> int:
        return sum(term.swap_work() for _, term in self._terms)


class _SumMoves(Moves):
    def __init__(self, terms: list[tuple[float, Moves]]) -> None:
        self._terms = terms
        self._add_up()

    def removals(self) -> Floats:
        return self._weighted([moves.removals() for _, moves in self._terms])

    def additions(self) -> Floats:
        return self._weighted([moves.additions() for _, moves in self._terms])

    def swaps(self, leaving: Ints) -> Floats:
        return self._weighted([moves.swaps(leaving) for _, moves in self._terms])

    def remove(self, well: int) -> None:
        for _, moves in self._terms:
            moves.remove(well)
        self._add_up()

    def add(self, well: int) -> None:
        for _, moves in self._terms:
            moves.add(well)
        self._add_up()

    def swap(self, leaving: int, entering: int) -> None:
        for _, moves in self._terms:
            moves.swap(leaving, entering)
        self._add_up()

    def best_in_turn(self, is_adding: bool) -> Iterator[tuple[int, float]] | None:
        (weight, moves), *others = self._terms
        turns = None if others else moves.best_in_turn(is_adding)
        return turns and ((well, weight * change) for well, change in turns)

    def narrow(self, movable: Mask) -> None:
        for _, moves in self._terms:
            moves.narrow(movable)

    def _add_up(self) -> None:
        self.value = sum(weight * moves.value for weight, moves in self._terms)

    def _weighted(self, tables: list[Floats]) -> Floats:
        total = self._terms[0][0] * tables[0]
        for (weight, _), table in zip(self._terms[1:], tables[1:]):
            total += weight * table
        return total


@dataclass(frozen=True)
class Part:
    """A criterion that sees only some wells, `members`, numbered from 0 in that order."""

    weight: float
    criterion: Criterion
    members: Ints


class SumOfParts(Criterion):
    """A weighted sum over aquifers, analytes or campaigns, each with its own wells."""

    def __init__(self, size: int, parts: Sequence[Part]) -> None:
        self.size = size
        self._parts = parts

    def evaluate(self, kept: Mask, progress: Progress) -> float:
        quiet = progress.quiet()
        return sum(p.weight * p.criterion.evaluate(kept[p.members], quiet) for p in self._parts)

    def estimate(self, kept: Mask, progress: Progress) -> float:
        return sum(p.weight * p.criterion.estimate(kept[p.members], progress) for p in self._parts)

    def track(self, kept: Mask, progress: Progress) -> Moves:
        count = len(self._parts)
        tracked = [
            _TrackedPart(part, kept, progress.part(index / count, (index + 1) / count))
            for index, part in enumerate(self._parts)
        ]
        return _PartMoves(self.size, tracked)

    def in_tiles(self, kept: Mask, progress: Progress, is_rough: bool = False) -> TileCriteria:
        @cache
        def tiled(index: int) -> TileCriteria:
            part = self._parts[index]
            return part.criterion.in_tiles(kept[part.members], progress, is_rough)

        def within(wells: Ints) -> Criterion:
            parts = []
            for index, part in enumerate(self._parts):
                places = part.members.searchsorted(wells)
                own = np.flatnonzero(part.members.take(places, mode="clip") == wells)
                if len(own):
                    parts.append(Part(part.weight, tiled(index)(places[own]), own))
            return sum_of_parts(len(wells), parts) if parts else WellSum(np.zeros(len(wells)))

        return within

    def is_exact(self, count: int) -> bool:
        return all(part.criterion.is_exact(count) for part in self._parts)

    def is_local(self) -> bool:
        return all(part.criterion.is_local() for part in self._parts)

    def swap_work(self) -> int:
        shares = (p.criterion.swap_work() * len(p.members) // self.size for p in self._parts)
        return self.size + sum(shares)


def sum_of_parts(size: int, parts: Sequence[Part]) -> Criterion:
    """Return the sum in its fastest form. Members are in ascending order."""
    if any(len(part.members) < size for part in parts):
        return SumOfParts(size, parts)
    if len(parts) == 1 and parts[0].weight == 1:
        return parts[0].criterion
    return WeightedSum([(part.weight, part.criterion) for part in parts])


class _TrackedPart:
    """A part's moves, with its weighted tables kept until one of its wells moves."""

    def __init__(self, part: Part, kept: Mask, progress: Progress) -> None:
        self.weight, self.members = part.weight, part.members
        self.moves = part.criterion.track(kept[part.members], progress)
        self.place = np.full(len(kept), -1)
        self.place[part.members] = np.arange(len(part.members))
        self._tables: dict[str, Floats] = {}

    def table(self, name: str) -> Floats:
        if name not in self._tables:
            self._tables[name] = self.weight * getattr(self.moves, name)()
        return self._tables[name]

    def move(self, leaving: int | None, entering: int | None) -> None:
        out, into = (-1 if well is None else int(self.place[well]) for well in (leaving, entering))
        if out >= 0 and into >= 0:
            self.moves.swap(out, into)
        elif out >= 0:
            self.moves.remove(out)
        elif into >= 0:
            self.moves.add(into)
        else:
            return
        self._tables.clear()


class _PartMoves(Moves):
    def __init__(self, size: int, parts: list[_TrackedPart]) -> None:
        self._size = size
        self._parts = parts
        self._members = np.concatenate([part.members for part in parts])
        self._move(None, None)

    def removals(self) -> Floats:
        return self._total([part.table("removals") for part in self._parts])

    def additions(self) -> Floats:
        return self._total([part.table("additions") for part in self._parts])

    def swaps(self, leaving: Ints) -> Floats:
        """A removal plus an addition, corrected in each part that holds both wells."""
        changes = np.tile(self.additions(), (len(leaving), 1))
        for part in self._parts:
            places = part.place[leaving]
            rows = np.flatnonzero(places >= 0)
            if len(rows):
                own = np.empty((len(rows), self._size))
                own[:] = part.table("removals")[places[rows], None]
                within = part.weight * part.moves.swaps(places[rows])
                own[:, part.members] = within - part.table("additions")
                changes[rows] += own
        return changes

    def remove(self, well: int) -> None:
        self._move(well, None)

    def add(self, well: int) -> None:
        self._move(None, well)

    def swap(self, leaving: int, entering: int) -> None:
        self._move(leaving, entering)

    def narrow(self, movable: Mask) -> None:
        for part in self._parts:
            part.moves.narrow(movable[part.members])

    def _move(self, leaving: int | None, entering: int | None) -> None:
        for part in self._parts:
            part.move(leaving, entering)
        self.value = sum(part.weight * part.moves.value for part in self._parts)

    def _total(self, tables: list[Floats]) -> Floats:
        return np.bincount(self._members, np.concatenate(tables), self._size)

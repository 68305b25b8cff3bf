"""The problem to solve, and the current subset as the search moves from one to the next."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..criteria.base import TIE, Criterion, Moves
from ..progress import Progress


@dataclass(frozen=True)
class Problem:
    """Minimise `objective` where `constraint` is zero, never dropping a `protected` well.

    Where the constraint holds a budget, `spending` is the share of it that a subset uses. An
    `excluded` well is never added, so a walk should start among the `candidates`.
    """

    objective: Criterion
    protected: Mask
    constraint: Criterion | None = None
    spending: Criterion | None = None
    excluded: Mask | None = None

    @property
    def size(self) -> int:
        return self.objective.size

    @property
    def candidates(self) -> Mask:
        return np.ones(self.size, dtype=bool) if self.excluded is None else ~self.excluded


@dataclass(frozen=True)
class MoveEffects:
    """The change to the objective (infinite for an impossible move) and to the constraint."""

    change: Floats
    excess: Floats | None

    def allowed(self) -> Floats:
        """The changes, infinite too where the constraint would be broken further."""
        return (
            self.change if self.excess is None else np.where(self.excess > 0, np.inf, self.change)
        )


class Walk:
    """The current subset, with the move tables of the objective and the constraint."""

    def __init__(self, problem: Problem, kept: Mask, progress: Progress) -> None:
        self.problem = problem
        self.kept = kept.copy()
        self._objective = problem.objective.track(kept, progress)
        constraint = problem.constraint
        self._constraint = constraint.track(kept, progress.quiet()) if constraint else None
        self._tracked: list[Moves] = [m for m in (self._objective, self._constraint) if m]

    @property
    def value(self) -> float:
        return self._objective.value

    @property
    def is_allowed(self) -> bool:
        return self._constraint is None or self._constraint.value <= 0

    @property
    def tolerance(self) -> float:
        return TIE * abs(self.value)

    @property
    def count(self) -> int:
        return int(np.count_nonzero(self.kept))

    def droppable(self) -> Ints:
        return np.flatnonzero(self.kept & ~self.problem.protected)

    def addable(self) -> Ints:
        return np.flatnonzero(~self._cannot_enter())

    def removals(self) -> MoveEffects:
        return self._effects("removals", ~self.kept | self.problem.protected)

    def additions(self) -> MoveEffects:
        return self._effects("additions", self._cannot_enter())

    def swaps(self, leaving: Ints) -> MoveEffects:
        return self._effects("swaps", self._cannot_enter(), leaving)

    def remove(self, well: int) -> None:
        self.kept[well] = False
        for moves in self._tracked:
            moves.remove(well)

    def add(self, well: int) -> None:
        self.kept[well] = True
        for moves in self._tracked:
            moves.add(well)

    def swap(self, leaving: int, entering: int) -> None:
        self.kept[leaving], self.kept[entering] = False, True
        for moves in self._tracked:
            moves.swap(leaving, entering)

    def best_in_turn(self, is_adding: bool) -> Iterator[tuple[int, float]] | None:
        """As for `Moves`. It knows of no constraint, and of no well that may not move."""
        problem = self.problem
        if problem.constraint or problem.protected.any() or problem.excluded is not None:
            return None
        return self._objective.best_in_turn(is_adding)

    def narrow(self, movable: Mask) -> None:
        """Promise that only these wells will move again, each once, so that tables can shrink."""
        for moves in self._tracked:
            moves.narrow(movable)

    def go_to(self, kept: Mask, progress: Progress) -> None:
        """Get there by moves: cheaper than new tables, and a round keeps its order."""
        leaving, entering = np.flatnonzero(self.kept & ~kept), np.flatnonzero(kept & ~self.kept)
        # All additions come first, so that no subset on the way is too thin to score.
        for move, wells in ((self.add, entering), (self.remove, leaving)):
            for well in wells:
                progress.check()
                move(well)

    def _cannot_enter(self) -> Mask:
        excluded = self.problem.excluded
        return self.kept if excluded is None else self.kept | excluded

    def _effects(self, table: str, impossible: Mask, *rows: Ints) -> MoveEffects:
        # The tables' entries for impossible moves may divide by zero.
        with np.errstate(all="ignore"):
            change = getattr(self._objective, table)(*rows)
            excess = getattr(self._constraint, table)(*rows) if self._constraint else None
        np.copyto(change, np.inf, where=impossible | np.isnan(change))
        return MoveEffects(change, excess)


def first_best(changes: Floats, tolerance: float) -> int | None:
    """Return the first of the smallest changes, or None if all are infinite."""
    least = changes.min(initial=np.inf)
    if least == np.inf:
        return None
    return int(np.argmax(changes <= least + tolerance + TIE * abs(least)))


def in_blocks(wells: Ints, walk: Walk) -> list[Ints]:
    """Split rows of the swap table into blocks that are quick to score."""
    rows = int(np.clip(2**18 // walk.problem.objective.swap_work(), 1, 64))
    return [wells[start : start + rows] for start in range(0, len(wells), rows)]

"""Annealing over local optima, for criteria in which a well matters only to its neighbours.

A better network often needs one well moved far, and its neighbours at both ends moved to suit.
Single swaps reach that only by luck. A kick forces the first swap, lets the neighbours settle, and
is then accepted or undone as a whole.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, Ints
from ..progress import Progress
from .annealing import STEP_WORK, work_for
from .best_subsets import BestSubsets
from .history import Chain, Stage
from .walk import Walk, first_best

# As shares of what it costs to drop one of the less useful wells.
_TEMPERATURES = (0.12, 0.08, 0.04, 0.01)
_FAR_SHARE = 0.4
# The higher, the more a kick favours the most promising wells.
_SHARPNESS = 4
_NEIGHBOURS = 12
_LONGEST_SETTLING = 30


def anneal_by_kicks(
    walk: Walk, best_found: BestSubsets, steps: float, rng: np.random.Generator, progress: Progress
) -> list[Stage]:
    """Kick a local optimum about while cooling, and keep the best subsets found."""
    costs = np.sort(walk.removals().change)
    costs = costs[(costs > walk.tolerance) & (costs < np.inf)]
    if not len(costs):
        return []
    scale, stages = float(costs[len(costs) // 8]), []
    kicker = _Kicker(walk, rng, progress)
    for index, share in enumerate(_TEMPERATURES):
        progress.advance(index / len(_TEMPERATURES))
        chain = Chain(walk, best_found, share * scale)
        kicker.work = work_for(steps, walk) / len(_TEMPERATURES)
        while kicker.work > 0:
            chain.count_trial(kicker.kick(share * scale * rng.exponential(), best_found))
        stages.append(chain.summary())
    return stages


class _Kicker:
    """`work` is what is left to spend."""

    def __init__(self, walk: Walk, rng: np.random.Generator, progress: Progress) -> None:
        self._walk, self._rng, self._progress = walk, rng, progress
        self._row_work = walk.problem.objective.swap_work()
        self.work = 0.0
        self._made: list[tuple[int, int]] = []
        self._arrive()

    def kick(self, allowance: float, best_found: BestSubsets) -> bool:
        """Return whether the walk moved, which it does unless that costs over `allowance`."""
        self._progress.check()
        walk, pair = self._walk, self._draw_swap()
        if pair is None or self._rises.get(pair, -np.inf) >= allowance:
            return False
        before, value = walk.kept.copy(), walk.value
        self._made.clear()
        self._swap(*pair)
        self._settle(*pair)
        best_found.consider_walk(walk)
        has_moved = not np.array_equal(walk.kept, before)
        if has_moved and walk.is_allowed and walk.value - value < allowance:
            self._arrive()
            return True
        self._rises[pair] = walk.value - value if has_moved else np.inf
        if has_moved:
            self._undo()
        return False

    def _arrive(self) -> None:
        self._wells = self._walk.droppable()
        self._costs = self._walk.removals().change[self._wells]
        self._gains = np.maximum(-self._walk.additions().change, 0)
        # What each kick from here has led to, so that none is worked out in vain again.
        self._rises: dict[tuple[int, int], float] = {}

    def _draw_swap(self) -> tuple[int, int] | None:
        """Either a well of little use goes where one is wanted, or any goes to a rival nearby."""
        self.work -= 0.5 * STEP_WORK + self._row_work
        is_far = self._rng.random() < _FAR_SHARE
        cheapness = 1 / np.maximum(self._costs, self._walk.tolerance or 1e-300)
        place = self._draw(cheapness, _SHARPNESS if is_far else 0)
        if place is None:
            return None
        changes = self._walk.swaps(self._wells[place : place + 1]).allowed()[0]
        made_up = np.maximum(self._costs[place] - changes, 0)
        if is_far:
            entering = self._draw(np.minimum(made_up, self._gains), 2 * _SHARPNESS)
        else:
            entering = self._draw(made_up * self._gains ** (1 / _SHARPNESS), _SHARPNESS)
        return None if entering is None else (int(self._wells[place]), entering)

    def _draw(self, merits: Floats, power: int) -> int | None:
        """Draw an index by a power of its merit; never one of no merit."""
        (some,) = (merits > 0).nonzero()
        if not len(some):
            return None
        merits = merits[some]
        totals = ((merits / merits.max()) ** power).cumsum()
        return int(some[totals[:-1].searchsorted(self._rng.random() * totals[-1])])

    def _settle(self, leaving: int, entering: int) -> None:
        """Make the best swaps near the kick. At first they may not simply take it back."""
        walk, is_held = self._walk, True
        costs_before = np.zeros(len(walk.kept))
        costs_before[self._wells] = self._costs
        for done in range(_LONGEST_SETTLING):
            wells = self._most_affected(costs_before)
            self.work -= 0.5 * STEP_WORK + len(wells) * self._row_work
            changes = walk.swaps(wells).allowed()
            best = None
            if is_held:
                held = changes.copy()
                held[wells == entering] = held[:, leaving] = np.inf
                best = _best_gain(held, walk.tolerance)
                if best is None and not done:
                    return
                is_held = best is not None
            if best is None:
                best = _best_gain(changes, walk.tolerance)
            if best is None:
                return
            row, well = divmod(best, len(walk.kept))
            self._swap(wells[row], well)

    def _most_affected(self, costs_before: Floats) -> Ints:
        """The wells whose worth the kick has changed the most, which are its neighbours."""
        wells = self._walk.droppable()
        if len(wells) <= _NEIGHBOURS:
            return wells
        with np.errstate(invalid="ignore"):
            shifts = np.abs(self._walk.removals().change[wells] - costs_before[wells])
        shifts[shifts < self._walk.tolerance] = 0  # Rounding must not choose among the rest.
        return np.sort(wells[np.argsort(-shifts, kind="stable")[:_NEIGHBOURS]])

    def _undo(self) -> None:
        """Go back the way it came, where every subset is known to have a score."""
        for leaving, entering in reversed(self._made.copy()):
            self._swap(entering, leaving)

    def _swap(self, leaving: int, entering: int) -> None:
        self.work -= 0.5 * STEP_WORK
        self._made.append((leaving, entering))
        self._walk.swap(leaving, entering)


def _best_gain(changes: Floats, tolerance: float) -> int | None:
    best = first_best(changes.ravel(), tolerance)
    return best if best is not None and changes.flat[best] < -tolerance else None

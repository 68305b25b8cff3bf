"""Improving a subset of a given size: swaps within each tile, and then between the tiles."""

from __future__ import annotations

import math
from functools import partial
from typing import Callable, NamedTuple

import numpy as np

from ...arrays import Ints, Mask
from ...criteria.base import TIE, Moves
from ...progress import Progress
from ..annealing import anneal
from ..best_subsets import BestSubsets
from ..exchange import exchange
from ..greedy import repair
from ..walk import Problem, Walk
from .offers import Offers, make_offers
from .sweep import Tile, sweep

# A tile offers wells that are within this factor of the price.
_BARGAINING = 1.2


class _Proposal(NamedTuple):
    kept: Mask
    gain: float
    removals: Offers
    additions: Offers


class Trader:
    """Holds the subset from sweep to sweep. Its size never changes.

    The price is what the least useful kept well is about worth. It only tells the tiles how many
    offers to make.
    """

    def __init__(self, problem: Problem, kept: Mask, progress: Progress) -> None:
        self.kept = kept.copy()
        self._problem = problem
        self._limits = problem.constraint.track(kept, progress) if problem.constraint else None
        self._price: float | None = None

    @property
    def excess(self) -> float:
        return self._limits.value if self._limits else 0.0

    def improve(
        self, tiles: list[Tile], steps: float, rng: np.random.Generator, progress: Progress
    ) -> float:
        """Make one sweep, with `steps` of annealing in each tile.

        Return what it gained for each kept well, as a share of the price.
        """

        def work(_: Tile) -> Callable[[Walk, Progress], _Proposal]:
            return partial(_propose, self._price, steps, int(rng.integers(2**31)))

        proposals = sweep(self._problem, self.kept, tiles, work, progress)
        accepted = []
        for tile, proposal in zip(tiles, proposals):
            progress.check()
            own = self.kept[tile.wells]
            if self._swap(tile.wells[own & ~proposal.kept], tile.wells[proposal.kept & ~own]):
                accepted.append((tile, proposal))
        tiles = [tile for tile, _ in accepted]
        removals = Offers.merged(tiles, [proposal.removals for _, proposal in accepted])
        additions = Offers.merged(tiles, [proposal.additions for _, proposal in accepted])
        gain = sum(proposal.gain for _, proposal in accepted)
        gain += self._trade(removals, additions, progress)
        return gain / self._price / self.kept.sum() if self._price else math.inf if gain else 0.0

    def _trade(self, removals: Offers, additions: Offers, progress: Progress) -> float:
        """Pair the cheapest removals with the best additions, for as long as that pays."""
        gains, gained = -additions.changes, 0.0
        for well, cost in zip(*removals):
            progress.check()
            pays = gains > cost + TIE * abs(cost)
            if not pays.any():
                self._price = math.sqrt(max(cost, 0.0) * gains.max(initial=0.0)) or None
                break
            best = int(pays.argmax())
            if not self._swap([well], [additions.wells[best]]) and self._limits:
                pays &= self._limits.swaps(np.array([well]))[0, additions.wells] <= 0
                best = int(pays.argmax())
                if not (pays[best] and self._swap([well], [additions.wells[best]])):
                    continue
            gained += gains[best] - cost
            gains[best] = -np.inf
        return gained

    def _swap(self, leaving: Ints | list[int], entering: Ints | list[int]) -> bool:
        """Make the swaps, unless with those of other tiles they break the constraint further."""
        if self._limits:
            before = self._limits.value
            _swap_all(self._limits, leaving, entering)
            if self._limits.value > before:
                _swap_all(self._limits, entering, leaving)
                return False
        self.kept[leaving], self.kept[entering] = False, True
        return True


def _swap_all(moves: Moves, leaving: Ints | list[int], entering: Ints | list[int]) -> None:
    for pair in zip(leaving, entering):
        moves.swap(*pair)


def _propose(
    price: float | None, steps: float, seed: int, walk: Walk, progress: Progress
) -> _Proposal:
    gain = 0.0
    if np.isfinite(before := walk.value) and len(walk.droppable()) and len(walk.addable()):
        _improve(walk, steps, np.random.default_rng(seed), progress)
        gain = max(0.0, before - walk.value)
    kept = walk.kept.copy()
    most = walk.count // 2 + 1 if price else walk.count // 8 + 2
    dearest, least_gain = (price * _BARGAINING, price / _BARGAINING) if price else (np.inf, 0.0)
    removals = make_offers(walk, False, most, progress, dearest)
    walk.go_to(kept, progress)
    return _Proposal(kept, gain, removals, make_offers(walk, True, most, progress, -least_gain))


def _improve(walk: Walk, steps: float, rng: np.random.Generator, progress: Progress) -> None:
    best_found = BestSubsets()
    repair(walk, progress)
    exchange(walk, best_found, progress)
    if steps and walk.is_allowed:
        anneal(walk, best_found, steps, rng, progress)
        exchange(walk, best_found, progress)
        walk.go_to(best_found.subsets[0], progress)

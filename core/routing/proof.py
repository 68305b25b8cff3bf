"""Proving a round the shortest, or bounding how much shorter one could be: branch and cut.

`scipy.optimize.milp` cannot be cancelled and cannot add cuts as it goes. Here every call to the
solver is one short linear programme, and the work is counted, so that a run repeats exactly.
"""

from __future__ import annotations

import heapq
from contextlib import suppress
from itertools import count
from typing import Any, NamedTuple

import numpy as np
import scipy
from numpy.lib import NumpyVersion
from scipy import sparse
from scipy.optimize import linear_sum_assignment, linprog
from scipy.sparse.csgraph import depth_first_order

from ..arrays import Floats, Ints, Mask
from ..progress import Progress
from .cuts import Cut, Usage, broken_cuts, pair_usage
from .local_search import nearest_stops, round_minutes

MOST_PROOF_STOPS = 600
HAS_SOLVER = NumpyVersion(scipy.__version__) >= "1.7.0"

_TOLERANCE = 1e-7
_FIRST_NEIGHBOURS = 6
_MOST_LEGS = 30_000
_WORK_FOR_A_CALL = 1500

# Pairs of stops that must (True) or must not be visited one after the other.
_Decisions = tuple[tuple[int, int, bool], ...]


def prove(minutes: Floats, order: Ints, work: float, progress: Progress) -> tuple[Ints, float]:
    """Return a round at least as short as `order`, and minutes that no round can beat.

    `work` limits the summed sizes of the linear programmes. A proved round's bound is its length.
    """
    length = round_minutes(minutes, order)
    if length == 0:
        return order, 0.0
    bound = _simple_bound(minutes, progress)
    if HAS_SOLVER and work > 0 and len(order) <= MOST_PROOF_STOPS:
        search = _BranchAndCut(minutes, order, work, progress)
        bound = max(bound, search.run())
        order = search.order
        length = round_minutes(minutes, order)
    return order, length if bound >= length * (1 - 2 * _TOLERANCE) else bound


def _simple_bound(minutes: Floats, progress: Progress) -> float:
    """The better of the assignment bound and a spanning tree, which a round less one leg is."""
    size = len(minutes)
    tree = 0.0
    reach, joined, stop = np.full(size, np.inf), np.zeros(size), 0
    for _ in range(size - 1):
        progress.check()
        joined[stop] = np.inf
        reach = np.minimum(reach, np.minimum(minutes[stop], minutes[:, stop])) + joined
        stop = int(reach.argmin())
        tree += reach[stop]
    if size > MOST_PROOF_STOPS:
        return float(tree)
    legs = minutes + np.diag(np.full(size, np.inf))
    return float(max(tree, legs[linear_sum_assignment(legs)].sum()))


class _Stop(Exception):
    """The bound is as good as it will get: it is enough, or the work or the solver gave out."""


class _Solution(NamedTuple):
    value: float
    usage: Usage
    cuts: list[Cut]
    solved: Any


class _Relaxation:
    """The linear programme over some of the legs. With symmetric times a leg has no direction."""

    def __init__(self, costs: Floats, legs: Mask, is_symmetric: bool) -> None:
        self.size = len(costs)
        self.legs = np.triu(legs | legs.T, 1) if is_symmetric else legs
        self.origins, self.destinations = np.nonzero(self.legs)
        self._all_costs = costs
        self._arrivals = 0 if is_symmetric else self.size
        rows = np.concatenate([self.origins, self.destinations + self._arrivals])
        columns = np.tile(np.arange(len(self.origins)), 2)
        shape = (self.size + self._arrivals, len(self.origins))
        self._visits = sparse.csr_matrix((np.ones(len(rows)), (rows, columns)), shape)
        self._visit_counts = np.full(shape[0], 2.0 if is_symmetric else 1.0)
        self._counted: dict[Cut, Ints] = {}

    def solve(self, cuts: list[Cut], decisions: _Decisions) -> tuple[Any, int]:
        """Return the solver's result and the size of the programme."""
        rows = [self._legs_in(cut) for cut in cuts]
        rows += [self._legs_in(Cut(((a, b),), 1)) for a, b, _ in decisions]
        signs = [1.0] * len(cuts) + [-1.0 if used else 1.0 for _, _, used in decisions]
        limits = [cut.most for cut in cuts] + [-int(used) for _, _, used in decisions]
        lengths = [len(row) for row in rows]
        matrix = None
        if rows:
            cells = (np.repeat(signs, lengths), np.concatenate(rows), np.cumsum([0, *lengths]))
            matrix = sparse.csr_matrix(cells, (len(rows), len(self.origins)))
            matrix.sum_duplicates()
        solved = linprog(
            self._all_costs[self.legs],
            matrix,
            limits or None,
            self._visits,
            self._visit_counts,
            bounds=(0, 1),
            method="highs-ds",
            options={"presolve": False},
        )
        return solved, self._visits.nnz + sum(lengths) // 4

    def reduced_costs(self, solution: _Solution) -> Floats:
        """The least that driving each leg, in the programme or not, adds to the solution."""
        prices = solution.solved.eqlin.marginals
        reduced = self._all_costs - prices[: self.size, None] - prices[None, self._arrivals :]
        for cut, price in zip(solution.cuts, solution.solved.ineqlin.marginals):
            for group in cut.groups if price else ():
                reduced[np.ix_(group, group)] -= price
        reduced[np.diag_indices(self.size) if self._arrivals else np.tril_indices(self.size)] = (
            np.inf
        )
        return reduced

    def _legs_in(self, cut: Cut) -> Ints:
        if cut not in self._counted:
            found = []
            for group in cut.groups:
                inside = np.zeros(self.size, dtype=bool)
                inside[list(group)] = True
                found.append(np.flatnonzero(inside[self.origins] & inside[self.destinations]))
            self._counted[cut] = np.concatenate(found)
        return self._counted[cut]


class _BranchAndCut:
    def __init__(self, minutes: Floats, order: Ints, work: float, progress: Progress) -> None:
        # The solver's tolerances are absolute, so costs are in mean legs.
        self._unit = round_minutes(minutes, order) / len(order)
        self._costs = minutes / self._unit
        self._is_symmetric = np.allclose(minutes, minutes.T, rtol=1e-10, atol=0)
        # Between whole numbers, a shorter round is shorter by at least one.
        is_whole = np.array_equal(minutes, np.round(minutes))
        self._step = max(0.999 / self._unit if is_whole else 0.0, _TOLERANCE * len(order))
        self._work, self._spent, self._progress = work, 0, progress
        self._bound = 0.0
        self.order = order

    def run(self) -> float:
        """Return the bound, in minutes."""
        with suppress(_Stop):
            self._branch(*self._solve_root())
        length = round_minutes(self._costs, self.order)
        return self._unit * (length if self._bound > self._worth_finding() else self._bound)

    def _worth_finding(self) -> float:
        return round_minutes(self._costs, self.order) - self._step

    def _solve_root(self) -> tuple[_Relaxation, list[Cut]]:
        """Bring in legs until none helps; return a programme of all that a better round may use."""
        size = len(self.order)
        stops = np.arange(size)[:, None]
        current = np.zeros((size, size), dtype=bool)
        current[self.order, np.roll(self.order, -1)] = True
        legs = current | current.T
        legs[stops, nearest_stops(self._costs, _FIRST_NEIGHBOURS)] = True
        cuts: list[Cut] = []
        while True:
            relaxation = _Relaxation(self._costs, legs, self._is_symmetric)
            solution = self._solve(relaxation, cuts, ())
            if solution is None:
                raise _Stop
            reduced = relaxation.reduced_costs(solution)
            wanted = np.where(relaxation.legs, 0, np.minimum(reduced, 0))
            bound = solution.value + max(wanted.sum(), 2 * wanted.min(axis=1).sum())
            self._bound = max(self._bound, bound)
            if self._bound > self._worth_finding():
                raise _Stop
            broken = broken_cuts(solution.usage)
            if not broken and wanted.min() > -_TOLERANCE:
                break
            cuts = list(dict.fromkeys(cuts + broken))
            best = wanted.argmin(axis=1)[:, None]
            legs[stops, best] |= wanted[stops, best] < 0
        useful = current | (reduced <= self._worth_finding() - bound)
        if useful.sum() > _MOST_LEGS:
            raise _Stop
        return _Relaxation(self._costs, useful, self._is_symmetric), _binding(solution)

    def _branch(self, relaxation: _Relaxation, cuts: list[Cut]) -> None:
        """Take the open case with the lowest bound, and split it on a pair of stops."""
        tickets = count()
        cases: list[tuple[float, int, _Decisions, list[Cut]]] = [(self._bound, 0, (), cuts)]
        while cases and cases[0][0] <= self._worth_finding():
            self._bound, _, decisions, cuts = heapq.heappop(cases)
            solution = self._tighten(relaxation, cuts, decisions)
            if solution is None:
                continue
            usage = solution.usage
            if usage.is_whole.all():
                self._accept(usage)
                continue
            doubt = np.minimum(usage.share, 1 - usage.share)
            pair = np.argmax(doubt * (1e-3 + self._costs[usage.first, usage.second]) ** 0.5)
            for used in (False, True):
                decided = (*decisions, (int(usage.first[pair]), int(usage.second[pair]), used))
                heapq.heappush(cases, (solution.value, -next(tickets), decided, _binding(solution)))
        self._bound = np.inf

    def _tighten(
        self, relaxation: _Relaxation, cuts: list[Cut], decisions: _Decisions
    ) -> _Solution | None:
        """Add cuts until none is broken; None if the case holds no better round."""
        while True:
            solution = self._solve(relaxation, cuts, decisions)
            if solution is None or solution.value > self._worth_finding():
                return None
            broken = broken_cuts(solution.usage)
            if not broken:
                return solution
            cuts = list(dict.fromkeys(cuts + broken))

    def _solve(
        self, relaxation: _Relaxation, cuts: list[Cut], decisions: _Decisions
    ) -> _Solution | None:
        if self._spent >= self._work:
            raise _Stop
        self._progress.advance(self._spent / self._work)
        solved, size = relaxation.solve(cuts, decisions)
        self._spent += size + _WORK_FOR_A_CALL
        is_infeasible = solved.status == 2
        if is_infeasible:
            return None
        if not solved.success:
            raise _Stop
        usage = pair_usage(relaxation.size, relaxation.origins, relaxation.destinations, solved.x)
        return _Solution(solved.fun, usage, cuts, solved)

    def _accept(self, usage: Usage) -> None:
        ring = sparse.csr_matrix((usage.share, (usage.first, usage.second)), self._costs.shape)
        order = depth_first_order(ring, 0, directed=False, return_predecessors=False)
        options = (self.order, order, order[::-1])
        self.order = min(options, key=lambda option: round_minutes(self._costs, option))


def _binding(solution: _Solution) -> list[Cut]:
    return [cut for cut, slack in zip(solution.cuts, solution.solved.slack) if slack < 0.5]

"""The whole search: greedy, exchange, annealing and exchange again, or else enumeration."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Mask
from ..progress import Progress
from .annealing import anneal
from .best_subsets import BestSubsets
from .classic import anneal_classically
from .enumeration import enumerate_subsets, subset_count
from .exchange import cross_over, exchange, scramble
from .greedy import fill, repair, resize, shrink_until_allowed
from .history import Stage
from .kicks import anneal_by_kicks
from .pricing import PRICES_TRIED, priced_subsets
from .regrowth import regrow
from .settings import EFFORTS, SearchSettings
from .walk import Problem, Walk

_SHARE_FOR_A_TRIAL_SIZE = 0.1
_STEPS_FOR_A_WELL = 25
_MOST_CYCLES = 12
# Kicks find more than single swaps in half of the steps. Their lead shrinks in a larger network.
_LEAST_SHARE_WITH_KICKS = 0.5
_WELLS_FOR_ALL_STEPS = 1_000
_REPAIR_STEPS = 4_000
_SWAPS_IN_A_SMALL_PROBLEM = 3_000


class NoSolution(Exception):
    """No allowed subset was found. The caller knows the constraints, and explains."""


@dataclass(frozen=True)
class Solution:
    """`subsets` are the best few distinct ones, best first; all meet the constraint as tracked.

    `milestones` names the objective's value after each phase. Like the values in `stages`, they
    come from the fast tables: for a figure to publish, evaluate the subset.
    """

    subsets: list[Mask]
    is_proved: bool
    milestones: dict[str, float]
    stages: list[Stage]
    is_tiled: bool = False

    @property
    def kept(self) -> Mask:
        return self.subsets[0]


def solve(
    problem: Problem,
    count: int | None,
    settings: SearchSettings,
    progress: Progress,
    start: Mask | None = None,
) -> Solution:
    """Find the best subset of `count` wells; with no count, the best that the constraint allows.

    The search works from `start`, by default all candidates.
    """
    protected, most = int(problem.protected.sum()), int(problem.candidates.sum())
    counts = [count] if count is not None else range(max(protected, 1), most + 1)
    search = _Search(problem, settings)
    is_enumerated = _can_enumerate(problem, counts, settings)
    if is_enumerated:
        enumerate_subsets(problem, counts, search.best_overall, progress)
    else:
        start = problem.candidates if start is None else start & problem.candidates
        searching = progress
        if problem.spending is not None:
            start = search.within_budget(start, count, progress.part(0, 0.3))
            searching = progress.part(0.3, 1)
        if count is None:
            search.any_size(start, searching)
        else:
            search.one_size(start, count, settings, searching)

    subsets, quiet = list(search.best_overall.subsets), progress.quiet()
    while subsets and problem.constraint and problem.constraint.evaluate(subsets[0], quiet) > 0:
        del subsets[0]
    if not subsets:
        raise NoSolution
    parts = [part for part in (problem.objective, problem.constraint) if part]
    is_proved = is_enumerated and all(part.is_exact(max(counts)) for part in parts)
    return Solution(subsets, is_proved, search.milestones, search.stages)


def _can_enumerate(problem: Problem, counts: Sequence[int], settings: SearchSettings) -> bool:
    if len(counts) > 25:
        return False
    # Scoring a subset of a large network is slow, and exchange is all but sure with few dropped.
    most = EFFORTS[settings.effort].most_enumerated / max(1.0, problem.size / 200) ** 2
    return subset_count(problem, counts) <= max(most * min(1.0, 4 * settings.share), 1)


class _Search:
    def __init__(self, problem: Problem, settings: SearchSettings) -> None:
        self._problem = problem
        self._settings = settings
        self._rng = np.random.default_rng(settings.seed)
        self.best_overall = BestSubsets()
        self.milestones: dict[str, float] = {}
        self.stages: list[Stage] = []

    def one_size(
        self, start: Mask, count: int, settings: SearchSettings, progress: Progress
    ) -> None:
        walk = Walk(self._problem, start, progress.part(0, 0.1))
        if not resize(walk, count, progress.part(0.1, 0.25)):
            return
        repair(walk, progress)
        if not walk.is_allowed:
            nearest = self._nearest_allowed(walk.kept, settings, progress.quiet())
            walk = Walk(self._problem, nearest, progress.quiet())
        if not walk.is_allowed or not np.isfinite(walk.value):
            return

        self.milestones = {"greedy": walk.value}
        best_found = BestSubsets()
        exchange(walk, best_found, progress.part(0.25, 0.35))
        regrow(walk, best_found, progress.quiet())
        self.milestones["exchange"] = walk.value
        self.stages = self._anneal(walk, best_found, settings, progress.part(0.35, 0.9))
        exchange(walk, best_found, progress.part(0.9, 0.95))
        if best_found.best_value < min(walk.value, self.milestones["exchange"]) - walk.tolerance:
            walk.go_to(best_found.subsets[0], progress)
            exchange(walk, best_found, progress.part(0.95, 1))
        self.milestones["annealing"] = best_found.best_value
        for kept, value in zip(best_found.subsets, best_found.values):
            self.best_overall.consider(kept, value)

    def within_budget(self, start: Mask, count: int | None, progress: Progress) -> Mask:
        """Return the best start: the greedy subset, or one found with spending as a penalty."""
        problem, quiet = self._problem, progress.quiet()
        walk = self._greedy_and_exchange(start, count, quiet)
        if problem.spending is not None and np.isfinite(walk.value) and len(walk.addable()):
            subsets = priced_subsets(
                problem, problem.spending, start, walk.count, walk.value, quiet
            )
            for done, kept in enumerate(subsets, start=1):
                self._greedy_and_exchange(kept, count, quiet)
                progress.advance(done / PRICES_TRIED)
        return self.best_overall.subsets[0] if self.best_overall.subsets else start

    def any_size(self, start: Mask, progress: Progress) -> None:
        """Find the best size too: run short searches at sizes near the best one so far."""
        walk = self._greedy_and_exchange(start, None, progress.quiet())
        best, fewest = walk.kept, max(1, int(self._problem.protected.sum()))
        share = self._settings.share
        brief = replace(self._settings, share=share * _SHARE_FOR_A_TRIAL_SIZE, annealing="auto")
        stride = max(1, walk.count // 10)
        most = int(self._problem.candidates.sum())
        tried: set[int] = set()
        while True:
            near = (int(best.sum()) + stride * offset for offset in (0, 1, -1, 2))
            count = next((n for n in near if n not in tried and fewest <= n <= most), None)
            if count is None and stride == 1:
                break
            if count is None:
                stride //= 2
                continue
            left = 0.5 * 0.85 ** len(tried)
            tried.add(count)
            self.one_size(best, count, brief, progress.part(0.6 - left, 0.6 - 0.85 * left))
            best = self.best_overall.subsets[0] if self.best_overall.subsets else best
        final = replace(self._settings, share=share / 2)
        self.one_size(best, int(best.sum()), final, progress.part(0.6, 1))

    def _greedy_and_exchange(self, start: Mask, count: int | None, progress: Progress) -> Walk:
        """Drop wells to the count, or until the constraint is met, and then make helpful swaps."""
        walk = Walk(self._problem, start, progress)
        if count is None:
            shrink_until_allowed(walk, progress)
        elif not resize(walk, count, progress):
            return walk
        repair(walk, progress)
        if walk.is_allowed and np.isfinite(walk.value):
            exchange(walk, self.best_overall, progress)
            if count is None:
                fill(walk, progress)
                self.best_overall.consider_walk(walk)
        return walk

    def _anneal(
        self, walk: Walk, best_found: BestSubsets, settings: SearchSettings, progress: Progress
    ) -> list[Stage]:
        if not len(walk.addable()) or not len(walk.droppable()) or not settings.annealing_steps:
            return []
        if settings.annealing == "classic":
            return anneal_classically(walk, best_found, settings.classic, self._rng, progress)
        # A small problem needs few annealing steps, so the rest of the effort goes to restarts.
        swaps = len(walk.droppable()) * len(walk.addable())
        share = min(1.0, swaps / _SWAPS_IN_A_SMALL_PROBLEM)
        steps = settings.annealing_steps
        stages = self._anneal_in_cycles(walk, best_found, share * steps, progress.part(0, share))
        restarts = int((1 - share) * steps / (20 * len(walk.droppable()) + 200))
        for done in range(restarts):
            progress.advance(share + (1 - share) * done / restarts)
            exchange(walk, best_found, progress.quiet())
            scramble(walk, self._rng)
        return stages

    def _anneal_in_cycles(
        self, walk: Walk, best_found: BestSubsets, steps: float, progress: Progress
    ) -> list[Stage]:
        """Anneal several times briefly, which misses the optimum less often than one long run."""
        cycles = _plan_cycles(walk, steps)
        stages = []
        for done, (cool, own_steps) in enumerate(cycles):
            best = best_found.subsets[0]
            step = progress.part(done / len(cycles), (done + 1) / len(cycles))
            stages += cool(walk, best_found, own_steps, self._rng, step)
            if len(cycles) > 1:
                _mix_with(best, walk, best_found, progress.quiet())
        return stages

    def _nearest_allowed(self, kept: Mask, settings: SearchSettings, progress: Progress) -> Mask:
        """Where single swaps cannot meet the constraint, search on the constraint alone."""
        problem = self._problem
        alone = replace(problem, objective=problem.constraint or problem.objective, constraint=None)
        walk, best_found = Walk(alone, kept, progress), BestSubsets()
        best_found.consider_walk(walk)
        steps = min(_REPAIR_STEPS, 10 * walk.count * len(kept)) * settings.share
        anneal(walk, best_found, steps, self._rng, progress, goal=0.0)
        exchange(walk, best_found, progress)
        return best_found.subsets[0] if best_found.subsets else kept


def _plan_cycles(walk: Walk, steps: float) -> list[tuple[Callable[..., list[Stage]], float]]:
    """Return the way to anneal in each cycle, and its steps."""
    problem, wells = walk.problem, len(walk.droppable())
    count = int(np.clip(steps / (_STEPS_FOR_A_WELL * wells), 1, _MOST_CYCLES))
    # Near a budget's limit, few kicks are allowed.
    if not problem.objective.is_local() or problem.spending is not None:
        return [(anneal, steps / count)] * count
    # Single swaps come first, as they do not rely on the criterion's being local.
    ways = [anneal] * (count > 2) + [anneal_by_kicks] * (count - (count > 2))
    share = float(np.clip(problem.size / _WELLS_FOR_ALL_STEPS, _LEAST_SHARE_WITH_KICKS, 1))
    return [(way, share * steps / count) for way in ways]


def _mix_with(other: Mask, walk: Walk, best_found: BestSubsets, progress: Progress) -> None:
    """Cross the walk's local optimum with another, both ways, and go on from the best subset."""
    exchange(walk, best_found, progress)
    for goal in (other, walk.kept.copy()):
        cross_over(walk, goal, best_found, progress)
    walk.go_to(best_found.subsets[0], progress)
    exchange(walk, best_found, progress)

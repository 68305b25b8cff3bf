"""A search within budgets, whatever measures the accuracy."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..arrays import Mask
from ..criteria.base import Criterion
from ..criteria.limits import Limit
from ..criteria.sums import WeightedSum
from ..criteria.terms import Term
from ..progress import Progress
from ..routing.field_cost import Budget
from ..search.greedy import shrink_until_allowed
from ..search.scaling import scaled_sum
from ..search.settings import SearchSettings
from ..search.solve import NoSolution, Solution, solve
from ..search.walk import Problem, Walk


def all_of(constraints: Sequence[Criterion]) -> Criterion | None:
    if len(constraints) < 2:
        return constraints[0] if constraints else None
    return WeightedSum([(1.0, constraint) for constraint in constraints])


def budgeted_problem(
    terms: Sequence[Term],
    protected: Mask,
    layout: Sequence[Criterion],
    budgets: Sequence[Budget],
    count: int | None,
    progress: Progress,
    excluded: Mask | None = None,
) -> Problem:
    """The first term is the accuracy. With no count, the budgets decide the size."""
    limits = [Limit(budget.criterion, budget.maximum) for budget in budgets]
    constraint = all_of([*layout, *limits])
    if count is None and len(terms) > 1:
        quiet = progress.quiet()
        accurate = Problem(terms[0].criterion, protected, constraint, excluded=excluded)
        walk = Walk(accurate, accurate.candidates, quiet)
        shrink_until_allowed(walk, quiet)
        count = min(max(walk.count, int(protected.sum()) + 1), len(protected) - 1)
    objective = scaled_sum(terms, protected, count or 0, progress)
    shares = [(1 / (len(limits) * limit.maximum), limit.criterion) for limit in limits]
    spending = WeightedSum(shares) if shares else None
    return Problem(objective, protected, constraint, spending, excluded)


def within_tightest_budget(
    problem: Problem,
    accuracy: Criterion,
    layout: Criterion | None,
    budgets: Sequence[Budget],
    count: int | None,
    size: int,
    search: SearchSettings,
    quiet: Progress,
) -> Solution | None:
    """Find the cheapest network of `size` wells, to start the search from if it fits the budget.

    If it does not fit, the refusal names its cost, so a second run with that budget succeeds.
    """
    usual = SearchSettings(share=search.share)
    for budget in budgets:
        # A tiny weight on accuracy rules out the networks that cannot be kriged.
        scale = accuracy.evaluate(np.ones_like(problem.protected), quiet) or 1.0
        cost = WeightedSum([(1.0, budget.criterion), (1e-12 / scale, accuracy)])
        try:
            cheaply = replace(problem, objective=cost, constraint=layout, spending=None)
            cheapest = solve(cheaply, size, usual, quiet)
        except NoSolution:
            break
        least = budget.criterion.evaluate(cheapest.kept, quiet)
        if Limit(budget.criterion, budget.maximum).excess(least) > 0:
            raise budget.refusal(least, size)
        if problem.constraint and problem.constraint.evaluate(cheapest.kept, quiet) <= 0:
            try:
                return solve(problem, count, search, quiet, cheapest.kept)
            except NoSolution:
                return replace(cheapest, subsets=[cheapest.kept], is_proved=False, stages=[])
    return None

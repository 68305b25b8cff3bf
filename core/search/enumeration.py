"""Trying every subset, where they are few."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import chain, combinations

import numpy as np

from ..progress import Progress
from .best_subsets import BestSubsets
from .walk import Problem


def subset_count(problem: Problem, counts: Sequence[int]) -> int:
    protected = int(problem.protected.sum())
    free = int(problem.candidates.sum()) - protected
    return sum(math.comb(free, count - protected) for count in counts)


def enumerate_subsets(
    problem: Problem, counts: Sequence[int], best_found: BestSubsets, progress: Progress
) -> None:
    free = np.flatnonzero(problem.candidates & ~problem.protected)
    protected = int(problem.protected.sum())
    total, quiet = subset_count(problem, counts), progress.quiet()
    choices = chain.from_iterable(combinations(free, count - protected) for count in counts)
    for done, chosen in enumerate(choices):
        progress.advance(done / total)
        kept = problem.protected.copy()
        kept[list(chosen)] = True
        value = problem.objective.estimate(kept, quiet)
        if best_found.would_accept(value) and not (
            problem.constraint and problem.constraint.estimate(kept, quiet) > 0
        ):
            best_found.consider(kept, value)

"""Putting terms in different units on one scale, before the search starts."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..arrays import Mask
from ..criteria.base import TIE, Criterion
from ..criteria.sums import WeightedSum
from ..criteria.terms import Term
from ..phrases import counted
from ..progress import Progress
from .greedy import resize
from .walk import Problem, Walk

_RANDOM_SUBSETS = 20
_FIXED_SEED = 0  # The objective must not depend on the user's seed.
_TRACE = 1e-7


def random_subsets(
    protected: Mask,
    count: int,
    how_many: int,
    rng: np.random.Generator,
    candidates: Mask | None = None,
) -> list[Mask]:
    """Draw subsets of `count` wells that hold the protected ones, and otherwise `candidates`."""
    free = np.flatnonzero(~protected if candidates is None else candidates & ~protected)
    subsets = [protected.copy() for _ in range(how_many)]
    for kept in subsets:
        kept[rng.permutation(free)[: count - protected.sum()]] = True
    return subsets


def scaled_sum(terms: Sequence[Term], protected: Mask, count: int, progress: Progress) -> Criterion:
    """Weigh each term by the span from its own greedy optimum to its mean over random subsets.

    Equal weights then mean the same on any data. The first term is the accuracy. It always keeps
    a tiny weight, which rules out the networks that cannot be kriged.
    """
    terms = [replace(term, criterion=term.criterion.for_search()) for term in terms]
    accuracy = terms[0]
    if len(terms) == 1 or not protected.sum() < count < len(protected):
        return accuracy.criterion
    how_many = int(np.clip(20_000 // len(protected), 4, _RANDOM_SUBSETS))
    samples = random_subsets(protected, count, how_many, np.random.default_rng(_FIXED_SEED))
    spans = []
    for index, term in enumerate(terms):
        step = progress.part(index / len(terms), (index + 1) / len(terms))
        spans.append(_span(Problem(term.criterion, protected), samples, step))
        if spans[-1] is None:
            progress.notice(
                f"{term.name} is the same for any {counted(count, 'well')}, and has no effect."
            )
    others = [(t.weight / s, t.criterion) for t, s in zip(terms[1:], spans[1:]) if s and t.weight]
    if not others:
        return accuracy.criterion
    scale = spans[0] or accuracy.criterion.estimate(np.ones_like(protected), progress.quiet()) or 1
    return WeightedSum([((accuracy.weight or _TRACE) / scale, accuracy.criterion), *others])


def _span(problem: Problem, samples: list[Mask], progress: Progress) -> float | None:
    values = np.array([problem.objective.estimate(kept, progress.quiet()) for kept in samples])
    walk = Walk(problem, np.ones(problem.size, dtype=bool), progress.part(0, 0.5))
    resize(walk, int(samples[0].sum()), progress.part(0.5, 1))
    values = values[np.isfinite(values)]
    if not len(values):
        return abs(walk.value) if 0 < abs(walk.value) < np.inf else None
    span = values.mean() - min(walk.value, values.min())
    return float(span) if span > TIE * np.abs(values).max() else None

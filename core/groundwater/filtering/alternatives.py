"""The best of a list of alternatives, each a set of wells and a frequency, by branch and bound."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce

from ...progress import Progress

_SMALLEST_BOUNDED = 4  # a bound costs as much as one alternative


@dataclass(frozen=True)
class Alternative:
    """`frequency` is in visits a year."""

    wells: frozenset[int]
    frequency: int

    def is_within(self, other: Alternative) -> bool:
        """Whether the other takes every reading that this takes, and so cannot be worse.

        >>> Alternative(frozenset({1}), 4).is_within(Alternative(frozenset({1, 2}), 12))
        True
        >>> Alternative(frozenset({1}), 4).is_within(Alternative(frozenset({1, 2}), 6))
        False
        """
        return self.wells <= other.wells and other.frequency % self.frequency == 0


def branch_and_bound(
    affordable: Sequence[Alternative], score: Callable[[Alternative], float], progress: Progress
) -> tuple[Alternative, int]:
    """Return the alternative with the highest score, and how many scores that took.

    An alternative within another is never scored. The rest are split by frequency and then by
    well, and a branch is dropped when all its readings together cannot beat the best so far.
    """
    contenders = _outermost(affordable, progress)
    best, best_score = contenders[0], -math.inf
    branches, visited, settled = [contenders], 0, 0
    while branches:
        progress.advance(settled / len(contenders))
        branch = branches.pop()
        if len(branch) == 1:
            value = score(branch[0])
            visited, settled = visited + 1, settled + 1
            if value > best_score:
                best, best_score = branch[0], value
            continue
        has_one_frequency = len({member.frequency for member in branch}) == 1
        if has_one_frequency and len(branch) >= _SMALLEST_BOUNDED and best_score > -math.inf:
            visited += 1
            wells = reduce(frozenset.union, (member.wells for member in branch))
            if score(Alternative(wells, branch[0].frequency)) <= best_score:
                settled += len(branch)
                continue
        branches += _split(branch)
    return best, visited


def _outermost(alternatives: Sequence[Alternative], progress: Progress) -> list[Alternative]:
    kept: list[Alternative] = []
    for one in sorted(alternatives, key=lambda one: (-len(one.wells), -one.frequency)):
        progress.check()
        if not any(one.is_within(other) for other in kept):
            kept.append(one)
    return kept


def _split(branch: list[Alternative]) -> list[list[Alternative]]:
    """Two halves, of which the last is searched first."""
    frequency = branch[0].frequency
    is_first = [member.frequency == frequency for member in branch]
    if all(is_first):
        wells = sorted(reduce(frozenset.union, (member.wells for member in branch)))
        tests = ([well in member.wells for member in branch] for well in wells)
        is_first = min(tests, key=lambda has: abs(2 * sum(has) - len(branch)))
    return [[m for m, first in zip(branch, is_first) if first == side] for side in (False, True)]

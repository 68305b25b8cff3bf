"""The best of a list of alternatives, each a set of wells and a frequency, by branch and bound."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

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
    scores: dict[Alternative, float] = {}

    def scored(alternative: Alternative) -> float:
        if alternative not in scores:
            progress.advance(len(scores) / len(contenders))
            scores[alternative] = score(alternative)
        return scores[alternative]

    frequencies = sorted({one.frequency for one in contenders})
    branches = [[one for one in contenders if one.frequency == often] for often in frequencies]
    # One score from each frequency shows where to look first.
    branches.sort(key=lambda branch: scored(branch[0]))
    best = branches[-1][0]
    while branches:
        branch = branches.pop()
        if len(branch) < _SMALLEST_BOUNDED:
            best = max([best, *branch], key=scored)
            continue
        # A branch with all the readings of the best so far cannot be dropped; spare its bound.
        together = Alternative(_all_wells(branch), branch[0].frequency)
        if best.is_within(together) or scored(together) > scored(best):
            branches += _split(branch)
    return best, len(scores)


def _outermost(alternatives: Sequence[Alternative], progress: Progress) -> list[Alternative]:
    kept: list[Alternative] = []
    for one in sorted(alternatives, key=lambda one: (-len(one.wells), -one.frequency)):
        progress.check()
        if not any(one.is_within(other) for other in kept):
            kept.append(one)
    return kept


def _all_wells(branch: list[Alternative]) -> frozenset[int]:
    return frozenset().union(*(member.wells for member in branch))


def _split(branch: list[Alternative]) -> list[list[Alternative]]:
    """Halve a branch by whether its members have one well."""
    tests = ([well in member.wells for member in branch] for well in sorted(_all_wells(branch)))
    has_well = min(tests, key=lambda has: abs(2 * sum(has) - len(branch)))
    return [[one for one, has in zip(branch, has_well) if has == side] for side in (False, True)]

"""The exact shortest round through a few stops, by Held and Karp's dynamic programme."""

from __future__ import annotations

from functools import cache

import numpy as np

from ..arrays import Floats, Ints

MOST_EXACT_STOPS = 13


def exact_round(minutes: Floats) -> Ints:
    """Return the best order, starting at stop 0. Work doubles with every stop.

    >>> exact_round(np.array([[0, 9, 1], [1, 0, 9], [9, 1, 0]])).tolist()
    [0, 2, 1]
    """
    others = len(minutes) - 1
    if others < 2:
        return np.arange(len(minutes))
    into = minutes[1:, 1:].T
    # shortest[s, j] is the shortest way from stop 0 through the set s (as bits) that ends at j.
    shortest = np.full((1 << others, others), np.inf)
    shortest[1 << np.arange(others), np.arange(others)] = minutes[0, 1:]
    for visited, last, before in _steps(others):
        shortest[visited, last] = (shortest[before] + into[last]).min(axis=1)

    backwards = []
    remaining, onward = (1 << others) - 1, minutes[1:, 0]
    while remaining:
        stop = int(np.argmin(shortest[remaining] + onward))
        backwards.append(stop + 1)
        remaining, onward = remaining ^ (1 << stop), into[stop]
    return np.array([0, *reversed(backwards)])


@cache
def _steps(count: int) -> list[tuple[Ints, Ints, Ints]]:
    """For each size of set: every set, each member of it, and the set without that member."""
    members = (np.arange(1 << count)[:, None] >> np.arange(count)) & 1
    sizes = members.sum(axis=1, keepdims=True)
    pairs = (np.nonzero(members * (sizes == size)) for size in range(2, count + 1))
    return [(visited, last, visited ^ (1 << last)) for visited, last in pairs]

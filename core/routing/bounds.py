"""Minutes that no round can beat, found without a linear programme."""

from __future__ import annotations

import numpy as np
from scipy.optimize import linear_sum_assignment

from ..arrays import Floats
from ..progress import Progress

# The assignment solver cannot be cancelled.
_MOST_ASSIGNED_STOPS = 1000


def simple_bound(minutes: Floats, known: float, steps: int, progress: Progress) -> float:
    """The better of the tree bound after `steps` and, for one-way times, the assignment bound.

    `known` is the length of some round, which sets the size of the steps.
    """
    bound = _tree_bound(np.minimum(minutes, minutes.T), known, steps, progress)
    if len(minutes) > _MOST_ASSIGNED_STOPS:
        return bound
    legs = minutes + np.diag(np.full(len(minutes), np.inf))
    return max(bound, float(legs[linear_sum_assignment(legs)].sum()))


def _tree_bound(minutes: Floats, known: float, steps: int, progress: Progress) -> float:
    """Held and Karp's ascent: tolls at the stops push the lightest 1-tree towards a round."""
    tolls, direction = np.zeros((2, len(minutes)))
    best, pace = 0.0, 1.0
    for _ in range(steps):
        weight, degrees = _one_tree(minutes, tolls, progress)
        bound = weight - 2 * tolls.sum()
        pace *= 1.0 if bound > best else 0.8
        best = max(best, bound)
        if (degrees == 2).all():
            break
        direction = 0.7 * (degrees - 2) + 0.3 * direction
        tolls = tolls + pace * (known - bound) * direction / (direction @ direction)
    return float(best)


def _one_tree(minutes: Floats, tolls: Floats, progress: Progress) -> tuple[float, Floats]:
    """A spanning tree of all stops but the first, which joins by its two shortest legs."""
    size = len(minutes)
    first_legs = (minutes[0] + tolls + tolls[0])[1:]
    nearest = np.argpartition(first_legs, 1)[:2]
    weight = first_legs[nearest].sum()
    reach, parent = np.full(size, np.inf), np.zeros(size, dtype=np.intp)
    barred, stop = np.append(np.inf, tolls[1:]), 1
    for _ in range(size - 2):
        progress.check()
        barred[stop] = reach[stop] = np.inf
        legs = minutes[stop] + barred + tolls[stop]
        parent[legs < reach] = stop
        np.minimum(reach, legs, out=reach)
        stop = int(reach.argmin())
        weight += reach[stop]
    ends = np.concatenate([[0, 0], nearest + 1, parent[2:], np.arange(2, size)])
    return weight, np.bincount(ends, minlength=size)

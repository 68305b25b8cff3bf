"""From each well's interval to the rounds that a crew drives."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..series.thinning import in_words

# Wells at these intervals are visited together whenever they are due in the same month.
SHARED_INTERVALS = (1, 2, 3, 4, 6, 12, 24, 36)


@dataclass(frozen=True)
class Occasion:
    """Wells that are due together: `when`, in words, and how many times in an average year."""

    wells: Ints
    when: str
    per_year: float


def occasions(months: Floats) -> list[Occasion]:
    """The distinct sets of wells that fall due together. A well with NaN is never visited.

    Every interval starts in month 1 of year 1. An unusual one gets a round of its own.

    >>> for each in occasions(np.array([6, 12, 24, 7, np.nan])):
    ...     print(each.wells, each.when, round(each.per_year, 2))
    [0 1 2] Month 1 of year 1 of the 2-year cycle 0.5
    [0] Month 7 of every year 1.0
    [0 1] Month 1 of year 2 of the 2-year cycle 0.5
    [3] Every 7 months 1.71
    """
    intervals = np.unique(months[np.isfinite(months)]).tolist()
    shared = [int(interval) for interval in intervals if interval in SHARED_INTERVALS]
    cycle = math.lcm(12, *shared)
    months_of: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for month in range(cycle):
        months_of[tuple(interval for interval in shared if month % interval == 0)].append(month)
    together = [
        Occasion(np.flatnonzero(np.isin(months, due)), _when(at, cycle), 12 * len(at) / cycle)
        for due, at in months_of.items()
        if due
    ]
    apart = [
        Occasion(np.flatnonzero(months == interval), in_words(interval).capitalize(), 12 / interval)
        for interval in intervals
        if interval not in shared
    ]
    return together + apart


def _when(months: list[int], cycle: int) -> str:
    """`months` count from 0, through the whole cycle. Only month 1 differs between years."""
    later = sorted({month % 12 + 1 for month in months} - {1})
    opened = [month // 12 + 1 for month in months if month % 12 == 0]
    if 12 * len(opened) in (0, cycle):
        return f"{_listed('month', [1] * bool(opened) + later)} of every year".capitalize()
    first = f"Month 1 of {_listed('year', opened)} of the {cycle // 12}-year cycle"
    return f"{first}, and {_listed('month', later)} of every year" if later else first


def _listed(noun: str, numbers: list[int]) -> str:
    *first, last = map(str, numbers)
    return f"{noun}s {', '.join(first)} and {last}" if first else f"{noun} {last}"

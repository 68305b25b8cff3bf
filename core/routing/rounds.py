"""The shortest closed round through the stops of a matrix of minutes."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Ints
from ..progress import Progress
from .held_karp import MOST_EXACT_STOPS, exact_round
from .local_search import good_round, round_minutes
from .proof import prove


@dataclass(frozen=True)
class RoundEffort:
    """Counted work, never time, so that a run repeats on any machine."""

    kicks_per_stop: int
    most_kicks: int
    proof_work: float


EFFORTS = {
    "quick": RoundEffort(3, 3_000, 2e5),
    "standard": RoundEffort(40, 30_000, 1e7),
    "thorough": RoundEffort(300, 200_000, 6e7),
}


@dataclass(frozen=True)
class Round:
    """The stops in `order`, and back to the first. No round is shorter than `lower_bound`."""

    order: Ints
    minutes: float
    lower_bound: float

    def starting_at(self, stop: int) -> Round:
        return replace(self, order=np.roll(self.order, -int(np.argmax(self.order == stop))))

    @property
    def is_proved(self) -> bool:
        return self.lower_bound >= self.minutes

    @property
    def gap(self) -> float:
        """The largest share of the minutes that a better round could save."""
        return 0.0 if self.is_proved else 1 - self.lower_bound / self.minutes


def shortest_round(minutes: Floats, effort: RoundEffort, progress: Progress) -> Round:
    """Search for the shortest round from stop 0 and try to prove it. The diagonal must be zero.

    >>> minutes = np.array([[0, 9, 1], [1, 0, 9], [9, 1, 0]])
    >>> found = shortest_round(minutes, EFFORTS["quick"], Progress())
    >>> found.order.tolist(), found.minutes, found.is_proved
    ([0, 2, 1], 3.0, True)
    """
    places, place_of = _places(minutes)
    between = minutes if len(places) == len(minutes) else minutes[np.ix_(places, places)]
    if len(places) <= MOST_EXACT_STOPS:
        order, bound = exact_round(between), np.inf
    else:
        order, bound = _search(between, effort, progress)
    is_proved = bound >= round_minutes(between, order)
    order = _all_stops(order, place_of)
    length = round_minutes(minutes, order)
    return Round(order, length, length if is_proved else bound)


def first_round(minutes: Floats, kicks: int, progress: Progress) -> Ints:
    """A good order at little cost, and the best one for `MOST_EXACT_STOPS` stops or fewer."""
    places, place_of = _places(minutes)
    between = minutes if len(places) == len(minutes) else minutes[np.ix_(places, places)]
    is_small = len(places) <= MOST_EXACT_STOPS
    order = exact_round(between) if is_small else good_round(between, kicks, progress)
    return _all_stops(order, place_of)


def _search(minutes: Floats, effort: RoundEffort, progress: Progress) -> tuple[Ints, float]:
    """Most rounds are proved at the least effort, so that is tried first."""
    stages = list(dict.fromkeys([EFFORTS["quick"], effort]))
    order, bound, done = np.arange(len(minutes)), 0.0, 0.0
    for stage in stages:
        share = stage.proof_work / sum(each.proof_work for each in stages)
        step = progress.part(done, done + share)
        done += share
        kicks = min(stage.kicks_per_stop * len(minutes), stage.most_kicks)
        found = good_round(minutes, kicks, step.part(0, 0.4))
        order = min(found, order, key=lambda option: round_minutes(minutes, option))
        order, proved = prove(minutes, order, stage.proof_work, step.part(0.4, 1))
        bound = max(bound, proved)
        if bound >= round_minutes(minutes, order):
            break
    return order, bound


def _places(minutes: Floats) -> tuple[Ints, Ints]:
    """Return one stop for each place, and each stop's place. A nest of wells is one visit."""
    twin = np.arange(len(minutes))
    if len(minutes) > MOST_EXACT_STOPS:
        for stop, first in enumerate((minutes == 0).argmax(axis=1).tolist()):
            is_alike = first < stop and np.array_equal(minutes[stop], minutes[first])
            if is_alike and np.array_equal(minutes[:, stop], minutes[:, first]):
                twin[stop] = first
    return np.unique(twin, return_inverse=True)


def _all_stops(order: Ints, place_of: Ints) -> Ints:
    if not len(order):
        return order
    turn = np.argsort(order)
    return np.argsort((turn[place_of] - turn[0]) % len(order), kind="stable")

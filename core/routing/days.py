"""Splitting a round into working days, each from the base and back."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, Ints
from ..errors import InputError
from ..phrases import name_some
from ..progress import Progress
from .local_search import round_minutes
from .rounds import first_round
from .times import TravelTimes

_STOPS_TO_SPLIT = 40_000
_MOST_STARTS = 60
_STOPS_TO_IMPROVE = 2000
_MOST_IMPROVED = 6
_MOST_PASSES = 6
_KICKS_FOR_A_DAY = 30
_ROUNDING = 1e-9


def split_into_days(
    times: TravelTimes, order: Ints, measuring: Floats, day_length: float, progress: Progress
) -> list[Ints]:
    """Return a round for each day: few days first, then little travel. Each starts at the base.

    `order` is one round through all wells that starts at the base.
    """
    planner = _Planner(times.minutes, np.append(measuring, 0.0), day_length + _ROUNDING)
    if planner.length(order) <= planner.day_length:
        return [order]
    require_day_trips(times, measuring, day_length)
    wells = order[1:]
    count = int(np.clip(_STOPS_TO_SPLIT // (2 * len(wells)), 1, min(_MOST_STARTS, len(wells))))
    plans = []
    for index in range(count):
        progress.advance(0.3 * index / count)
        turned = np.roll(wells, index * len(wells) // count)
        plans += [planner.split(turned), planner.split(turned[::-1])]
    promising = sorted(plans, key=planner.cost)[: max(1, _STOPS_TO_IMPROVE // len(wells))]
    promising = promising[:_MOST_IMPROVED]
    improved = []
    for index, plan in enumerate(promising):
        progress.advance(0.3 + 0.7 * index / len(promising))
        improved.append(planner.improve(plan, progress.quiet()))
    return min(improved, key=planner.cost)


def days_along(legs: Floats, measuring: Floats, day_length: float) -> Ints:
    """Each stop's day, where a crew with no base starts each day at its first well.

    `legs` has the minutes from each stop to the next.

    >>> days_along(np.array([30.0, 30, 200, 30]), np.full(4, 60.0), 300).tolist()
    [1, 1, 1, 2]
    """
    days, worked = [1], measuring[0]
    for leg, stay in zip(legs, measuring[1:]):
        is_full = worked + leg + stay > day_length + _ROUNDING
        days.append(days[-1] + is_full)
        worked = stay if is_full else worked + leg + stay
    return np.array(days, dtype=int)


def require_day_trips(times: TravelTimes, measuring: Floats, day_length: float) -> None:
    trips = times.minutes[-1, :-1] + measuring + times.minutes[:-1, -1]
    too_far = trips > day_length + _ROUNDING / 2
    if too_far.any():
        raise InputError(
            f"A day of {day_length:g} minutes is too short to drive to, measure and return from "
            f"{name_some(times.names[:-1][too_far])}.",
            f"Allow at least {np.ceil(trips.max()):.0f} minutes, or leave those wells out.",
        )


class _Planner:
    """The base is the last place of `minutes` and of `stays`."""

    def __init__(self, minutes: Floats, stays: Floats, day_length: float) -> None:
        self._minutes, self._stays, self._base = minutes, stays, len(minutes) - 1
        self.day_length = day_length
        self._orders: dict[frozenset[int], Ints] = {}

    def length(self, day: Ints) -> float:
        return round_minutes(self._minutes, day) + self._stays[day].sum()

    def cost(self, days: list[Ints]) -> tuple[int, float]:
        return len(days), sum(round_minutes(self._minutes, day) for day in days)

    def split(self, wells: Ints) -> list[Ints]:
        """The best way to cut a fixed order into days, as a shortest path over the cuts."""
        minutes, stays = self._minutes, self._stays[wells]
        done = np.cumsum(np.append(0, minutes[wells[:-1], wells[1:]]) + stays)
        # A day from well i to well j takes opening[i] + closing[j].
        opening = minutes[self._base, wells] + stays - done
        closing = done + minutes[wells, self._base]
        one_more_day = self.day_length * len(wells)
        best, first = np.zeros(len(wells) + 1), np.zeros(len(wells) + 1, dtype=int)
        for end in range(1, len(wells) + 1):
            lengths = opening[:end] + closing[end - 1]
            totals = np.where(lengths <= self.day_length, best[:end] + lengths, np.inf)
            first[end] = totals.argmin()
            best[end] = totals[first[end]] + one_more_day
        days, end = [], len(wells)
        while end:
            days.append(np.append(self._base, wells[first[end] : end]))
            end = first[end]
        return days[::-1]

    def improve(self, days: list[Ints], progress: Progress) -> list[Ints]:
        """Move wells between days, reorder each day and cut again, while that helps."""
        for _ in range(_MOST_PASSES):
            moved = [self._reordered(day, progress) for day in self._relocated(days, progress)]
            better = self.split(np.concatenate([day[1:] for day in moved]))
            if self.cost(better) >= self.cost(days):
                break
            days = better
        return days

    def _reordered(self, day: Ints, progress: Progress) -> Ints:
        progress.check()
        wells = frozenset(day.tolist())
        if wells not in self._orders:
            order = first_round(self._minutes[np.ix_(day, day)], _KICKS_FOR_A_DAY, progress)
            self._orders[wells] = day[order]
        return min(day, self._orders[wells], key=self.length)

    def _relocated(self, days: list[Ints], progress: Progress) -> list[Ints]:
        """Move each well to another day that has room for it and passes it more closely."""
        minutes, base = self._minutes, self._base
        # All days as one round, which passes through the base between them.
        stops = np.concatenate(days)
        lengths = np.array([self.length(day) for day in days])
        for well in stops[stops != base]:
            progress.check()
            onward, day = np.roll(stops, -1), np.cumsum(stops == base) - 1
            at = int(np.argmax(stops == well))
            before, after = stops[at - 1], onward[at]
            saved = minutes[before, well] + minutes[well, after] - minutes[before, after]
            added = minutes[stops, well] + minutes[well, onward] - minutes[stops, onward]
            fits = lengths[day] + added + self._stays[well] <= self.day_length
            leg = int(np.where(fits & (day != day[at]), added, np.inf).argmin())
            if fits[leg] and day[leg] != day[at] and added[leg] < saved - _ROUNDING:
                lengths[day[at]] -= saved + self._stays[well]
                lengths[day[leg]] += added[leg] + self._stays[well]
                stops = np.delete(np.insert(stops, leg + 1, well), at + (leg < at))
        return [day for day in np.split(stops, np.flatnonzero(stops == base)) if len(day) > 1]

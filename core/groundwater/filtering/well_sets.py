"""Sets of wells to compare: named by the user, or generated from the candidates."""

from __future__ import annotations

import re
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from ...arrays import Floats, Ints, Mask
from ...errors import InputError
from ...matrices import product
from ...network.wells import Wells
from ...phrases import name_some
from ...progress import Progress
from .reliability import Zone, total_threshold

WellSet = frozenset[int]

MOST_NAMED_SETS = 60
_MOST_PASSES = 4
_MOST_EXCHANGED = 30  # wells; in a larger set no single one matters much


def named_sets(wells: Wells, field: str, must_keep: Mask, progress: Progress) -> dict[WellSet, str]:
    """Read a field that lists, for each well, the alternatives that it belongs to."""
    members: dict[str, set[int]] = {}
    for well, text in enumerate(wells.labels(field)):
        for name in filter(None, (part.strip() for part in re.split("[;,]", text))):
            members.setdefault(name, set(np.flatnonzero(must_keep).tolist())).add(well)
    if not 0 < len(members) <= MOST_NAMED_SETS:
        raise InputError(
            f"'{field}' names {len(members):,} alternatives; it needs 1 to {MOST_NAMED_SETS}.",
            "List each well's alternatives as in A;B;C, or clear the field to have them generated.",
        )
    unused = sorted(set(range(len(wells))).difference(*members.values()))
    if unused:
        progress.notice(f"In no alternative of '{field}': {name_some(wells.ids[unused])}.")
    names: dict[WellSet, list[str]] = {}
    for name in sorted(members):
        names.setdefault(frozenset(members[name]), []).append(name)
    return {chosen: " = ".join(alike) for chosen, alike in names.items()}


def every_set(must_keep: Mask) -> list[WellSet]:
    kept, free = frozenset(np.flatnonzero(must_keep).tolist()), np.flatnonzero(~must_keep).tolist()
    sets = (kept.union(more) for size in range(len(free) + 1) for more in combinations(free, size))
    return [chosen for chosen in sets if chosen]


@dataclass
class _Unexplained:
    """The covariances of `SetBuilder`, given some readings. `floor` guards against rounding."""

    variance: Floats
    cross: Floats
    among: Floats
    floor: Floats

    def read(self, well: int) -> None:
        root = np.sqrt(max(self.among[well, well], self.floor[well]))
        cells, wells = self.cross[:, [well]] / root, self.among[[well]] / root
        self.variance -= cells[:, 0] ** 2
        self.cross -= cells * wells
        self.among -= wells.T * wells


class SetBuilder:
    """Promising sets, judged by what a single visit would do; the filter then scores them.

    `cross` is the covariance of the cells (rows) with the wells, and `among` that of the wells'
    readings, noise included.
    """

    def __init__(
        self, variance: Floats, cross: Floats, among: Floats, zones: list[Zone], must_keep: Mask
    ) -> None:
        self._variance, self._cross, self._among, self._zones = variance, cross, among, zones
        self._kept = frozenset(np.flatnonzero(must_keep).tolist())

    def promising(self, costs: Floats, budget: float, progress: Progress) -> list[WellSet]:
        """Return sets that use up a budget, from several ways of choosing."""
        if costs.sum() <= budget:
            return [frozenset(range(len(costs)))]
        found: list[WellSet] = []
        prices = [costs, np.ones(len(costs))] if np.ptp(costs) else [costs]
        for by_threshold in (False, True):
            for price in prices:
                progress.advance(len(found) / (6 * len(prices)))
                chosen = self._grown(self._kept, costs, budget, price, by_threshold, progress)[-1]
                found.append(chosen)
                for goal in (False, True):
                    chosen = self._exchanged(chosen, costs, budget, goal, progress)
                    chosen = self._grown(chosen, costs, budget, price, goal, progress)[-1]
                    found.append(chosen)
        return [chosen for chosen in dict.fromkeys(found) if chosen]

    def around(self, chosen: WellSet, progress: Progress) -> list[WellSet]:
        """Return nested sets that lead up to one, and on to twice its size."""
        ones = np.ones(len(self._among))
        only_chosen = np.where(np.isin(np.arange(len(ones)), list(chosen)), 0, np.inf)
        smaller = self._grown(self._kept, only_chosen, 0, ones, False, progress)
        larger = self._grown(chosen, ones, 2 * len(chosen) + 2, ones, False, progress)
        return [one for one in smaller + larger if one]

    def _grown(
        self,
        start: WellSet,
        costs: Floats,
        budget: float,
        price: Floats,
        by_threshold: bool,
        progress: Progress,
    ) -> list[WellSet]:
        """Nested sets, each with the well that gives most for its price, while they fit."""
        chain, left = [start], self._left_by(start)
        price = price + 1e-9 * price.max()
        while (fits := self._fitting(chain[-1], costs, budget)).any():
            progress.check()
            wells = np.flatnonzero(fits)
            now, after = self._merits_of(left, wells, by_threshold)
            best = int(wells[((after - now) / price[wells]).argmax()])
            chain.append(chain[-1] | {best})
            left.read(best)
        return chain

    def _exchanged(
        self, chosen: WellSet, costs: Floats, budget: float, by_threshold: bool, progress: Progress
    ) -> WellSet:
        """Replace each well in turn by the best that the budget allows, while that helps."""
        merit = self._merits(chosen, by_threshold)[0]
        for _ in range(_MOST_PASSES if len(chosen) <= _MOST_EXCHANGED else 0):
            before = chosen
            for leaving in sorted(before - self._kept):
                progress.check()
                rest = chosen - {leaving}
                after = self._merits(rest, by_threshold)[1]
                after[~self._fitting(rest, costs, budget)] = -np.inf
                if after.max() > merit * (1 + 1e-9):
                    chosen, merit = rest | {int(after.argmax())}, after.max()
            if chosen == before:
                break
        return chosen

    def _fitting(self, chosen: WellSet, costs: Floats, budget: float) -> Mask:
        fits = costs + costs[list(chosen)].sum() <= budget
        fits[list(chosen)] = False
        return fits

    def _merits(self, chosen: WellSet, by_threshold: bool) -> tuple[float, Floats]:
        """The merit of a set, and of the set with each well added; higher is better."""
        return self._merits_of(self._left_by(chosen), np.arange(len(self._among)), by_threshold)

    def _left_by(self, chosen: WellSet) -> _Unexplained:
        known = sorted(chosen)
        among, cross = self._among[np.ix_(known, known)], self._cross[:, known]
        weights = np.linalg.solve(among, self._among[known])
        return _Unexplained(
            self._variance - (cross * np.linalg.solve(among, cross.T).T).sum(axis=1),
            self._cross - product(cross, weights),
            self._among - product(self._among[:, known], weights),
            1e-14 * self._among.diagonal(),
        )

    def _merits_of(
        self, left: _Unexplained, wells: Ints, by_threshold: bool
    ) -> tuple[float, Floats]:
        own = np.maximum(left.among.diagonal(), left.floor)[wells]
        after = left.variance[:, None] - left.cross[:, wells] ** 2 / own
        variances = np.column_stack([left.variance, after])
        variances = np.maximum(variances, 1e-12 * self._variance.mean())
        if by_threshold:
            merits = total_threshold(self._zones, variances)
        else:
            merits = np.sum(
                [1 / variances[zone.cells].mean(axis=0) for zone in self._zones], axis=0
            )
        return float(merits[0]), merits[1:]

"""What an alternative costs, and how much error it leaves in the heads."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Union

import numpy as np

from ...arrays import Floats, Ints, Mask
from ...errors import InputError
from ...progress import Progress
from ...quantities import DAYS_PER_YEAR
from ..model.mesh import Mesh
from .alternatives import Alternative
from .persistent import PersistentFilter
from .reliability import Zone, total_threshold
from .visits import VisitFilter

HeadFilter = Union[PersistentFilter, VisitFilter]

HELPFUL_SHARE = 0.1  # of the variance


@dataclass(frozen=True)
class NetworkPrices:
    """`yearly_visit` is the cost of one visit a year to each well, over all the years."""

    budget: float
    fixed: float
    drilling: Floats
    yearly_visit: Floats

    @property
    def for_wells(self) -> float:
        """What is left after the fixed cost, with an allowance for rounding."""
        return self.budget * (1 + 1e-12) - self.fixed

    def of_wells(self, frequency: int) -> Floats:
        return self.drilling + frequency * self.yearly_visit

    def total(self, alternative: Alternative) -> float:
        costs = self.of_wells(alternative.frequency)[sorted(alternative.wells)]
        return self.fixed + float(costs.sum())

    def affords(self, alternative: Alternative) -> bool:
        return self.total(alternative) - self.fixed <= self.for_wells

    def require_some(self, alternatives: Sequence[Alternative]) -> None:
        cheapest = min(map(self.total, alternatives))
        if cheapest - self.fixed > self.for_wells:
            raise InputError(
                f"The budget is {self.budget:,.10g}, and the cheapest alternative costs "
                f"{cheapest:,.10g}.",
                "Raise the budget, allow fewer visits a year, or insist on fewer wells.",
            )

    def cheapest_wells(self, must_keep: Mask, frequency: int) -> Alternative:
        wells = np.flatnonzero(must_keep).tolist() or [int(self.of_wells(frequency).argmin())]
        return Alternative(frozenset(wells), frequency)


class Scores:
    """Runs the filter once for each alternative that is asked about. `sites` is the wells'."""

    def __init__(
        self,
        visits: HeadFilter,
        sites: Ints,
        zones: list[Zone],
        years: int,
        moment: str,
        progress: Progress,
    ) -> None:
        self.filter, self.sites = visits, sites
        self._zones, self._years, self._moment, self._progress = zones, years, moment, progress
        self._counted = np.concatenate([zone.cells for zone in zones])
        self._variances: dict[Alternative, Floats] = {}

    def has(self, alternative: Alternative) -> bool:
        return alternative in self._variances

    def prepare(self, alternatives: Sequence[Alternative], progress: Progress) -> None:
        for done, alternative in enumerate(alternatives):
            progress.advance(done / len(alternatives))
            self.variance(alternative)

    def variance(self, alternative: Alternative) -> Floats:
        if alternative not in self._variances:
            self._variances[alternative] = self.filter.variance(
                *self._visits(alternative), self._moment, self._progress
            )
        return self._variances[alternative]

    def threshold(self, alternative: Alternative) -> float:
        """The objective: the zones' reliability thresholds added up, in 1/m²."""
        return float(total_threshold(self._zones, self.variance(alternative)))

    def mean_error(self, alternative: Alternative | None) -> float:
        """The root of the mean variance in the zones, in metres; None is no monitoring."""
        variance = self.filter.unmonitored if alternative is None else self.variance(alternative)
        return float(np.sqrt(variance[self._counted].mean()))

    def reach(self, alternative: Alternative, mesh: Mesh, cells: Ints) -> Floats:
        """Return how far a reading at each of its wells helps, in metres; NaN for other wells.

        That is where the share of the variance that it removes, given all other readings and
        averaged on rings around the well, first falls below `HELPFUL_SHARE`.
        """
        reach = np.full(len(cells), np.nan)
        helps = self.filter.shares_removed(*self._visits(alternative), self._progress)
        for well, removed in zip(sorted(alternative.wells), helps.T):
            offsets = mesh.positions[self.filter.free] - mesh.positions[cells[well]]
            rings, ring = np.unique(np.rint(np.linalg.norm(offsets, axis=1)), return_inverse=True)
            shares = np.bincount(ring, removed) / np.bincount(ring)
            reach[well] = mesh.cell_size * _first_crossing(rings, shares)
        return reach

    def _visits(self, alternative: Alternative) -> tuple[Ints, float, int]:
        """The sites that are read, the days between visits, and the number of visits."""
        sites, frequency = self.sites[sorted(alternative.wells)], alternative.frequency
        return sites, DAYS_PER_YEAR / frequency, frequency * self._years


def _first_crossing(distances: Floats, shares: Floats) -> float:
    below = np.flatnonzero(shares < HELPFUL_SHARE)
    if not len(below):
        return float(distances[-1])
    if below[0] == 0:
        return 0.0
    pair = [below[0], below[0] - 1]
    return float(np.interp(HELPFUL_SHARE, shares[pair], distances[pair]))

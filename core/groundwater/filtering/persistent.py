"""The error in heads between regular visits, when one part of it lasts and another fluctuates."""

from __future__ import annotations

import numpy as np
from scipy import linalg
from scipy.spatial.distance import cdist

from ...arrays import Floats, Ints
from ...matrices import product
from ...progress import Progress
from ..model.aquifer import Aquifer
from .fluctuation import Fluctuation
from .lasting import LastingError


class PersistentFilter:
    """The Kalman filter in closed form. Its sites are the wells; arrays cover the `free` cells.

    A reading is the lasting error at its well plus the fluctuation there, which takes in the
    reading's own `noise`. One change of basis makes both parts independent between the readings,
    with variances λ and 1. After k visits with the correlation ρ from one to the next, such a
    reading has the information J = 1 + (k − 1)(1 − ρ)/(1 + ρ) on its lasting part. If a cell has
    the covariances b and f with the two parts, and r is the correlation since the last visit, its
    variance falls by (J b² + 2 r b f + r² f² (1 + λJ − λ)) / (1 + λJ).

    `covariance` is that of the cells' heads from ln T. `survey` is each well's lasting variance.
    """

    def __init__(
        self,
        aquifer: Aquifer,
        covariance: Floats,
        xy: Floats,
        cells: Ints,
        lasting: LastingError,
        fluctuation: Fluctuation,
        survey: Floats,
        noise: float,
    ) -> None:
        self.free = np.flatnonzero(~aquifer.has_fixed_head)
        self.lasting, self.fluctuation, self.noise = lasting, fluctuation, noise
        self.memory_days = fluctuation.days
        to_wells, among = cdist(aquifer.mesh.centres[self.free], xy), cdist(xy, xy)
        self._lasting_with = lasting.between(covariance[np.ix_(self.free, cells)], to_wells)
        self._lasting_among = lasting.between(covariance[np.ix_(cells, cells)], among)
        self._lasting_among += np.diag(lasting.local + survey)
        self._passing_with, self._passing_among = map(fluctuation.between, (to_wells, among))
        np.fill_diagonal(self._passing_among, fluctuation.sd**2)
        own = lasting.between(covariance.diagonal()[self.free], np.zeros(1)) + lasting.local
        self.unmonitored = own + fluctuation.sd**2
        self._last_basis: tuple[bytes, tuple[Floats, Floats, Floats, Floats]] | None = None

    def covariance_with(self, sites: Ints) -> Floats:
        """Return the unmonitored covariance of the free cells (rows) with some wells."""
        return self._lasting_with[:, sites] + self._passing_with[:, sites]

    def covariance_among(self, sites: Ints) -> Floats:
        return self._lasting_among[np.ix_(sites, sites)] + self.fluctuation_among(sites)

    def fluctuation_among(self, sites: Ints) -> Floats:
        return self._passing_among[np.ix_(sites, sites)]

    def variance(
        self, sites: Ints, interval_days: float, visits: int, moment: str, progress: Progress
    ) -> Floats:
        """Return the variance of the free cells, with the first of `visits` on day 0.

        It is the mean over all the intervals, or that at the start or end of the last.
        """
        progress.check()
        ratios, _, lasting, passing = self._basis(sites)
        exposure = interval_days / self.memory_days
        earlier = np.arange(visits) if moment == "mean" else np.array([visits - 1])
        information = 1 + earlier[:, None] * np.tanh(exposure / 2)
        both = exposure * np.array([1, 2])
        kept, kept_squared = {
            "mean": -np.expm1(-both) / both,
            "before-visit": np.exp(-both),
            "after-visit": np.ones(2),
        }[moment]
        left = 1 / (1 + ratios * information)
        explained = (
            lasting**2 * (information * left).mean(axis=0)
            + 2 * kept * lasting * passing * left.mean(axis=0)
            + kept_squared * passing**2 * (1 - ratios * left.mean(axis=0))
        )
        return np.maximum(self.unmonitored - explained.sum(axis=1), 1e-12 * self.unmonitored.mean())

    def shares_removed(
        self, sites: Ints, interval_days: float, visits: int, progress: Progress
    ) -> Floats:
        """Return the share of each free cell's variance (rows) that each well's reading removes,
        given the other readings of one visit. A later one would add little to the well's first."""
        ratios, basis, lasting, passing = self._basis(sites)
        weights = product((lasting + passing) / (1 + ratios), basis.T, progress)
        removed = weights**2 / (basis**2 / (1 + ratios)).sum(axis=1)
        left = self.variance(sites, interval_days, 1, "after-visit", progress)
        return removed / (removed + left[:, None])

    def _basis(self, sites: Ints) -> tuple[Floats, Floats, Floats, Floats]:
        """λ, the basis, b and f. One set of wells is usually scored at several frequencies."""
        if self._last_basis is None or self._last_basis[0] != sites.tobytes():
            pairs = np.ix_(sites, sites)
            passing = self._passing_among[pairs] + self.noise * np.eye(len(sites))
            ratios, basis = linalg.eigh(self._lasting_among[pairs], passing)
            b, f = (product(x[:, sites], basis) for x in (self._lasting_with, self._passing_with))
            self._last_basis = sites.tobytes(), (ratios.clip(min=0), basis, b, f)
        return self._last_basis[1]

"""The error in heads between regular visits, when transmissivity is uncertain."""

from __future__ import annotations

import numpy as np
from scipy import linalg

from ...arrays import Floats, Ints
from ...errors import InputError
from ...matrices import product
from ...progress import Progress
from ..model.flow import FlowModel
from ..model.mesh import Mesh

MOMENTS = ("mean", "before-visit", "after-visit")
_POINTS_ACROSS = 24
_CONVERGED = 1e-10


def cell_correlation(mesh: Mesh, length: float) -> Floats:
    """Return the covariance between cell means of a field with the covariance exp(−d / length).

    Averaging keeps the result from depending on the cell size.
    """
    # The gap between two points in a cell has a triangular density.
    gaps = (np.arange(_POINTS_ACROSS) + 0.5) * 2 / _POINTS_ACROSS - 1
    density = (1 - np.abs(gaps)) / (1 - np.abs(gaps)).sum()
    columns, rows = (np.abs(np.subtract.outer(axis, axis)) for axis in mesh.positions.T)
    across, down = np.arange(columns.max() + 1), np.arange(rows.max() + 1)
    by_offset = sum(
        x_share * y_share * np.exp(-np.hypot.outer(across + x, down + y) * mesh.cell_size / length)
        for x, x_share in zip(gaps, density)
        for y, y_share in zip(gaps, density)
    )
    return np.asarray(by_offset)[columns, rows]


def head_covariance(flow: FlowModel, variance: float, length: float, progress: Progress) -> Floats:
    """Return D P Dᵀ, the first-order covariance of steady heads, with P that of ln T."""
    sensitivity = flow.head_sensitivity()
    progress.check()
    field = variance * cell_correlation(flow.aquifer.mesh, length)
    return product(product(sensitivity, field, progress), sensitivity.T, progress)


def require_moving_water(covariance: Floats) -> None:
    if not covariance.diagonal().max() > 1e-18:
        raise InputError(
            "The water in the model stands still, so its heads do not depend on "
            "transmissivity and there is no error to monitor.",
            "Give fixed heads that differ, recharge or a pumping well.",
        )


class VisitFilter:
    """The paper's Kalman filter, for wells that are all read at even intervals. Sites are cells.

    The model takes on error at a steady rate, Q = `covariance` / `renewal_days` a day, and flow
    carries it away. It is worked in the modes of the flow equation, where Φ is diagonal and the
    time between visits needs no steps. Arrays cover the `free` cells, whose head is not fixed.

    Without `renewal_days`, the rate is that at which the mean variance of an unmonitored aquifer
    equals the mean of `covariance`.
    """

    def __init__(
        self,
        flow: FlowModel,
        covariance: Floats,
        noise: float,
        renewal_days: float | None,
        progress: Progress,
    ) -> None:
        self.free = np.flatnonzero(~flow.balance.is_fixed)
        self.noise = noise
        covariance = covariance[np.ix_(self.free, self.free)]
        require_moving_water(covariance)
        root = np.sqrt(flow.balance.capacity[self.free])
        exchange = flow.balance.exchange[self.free][:, self.free].toarray()
        rates, modes = linalg.eigh(exchange / np.outer(root, root), driver="evd")
        self._rates = np.maximum(rates, 1e-15 * rates[-1])
        self._to_cells, to_modes = modes / root[:, None], modes.T * root
        self._pair_rates = np.add.outer(self._rates, self._rates)
        in_modes = product(product(to_modes, covariance, progress), to_modes.T, progress)
        settled = in_modes / self._pair_rates
        unscaled = self._diagonal(settled, progress)
        self.renewal_days = renewal_days or float(unscaled.mean() / covariance.diagonal().mean())
        self._prior = settled / self.renewal_days
        self.unmonitored = unscaled / self.renewal_days

    @property
    def memory_days(self) -> float:
        """The time in which the slowest disturbance of the heads falls to 1/e."""
        return float(1 / self._rates[0])

    def covariance_with(self, cells: Ints) -> Floats:
        """Return the unmonitored covariance of the free cells (rows) with any cells."""
        return product(self._to_cells, product(self._prior, self._readings(cells).T))

    def covariance_among(self, cells: Ints) -> Floats:
        readings = self._readings(cells)
        return product(product(readings, self._prior), readings.T)

    def _readings(self, cells: Ints) -> Floats:
        """Return H in the modes. A reading at a fixed head says nothing."""
        places = np.searchsorted(self.free, cells).clip(max=len(self.free) - 1)
        return self._to_cells[places] * (self.free[places] == cells)[:, None]

    def variance(
        self, cells: Ints, interval_days: float, visits: int, moment: str, progress: Progress
    ) -> Floats:
        """Return the variance of the free cells, with the first of `visits` on day 0.

        It is the mean over all the intervals, or that at the start or end of the last.
        """
        explained, total = self._explained_covariance(cells, interval_days, visits, progress)
        exposure = self._pair_rates * interval_days
        if moment == "mean":
            explained = total / visits * -np.expm1(-exposure) / exposure
        elif moment == "before-visit":
            explained = explained * _decay(exposure)
        return self._variance_left(explained, progress)

    def shares_removed(
        self, cells: Ints, interval_days: float, visits: int, progress: Progress
    ) -> Floats:
        """Return the share of each free cell's variance (rows) that each well's last reading
        removes, given all the other readings."""
        explained = self._explained_covariance(cells, interval_days, visits, progress)[0]
        readings = self._readings(cells)
        cross = product(self._prior - explained, readings.T)
        surprise = self.noise - (readings * cross.T).sum(axis=1)
        removed = product(self._to_cells, cross) ** 2 / np.maximum(surprise, 1e-12 * self.noise)
        return removed / (removed + self._variance_left(explained, progress)[:, None])

    def _explained_covariance(
        self, cells: Ints, interval_days: float, visits: int, progress: Progress
    ) -> tuple[Floats, Floats]:
        """The covariance removed just after the last visit, and its sum over the visits."""
        readings = self._readings(cells)
        cross, noise = product(readings, self._prior, progress), self.noise * np.eye(len(cells))
        decay = _decay(self._pair_rates * interval_days)
        explained, total = np.zeros((2, *self._prior.shape))
        last = np.inf
        for visit in range(visits):
            progress.check()
            explained *= decay
            unknown = cross - product(readings, explained, progress)
            gain = np.linalg.solve(product(unknown, readings.T) + noise, unknown)
            explained += product(unknown.T, gain, progress)
            total += explained
            if abs(explained.trace() - last) <= _CONVERGED * explained.trace():
                total += (visits - visit - 1) * explained
                break
            last = explained.trace()
        return explained, total

    def _variance_left(self, explained: Floats, progress: Progress) -> Floats:
        variance = self.unmonitored - self._diagonal(explained, progress)
        return np.maximum(variance, 1e-12 * self.unmonitored.mean())

    def _diagonal(self, in_modes: Floats, progress: Progress) -> Floats:
        return (product(self._to_cells, in_modes, progress) * self._to_cells).sum(axis=1)


def _decay(exposure: Floats) -> Floats:
    # The cap keeps slow subnormal numbers out.
    return np.exp(-np.minimum(exposure, 100))

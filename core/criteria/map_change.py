"""How far the kept wells' maps of past campaigns stray from those of all wells.

Kriging variance is blind to values. This criterion is not: a well that its neighbours failed to
predict in the past is dear to drop.

In the terms of `kriging_table`, let r be the h of a campaign's values, and d each target's change
of estimate so far. A pivot on well k adds h[k] r[k]/T[k,k] to d. So the mean of d² follows from
the moments G and from C, the weighted mean of h d over the targets.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..matrices import product
from ..progress import Progress
from .base import Criterion, Moves, TileCriteria
from .kriged import MapVariance
from .kriging_table import VarianceTable, error_covariance
from .tile_variance import TileVariance
from .variance import LARGEST_DIRECT_BLOCK, LEAST_PRECISION, MapState, VarianceMoves, WholeNetwork


class MapChange(Criterion):
    """The mean squared change of the kriged maps, plus `variance_weight` times that of variance.

    `values` has a row for each well and a column for each map, without gaps. The maps' changes
    are summed. It is zero for the whole network.
    """

    def __init__(self, variance: MapVariance, values: Floats, variance_weight: float) -> None:
        self.size = len(values)
        self._network, self._targets = variance.network, variance.targets
        self._values = values - values.mean(axis=0)
        self._variance_weight = variance_weight
        self._variance = variance
        self._full_maps: tuple[Floats, Floats] | None = None

    def evaluate(self, kept: Mask, progress: Progress) -> float:
        if kept.all():
            return 0.0
        system = self._network.kriging(kept, progress.quiet())
        if system is None:
            return np.inf
        full_maps, full_variance = self._of_all_wells(progress)
        maps, variance = system.predict(self._values[kept], self._targets.xy, progress.quiet())
        change = np.sum((maps - full_maps) ** 2, axis=1)
        rise = variance - full_variance
        return float(self._targets.weights @ (change + self._variance_weight * rise))

    def in_tiles(self, kept: Mask, progress: Progress, is_rough: bool = False) -> TileCriteria:
        tiler = self._variance.tiler(kept, progress, is_rough, is_for_estimates=True)
        full_maps, _ = self._of_all_wells(progress)

        def within(wells: Ints) -> Criterion:
            around = tiler.around(wells)
            maps = self._values[around.wells], full_maps[around.targets]
            return _TileChange(
                self._variance.tile(around, len(wells)), *maps, self._variance_weight
            )

        return within

    def _of_all_wells(self, progress: Progress) -> tuple[Floats, Floats]:
        if self._full_maps is None:
            whole = self._network.whole_kriging(progress.quiet())
            self._full_maps = whole.predict(self._values, self._targets.xy, progress.quiet())
        return self._full_maps

    def estimate(self, kept: Mask, progress: Progress) -> float:
        whole, dropped = self._variance.whole_network(progress), np.flatnonzero(~kept)
        if not len(dropped):
            return 0.0
        if len(dropped) > LARGEST_DIRECT_BLOCK:
            return self.evaluate(kept, progress)
        block = np.ix_(dropped, dropped)
        covariance = error_covariance(whole.precision[block], LEAST_PRECISION / whole.sill)
        if covariance is None or kept.sum() < whole.fewest:
            return np.inf
        errors = product(covariance, product(whole.precision[dropped], self._values))
        moments = whole.moments[block]
        change = np.sum(errors * product(moments, errors))
        return float(change + self._variance_weight * np.sum(covariance * moments))

    def track(self, kept: Mask, progress: Progress) -> Moves:
        whole = self._variance.whole_network(progress)
        start = MapState(product(whole.precision, self._values), np.zeros(self._values.shape), 0.0)
        return _ChangeMoves(whole, start, self._variance_weight, kept, progress)

    def swap_work(self) -> int:
        return 4 * self.size


class _TileChange(Criterion):
    """`MapChange` as one tile sees it. Wells dropped elsewhere have changed its maps already."""

    def __init__(
        self, variance: TileVariance, values: Floats, full_maps: Floats, variance_weight: float
    ) -> None:
        self.size = variance.size
        self._variance, self._variance_weight = variance, variance_weight
        self._values, self._full_maps = values, full_maps

    def evaluate(self, kept: Mask, progress: Progress) -> float:
        tile, everything = self._variance, np.ones_like(kept)
        maps, _ = tile.predict(self._values, kept, progress)
        change = tile.weights @ np.sum((maps - self._full_maps) ** 2, axis=1)
        rise = tile.evaluate(kept, progress) - tile.evaluate(everything, progress)
        return float(change + self._variance_weight * rise)

    def track(self, kept: Mask, progress: Progress) -> Moves:
        whole, start = self._variance.solve_with_maps(self._values, self._full_maps, progress)
        return _ChangeMoves(whole, start, self._variance_weight, kept, progress)

    def swap_work(self) -> int:
        return 4 * self.size


def single_losses(whole: WholeNetwork, values: Floats | None) -> float:
    """The sum over the wells of what dropping each alone does to the maps of `values`.

    With None, it is of the rise in variance.
    """
    precisions = whole.precision.diagonal()
    can_go = precisions > LEAST_PRECISION / whole.sill
    variances = 1 / precisions[can_go]
    if values is None:
        return float(whole.moments.diagonal()[can_go] @ variances)
    errors = product(whole.precision, values - values.mean(axis=0))[can_go] * variances[:, None]
    return float(whole.moments.diagonal()[can_go] @ np.sum(errors**2, axis=1))


class _ChangeTable(VarianceTable):
    """Carries r and C beside G. `change` is the mean of d², summed over the maps."""

    def __init__(
        self,
        whole: WholeNetwork,
        start: MapState,
        least_precision: float,
        kept: Mask,
        progress: Progress,
    ) -> None:
        self.residuals, self.crossed = start.residuals.copy(), start.crossed.copy()
        self.change = start.change
        super().__init__(whole.precision, whole.moments, least_precision, kept, progress)

    def swap(self, leaving: int, entering: int) -> None:
        self.pivot(entering)
        self.pivot(leaving)

    def narrow(self, wells: Ints) -> None:
        super().narrow(wells)
        self.residuals, self.crossed = self.residuals[wells], self.crossed[wells]

    def _follow(self, well: int, ratios: Floats, pivot: float, sign: float) -> None:
        moments, step = self.moments.row(well), self.residuals[well] / pivot
        self.change += float(step @ (2 * self.crossed[well] + moments[well] * step))
        self.crossed += moments[:, None] * step
        for carried in (self.residuals, self.crossed):
            own = carried[well].copy()
            carried -= ratios[:, None] * own
            carried[well] = own * (sign / pivot)
        super()._follow(well, ratios, pivot, sign)

    def _follow_block(self, wells: Ints, ratios: Floats, covariance: Floats) -> None:
        steps = -product(covariance, self.residuals[wells])
        moved = product(self.moments.rows(wells).T, steps)
        self.change += float(np.sum(steps * (2 * self.crossed[wells] + moved[wells])))
        self.crossed += moved
        for carried in (self.residuals, self.crossed):
            own = carried[wells]
            carried -= product(ratios.T, own)
            carried[wells] = product(covariance, own)
        super()._follow_block(wells, ratios, covariance)


class _ChangeMoves(VarianceMoves):
    _kriging: _ChangeTable

    def __init__(
        self,
        whole: WholeNetwork,
        start: MapState,
        variance_weight: float,
        kept: Mask,
        progress: Progress,
    ) -> None:
        self._start = start
        self._variance_weight = variance_weight
        super().__init__(whole, kept, progress)

    def swaps(self, leaving: Ints) -> Floats:
        """Two pivots at once add h' a to d, where a = T^-1 r over the pair's 2 x 2 block."""
        kriging = self._kriging
        cross, cross_moments = kriging.table.rows(leaving), kriging.moments.rows(leaving)
        pivots, moments = kriging.table.diagonal, kriging.moments.diagonal
        own_pivots, own_moments = pivots[leaving, None], moments[leaving, None]
        determinant = own_pivots * pivots - cross * cross

        # Indices are [map, leaving well, entering well].
        residuals, crossed = kriging.residuals.T[:, None, :], kriging.crossed.T[:, None, :]
        own_residuals = kriging.residuals[leaving].T[:, :, None]
        own_crossed = kriging.crossed[leaving].T[:, :, None]
        out = (pivots * own_residuals - cross * residuals) / determinant
        into = (residuals - cross * out) / pivots
        changes = np.einsum("mij,mij->ij", into, 2 * crossed + moments * into)
        changes += np.einsum(
            "mij,mij->ij", out, 2 * own_crossed + own_moments * out + 2 * cross_moments * into
        )
        rises = 2 * cross * cross_moments - own_moments * pivots - own_pivots * moments
        changes += self._variance_weight * rises / determinant
        changes[-determinant <= self._least_precision * pivots] = np.inf
        return changes

    def _own_changes(self) -> Floats:
        kriging = self._kriging
        steps = kriging.residuals / kriging.table.diagonal[:, None]
        moved = 2 * kriging.crossed + kriging.moments.diagonal[:, None] * steps
        return np.sum(steps * moved, axis=1) + self._variance_weight * super()._own_changes()

    def _value(self) -> float:
        return self._kriging.change + self._variance_weight * self._kriging.rise

    def _new_table(self, kept: Mask) -> _ChangeTable:
        return _ChangeTable(self._whole, self._start, self._least_precision, kept, self._progress)

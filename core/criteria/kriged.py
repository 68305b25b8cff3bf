"""The `map` and `mean` criteria: kriging variance over targets, and of their mean."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Mask
from ..errors import InputError
from ..geostat.evaluation import Evaluation
from ..geostat.kriging import KrigingSystem
from ..geostat.local_kriging import Kriging, evaluation_of, kriging_from
from ..geostat.model import Model
from ..matrices import STEP_WORK, slices, sum_of_squares
from ..progress import Progress
from ..space.targets import Targets
from .base import TileCriteria
from .tile_variance import Surroundings, Tiler, TileVariance
from .variance import ConditionalVariance, WholeNetwork


@dataclass(frozen=True)
class Network:
    """Wells that can be kriged from: their places, model and measurement-error variances.

    One that `is_tiled` is kriged from local neighbourhoods, unless few of its wells are used.
    """

    xy: Floats
    model: Model
    error_variance: Floats
    is_tiled: bool = False

    def whole_system(self, progress: Progress) -> KrigingSystem:
        return KrigingSystem(self.model, self.xy, self.error_variance, progress)

    def whole_kriging(self, progress: Progress) -> Kriging:
        """The same, but local where that is wanted."""
        if not self.is_tiled:
            return self.whole_system(progress)
        return kriging_from(self.model, self.xy, self.error_variance, progress, on_average=True)

    def system(self, kept: Mask, progress: Progress) -> KrigingSystem | None:
        """The kriging system of a subset; None if the subset cannot determine the trend."""
        with suppress(InputError):
            return self._subset(kept).whole_system(progress)
        return None

    def kriging(self, kept: Mask, progress: Progress) -> Kriging | None:
        """The same, but local where that is wanted."""
        with suppress(InputError):
            return self._subset(kept).whole_kriging(progress)
        return None

    def _subset(self, kept: Mask) -> Network:
        return replace(self, xy=self.xy[kept], error_variance=self.error_variance[kept])


class _KrigedVariance(ConditionalVariance):
    def __init__(self, network: Network, targets: Targets) -> None:
        self.size = len(network.xy)
        self.network = network
        self.targets = targets
        self._evaluated: dict[bytes, float] = {}

    def evaluate(self, kept: Mask, progress: Progress) -> float:
        # One subset is asked for from many places: its loss, the totals, the report.
        key = np.packbits(kept).tobytes()
        if key not in self._evaluated:
            self._evaluated[key] = self._variance(kept, progress)
        return self._evaluated[key]

    @abstractmethod
    def _variance(self, kept: Mask, progress: Progress) -> float: ...

    def _solved(
        self, system: KrigingSystem, moments: Floats, variance: float, progress: Progress
    ) -> WholeNetwork:
        model = self.network.model
        self._evaluated[np.packbits(np.ones(self.size, dtype=bool)).tobytes()] = variance
        precision = system.precision(progress)
        return WholeNetwork(precision, moments, variance, model.sill, model.trend_size)


class MapVariance(_KrigedVariance):
    """The weighted mean kriging variance over the targets.

    `evaluation` holds for all the subsets so far.
    """

    evaluation = Evaluation()

    def is_local(self) -> bool:
        return True

    def _variance(self, kept: Mask, progress: Progress) -> float:
        system = self.network.kriging(kept, progress.quiet())
        if system is None:
            return np.inf
        _, variances = system.predict(np.zeros(len(system.xy)), self.targets.xy, progress)
        variance = float(self.targets.weights @ variances)
        self.evaluation = self.evaluation.joined(evaluation_of(system))
        if self.network.is_tiled and not kept.all():
            # A slight loss could be less than the error of two local evaluations.
            return max(variance, self.evaluate(np.ones_like(kept), progress.quiet()))
        return variance

    def in_tiles(self, kept: Mask, progress: Progress, is_rough: bool = False) -> TileCriteria:
        tiler = self.tiler(kept, progress, is_rough)
        return lambda wells: self.tile(tiler.around(wells), len(wells))

    def tiler(
        self, kept: Mask, progress: Progress, is_rough: bool, is_for_estimates: bool = False
    ) -> Tiler:
        network, targets = self.network, self.targets
        return Tiler(
            network.model,
            network.xy,
            targets.xy,
            targets.weights,
            kept,
            is_rough,
            is_for_estimates,
            progress,
        )

    def tile(self, around: Surroundings, size: int) -> TileVariance:
        network, wells = self.network, around.wells
        own = network.xy[wells], network.error_variance[wells]
        places = self.targets.xy[around.targets]
        return TileVariance(network.model, *own, size, places, around.weights)

    def solve_whole_network(self, progress: Progress) -> WholeNetwork:
        system = self.network.whole_system(progress.part(0, 0.1))
        targets = self.targets
        variances = np.empty(len(targets.xy))

        def scaled_weights() -> Iterator[Floats]:
            step = int(np.clip(2 * STEP_WORK // self.size**2, 128, 2048))
            for chunk in slices(len(variances), step, progress.part(0.1, 0.8)):
                weights, variances[chunk] = system.weights(targets.xy[chunk], progress.quiet())
                yield weights * np.sqrt(targets.weights[chunk])

        moments = sum_of_squares(self.size, scaled_weights(), progress)
        return self._solved(
            system, moments, float(targets.weights @ variances), progress.part(0.8, 1)
        )


class MeanVariance(_KrigedVariance):
    """The block-kriging variance of the targets' weighted mean."""

    def _variance(self, kept: Mask, progress: Progress) -> float:
        system = self.network.system(kept, progress.quiet())
        if system is None:
            return np.inf
        return system.block_weights(self.targets.xy, self.targets.weights, progress)[1]

    def solve_whole_network(self, progress: Progress) -> WholeNetwork:
        system = self.network.whole_system(progress.part(0, 0.3))
        targets = self.targets
        weights, variance = system.block_weights(
            targets.xy, targets.weights, progress.part(0.3, 0.5)
        )
        return self._solved(system, np.outer(weights, weights), variance, progress.part(0.5, 1))

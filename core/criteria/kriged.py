"""The `map` and `mean` criteria: kriging variance over targets, and of their mean."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Mask
from ..errors import InputError
from ..geostat.kriging import KrigingSystem
from ..geostat.model import Model
from ..matrices import STEP_WORK, slices, sum_of_squares
from ..progress import Progress
from ..space.targets import Targets
from .variance import ConditionalVariance, WholeNetwork


@dataclass(frozen=True)
class Network:
    """Wells that can be kriged from: their places, model and measurement-error variances."""

    xy: Floats
    model: Model
    error_variance: Floats

    def whole_system(self, progress: Progress) -> KrigingSystem:
        return KrigingSystem(self.model, self.xy, self.error_variance, progress)

    def system(self, kept: Mask, progress: Progress) -> KrigingSystem | None:
        """The kriging system of a subset; None if the subset cannot determine the trend."""
        if kept.sum() < self.model.trend_size:
            return None
        try:
            return KrigingSystem(self.model, self.xy[kept], self.error_variance[kept], progress)
        except InputError:
            return None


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
            system = self.network.system(kept, progress.quiet())
            self._evaluated[key] = np.inf if system is None else self._variance(system, progress)
        return self._evaluated[key]

    @abstractmethod
    def _variance(self, system: KrigingSystem, progress: Progress) -> float: ...

    def _solved(
        self, system: KrigingSystem, moments: Floats, variance: float, progress: Progress
    ) -> WholeNetwork:
        model = self.network.model
        self._evaluated[np.packbits(np.ones(self.size, dtype=bool)).tobytes()] = variance
        precision = system.precision(progress)
        return WholeNetwork(precision, moments, variance, model.sill, model.trend_size)


class MapVariance(_KrigedVariance):
    """The weighted mean kriging variance over the targets."""

    def is_local(self) -> bool:
        return True

    def _variance(self, system: KrigingSystem, progress: Progress) -> float:
        _, variance = system.predict(np.zeros(len(system.xy)), self.targets.xy, progress)
        return float(self.targets.weights @ variance)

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

    def _variance(self, system: KrigingSystem, progress: Progress) -> float:
        return system.block_weights(self.targets.xy, self.targets.weights, progress)[1]

    def solve_whole_network(self, progress: Progress) -> WholeNetwork:
        system = self.network.whole_system(progress.part(0, 0.3))
        targets = self.targets
        weights, variance = system.block_weights(
            targets.xy, targets.weights, progress.part(0.3, 0.5)
        )
        return self._solved(system, np.outer(weights, weights), variance, progress.part(0.5, 1))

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
from ..progress import Progress
from ..space.targets import Targets
from .variance import ConditionalVariance, WholeNetwork

# Multiplications in one step: about a quarter of a second, so that cancelling is prompt.
_STEP_WORK = 2**34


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
        self._network = network
        self._targets = targets
        self._evaluated: dict[bytes, float] = {}

    def evaluate(self, kept: Mask, progress: Progress) -> float:
        # One subset is asked for from many places: its loss, the totals, the report.
        key = np.packbits(kept).tobytes()
        if key not in self._evaluated:
            system = self._network.system(kept, progress.quiet())
            self._evaluated[key] = np.inf if system is None else self._variance(system, progress)
        return self._evaluated[key]

    @abstractmethod
    def _variance(self, system: KrigingSystem, progress: Progress) -> float: ...

    def _solved(
        self, system: KrigingSystem, moments: Floats, variance: float, progress: Progress
    ) -> WholeNetwork:
        model = self._network.model
        self._evaluated[np.packbits(np.ones(self.size, dtype=bool)).tobytes()] = variance
        precision = system.precision(progress)
        return WholeNetwork(precision, moments, variance, model.sill, model.trend_size)


class MapVariance(_KrigedVariance):
    """The weighted mean kriging variance over the targets."""

    def _variance(self, system: KrigingSystem, progress: Progress) -> float:
        _, variance = system.predict(np.zeros(len(system.xy)), self._targets.xy, progress)
        return float(self._targets.weights @ variance)

    def solve_whole_network(self, progress: Progress) -> WholeNetwork:
        system = self._network.whole_system(progress.part(0, 0.1))
        moments, mean_variance = np.zeros((self.size, self.size)), 0.0
        for chunk in self._chunks(progress.part(0.1, 0.8)):
            weights, variance = system.weights(self._targets.xy[chunk], progress.quiet())
            weights *= np.sqrt(self._targets.weights[chunk])
            moments += weights @ weights.T
            mean_variance += float(self._targets.weights[chunk] @ variance)
        return self._solved(system, moments, mean_variance, progress.part(0.8, 1))

    def _chunks(self, progress: Progress) -> Iterator[slice]:
        count = len(self._targets.xy)
        step = int(np.clip(_STEP_WORK // self.size**2, 128, 2048))
        for start in range(0, count, step):
            progress.advance(start / count)
            yield slice(start, start + step)


class MeanVariance(_KrigedVariance):
    """The block-kriging variance of the targets' weighted mean."""

    def _variance(self, system: KrigingSystem, progress: Progress) -> float:
        return system.block_weights(self._targets.xy, self._targets.weights, progress)[1]

    def solve_whole_network(self, progress: Progress) -> WholeNetwork:
        system = self._network.whole_system(progress.part(0, 0.3))
        targets = self._targets
        weights, variance = system.block_weights(
            targets.xy, targets.weights, progress.part(0.3, 0.5)
        )
        return self._solved(system, np.outer(weights, weights), variance, progress.part(0.5, 1))

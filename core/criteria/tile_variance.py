"""The variance of a map as one tile sees it: its own wells, a halo of kept ones, and targets."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..geostat.kriging import KrigingSystem
from ..geostat.model import Model
from ..geostat.neighbourhoods import Neighbourhoods, in_model_space
from ..matrices import product, slices, sum_of_squares
from ..progress import Progress
from .variance import ConditionalVariance, MapState, WholeNetwork

_HALO_WIDTH = 1.0
# A tile answers for the targets of the kept wells that are this near to one of its own.
_NEAREST_KEPT = 4
# Both are this many times as large under a smooth model, where near wells screen far ones less,
# and for estimates, which feel the far wells much more than variances do.
_WIDER = 3
_PROBES = 64
# With few wells kept, a draw of the targets tells them apart as well as all do.
_TARGETS_FOR_A_KEPT_WELL, _TARGETS_ALWAYS_USED = 60, 12_000
_CHUNK_COVARIANCES = 200_000
_FIXED_SEED = 0


@dataclass(frozen=True)
class Surroundings:
    """A tile's own wells come last in `wells`, after the halo."""

    wells: Ints
    targets: Ints
    weights: Floats


class Tiler:
    """Finds the surroundings of any tile, while the kept wells stay as they are."""

    def __init__(
        self,
        model: Model,
        xy: Floats,
        targets_xy: Floats,
        weights: Floats,
        kept: Mask,
        is_for_estimates: bool,
    ) -> None:
        self._points, self._places = (in_model_space(model, own) for own in (xy, targets_xy))
        is_smooth = any(structure.is_smooth for structure in model.structures)
        self._widening = _WIDER if is_smooth or is_for_estimates else 1
        self._kept = np.flatnonzero(kept)
        self._neighbourhoods = Neighbourhoods(self._points[kept])
        self._tree = self._neighbourhoods.tree
        most = max(_TARGETS_ALWAYS_USED, _TARGETS_FOR_A_KEPT_WELL * len(self._kept))
        targets, self._weights = _drawn(weights, most)
        owners = self._tree.query(self._places[targets])[1]
        order = np.argsort(owners, kind="stable")
        self._targets = targets[order]
        self._starts = owners[order].searchsorted(np.arange(len(self._kept) + 1))

    def around(self, own: Ints) -> Surroundings:
        ranks = np.arange(min(self._widening * _NEAREST_KEPT, len(self._kept))) + 1
        near = np.unique(self._tree.query(self._points[own], ranks)[1])
        counts = self._starts[near + 1] - self._starts[near]
        shifts = np.repeat(self._starts[near] - np.cumsum(counts) + counts, counts)
        targets = self._targets[shifts + np.arange(counts.sum())]
        probes = self._places[targets[:: len(targets) // _PROBES + 1]]
        places = np.vstack([self._points[self._kept[near]], probes])
        halo = np.union1d(
            near, self._neighbourhoods.around(places, self._widening * _HALO_WIDTH)[0]
        )
        wells = np.append(np.setdiff1d(self._kept[halo], own, assume_unique=True), own)
        return Surroundings(wells, targets, self._weights[targets])


class TileVariance(ConditionalVariance):
    """Scores the last `size` of the wells at `xy`. The others stay, and are in no table.

    Only its changes mean anything: it stands at the targets' weight times the sill if all stay.
    """

    def __init__(
        self,
        model: Model,
        xy: Floats,
        error_variance: Floats,
        size: int,
        targets_xy: Floats,
        weights: Floats,
    ) -> None:
        self.size = size
        self.model, self.xy, self.error_variance = model, xy, error_variance
        self.targets_xy, self.weights = targets_xy, weights

    def evaluate(self, kept: Mask, progress: Progress) -> float:
        values = np.zeros(len(self.xy))
        own, least = (self.predict(values, k, progress)[1] for k in (kept, np.ones_like(kept)))
        return self._start + float(self.weights @ (own - least))

    def predict(self, values: Floats, kept: Mask, progress: Progress) -> tuple[Floats, Floats]:
        """Krige the targets from the halo and the kept wells."""
        used = np.append(np.ones(len(self.xy) - self.size, dtype=bool), kept)
        system = KrigingSystem(self.model, self.xy[used], self.error_variance[used])
        return system.predict(values[used], self.targets_xy, progress)

    def solve_whole_network(self, progress: Progress) -> WholeNetwork:
        nothing = np.empty((len(self.xy), 0)), np.empty((len(self.weights), 0))
        return self.solve_with_maps(*nothing, progress)[0]

    def solve_with_maps(
        self, values: Floats, full_maps: Floats, progress: Progress
    ) -> tuple[WholeNetwork, MapState]:
        """Also krige `values`, which has a row for the halo's wells too, and set that beside the
        whole network's maps.
        """
        system = KrigingSystem(self.model, self.xy, self.error_variance, progress)
        size, rows = self.size, system.last_rows(self.size, values)

        def weights_and_changes() -> Iterator[Floats]:
            for chunk in slices(len(self.weights), _CHUNK_COVARIANCES // len(self.xy), progress):
                block = product(rows, system.bordered(self.targets_xy[chunk]))
                block[size:] -= full_maps[chunk].T
                yield block * np.sqrt(self.weights[chunk])

        moments = sum_of_squares(len(rows), weights_and_changes(), progress)
        halo = len(self.xy) - size
        own = rows[:, halo : len(self.xy)]
        precision, fewest = (own[:size] + own[:size].T) / 2, self.model.trend_size - halo
        whole = WholeNetwork(precision, moments[:size, :size], self._start, self.model.sill, fewest)
        return whole, MapState(own[size:].T, moments[:size, size:], np.trace(moments[size:, size:]))

    @property
    def _start(self) -> float:
        return self.model.sill * float(self.weights.sum())


def _drawn(weights: Floats, most: int) -> tuple[Ints, Floats]:
    """Return about `most` targets, the weightier more surely, and weights that make up for it."""
    if len(weights) <= most:
        return np.arange(len(weights)), weights
    chances = np.minimum(1.0, most * weights / weights.sum())
    is_drawn = np.random.default_rng(_FIXED_SEED).random(len(weights)) < chances
    return np.flatnonzero(is_drawn), weights / np.where(is_drawn, chances, np.inf)

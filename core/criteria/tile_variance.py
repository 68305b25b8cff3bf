"""The variance of a map as one tile sees it: its own wells, a halo of kept ones, and targets."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.linalg.blas import dgemv

from ..arrays import Floats, Ints, Mask
from ..geostat.kriging import KrigingSystem
from ..geostat.model import Model
from ..geostat.neighbourhoods import Neighbourhoods, in_model_space
from ..matrices import product, slices, sum_of_squares
from ..progress import Progress
from .base import TIE, Moves
from .variance import ConditionalVariance, MapState, VarianceMoves, WholeNetwork

_HALO_WIDTH = 1.0
# A tile answers for the targets of the kept wells that are this near to one of its own.
_NEAREST_KEPT = 4
# Both are this many times as large under a smooth model, where near wells screen far ones less,
# and for estimates, which feel the far wells much more than variances do.
_WIDER = 3
_PROBES = 64
_TARGETS_AT_A_TIME = 100_000
# Of its own targets a kept well needs only so many, or its share of the second number if more.
_TARGETS_FOR_A_KEPT_WELL, _TARGETS_FOR_ALL = 60, 12_000
_ROUGH_SHARE = 0.2
_CHUNK_COVARIANCES = 200_000
_GOLDEN = (5**0.5 - 1) / 2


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
        is_rough: bool,
        is_for_estimates: bool,
        progress: Progress,
    ) -> None:
        self._points, self._places = (in_model_space(model, own) for own in (xy, targets_xy))
        is_smooth = any(structure.is_smooth for structure in model.structures)
        self._widening = _WIDER if is_smooth or is_for_estimates else 1
        self._kept = np.flatnonzero(kept)
        self._neighbourhoods = Neighbourhoods(self._points[kept], progress)
        self._tree = self._neighbourhoods.tree
        chunks = slices(len(weights), _TARGETS_AT_A_TIME, progress.quiet())
        owners = np.concatenate([self._tree.query(self._places[chunk])[1] for chunk in chunks])
        self._weights = _thinned(weights, owners, _ROUGH_SHARE if is_rough else 1.0)
        targets = np.flatnonzero(self._weights)
        self._targets = targets[np.argsort(owners[targets], kind="stable")]
        self._starts = owners[self._targets].searchsorted(np.arange(len(self._kept) + 1))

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

    def track(self, kept: Mask, progress: Progress) -> Moves:
        return _TileMoves(self.whole_network(progress), kept, progress)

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


class _TileMoves(VarianceMoves):
    def best_in_turn(self, is_adding: bool) -> Iterator[tuple[int, float]]:
        """A well moves once, so each pivot needs only its own rows, from the pivots before it."""
        kriging = self._kriging
        wells = np.flatnonzero(kriging.kept != is_adding)
        table, moments = (own.rows(wells)[:, wells] for own in (kriging.table, kriging.moments))
        pivots, own_moments = table.diagonal().copy(), moments.diagonal().copy()
        rows, ratios, halfways = np.empty((3, len(wells), len(wells)))
        most = len(wells) if is_adding else min(len(wells), self._count - self._whole.fewest)
        sign, least = (1.0, 0.0) if is_adding else (-1.0, self._least_precision)
        for turn in range(most):
            changes = np.full(len(wells), np.inf)
            np.divide(-own_moments, pivots, out=changes, where=sign * pivots > least)
            best = changes.min()
            if best == np.inf:
                return
            at = int((changes <= best + TIE * (abs(self.value) + abs(best))).argmax())
            yield int(wells[at]), float(changes[at])
            row, moment = table[at], moments[at]
            if turn:
                row = dgemv(-1.0, rows[:turn].T, ratios[:turn, at], 1.0, row)
                moment = dgemv(-1.0, halfways[:turn].T, ratios[:turn, at], 1.0, moment)
                moment = dgemv(-1.0, ratios[:turn].T, halfways[:turn, at], 1.0, moment)
            rows[turn], ratios[turn] = row, (ratio := row / row[at])
            halfways[turn] = halfway = moment - (moment[at] / 2) * ratio
            pivots -= ratio * row
            own_moments -= 2 * ratio * halfway
            pivots[at] = np.nan


def _thinned(weights: Floats, owners: Ints, share: float) -> Floats:
    """Return weights that are zero for most targets of a well with many, and make up for that.

    Golden steps spread those that stay more evenly than chance would.
    """
    totals = np.maximum(np.bincount(owners, weights)[owners], np.finfo(float).tiny)
    own = _TARGETS_FOR_A_KEPT_WELL * (weights / totals)
    chances = np.minimum(1.0, share * np.maximum(own, _TARGETS_FOR_ALL * weights / weights.sum()))
    stays = np.arange(len(weights)) * _GOLDEN % 1 < chances
    return weights / np.where(stays, chances, np.inf)

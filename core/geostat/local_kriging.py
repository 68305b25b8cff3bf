"""Kriging a large network tile by tile, each from the wells around it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple, Union

import numpy as np

from ..arrays import Floats, Ints
from ..matrices import product
from ..progress import Progress
from ..space.tiles import at_most, cut_tiles
from ..tile_runs import run_tiles
from .evaluation import Evaluation
from .kriging import KrigingSystem, check_size
from .local_trend import trend_weights
from .model import Model
from .neighbourhoods import MOST_NEIGHBOURS, Neighbourhoods, in_model_space
from .settling import Settling
from .trend import checked_trend
from .window import Kriged, SettledTrend, Window

# Above these numbers of wells tiles are quicker than one system: for a mean, and for each place.
MOST_TOGETHER_ON_AVERAGE = 1_500
MOST_TOGETHER = 6_000
_TILE_WELLS = 200
_TILE_PLACES = 1_024
_FIRST_WIDTH = 3.0
_WIDENING = 1.7

_Job = Callable[[Progress], Kriged]


class _Request(NamedTuple):
    """What to krige. `job` is given a tile, the wells near it, and how many of those are inner.

    `from_all` kriges some of the places from one system of all the wells.
    """

    xy: Floats
    tiles: list[Ints]
    job: Callable[[Ints, Ints, int], _Job]
    from_all: Callable[[KrigingSystem, Ints], tuple[Floats, Floats]]


class LocalKriging:
    """Stands in for a `KrigingSystem`, in a time that grows only as the wells and places do.

    A tile's neighbourhood is widened as `Settling` asks; `on_average` allows a looser one.
    `evaluation` tells how that has gone so far.
    """

    def __init__(
        self,
        model: Model,
        xy: Floats,
        error_variance: Floats,
        progress: Progress,
        on_average: bool = False,
    ) -> None:
        check_size(len(xy))
        self.model, self.xy, self.error_variance = model, xy, error_variance
        self._settling = Settling.for_wells(len(xy), on_average)
        self.evaluation = Evaluation(self._settling)
        self._neighbourhoods = Neighbourhoods(in_model_space(model, xy), progress)
        self._well_tiles = cut_tiles(self._neighbourhoods.points, at_most(_TILE_WELLS), progress)
        terms = checked_trend(model.trend, xy)
        self._trend_weights = trend_weights(
            model, terms, xy, error_variance, self._neighbourhoods, self._well_tiles, progress
        )
        self._information = product(self._trend_weights.T, terms.terms(xy))
        self.trend = SettledTrend(terms, np.linalg.inv(np.linalg.cholesky(self._information)))

    def predict(
        self,
        values: Floats,
        targets_xy: Floats,
        progress: Progress | None = None,
        block_size: float = 0.0,
    ) -> tuple[Floats, Floats]:
        """As `KrigingSystem.predict`."""
        progress, residuals = progress or Progress(), self._residuals(values)

        def job(tile: Ints, wells: Ints, inner: int) -> _Job:
            window = self._window(residuals, wells, inner)
            return partial(window.predict, targets_xy[tile], block_size)

        def from_all(system: KrigingSystem, rest: Ints) -> tuple[Floats, Floats]:
            return system.predict(values, targets_xy[rest], progress, block_size)

        tiles = self._tiles_of(targets_xy, progress)
        return self._krige(values, _Request(targets_xy, tiles, job, from_all), progress)

    def leave_one_out(
        self, values: Floats, progress: Progress | None = None
    ) -> tuple[Floats, Floats]:
        """As `KrigingSystem.leave_one_out`."""
        progress, residuals = progress or Progress(), self._residuals(values)

        def job(tile: Ints, wells: Ints, inner: int) -> _Job:
            # In a nest of thousands, a well need not be among its own neighbours.
            missing = np.setdiff1d(tile, wells, assume_unique=True)
            wells = np.append(missing, wells)
            window, order = self._window(residuals, wells, inner + len(missing)), np.argsort(wells)
            return partial(window.leave_out, order[wells.searchsorted(tile, sorter=order)])

        def from_all(system: KrigingSystem, rest: Ints) -> tuple[Floats, Floats]:
            estimate, variance = system.leave_one_out(values, progress)
            return estimate[rest], variance[rest]

        return self._krige(values, _Request(self.xy, self._well_tiles, job, from_all), progress)

    def coefficients(self, values: Floats) -> Floats:
        """The trend of each column of values, by generalised least squares."""
        return np.linalg.solve(self._information, product(self._trend_weights.T, values))

    def _trend_at(self, xy: Floats, values: Floats) -> Floats:
        columns = values.reshape(len(values), -1)
        return product(self.trend.terms.terms(xy), self.coefficients(columns))

    def _residuals(self, values: Floats) -> Floats:
        return values.reshape(len(values), -1) - self._trend_at(self.xy, values)

    def _window(self, residuals: Floats, wells: Ints, inner: int) -> Window:
        own = self.xy[wells], self.error_variance[wells], residuals[wells]
        is_everything = len(wells) == len(self.xy)
        return Window(self.model, self.trend, *own, len(wells) if is_everything else inner)

    def _tiles_of(self, xy: Floats, progress: Progress) -> list[Ints]:
        """Tiles hold few wells as well as few places, or a cluster would swell their windows."""
        count = len(self.xy)

        def balance(tile: Ints) -> Ints | None:
            wells, own = np.split(tile, [tile.searchsorted(count)])
            if len(own) > _TILE_PLACES:
                return own
            return wells if len(own) > 1 and len(wells) > _TILE_WELLS else None

        points = np.vstack([self._neighbourhoods.points, in_model_space(self.model, xy)])
        tiles = cut_tiles(points, balance, progress)
        return [tile[tile >= count] - count for tile in tiles if tile[-1] >= count]

    def _krige(
        self, values: Floats, request: _Request, progress: Progress
    ) -> tuple[Floats, Floats]:
        estimate = self._trend_at(request.xy, values)
        residuals, variance, gains = self._widen(request, estimate.shape[1], progress)
        estimate = (estimate + residuals).reshape(len(request.xy), *values.shape[1:])
        if len(rest := self._settling.for_all_wells(gains)):
            estimate[rest], variance[rest] = request.from_all(self._together(progress), rest)
        if unsettled := self._settling.unsettled(gains):
            self.evaluation = self.evaluation.joined(Evaluation(self._settling, unsettled))
            progress.notice(self.evaluation.shortfall)
        return estimate, variance

    def _widen(self, request: _Request, columns: int, progress: Progress) -> Kriged:
        """Krige the residuals in ever wider windows. Each place is given the gain of its tile."""
        places = in_model_space(self.model, request.xy)
        estimate = np.empty((len(places), columns))
        variance, gains = np.empty((2, len(places)))

        def jobs(tiles: list[Ints], width: float, sent: list[Ints]) -> Iterator[_Job]:
            for tile in tiles:
                progress.check()
                wells, spans_away = self._neighbourhoods.around(places[tile], width)
                if width == _FIRST_WIDTH or len(wells) < MOST_NEIGHBOURS:
                    sent.append(tile)
                    yield request.job(tile, wells, int(spans_away.searchsorted(width / _WIDENING)))

        tiles, width, left = request.tiles, _FIRST_WIDTH, 1.0
        while tiles:
            sent: list[Ints] = []
            step = progress.part(1 - left, 1 - 0.3 * left)
            outcomes = run_tiles(jobs(tiles, width, sent), len(tiles), step)
            for tile, found in zip(sent, outcomes):
                estimate[tile], variance[tile] = found.estimate, found.variance
                gains[tile] = self._settling.tile_gain(found.outer_gain)
            most = self._settling.most_gain(float(gains.mean()))
            tiles = [tile for tile in sent if gains[tile[0]] > most]
            width, left = _WIDENING * width, 0.3 * left
        return Kriged(estimate, variance, gains)

    def _together(self, progress: Progress) -> KrigingSystem:
        return KrigingSystem(self.model, self.xy, self.error_variance, progress.quiet())


Kriging = Union[KrigingSystem, LocalKriging]


def kriging_from(
    model: Model, xy: Floats, error_variance: Floats, progress: Progress, on_average: bool = False
) -> Kriging:
    """One system for all the wells where they are few, and else local neighbourhoods."""
    if len(xy) <= (MOST_TOGETHER_ON_AVERAGE if on_average else MOST_TOGETHER):
        return KrigingSystem(model, xy, error_variance, progress)
    return LocalKriging(model, xy, error_variance, progress, on_average)


def evaluation_of(*systems: Kriging) -> Evaluation:
    """Ask once the systems have kriged."""
    local = (system.evaluation for system in systems if isinstance(system, LocalKriging))
    return Evaluation().joined(*local)

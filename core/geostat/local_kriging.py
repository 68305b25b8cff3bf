"""Kriging a large network tile by tile, each from the wells around it.

A tile's neighbourhood is widened until its outer wells no longer change the variances.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, Union

import numpy as np

from ..arrays import Floats, Ints
from ..cholesky import solve
from ..matrices import product
from ..parallel import run_tiles
from ..percentages import percent
from ..progress import Progress
from ..space.tiles import at_most, cut_tiles
from .kriging import MOST_IN_ONE_SYSTEM, KrigingSystem, check_size, factorised
from .model import Model
from .neighbourhoods import MOST_NEIGHBOURS, Neighbourhoods, in_model_space
from .trend import TrendTerms, checked_trend
from .window import Kriged, SettledTrend, Window

# Above these numbers of wells tiles are quicker than one system: for a mean, and for each place.
MOST_TOGETHER_ON_AVERAGE = 1_500
MOST_TOGETHER = 6_000
_TILE_WELLS = 200
_TILE_PLACES = 1_024
_FIRST_WIDTH = 3.0
_WIDENING = 1.7
_LARGEST_WINDOW = MOST_NEIGHBOURS
# What a window's outer ring may gain; the wells beyond it gain no more. While the mean over all
# places is settled, that over one tile may be larger.
_SETTLED_PLACE, _SETTLED_MEAN, _SETTLED_TILE = 4e-4, 6e-4, 1e-3
# For more wells than one system holds: the same for a tile, and the mean that needs a notice.
_SETTLED_HUGE_TILE, _POOR_TILE, _UNSETTLED_MEAN = 1e-2, 3e-3, 2e-3
# Where a trend is carried far beyond the wells, its error is much of the variance.
_TREND_SEEDS, _TREND_WIDTH = 600, 5.0


class LocalKriging:
    """Stands in for a `KrigingSystem`, in a time that grows only as the wells and places do.

    Each variance is settled, or with `on_average` the mean of each tile's. What will not settle
    is kriged from all the wells if one system can hold them. Otherwise `unsettled` is the share
    that the outer wells of the widest windows still gained.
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
        self.unsettled = 0.0
        self.on_average = on_average or len(xy) > MOST_IN_ONE_SYSTEM
        self._points = in_model_space(model, xy)
        self._neighbourhoods = Neighbourhoods(self._points, progress)
        self._well_tiles = cut_tiles(self._points, at_most(_TILE_WELLS), progress)
        terms = checked_trend(model.trend, xy)
        self._trend_weights = self._weigh_trend(terms, progress)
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
        progress = progress or Progress()
        places = in_model_space(self.model, targets_xy)

        def job(window: Window, wells: Ints, tile: Ints) -> Callable[[Progress], Kriged]:
            return partial(window.predict, targets_xy[tile], block_size)

        def together(rest: Ints) -> tuple[Floats, Floats]:
            return self._together(progress).predict(values, targets_xy[rest], progress, block_size)

        tiles = self._tiles_of(places, progress)
        return self._widen(values, targets_xy, places, tiles, job, together, progress)

    def leave_one_out(
        self, values: Floats, progress: Progress | None = None
    ) -> tuple[Floats, Floats]:
        """As `KrigingSystem.leave_one_out`."""
        progress = progress or Progress()

        def job(window: Window, wells: Ints, tile: Ints) -> Callable[[Progress], Kriged]:
            order = np.argsort(wells)
            return partial(window.leave_out, order[wells.searchsorted(tile, sorter=order)])

        def together(rest: Ints) -> tuple[Floats, Floats]:
            estimate, variance = self._together(progress).leave_one_out(values, progress)
            return estimate[rest], variance[rest]

        return self._widen(values, self.xy, self._points, self._well_tiles, job, together, progress)

    def coefficients(self, values: Floats) -> Floats:
        """The trend of each column of values, by generalised least squares."""
        return np.linalg.solve(self._information, product(self._trend_weights.T, values))

    def _tiles_of(self, places: Floats, progress: Progress) -> list[Ints]:
        """Tiles hold few wells as well as few places, or a cluster would swell their windows."""
        count = len(self._points)

        def balance(tile: Ints) -> Ints | None:
            wells, own = np.split(tile, [tile.searchsorted(count)])
            if len(own) > _TILE_PLACES:
                return own
            return wells if len(own) > 1 and len(wells) > _TILE_WELLS else None

        tiles = cut_tiles(np.vstack([self._points, places]), balance, progress)
        return [tile[tile >= count] - count for tile in tiles if tile[-1] >= count]

    def _widen(
        self,
        values: Floats,
        xy: Floats,
        places: Floats,
        tiles: list[Ints],
        job: Callable[[Window, Ints, Ints], Callable[[Progress], Kriged]],
        together: Callable[[Ints], tuple[Floats, Floats]],
        progress: Progress,
    ) -> tuple[Floats, Floats]:
        columns = values.reshape(len(values), -1)
        coefficients = self.coefficients(columns)
        residuals = columns - product(self.trend.terms.terms(self.xy), coefficients)
        estimate = np.empty((len(xy), columns.shape[1]))
        variance, gain = np.empty(len(xy)), np.full(len(xy), np.inf)

        def jobs(tiles: list[Ints], width: float, sent: list[Ints]) -> Iterator[Any]:
            for tile in tiles:
                progress.check()
                wells, spans_away = self._neighbourhoods.around(places[tile], width)
                inner = int(spans_away.searchsorted(width / _WIDENING))
                if width == _FIRST_WIDTH or len(wells) < _LARGEST_WINDOW:
                    if places is self._points:
                        # In a nest of thousands, a well need not be among its own neighbours.
                        missing = np.setdiff1d(tile, wells, assume_unique=True)
                        wells, inner = np.append(missing, wells), inner + len(missing)
                    own = self.xy[wells], self.error_variance[wells], residuals[wells]
                    inner = len(wells) if len(wells) == len(self.xy) else inner
                    sent.append(tile)
                    yield job(Window(self.model, self.trend, *own, inner), wells, tile)

        width, left = _FIRST_WIDTH, 1.0
        summary, settled = (np.mean, _SETTLED_MEAN) if self.on_average else (np.max, _SETTLED_PLACE)
        while tiles:
            sent: list[Ints] = []
            step = progress.part(1 - left, 1 - 0.3 * left)
            for at, found in enumerate(run_tiles(jobs(tiles, width, sent), len(tiles), step)):
                estimate[sent[at]], variance[sent[at]] = found.estimate, found.variance
                gain[sent[at]] = summary(found.outer_gain)
            most = self._most_gain(settled, float(gain.mean()))
            tiles = [tile for tile in sent if gain[tile[0]] > most]
            width, left = _WIDENING * width, 0.3 * left

        estimate += product(self.trend.terms.terms(xy), coefficients)
        estimate = estimate.reshape(len(xy), *values.shape[1:])
        rest = np.flatnonzero(gain > settled)
        if not len(rest) or (self.on_average and gain.mean() <= _SETTLED_TILE):
            return estimate, variance
        if len(self.xy) <= MOST_IN_ONE_SYSTEM:
            estimate[rest], variance[rest] = together(rest)
        elif gain.mean() > _UNSETTLED_MEAN:
            self.unsettled = max(self.unsettled, float(gain.mean()))
            progress.notice(unsettled_notice(self.unsettled))
        return estimate, variance

    def _most_gain(self, settled: float, mean: float) -> float:
        """A tile whose outer ring gained more than this is widened."""
        if len(self.xy) > MOST_IN_ONE_SYSTEM:
            # Wells so dense make wide windows dear, so only the worst tiles get one.
            return _SETTLED_HUGE_TILE if mean <= _SETTLED_TILE else min(2 * mean, _POOR_TILE)
        return _SETTLED_TILE if self.on_average and mean <= settled else settled

    def _together(self, progress: Progress) -> KrigingSystem:
        return KrigingSystem(self.model, self.xy, self.error_variance, progress.quiet())

    def _weigh_trend(self, terms: TrendTerms, progress: Progress) -> Floats:
        """Return C⁻¹ F by Vecchia's method: each tile, given the wells near it that came before.

        A few hundred wells from all over the network come first.
        """
        seeds = np.argsort(-self._neighbourhoods.spans, kind="stable")[:_TREND_SEEDS]
        is_later = np.ones(len(self.xy), dtype=bool)
        is_later[seeds] = False
        blocks = [seeds, *(tile[is_later[tile]] for tile in self._well_tiles)]
        blocks = [block for block in blocks if len(block)]
        turn = np.empty(len(self.xy), dtype=int)
        for index, block in enumerate(blocks):
            turn[block] = index
        windows = []

        def jobs() -> Iterator[Callable[[Progress], Floats]]:
            for index, block in enumerate(blocks):
                near, _ = self._neighbourhoods.around(self._points[block], _TREND_WIDTH)
                windows.append(np.append(near[turn[near] < index], block))
                own = self.xy[windows[-1]], self.error_variance[windows[-1]]
                yield partial(_trend_weights, self.model, terms, *own, len(block))

        weights = np.zeros((len(self.xy), terms.size))
        for index, part in enumerate(run_tiles(jobs(), len(blocks), progress)):
            weights[windows[index]] += part
        return weights


Kriging = Union[KrigingSystem, LocalKriging]


def kriging_from(
    model: Model, xy: Floats, error_variance: Floats, progress: Progress, on_average: bool = False
) -> Kriging:
    """One system for all the wells where they are few, and else local neighbourhoods."""
    if len(xy) <= (MOST_TOGETHER_ON_AVERAGE if on_average else MOST_TOGETHER):
        return KrigingSystem(model, xy, error_variance, progress)
    return LocalKriging(model, xy, error_variance, progress, on_average)


def unsettled_notice(gain: float) -> str:
    return (
        "This variogram is too smooth for local kriging, or the wells are too dense: the outer "
        f"wells of the neighbourhoods still lower the variance by {percent(gain / (1 + gain))}. "
        "The stated errors hold for these maps, but kriging from all the wells at once would give "
        "smaller ones."
    )


def _trend_weights(
    model: Model,
    terms: TrendTerms,
    xy: Floats,
    error_variance: Floats,
    own: int,
    progress: Progress,
) -> Floats:
    """What the last `own` wells add to C⁻¹ F, beyond the others."""
    lower = factorised(model, xy, error_variance, progress)
    whitened = solve(lower, terms.terms(xy))
    whitened[:-own] = 0
    return solve(lower, whitened, transposed=True)

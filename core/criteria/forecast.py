"""The variance of a model's forecasts, given what the kept wells would read.

Readings and forecasts come as factors (`core/factors.py`), each reading scaled to a noise of 1.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy import linalg

from ..arrays import Floats, Ints, Mask
from ..cholesky import factorise, invert
from ..factors import conditioned, narrowed
from ..matrices import add_product, product, sum_of_squares
from ..progress import Progress
from .base import Criterion, Moves
from .variance import ConditionalVariance, WholeNetwork

# The square tables are many times faster, but only up to this size and this signal over noise.
_MOST_TABLED_WELLS = 3_000
_STRONGEST_TABLED_SIGNAL = 1e3
# A combination of readings with less signal than this explains under 1e-10 of any variance.
_FAINTEST_SIGNAL = 1e-5
_ROWS_AT_ONCE = 128
# Dropping a well magnifies rounding by its signal squared. At this sum the factors are rebuilt.
_MOST_MAGNIFICATION = 1e8
# How many multiplications in a matrix product take as long as handling one number of a table.
_PRODUCT_SPEED = 100


def forecast_criterion(
    readings: Sequence[Floats], forecasts: Floats, progress: Progress
) -> Criterion:
    """The sum of the forecasts' variances. `readings` has the rows of each well."""
    readings = [_essential(rows, progress) for rows in readings]
    if len(readings) <= _MOST_TABLED_WELLS and all(len(rows) == 1 for rows in readings):
        stacked = np.vstack(readings)
        if np.linalg.norm(stacked, axis=1).max() <= _STRONGEST_TABLED_SIGNAL:
            return SingleReadingVariance(stacked, forecasts)
    return SeveralReadingsVariance(readings, forecasts)


def _essential(rows: Floats, progress: Progress) -> Floats:
    """As few rows as tell the same. A long series of heads has few independent parts."""
    progress.check()
    if len(rows) == 1:
        return rows
    _, signals, directions = _decomposed(rows)
    return (signals[:, None] * directions)[: max(1, int(np.sum(signals > _FAINTEST_SIGNAL)))]


def _decomposed(rows: Floats) -> tuple[Floats, Floats, Floats]:
    if len(rows) == 1 and (length := np.linalg.norm(rows)):
        return np.ones((1, 1)), np.array([length]), rows / length
    return linalg.svd(rows, full_matrices=False, check_finite=False, lapack_driver="gesvd")


def _variance(readings: Floats, forecasts: Floats, progress: Progress) -> float:
    quiet, count = progress.quiet(), len(forecasts)
    both = narrowed(np.vstack([forecasts, readings]), quiet)
    return float(np.sum(conditioned(both[:count], both[count:], quiet) ** 2))


class SingleReadingVariance(ConditionalVariance):
    """With one reading at each well, this is simple kriging of the forecasts."""

    def __init__(self, readings: Floats, forecasts: Floats) -> None:
        self.size = len(readings)
        self._readings, self._forecasts = readings, forecasts

    def evaluate(self, kept: Mask, progress: Progress) -> float:
        return _variance(self._readings[kept], self._forecasts, progress)

    def solve_whole_network(self, progress: Progress) -> WholeNetwork:
        quiet = progress.quiet()
        covariance = sum_of_squares(self.size, [self._readings], quiet) + np.eye(self.size)
        factor = factorise(lambda at: covariance[at.start :, at], self.size, quiet)
        cross = product(self._readings, self._forecasts.T)
        weights = linalg.cho_solve((factor, True), cross)
        return WholeNetwork(
            precision=invert(factor, quiet),
            moments=product(weights, weights.T),
            variance=_variance(self._readings, self._forecasts, quiet),
            sill=float(covariance.diagonal().max()),
            fewest=0,
        )


class SeveralReadingsVariance(Criterion):
    """A well brings all of its readings or none. Memory grows with the rows, not their square.

    Wells with about as many rows form a batch, and are filled up with zeros to the same number.
    """

    def __init__(self, readings: Sequence[Floats], forecasts: Floats) -> None:
        self.size, self.forecast_count = len(readings), len(forecasts)
        counts = np.array([len(rows) for rows in readings])
        octaves = np.ceil(np.log2(counts))
        self.batches: list[tuple[Ints, slice]] = []
        self.rows = [slice(0)] * self.size
        end = len(forecasts)
        for octave in np.unique(octaves):
            wells = np.flatnonzero(octaves == octave)
            start, step = end, int(counts[wells].max())
            for well in wells:
                self.rows[well] = slice(end, end + counts[well])
                end += step
            self.batches.append((wells, slice(start, end)))
        self.factor = np.zeros((end, forecasts.shape[1]))
        self.factor[: len(forecasts)] = forecasts
        for rows, own in zip(self.rows, readings):
            self.factor[rows] = own

    def rows_of(self, kept: Mask) -> Ints:
        is_read = np.zeros(len(self.factor), dtype=bool)
        for well in np.flatnonzero(kept):
            is_read[self.rows[well]] = True
        return np.flatnonzero(is_read)

    def evaluate(self, kept: Mask, progress: Progress) -> float:
        forecasts = self.factor[: self.forecast_count]
        return _variance(self.factor[self.rows_of(kept)], forecasts, progress)

    def estimate(self, kept: Mask, progress: Progress) -> float:
        return self.evaluate(kept, progress)

    def track(self, kept: Mask, progress: Progress) -> Moves:
        return _FactorMoves(self, kept, progress)

    def swap_work(self) -> int:
        each = len(self.factor) // self.size
        return len(self.factor) * each * (2 + (self.factor.shape[1] + each) // _PRODUCT_SPEED)


class _FactorMoves(Moves):
    """Carries the factor X of the readings and forecasts, given the kept wells.

    With D a well's own covariance and H its covariance with the forecasts, adding it takes
    trace Hᵀ(I + D)⁻¹H off their variance, and dropping it adds trace Hᵀ(I − D)⁻¹H. A move
    stretches X along that well's own directions, so D and H follow by terms of low rank.
    """

    _own: list[Floats]
    _cross: Floats

    def __init__(self, criterion: SeveralReadingsVariance, kept: Mask, progress: Progress) -> None:
        self._criterion, self._kept = criterion, kept.copy()
        self._forecasts = slice(criterion.forecast_count)
        self._progress = progress.quiet()
        self._rebuild()

    def removals(self) -> Floats:
        return self._explained(self._own, self._cross, -1.0, self._kept)

    def additions(self) -> Floats:
        return -self._explained(self._own, self._cross, 1.0, ~self._kept)

    def swaps(self, leaving: Ints) -> Floats:
        changes = np.empty((len(leaving), len(self._kept)))
        for row, well in zip(changes, leaving):
            self._progress.check()
            _, signals, directions = _decomposed(self._factor[self._criterion.rows[well]])
            regained = product(self._factor, directions.T) * (signals / _scales(signals, -1.0))
            after = self._explained(*self._shifted(regained, 1.0), 1.0, ~self._kept)
            row[:] = np.sum(regained[self._forecasts] ** 2) - after
        return changes

    def remove(self, well: int) -> None:
        self._move(well, -1.0)

    def add(self, well: int) -> None:
        self._move(well, 1.0)

    def _move(self, well: int, sign: float) -> None:
        self._kept[well] = sign > 0
        rows = self._criterion.rows[well]
        shift, scales = self._stretch(rows, sign)
        self._magnification += 1 / scales.min() ** 2
        if self._magnification > _MOST_MAGNIFICATION:
            self._rebuild()
            return
        self._own, self._cross = self._shifted(shift, -sign)
        # The well's own terms would have lost digits to that subtraction.
        factor = self._factor[rows]
        self._cross[rows] = product(factor, self._factor[self._forecasts].T)
        for own, (wells, _) in zip(self._own, self._criterion.batches):
            if well in wells:
                own[wells == well, : len(factor), : len(factor)] = product(factor, factor.T)
        self.value = float(np.sum(self._factor[self._forecasts] ** 2))

    def _stretch(self, rows: slice | Ints, sign: float) -> tuple[Floats, Floats]:
        """Take in some rows, or out. Return the factor of the covariances' change, and scales."""
        mixes, signals, directions = _decomposed(self._factor[rows])
        scales, along = _scales(signals, sign), product(self._factor, directions.T)
        add_product(self._factor, along * (1 / scales - 1), directions)
        self._factor[rows] = product(mixes * (signals / scales), directions)
        return along * (signals / scales), scales

    def _rebuild(self) -> None:
        self._factor, self._magnification = self._criterion.factor.copy(), 0.0
        rows = self._criterion.rows_of(self._kept)
        for start in range(0, len(rows), _ROWS_AT_ONCE):
            self._progress.check()
            self._stretch(rows[start : start + _ROWS_AT_ONCE], 1.0)
        self._own = [np.einsum("wik,wjk->wij", b, b) for b in self._by_well(self._factor)]
        self._cross = product(self._factor, self._factor[self._forecasts].T)
        self.value = float(np.sum(self._factor[self._forecasts] ** 2))

    def _by_well(self, matrix: Floats) -> list[Floats]:
        batches = self._criterion.batches
        return [matrix[rows].reshape(len(wells), -1, matrix.shape[1]) for wells, rows in batches]

    def _shifted(self, shift: Floats, sign: float) -> tuple[list[Floats], Floats]:
        """D and H, with the covariances of the factor `shift` added or taken away."""
        parts = zip(self._own, self._by_well(shift))
        own = [own + sign * (part @ part.transpose(0, 2, 1)) for own, part in parts]
        return own, self._cross + sign * product(shift, shift[self._forecasts].T)

    def _explained(self, own: list[Floats], cross: Floats, sign: float, wanted: Mask) -> Floats:
        explained = np.zeros(len(wanted))
        for block, h, (wells, _) in zip(own, self._by_well(cross), self._criterion.batches):
            block, h = block[wanted[wells]], h[wanted[wells]]
            system = np.eye(block.shape[1]) + sign * block
            solved = h / system if block.shape[1] == 1 else np.linalg.solve(system, h)
            explained[wells[wanted[wells]]] = np.sum(h * solved, axis=(1, 2))
        return explained


def _scales(signals: Floats, sign: float) -> Floats:
    return np.sqrt(np.maximum(1 + sign * signals**2, np.finfo(float).eps))

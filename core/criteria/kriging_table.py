"""The kriging system of a changing subset, in one symmetric table.

With B the inverse kriging matrix of the kept wells, the table T holds -B between kept wells, the
kriging weights between a kept and a dropped well, and the error covariance between dropped
wells. Keeping or dropping well k is then one and the same pivot, T <- T - t t'/d, with t its row
and d its diagonal entry.

Each target has a vector h: its kriging weight at a kept well, and its error covariance with a
dropped one. The moments G are the weighted mean of h h' over the targets, so a pivot changes
their mean variance by -G[k,k]/T[k,k]. Starting from the weights of the whole network, not from
covariances, keeps the condition number from being squared.

Pivots wait in a queue and are applied together, as matrix products.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..matrices import add_product, product, square_part
from ..progress import Progress

_BLOCK = 256


class _DeferredMatrix:
    """A symmetric matrix whose updates (outer products) are queued and subtracted in batches."""

    def __init__(self, matrix: Floats, sign: float, capacity: int, progress: Progress) -> None:
        self._matrix = square_part(matrix, np.arange(len(matrix)), progress)
        self._matrix *= sign
        self._queue = np.empty((2, capacity, len(matrix)))
        self._queued = 0
        self._progress = progress
        self.diagonal = self._matrix.diagonal().copy()

    def row(self, well: int) -> Floats:
        left, right = self._queue[:, : self._queued]
        return self._matrix[well] - np.einsum("q,qn->n", left[:, well], right)

    def rows(self, wells: Ints) -> Floats:
        if len(wells) == 1:
            return self.row(wells[0])[None]
        left, right = self._queue[:, : self._queued]
        rows = self._matrix[wells]
        add_product(rows, left[:, wells].T, right, -1.0)
        return rows

    def subtract(self, left: Floats, right: Floats) -> None:
        if self._queued == self._queue.shape[1]:
            self._apply(*self._queue)
            self._queued = 0
        self._queue[0, self._queued] = left
        self._queue[1, self._queued] = right
        self._queued += 1
        self.diagonal -= left * right

    def set_row(self, well: int, row: Floats) -> None:
        self._queue[:, : self._queued, well] = 0
        self._matrix[well] = self._matrix[:, well] = row
        self.diagonal[well] = row[well]

    def update_block(self, left: Floats, right: Floats, wells: Ints, rows: Floats) -> None:
        """Subtract many products and set many rows at once. The queue must be empty."""
        self._apply(left, right)
        self._matrix[wells] = rows
        self._matrix[:, wells] = rows.T
        self.diagonal = self._matrix.diagonal().copy()

    def narrow(self, wells: Ints) -> None:
        self._matrix = square_part(self._matrix, wells, self._progress)
        self._queue = np.ascontiguousarray(self._queue[:, :, wells])
        self.diagonal = self.diagonal[wells]

    def _apply(self, left: Floats, right: Floats) -> None:
        add_product(self._matrix, left.T, right, -1.0, self._progress)


class KrigingTable:
    """The table T for a subset.

    If the subset cannot determine the trend, so that some well's precision falls to
    `least_precision`, `is_determined` is false and the table is of no use.
    """

    def __init__(
        self, precision: Floats, least_precision: float, kept: Mask, progress: Progress
    ) -> None:
        self.kept = kept.copy()
        self.table = _DeferredMatrix(precision, -1.0, _queue_length(len(kept)), progress)
        self.is_determined = True
        dropped = np.flatnonzero(~kept)
        for start in range(0, len(dropped), _BLOCK):
            wells = dropped[start : start + _BLOCK]
            rows = self.table.rows(wells)
            covariance = error_covariance(-rows[:, wells], least_precision)
            if covariance is None:
                self.is_determined = False
                break
            ratios = product(-covariance, rows)
            new_rows = -ratios
            new_rows[:, wells] = covariance
            self.table.update_block(ratios, rows, wells, new_rows)
            self._follow_block(wells, ratios, covariance)

    def pivot(self, well: int) -> None:
        """Drop a kept well, or keep a dropped one."""
        sign = -1.0 if self.kept[well] else 1.0
        self.kept[well] = sign > 0
        row = self.table.row(well)
        pivot = row[well]
        ratios = row / pivot
        self.table.subtract(ratios, row)
        row = sign * ratios
        row[well] = -1 / pivot
        self.table.set_row(well, row)
        self._follow(well, ratios, pivot, sign)

    def _follow(self, well: int, ratios: Floats, pivot: float, sign: float) -> None:
        """Carry a subclass's data through h <- h - ratios h[well], h[well] <- sign h[well]/d."""

    def _follow_block(self, wells: Ints, ratios: Floats, covariance: Floats) -> None:
        """The same for many wells dropped at once, where h[wells] <- covariance h[wells]."""


class ResidualTable(KrigingTable):
    """Carries the h of the measured values: B z at kept wells, the kriging error at dropped."""

    def __init__(
        self,
        precision: Floats,
        values: Floats,
        least_precision: float,
        kept: Mask,
        progress: Progress,
    ) -> None:
        self.residuals = precision @ (values - values.mean())
        super().__init__(precision, least_precision, kept, progress)

    def _follow(self, well: int, ratios: Floats, pivot: float, sign: float) -> None:
        own = self.residuals[well]
        self.residuals -= own * ratios
        self.residuals[well] = sign * own / pivot

    def _follow_block(self, wells: Ints, ratios: Floats, covariance: Floats) -> None:
        own = self.residuals[wells]
        self.residuals -= own @ ratios
        self.residuals[wells] = covariance @ own


class VarianceTable(KrigingTable):
    """Carries G. `rise` is how far the mean variance is above that of the whole network."""

    def __init__(
        self,
        precision: Floats,
        moments: Floats,
        least_precision: float,
        kept: Mask,
        progress: Progress,
    ) -> None:
        self.moments = _DeferredMatrix(moments, 1.0, 2 * _queue_length(len(kept)), progress)
        self.rise = 0.0
        super().__init__(precision, least_precision, kept, progress)

    def narrow(self, wells: Ints) -> None:
        """Forget all other wells, and number these from 0. A pivot needs only its own row."""
        self.kept = self.kept[wells]
        self.table.narrow(wells)
        self.moments.narrow(wells)

    def _follow(self, well: int, ratios: Floats, pivot: float, sign: float) -> None:
        row = self.moments.row(well)
        own = row[well]
        self.rise -= own / pivot
        halfway = row - (own / 2) * ratios
        self.moments.subtract(ratios, halfway)
        self.moments.subtract(halfway, ratios)
        row = (row - own * ratios) * (sign / pivot)
        row[well] = own / pivot**2
        self.moments.set_row(well, row)

    def _follow_block(self, wells: Ints, ratios: Floats, covariance: Floats) -> None:
        rows = self.moments.rows(wells)
        own = rows[:, wells]
        self.rise += float(np.sum(covariance * own))
        carried = product(own, ratios)
        halfway = rows - carried / 2
        new_rows = product(covariance, rows - carried)
        new_rows[:, wells] = product(product(covariance, own), covariance)
        self.moments.update_block(
            np.vstack([ratios, halfway]), np.vstack([halfway, ratios]), wells, new_rows
        )


def _queue_length(size: int) -> int:
    return int(np.clip(size // 24, 16, 128))


def error_covariance(precision: Floats, least_precision: float) -> Floats | None:
    """Invert the dropped wells' block of the precision; None if the rest cannot predict them."""
    try:
        factor = np.linalg.cholesky(precision)
    except np.linalg.LinAlgError:
        return None
    if (factor.diagonal() ** 2 <= least_precision).any():
        return None
    inverse_factor = np.linalg.inv(factor)
    return product(inverse_factor.T, inverse_factor)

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
from scipy.linalg import lapack
from scipy.linalg.blas import dgemm

from ..arrays import Floats, Ints, Mask
from ..matrices import product
from ..progress import Progress
from .deferred_matrix import DeferredMatrix


class KrigingTable:
    """The table T for a subset.

    If the subset cannot determine the trend, so that some well's precision falls to
    `least_precision`, `is_determined` is false and the table is of no use.
    """

    def __init__(
        self, precision: Floats, least_precision: float, kept: Mask, progress: Progress
    ) -> None:
        self.kept = kept.copy()
        self.table = DeferredMatrix(precision, -1.0, _queue_length(len(kept)), progress)
        self.is_determined = True
        dropped = np.flatnonzero(~kept)
        # A wide block wastes arithmetic, and a narrow one passes over the tables too often.
        block = min(max(len(kept) // 8, 32), 256)
        for start in range(0, len(dropped), block):
            wells = dropped[start : start + block]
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
        self.table.subtract(ratios[None], row[None])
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
        self.moments = DeferredMatrix(moments, 1.0, 2 * _queue_length(len(kept)), progress)
        self.rise = 0.0
        super().__init__(precision, least_precision, kept, progress)

    def swap(self, leaving: int, entering: int) -> None:
        """Both pivots as one, in half the time. A subclass that carries more must replace it.

        With V the inverse of the pair's block of T, and O its block of G, the ratios are V times
        the pair's rows of T. All other rows that are needed are mixtures of the same four.
        """
        self.kept[leaving], self.kept[entering] = False, True
        pair = np.array([leaving, entering])
        rows = np.concatenate([self.table.rows(pair), self.moments.rows(pair)])
        (t0, t1), (_, t2), (o0, o1), (_, o2) = rows.take(pair, axis=1).tolist()
        determinant = t0 * t2 - t1 * t1
        v0, v1, v2 = t2 / determinant, -t1 / determinant, t0 / determinant
        # The entries of O V, and then of V O V.
        a, b, c, d = o0 * v0 + o1 * v1, o0 * v1 + o1 * v2, o1 * v0 + o2 * v1, o1 * v1 + o2 * v2
        w0, w1, w2 = v0 * a + v1 * c, v0 * b + v1 * d, v1 * b + v2 * d
        self.rise -= a + d
        shares = [
            [v0, v1, 0.0, 0.0],  # Two rows of ratios,
            [v1, v2, 0.0, 0.0],
            [-c / 2, -d / 2, 0.0, 1.0],  # of G halfway to its new rows, in reverse,
            [-a / 2, -b / 2, 1.0, 0.0],
            [-v0, -v1, 0.0, 0.0],  # of the new T,
            [v1, v2, 0.0, 0.0],
            [w0, w1, -v0, -v1],  # and of the new G.
            [-w1, -w2, v1, v2],
        ]
        mixed = dgemm(1.0, rows.T, np.array(shares).T).T
        mixed[4:, leaving], mixed[4:, entering] = (-v0, v1, w0, -w1), (v1, -v2, -w1, w2)
        self.table.subtract(mixed[:2], rows[:2])
        self.moments.subtract(mixed[:4], mixed[3::-1])
        self.table.set_row(leaving, mixed[4])
        self.table.set_row(entering, mixed[5])
        self.moments.set_row(leaving, mixed[6])
        self.moments.set_row(entering, mixed[7])

    def narrow(self, wells: Ints) -> None:
        """Forget all other wells, and number these from 0. A pivot needs only its own row."""
        self.kept = self.kept[wells]
        self.table.narrow(wells)
        self.moments.narrow(wells)

    def _follow(self, well: int, ratios: Floats, pivot: float, sign: float) -> None:
        row = self.moments.row(well)
        own = row[well]
        self.rise -= own / pivot
        pair = np.array([ratios, row - (own / 2) * ratios])
        self.moments.subtract(pair, pair[::-1])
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
    if not len(precision):
        return precision
    factor, failure = lapack.dpotrf(precision, lower=1, clean=1)
    if failure or not (factor.diagonal() ** 2 > least_precision).all():
        return None
    inverse_factor = lapack.dtrtri(factor, lower=1, overwrite_c=1)[0]
    return product(inverse_factor.T, inverse_factor)

"""A symmetric matrix whose updates wait in a queue, to be applied as one matrix product.

A search spends its time here, on arrays so small that each call costs more than its arithmetic.
So BLAS is called directly. It sees an array in rows as its transpose.
"""

from __future__ import annotations

import numpy as np
from scipy.linalg.blas import dgemm, dgemv

from ..arrays import Floats, Ints
from ..matrices import add_product, slices, square_part
from ..progress import Progress

_ROWS_COPIED = 512


class DeferredMatrix:
    """It starts as `sign * matrix`. The queue holds `capacity` outer products."""

    def __init__(self, matrix: Floats, sign: float, capacity: int, progress: Progress) -> None:
        self._matrix = np.empty(matrix.shape)
        for rows in slices(len(matrix), _ROWS_COPIED, progress.quiet()):
            np.multiply(matrix[rows], sign, out=self._matrix[rows])
        self._left, self._right = np.empty((2, capacity, len(matrix)))
        self._queued = 0
        self._progress = progress
        self.diagonal = self._matrix.diagonal().copy()

    def row(self, well: int) -> Floats:
        row, queued = self._matrix[well].copy(), self._queued
        if not queued:
            return row
        return dgemv(-1.0, self._right[:queued].T, self._left[:queued, well], 1.0, row)

    def rows(self, wells: Ints) -> Floats:
        if len(wells) == 1:
            return self.row(wells[0])[None]
        rows, queued = self._matrix.take(wells, axis=0), self._queued
        if queued and len(wells):
            left = self._left[:queued].take(wells, axis=1)
            dgemm(-1.0, self._right[:queued].T, left.T, 1.0, rows.T, 0, 1, 1)
        return rows

    def subtract(self, left: Floats, right: Floats) -> None:
        """Subtract `left.T @ right`, for a few rows of each."""
        start = self._queued
        if start + len(left) > len(self._left):
            self._apply(self._left[:start], self._right[:start])
            start = 0
        self._queued = end = start + len(left)
        self._left[start:end] = left
        self._right[start:end] = right
        self.diagonal -= np.add.reduce(left * right)

    def set_row(self, well: int, row: Floats) -> None:
        self._left[:, well] = self._right[:, well] = 0.0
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
        self._left, self._right = self._left.take(wells, axis=1), self._right.take(wells, axis=1)
        self.diagonal = self.diagonal[wells]

    def _apply(self, left: Floats, right: Floats) -> None:
        add_product(self._matrix, left.T, right, -1.0, self._progress)

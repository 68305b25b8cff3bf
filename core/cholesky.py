"""Cholesky factors that can be cancelled: LAPACK whole when small, and by blocks when large."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy.linalg import lapack

from .arrays import Floats
from .matrices import product, slices
from .progress import Progress

LARGEST_WHOLE = 1200
_BLOCK = 192
_NARROWEST_PANEL = 96


def factorise(panel: Callable[[slice], Floats], size: int, progress: Progress) -> Floats:
    """Return L, with L Lᵀ the matrix whose columns `panel` gives from the diagonal down.

    The matrix is never held beside its factor. Raises LinAlgError unless it is positive definite.
    """
    if size <= LARGEST_WHOLE:
        upper = np.empty((size, size))
        # LAPACK reads one triangle, so most of the other is never computed.
        width = max(_NARROWEST_PANEL, size // 6)
        for start in range(0, size, width):
            block = slice(start, min(start + width, size))
            upper[block, start:] = panel(block).T
        return _whole_factor(upper)
    lower = np.zeros((size, size), order="F")
    for block in slices(size, _BLOCK, progress):
        start, width = block.start, block.stop - block.start
        columns = panel(block) - product(lower[start:, :start], lower[block, :start].T)
        corner = _whole_factor(columns[:width])
        lower[block, block] = corner
        lower[block.stop :, block] = solve(corner, columns[width:].T).T
    return lower


def solve(lower: Floats, right: Floats, transposed: bool = False) -> Floats:
    """Return L⁻¹ `right`, or L⁻ᵀ `right`."""
    if not right.size:
        return right
    return lapack.dtrtrs(lower, right, lower=1, trans=int(transposed))[0]


def invert_factor(lower: Floats, progress: Progress) -> Floats:
    """Return L⁻¹."""
    size = len(lower)
    if size <= LARGEST_WHOLE:
        return lapack.dtrtri(lower, lower=1)[0]
    inverse = np.zeros((size, size))
    for block in slices(size, _BLOCK, progress):
        corner = lapack.dtrtri(lower[block, block], lower=1)[0]
        inverse[block, block] = corner
        left = product(-corner, lower[block, : block.start])
        for columns in slices(block.start, 4 * _BLOCK, progress.quiet()):
            filled = slice(columns.start, block.start)
            inverse[block, columns] = product(left[:, filled], inverse[filled, columns])
    return inverse


def invert(lower: Floats, progress: Progress) -> Floats:
    """Return (L Lᵀ)⁻¹."""
    size = len(lower)
    matrix = invert_factor(lower, progress.part(0, 0.5))
    if size <= LARGEST_WHOLE:
        return product(matrix.T, matrix)
    # A block of rows of the product needs only the rows from there down, so it can replace them.
    for block in slices(size, _BLOCK, progress.part(0.5, 1)):
        rows = product(matrix[block.start :, block].T, matrix[block.start :, : block.stop])
        matrix[block, : block.stop] = rows
        matrix[: block.start, block] = rows[:, : block.start].T
    return matrix


def _whole_factor(matrix: Floats) -> Floats:
    lower, failure = lapack.dpotrf(matrix.T, lower=1, clean=1)
    if failure:
        raise np.linalg.LinAlgError("The matrix is not positive definite.")
    return lower

"""Matrix products that are fast inside QGIS, and long work in slices that can be cancelled.

On Linux, QGIS loads GSL's naive CBLAS. numpy's `@` then binds to it and is over ten times slower,
though not in tests, which load numpy's own first. SciPy calls the Fortran routines, which GSL does
not replace. So every product of two sizeable matrices goes through this module.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np
from scipy.linalg.blas import dgemm, dsyrk

from .arrays import Floats, Ints
from .progress import Progress

# Multiplications between two checks for cancelling: about a fifth of a second.
STEP_WORK = 2**33
_ROWS_COPIED = 256


def slices(count: int, size: int, progress: Progress) -> Iterator[slice]:
    """Walk through `count` items in slices, with progress and cancelling."""
    size = max(1, size)
    for start in range(0, count, size):
        progress.advance(start / count)
        yield slice(start, min(start + size, count))


def product(left: Floats, right: Floats, progress: Progress | None = None) -> Floats:
    """Return `left @ right`. With a `progress`, a long product can be cancelled.

    >>> product(np.array([[1.0, 2.0]]), np.array([[3.0, 4.0], [5.0, 6.0]]).T).tolist()
    [[11.0, 17.0]]
    """
    result = np.zeros((len(left), right.shape[1]))
    add_product(result, left, right, progress=progress)
    return result


def add_product(
    total: Floats,
    left: Floats,
    right: Floats,
    factor: float = 1.0,
    progress: Progress | None = None,
) -> None:
    """Add `factor * left @ right` in place to `total`, an array of floats in C order."""
    if not total.size or not right.size:
        return
    if not total.flags.c_contiguous or total.dtype != np.float64:
        raise ValueError("BLAS would add to a copy of this array, not to the array.")
    # Fortran sees an array in rows as its transpose, so it adds rightᵀ leftᵀ to totalᵀ.
    first, is_first_turned = _transposed_for_fortran(right)
    step = len(left) if progress is None else max(64, STEP_WORK // right.size)
    for start in range(0, len(left), step):
        if progress is not None:
            progress.check()
        second, is_second_turned = _transposed_for_fortran(left[start : start + step])
        target = total[start : start + step].T
        dgemm(factor, first, second, 1.0, target, is_first_turned, is_second_turned, True)


def sum_of_squares(size: int, blocks: Iterable[Floats], progress: Progress) -> Floats:
    """Return the sum of `block @ block.T`, in half the work of general products.

    >>> sum_of_squares(2, [np.array([[1.0], [2.0]]), np.eye(2)], Progress()).tolist()
    [[2.0, 2.0], [2.0, 5.0]]
    """
    total = np.zeros((size, size))
    for block in blocks:
        columns, is_turned = _transposed_for_fortran(block.T)
        dsyrk(1.0, columns, 1.0, total.T, is_turned, lower=False, overwrite_c=True)
    for rows in slices(size, _ROWS_COPIED, progress.quiet()):
        total[rows, rows.start :] += np.tril(total[rows.start :, rows], -1).T
    return total


def square_part(matrix: Floats, wells: Ints, progress: Progress) -> Floats:
    """Return a copy of some rows and columns. Even that takes seconds for the largest networks."""
    part = np.empty((len(wells), len(wells)))
    for rows in slices(len(wells), _ROWS_COPIED, progress.quiet()):
        part[rows] = matrix[wells[rows]].take(wells, axis=1)
    return part


def _transposed_for_fortran(matrix: Floats) -> tuple[Floats, bool]:
    """Return an array for the transpose, without a copy if possible, and whether to turn it."""
    is_in_columns = matrix.strides[0] < matrix.strides[1]
    return np.asfortranarray(matrix if is_in_columns else matrix.T), is_in_columns

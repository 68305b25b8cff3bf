"""Large matrix products: fast inside QGIS, and cancellable part way."""

from __future__ import annotations

import numpy as np
from scipy.linalg.blas import dgemm

from ..arrays import Floats
from ..progress import Progress

_ROWS_AT_ONCE = 500


def product(left: Floats, right: Floats, progress: Progress) -> Floats:
    """Return `left @ right`.

    On Linux, QGIS loads GSL's naive CBLAS, which numpy's product then binds to and is ten times
    slower for. SciPy calls the Fortran routine, which GSL does not replace.

    >>> product(np.array([[1.0, 2.0]]), np.array([[3.0, 4.0], [5.0, 6.0]]).T, Progress()).tolist()
    [[11.0, 17.0]]
    """
    result = np.zeros((len(left), right.shape[1]))
    if not right.size:
        return result
    # Fortran sees an array in rows as its transpose, so this forms rightᵀ leftᵀ with no copy.
    is_in_columns = right.flags.f_contiguous
    factor = right if is_in_columns else right.T
    for start in range(0, len(left), _ROWS_AT_ONCE):
        progress.check()
        rows = slice(start, start + _ROWS_AT_ONCE)
        result[rows] = dgemm(1.0, factor, left[rows].T, trans_a=is_in_columns).T
    return result

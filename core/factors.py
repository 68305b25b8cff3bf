"""Covariances held as factors: rows whose products with one another are the covariances.

Working on factors, by orthogonal steps, keeps twice the digits that the covariances would.
"""

from __future__ import annotations

import numpy as np
from scipy.linalg import lapack

from .arrays import Floats
from .matrices import STEP_WORK, slices
from .progress import Progress

_PANEL = 32


def narrowed(factor: Floats, progress: Progress) -> Floats:
    """The same covariances, in no more columns than rows.

    >>> abs(narrowed(np.array([[3.0, 4.0]]), Progress())).tolist()
    [[5.0]]
    """
    rows, columns = factor.shape
    if columns <= rows or not rows:
        return factor[:, :rows]
    return _stacked(np.zeros((rows, rows), order="F"), factor.T, progress).T


def conditioned(factor: Floats, readings: Floats, progress: Progress) -> Floats:
    """The factor once `readings`, each with a noise of 1, are known: F R⁻¹, with RᵀR = I + MᵀM.

    >>> (conditioned(np.array([[2.0]]), np.array([[3.0]]), Progress()) ** 2).round(9).tolist()
    [[0.4]]
    """
    size = factor.shape[1]
    triangle = _stacked(np.eye(size, order="F"), readings, progress.part(0, 0.6))
    result = np.empty(factor.shape)
    for rows in slices(len(factor), STEP_WORK // size**2, progress.part(0.6, 1)):
        result[rows] = lapack.dtrtrs(triangle, factor[rows].T, lower=0, trans=1)[0].T
    return result


def _stacked(triangle: Floats, rows: Floats, progress: Progress) -> Floats:
    """The R of the QR factorisation of `triangle` on top of `rows`. It overwrites `triangle`."""
    size = len(triangle)
    for part in slices(len(rows), max(_PANEL, STEP_WORK // (4 * size**2)), progress):
        triangle = lapack.dtpqrt(0, min(_PANEL, size), triangle, rows[part], overwrite_a=1)[0]
    return triangle

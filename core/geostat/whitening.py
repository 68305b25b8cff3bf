"""Turning values at wells into independent errors of prediction, under one model after another.

Each `whiten` returns the errors of `columns` over their standard deviation, and that deviation.
It raises LinAlgError where the model's covariances are not positive definite.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy.linalg import lapack
from scipy.spatial import cKDTree
from scipy.spatial.distance import cdist, pdist, squareform

from ..arrays import Floats, Ints
from ..cholesky import solve
from ..progress import Progress
from .model import Model, Structure

NEIGHBOURS = 14
# In choosing neighbours, the screens' whole thickness counts as this share of the extent.
_THICKNESS_AS_EXTENT = 0.2
_MOST_WELLS_SCANNED = 15_000
# Slices that fit the processor's cache are several times faster than the whole.
_CACHED_PAIRS = 8192


class ExactWhitener:
    """Predicts each well from all the wells before it."""

    def __init__(self, xy: Floats) -> None:
        self._xy, self._distances = xy, pdist(xy[:, :2])

    def whiten(
        self, model: Model, error_variance: Floats, columns: Floats
    ) -> tuple[Floats, Floats]:
        covariances = _covariances(model, self._distances, lambda s: pdist(s.in_ranges(self._xy)))
        matrix = squareform(covariances, checks=False)
        np.fill_diagonal(matrix, model.sill + error_variance)
        lower, failure = lapack.dpotrf(matrix.T, lower=1, clean=0, overwrite_a=1)
        if failure:
            raise np.linalg.LinAlgError("The matrix is not positive definite.")
        return solve(lower, columns), lower.diagonal().copy()


class NeighbourWhitener:
    """Predicts the wells at the `scored` positions in `order`, each from its nearest neighbours."""

    def __init__(
        self, xy: Floats, order: Ints, scored: Ints, earlier_only: bool, progress: Progress
    ) -> None:
        shuffled = with_depth_stretched(xy)[order]
        # Indices are [member, set], and a set's last member is the well that the others predict.
        self._members = order[_nearest(shuffled, scored, earlier_only, progress)].T.copy()
        # Pairs go down the columns of the lower triangle.
        second, first = np.triu_indices(NEIGHBOURS + 1, 1)
        self._steps = (xy[self._members[first]] - xy[self._members[second]]).reshape(
            -1, xy.shape[1]
        )
        self._distances = np.linalg.norm(self._steps[:, :2], axis=1)

    def whiten(
        self, model: Model, error_variance: Floats, columns: Floats
    ) -> tuple[Floats, Floats]:
        covariances = _covariances(
            model, self._distances, lambda s: np.linalg.norm(s.in_ranges(self._steps), axis=1)
        )
        pairs = covariances.reshape(-1, self._members.shape[1])
        lower = _factors(model.sill + error_variance[self._members], pairs)

        # The last row of each inverse factor, by back substitution in all the sets at once.
        last = np.zeros(self._members.shape)
        last[-1] = 1 / lower[-1, -1]
        for at in reversed(range(NEIGHBOURS)):
            last[at] = -np.einsum("is,is->s", last[at + 1 :], lower[at, at + 1 :]) / lower[at, at]
        errors = last.T[:, None, :] @ columns.take(self._members.T, axis=0)
        return errors[:, 0], lower[-1, -1].copy()


def with_depth_stretched(xy: Floats) -> Floats:
    """Places in which to look for neighbours, before any vertical range is known."""
    if xy.shape[1] == 2:
        return xy
    extent = np.hypot(*np.ptp(xy[:, :2], axis=0))
    return xy * [1, 1, _THICKNESS_AS_EXTENT * extent / (np.ptp(xy[:, 2]) or 1.0)]


def _covariances(model: Model, distances: Floats, lags_of: Callable[[Structure], Floats]) -> Floats:
    """For each pair. `lags_of` measures the pairs in ranges, where direction or depth matters."""
    total = np.zeros(len(distances))
    for part in model.structures:
        is_round = part.ratio == 1 and part.vertical_range is None
        lags = distances / part.range if is_round else lags_of(part)
        for start in range(0, len(total), _CACHED_PAIRS):
            some = slice(start, start + _CACHED_PAIRS)
            total[some] += part.sill * part.correlation(lags[some])
    return total


def _factors(variances: Floats, pairs: Floats) -> Floats:
    """Cholesky factors [column, row, set], a column of every set at a time.

    LAPACK takes the sets one by one, and spends most of its time on starting.
    """
    size, start = len(variances), 0
    lower = np.empty((size, *variances.shape))
    for at in range(size):
        column, below = lower[at, at:], size - at - 1
        column[0], column[1:] = variances[at], pairs[start : start + below]
        start += below
        column -= np.einsum("crs,cs->rs", lower[:at, at:], lower[:at, at])
        if not (column[0] > 0).all():
            raise np.linalg.LinAlgError("A matrix is not positive definite.")
        column /= np.sqrt(column[0])
    return lower


def _nearest(places: Floats, scored: Ints, earlier_only: bool, progress: Progress) -> Ints:
    """Return a row for each scored place: its nearest neighbours, and then itself."""
    tree = cKDTree(places, balanced_tree=False) if len(places) > _MOST_WELLS_SCANNED else None
    members = np.empty((len(scored), NEIGHBOURS + 1), dtype=int)
    for row, position in enumerate(scored):
        progress.check()
        count, near = position if earlier_only else len(places), np.empty(0, dtype=int)
        if tree is not None and count > _MOST_WELLS_SCANNED:
            # The places are shuffled, so enough of these nearly always come earlier.
            near = tree.query(places[position], 3 * NEIGHBOURS * len(places) // count)[1]
            near = near[(near < count) & (near != position)]
        if len(near) < NEIGHBOURS:
            distances = cdist(places[position : position + 1], places[:count], "sqeuclidean")[0]
            distances[position : position + 1] = np.inf
            near = np.argpartition(distances, NEIGHBOURS - 1)
        members[row] = [*near[:NEIGHBOURS], position]
    return members

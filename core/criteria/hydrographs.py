"""The `hydrographs` criterion: how well the dropped wells' series follow from the kept ones."""

from __future__ import annotations

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from ..arrays import Floats, Mask
from ..cholesky import factorise, invert
from ..progress import Progress
from .variance import ConditionalVariance, WholeNetwork


class HydrographVariance(ConditionalVariance):
    """The weighted mean variance of every well's series given the kept ones, which count zero."""

    def __init__(self, covariance: Floats, weights: Floats) -> None:
        self.size = len(covariance)
        self._covariance = covariance
        self._weights = weights / weights.sum()

    def evaluate(self, kept: Mask, progress: Progress) -> float:
        if not kept.any():
            return np.inf
        cross = self._covariance[np.ix_(kept, ~kept)]
        solved = cho_solve(cho_factor(self._covariance[np.ix_(kept, kept)]), cross)
        variance = self._covariance.diagonal()[~kept] - np.sum(cross * solved, axis=0)
        return float(self._weights[~kept] @ variance)

    def solve_whole_network(self, progress: Progress) -> WholeNetwork:
        factor = factorise(lambda at: self._covariance[at.start :, at], self.size, progress.quiet())
        return WholeNetwork(
            precision=invert(factor, progress.quiet()),
            moments=np.diag(self._weights),
            variance=0.0,
            sill=float(self._covariance.diagonal().max()),
            fewest=1,
        )

"""The error in modelled heads that lasts: from a wrong transmissivity, boundary or recharge."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import linalg, optimize
from scipy.spatial.distance import cdist

from ...arrays import Floats, Ints
from ...progress import Progress
from ..model.measured import HeadMisfit

# The prior standard deviation of each parameter's logarithm. It only matters with few heads.
_PRIOR_SPREADS = np.array([2.0, 2.0, 1.0, 2.0])


@dataclass(frozen=True)
class LastingError:
    """Four independent parts, with variances in m².

    The error from ln T counts `scale` times. `offset` is common to the whole aquifer, `regional`
    has the correlation exp(−distance / `length`), and `local` is a well's or a place's own.
    """

    scale: float = 1.0
    offset: float = 0.0
    regional: float = 0.0
    length: float = 1.0
    local: float = 0.0

    def between(self, from_transmissivity: Floats, distances: Floats) -> Floats:
        """The covariance without the local part."""
        regional = self.regional * np.exp(-distances / self.length)
        return self.scale * from_transmissivity + self.offset + regional


def fit_lasting_error(
    misfit: HeadMisfit, covariance: Floats, cells: Ints, size: float, progress: Progress
) -> LastingError:
    """Return the most probable parts, given the misfit at the wells.

    `covariance` is that of the cells' heads from ln T, and `size` the aquifer's in metres.
    """
    known, measured = misfit.is_known, misfit.measured
    residuals, xy = misfit.residuals[known], measured.wells.xy[known]
    from_transmissivity, distances = covariance[np.ix_(cells[known], cells[known])], cdist(xy, xy)
    square = max(misfit.root_mean_square**2, 1e-6)
    survey = measured.errors[known] ** 2 + 1e-8 * square
    guess = np.log([1.0, square / 2, size / 4, square / 50])

    def error_of(logarithms: Floats) -> LastingError:
        scale, regional, length, local = np.exp(logarithms).tolist()
        return LastingError(scale, float(residuals.mean() ** 2), regional, length, local)

    def surprise(logarithms: Floats) -> float:
        progress.check()
        error = error_of(logarithms)
        among = error.between(from_transmissivity, distances)
        among += np.diag(error.local + survey + 1e-10 * among.diagonal())
        root = linalg.cholesky(among, lower=True, check_finite=False)
        whitened = linalg.solve_triangular(root, residuals, lower=True, check_finite=False)
        prior = (((logarithms - guess) / _PRIOR_SPREADS) ** 2).sum()
        return float(np.log(root.diagonal()).sum() + ((whitened**2).sum() + prior) / 2)

    bounds = np.column_stack([guess - [25, 12, 6, 12], guess + [8, 6, 3, 8]])
    found = optimize.minimize(
        surprise, guess, method="L-BFGS-B", bounds=bounds, options={"eps": 1e-5}
    )
    return error_of(found.x)

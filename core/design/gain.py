"""The fictitious-point map: what one more well would bring, wherever it stood."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats
from ..criteria.kriged import Network
from ..matrices import add_product, product, slices
from ..progress import Progress
from ..space.targets import Targets

_CHUNK = 1_000


def variance_reductions(
    network: Network, targets: Targets, xy: Floats, error_variance: float, progress: Progress
) -> Floats:
    """Return how far the targets' mean variance would fall with a new well at each of `xy`.

    A well at x lowers the variance at t by e(x, t)² / v(x), where v is the kriging variance of
    its reading and e the covariance of the two kriging errors. With weights λ and covariances c
    to the wells, whose own matrix is K: e(x, t) = C(x, t) − λₓ·cₜ − λₜ·(cₓ − K λₓ).
    """
    model, wells, quiet = network.model, network.xy, progress.quiet()
    system = network.whole_system(quiet)
    between = model.covariance(wells, wells)
    between[np.diag_indices(len(wells))] += model.nugget + network.error_variance
    gains, count = np.zeros(len(xy)), len(targets.xy)
    for block in slices(count, 4 * _CHUNK, quiet):
        step = progress.part(block.start / count, min(block.stop / count, 1))
        target_weights, _ = system.weights(targets.xy[block], quiet)
        target_covariances = model.covariance(wells, targets.xy[block])
        for chunk in slices(len(xy), min(_CHUNK, 10**6 // len(wells)), step):
            weights, variance = system.weights(xy[chunk], quiet)
            unexplained = model.covariance(wells, xy[chunk]) - product(between, weights, quiet)
            errors = model.covariance(xy[chunk], targets.xy[block])
            add_product(errors, weights.T, target_covariances, -1.0, quiet)
            add_product(errors, unexplained.T, target_weights, -1.0, quiet)
            noise = np.maximum(variance + error_variance, 1e-12 * model.sill)
            gains[chunk] += errors**2 @ targets.weights[block] / noise
    return gains

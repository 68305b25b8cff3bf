"""How wells vary together over time, estimated despite gaps."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from ..arrays import Floats, Mask
from ..matrices import product
from ..progress import Progress
from .prior import spreads, standardised

# The share of a short record's variance that no other well is trusted to explain.
OWN_SHARE = 0.5

_ROUNDS = 4


@dataclass(frozen=True)
class Moments:
    """Each well's mean over time, and the covariance between wells."""

    means: Floats
    covariance: Floats

    def rebuild(self, values: Floats, kept: Mask, progress: Progress) -> Floats:
        """Estimate every well in each period (column) from the kept wells read in that period."""
        anomalies = values - self.means[:, None]
        loads = np.zeros(values.shape)
        for period, anomaly in enumerate(anomalies.T):
            progress.check()
            read = np.flatnonzero(kept & np.isfinite(anomaly))
            if len(read):
                block = self.covariance[np.ix_(read, read)]
                loads[read, period] = lapack.dposv(block, anomaly[read])[1]
        return self.means[:, None] + product(self.covariance, loads)


def estimate_moments(
    values: Floats, prior: Floats, shrinkage: float, progress: Progress, rounds: int = _ROUNDS
) -> Moments:
    """Expectation maximisation, shrunk toward the correlations `prior` in every round.

    Each well (row) needs a reading. A few rounds, started from the prior, rebuild unseen periods
    as well as a converged estimate does.
    """
    scale, scores = spreads(values), standardised(values)
    offsets, covariance = np.zeros(len(values)), prior
    for done in range(rounds):
        step = progress.part(done / rounds, (done + 1) / rounds)
        filled, doubt = _expect(scores - offsets[:, None], covariance, step)
        shift = filled.mean(axis=1)
        offsets, filled = offsets + shift, filled - shift[:, None]
        sample = (product(filled, filled.T) + (doubt + doubt.T) / 2) / values.shape[1]
        covariance = (1 - shrinkage) * sample + shrinkage * prior
    means = np.nanmean(values, axis=1) + scale * offsets
    return Moments(means, covariance * np.outer(scale, scale))


def add_short_records(
    covariance: Floats, is_long: Mask, prior: Floats, values: Floats, progress: Progress
) -> Floats:
    """Extend the covariance of the long records to all wells.

    A well with a short record varies as much as the typical well, or as its own readings if that
    is more. It follows its neighbours as `prior` says, but for `OWN_SHARE` of its variance.
    """
    long, short = np.flatnonzero(is_long), np.flatnonzero(~is_long)
    scale = np.empty(len(is_long))
    scale[long] = np.sqrt(np.diag(covariance))
    own = np.ma.masked_invalid(values[short]).std(axis=1).filled(0.0)
    scale[short] = np.maximum(own, np.median(scale[long]))

    between = prior[np.ix_(short, long)]
    weights = product(between, _inverse(prior[np.ix_(long, long)]), progress)
    correlations = covariance / np.outer(scale[long], scale[long])
    across = product(weights, correlations, progress)
    among = prior[np.ix_(short, short)] + product(across - between, weights.T, progress)
    trust = np.sqrt((1 - OWN_SHARE) / np.diag(among))

    full = np.empty(prior.shape)
    full[np.ix_(long, long)] = correlations
    full[np.ix_(short, long)] = across * trust[:, None]
    full[np.ix_(long, short)] = across.T * trust
    full[np.ix_(short, short)] = (among + among.T) / 2 * np.outer(trust, trust)
    np.fill_diagonal(full, 1.0)
    return full * np.outer(scale, scale)


def _expect(anomalies: Floats, covariance: Floats, progress: Progress) -> tuple[Floats, Floats]:
    """Return the anomalies with gaps filled, and the summed covariance of the fillings' errors.

    Each period inverts the smaller block: that of its gaps in the precision matrix, or that of
    its readings in the covariance.
    """
    observed = np.isfinite(anomalies)
    filled = np.nan_to_num(anomalies)
    is_sparse = observed.mean(axis=0) < 0.5
    doubt, explained = np.zeros(covariance.shape), np.zeros(covariance.shape)
    precision = _inverse(covariance)
    pulls = product(precision, filled)
    loads = np.zeros(filled.shape)
    for period, is_read in enumerate(observed.T):
        progress.advance(period / len(is_sparse))
        wells = np.flatnonzero(is_read if is_sparse[period] else ~is_read)
        block = np.ix_(wells, wells)
        if is_sparse[period]:
            inverse = _inverse(covariance[block])
            loads[wells, period] = inverse @ filled[wells, period]
            explained[block] += inverse
        else:
            inverse = _inverse(precision[block])
            filled[wells, period] = -inverse @ pulls[wells, period]
            doubt[block] += inverse
    if is_sparse.any():
        filled[:, is_sparse] = product(covariance, loads[:, is_sparse])
        doubt += is_sparse.sum() * covariance
        doubt -= product(product(covariance, explained, progress), covariance, progress)
    return filled, doubt


def _inverse(matrix: Floats) -> Floats:
    """Invert a positive definite matrix, in a third of the work of a general one."""
    if not len(matrix):
        return matrix
    factor, failed = lapack.dpotrf(matrix, lower=True)
    if failed:
        return np.linalg.pinv(matrix, hermitian=True)
    lower = lapack.dpotri(factor, lower=True, overwrite_c=True)[0]
    inverse = lower + lower.T
    np.fill_diagonal(inverse, np.diag(lower))
    return inverse

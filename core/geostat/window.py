"""Kriging from a few hundred wells of a large network, whose trend all its wells have settled."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..cholesky import solve
from ..matrices import product, slices
from ..progress import Progress
from .kriging import Support, factorised
from .model import Model
from .trend import TrendTerms

_CHUNK_COVARIANCES = 200_000


class SettledTrend(NamedTuple):
    """With F the terms at all the wells, `to_basis` whitens their information: Fᵀ C⁻¹ F."""

    terms: TrendTerms
    to_basis: Floats


class Kriged(NamedTuple):
    """`outer_gain` is the share of each variance that the window's outer wells changed."""

    estimate: Floats
    variance: Floats
    outer_gain: Floats


@dataclass(frozen=True)
class Window:
    """Simple kriging of `residuals` from the trend. A variance counts the trend's own error.

    The wells after the first `inner` form an outer ring. Where that adds nothing, the window is
    wide enough.
    """

    model: Model
    trend: SettledTrend
    xy: Floats
    error_variance: Floats
    residuals: Floats
    inner: int

    def predict(self, places: Floats, block_size: float, progress: Progress) -> Kriged:
        lower, basis, data = self._whitened(progress)
        support = Support(self.model, self.trend.terms, self.xy, block_size)
        estimate = np.empty((len(places), data.shape[1]))
        variance, gain = np.empty((2, len(places)))
        for chunk in slices(len(places), _CHUNK_COVARIANCES // len(self.xy), progress):
            covariances, terms = support.at(places[chunk], progress)
            a = solve(lower, covariances)
            d = product(self.trend.to_basis, terms) - product(basis.T, a)
            estimate[chunk] = product(a.T, data)
            variance[chunk] = np.maximum(support.variance - _squares(a) + _squares(d), 0.0)
            outer = a[self.inner :]
            inner_d = d + product(basis[self.inner :].T, outer)
            gain[chunk] = _squares(outer) + np.abs(_squares(inner_d) - _squares(d))
        return Kriged(estimate, variance, gain / np.maximum(variance, 1e-12 * self.model.sill))

    def leave_out(self, wells: Ints, progress: Progress) -> Kriged:
        """Krige each of the window's `wells` from all the others."""
        lower, basis, data = self._whitened(progress)
        a = solve(lower, np.eye(len(self.xy))[:, wells])
        known_trend = _squares(a)
        precision = known_trend - _squares(product(basis.T, a))
        variance = 1 / np.where(precision > 1e-11 * known_trend, precision, np.nan)
        estimate = self.residuals[wells] - product(a.T, data) * variance[:, None]
        return Kriged(estimate, variance, _squares(a[self.inner :]) / known_trend)

    def _whitened(self, progress: Progress) -> tuple[Floats, Floats, Floats]:
        lower = factorised(self.model, self.xy, self.error_variance, progress.quiet())
        terms = product(self.trend.terms.terms(self.xy), self.trend.to_basis.T)
        return lower, solve(lower, terms), solve(lower, self.residuals)


def _squares(columns: Floats) -> Floats:
    return np.einsum("ij,ij->j", columns, columns)

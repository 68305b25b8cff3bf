"""One kriging system for all uses: points, blocks and leave-one-out, with or without a trend."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Floats
from ..cholesky import factorise, invert, invert_factor, solve
from ..errors import InputError
from ..matrices import add_product, product, slices
from ..progress import Progress
from ..quantities import significant
from .model import Model
from .trend import TrendTerms, checked_trend

MOST_WELLS = 500_000
MOST_IN_ONE_SYSTEM = 15_000
NUGGET_FLOOR = 1e-6
# What is done between two checks for cancelling.
_CHUNK_COVARIANCES = 500_000
_CHUNK_OPERATIONS = 2e10


class KrigingSystem:
    """Kriging from one set of wells. Values and results are on the model's transformed scale.

    With C = L Lᵀ the wells' covariance, F their trend terms and L⁻¹F = Q R, a target with
    covariances c and trend terms f has a = L⁻¹c and d = R⁻ᵀf − Qᵀa. Its weights are L⁻ᵀ(a + Q d),
    and its variance is sill − a·a + d·d.

    The nugget is noise at each well, so a target on a well is not given that well's exact value.
    Wells and targets may both have an elevation as a third coordinate; blocks are then level.

    >>> system = KrigingSystem(Model(nugget=2.0), np.array([[0.0, 0.0], [10.0, 0.0]]))
    >>> weights, variance = system.weights(np.array([[3.0, 4.0]]))
    >>> weights.round(6).tolist(), variance.round(6).tolist()
    ([[0.5], [0.5]], [3.0])
    """

    def __init__(
        self,
        model: Model,
        xy: Floats,
        error_variance: Floats | None = None,
        progress: Progress | None = None,
    ) -> None:
        check_one_system(len(xy))
        self.model = model
        self.xy = xy
        self._trend = checked_trend(model.trend, xy)
        self._lower = factorised(model, xy, error_variance, progress or Progress())
        self._basis, triangle = np.linalg.qr(solve(self._lower, self._trend.terms(xy)))
        self._to_basis = np.linalg.inv(triangle).T

    def weights(
        self, targets_xy: Floats, progress: Progress | None = None
    ) -> tuple[Floats, Floats]:
        """Return the weights [well, target], and each target's variance with the nugget."""
        weights = np.empty((len(self.xy), len(targets_xy)), order="F")
        variance = np.empty(len(targets_xy))
        progress, points = progress or Progress(), Support(self.model, self._trend, self.xy)
        for chunk in slices(len(targets_xy), self._chunk_size(), progress):
            covariances, terms = points.at(targets_xy[chunk], progress)
            whitened, variance[chunk] = self._solve(covariances, terms, points.variance)
            weights[:, chunk] = solve(self._lower, whitened, transposed=True)
        return weights, variance

    def block_weights(
        self, points_xy: Floats, point_weights: Floats, progress: Progress | None = None
    ) -> tuple[Floats, float]:
        """Return the weights and variance of a weighted mean, in which the nugget averages out."""
        progress = progress or Progress()
        shares = point_weights / point_weights.sum()
        covariances = np.zeros(len(self.xy))
        for chunk in slices(len(shares), _CHUNK_COVARIANCES // len(self.xy), progress.quiet()):
            covariances += self.model.covariance(self.xy, points_xy[chunk]) @ shares[chunk]
        terms = shares @ self._trend.terms(points_xy)
        own = block_variance(self.model, points_xy, shares, progress)
        whitened, variance = self._solve(covariances[:, None], terms[:, None], own)
        return solve(self._lower, whitened, transposed=True)[:, 0], float(variance[0])

    def predict(
        self,
        values: Floats,
        targets_xy: Floats,
        progress: Progress | None = None,
        block_size: float = 0.0,
    ) -> tuple[Floats, Floats]:
        """Return the estimate and variance at points, or of the mean over squares around them.

        `values` may have a column for each of several surfaces.
        """
        support = Support(self.model, self._trend, self.xy, block_size)
        data = solve(self._lower, values)
        estimate = np.empty((len(targets_xy), *values.shape[1:]))
        variance = np.empty(len(targets_xy))
        progress = progress or Progress()
        for chunk in slices(len(targets_xy), self._chunk_size(), progress):
            covariances, terms = support.at(targets_xy[chunk], progress)
            whitened, variance[chunk] = self._solve(covariances, terms, support.variance)
            estimate[chunk] = whitened.T @ data
        return estimate, variance

    def precision(self, progress: Progress | None = None) -> Floats:
        """Return the wells' block of the inverse of the matrix bordered by the trend."""
        progress = progress or Progress()
        matrix = invert(self._lower, progress)
        trend_part = solve(self._lower, self._basis, transposed=True)
        add_product(matrix, trend_part, trend_part.T, -1.0)
        return matrix

    def last_rows(self, count: int, values: Floats) -> Floats:
        """Return the last wells' rows of the inverse of the matrix bordered by the trend.

        Times `bordered`, they give those wells' weights, for much less work than all the weights.
        A further row for each column of `values` gives its estimates in the same way.
        """
        size = len(self.xy)
        whitened = np.zeros((size, count))
        whitened[-count:] = invert_factor(self._lower[-count:, -count:], Progress())
        whitened = np.hstack([whitened, solve(self._lower, values)]).copy()
        along_trend = product(self._basis.T, whitened)
        add_product(whitened, self._basis, along_trend, -1.0)
        to_wells = solve(self._lower, whitened, transposed=True)
        return np.hstack([to_wells.T, product(along_trend.T, self._to_basis)])

    def bordered(self, targets_xy: Floats) -> Floats:
        """Return a column for each target: its covariances with the wells, and its trend terms."""
        parts = self.model.covariance(self.xy, targets_xy), self._trend.terms(targets_xy).T
        return np.vstack(parts)

    def leave_one_out(
        self, values: Floats, progress: Progress | None = None
    ) -> tuple[Floats, Floats]:
        """Return each well's estimate from all the others, and the variance of its error.

        The variance includes the well's own measurement error. Both are NaN for a well without
        which the trend cannot be estimated.
        """
        inverse = invert_factor(self._lower, progress or Progress())
        known_mean = np.einsum("ij,ij->j", inverse, inverse)
        diagonal = known_mean - np.sum(product(self._basis.T, inverse) ** 2, axis=0)
        variance = 1 / np.where(diagonal > 1e-11 * known_mean, diagonal, np.nan)
        data = inverse @ (values - values.mean())
        data -= self._basis @ (self._basis.T @ data)
        return values - (data @ inverse) * variance, variance

    def _chunk_size(self) -> int:
        count = len(self.xy)
        return int(min(max(_CHUNK_COVARIANCES / count, 800), _CHUNK_OPERATIONS / count**2))

    def _solve(self, covariances: Floats, terms: Floats, own: float) -> tuple[Floats, Floats]:
        a = solve(self._lower, covariances)
        d = self._to_basis @ terms - product(self._basis.T, a)
        variance = own - np.einsum("ij,ij->j", a, a) + np.einsum("ij,ij->j", d, d)
        add_product(a.T, d.T, self._basis.T)
        return a, np.maximum(variance, 0.0)


class Support:
    """What is estimated from wells at `xy`: points, or the means over squares around them."""

    def __init__(
        self, model: Model, trend: TrendTerms, xy: Floats, block_size: float = 0.0
    ) -> None:
        self._model, self._trend, self._xy = model, trend, xy
        self.variance, self._square = model.sill, []
        if block_size:
            offsets, shares = _square(block_size, xy.shape[1])
            self.variance = block_variance(model, offsets, shares, Progress())
            self._square = list(zip(offsets, shares))

    def at(self, places: Floats, progress: Progress) -> tuple[Floats, Floats]:
        """Return the covariances [well, place] and the trend's terms [term, place]."""
        if not self._square:
            return self._model.covariance(places, self._xy).T, self._trend.terms(places).T
        covariances = np.zeros((len(places), len(self._xy)))
        terms = np.zeros((len(places), self._trend.size))
        for offset, share in self._square:
            progress.check()
            covariances += share * self._model.covariance(places + offset, self._xy)
            terms += share * self._trend.terms(places + offset)
        return covariances.T, terms.T


def factorised(
    model: Model, xy: Floats, error_variance: Floats | None, progress: Progress
) -> Floats:
    """Return L, with L Lᵀ the covariance of the wells' readings."""
    noise = _noise(model, len(xy), error_variance)

    def panel(block: slice) -> Floats:
        columns = model.covariance(xy[block], xy[block.start :]).T
        diagonal = np.arange(block.stop - block.start)
        columns[diagonal, diagonal] += noise[block]
        return columns

    try:
        return factorise(panel, len(xy), progress)
    except np.linalg.LinAlgError:
        raise InputError(
            "The kriging equations have no stable solution: under this variogram some wells "
            "are exact duplicates of others.",
            "Add a small nugget to the variogram.",
        ) from None


def check_size(count: int) -> None:
    """Refuse at once a network that would not fit in an ordinary computer's memory."""
    if count > MOST_WELLS:
        raise InputError(
            f"There are {count:,} wells, and the limit is {MOST_WELLS:,}.",
            "Work on one aquifer or region at a time.",
        )


def check_one_system(count: int) -> None:
    if count > MOST_IN_ONE_SYSTEM:
        raise InputError(
            f"There are {count:,} wells, and one kriging system takes at most "
            f"{MOST_IN_ONE_SYSTEM:,}.",
            "Work on one aquifer or region at a time.",
        )


def block_variance(model: Model, points_xy: Floats, shares: Floats, progress: Progress) -> float:
    """Return the variance of a weighted mean of points, before any well is known."""
    total = 0.0
    for chunk in slices(len(shares), _CHUNK_COVARIANCES // len(shares), progress):
        # By symmetry, the points after this chunk count twice and those before it not at all.
        counts = np.concatenate([shares[chunk], 2 * shares[chunk.stop :]])
        covariances = model.covariance(points_xy[chunk], points_xy[chunk.start :])
        total += float(shares[chunk] @ covariances @ counts)
    return total


def with_nugget_floor(
    model: Model, xy: Floats, error_variance: Floats | None, progress: Progress
) -> Model:
    """Raise the nugget to a millionth of the sill if the equations would be nearly singular."""
    floor = significant(NUGGET_FLOOR * (model.sill - model.nugget), 12)
    noise = _noise(model, len(xy), error_variance)
    if len(xy) < 2 or noise.min() >= 0.999 * floor:
        return model
    distinct = noise.copy()
    for structure in model.structures:
        places = replace(structure, ratio=1.0).in_ranges(xy - xy[0])
        unlike = 1 - structure.correlation(cKDTree(places).query(places, k=2)[0][:, 1])
        # A smooth structure can make many wells dependent although no two are nearly equal.
        distinct += structure.sill * (unlike * (unlike > 0.5) if structure.is_smooth else unlike)
    if distinct.min() >= floor:
        return model
    progress.notice(
        f"The nugget was raised to {floor:.3g}, a millionth of the sill, because under this "
        "variogram some wells are near duplicates of others."
    )
    return replace(model, nugget=floor)


def _noise(model: Model, count: int, error_variance: Floats | None) -> Floats:
    errors = np.zeros(count) if error_variance is None else np.nan_to_num(error_variance)
    return model.nugget + errors


def _square(side: float, dimensions: int) -> tuple[Floats, Floats]:
    """Offsets and shares that average over a square: 4 × 4 Gauss points, as in gstat."""
    nodes, weights = np.polynomial.legendre.leggauss(4)
    x, y = np.meshgrid(nodes * side / 2, nodes * side / 2)
    offsets = np.pad(np.column_stack([x.ravel(), y.ravel()]), [(0, 0), (0, dimensions - 2)])
    return offsets, np.outer(weights, weights).ravel() / 4

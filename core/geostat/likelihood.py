"""The restricted likelihood of a model: exact for hundreds of wells, approximate for thousands."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..progress import Progress
from .kriging import KrigingSystem
from .model import Model
from .sample import Sample
from .trend import TrendTerms
from .whitening import NEIGHBOURS, ExactWhitener, NeighbourWhitener

MOST_EXACT_WELLS = 500
MOST_TERMS = 2000
_MOST_REMEMBERED = 128


@dataclass(frozen=True)
class _Whitened:
    """Trend terms and scores, made independent: the factor R of their QR decomposition."""

    triangle: Floats
    log_determinant: float
    count: int


class Likelihood:
    """Scores models on one sample.

    Beyond `MOST_EXACT_WELLS` it follows Vecchia: the wells are shuffled, and each is predicted
    from its nearest predecessors only. At most `MOST_TERMS` of those predictions are scored, the
    early ones, which span long distances, among them.
    """

    def __init__(self, sample: Sample, progress: Progress) -> None:
        self.sample = sample
        self.is_exact = len(sample) <= MOST_EXACT_WELLS
        self._progress = progress
        # Rounding makes ties between neighbours fall the same way wherever the origin is.
        self._xy = np.round(sample.xy - sample.xy[0], 6)
        self._unit = float(sample.scores.std())
        standardised = (sample.scores - sample.scores.mean()) / self._unit
        terms = TrendTerms.around("quadratic", self._xy).terms(self._xy)
        self._columns = np.column_stack([terms, standardised])
        self._whitened: dict[object, tuple[Floats, Floats]] = {}
        self._whitener: ExactWhitener | NeighbourWhitener
        if self.is_exact:
            self._whitener = ExactWhitener(self._xy)
        else:
            order = np.random.default_rng(0).permutation(len(sample))
            scored = _scored_positions(len(sample))
            self._whitener = NeighbourWhitener(self._xy, order, scored, True, progress)
            self._all_round = NeighbourWhitener(self._xy, order, scored, False, progress)

    def deviance(self, model: Model) -> float:
        """Return −2 ln L, less a constant that depends on the sample and the trend alone."""
        fixed, squares, _ = self._parts(model, with_errors=True)
        return fixed + squares

    def profiled(self, model: Model) -> tuple[float, float]:
        """Return the lowest deviance of any multiple of a model, and that multiple.

        This closed form holds only without measurement errors, so they are left out.
        """
        fixed, squares, freedom = self._parts(model, with_errors=False)
        factor = max(squares / freedom, 1e-300)
        return fixed + freedom * (math.log(factor) + 1), factor

    def leave_one_out(self, model: Model) -> tuple[Floats, Floats]:
        """Return errors and their variances; for many wells, of some, from their neighbours."""
        sample = self.sample
        if self.is_exact:
            system = KrigingSystem(model, self._xy, sample.error_variance)
            estimate, variance = system.leave_one_out(sample.scores)
            return sample.scores - estimate, variance
        size = model.trend_size
        columns = self._columns[:, [*range(size), -1]]
        triangle = self._whiten(model, with_errors=True).triangle
        slopes = np.linalg.solve(triangle[:size, :size], triangle[:size, size])
        left = (columns[:, -1:] - columns[:, :-1] @ slopes[:, None]) * self._unit
        z_scores, sd = self._all_round.whiten(model, sample.error_variance, left)
        return z_scores[:, 0] * sd, sd**2

    def _parts(self, model: Model, with_errors: bool) -> tuple[float, float, int]:
        self._progress.check()
        size = model.trend_size
        try:
            whitened = self._whiten(model, with_errors)
        except np.linalg.LinAlgError:
            return math.inf, 1.0, 1
        diagonal = np.abs(np.diag(whitened.triangle))
        freedom = whitened.count - size
        fixed = whitened.log_determinant + 2 * np.log(diagonal[:size]).sum()
        # Counting variances in the sample's own makes the deviance the same in any unit.
        fixed -= 2 * freedom * math.log(self._unit)
        return float(fixed), float(diagonal[size] * self._unit) ** 2, freedom

    def _whiten(self, model: Model, with_errors: bool) -> _Whitened:
        # The fits with and without a trend start from the same models, so they share this work.
        key = model.nugget, model.structures, with_errors
        if key not in self._whitened:
            if len(self._whitened) == _MOST_REMEMBERED:
                self._whitened.clear()
            errors = self.sample.error_variance * with_errors
            self._whitened[key] = self._whitener.whiten(model, errors, self._columns)
        independent, sd = self._whitened[key]
        triangle = np.linalg.qr(independent[:, [*range(model.trend_size), -1]])[1]
        return _Whitened(triangle, 2 * np.log(sd).sum(), len(sd))


def _scored_positions(count: int) -> Ints:
    if count <= MOST_TERMS:
        return np.arange(NEIGHBOURS, count)
    early = MOST_TERMS // 10
    later = np.linspace(early, count - 1, MOST_TERMS - early).astype(int)
    return np.concatenate([np.arange(NEIGHBOURS, early), later])

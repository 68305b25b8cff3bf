"""Forecasts as linear functions of readings, and their errors once some readings are known."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..factors import conditioned, narrowed
from ..matrices import product
from ..progress import Progress


@dataclass(frozen=True)
class LinearModel:
    """The rows are the forecasts, then each well's `counts` readings, each with a noise of 1.

    `factor` gives the covariances from which the forecasts are updated. `unseen` is the factor
    of the errors that this leaves in other members of an ensemble; without it, `factor` is true.
    """

    factor: Floats
    unseen: Floats | None
    forecast_count: int
    counts: Ints

    @classmethod
    def of_members(
        cls, members: Floats, is_unseen: Mask, forecast_count: int, counts: Ints
    ) -> LinearModel:
        seen = members[:, ~is_unseen]
        mean = seen.mean(axis=1, keepdims=True)
        unseen = (members[:, is_unseen] - mean) / np.sqrt(max(is_unseen.sum(), 1))
        factor = (seen - mean) / np.sqrt(seen.shape[1] - 1)
        return cls(factor, unseen if is_unseen.any() else None, forecast_count, counts)

    @property
    def variances(self) -> Floats:
        """Each forecast's mean squared error."""
        errors = self.factor if self.unseen is None else self.unseen
        return np.sum(errors[: self.forecast_count] ** 2, axis=1)

    @property
    def readings(self) -> list[Floats]:
        return np.split(self.factor, self._starts)[1:]

    def noisier(self, times: float) -> LinearModel:
        """The same, with the readings' errors so many times as large."""
        scales = np.where(np.arange(len(self.factor)) < self.forecast_count, 1, 1 / times)[:, None]
        unseen = None if self.unseen is None else self.unseen * scales
        return LinearModel(self.factor * scales, unseen, self.forecast_count, self.counts)

    def given(self, read: Ints, others: Ints, progress: Progress) -> LinearModel:
        """The model of the wells `others`, once the wells `read` are read."""
        rows = np.concatenate(
            [np.arange(self.forecast_count), self._rows(others), self._rows(read)]
        )
        size = self.forecast_count + int(self.counts[others].sum())
        factor = narrowed(self.factor[rows], progress.part(0, 0.4))
        wanted = factor[:size] if self.unseen is None else factor
        after = conditioned(wanted, factor[size:], progress.part(0.4, 0.9))
        unseen = None
        if self.unseen is not None:
            # The update is after[:size] @ gain times the readings, and carries their noise too.
            gain, before = after[size:].T, self.unseen[rows]
            left = before[:size] - product(after[:size], product(gain, before[size:]))
            noise = product(after[:size], narrowed(gain, progress.quiet()))
            unseen = narrowed(np.hstack([left, noise]), progress.quiet())
        factor = narrowed(after[:size], progress.part(0.9, 1))
        return LinearModel(factor, unseen, self.forecast_count, self.counts[others])

    def variances_given(self, kept: Mask, progress: Progress) -> Floats:
        return self.given(np.flatnonzero(kept), np.arange(0), progress.quiet()).variances

    def variances_with_each(self, progress: Progress) -> Floats:
        """A row for each well, when it alone is read."""
        variances = np.empty((len(self.counts), self.forecast_count))
        for well in range(len(variances)):
            progress.advance(well / len(variances))
            variances[well] = self.given(np.array([well]), np.arange(0), progress.quiet()).variances
        return variances

    def variances_without_each(self, progress: Progress) -> Floats:
        """A row for each well, when all the others are read. Halving shares out the work."""
        if len(self.counts) == 1:
            return self.variances[None]
        first, second = np.array_split(np.arange(len(self.counts)), 2)
        quiet = progress.quiet()
        halves = (self.given(*pair, quiet) for pair in ((second, first), (first, second)))
        return np.vstack([half.variances_without_each(quiet) for half in halves])

    @cached_property
    def _starts(self) -> Ints:
        return self.forecast_count + np.cumsum(self.counts) - self.counts

    def _rows(self, wells: Ints) -> Ints:
        counts = self.counts[wells]
        offsets = self._starts[wells] - (np.cumsum(counts) - counts)
        return np.repeat(offsets, counts) + np.arange(counts.sum())

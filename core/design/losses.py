"""What each map loses."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Columns, Floats, Mask
from ..progress import Progress
from .surfaces import Surface

# With no nugget and every target on a well, a variance is no more than this share: rounding.
EXACT = 1e-12


@dataclass(frozen=True)
class Loss:
    """Variances are on the kriged scale; `rmse`, at the dropped wells, is in the values' unit."""

    surface: Surface
    kept_count: int
    variance_full: float
    variance: float
    rmse: float

    @property
    def error_rise(self) -> float:
        return error_rise(self.variance, self.variance_full)


def error_rise(variance: float, variance_full: float) -> float:
    """The relative rise of the standard error, the root of the mean variance; NaN if from zero.

    >>> round(error_rise(1.21, 1.0), 6), error_rise(1.21, 1e-16), error_rise(0.0, 0.0)
    (0.1, nan, 0.0)
    """
    if variance <= variance_full:
        return 0.0
    return math.sqrt(variance / variance_full) - 1 if variance_full > EXACT * variance else math.nan


def measure_loss(surface: Surface, kept: Mask, predicted: Floats, progress: Progress) -> Loss:
    """`kept` and `predicted` have an entry for each well of the whole network."""
    own = kept[surface.members]
    errors = (predicted[surface.members] - surface.values)[~own]
    errors = errors[np.isfinite(errors)]
    return Loss(
        surface,
        int(own.sum()),
        surface.variance.evaluate(np.ones_like(own), progress.part(0, 0.5)),
        surface.variance.evaluate(own, progress.part(0.5, 1)),
        math.sqrt(np.mean(errors**2)) if len(errors) else math.nan,
    )


def loss_columns(losses: Sequence[Loss]) -> Columns:
    return {
        "analyte": np.array([loss.surface.variable.name for loss in losses], dtype=object),
        "group": np.array([loss.surface.group.name or None for loss in losses], dtype=object),
        "wells": np.array([len(loss.surface.members) for loss in losses], dtype=int),
        "kept": np.array([loss.kept_count for loss in losses], dtype=int),
        "var_full": np.array([loss.variance_full for loss in losses]),
        "var_kept": np.array([loss.variance for loss in losses]),
        "rise_pct": np.array([100 * loss.error_rise for loss in losses]),
        "rmse": np.array([loss.rmse for loss in losses]),
        "variogram": np.array([loss.surface.model.text for loss in losses], dtype=object),
    }

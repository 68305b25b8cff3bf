"""What the kept wells say about each well: its kriged value, and how sure that is."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Mask
from ..errors import InputError
from ..geostat.transforms import NORMAL_95
from ..progress import Progress
from .surfaces import Surface

# The variogram has the say of this many wells in the width of the limits.
_PRIOR_WELLS = 1


class Prediction(NamedTuple):
    """For each well, in the values' unit. From `low` to `high` are the 95% limits."""

    estimate: Floats
    sd: Floats
    low: Floats
    high: Floats


def predict_wells(surfaces: Sequence[Surface], kept: Mask, progress: Progress) -> Prediction:
    """Krige one variable at every well from the kept wells; a kept well from the other kept ones.

    All is NaN, with a notice, where the kept wells cannot be kriged.
    """
    estimates, errors, low, high = np.full((4, len(kept)), np.nan)
    for surface in surfaces:
        used = surface.sample.subset(surface.sampled(kept))
        unpredicted = f"{surface.name} is not predicted from the kept wells."
        if len(used) < surface.model.trend_size:
            progress.notice(f"{unpredicted} Too few of them have a value.")
            continue
        try:
            system = used.system(surface.model, progress.quiet(), surface.group.is_tiled)
        except InputError as error:
            progress.notice(f"{unpredicted} {error.cause}")
            continue
        score, variance = system.predict(used.scores, surface.network.xy, progress.quiet())
        score[used.wells], variance[used.wells] = system.leave_one_out(
            used.scores, progress.quiet()
        )
        variance[used.wells] = np.maximum(variance[used.wells] - used.error_variance, 0)
        estimates[surface.members] = used.scale.back(score)
        errors[surface.members] = used.scale.back_sd(score, variance)
        margin = NORMAL_95 * np.sqrt(_observed_variance(surface, kept, score, variance))
        low[surface.members], high[surface.members] = map(
            used.scale.back, (score - margin, score + margin)
        )
    variable = surfaces[0].variable if surfaces else None
    if variable is not None and variable.cannot_be_negative:
        estimates, low, high = np.maximum([estimates, low, high], 0)
    if variable is not None and variable.plume is not None:
        # The floor stands for anything below it.
        low[low <= variable.plume.floor] = 0
    return Prediction(estimates, errors, low, high)


def _observed_variance(surface: Surface, kept: Mask, scores: Floats, variance: Floats) -> Floats:
    """For a plume, the variance of one reading about its estimate. Otherwise the kriging variance.

    The wells of a plume are dropped because they are predicted well, so the variogram overstates
    their errors. It is scaled to the errors seen, for the kept and the dropped wells apart.
    """
    plume = surface.variable.plume
    if plume is None or surface.model.transform != "log":
        return variance
    squares = (np.log(surface.values) - scores) ** 2 / np.where(variance > 0, variance, np.nan)
    observed = variance.copy()
    # At the floor an error cannot show.
    is_telling = np.isfinite(squares) & (surface.values > plume.floor)
    for wells in (kept[surface.members], ~kept[surface.members]):
        seen = squares[wells & is_telling]
        observed[wells] *= (seen.sum() + _PRIOR_WELLS) / (len(seen) + _PRIOR_WELLS)
    return observed + plume.scatter(surface.members)


def likeliest_classes(chances_above: Sequence[Floats]) -> np.ndarray:
    """Return the likeliest class, from 1, given the kriged chance of exceeding each cut-off.

    >>> likeliest_classes([np.array([0.1, 0.9, 1.2]), np.array([0.2, 0.1, 0.8])]).tolist()
    [1, 2, 3]
    """
    above = np.clip(chances_above, 0, 1)
    # Chances kriged apart can be out of order. Average the upward and the downward correction.
    above = (np.minimum.accumulate(above) + np.maximum.accumulate(above[::-1])[::-1]) / 2
    chances = -np.diff(above, axis=0, prepend=1, append=0)
    return np.ma.array(chances.argmax(axis=0) + 1, mask=np.isnan(above).any(axis=0))

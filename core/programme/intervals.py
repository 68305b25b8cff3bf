"""Each well's interval today and by its own record, in a form that a calendar can hold."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Mask
from ..phrases import counted, name_some
from ..progress import Progress
from ..series.schedules import SamplingFrequency
from ..series.thinning import in_words
from .calendar import SHARED_INTERVALS

# For a well in use whose record shows no interval. A shorter one would inflate the saving.
_ASSUMED = 12.0
_REGULAR = np.array([*SHARED_INTERVALS, 48, 60, 120], dtype=float)


@dataclass(frozen=True)
class Intervals:
    """In months. `now` is NaN for a well that is not sampled today, but is protected.

    `advised` is what a well's own record allows, and `reasons` say why. It `is_guarded` if a
    standard set it.
    """

    now: Floats
    advised: Floats
    is_guarded: Mask
    reasons: np.ndarray

    @property
    def is_urgent(self) -> Mask:
        """Whether a well's own record calls for more samples than it gets."""
        return self.advised < np.nan_to_num(self.now)


def settle_intervals(frequency: SamplingFrequency, progress: Progress) -> Intervals:
    """Fill in the intervals that the record does not show, and round the irregular ones."""
    ids, present, own = frequency.wells.ids, frequency.present_intervals, frequency.intervals
    is_guarded = np.array([bool(f and f.advice.is_guarded) for f in frequency.deciding])
    now, advised, reasons = present.copy(), own.copy(), frequency.reasons.copy()

    is_unknown = frequency.is_current & np.isnan(present)
    now[is_unknown], advised[is_unknown] = _ASSUMED, np.fmin(own[is_unknown], _ASSUMED)
    assumed = f"Its record shows no interval yet, so {in_words(_ASSUMED)} is assumed."
    reasons[is_unknown & np.isnan(own)] = assumed
    if is_unknown.any():
        progress.notice(
            f"The record shows no interval for {counted(int(is_unknown.sum()), 'well')} in use "
            f"({name_some(ids[is_unknown])}). Each counts as one visit a year today."
        )

    irregular = np.flatnonzero(frequency.is_current & (present > 1) & ~np.isin(present, _REGULAR))
    for well in irregular:
        now[well] = _regular(present[well], own[well], is_guarded[well])
        taken = f"Its visits are irregular, about {in_words(present[well])}; that counts as "
        reason = reasons[well]
        if own[well] == present[well]:
            advised[well] = now[well]
            reason = reason.replace(in_words(present[well]), in_words(now[well]), 1)
        reasons[well] = f"{reason} {taken}{in_words(now[well])}."
    if len(irregular):
        progress.notice(
            f"Visited irregularly, and put on the nearest regular interval: "
            f"{counted(len(irregular), 'well')} ({name_some(ids[irregular])})."
        )

    stopped = ~frequency.is_current
    now[stopped], advised[stopped] = np.nan, _ASSUMED
    reasons[stopped] = f"It is not sampled today; sample it {in_words(_ASSUMED)} to begin with."
    return Intervals(now, advised, is_guarded, reasons)


def _regular(present: float, advised: float, is_guarded: bool) -> float:
    """The nearest regular interval that keeps the advice's direction, and is safe if it holds.

    >>> _regular(9, 9, False), _regular(9, 9, True), _regular(17, 18, False)
    (12.0, 6.0, 18.0)
    """
    allowed = _REGULAR[present > _REGULAR] if is_guarded and advised == present else _REGULAR
    nearest = allowed[np.abs(np.log(allowed / present)).argmin()]
    if advised == present:
        return float(nearest)
    return float(min(nearest, advised) if advised > present else max(nearest, advised))

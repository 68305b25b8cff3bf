"""Each well's interval today and by its own record, in a form that a calendar can hold."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Mask
from ..design.study import Study
from ..phrases import counted, name_some
from ..progress import Progress
from ..quantities import DAYS_PER_YEAR
from ..series.activity import sampling_dates
from ..series.findings import Finding
from ..series.schedules import SamplingFrequency
from ..series.standards import is_level
from ..series.thinning import in_words
from .calendar import SHARED_INTERVALS

# For a well in use whose record shows no interval. A shorter one would inflate the saving.
_ASSUMED = 12.0
_NEARLY_MONTHLY = 0.6
_MISSED_VISITS = 3
_LONGEST_STEP = 4
_SEASONS_SHOW = 3.0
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


def settle_intervals(
    frequency: SamplingFrequency, study: Study, record_end: np.datetime64, progress: Progress
) -> Intervals:
    """Correct today's intervals, make them regular, and limit how far each is relaxed at once."""
    ids, reasons = frequency.wells.ids, frequency.reasons.copy()
    is_guarded = np.array([bool(f and f.advice.is_guarded) for f in frequency.deciding])
    present, own = frequency.present_intervals.copy(), frequency.intervals.copy()

    waited = _months_since_last_visit(study, record_end)
    lapsed = np.flatnonzero(frequency.is_current & (waited > _MISSED_VISITS * present + 1))
    for well in lapsed:
        slower = float(_REGULAR[waited[well] >= _REGULAR].max())
        reasons[well] = (
            f"Its run of visits {in_words(present[well])} stopped {waited[well]:.0f} months before "
            f"the record ends, so today it counts as sampled {in_words(slower)}."
        )
        if present[well] <= own[well] <= slower:
            own[well] = slower
        else:
            reasons[well] += f" {frequency.reasons[well]}"
        present[well] = slower
    if len(lapsed):
        progress.notice(
            "A run of frequent visits has stopped, and is not counted in today's cost: "
            f"{name_some(ids[lapsed])}."
        )
    now, advised = present.copy(), own.copy()

    is_unknown = frequency.is_current & np.isnan(present)
    now[is_unknown], advised[is_unknown] = _ASSUMED, np.fmin(own[is_unknown], _ASSUMED)
    assumed = f"Its record shows no interval yet, so {in_words(_ASSUMED)} is assumed."
    reasons[is_unknown & np.isnan(own)] = assumed
    if is_unknown.any():
        progress.notice(
            f"The record shows no interval for {counted(int(is_unknown.sum()), 'well')} in use "
            f"({name_some(ids[is_unknown])}). Each counts as one visit a year today."
        )

    irregular = np.flatnonzero(
        frequency.is_current & (present > _NEARLY_MONTHLY) & ~np.isin(present, _REGULAR)
    )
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

    for well in np.flatnonzero(advised > now):
        longest, cause = _longest_step(frequency.by_well[well], now[well], study)
        if longest < advised[well]:
            allowed = f"its trend alone would allow {in_words(advised[well])}"
            advised[well] = longest
            reasons[well] = f"Sample {in_words(longest)}, as {cause}; {allowed}."

    stopped = ~frequency.is_current
    now[stopped], advised[stopped] = np.nan, _ASSUMED
    reasons[stopped] = f"It is not sampled today; sample it {in_words(_ASSUMED)} to begin with."
    return Intervals(now, advised, is_guarded, reasons)


def _months_since_last_visit(study: Study, end: np.datetime64) -> Floats:
    dates = sampling_dates(study.analytes)
    days = [(end - own[-1]).astype(float) if len(own) else np.nan for own in dates]
    return 12 * np.array(days) / DAYS_PER_YEAR


def _longest_step(findings: Sequence[Finding], now: float, study: Study) -> tuple[float, str]:
    """The thinning test sees only the long trend. These limits guard what it does not see."""
    well = findings[0].well
    for plume in study.plumes:
        if plume.standard is None and plume.exceeds[well]:
            return now, f"it is in the plume of {plume.name}, for which no standard is given"
    if any(each.is_seasonal and is_level(each.analyte) for each in findings):
        seasonal = max(now, _SEASONS_SHOW)
        if seasonal <= _LONGEST_STEP * now:
            return seasonal, "its level swings with the seasons"
    longest = _REGULAR[_LONGEST_STEP * now >= _REGULAR].max(initial=now)
    return float(longest), f"no interval grows more than {_LONGEST_STEP} times at once"


def _regular(present: float, advised: float, is_guarded: bool) -> float:
    """The nearest regular interval that keeps the advice's direction, and is safe if it holds.

    >>> _regular(9, 9, False), _regular(9, 9, True), _regular(17, 18, False)
    (12.0, 6.0, 18.0)
    """
    is_held = is_guarded and advised == present
    allowed = _REGULAR[max(present, 1) >= _REGULAR] if is_held else _REGULAR
    nearest = allowed[np.abs(np.log(allowed / present)).argmin()]
    if advised == present:
        return float(nearest)
    return float(min(nearest, advised) if advised > present else max(nearest, advised))

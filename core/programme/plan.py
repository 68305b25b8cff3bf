"""How often each kept well is sampled, given the wells that it stands in for."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..design.study import Study
from ..phrases import name_some
from ..series.findings import LESS_OFTEN, MORE_OFTEN, UNCHANGED, change_of
from ..series.thinning import in_words
from .intervals import Intervals

DROP, IDLE = "drop", "idle"
ACTIONS = (UNCHANGED, LESS_OFTEN, MORE_OFTEN, DROP, IDLE)
# A dropped well's monthly visits follow up its own readings, which no other well can do.
_SHORTEST_HANDED_ON = 3.0


@dataclass(frozen=True)
class Plan:
    """An entry for each well in use. Intervals are in months, and NaN for no visits.

    `advised` is what a well's own record allows. Where `months` is shorter, the well is protected
    or stands in for others.
    """

    kept: Mask
    stand_ins: Ints
    months_now: Floats
    advised: Floats
    months: Floats
    actions: np.ndarray
    reasons: np.ndarray

    def count(self, action: str) -> int:
        return int(np.sum(self.actions == action))


def plan_programme(
    study: Study, intervals: Intervals, kept: Mask, stand_ins: Ints, reasons: np.ndarray
) -> Plan:
    """`reasons` say why each well is kept or dropped; why it is sampled so often is added."""
    now, advised, is_guarded = intervals.now, intervals.advised, intervals.is_guarded
    labels = study.settings.naming.labels(study.wells)
    months, actions = np.where(kept, advised, np.nan), np.full(len(kept), DROP, dtype=object)
    reasons = reasons.copy()
    for well in np.flatnonzero(kept):
        replaced = np.flatnonzero((stand_ins == well) & np.isfinite(now))
        # A standard's demand on a dropped well passes to its stand-in. Any other need of the
        # dropped well only keeps the stand-in from being relaxed.
        shortest = np.where(is_guarded[replaced], _SHORTEST_HANDED_ON, np.inf)
        needs = np.maximum(advised[replaced], np.fmin(shortest, np.fmin(now[well], advised[well])))
        why = intervals.reasons[well]
        if (needs < advised[well]).any():
            months[well] = needs.min()
            them = labels[replaced[needs == needs.min()]]
            why = _held_reason(months[well], advised[well], f"it stands in for {name_some(them)}")
        elif len(replaced) and advised[well] > now[well]:
            them = labels[replaced]
            why += f" The wells that it stands in for ({name_some(them)}) would allow that too."
        if study.protected[well] and months[well] > now[well]:
            months[well] = now[well]
            why = _held_reason(months[well], advised[well], "a protected well is not relaxed")
        actions[well] = change_of(months[well], now[well])
        reasons[well] = f"{reasons[well]}. {why}"
    return Plan(kept, stand_ins, now, advised, months, actions, reasons)


def _held_reason(months: float, advised: float, cause: str) -> str:
    return f"Sample {in_words(months)}, as {cause}; its own record would allow {in_words(advised)}."

"""How a well is marked by what becomes of it on a report's map."""

from __future__ import annotations

from typing import NamedTuple

from ..series.findings import LESS_OFTEN, MORE_OFTEN, UNCHANGED
from . import palette


class WellMark(NamedTuple):
    label: str
    colour: str
    marker: str


KEPT = WellMark("Kept", palette.KEPT, "o")
PROTECTED = WellMark("Protected", palette.BLACK, "s")
DROPPED = WellMark("Candidate for removal", palette.DROPPED, "x")
ORDERED_OUT = WellMark("Dropped by order", "#882255", "+")
# By a review's action.
ACTION_MARKS = {
    UNCHANGED: WellMark("Sample as today", palette.KEPT, "o"),
    LESS_OFTEN: WellMark("Less often", palette.SKY, "D"),
    MORE_OFTEN: WellMark("More often", palette.BLACK, "^"),
}

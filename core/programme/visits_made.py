"""The visits that the record shows. Today's intervals are a plan, which crews miss or exceed."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..quantities import DAYS_PER_YEAR
from ..series.activity import sampling_dates
from ..series.analytes import Analyte
from ..series.approach import RECENT_YEARS

# A round that recurs on about the same day must not be counted once too often.
_HALF_MONTH = 1 / 24
_NOTABLE_SHARE = 0.03


@dataclass(frozen=True)
class VisitsMade:
    """Each well's visits a year, over the record's last `years`; 0 if it spans less than one."""

    per_well: Floats
    years: int

    @property
    def total(self) -> float:
        return float(self.per_well.sum())

    def differ_from(self, planned: float) -> bool:
        """Whether a reader should be told of both."""
        return self.years > 0 and abs(planned - self.total) > _NOTABLE_SHARE * self.total


def count_visits(analytes: Sequence[Analyte], end: np.datetime64) -> VisitsMade:
    """A visit is a day with a reading. Only whole years count, as a part would seem one of gaps."""
    ages = [(end - dates).astype(float) / DAYS_PER_YEAR for dates in sampling_dates(analytes)]
    years = min(RECENT_YEARS, int(np.concatenate(ages).max() + _HALF_MONTH))
    span = max(years, 1)
    counts = [np.sum((own >= 0) & (own < span - _HALF_MONTH)) for own in ages]
    return VisitsMade(np.array(counts) / span, years)

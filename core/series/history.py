"""One well's results for one analyte, in date order."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..quantities import DAYS_PER_YEAR
from .periods import PERIOD_LENGTHS, period_numbers

MOST_SAMPLES = 600


@dataclass(frozen=True, eq=False)
class History:
    """One sample a date. The true result lies from `low` to `high`, which a detection equals.

    `values` has a substitute for each non-detect, and is used only where a number is needed.
    """

    dates: np.ndarray
    values: Floats
    low: Floats
    high: Floats
    censoring: Ints

    @classmethod
    def of(
        cls,
        dates: np.ndarray,
        values: Floats,
        censoring: Ints | None = None,
        limits: Floats | None = None,
        period: str = "day",
    ) -> History:
        """Order readings, and let the median stand for those of one period.

        `censoring` is -1 below the reading's limit and +1 above it.
        """
        sides = np.zeros(len(values), dtype=int) if censoring is None else censoring
        stated = values if limits is None else np.where(np.isnan(limits), values, limits)
        days, groups = dates.astype("datetime64[D]"), period_numbers(dates, period)
        order = np.lexsort((stated, sides, groups))
        _, starts, sizes = np.unique(groups[order], return_index=True, return_counts=True)
        lower, upper = order[starts + (sizes - 1) // 2], order[starts + sizes // 2]
        # A non-detect cannot be averaged, so the higher of the middle two stands alone.
        lower = np.where(sides[lower] | sides[upper], upper, lower)
        stated, sides = (stated[lower] + stated[upper]) / 2, sides[upper]

        # A limit itself is never reached: <5 is below a detected 5.
        bounds = np.where(sides, np.nextafter(stated, np.copysign(np.inf, sides)), stated)
        return cls(
            dates=np.sort(days)[starts + sizes // 2],
            values=(values[lower] + values[upper]) / 2,
            low=np.where(sides < 0, bounds.min(initial=0.0), bounds),
            high=np.where(sides > 0, bounds.max(initial=-np.inf), bounds),
            censoring=sides,
        )

    def __len__(self) -> int:
        return len(self.dates)

    def __getitem__(self, samples: Mask | Ints | slice) -> History:
        parts = (self.dates, self.values, self.low, self.high, self.censoring)
        return History(*(part[samples] for part in parts))

    @property
    def is_censored(self) -> Mask:
        return self.censoring != 0

    @property
    def years(self) -> Floats:
        """Time since 1970, in years."""
        return self.dates.astype(float) / DAYS_PER_YEAR

    def last(self, years: float) -> History:
        """The samples of the closing years of this record."""
        return self[self.years >= self.years[-1] - years] if len(self) else self


def sample_period(dates: np.ndarray) -> str:
    """The shortest period that leaves at most `MOST_SAMPLES`; trends compare every pair."""
    if len(dates) <= MOST_SAMPLES:
        return "day"
    counts = ((period, len(np.unique(period_numbers(dates, period)))) for period in PERIOD_LENGTHS)
    return next(period for period, count in counts if count <= MOST_SAMPLES)

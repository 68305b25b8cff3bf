"""Binning irregular readings into periods that wells have in common."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..errors import InputError

_DAYS = {"day": 1, "week": 7}
_MONTHS = {"month": 1, "quarter": 3, "half-year": 6, "year": 12, "two-years": 24, "five-years": 60}
PERIOD_LENGTHS = (*_DAYS, *_MONTHS)
PERIODS = ("auto", *PERIOD_LENGTHS)

MOST_PERIODS = 2000
_MOST_CHOSEN_PERIODS = 250
_WANTED_COVERAGE = 0.7
_HARMLESS_MERGING = 0.95
_FIRST_MONDAY = np.datetime64("1970-01-05")
_FIRST_MONTH = np.datetime64("1970-01")


@dataclass(frozen=True)
class Series:
    """Median readings, wells by periods, with NaN for a gap.

    Periods in which nothing was measured have no column; `numbers` counts them all.
    """

    values: Floats
    period: str
    numbers: Ints

    @property
    def observed(self) -> Mask:
        return np.isfinite(self.values)

    @property
    def counts(self) -> Ints:
        """For each well, the periods in which it has a reading."""
        return self.observed.sum(axis=1)

    @property
    def starts(self) -> np.ndarray:
        """The first day of each period."""
        if self.period in _DAYS:
            return _FIRST_MONDAY + self.numbers * _DAYS[self.period]
        return (_FIRST_MONTH + self.numbers * _MONTHS[self.period]).astype("datetime64[D]")

    @property
    def labels(self) -> list[str]:
        return [_label(str(start), self.period) for start in self.starts]

    def overlap(self) -> float:
        """The number of periods that two wells with readings share, on average."""
        wells = np.count_nonzero(self.counts)
        present = self.observed.sum(axis=0)
        return float(present @ (present - 1)) / max(wells * (wells - 1), 1)

    def describe(self) -> str:
        counts, labels = self.counts[self.counts > 0], self.labels
        return (
            f"Periods ({self.period}) with readings: {len(labels):,}, from {labels[0]} to "
            f"{labels[-1]}. A typical well has a reading in {np.median(counts):.0f} of them, and "
            f"two wells share {self.overlap():.1f} on average."
        )


def period_numbers(dates: np.ndarray, period: str) -> Ints:
    """Number the calendar period of each date. Weeks start on Monday.

    >>> period_numbers(np.array(["1970-06-30", "1970-07-01"], "datetime64[D]"), "half-year")
    array([0, 1])
    """
    if period in _DAYS:
        return (dates.astype("datetime64[D]") - _FIRST_MONDAY).astype(int) // _DAYS[period]
    return (dates.astype("datetime64[M]") - _FIRST_MONTH).astype(int) // _MONTHS[period]


def bin_readings(wells: Ints, dates: np.ndarray, values: Floats, size: int, period: str) -> Series:
    """Take each of `size` wells' median in each period. `wells` numbers each reading's well."""
    if period == "auto":
        period = choose_period(wells, dates)
    numbers, columns = np.unique(period_numbers(dates, period), return_inverse=True)
    if len(numbers) > MOST_PERIODS:
        raise InputError(
            f"The readings fill {len(numbers):,} periods ({period}), and the limit is "
            f"{MOST_PERIODS:,}.",
            "Choose a longer period, or a shorter date window.",
        )
    cells, medians = group_medians(wells * len(numbers) + columns, values)
    binned = np.full((size, len(numbers)), np.nan)
    binned.flat[cells] = medians
    return Series(binned, period, numbers)


def choose_period(wells: Ints, dates: np.ndarray) -> str:
    """Return the shortest period in which a typical well has few gaps; at most a year.

    It is then lengthened for as long as that merges next to no readings, so that quarterly
    rounds are binned by quarter and not by day.
    """
    candidates = PERIOD_LENGTHS[: PERIOD_LENGTHS.index("year") + 1]
    chosen, cells_chosen = "year", 0
    days, day_of_reading = np.unique(dates, return_inverse=True)
    for period in candidates:
        numbers, columns = np.unique(period_numbers(days, period), return_inverse=True)
        if len(numbers) > _MOST_CHOSEN_PERIODS:
            continue
        observed = np.zeros((wells.max() + 1, len(numbers)), dtype=bool)
        observed[wells, columns[day_of_reading]] = True
        cells = int(observed.sum())
        if cells < _HARMLESS_MERGING * cells_chosen:
            break
        if cells_chosen or _coverage(observed) >= _WANTED_COVERAGE:
            chosen, cells_chosen = period, cells_chosen or cells
    return chosen


def group_medians(groups: Ints, values: Floats) -> tuple[Ints, Floats]:
    """Return the groups in order, and the median value of each.

    >>> group_medians(np.array([5, 2, 5]), np.array([1.0, 7.0, 2.0]))
    (array([2, 5]), array([7. , 1.5]))
    """
    ordered = values[np.lexsort((values, groups))]
    names, sizes = np.unique(groups, return_counts=True)
    starts = np.cumsum(sizes) - sizes
    return names, (ordered[starts + (sizes - 1) // 2] + ordered[starts + sizes // 2]) / 2


def _coverage(observed: Mask) -> float:
    """The share of periods, between its first and its last, in which a typical well was read."""
    repeated = observed[observed.sum(axis=1) > 1]
    if not len(repeated):
        return 0.0
    spans = repeated.shape[1] - repeated.argmax(axis=1) - repeated[:, ::-1].argmax(axis=1)
    return float(np.median(repeated.sum(axis=1) / spans))


def _label(day: str, period: str) -> str:
    if period in _DAYS:
        return day
    year, month, months = int(day[:4]), int(day[5:7]), _MONTHS[period]
    if months > 12:
        return f"{year}–{year + months // 12 - 1}"
    parts = {1: f"-{month:02}", 3: f" Q{(month + 2) // 3}", 6: f" H{(month + 5) // 6}", 12: ""}
    return f"{year}{parts[months]}"

"""Which wells are still being sampled. A record holds many that are not."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..arrays import Ints, Mask
from ..quantities import DAYS_PER_YEAR
from .analytes import Analyte

NEVER_SAMPLED = "Idle: it has no reading among the analytes and dates used"

SHORTEST_LAPSE_YEARS = 2
LONGEST_LAPSE_YEARS = 10
_MISSED_VISITS = 2
_LATEST_INTERVALS = 8
# Readings this close together belong to one visit, or to a follow-up of it.
_ONE_VISIT_DAYS = 14
_SHARE_OF_LATEST_WELLS = 0.02


def record_end(analytes: Sequence[Analyte]) -> np.datetime64:
    """The date up to which the record runs."""
    return latest_of(np.array([dates[-1] for dates in sampling_dates(analytes) if len(dates)]))


def latest_of(last_dates: np.ndarray) -> np.datetime64:
    """Given each well's last date. It takes a few wells, as one date can be wrong."""
    last_dates = np.sort(last_dates)
    witnesses = max(2, round(_SHARE_OF_LATEST_WELLS * len(last_dates)))
    return last_dates[-witnesses if len(last_dates) > 2 * witnesses else -1]


def has_ended(dates: np.ndarray, end: np.datetime64) -> bool:
    """Whether a well has missed two of its usual visits: at least 2 years, and at most 10.

    >>> yearly = np.array(["2017-04-01", "2018-04-01", "2019-04-01"], "datetime64[D]")
    >>> [has_ended(yearly, np.datetime64(end)) for end in ("2020-10-01", "2022-01-01")]
    [False, True]
    """
    intervals = np.diff(dates).astype(float)
    intervals = intervals[intervals > _ONE_VISIT_DAYS][-_LATEST_INTERVALS:]
    usual = np.median(intervals) / DAYS_PER_YEAR if len(intervals) else 0.0
    lapse = np.clip(_MISSED_VISITS * usual, SHORTEST_LAPSE_YEARS, LONGEST_LAPSE_YEARS)
    return bool((end - dates[-1]).astype(float) > lapse * DAYS_PER_YEAR)


def sampling_dates(analytes: Sequence[Analyte]) -> list[np.ndarray]:
    """For each well, the days on which any of these analytes was read, in order."""
    wells = np.concatenate([analyte.readings.wells for analyte in analytes])
    dates = np.concatenate([analyte.readings.dates for analyte in analytes])
    order = np.argsort(wells, kind="stable")
    starts = np.searchsorted(wells[order], np.arange(1, analytes[0].size))
    return [np.unique(own) for own in np.split(dates[order], starts)]


def idle_reasons(analytes: Sequence[Analyte]) -> np.ndarray:
    """For each well, why it is not part of today's programme; "" if it is."""
    end, reasons = record_end(analytes), np.full(analytes[0].size, "", dtype=object)
    for well, dates in enumerate(sampling_dates(analytes)):
        if not len(dates):
            reasons[well] = NEVER_SAMPLED
        elif has_ended(dates, end):
            reasons[well] = f"Idle: last sampled on {dates[-1]}"
    return reasons


def at_wells(analytes: Sequence[Analyte], chosen: Mask) -> list[Analyte]:
    """The records of the chosen wells, numbered anew. An analyte with none is left out."""
    numbers: Ints = np.cumsum(chosen) - 1
    narrowed = []
    for analyte in analytes:
        readings = analyte.readings[chosen[analyte.readings.wells]]
        if len(readings.wells):
            readings = replace(readings, wells=numbers[readings.wells])
            narrowed.append(replace(analyte, readings=readings, size=int(chosen.sum())))
    return narrowed

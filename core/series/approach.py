"""When a record would reach a standard, if it went on as it has."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Optional
from weakref import WeakKeyDictionary

import numpy as np

from ..arrays import Floats, Ints
from ..network.standards import Standard
from ..quantities import DAYS_PER_YEAR
from .history import History
from .trend import FEWEST_SAMPLES, NO_TREND, RISING, TimeTrend, find_seasons, mann_kendall, rounded

RECENT_YEARS = 3
TREND_YEARS = 10

# Two-sided, so 5% in the one direction that matters.
_SIGNIFICANCE = 0.1
# Runs of the latest samples, in which a change that has just begun can show.
_RUNS = (4, 6, 8, 12, 20)
_SHORT_RUN = 6
# A run is carried forward for at most this many times its own length.
_REACH = 2
# Noise near zero has steep ratios too, so a curve must end this far above the earlier results.
_CLEAR_GROWTH = 1.5
# On a logarithmic scale, a non-detect reaches down to this share of the lowest result or limit.
_LOG_FLOOR = 0.01

_RecordTrend = tuple[History, Optional[Ints], TimeTrend]
# Standards, safeguards and reports all ask of the same record. An entry refers only to copies of
# its key, and so goes with it.
_TRENDS: WeakKeyDictionary[History, tuple[_RecordTrend, list[_RecordTrend]]] = WeakKeyDictionary()


@dataclass(frozen=True)
class Approach:
    """A trend of `record` that reaches `limit`, `years` after the last sample.

    `slope` is a year, and of the logarithm if `is_exponential`. Of a line and a curve through the
    same samples, only one `fits_best`.
    """

    record: History
    limit: float
    years: float
    slope: float
    is_exponential: bool
    fits_best: bool

    def in_words(self, name: str, unit: str) -> str:
        rate = f"{rounded(abs(self.slope))} {unit}".rstrip()
        if self.is_exponential:
            factor = np.exp(min(self.slope, 20))
            rate = f"{rounded(100 * (factor - 1))}%"
            if factor >= 2:
                rate = f"a factor of {rounded(factor)}"
        first, last = self.record.dates[[0, -1]]
        due = last + int(min(self.years, 1000) * DAYS_PER_YEAR)
        trend = f"{name} has been {'rising' if self.slope > 0 else 'falling'}"
        since = f"since {first.astype('datetime64[Y]')}"
        reach = f"reach the standard of {self.limit:.10g} in about {due.astype('datetime64[Y]')}"
        if self.fits_best:
            return f"{trend} by {rate} a year {since}, and would {reach}"
        return (
            f"{trend} {since}, and at {rate} a year could {reach}; that is the less likely "
            "course, so it is not counted as heading for the standard"
        )


def find_approaches(history: History, standard: Standard) -> list[Approach]:
    """Carry forward the record's present trend, and those of its latest samples."""
    if history not in _TRENDS:
        _TRENDS[history] = _current_trend(history[:]), list(_latest_trends(history[:]))
    (record, seasons, trend), latest = _TRENDS[history]
    found = _projections(history, len(record), seasons, trend, standard)
    for run, seasons, trend in latest:
        reach = _REACH * np.ptp(run.years)
        own = _projections(history, len(run), seasons, trend, standard)
        found += [one for one in own if one.years <= reach]
    return found


def soonest(approaches: Sequence[Approach]) -> Approach:
    """Of those that arrive within a month of the first, the one that rests on most samples."""
    first = min(one.years for one in approaches)
    alike = [one for one in approaches if one.years <= first + 1 / 12]
    return max(alike, key=lambda one: len(one.record))


def _current_trend(history: History) -> _RecordTrend:
    """The trend of the last years, which a long quiet past would hide; else the whole record's."""
    for record in (history.last(TREND_YEARS), history):
        seasons = find_seasons(record)
        trend = mann_kendall(record, seasons, _SIGNIFICANCE)
        if trend.direction != NO_TREND:
            break
    return record, seasons, trend


def _latest_trends(history: History) -> Iterator[_RecordTrend]:
    decade = history.last(TREND_YEARS)
    all_seasons = find_seasons(decade)
    for count in _RUNS:
        if count >= len(decade):
            return
        run = decade[-count:]
        # Only a long run holds each season twice; a shorter one must pass the seasons' extremes.
        is_brief = np.ptp(run.years) < RECENT_YEARS
        seasons = None if all_seasons is None or is_brief else all_seasons[-count:]
        trend = mann_kendall(run, seasons, _SIGNIFICANCE)
        if trend.direction == NO_TREND:
            continue
        if all_seasons is not None and is_brief:
            earlier = decade.last(RECENT_YEARS)[:-1]
            if not _is_beyond(run, earlier, trend.direction, by=np.ptp(earlier.values) / 4):
                continue
        elif count <= _SHORT_RUN and not _is_beyond(run, decade[-2 * count : -1], trend.direction):
            continue
        yield run, seasons, trend


def _is_beyond(run: History, earlier: History, direction: str, by: float = 0.0) -> bool:
    """Whether the run ends further in its direction than any earlier result is known to lie."""
    if direction == RISING:
        return bool(run.low[-1] > earlier.low.max() + by)
    return bool(run.high[-1] < earlier.high.min() - by)


def _projections(
    history: History, count: int, seasons: Ints | None, trend: TimeTrend, standard: Standard
) -> list[Approach]:
    """A line through the last samples; for a rise also a constant ratio, as a plume arrives."""
    record = history[-count:]
    if len(record) < FEWEST_SAMPLES or trend.direction == NO_TREND or not trend.slope:
        return []
    limit = standard.highest if trend.slope > 0 else standard.lowest
    if np.isinf(limit):
        return []
    line = _fitted(record, trend.slope)
    years = max((limit - line[-1]) / trend.slope, 0)
    straight = Approach(record, limit, years, trend.slope, is_exponential=False, fits_best=True)
    # A ratio needs positive detections.
    if trend.slope < 0 or limit <= 0 or np.mean(record.low > 0) < 0.5:
        return [straight]

    logs = _logarithms(record)
    growth = mann_kendall(logs, seasons).slope
    if not growth > 0:
        return [straight]
    curve = _fitted(logs, growth)
    has_grown = record.low[-1] > _CLEAR_GROWTH * history.low[-2 * count : -count // 2].max()
    fits_best = bool(has_grown) and _misfit(record, np.exp(curve)) < _misfit(record, line)
    years = max((np.log(limit) - curve[-1]) / growth, 0)
    curved = Approach(record, limit, years, growth, is_exponential=True, fits_best=fits_best)
    return [replace(straight, fits_best=not fits_best), curved]


def _fitted(record: History, slope: float) -> Floats:
    """The line of this slope through the middle of the recent results, at each sample."""
    recent = record.last(RECENT_YEARS)
    level = np.median(recent.values + slope * (recent.years[-1] - recent.years))
    return level + slope * (record.years - record.years[-1])


def _misfit(record: History, fitted: Floats) -> float:
    return float(np.abs(fitted - np.clip(fitted, record.low, record.high)).sum())


def _logarithms(record: History) -> History:
    """Zero and negative results, as radioactivity has, count as below the least positive one."""
    least = record.high[record.high > 0].min()
    high = np.log(np.maximum(record.high, least))
    is_known = record.low > 0
    low = np.log(np.where(is_known, record.low, _LOG_FLOOR * least))
    values = np.where(is_known, low, high - np.log(2))
    return History(record.dates, values, low, high, np.where(is_known, record.censoring, -1))

"""What the recent readings of one substance show at each well."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..network.standards import Standard
from ..quantities import DAYS_PER_YEAR
from ..series.analytes import Analyte
from ..series.periods import Series
from .maps import log_floor

RECENT_YEARS = 3
FEWEST_CAMPAIGNS = 4
MOST_CAMPAIGNS = 12
_OLDEST_READING_YEARS = 10
# Without a standard, the plume's edge is this share of the source's level.
_EDGE_SHARE = 0.1
_SUDDEN_RISE = 10


@dataclass(frozen=True)
class PlumeReadings:
    """`campaigns` is wells by campaigns, oldest first, with NaN for a gap.

    A well's `level` is its median over them. `standard` is None if there is no upper one. For a
    well with only older readings, `old_years` has the year of the last, and otherwise 0. Where it
    `is_undetected`, most of its recent results are non-detects, and its level is only a substitute.
    """

    name: str
    unit: str
    campaigns: Floats
    levels: Floats
    standard: float | None
    old_years: Ints
    is_undetected: Mask

    @cached_property
    def latest(self) -> Floats:
        """Each well's last reading."""
        return _last_known(np.column_stack([self.levels, self.campaigns]))

    @cached_property
    def current(self) -> Floats:
        """The level or the last reading, whichever is higher: a new breach counts at once."""
        return np.fmax(self.levels, self.latest)

    @cached_property
    def edge(self) -> float:
        """The value above which a well is in the plume."""
        if self.standard is not None:
            return self.standard
        known = np.sort(self.levels[np.isfinite(self.levels)])
        return float(max(_EDGE_SHARE * np.median(known[-3:]), np.median(known)))

    @cached_property
    def floor(self) -> float:
        return log_floor(self.levels, self.edge if self.edge > 0 else math.inf)

    @cached_property
    def exceeds(self) -> Mask:
        return self.current > self.edge

    @cached_property
    def is_read(self) -> Mask:
        return np.isfinite(self.levels)

    @property
    def is_sudden(self) -> Mask:
        """A breach in the last reading, far above the well's level."""
        return self.latest > np.maximum(_SUDDEN_RISE * self.levels, self.edge)

    @property
    def filled(self) -> Floats:
        """The campaigns with each gap at the well's level, and nothing below the floor."""
        gapless = np.where(np.isnan(self.campaigns), self.levels[:, None], self.campaigns)
        return np.maximum(gapless, self.floor)

    def scatter(self, wells: Ints) -> float:
        """The variance of the logarithm of these wells' readings about their levels."""
        wells = wells[self.levels[wells] > self.floor]
        ratios = np.maximum(self.campaigns[wells], self.floor) / self.levels[wells, None]
        ratios = ratios[np.isfinite(ratios)]
        return float(np.mean(np.log(ratios) ** 2)) if len(ratios) else 0.0


def upper_limit(standard: Standard | None) -> float | None:
    """The limit of a standard that a concentration could have: above zero, and one-sided."""
    if standard is None or math.isfinite(standard.lowest) or not 0 < standard.highest < math.inf:
        return None
    return standard.highest


def plume_of_values(
    name: str, values: Floats, is_below_limit: Mask, standard: float | None
) -> PlumeReadings:
    values = _without_false_breaches(values, is_below_limit, standard)
    years = np.zeros(len(values), int)
    return PlumeReadings(name, "", values[:, None], values, standard, years, is_below_limit)


def plume_of_record(analyte: Analyte, standard: float | None) -> PlumeReadings:
    """Take the campaigns of the last three years: at least 4 where there are, and at most 12.

    A well with no reading in them has its last one as its level, unless that is ten years old.
    """
    series = credible_series(analyte, standard)
    ages = (series.starts[-1] - series.starts).astype(float) / DAYS_PER_YEAR
    count = int(np.clip(np.sum(ages < RECENT_YEARS), FEWEST_CAMPAIGNS, MOST_CAMPAIGNS))
    recent = series.values[:, -count:]
    levels = _last_known(series.values[:, ages < _OLDEST_READING_YEARS])
    is_read = np.isfinite(recent).any(axis=1)
    levels[is_read] = np.nanmedian(recent[is_read], axis=1)
    years = series.starts.astype("datetime64[Y]").astype(int) + 1970
    last_years = np.where(series.observed, years, 0).max(axis=1)
    old_years = np.where(is_read | np.isnan(levels), 0, last_years)
    lately = analyte.readings[analyte.readings.dates >= series.starts[-count:][0]]
    votes = np.bincount(lately.wells, np.where(lately.censoring < 0, 1, -1), analyte.size)
    return PlumeReadings(analyte.name, analyte.unit, recent, levels, standard, old_years, votes > 0)


def credible_series(analyte: Analyte, standard: float | None) -> Series:
    readings = analyte.readings
    values = _without_false_breaches(readings.values, readings.censoring < 0, standard)
    if np.array_equal(values, readings.values):
        return analyte.series
    return replace(analyte, readings=replace(readings, values=values)).series


def _without_false_breaches(values: Floats, is_below_limit: Mask, standard: float | None) -> Floats:
    """Half of a high detection limit must not pass for a breach."""
    return np.where(is_below_limit, np.minimum(values, standard or math.inf), values)


def _last_known(table: Floats) -> Floats:
    last = table.shape[1] - 1 - np.isfinite(table[:, ::-1]).argmax(axis=1)
    return table[np.arange(len(table)), last]

"""The rise and fall of levels with seasons and pumping, which a steady model leaves out."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial.distance import cdist

from ...arrays import Floats
from ...matrices import product
from ...progress import Progress
from ...quantities import DAYS_PER_YEAR
from ...series.analytes import Analyte, Readings

USUAL_SD = 0.5  # m
_MOST_SHARED = 0.95
_FEWEST_LAGS = 3
_FEWEST_PAIRS = 10
_FEWEST_COMMON_PERIODS = 6


@dataclass(frozen=True)
class Fluctuation:
    """A standard deviation in metres, with the correlation exp(−time / `days`) at one place.

    Between two places, that is multiplied by `shared` · exp(−distance / `length`).
    """

    sd: float
    days: float
    length: float
    shared: float = 0.9
    is_from_record: bool = False

    def between(self, distances: Floats) -> Floats:
        """The covariance of different places at one time."""
        return self.sd**2 * self.shared * np.exp(-distances / self.length)

    def change_in(self, days: float) -> float:
        """The root-mean-square change of a level."""
        return float(self.sd * np.sqrt(-2 * np.expm1(-days / self.days)))


def fit_fluctuation(
    record: Analyte, xy: Floats, years: int, assumed: Fluctuation, progress: Progress
) -> Fluctuation:
    """Fit what the record can show, over times up to about the period; the rest stays assumed."""
    lags, semivariances, weights = _time_variogram(record.readings, 1.5 * years * DAYS_PER_YEAR)
    if not len(lags):
        progress.notice(
            "The measurements have too few repeated readings to show how the levels fluctuate, so "
            "that is assumed."
        )
        return assumed
    memories = np.geomspace(1, years * DAYS_PER_YEAR, 60)
    if len(lags) < _FEWEST_LAGS:
        progress.notice(
            "The readings are too evenly spaced to show how fast the levels fluctuate, so only "
            "how far is taken from them."
        )
        memories = np.array([assumed.days])
    sills = np.log(semivariances) - np.log(-np.expm1(-lags / memories[:, None]))
    sill = np.average(sills, axis=1, weights=weights)
    best = np.average((sills - sill[:, None]) ** 2, axis=1, weights=weights).argmin()
    sd, days = float(np.exp(sill[best] / 2)), float(memories[best])
    return _with_correlation(replace(assumed, sd=sd, days=days, is_from_record=True), record, xy)


def _time_variogram(readings: Readings, longest: float) -> tuple[Floats, Floats, Floats]:
    """Lags, each about twice the last; the mean semivariance of the wells; and its weight.

    Every well counts alike, so that a few loggers do not speak for the aquifer.
    """
    readings = readings[np.lexsort((readings.dates, readings.wells))]
    days, bins = readings.dates.astype(float), int(np.log2(longest)) + 1
    sums = np.zeros((3, (readings.wells.max() + 1) * bins))
    for step in 2 ** np.arange(int(np.log2(len(days))) + 1):
        lags = days[step:] - days[:-step]
        used = (readings.wells[step:] == readings.wells[:-step]) & (lags >= 1) & (lags <= longest)
        halves = (readings.values[step:] - readings.values[:-step])[used] ** 2 / 2
        places = readings.wells[step:][used] * bins + np.log2(lags[used]).astype(int)
        sums += [np.bincount(places, each, sums.shape[1]) for each in (None, lags[used], halves)]
    pairs, lags, halves = sums.reshape(3, -1, bins)
    wells = (pairs > 0).sum(axis=0)
    used = (pairs.sum(axis=0) >= _FEWEST_PAIRS) & (halves.sum(axis=0) > 0)
    lags, halves = ((x / pairs.clip(min=1)).sum(axis=0)[used] / wells[used] for x in (lags, halves))
    return lags, halves, wells[used]


def _with_correlation(fluctuation: Fluctuation, record: Analyte, xy: Floats) -> Fluctuation:
    observed = record.series.observed
    anomalies = np.where(observed, record.series.values - record.values[:, None], 0)
    present = observed.astype(float)
    squares = product(anomalies**2, present.T)
    used = np.triu(product(present, present.T) >= _FEWEST_COMMON_PERIODS, 1)
    used &= squares * squares.T > 0
    if used.sum() < _FEWEST_PAIRS:
        return fluctuation
    correlations = product(anomalies, anomalies.T)[used] / np.sqrt((squares * squares.T)[used])
    distances, fits = cdist(xy, xy)[used], []
    for length in fluctuation.length * np.geomspace(0.02, 50, 25):
        shape = np.exp(-distances / length)
        shared = np.clip(
            (shape * correlations).sum() / max((shape**2).sum(), 1e-12), 0, _MOST_SHARED
        )
        fits.append((((correlations - shared * shape) ** 2).sum(), float(length), float(shared)))
    _, length, shared = min(fits)
    return replace(fluctuation, length=length, shared=shared)

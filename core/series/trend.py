"""The Mann-Kendall test and Sen's slope, with ties, seasons and non-detects."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from ..arrays import Floats, Ints
from .history import History
from .periods import group_medians

DEFAULT_SIGNIFICANCE = 0.05
FEWEST_SAMPLES = 4
RISING, FALLING, NO_TREND = "rising", "falling", "no trend"

_MOST_EXACT = 50
_ROUNDING = 1e-9
_FEWEST_YEARS_IN_A_SEASON = 3
_SEASON_SIGNIFICANCE = 0.01


@dataclass(frozen=True)
class TimeTrend:
    """`score` is Kendall's S and `p` is two-sided. Slopes are per year.

    The slope's confidence limits are at the test's significance; NaN if the record is too short.
    """

    score: int
    variance: float
    p: float
    slope: float
    slope_low: float
    slope_high: float
    direction: str


def mann_kendall(
    history: History, seasons: Ints | None = None, significance: float = DEFAULT_SIGNIFICANCE
) -> TimeTrend:
    """Test for a steady rise or fall. With `seasons`, only samples of one season are compared.

    A pair counts only if its order is certain: <5 is below 7, but tied with 3 and with <1. So
    a falling detection limit is not a trend.

    >>> dates = np.arange("2001", "2007", dtype="datetime64[Y]")
    >>> trend = mann_kendall(History.of(dates, np.array([1.0, 2, 4, 3, 5, 6])))
    >>> trend.score, round(trend.p, 4), round(trend.slope, 2), trend.direction
    (13, 0.0167, 1.0, 'rising')
    """
    groups = [history] if seasons is None else [history[seasons == s] for s in np.unique(seasons)]
    scores, variances = zip(*map(_score, groups))
    score, variance = sum(scores), sum(variances)
    slopes = np.concatenate([_slope_bounds(group) for group in groups])
    if not len(slopes):
        return TimeTrend(0, 0.0, 1.0, np.nan, np.nan, np.nan, NO_TREND)

    is_untied = len(groups) == 1 and round(18 * variance) == _untied(len(history))
    if is_untied and len(history) <= _MOST_EXACT:
        p = _exact_p(score, len(history))
    else:
        p = 2 * float(ndtr(-max(abs(score) - 1, 0) / np.sqrt(variance))) if variance else 1.0
    direction = NO_TREND if p >= significance else RISING if score > 0 else FALLING
    slopes.sort()
    low, high = _confidence_limits(slopes, variance, significance)
    least, greatest = slopes[len(slopes) // 2 - 1 :][:2]
    # Between these two, non-detects leave the slope open; if none is among them, none is assumed.
    is_open = history.is_censored.any() and least <= 0 <= greatest
    slope = 0.0 if is_open else float(least + greatest) / 2
    return TimeTrend(score, variance, p, slope, low, high, direction)


def find_seasons(history: History) -> Ints | None:
    """Each sample's season, if the detrended results differ between seasons (Kruskal-Wallis)."""
    seasons = seasons_of(history)
    if seasons is None:
        return None
    slope = mann_kendall(history, seasons).slope
    # A substitute would show the pattern of the detection limits, not of the water.
    is_detected = ~history.is_censored
    residuals = (history.values - slope * history.years)[is_detected]
    groups = [residuals[seasons[is_detected] == season] for season in np.unique(seasons)]
    groups = [group for group in groups if len(group) >= _FEWEST_YEARS_IN_A_SEASON]
    noise = _ROUNDING * np.abs(history.values).max()
    if len(groups) < 2 or np.ptp(np.concatenate(groups)) <= noise:
        return None
    from scipy.stats import kruskal  # Slow to import, and most runs never need it.

    return seasons if kruskal(*groups).pvalue < _SEASON_SIGNIFICANCE else None


def seasons_of(history: History) -> Ints | None:
    """Months for a monthly record, else quarters; None unless two recur for three years."""
    months = history.dates.astype("datetime64[M]").astype(int)
    is_monthly = len(months) > 1 and np.median(np.diff(months)) <= 1
    for length in (1, 3) if is_monthly else (3,):
        per_year = 12 // length
        years_sampled = np.bincount(np.unique(months // length) % per_year)
        if np.count_nonzero(years_sampled >= _FEWEST_YEARS_IN_A_SEASON) >= 2:
            return months // length % per_year
    return None


def autocorrelation(history: History, slope: float, seasons: Ints | None) -> float:
    """How much each detection resembles the one before, once trend and seasons are taken out."""
    is_detected = ~history.is_censored
    residuals = (history.values - slope * history.years)[is_detected]
    if len(residuals) < FEWEST_SAMPLES:
        return np.nan
    groups = np.zeros(len(residuals), dtype=int) if seasons is None else seasons[is_detected]
    names, medians = group_medians(groups, residuals)
    residuals -= medians[np.searchsorted(names, groups)]
    if np.ptp(residuals) <= _ROUNDING * np.abs(history.values).max():
        return np.nan
    from scipy.stats import rankdata  # Slow to import, and most runs never need it.

    ranks = rankdata(residuals) - (len(residuals) + 1) / 2
    return float(ranks[1:] @ ranks[:-1] / (ranks @ ranks))


def rounded(slope: float) -> str:
    """
    >>> rounded(0.01234), rounded(1234.5)
    ('0.012', '1200')
    """
    # numpy 1.20 leaves the point after a slope that rounds to a whole number.
    return np.format_float_positional(slope, 2, fractional=False, trim="-").rstrip(".")


def _score(history: History) -> tuple[int, float]:
    """S, and its variance over all orders of the samples.

    With b the sign of each pair's difference, Var S = (Σᵢ (Σⱼ bᵢⱼ)² + Σᵢ<ⱼ bᵢⱼ²) / 3, which for
    plain ties is Kendall's formula.
    """
    is_below = history.high[:, None] < history.low
    signs = is_below.astype(np.int8) - is_below.T
    row_sums = signs.sum(axis=1)
    return int(np.triu(signs).sum()), float(row_sums @ row_sums + is_below.sum()) / 3


def _slope_bounds(history: History) -> Floats:
    """The least and the greatest slope that each pair allows.

    Their median is the slope whose removal makes S zero: Sen's slope when all are detected.
    """
    earlier, later = np.triu_indices(len(history), 1)
    years = history.years
    elapsed = years[later] - years[earlier]
    least = (history.low[later] - history.high[earlier]) / elapsed
    return np.concatenate([least, (history.high[later] - history.low[earlier]) / elapsed])


def _confidence_limits(slopes: Floats, variance: float, significance: float) -> tuple[float, float]:
    """Sen's limits, from sorted slopes in which each pair appears twice."""
    pairs = len(slopes) // 2
    reach = ndtri(1 - significance / 2) * np.sqrt(variance)
    lower, upper = round((pairs - reach) / 2) - 1, round((pairs + reach) / 2)
    if lower < 0 or upper >= pairs:
        return np.nan, np.nan
    return float(slopes[2 * lower]), float(slopes[2 * upper + 1])


def _untied(count: int) -> int:
    """Eighteen times the variance of S when there are no ties."""
    return count * (count - 1) * (2 * count + 5)


def _exact_p(score: int, count: int) -> float:
    """The share of all orders whose S is as far from zero, by counting their inversions."""
    shares = np.ones(1)
    for size in range(2, count + 1):
        shares = np.convolve(shares, np.full(size, 1 / size))
    return min(1.0, 2 * float(shares[: (len(shares) - 1 - abs(score)) // 2 + 1].sum()))

"""Trying a network on the measured heads, to see whether the error stated for it is real."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy import linalg
from scipy.spatial import cKDTree

from ...arrays import Floats, Ints, Mask
from ...checks import Check
from ...matrices import product
from ...phrases import counted
from ...quantities import DAYS_PER_YEAR
from ...series.analytes import Analyte
from ..model.measured import HeadMisfit
from .persistent import PersistentFilter
from .scoring import HeadFilter

FEWEST_HEADS = 30  # a few wells hold most of the error, and a smaller sample often misses them
FACTOR = 2.0
_FEWEST_LEFT_OUT = 10
_STANDARD_ERRORS = 1.28  # of doubt about the real error: 90% on each side
_YEARS_TRIED = 5
_CLAIM = "Measured heads bear out the stated error"


@dataclass(frozen=True)
class HeadTrial:
    """The mean squared error at each well with a measured head, and what the filter expects.

    `is_read` marks the wells that stand for the network. `is_dated` says whether the errors
    include the change between visits.
    """

    squares: Floats
    variances: Floats
    is_read: Mask
    is_dated: bool

    @property
    def count(self) -> int:
        return len(self.squares)

    @property
    def real(self) -> float:
        return math.sqrt(self.squares.mean())

    @property
    def expected(self) -> float:
        return math.sqrt(max(self.variances.mean(), 0))

    @property
    def real_at_left_out(self) -> float | None:
        """None where the network leaves out too few wells to tell."""
        squares = self.squares[~self.is_read]
        return math.sqrt(squares.mean()) if len(squares) >= _FEWEST_LEFT_OUT else None

    @property
    def doubt(self) -> float:
        """The factor by which other wells might have given another `real`."""
        spread = self.squares.std() / max(self.squares.mean(), 1e-300)
        return math.exp(_STANDARD_ERRORS * max(spread, math.sqrt(2)) / math.sqrt(4 * self.count))


def try_on_heads(
    visits: HeadFilter, sites: Ints, chosen: Mask, frequency: int, moment: str, misfit: HeadMisfit
) -> HeadTrial:
    """Estimate each measured head from the model and the network, without the well's own reading.

    The nearest well with a head stands in for a chosen one that has none, such as one to drill.
    """
    known, measured = misfit.is_known, misfit.measured
    nearest = cKDTree(measured.wells.xy[known]).query(measured.wells.xy[chosen & ~known])[1]
    is_read = chosen[known]
    is_read[nearest] = True
    among = visits.covariance_among(sites[known]) + visits.noise * np.eye(known.sum())
    weights = _weights(among, is_read)
    variances = among.diagonal() - (weights * among).sum(axis=1)
    residuals = misfit.residuals[known]
    squares = (residuals - weights @ residuals) ** 2
    if measured.record is None or not isinstance(visits, PersistentFilter):
        return HeadTrial(squares, variances, is_read, is_dated=False)

    now, at_visit, lags = _departures(measured.record, DAYS_PER_YEAR / frequency, moment)
    errors = (residuals[:, None] + now[known]) - product(
        weights, residuals[:, None] + at_visit[known]
    )
    is_dated = np.isfinite(errors).any(axis=1)
    squares[is_dated] = np.nanmean(errors[is_dated] ** 2, axis=1)
    faded = -np.expm1(-lags / visits.memory_days).mean()
    variances += 2 * faded * (weights * visits.fluctuation_among(sites[known])).sum(axis=1)
    return HeadTrial(squares, variances, is_read, is_dated=len(lags) > 1)


def _weights(among: Floats, is_read: Mask) -> Floats:
    """Row i estimates well i from the wells that are read, itself left out."""
    inverse = linalg.inv(among[np.ix_(is_read, is_read)])
    of_read = product(among[:, is_read], inverse)
    of_read[is_read] = np.eye(len(inverse)) - inverse / inverse.diagonal()[:, None]
    weights = np.zeros_like(among)
    weights[:, is_read] = of_read
    return weights


def _departures(record: Analyte, interval: float, moment: str) -> tuple[Floats, Floats, Floats]:
    """For the record's last years: each well's departure from its median in each period, the
    same as the last visit would have found it, and the days since that visit."""
    series = record.series
    days = series.starts.astype(float)
    departures = series.values - record.values[:, None]
    latest = np.maximum.accumulate(np.where(series.observed, np.arange(len(days)), 0), axis=1)
    filled = np.nan_to_num(np.take_along_axis(departures, latest, axis=1))
    tried = days > days[-1] - _YEARS_TRIED * DAYS_PER_YEAR
    since = {"mean": (days - days[tried][0]) % interval, "before-visit": interval}.get(moment, 0)
    visit = np.abs(np.subtract.outer((days - since)[tried], days)).argmin(axis=1)
    return departures[:, tried], filled[:, visit], days[tried] - days[visit]


def claim_check(trial: HeadTrial | None, stated: float) -> Check:
    """`stated` is the typical error over the area."""
    remedy = f"Give the heads of {FEWEST_HEADS} wells or more (VALUE_FIELD or MEASUREMENTS)."
    if trial is None:
        return Check(
            _CLAIM,
            False,
            "No measured heads are given, so the error is only what the model and the assumed "
            "variances imply. A wrong boundary or recharge can make the real one many times "
            f"larger. {remedy}",
        )
    finding = (
        f"Estimated from the network, each without its own reading, the heads at "
        f"{counted(trial.count, 'well')} are {trial.real:,.2f} m off"
        f"{', between visits too' if trial.is_dated else ''}; {trial.expected:,.2f} m is expected "
        f"there, and {stated:,.2f} m is stated for the area."
    )
    if trial.count < FEWEST_HEADS:
        return Check(_CLAIM, False, f"{finding} So few wells cannot confirm it. {remedy}")
    objection = _objection(trial, stated)
    verdict = objection or f"They agree within a factor of {FACTOR:g}."
    if not objection and not trial.is_dated:
        verdict += " The change between visits is not tested; that takes a record (MEASUREMENTS)."
    return Check(_CLAIM, not objection, f"{finding} {verdict}")


def _objection(trial: HeadTrial, stated: float) -> str:
    left_out = trial.real_at_left_out
    if not _agree(trial.real, trial.expected):
        return "The assumed errors do not describe this aquifer; do not quote the stated one."
    if not _agree(trial.real, stated):
        return "These wells are not typical of the area, so they cannot confirm that figure."
    if left_out is not None and not _agree(left_out, stated):
        reason = (
            "they are easier to estimate than the area, as wells beside chosen ones are"
            if left_out < stated
            else "the network misses something there"
        )
        return f"At the wells that are not chosen it is {left_out:,.2f} m: {reason}."
    if not all(_agree(trial.real, claim, trial.doubt) for claim in (trial.expected, stated)):
        return (
            f"But other wells could give {trial.doubt - 1:.0%} more or less, which would be over "
            f"a factor of {FACTOR:g} apart. Take the larger figure."
        )
    return ""


def _agree(one: float, other: float, doubt: float = 1.0) -> bool:
    return doubt * max(one, other) <= FACTOR * min(one, other)

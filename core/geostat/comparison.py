"""What a reduced network's map loses against the full network's."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..arrays import Floats, Mask
from ..checks import Check
from ..errors import InputError
from ..network.standards import Standard
from ..percentages import limit_clause, percent
from ..phrases import counted, name_some
from ..progress import Progress
from .evaluation import Evaluation
from .floor import estimates_of
from .kriging import MOST_IN_ONE_SYSTEM
from .local_kriging import Kriging, evaluation_of, kriging_from
from .map_error import error_rise
from .model import Model
from .sample import Sample

MOST_ADDED_ERROR = 0.1
_MOST_AREA = 0.05
_SLIGHT_MISS = 0.07
_NEAR_ZERO = 0.05  # of the map's mean size


@dataclass(frozen=True)
class Spread:
    """The weighted mean, 95th percentile and maximum of a quantity over the targets."""

    mean: float
    p95: float
    worst: float

    @classmethod
    def of(cls, sizes: Floats, weights: Floats) -> Spread:
        """
        >>> Spread.of(np.array([0.0, 10.0, 20.0]), np.ones(3))
        Spread(mean=10.0, p95=19.0, worst=20.0)
        """
        order = np.argsort(sizes)
        middles = np.cumsum(weights[order]) - weights[order] / 2
        p95 = np.interp(middles[0] + 0.95 * np.ptp(middles), middles, sizes[order])
        return cls(float(np.average(sizes, weights=weights)), float(p95), float(sizes.max()))


@dataclass(frozen=True)
class TwoMaps:
    """Both networks' maps at the same points: estimates and errors in the values' own unit.

    The variances are on the transformed scale, and count the wells without a value too. Both
    standard errors are converted at the full network's estimate, so that they differ only by what
    is lost.
    """

    full: Floats
    reduced: Floats
    full_variance: Floats
    reduced_variance: Floats
    full_sd: Floats
    reduced_sd: Floats

    @property
    def difference(self) -> Floats:
        return self.reduced - self.full

    @property
    def added_sd(self) -> Floats:
        return np.maximum(self.reduced_sd - self.full_sd, 0.0)


@dataclass(frozen=True)
class DroppedWells:
    """The dropped wells that have a value, kriged from the kept ones."""

    wells: np.ndarray
    observed: Floats
    predicted: Floats
    sd: Floats
    z: Floats

    @property
    def errors(self) -> Floats:
        return self.predicted - self.observed

    @property
    def rmse(self) -> float:
        return math.sqrt(np.mean(self.errors**2)) if len(self.wells) else math.nan

    @property
    def largest_error(self) -> float:
        return float(np.abs(self.errors).max()) if len(self.wells) else math.nan


@dataclass(frozen=True)
class AllWells:
    """The wells with and without a value: places, measurement-error variances, and which stay."""

    xy: Floats
    error_variance: Floats
    is_kept: Mask

    def system(
        self, model: Model, chosen: Mask | slice, progress: Progress, on_average: bool
    ) -> Kriging:
        own = self.xy[chosen], self.error_variance[chosen]
        return kriging_from(model, *own, progress, on_average)


class NetworkPair:
    """The full network and a part of it, ready to krige.

    `is_kept` marks entries of `sample`. Give `everyone` if some wells may lack a value: they will
    have one, so they count in the variances, as they do when the wells are chosen.
    `full` is the system of the whole sample, and is made unless it is given.
    """

    def __init__(
        self,
        model: Model,
        sample: Sample,
        is_kept: Mask,
        progress: Progress,
        everyone: AllWells | None = None,
        on_average: bool = False,
        full: Kriging | None = None,
    ) -> None:
        if is_kept.sum() < model.trend_size:
            raise InputError(
                f"The reduced network has {counted(int(is_kept.sum()), 'well')} with a value, and "
                f"this variogram takes at least {model.trend_size}.",
                "Check the choice of kept wells and the value field.",
            )
        self.model = model
        # The reduced network's variances are not settled more finely than the full one's can be.
        on_average = on_average or len(sample) > MOST_IN_ONE_SYSTEM
        self._sample, self._kept = sample, sample.subset(is_kept)
        self._dropped = sample.subset(~is_kept)
        self.full = full or sample.system(model, progress.part(0, 0.7), on_average)
        self._reduced = self._kept.system(model, progress.part(0.7, 1), on_average)
        self._with_unmeasured = []
        if everyone is not None and len(everyone.xy) > len(sample):
            self._with_unmeasured = [
                everyone.system(model, chosen, progress.quiet(), on_average)
                for chosen in (slice(None), everyone.is_kept)
            ]

    @property
    def evaluation(self) -> Evaluation:
        return evaluation_of(self.full, self._reduced, *self._with_unmeasured)

    def maps(self, xy: Floats, progress: Progress) -> TwoMaps:
        scale, end = self._sample.scale, 0.5 if self._with_unmeasured else 1.0
        full, before = self.full.predict(self._sample.scores, xy, progress.part(0, 0.7 * end))
        reduced, after = self._reduced.predict(self._kept.scores, xy, progress.part(0.7 * end, end))
        if self._with_unmeasured:
            before, after = (
                system.predict(np.zeros(len(system.xy)), xy, progress.part(*span))[1]
                for system, span in zip(self._with_unmeasured, [(0.5, 0.85), (0.85, 1.0)])
            )
        errors = scale.back_sd(full, before), scale.back_sd(full, after)
        full, reduced = (estimates_of(scores, self._sample) for scores in (full, reduced))
        return TwoMaps(full, reduced, before, after, *errors)

    def dropped_wells(self, progress: Progress) -> DroppedWells:
        dropped = self._dropped
        estimate, variance = self._reduced.predict(self._kept.scores, dropped.xy, progress)
        with np.errstate(divide="ignore", invalid="ignore"):
            z = (dropped.scores - estimate) / np.sqrt(variance + dropped.error_variance)
        observed = dropped.values if self.model.cutoff is None else dropped.scores
        errors = dropped.scale.back_sd(estimate, variance)
        return DroppedWells(
            dropped.wells, observed, estimates_of(estimate, self._sample), errors, z
        )

    def compare(
        self, targets_xy: Floats, weights: Floats, standard: Standard | None, progress: Progress
    ) -> MapComparison:
        limits = _on_map_scale(self.model, standard)
        maps = self.maps(targets_xy, progress.part(0, 0.9))
        dropped = self.dropped_wells(progress.part(0.9, 1))
        return MapComparison(maps, weights / weights.sum(), dropped, limits, self.evaluation)


@dataclass(frozen=True)
class MapComparison:
    """`limits` is the standard on the maps' scale: for an indicator, a chance of one half.

    With the wells' `names`, a check can name them.
    """

    maps: TwoMaps
    weights: Floats
    dropped: DroppedWells
    limits: Standard | None
    evaluation: Evaluation = field(default_factory=Evaluation)
    names: np.ndarray | None = None

    @cached_property
    def difference(self) -> Spread:
        """Of the absolute difference between the maps."""
        return Spread.of(np.abs(self.maps.difference), self.weights)

    @cached_property
    def added_sd(self) -> Spread:
        return Spread.of(self.maps.added_sd, self.weights)

    @property
    def rms_difference(self) -> float:
        return math.sqrt(self.weights @ self.maps.difference**2)

    @property
    def relative_difference(self) -> float:
        """The mean of |difference| / |full map|, where no divisor is under 5% of their mean."""
        sizes = np.abs(self.maps.full)
        divisors = np.maximum(sizes, _NEAR_ZERO * (self.weights @ sizes) or np.nan)
        return float(self.weights @ (np.abs(self.maps.difference) / divisors))

    @property
    def mean_variance(self) -> float:
        return float(self.weights @ self.maps.reduced_variance)

    @property
    def mean_variance_full(self) -> float:
        return float(self.weights @ self.maps.full_variance)

    @property
    def error_rise(self) -> float:
        return error_rise(self.mean_variance, self.mean_variance_full)

    def side_changes(self, before: Floats, after: Floats) -> np.ndarray:
        """Return 1 where `after` newly breaks the standard, −1 where it no longer does, or 0."""
        return self.breaks(after).astype(int) - self.breaks(before)

    def breaks(self, values: Floats) -> Mask:
        limits = self.limits or Standard()
        return (values < limits.lowest) | (values > limits.highest)

    @property
    def target_sides(self) -> np.ndarray:
        return self.side_changes(self.maps.full, self.maps.reduced)

    @property
    def well_sides(self) -> np.ndarray:
        """For each dropped well, from its measurement to its prediction."""
        return self.side_changes(self.dropped.observed, self.dropped.predicted)

    @property
    def changed_share(self) -> float:
        return float(self.weights @ (self.target_sides != 0))

    @property
    def checks(self) -> list[Check]:
        moved = float(self.weights @ (np.abs(self.maps.difference) > 2 * self.maps.full_sd))
        rise = self.error_rise
        checks = [
            Check(
                "The map's error grows little",
                rise <= MOST_ADDED_ERROR,
                "Its standard error rises from zero."
                if math.isnan(rise)
                else f"Its standard error rises by {percent(rise)}; "
                f"{limit_clause(rise, MOST_ADDED_ERROR)}.",
            ),
            Check(
                "The map moves within its own error",
                moved <= _MOST_AREA,
                "It moves by more than two standard errors of the full network's map over "
                f"{percent(moved)} of its area; {limit_clause(moved, _MOST_AREA)}.",
            ),
        ]
        if len(self.dropped.wells):
            checks.append(self._coverage_check())
        return checks if self.limits is None else [*checks, *self._standard_checks()]

    def _coverage_check(self) -> Check:
        count, outside = len(self.dropped.z), int(np.sum(np.abs(self.dropped.z) > 1.96))
        # One in twenty is expected; the rest is two binomial standard deviations.
        allowed = math.ceil(0.05 * count + 2 * math.sqrt(0.05 * 0.95 * count))
        # Among thousands of wells, a miss too slight to matter would be beyond chance.
        allowed = max(allowed, math.ceil(_SLIGHT_MISS * count))
        return Check(
            "Dropped wells are predicted as promised",
            outside <= allowed,
            f"Outside their 95% interval: {outside:,} of {count:,}. The limit is {allowed:,}.",
        )

    def _standard_checks(self) -> list[Check]:
        missed = self.dropped.wells[self.well_sides < 0]
        which = (
            f" ({name_some(self.names[missed])})" if len(missed) and self.names is not None else ""
        )
        return [
            Check(
                "No breach of the standard is lost",
                not len(missed),
                f"In breach, but predicted to comply: "
                f"{counted(len(missed), 'dropped well')}{which}.",
            ),
            Check(
                "The area in breach holds",
                self.changed_share <= _MOST_AREA,
                f"Of the map, {percent(self.changed_share)} changes side; "
                f"{limit_clause(self.changed_share, _MOST_AREA)}.",
            ),
        ]


def compare_maps(
    model: Model,
    sample: Sample,
    is_kept: Mask,
    targets_xy: Floats,
    weights: Floats,
    standard: Standard | None,
    progress: Progress,
) -> MapComparison:
    """Krige the targets from all of `sample` and from the entries that `is_kept` marks."""
    pair = NetworkPair(model, sample, is_kept, progress.part(0, 0.2))
    return pair.compare(targets_xy, weights, standard, progress.part(0.2, 1))


def _on_map_scale(model: Model, standard: Standard | None) -> Standard | None:
    if model.cutoff is None:
        return standard
    if standard is None or standard == Standard(highest=model.cutoff):
        return Standard(highest=0.5)
    if standard == Standard(lowest=model.cutoff):
        return Standard(lowest=0.5)
    raise InputError(
        f"The standard is {standard}, but the variogram is of exceeding {model.cutoff:g}.",
        "Make the two equal, or use a variogram of the values.",
    )

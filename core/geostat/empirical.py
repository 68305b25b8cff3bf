"""The binned variogram, with gstat's bins."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial.distance import cdist

from ..arrays import Floats, Ints
from ..matrices import slices
from ..progress import Progress
from .model import Model, Structure
from .sample import Sample
from .trend import residuals

DEFAULT_BIN_COUNT = 15
MOST_BINS = 1000
# The pairs of a larger network would take minutes to bin, and those of a sample show the same.
MOST_BINNED_WELLS, BINNED_SAMPLE = 15_000, 5_000
_CHUNK_PAIRS = 500_000
_BESIDE = 0.05  # of the practical range
_VERTICAL_BINS = 8


@dataclass(frozen=True)
class BinnedVariogram:
    """One entry for each bin that holds a pair of wells.

    `direction` is in degrees clockwise from north, or NaN where all directions are pooled.
    `sampled_wells` is the size of the sample that was binned, or 0 if all wells were.
    """

    distance: Floats
    semivariance: Floats
    pairs: Ints
    direction: Floats
    sampled_wells: int

    def modelled(self, model: Model) -> Floats:
        """Return the model's semivariance in each bin."""
        found = model.semivariance(self.distance)
        for direction in np.unique(self.direction[~np.isnan(self.direction)]):
            along = self.direction == direction
            found[along] = model.semivariance(self.distance[along], direction)
        return found

    def strays_from(self, model: Model) -> bool:
        """Whether most bins differ from the model by a factor of more than 1.5."""
        modelled = self.modelled(model)
        is_off = (modelled > 1.5 * self.semivariance) | (self.semivariance > 1.5 * modelled)
        return bool(2 * is_off.sum() > len(is_off))


@dataclass(frozen=True)
class ScreenBins(BinnedVariogram):
    """In these distances, a metre of difference in level counts as `stretch` metres in plan.

    `vertical` bins the wells that stand close together, by their difference in level.
    """

    stretch: float
    vertical: BinnedVariogram

    def strays_from(self, model: Model) -> bool:
        as_if_level = replace(self.vertical, distance=self.stretch * self.vertical.distance)
        return super().strays_from(model) or as_if_level.strays_from(model)


def bin_variogram(
    sample: Sample,
    trend: str,
    progress: Progress,
    max_distance: float | None = None,
    bin_count: int = DEFAULT_BIN_COUNT,
    directions: Sequence[float] = (),
    layering: Structure | None = None,
) -> BinnedVariogram:
    """Bin half the squared differences of what a least-squares trend leaves.

    The bins reach a third of the wells' extent by default. `directions` must be evenly spread
    over half a circle; each pair counts for the nearest. With `layering`, a difference in level
    adds to the distance, stretched by that structure's range over its vertical range.
    """
    reach = max_distance or 0.33333 * sample.extent or 1.0
    sample, left, sampled = _to_bin(sample, trend, progress)
    xy = (sample.xy - sample.xy[0])[:, :2]
    sectors = max(len(directions), 1)
    totals = np.zeros((3, sectors * bin_count))
    for rows in slices(len(xy), _CHUNK_PAIRS // len(xy), progress):
        distances = cdist(xy[rows], xy[rows.start :])
        first, second = np.nonzero(np.triu(distances <= reach, 1))
        apart = distances[first, second]
        first, second = first + rows.start, second + rows.start
        if layering is not None:
            apart = _stretched(sample.xy[second] - sample.xy[first], layering)
            first, second, apart = (column[apart <= reach] for column in (first, second, apart))
        bins = np.clip(np.ceil(apart / (reach / bin_count)).astype(int) - 1, 0, bin_count - 1)
        if sectors > 1:
            bearings = np.degrees(np.arctan2(*(xy[second] - xy[first]).T)) - directions[0]
            bins += bin_count * (np.round(bearings * sectors / 180).astype(int) % sectors)
        for total, weights in zip(totals, (None, apart, (left[first] - left[second]) ** 2 / 2)):
            total += np.bincount(bins, weights, minlength=len(total))
    filled = totals[0] > 0
    pairs, distance, semivariance = totals[:, filled]
    direction = np.repeat(np.array(list(directions) or [np.nan], dtype=float), bin_count)[filled]
    return BinnedVariogram(
        distance / pairs, semivariance / pairs, pairs.astype(int), direction, sampled
    )


def main_structure(model: Model) -> Structure | None:
    """Of the structures with a vertical range, the one with the largest sill."""
    layered = [part for part in model.structures if part.vertical_range]
    return max(layered, key=lambda part: part.sill) if layered else None


def model_bins(
    model: Model,
    sample: Sample,
    progress: Progress,
    max_distance: float | None = None,
    bin_count: int = DEFAULT_BIN_COUNT,
) -> BinnedVariogram:
    """Return the bins to draw beside a model: along and across its long axis, if it has one."""
    angles = [structure.angle for structure in model.structures if structure.ratio < 1]
    directions = (angles[0] % 180, (angles[0] + 90) % 180) if angles else ()
    main = main_structure(model) if sample.thickness else None
    bins = bin_variogram(sample, model.trend, progress, max_distance, bin_count, directions, main)
    if main is None:
        return bins
    beside = _BESIDE * min(main.reach * main.ratio, sample.extent)
    vertical = _vertical_bins(sample, model.trend, beside, progress.quiet())
    return ScreenBins(**vars(bins), stretch=main.reach / main.vertical_reach, vertical=vertical)


def _to_bin(sample: Sample, trend: str, progress: Progress) -> tuple[Sample, Floats, int]:
    """Return the wells to bin, what the trend leaves at each, and `sampled_wells`."""
    left = residuals(trend, sample.xy, sample.scores)
    if len(sample) <= MOST_BINNED_WELLS:
        return sample, left, 0
    progress.notice(
        f"The variogram's bins hold the pairs of a random {BINNED_SAMPLE:,} of the "
        f"{len(sample):,} wells."
    )
    drawn = np.sort(np.random.default_rng(0).permutation(len(sample))[:BINNED_SAMPLE])
    return sample.subset(drawn), left[drawn], BINNED_SAMPLE


def _stretched(steps: Floats, layering: Structure) -> Floats:
    """The level distance, on each step's own bearing, that is as many ranges long as the step."""
    bearings = np.arctan2(steps[:, 0], steps[:, 1])
    metre = layering.in_ranges(np.column_stack([np.sin(bearings), np.cos(bearings)]))
    return np.linalg.norm(layering.in_ranges(steps), axis=1) / np.linalg.norm(metre, axis=1)


def _vertical_bins(
    sample: Sample, trend: str, beside: float, progress: Progress
) -> BinnedVariogram:
    sample, left, sampled = _to_bin(sample, trend, progress)
    xy, levels = sample.xy[:, :2], sample.xy[:, 2]
    totals = np.zeros((3, _VERTICAL_BINS))
    for rows in slices(len(xy), _CHUNK_PAIRS // len(xy), progress):
        is_beside = np.triu(cdist(xy[rows], xy[rows.start :]) <= beside, 1)
        first, second = np.add(np.nonzero(is_beside), rows.start)
        apart = np.abs(levels[first] - levels[second])
        bins = np.minimum(_VERTICAL_BINS * apart / sample.thickness, _VERTICAL_BINS - 1).astype(int)
        for total, weights in zip(totals, (None, apart, (left[first] - left[second]) ** 2 / 2)):
            total += np.bincount(bins, weights, minlength=len(total))
    pairs, distance, semivariance = totals[:, totals[0] > 0]
    pooled = np.full(len(pairs), np.nan)
    return BinnedVariogram(
        distance / pairs, semivariance / pairs, pairs.astype(int), pooled, sampled
    )

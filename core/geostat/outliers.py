"""Gross outliers: single wells that read far outside all that their neighbours read.

Cross-validation judges a well by the variogram, which such a well inflates until lesser ones pass.
This test needs no variogram, so it can come before the fit.
"""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Floats, Ints
from ..matrices import slices
from ..progress import Progress
from .sample import Sample
from .whitening import with_depth_stretched

NEIGHBOURS = 8
FEWEST_SCREENED = 12
# A gross outlier lies this far beyond its neighbours' range: in widths of that range, and in
# typical differences.
_WIDTHS, _TYPICAL_DIFFERENCES = 3.0, 6.0
# For a well that lies off to one side of its neighbours, by so many of their radii.
_WIDTHS_FOR_EACH_RADIUS, _MOST_RADII = 2.0, 5.0
_MOST_SAMPLED, _WELLS_AT_A_TIME = 2_000, 20_000


@dataclass(frozen=True)
class Screening:
    """The default is that of a sample that cannot be judged.

    `typical` is how much a well's score usually differs from its neighbours' median. `outliers`
    are entries of the sample, the worst first. For each, `around` has its neighbours' values,
    and `gaps` how far its score lies beyond theirs.
    """

    typical: float = np.inf
    outliers: Ints = field(default_factory=lambda: np.empty(0, dtype=int))
    around: Floats = field(default_factory=lambda: np.empty((0, NEIGHBOURS)))
    gaps: Floats = field(default_factory=lambda: np.empty(0))


def screen(sample: Sample, progress: Progress) -> Screening:
    """Find the gross outliers among the scores. A spike that three neighbours share is none."""
    scores = sample.scores
    # With two values, as of an indicator, the rarer is no outlier.
    if len(sample) < FEWEST_SCREENED or np.isin(scores, [scores.min(), scores.max()]).all():
        return Screening()
    # Rounding makes ties between neighbours fall the same way wherever the origin is.
    places = with_depth_stretched(np.round(sample.xy - sample.xy[0], 6))
    tree = cKDTree(places, balanced_tree=False)
    typical = _typical_difference(tree, scores)
    if not typical:
        return Screening()
    found = []
    for chunk in slices(len(sample), _WELLS_AT_A_TIME, progress.quiet()):
        wells = tree.indices[chunk]
        least = _TYPICAL_DIFFERENCES * np.sqrt(typical**2 + sample.error_variance[wells])
        # This saves time: an outlier is far from at least one of its two nearest.
        steps = np.abs(scores[_neighbours(tree, wells, 2)] - scores[wells, None])
        is_suspect = steps.max(axis=1) > least
        wells, least = wells[is_suspect], least[is_suspect]
        near = _neighbours(tree, wells, NEIGHBOURS)
        gap, fence = _gap_and_fence(places, scores, wells, near)
        is_gross = gap > np.maximum(least, fence)
        found.append((wells[is_gross], near[is_gross], gap[is_gross]))
    wells, near, gap = map(np.concatenate, zip(*found))
    order = np.lexsort((wells, -gap))
    return Screening(typical, wells[order], sample.values[near[order]], gap[order])


def _neighbours(tree: cKDTree, wells: Ints, count: int) -> Ints:
    near = tree.query(tree.data[wells], count + 1)[1]
    # In a nest, a well need not come first among its own nearest.
    return np.where(near[:, 1:] == wells[:, None], near[:, :1], near[:, 1:])


def _gap_and_fence(
    places: Floats, scores: Floats, wells: Ints, near: Ints
) -> tuple[Floats, Floats]:
    """How far each well lies beyond its neighbours' range, and how far their own spread allows.

    The range leaves out the highest and the lowest, so that two outliers do not hide each other.
    """
    low, high = np.sort(scores[near], axis=1)[:, [1, -2]].T
    gap = np.maximum(scores[wells] - high, low - scores[wells])
    # A slope that is slight within a cluster can carry a remote well far from its values.
    centre = np.median(places[near], axis=1)
    radius = np.median(np.linalg.norm(places[near] - centre[:, None], axis=2), axis=1)
    radii_away = np.linalg.norm(places[wells] - centre, axis=1) / np.maximum(radius, 1e-6)
    fence = (high - low) * np.maximum(_WIDTHS, _WIDTHS_FOR_EACH_RADIUS * radii_away)
    return gap, np.where(radii_away > _MOST_RADII, np.inf, fence)


def _typical_difference(tree: cKDTree, scores: Floats) -> float:
    """The RMS difference of a well from its neighbours' median, without the few largest."""
    wells = np.arange(0, len(scores), len(scores) // _MOST_SAMPLED + 1)
    differences = scores[wells] - np.median(scores[_neighbours(tree, wells, NEIGHBOURS)], axis=1)
    squares = np.sort(differences**2)[: -max(2, len(wells) // 50)]
    return float(np.sqrt(squares.mean()))

"""The kept well that stands in for each dropped one, if any can."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Floats, Ints, Mask
from ..matrices import slices
from ..network.screens import Screens
from ..network.standards import Standard
from ..plume.evidence import PlumeReadings
from ..progress import Progress
from .contrasts import Contrasts
from .nests import Nests
from .surfaces import Surface

_NEAREST = 32
_WELLS_AT_A_TIME = 2_000
# Where the nearest kept well cannot stand in, another must be at least this well correlated.
_LEAST_CORRELATION = 0.3
_MOST_RATIO = 10.0
# A poor stand-in gives way to one of so many nearest, if its semivariance is at most this many
# times the poor one's. Farther afield, some well would read alike by chance.
_AT_HAND, _MOST_SEMIVARIANCE_RATIO = 6, 4.0


@dataclass(frozen=True)
class StandInRules:
    """A stand-in is on the same side in each of `sides`: of a standard, or of a group's bounds.

    Each of `less_known` marks wells with too few readings to show that they are like the others.
    """

    sides: Sequence[Mask] = ()
    plumes: Sequence[PlumeReadings] = ()
    nests: Nests | None = None
    screens: Screens | None = None
    less_known: Sequence[Mask] = ()
    contrasts: Contrasts = field(default_factory=Contrasts)

    def allow(self, well: int | Ints, others: Ints) -> Mask:
        """Which others are on the well's side of every standard, like it, and in its zone.

        A gross outlier is never allowed. Several wells are broadcast against the others.
        """
        allowed = ~self.contrasts.is_outlier(others)
        if self.nests is not None:
            allowed &= ~self.nests.disagree(well, others)
        for side in self.sides:
            allowed &= side[others] == side[well]
        for plume in self.plumes:
            # Far below the standard, one clean well is as good as another.
            least = plume.edge / _MOST_RATIO
            own, theirs = (np.maximum(plume.levels[wells], least) for wells in (well, others))
            is_alike = (theirs <= _MOST_RATIO * own) & (own <= _MOST_RATIO * theirs)
            # An old reading does not show that a well is still alike.
            is_alike &= (plume.old_years[others] == 0) | (plume.old_years[well] > 0)
            allowed &= is_alike | ~plume.is_read[well]
        for is_less_known in self.less_known:
            allowed &= is_less_known[well] | ~is_less_known[others]
        if self.screens is not None:
            allowed &= self.screens.share_zone(well, others)
        return allowed


def breaches_of(
    values: Sequence[tuple[str, Floats]],
    plumes: Sequence[PlumeReadings],
    standards: Mapping[str, Standard],
) -> list[Mask]:
    """For named values, and for each plume by the wells' levels and by their last readings."""
    limits = ((own, standards[name]) for name, own in values if name in standards)
    return [
        *((own < limit.lowest) | (own > limit.highest) for own, limit in limits),
        *(own > plume.edge for plume in plumes for own in (plume.levels, plume.latest)),
    ]


def stand_ins(
    surfaces: Sequence[Surface], kept: Mask, rules: StandInRules, progress: Progress
) -> Ints:
    """For each dropped well, the kept well of its group that should differ least from it; else -1.

    The first surface that holds a well decides. Among equals, the nearest stands in. One that
    reads far from the well gives way to the next best that does not, if such a one is at hand.
    """
    chosen, is_open = np.full(len(kept), -1), ~kept
    for surface in surfaces:
        network, members = surface.network, surface.members
        candidates = np.flatnonzero(kept[members] & ~rules.contrasts.is_outlier(members))
        dropped = np.flatnonzero(is_open[members])
        is_open[members] = False
        if not len(candidates) or not len(dropped):
            continue
        ranks = list(range(1, min(_NEAREST, len(candidates)) + 1))
        tree = cKDTree(network.xy[candidates])
        if _is_nearer_more_alike(surface):
            gaps, pairs = tree.query(network.xy[dropped], 2)
            wells, nearest = members[dropped], members[candidates[pairs[:, 0]]]
            is_plain = (gaps[:, 0] < gaps[:, 1]) & rules.allow(wells, nearest)
            is_plain &= ~rules.contrasts.disagree(wells, nearest)
            chosen[wells[is_plain]], dropped = nearest[is_plain], dropped[~is_plain]
        for chunk in slices(len(dropped), _WELLS_AT_A_TIME, progress.quiet()):
            wells = dropped[chunk]
            nearest = candidates[tree.query(network.xy[wells], ranks)[1]]
            chosen[members[wells]] = _most_alike(surface, wells, nearest, rules)
    return chosen


def _is_nearer_more_alike(surface: Surface) -> bool:
    """If so, the nearest kept well stands in wherever it may, and no others need be weighed."""
    network = surface.network
    is_isotropic = all(structure.ratio == 1 for structure in network.model.structures)
    return is_isotropic and network.xy.shape[1] == 2 and not np.ptp(network.error_variance)


def _most_alike(surface: Surface, wells: Ints, nearest: Ints, rules: StandInRules) -> Ints:
    """Choose from each well's row of `nearest`. Both are numbered within the surface."""
    network, members, model = surface.network, surface.members, surface.model
    covariance = model.covariance_across(network.xy.take(nearest, 0) - network.xy[wells, None])
    allowed = rules.allow(members[wells, None], members[nearest])
    allowed &= allowed[:, :1] | (covariance >= _LEAST_CORRELATION * model.sill)
    likeness = ((2 * covariance - network.error_variance[nearest]) / model.sill).round(9)
    # Past the range, measurement error alone would send the choice far away.
    likeness[~(allowed & (covariance != 0)).any(axis=1)] = 0
    rows, best = np.arange(len(wells)), np.where(allowed, likeness, -np.inf).argmax(axis=1)
    semivariance = model.sill - covariance
    agrees = ~rules.contrasts.disagree(members[wells, None], members[nearest])
    better = allowed & agrees & (np.arange(nearest.shape[1]) < _AT_HAND)
    better &= semivariance <= _MOST_SEMIVARIANCE_RATIO * semivariance[rows, best, None]
    gives_way = ~agrees[rows, best] & better.any(axis=1)
    best[gives_way] = np.where(better, likeness, -np.inf).argmax(axis=1)[gives_way]
    return np.where(allowed.any(axis=1), members[nearest[rows, best]], -1)

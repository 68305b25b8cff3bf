"""The kept well that stands in for each dropped one, if any can."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Floats, Ints, Mask
from ..network.screens import Screens
from ..network.standards import Standard
from ..plume.evidence import PlumeReadings
from .nests import unlike_mates
from .surfaces import Surface

_NEAREST = 32
# Where the nearest kept well cannot stand in, another must be at least this well correlated.
_LEAST_CORRELATION = 0.3
_MOST_RATIO = 10.0


@dataclass(frozen=True)
class StandInRules:
    """A stand-in is on the same side in each of `sides`: of a standard, or of a group's bounds.

    A well that `is_new` has too short a record to show that it is like one with a longer.
    """

    sides: Sequence[Mask] = ()
    plumes: Sequence[PlumeReadings] = ()
    unlike_pairs: Ints = field(default_factory=lambda: np.empty((0, 2), dtype=int))
    screens: Screens | None = None
    is_new: Mask | None = None

    def allow(self, well: int, others: Ints) -> Mask:
        """Which others are on the well's side of every standard, like it, and in its zone."""
        allowed = ~np.isin(others, unlike_mates(self.unlike_pairs, well))
        for side in self.sides:
            allowed &= side[others] == side[well]
        for plume in self.plumes:
            # Far below the standard, one clean well is as good as another.
            least = plume.edge / _MOST_RATIO
            own, theirs = (np.maximum(plume.levels[wells], least) for wells in (well, others))
            if plume.is_read[well]:
                allowed &= (theirs <= _MOST_RATIO * own) & (own <= _MOST_RATIO * theirs)
                # An old reading does not show that a well is still alike.
                allowed &= (plume.old_years[others] == 0) | (plume.old_years[well] > 0)
        if self.is_new is not None:
            allowed &= self.is_new[well] | ~self.is_new[others]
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


def stand_ins(surfaces: Sequence[Surface], kept: Mask, rules: StandInRules) -> Ints:
    """For each dropped well, the kept well of its group that should differ least from it; else -1.

    The first surface that holds a well decides. Among equals, the nearest stands in.
    """
    chosen, is_open = np.full(len(kept), -1), ~kept
    for surface in surfaces:
        network, members = surface.network, surface.members
        candidates, dropped = np.flatnonzero(kept[members]), np.flatnonzero(is_open[members])
        is_open[members] = False
        if not len(candidates) or not len(dropped):
            continue
        ranks = list(range(1, min(_NEAREST, len(candidates)) + 1))
        nearest = candidates[cKDTree(network.xy[candidates]).query(network.xy[dropped], ranks)[1]]
        for well, near in zip(dropped, nearest):
            covariance = network.model.covariance(network.xy[[well]], network.xy[near])[0]
            allowed = rules.allow(members[well], members[near])
            if not allowed[0]:
                allowed &= covariance >= _LEAST_CORRELATION * network.model.sill
            if allowed.any():
                near, covariance = near[allowed], covariance[allowed]
                likeness = (2 * covariance - network.error_variance[near]) / network.model.sill
                # Past the range, measurement error alone would send the choice far away.
                best = likeness.round(9).argmax() if covariance.any() else 0
                chosen[members[well]] = members[near[best]]
    return chosen

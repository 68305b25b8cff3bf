"""The part that each well plays in watching a plume: source, plume, sentinel or clean."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..checks import Check
from ..long_steps import watched
from ..phrases import name_some
from ..progress import Progress
from .evidence import PlumeReadings
from .maps import triangulate
from .outline import rim_places

HIGHEST_COUNT = 3
# From the most to the least contaminated. A well has the first that any substance gives it.
ROLE_FIELD, SENTINEL = "plume_role", "sentinel"
ROLES = ("source", "plume", SENTINEL, "clean")
_LEAST_SENTINELS = 0.85
_STANDS_OUT = 2  # times the median


@dataclass(frozen=True)
class Roles:
    """The wells' parts for one substance.

    `standing` is 1 for the highest well of a group, 2 and 3 for the next, and otherwise 0. The
    wells are compared by their level, their mean and their last reading, so a place can be shared.
    `guarded` is, for a sentinel, its highest neighbour in the plume, and otherwise -1. A well
    `is_open` if it is in the plume and no well of its group stands beyond it.
    """

    plume: PlumeReadings
    standing: Ints
    guarded: Ints
    is_open: Mask

    @cached_property
    def is_highest(self) -> Mask:
        return self.standing > 0

    @property
    def is_sentinel(self) -> Mask:
        return self.guarded >= 0

    @cached_property
    def codes(self) -> Ints:
        """Each well's place in `ROLES`; one past the end without a reading."""
        exceeds = self.plume.exceeds
        parts = [exceeds & self.is_highest, exceeds, self.is_sentinel, self.plume.is_read]
        return np.select(parts, range(len(ROLES)), len(ROLES))


def assign_roles(
    plume: PlumeReadings, xy: Floats, groups: Sequence[Ints], progress: Progress
) -> Roles:
    return watched(lambda: _roles(plume, xy, groups), len(xy), progress)


def _roles(plume: PlumeReadings, xy: Floats, groups: Sequence[Ints]) -> Roles:
    """Each group of wells has its own highest wells and its own neighbours."""
    standing, guarded = np.zeros(len(xy), dtype=int), np.full(len(xy), -1)
    is_open = np.zeros(len(xy), dtype=bool)
    for members in (own[plume.is_read[own]] for own in groups):
        if not len(members):
            continue
        for values in (plume.latest, plume.filled.mean(axis=1), plume.levels):
            highest = _highest(plume, values, members)
            standing[highest] = np.arange(1, len(highest) + 1)
        exceeds = plume.exceeds[members]
        for at, near in enumerate(neighbours(xy[members])):
            breaching = members[near[exceeds[near]]]
            if len(breaching) and not exceeds[at]:
                guarded[members[at]] = breaching[plume.current[breaching].argmax()]
        is_open[members] = _at_open_edge(xy[members], exceeds)
    return Roles(plume, standing, guarded, is_open)


def role_names(all_roles: Sequence[Roles]) -> np.ndarray:
    """Each well's role over all substances; None without a reading."""
    codes = np.min([roles.codes for roles in all_roles], axis=0)
    return np.array([*ROLES, None], dtype=object)[codes]


def dropped_role_checks(all_roles: Sequence[Roles], kept: Mask, ids: np.ndarray) -> list[Check]:
    if not all_roles:
        return []
    highest = np.any([roles.is_highest for roles in all_roles], axis=0)
    checks = []
    for name, wells, least in (
        ("The highest wells are kept", highest, 1.0),
        ("The sentinels are kept", role_names(all_roles) == SENTINEL, _LEAST_SENTINELS),
    ):
        if wells.any():
            finding = f"Kept: {np.sum(wells & kept):,} of {wells.sum():,}; it takes {least:.0%}."
            if not kept[wells].all():
                finding += f" Dropped: {name_some(ids[wells & ~kept])}."
            checks.append(Check(name, bool(kept[wells].mean() >= least), finding))
    return checks


def role_checks(all_roles: Sequence[Roles], kept: Mask, ids: np.ndarray) -> list[Check]:
    """Those of the dropped wells, and whether all wells together enclose the plume."""
    checks = dropped_role_checks(all_roles, kept, ids)
    is_open = np.zeros(len(kept), dtype=bool)
    judged = [each for each in all_roles if each.plume.standard and each.plume.exceeds.any()]
    for roles in judged:
        is_open |= roles.is_open
    if judged:
        finding = "Every well above a standard has other wells beyond it."
        if is_open.any():
            finding = (
                f"Above a standard, with no well beyond: {name_some(ids[is_open])}. Even with all "
                "wells, the plume may be larger than mapped."
            )
        checks.append(Check("Clean wells close the plume", not is_open.any(), finding))
    return checks


def neighbours(xy: Floats) -> list[Ints]:
    """For each well, those at its place and at the places that share a triangle with it.

    >>> [near.tolist() for near in neighbours(np.array([[0.0, 0], [2, 0], [1, 0], [2, 0]]))]
    [[0, 2], [1, 2, 3], [0, 1, 2, 3], [1, 2, 3]]
    """
    places, place = _distinct_places(xy)
    triangles = triangulate(places)
    if triangles is None:
        # The places stand in a line, along which `unique` has sorted them.
        adjacent = [np.intersect1d([at - 1, at + 1], place) for at in range(len(places))]
    else:
        starts, ends = triangles.vertex_neighbor_vertices
        adjacent = np.split(ends, starts[1:-1])
    wells_at = np.split(np.argsort(place, kind="stable"), np.cumsum(np.bincount(place))[:-1])
    around = [
        np.sort(np.concatenate([wells_at[each] for each in (at, *near)]))
        for at, near in enumerate(adjacent)
    ]
    return [around[at] for at in place]


def _distinct_places(xy: Floats) -> tuple[Floats, Ints]:
    places, place = np.unique(np.round(xy - xy.mean(axis=0), 3), axis=0, return_inverse=True)
    return places, place.ravel()


def _at_open_edge(xy: Floats, exceeds: Mask) -> Mask:
    """Wells in a line enclose nothing, so a plume among them is open everywhere."""
    places, place = _distinct_places(xy)
    triangles = triangulate(places)
    return exceeds if triangles is None else exceeds & np.isin(place, rim_places(triangles))


def _highest(plume: PlumeReadings, values: Floats, members: Ints) -> Ints:
    """Among clean wells that are all alike, none is highest."""
    top = members[np.argsort(-values[members], kind="stable")[:HIGHEST_COUNT]]
    usual = max(float(np.nanmedian(plume.levels)), plume.floor)
    return top[values[top] > min(plume.edge, _STANDS_OUT * usual)]

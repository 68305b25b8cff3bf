"""Nests whose wells disagree. They most likely sample different depths."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from ..arrays import Floats, Ints, Mask
from ..phrases import counted, name_some
from ..plume.evidence import PlumeReadings
from ..progress import Progress
from .surfaces import Surface

NEST_METRES = 15.0
# On a site a few tens of metres across, wells must stand closer than that to be a nest.
_SHARE_OF_EXTENT = 0.02
_UNLIKE_RATIO = 5.0
_RATIO_ACROSS_THE_EDGE = 2.0
# Thousands of rows at one place would make millions of pairs.
_MOST_MATES = 48
_MOST_NESTS_NAMED, _MOST_WELLS_NAMED = 20, 12


@dataclass(frozen=True)
class _Scores:
    """One variable at every well: NaN without a value. `spread` is that of the well's group."""

    group: Ints
    scores: Floats
    spread: Floats
    plume: PlumeReadings | None

    def differ(self, wells: Ints, others: Ints) -> Mask:
        contrast = np.abs(self.scores[wells] - self.scores[others])
        are_comparable = (self.group[wells] == self.group[others]) & np.isfinite(contrast)
        if self.plume is None:
            return are_comparable & (contrast > self.spread[wells])
        levels, edge = self.plume.levels, self.plume.edge
        low, high = np.sort(np.maximum([levels[wells], levels[others]], self.plume.floor), axis=0)
        ratio = np.where((low <= edge) & (edge < high), _RATIO_ACROSS_THE_EDGE, _UNLIKE_RATIO)
        return are_comparable & (high > low * ratio)


class Nests:
    """Tells which wells are of one nest and group, and yet differ widely."""

    def __init__(
        self, surfaces: Sequence[Surface], plumes: Sequence[PlumeReadings], xy: Floats
    ) -> None:
        self._xy = xy
        self._radius = min(NEST_METRES, _SHARE_OF_EXTENT * float(np.hypot(*np.ptp(xy, axis=0))))
        self._variables: dict[str, _Scores] = {}
        for index, surface in enumerate(surfaces):
            name, sample = surface.variable.name, surface.sample
            if surface.variable.cutoff is None and len(sample) > 1:
                if name not in self._variables:
                    scores, spread = np.full((2, len(xy)), np.nan)
                    plume = next((plume for plume in plumes if plume.name == name), None)
                    self._variables[name] = _Scores(np.full(len(xy), -1), scores, spread, plume)
                own, wells = self._variables[name], surface.members[sample.wells]
                own.group[wells], own.scores[wells] = index, sample.scores
                own.spread[wells] = sample.scores.std()

    def disagree(self, wells: int | Ints, others: Ints) -> Mask:
        """For each pair of wells; the two arguments are broadcast."""
        firsts, seconds = np.broadcast_arrays(wells, others)
        east, north = (along[seconds] - along[wells] for along in self._xy.T)
        is_near = east**2 + north**2 <= self._radius**2
        unlike = np.zeros_like(is_near)
        for variable in self._variables.values():
            unlike[is_near] |= variable.differ(firsts[is_near], seconds[is_near])
        return unlike

    @cached_property
    def unlike_pairs(self) -> Ints:
        """Rows of a well and a mate that disagree. In a huge nest, only its nearest mates count."""
        tree, reach = cKDTree(self._xy, balanced_tree=False), self._radius + 1e-6
        nested = np.flatnonzero(
            tree.query(self._xy, 2, distance_upper_bound=reach)[0][:, 1] < reach
        )
        gaps, near = tree.query(self._xy[nested], _MOST_MATES + 1, distance_upper_bound=reach)
        rows, columns = np.nonzero(gaps < reach)
        pairs = np.column_stack([nested[rows], near[rows, columns]])
        return pairs[self.disagree(*pairs.T)]

    def unlike_kept_mates(self, kept: Mask) -> Ints:
        """For each well, the first kept well of its nest that it disagrees with; else -1."""
        wells, mates = self.unlike_pairs[kept[self.unlike_pairs[:, 1]]].T
        first = np.full(len(kept), len(kept))
        np.minimum.at(first, wells, mates)
        return np.where(first < len(kept), first, -1)


def notice_nests(pairs: Ints, ids: np.ndarray, progress: Progress) -> None:
    if not len(pairs):
        return
    links = coo_matrix((np.ones(len(pairs)), tuple(pairs.T)), shape=(len(ids), len(ids)))
    wells = np.unique(pairs)
    nest_of = connected_components(links, directed=False)[1][wells]
    nests = list(dict.fromkeys(nest_of.tolist()))
    names = [_nest_name(ids[wells[nest_of == nest]]) for nest in nests[:_MOST_NESTS_NAMED]]
    unnamed = [""] * (len(nests) - len(names))
    progress.notice(
        f"The wells of {counted(len(nests), 'nest')} disagree, and probably sample different "
        f"depths: {name_some(names + unnamed, _MOST_NESTS_NAMED)}. None stands in for one that it "
        "disagrees with. Give the screens (SCREEN_TOP_FIELD and SCREEN_BOTTOM_FIELD), or the "
        "aquifer zones (GROUP_FIELD)."
    )


def _nest_name(ids: np.ndarray) -> str:
    rest = len(ids) - _MOST_WELLS_NAMED
    return " / ".join([*ids[:_MOST_WELLS_NAMED], *[f"{rest:,} more"] * (rest > 0)])

"""Inequalities that every round meets and a fractional solution breaks."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from ..arrays import Floats, Ints, Mask

_SLIGHT = 1e-6
_WORTHWHILE = 1e-3


class Cut(NamedTuple):
    """The legs driven within each group of stops, counted over all groups, are at most `most`."""

    groups: tuple[tuple[int, ...], ...]
    most: int


class Usage(NamedTuple):
    """How much each pair of `size` stops is driven, in either direction; a pair is listed once."""

    size: int
    first: Ints
    second: Ints
    share: Floats

    def components(self, pairs: Mask) -> tuple[int, Ints]:
        ends = (self.first[pairs], self.second[pairs])
        graph = coo_matrix((np.ones(len(ends[0])), ends), (self.size, self.size))
        return connected_components(graph, directed=False)

    @property
    def is_whole(self) -> Mask:
        return self.share > 1 - _SLIGHT


def pair_usage(size: int, origins: Ints, destinations: Ints, shares: Floats) -> Usage:
    used = shares > _SLIGHT
    low, high = np.sort([origins[used], destinations[used]], axis=0)
    pairs = coo_matrix((shares[used], (low, high)), (size, size))
    pairs.sum_duplicates()
    return Usage(size, pairs.row, pairs.col, pairs.data)


def broken_cuts(usage: Usage) -> list[Cut]:
    """Return subtour cuts, of which none is missed, and the blossoms that are easy to see."""
    count, labels = usage.components(usage.share > 0)
    if count > 1:
        return [_subtour(labels == label) for label in range(count)]
    doubled = np.flatnonzero(usage.share > 1 + _WORTHWHILE)
    shuttles = [Cut(((int(usage.first[at]), int(usage.second[at])),), 1) for at in doubled]
    return shuttles + [_subtour(group) for group in _loose_groups(usage)] + _blossoms(usage)


def _subtour(group: Mask) -> Cut:
    smaller = group if 2 * group.sum() <= len(group) else ~group
    return Cut((tuple(np.flatnonzero(smaller).tolist()),), int(smaller.sum()) - 1)


def _loose_groups(usage: Usage) -> list[Mask]:
    """Groups entered and left less than once, by Stoer and Wagner's minimum cut."""
    # A chain of whole legs acts as one stop here, which leaves few.
    count, labels = usage.components(usage.is_whole)
    links = np.zeros((count, count))
    np.add.at(links, (labels[usage.first], labels[usage.second]), usage.share)
    links += links.T
    np.fill_diagonal(links, 0)
    merged = np.zeros(count)
    groups = []
    for remaining in range(count, 1, -1):
        attachment = merged.copy()
        last = 0
        for _ in range(remaining):
            before, last = last, int(attachment.argmax())
            attachment += links[last]
            attachment[last] = -np.inf
        if links[last].sum() < 2 - _WORTHWHILE:
            groups.append(labels == last)
        links[before] += links[last]
        links[:, before] += links[:, last]
        links[last] = links[:, last] = links[before, before] = 0
        merged[last] = -np.inf
        labels[labels == last] = before
    return groups


def _blossoms(usage: Usage) -> list[Cut]:
    """A group joined by fractional legs cannot be left by an odd number of whole ones."""
    whole = usage.is_whole
    _, labels = usage.components(~whole)
    cuts = []
    for label in np.flatnonzero(np.bincount(labels) > 2):
        handle = labels == label
        teeth = np.flatnonzero(whole & (handle[usage.first] != handle[usage.second]))
        if len(teeth) % 2 and len(teeth) > 1:
            pairs = zip(usage.first[teeth].tolist(), usage.second[teeth].tolist())
            groups = (tuple(np.flatnonzero(handle).tolist()), *pairs)
            cuts.append(Cut(groups, int(handle.sum()) + len(teeth) // 2))
    return cuts

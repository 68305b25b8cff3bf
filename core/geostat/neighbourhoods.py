"""The wells that matter to some places: all the near ones, and ever fewer farther away."""

from __future__ import annotations

from itertools import product

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Floats, Ints
from ..matrices import slices
from ..progress import Progress
from .model import Model

MOST_NEIGHBOURS = 1_500
# The finest grid has this many halvings more than one that gives each well a cell.
_FURTHER_HALVINGS = 6
_FIXED_SEED = 0
_FACING_WELLS = 32
_NODES_AT_A_TIME = 20_000
_PROBES = 64
_SCREENING_WELLS = 4
_MOST_SCREENED = 1e-3
_FEWEST_WELLS_TO_A_CELL = 8


def in_model_space(model: Model, xy: Floats) -> Floats:
    """Return coordinates in which the nearest wells are the best correlated."""
    if not model.structures:
        return xy[:, :2]
    return max(model.structures, key=lambda part: part.sill / part.reach).in_ranges(xy)


class Neighbourhoods:
    """Near wells screen far ones, but the nearest few may all stand in one cluster.

    So each well has a span: the size of the ground that it speaks for. It matters to the places
    within some spans of it. A lone well is heard from afar, and a cluster through a few of its own.
    """

    def __init__(self, points: Floats, progress: Progress) -> None:
        self.points = points
        self.tree = cKDTree(points, balanced_tree=False)
        self.spans = np.maximum(
            _spans_in_cells(points, progress), _spans_facing_gaps(points, self.tree, progress)
        )
        sizes = np.floor(np.log2(self.spans) / 2)
        classes = [np.flatnonzero(sizes == size) for size in np.unique(sizes)]
        self._classes = [
            (wells, self.spans[wells].max(), cKDTree(points[wells], balanced_tree=False))
            for wells in classes
        ]

    def around(self, places: Floats, width: float) -> tuple[Ints, Floats]:
        """Return the wells within `width` spans of a place, nearest first, and how many spans."""
        low, high = places.min(axis=0), places.max(axis=0)
        centre, radius = (low + high) / 2, float(np.linalg.norm(high - low)) / 2
        probes = places[:: len(places) // _PROBES + 1]
        gap = self.tree.query(probes, [min(_SCREENING_WELLS, len(self.points))])[0].max()
        wells = np.concatenate(
            [
                own[tree.query_ball_point(centre, radius + width * _screened(span, gap))]
                for own, span, tree in self._classes
            ]
        )
        points = self.points[wells]
        from_box = np.linalg.norm(points - np.clip(points, low, high), axis=1)
        wells = np.sort(wells[from_box <= width * _screened(self.spans[wells], gap)])
        tree = cKDTree(places, balanced_tree=False, compact_nodes=False)
        spans = self.spans[wells]
        spans_away = tree.query(self.points[wells])[0] / _screened(spans, gap)
        order = np.lexsort((-spans, spans_away))[: np.count_nonzero(spans_away <= width)]
        if len(order) > MOST_NEIGHBOURS:
            # Thousands of rows at one place must not crowd out the wells that stand apart.
            is_apart = spans[order] >= np.sort(spans[order])[-MOST_NEIGHBOURS // 2]
            chosen = np.argsort(~is_apart, kind="stable")[:MOST_NEIGHBOURS]
            order = order[np.sort(chosen)]
        return wells[order], spans_away[order]


def _screened(spans: Floats, gap: float) -> Floats:
    """Among wells that stand `gap` apart, those of a larger span are heard less far."""
    return spans * np.sqrt(np.clip(gap / spans, _MOST_SCREENED, 1.0))


def _spans_in_cells(points: Floats, progress: Progress) -> Floats:
    """On grids of every size, the k-th well of a cell gets a k-th of its side; the most counts."""
    count, dimensions = points.shape
    halvings = count.bit_length() // 2 + _FURTHER_HALVINGS
    extent = _extent(points)
    order = np.random.default_rng(_FIXED_SEED).permutation(count)
    cells = ((points - points.min(axis=0)) * (2**halvings / extent)).astype(np.int64)
    spans, places = np.zeros(count), np.arange(count)
    keys = np.zeros(count, dtype=np.int64)
    for level in range(halvings + 1):
        progress.check()
        bits = (cells[order] >> (halvings - level)) & 1
        keys = (keys << dimensions) + bits @ (1 << np.arange(dimensions))
        by_cell = np.argsort(keys, kind="stable")
        order, keys = order[by_cell], keys[by_cell]
        firsts = np.maximum.accumulate(places * (np.diff(keys, prepend=-1) != 0))
        spans[order] = np.maximum(spans[order], extent / 2**level / (places - firsts + 1))
    return spans


def _spans_facing_gaps(points: Floats, tree: cKDTree, progress: Progress) -> Floats:
    """The same for the k-th nearest well to a node of the grid.

    This favours the edge of a cluster, on which the empty ground beside it relies.
    """
    count, dimensions = points.shape
    low, side = points.min(axis=0), _extent(points)
    around = np.array(list(product(range(4), repeat=dimensions)))
    ranks = np.arange(min(_FACING_WELLS, count)) + 1
    spans = np.zeros(count)
    for level in range(count.bit_length() // 2 + _FURTHER_HALVINGS):
        progress.check()
        shape = [2**level + 3] * dimensions
        indices: Ints = ((points - low) / side).astype(int)
        cells = np.unique(np.ravel_multi_index(tuple(indices.T), shape))
        if _FEWEST_WELLS_TO_A_CELL * len(cells) > count:
            break
        nodes = np.unique(cells[:, None] + np.ravel_multi_index(tuple(around.T), shape))
        places = low + side * (np.transpose(np.unravel_index(nodes, shape)) - 1)
        for chunk in slices(len(places), _NODES_AT_A_TIME, progress.quiet()):
            for rank, wells in zip(ranks, tree.query(places[chunk], ranks)[1].T):
                spans[wells] = np.maximum(spans[wells], side / rank)
        side /= 2
    return spans


def _extent(points: Floats) -> float:
    return 1.001 * float(np.ptp(points, axis=0).max()) or 1.0

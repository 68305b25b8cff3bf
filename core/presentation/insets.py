"""Where a map needs insets, and how they are laid out. Reports and print layouts share it."""

from __future__ import annotations

import string
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Floats, Ints, Mask
from .thinning import Thinning

# On paper, in millimetres.
_GAP = 2.0
_MARGIN = 6.0
_EDGE = 1.5
_LETTER = 1.9
_ELBOW_ROOM = 4.0
_ZOOMS = 2.5 * 1.35 ** np.arange(15)
# Wells this close are one nest, which no inset tries to pull apart.
_NEST_METRES, _NEST_SHARE = 15.0, 1 / 300
_MOST_WEIGHED = 300
# Halving the main map costs about as much as three insets.
_INSETS_PER_SHRINKING = 4
_LEAST_GAIN, _LEAST_GAIN_SHARE = 1.5, 0.025
_SIDES = np.array([(-1, 0.5), (1, 0.5), (0, 1), (0, -1), (-1, -0.5), (1, -0.5), (-1, 1), (1, 1)])


class Box(NamedTuple):
    """A place on paper, in millimetres from the top left."""

    left: float
    top: float
    width: float
    height: float

    @property
    def size(self) -> Floats:
        return np.array([self.width, self.height])


@dataclass(frozen=True)
class MapView:
    """The main map, whose `name` is "", or an inset. `scale` is in metres to the millimetre."""

    name: str
    box: Box
    centre: Floats
    scale: float

    @property
    def bounds(self) -> Floats:
        """West, south, east, north."""
        reach = self.box.size * self.scale / 2
        return np.concatenate([self.centre - reach, self.centre + reach])

    def on_paper(self, xy: Floats) -> Floats:
        """Millimetres from the view's bottom left."""
        return (xy - self.centre) / self.scale + self.box.size / 2

    def holds(self, xy: Floats, margin: float = 0.0) -> Mask:
        reach = (self.box.size / 2 - margin) * self.scale
        return (np.abs(xy - self.centre) <= reach).all(axis=1)


def plan_views(
    xy: Floats, marked: Mask, width: float, height: float, also_shown: Floats | None = None
) -> list[MapView]:
    """Fill a space with the main map, and up to six insets where the `marked` wells are crowded.

    A well's crowding is the logarithm of the number of places within 4 mm of it on paper. Each
    inset is the window that lowers the sum most, and it must earn the space that it takes.
    """
    frame = xy if also_shown is None else np.vstack([xy, also_shown])
    nest = min(_NEST_METRES, _NEST_SHARE * np.ptp(frame, axis=0).max())
    drawn = Thinning(len(xy)).of(xy)
    places = cKDTree(drawn[np.unique(spots_of(drawn, nest))])
    weighed = xy[marked][:: 1 + int(marked.sum()) // _MOST_WEIGHED]
    price = max(_LEAST_GAIN, _LEAST_GAIN_SHARE * len(weighed))
    plans: list[tuple[float, int, MapView, list[MapView]]] = []
    for main_box, *boxes in _arrangements(width, height):
        main = _framing(frame, main_box)
        insets, crowding = _choose_insets(places, weighed, main, boxes)
        if len(insets) == len(boxes):
            shrinking = np.log(main.scale / _framing(frame, Box(0, 0, width, height)).scale)
            cost = crowding + price * (len(insets) + _INSETS_PER_SHRINKING * shrinking)
            plans.append((cost, len(plans), main, insets))
    *_, main, insets = min(plans)
    boxes = [inset.box for inset in insets]
    north_first = sorted(insets, key=lambda inset: -inset.centre[1])
    named = zip(north_first, string.ascii_uppercase, boxes)
    return [main, *(replace(inset, name=name, box=box) for inset, name, box in named)]


def home_views(views: Sequence[MapView], xy: Floats) -> Ints:
    """For each well, the view that shows it largest, and so labels it."""
    homes = np.zeros(len(xy), dtype=int)
    for at in sorted(range(1, len(views)), key=lambda at: -views[at].scale):
        homes[views[at].holds(xy, _EDGE)] = at
    return homes


def framed_in(views: Sequence[MapView], view: MapView) -> list[MapView]:
    """The insets whose outline a view shows. One inside another is shown only in that."""

    def parent(inset: MapView) -> MapView:
        larger = [each for each in views[1:] if each.scale > 1.5 * inset.scale]
        holding = [each for each in larger if each.holds(inset.centre[None], _EDGE).all()]
        return min(holding, key=lambda each: each.scale, default=views[0])

    return [inset for inset in views[1:] if parent(inset) is view]


def letter_places(views: Sequence[MapView], view: MapView, xy: Floats) -> list[Floats]:
    """Where to write the name of each inset that is framed in a view: at its emptiest side."""
    insets = framed_in(views, view)
    places: list[Floats] = []
    others = xy[view.holds(xy)]
    others = Thinning(len(others)).of(others)
    for inset in insets:
        spots = inset.centre + _SIDES * (inset.box.size * inset.scale / 2 + _LETTER * view.scale)
        gaps = np.linalg.norm(spots[:, None] - np.vstack([others, *places]), axis=2) / view.scale
        costs = np.maximum(1.5 * _LETTER - gaps, 0).sum(axis=1) + 99 * ~view.holds(spots, _LETTER)
        for other in (each for each in insets if each is not inset):
            costs += 9 * other.holds(spots, -1.5 * _LETTER * view.scale / other.scale)
        places.append(spots[costs.round(6).argmin()])
    return places


def taken_by_furniture(views: Sequence[MapView], view: MapView, xy: Floats, bar: float) -> Floats:
    """The boxes on paper that labels must leave to the letters, the north arrow and the scale bar.

    Each is its left, bottom, right and top. `bar` is the scale bar's length in metres.
    """
    width, height = view.box.size
    corner = [0, height - 6, 6, height] if view.name else [width - 11, height - 14, width, height]
    letters = map(view.on_paper, letter_places(views, view, xy))
    around = ([*(letter - _LETTER), *(letter + _LETTER)] for letter in letters)
    return np.array([[0, 0, bar / view.scale + 13, 4.5], corner, *around])


def spots_of(xy: Floats, reach: float) -> Ints:
    """For each point, the first point of its spot, from which it is no farther than `reach`.

    >>> spots_of(np.array([[0.0, 0], [9, 0], [1, 0], [2, 0]]), 1.5).tolist()
    [0, 1, 0, 3]
    """
    first, tree = np.full(len(xy), -1), cKDTree(xy)
    for point in range(len(xy)):
        if first[point] < 0:
            near = np.array(tree.query_ball_point(xy[point], reach))
            first[near[first[near] < 0]] = point
    return first


def _arrangements(width: float, height: float) -> Iterator[list[Box]]:
    """The main map's box, then those of equal insets: beside it, or below it."""
    yield [Box(0, 0, width, height)]
    for columns, rows, share in ((1, 2, 0.34), (1, 3, 0.3), (2, 2, 0.27), (2, 3, 0.27)):
        left = width * (1 - columns * share)
        yield [
            Box(0, 0, left - _GAP, height),
            *_grid(Box(left, 0, width - left, height), columns, rows),
        ]
    below = [(2, 1, 0.62), (3, 1, 0.62), (4, 1, 0.62)] + [(3, 2, 0.5)] * (height > width)
    for columns, rows, share in below:
        top = share * height
        insets = _grid(Box(0, top, width, height - top), columns, rows)
        yield [Box(0, 0, width, top - _GAP), *insets]
    left = 0.62 * width
    yield [Box(0, 0, left - _GAP, height), Box(left, 0, width - left, height)]


def _grid(space: Box, columns: int, rows: int) -> list[Box]:
    across, down = (space.size + _GAP) / (columns, rows)
    return [
        Box(space.left + column * across, space.top + row * down, across - _GAP, down - _GAP)
        for row in range(rows)
        for column in range(columns)
    ]


def _framing(xy: Floats, box: Box) -> MapView:
    low, high = xy.min(axis=0), xy.max(axis=0)
    scale = np.max((high - low) / (box.size - 2 * _MARGIN - (0, _MARGIN))) or 1.0
    # The scale bar stands below the wells.
    return MapView("", box, (low + high) / 2 - (0, scale * _MARGIN / 3), float(scale))


def _choose_insets(
    places: cKDTree, wells: Floats, main: MapView, boxes: Sequence[Box]
) -> tuple[list[MapView], float]:
    """Return an inset for each box, or fewer if no more help, and the crowding that is left."""

    def crowding_at(scale: float) -> Floats:
        counts = places.query_ball_point(wells, _ELBOW_ROOM * scale, return_length=True)
        return np.log(np.maximum(counts, 1))

    if not len(wells):
        return [], 0.0
    crowding, insets = crowding_at(main.scale), []
    scales = main.scale / _ZOOMS if boxes else np.empty(0)
    zoomed = [crowding_at(scale) for scale in scales]
    for box in boxes:
        # The scale at which one well just fits into a window centred on another.
        needed = (np.abs(wells[:, None] - wells) / (box.size / 2 - _MARGIN)).max(axis=2)
        gains = np.array(
            [
                ((needed <= scale) * np.maximum(crowding - own, 0)).sum(axis=1)
                for scale, own in zip(scales, zoomed)
            ]
        ).round(9)
        zoom, centre = np.unravel_index(gains.argmax(), gains.shape)
        if not gains[zoom, centre]:
            break
        held = wells[needed[centre] <= scales[zoom]]
        low, high = held.min(axis=0), held.max(axis=0)
        scale = max(np.max((high - low) / (box.size - 2 * _MARGIN)), scales[zoom] / 1.5)
        insets.append(MapView("", box, (low + high) / 2, float(scale)))
        is_held = insets[-1].holds(wells, _EDGE)
        crowding = np.where(is_held, np.minimum(crowding, crowding_at(scale)), crowding)
    return insets, float(crowding.sum())

"""Areas from labelled points: every place takes the label of its nearest point."""

from __future__ import annotations

import numpy as np
from scipy.spatial import Voronoi
from shapely.geometry import MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry
from shapely.ops import unary_union

from ..arrays import Floats, Ints
from ..progress import Progress
from .shapes import parts

_CHUNK = 500


def label_areas(
    xy: Floats, labels: Ints, outline: BaseGeometry, progress: Progress
) -> list[MultiPolygon]:
    """Return the area of each label from 0 up. At a shared location, the commonest label wins."""
    origin = xy.mean(axis=0)
    places, place_of = np.unique(np.round(xy - origin, 2), axis=0, return_inverse=True)
    votes = np.zeros((len(places), labels.max() + 1), dtype=int)
    np.add.at(votes, (place_of.ravel(), labels), 1)
    winners = votes.argmax(axis=1)

    # Four far corners close every real point's cell, beyond the outline.
    corners = np.reshape(outline.bounds, (2, 2)) - origin
    far = 5 * max(np.abs(corners).max(), np.abs(places).max())
    diagram = Voronoi(np.vstack([places, far * np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]])]))

    def cell(place: int) -> Polygon:
        ring = diagram.vertices[diagram.regions[diagram.point_region[place]]]
        return Polygon(ring[np.argsort(np.arctan2(*(ring - ring.mean(axis=0)).T))] + origin)

    areas = []
    for label in range(votes.shape[1]):
        members, pieces = np.flatnonzero(winners == label), []
        for start in range(0, len(members), _CHUNK):
            progress.advance(label / votes.shape[1])
            pieces.append(unary_union([cell(p).buffer(0) for p in members[start : start + _CHUNK]]))
        inside = parts(unary_union(pieces).intersection(outline))
        areas.append(MultiPolygon([part for part in inside if part.geom_type == "Polygon"]))
    return areas

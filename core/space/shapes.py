"""Any other layer (areas, targets, roads, boundaries), in the wells' metres."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..arrays import Floats, Mask
from ..tables.table import Table


@dataclass(frozen=True)
class Shapes:
    """One flat, valid geometry for each row of `table`, or None where the row has none."""

    geometries: Sequence[BaseGeometry | None]
    table: Table


def parts(geometry: BaseGeometry | None) -> list[BaseGeometry]:
    """Break a geometry into single points, lines and polygons."""
    if geometry is None or geometry.is_empty:
        return []
    if hasattr(geometry, "geoms"):
        return [part for member in geometry.geoms for part in parts(member)]
    return [geometry]


def contains(polygon: BaseGeometry, xy: Floats) -> Mask:
    """Return which points lie inside a polygon."""
    if hasattr(shapely, "contains_xy"):
        return shapely.contains_xy(polygon, xy[:, 0], xy[:, 1])
    from shapely import vectorized  # shapely 1.8

    return vectorized.contains(polygon, *np.ascontiguousarray(xy.T))

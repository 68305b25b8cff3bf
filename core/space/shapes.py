"""Any other layer (areas, targets, roads, boundaries), in the wells' metres."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import ops, wkb
from shapely.geometry import MultiPoint, MultiPolygon, Point, Polygon
from shapely.geometry.base import BaseGeometry
from shapely.ops import unary_union
from shapely.validation import make_valid

from ..arrays import Floats, Mask
from ..errors import InputError
from ..matrices import slices
from ..phrases import name_some
from ..progress import Progress
from ..tables.coded import cancellable
from ..tables.table import Table
from .projection import unchanged

_POINTS_AT_A_TIME = 20_000


@dataclass(frozen=True)
class Shapes:
    """One flat, valid geometry for each row of `table`, or None where the row has none."""

    geometries: Sequence[BaseGeometry | None]
    table: Table


def place_shapes(
    geometries: Sequence[BaseGeometry | None],
    table: Table,
    to_metres: Callable[[Floats], Floats],
    progress: Progress,
) -> Shapes:
    """Bring a layer's geometries into metres, and repair polygons that cross themselves."""

    def checked(xy: Floats) -> Floats:
        progress.check()
        metres = to_metres(xy)
        if not np.isfinite(metres).all():
            raise InputError(
                f"Some coordinates of {table.name} cannot be transformed.",
                "Assign the CRS that they are really in, or clip the layer to the site.",
            )
        return metres

    # Rebuilding thousands of target points would take longer than a quick search.
    is_placed = to_metres is unchanged
    placed = [
        shape if is_placed and shape and not shape.has_z else transformed(shape, checked)
        for shape in cancellable(geometries, progress)
    ]
    missing = [table.row_name(row) for row, shape in enumerate(placed) if shape is None]
    if missing:
        progress.notice(f"Left out of {table.name} for having no geometry: {name_some(missing)}.")
    for row, shape in enumerate(placed):
        if isinstance(shape, (Polygon, MultiPolygon)) and not shape.is_valid:
            placed[row] = make_valid(shape)
            progress.notice(f"Invalid polygons in {table.name} were repaired for this run.")
    return Shapes(placed, table)


def transformed(
    geometry: BaseGeometry | None, transform: Callable[[Floats], Floats]
) -> BaseGeometry | None:
    """Return a flat copy of a geometry with its coordinates transformed; None if it is empty."""
    if geometry is None or geometry.is_empty:
        return None
    if hasattr(shapely, "transform"):
        return shapely.transform(geometry, transform)
    return ops.transform(lambda x, y, z=None: transform(np.column_stack([x, y])).T, geometry)


def well_points(
    geometries: Sequence[BaseGeometry | None], table: Table, progress: Progress
) -> Floats:
    """Return one point for each row, with NaN where a row has none."""
    xy = np.full((len(geometries), 2), np.nan)
    spread = []
    is_single = np.array([type(shape) is Point for shape in geometries], dtype=bool)
    singles = np.flatnonzero(is_single)
    for chunk in slices(len(singles), _POINTS_AT_A_TIME, progress.quiet()):
        rows = [row for row in singles[chunk].tolist() if geometries[row]]
        xy[rows] = _coordinates([geometries[row] for row in rows])
    for row in np.flatnonzero(~is_single).tolist():
        progress.check()
        members = parts(geometries[row])
        if any(not isinstance(member, Point) for member in members):
            raise InputError(
                f"In {table.name}, {table.row_name(row)} is not a point.",
                "Choose a point layer; 'Centroids' makes one from polygons.",
            )
        points = {member.coords[0][:2] for member in members}
        if points:
            xy[row] = np.mean(sorted(points), axis=0)
        if len(points) > 1:
            spread.append(table.row_name(row))
    if spread:
        progress.notice(
            f"In {table.name}, a feature with several points counts as one well at their centre: "
            f"{name_some(spread)}. To treat them apart, run 'Multipart to singleparts' first."
        )
    return xy


def _coordinates(points: list[Point]) -> Floats:
    if not points:
        return np.empty((0, 2))
    if hasattr(shapely, "get_coordinates"):
        return shapely.get_coordinates(points)
    # shapely 1.8 is slow to read points one by one. In WKB, 9 bytes precede 21 for each point.
    binary = wkb.dumps(MultiPoint(points), output_dimension=2, big_endian=False)
    return np.frombuffer(binary, [("head", "V5"), ("xy", "<f8", 2)], offset=9)["xy"]


def corner_points(geometries: Sequence[BaseGeometry | None]) -> Floats:
    """Return two corners of each geometry's box: enough to choose a projection."""
    boxes = [shape.bounds for shape in geometries if shape is not None and not shape.is_empty]
    return np.array(boxes, dtype=float).reshape(-1, 2)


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


def polygonal_part(shape: BaseGeometry | None) -> BaseGeometry:
    """A shape without any lines and points; empty if nothing is left."""
    return unary_union([part for part in parts(shape) if part.geom_type == "Polygon"])


def merged_polygons(shapes: Shapes) -> BaseGeometry:
    """A layer's polygons as one shape. A layer with none is refused."""
    merged = unary_union([polygonal_part(shape) for shape in shapes.geometries])
    if not merged.area > 0:
        raise InputError(
            f"There is no polygon in {shapes.table.name}.",
            "Choose a polygon layer, and check its selection or filter.",
        )
    return merged

"""Where accuracy matters: weighted points, and the outline of the area that they stand for."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from shapely.geometry import LineString, Point
from shapely.geometry.base import BaseGeometry

from .. import declare
from ..arrays import Floats
from ..errors import InputError
from ..parameters import Settings
from ..phrases import counted, name_some
from ..progress import Progress
from ..tables.numbers import read_numbers
from ..tables.rules import ReadingRules, declare_rules
from .grid import MOST_CELLS, covering_grid
from .levels import LEVELS, levels_under, thickness
from .shapes import Shapes, contains, merged_polygons, parts, polygonal_part

MOST_TARGETS = 250_000
_MOST_TARGETS_PER_WELL = 5  # where that is more
_MARGIN = 0.05  # of the diagonal of the wells' box
_TARGETS_PER_WELL = 4
_USUAL_TARGETS = (3_000, 20_000)
_LEAST_TARGETS_PER_WELL = 2
_TARGETS_WITH_DEPTH = 2  # times as many as without


def declare_area() -> Any:
    return declare.shapes(
        "Area of interest",
        "Polygons where the map matters, such as the aquifer or the site. Without them: the "
        "wells' hull with a margin.",
        "polygon",
    )


@dataclass(frozen=True)
class TargetSettings(Settings):
    """With neither `area` nor `points`, the area is the wells' hull with a margin."""

    topic = "Targets"

    area: Shapes | None = declare_area()
    area_weight_field: str = declare.field(
        "Weight of each zone",
        "How much accuracy counts in each polygon of the area. Where polygons overlap, the "
        "largest weight counts.",
        layer="area",
    )
    spacing: float | None = declare.number(
        "Target spacing in the area (m)",
        "Accuracy is averaged over a grid of targets. Left empty, there are a few thousand.",
        name="target_spacing",
        above=0,
    )
    points: Shapes | None = declare.shapes(
        "Target points, instead of an area",
        "Points where the map matters, such as receptors or the cells of a model.",
        "point",
        name="targets",
    )
    target_weight_field: str = declare.field(
        "Weight of each target point",
        "How much accuracy counts at each target point.",
        layer="targets",
    )
    rules: ReadingRules = declare_rules()

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.area is not None and self.points is not None:
            raise InputError("Both an area and target points are given.", "Give only one of them.")
        for field, layer, what in (
            (self.area_weight_field, self.area, "an area"),
            (self.target_weight_field, self.points, "target points"),
        ):
            if field and layer is None:
                raise InputError(
                    f"The weight field '{field}' is given without {what}.",
                    "Choose that layer, or clear the field.",
                )

    @property
    def weight_field(self) -> str:
        return self.area_weight_field or self.target_weight_field


@dataclass(frozen=True)
class Targets:
    """`weights` sum to 1. `total` is their sum as given, times the area that each stands for.

    With screens, `xy` has an elevation too, and each place in plan fills `levels` rows in turn.
    """

    xy: Floats
    weights: Floats
    outline: BaseGeometry
    total: float = 1.0
    levels: int = 1

    @property
    def plan_xy(self) -> Floats:
        return self.xy[:: self.levels, :2]

    def largest_in_plan(self, values: Floats) -> Floats:
        """Of the values at each place's levels, return the one that is farthest from zero."""
        columns = values.reshape(-1, self.levels)
        return columns[np.arange(len(columns)), np.abs(columns).argmax(axis=1)]


def hull_with_margin(xy: Floats) -> BaseGeometry:
    xy = xy[:, :2]
    diagonal = float(np.linalg.norm(np.ptp(xy, axis=0)))
    # A line is much quicker to build than as many points.
    return LineString(np.vstack([xy, xy[:1]])).convex_hull.buffer(_MARGIN * diagonal or 1.0, 8)


def study_area(wells_xy: Floats, area: Shapes | None, progress: Progress) -> BaseGeometry:
    """Return the area's polygons as one, or the wells' hull with a margin if there is none."""
    if area is None:
        return hull_with_margin(wells_xy)
    outline = merged_polygons(area)
    _check_near_wells(outline, wells_xy, area.table.name)
    if not contains(outline, wells_xy).any():
        progress.notice(f"No well lies inside {area.table.name}; it is mapped from those around.")
    return outline


def choose_targets(places: Floats, settings: TargetSettings, progress: Progress) -> Targets:
    """Take the target points as they are, or lay a grid over the area.

    If the wells' `places` have an elevation, each target is repeated at the screened levels.
    """
    wells_xy, levels = places[:, :2], LEVELS if thickness(places) else 1
    if settings.points is not None:
        xy, weights = _from_points(settings.points, settings, progress)
        outline = hull_with_margin(xy)
        _check_near_wells(outline, wells_xy, settings.points.table.name)
    else:
        outline = study_area(wells_xy, settings.area, progress)
        count = np.clip(_TARGETS_PER_WELL * len(wells_xy), *_USUAL_TARGETS)
        count = max(count, _LEAST_TARGETS_PER_WELL * len(wells_xy))
        count = count if levels == 1 else count * _TARGETS_WITH_DEPTH / levels
        xy = points_in(outline, int(count), settings.spacing)
        weights = _zone_weights(xy, settings, progress)

    matters = weights > 0
    if not matters.any():
        raise InputError(
            f"Every weight in '{settings.weight_field}' is zero.", "Give some a positive weight."
        )
    most = max(MOST_TARGETS, _MOST_TARGETS_PER_WELL * len(wells_xy))
    if levels * matters.sum() > most:
        each = f" at each of {levels} levels" if levels > 1 else ""
        raise InputError(
            f"There are {matters.sum():,} targets{each}, and the limit is {most:,}.",
            "Use a wider spacing or fewer points; a few thousand are enough.",
        )
    total = weights.sum() * (outline.area / len(xy) if settings.points is None else 1)
    xy, weights = xy[matters], weights[matters] / weights.sum()
    if places.shape[1] > 2:
        elevations = levels_under(xy, places, levels, progress)
        xy = np.column_stack([np.repeat(xy, levels, axis=0), elevations.ravel()])
    return Targets(xy, np.repeat(weights / levels, levels), outline, float(total), levels)


def points_in(outline: BaseGeometry, about: int, spacing: float | None = None) -> Floats:
    """Return a square lattice of `about` points inside an area, or one of a given spacing."""
    pieces = [outline]
    if spacing is None:
        spacing = math.sqrt(outline.area / about)
        if outline.envelope.area / spacing**2 > MOST_CELLS / 4:
            # Small sites far apart: a lattice over their common box would be almost all waste.
            pieces = parts(outline)
            spacing = max(spacing, 2 * math.sqrt(max(p.envelope.area for p in pieces) / MOST_CELLS))
    lattices = (covering_grid(piece.bounds, spacing).centres() for piece in pieces)
    xy = np.vstack([xy[contains(piece, xy)] for piece, xy in zip(pieces, lattices)])
    if not len(xy):
        raise InputError(
            f"At a spacing of {spacing:g} m no point falls inside the area.", "Use a smaller one."
        )
    return xy


def _check_near_wells(outline: BaseGeometry, wells_xy: Floats, name: str) -> None:
    gap = outline.distance(hull_with_margin(wells_xy))
    if gap > 0:
        distance = f"{gap / 1000:,.0f} km" if gap > 5000 else f"{gap:,.0f} m"
        raise InputError(
            f"{name} misses the wells: it lies {distance} beyond their outline.",
            "Check that both layers have the right CRS, and that it is the right layer.",
        )


def _from_points(
    points: Shapes, settings: TargetSettings, progress: Progress
) -> tuple[Floats, Floats]:
    singles = [(row, part) for row, shape in enumerate(points.geometries) for part in parts(shape)]
    if not singles:
        raise InputError(
            f"There is no point in {points.table.name}.", "Check its selection or filter."
        )
    if any(not isinstance(part, Point) for _, part in singles):
        raise InputError(f"{points.table.name} is not a point layer.", "Give polygons as the area.")
    xy = np.array([part.coords[0] for _, part in singles])
    return xy, row_weights(points, settings, progress)[[row for row, _ in singles]]


def _zone_weights(xy: Floats, settings: TargetSettings, progress: Progress) -> Floats:
    """Where zones overlap, the largest weight counts."""
    if settings.area is None or not settings.weight_field:
        return np.ones(len(xy))
    weights = np.zeros(len(xy))
    missed = []
    for row, weight in enumerate(row_weights(settings.area, settings, progress)):
        progress.check()
        inside = np.zeros(len(xy), dtype=bool)
        for polygon in parts(polygonal_part(settings.area.geometries[row])):
            inside |= contains(polygon, xy)
        weights[inside] = np.maximum(weights[inside], weight)
        if weight > 0 and not inside.any():
            missed.append(settings.area.table.row_name(row))
    if missed:
        progress.notice(
            f"No target falls in {counted(len(missed), 'zone')} ({name_some(missed)}); "
            "set a smaller target spacing to count such small zones."
        )
    return weights


def row_weights(shapes: Shapes, settings: TargetSettings, progress: Progress) -> Floats:
    """Read the weight of each zone or target point."""
    if not settings.weight_field:
        return np.ones(shapes.table.size)
    weights = read_numbers(shapes.table, settings.weight_field, progress, settings.rules).values
    wrong = [shapes.table.row_name(row) for row in np.flatnonzero(~(weights >= 0))]
    if wrong:
        raise InputError(
            f"'{settings.weight_field}' is empty or negative in {name_some(wrong)} of "
            f"{shapes.table.name}.",
            "Give every feature a weight of zero or more.",
        )
    return weights

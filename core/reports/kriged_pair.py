"""A kriged map before and after, with the line where each crosses the standard."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ..arrays import Floats, Mask
from ..design.surfaces import Surface
from ..geostat.comparison import MapComparison
from ..geostat.floor import credible_floor
from ..presentation import palette
from ..presentation.figures import Axes, Figure, colour_map, draw_outline
from ..space.grid import Raster, painted
from ..space.shapes import corner_points
from .map_pair import OUTLINE, add_bar, add_key, mark_wells, new_pair
from .units import map_unit

_CELLS_ACROSS = 250


def kriged_pair(surface: Surface, comparison: MapComparison, xy: Floats, kept: Mask) -> Figure:
    """`xy` and `kept` are of the whole network."""
    xy, kept, targets = xy[surface.members], kept[surface.members], surface.targets
    frame = np.vstack([xy, corner_points([targets.outline])])
    canvas, panels = new_pair(surface.name, frame, (len(xy), int(kept.sum())))
    maps = comparison.maps
    # With screens, each place shows the level where the maps differ most.
    level = np.abs(maps.difference).reshape(-1, targets.levels).argmax(axis=1)
    rows = targets.levels * np.arange(len(level)) + level
    before, after = (
        painted([(targets.plan_xy, values[rows])], _CELLS_ACROSS)
        for values in (maps.full, maps.reduced)
    )
    low, high = np.nanmin([before.values, after.values]), np.nanmax([before.values, after.values])
    low = max(low, credible_floor(surface.variable.values))
    scale = {"vmin": low, "vmax": high if high > low else low + (abs(low) or 1.0)}
    for axes, raster in zip(panels, (before, after)):
        west, south, east, north = raster.grid.bounds
        look = {"cmap": colour_map(palette.CONCENTRATION_RAMP), "aspect": "auto", **scale}
        drawn = axes.imshow(raster.values, extent=(west, east, south, north), **look)
        draw_outline(axes, targets.outline)
        mark_wells(axes, xy[kept], xy[~kept], raster is after)
    standard = comparison.limits
    if standard is not None:
        limits = [limit for limit in (standard.lowest, standard.highest) if math.isfinite(limit)]
        _trace(panels[0], before, limits, "The standard", OUTLINE, "-")
        _trace(panels[1], after, limits, "The standard", OUTLINE, "-")
        _trace(panels[1], before, limits, "The standard before", palette.BLACK, "--")
    add_key(panels[1])
    bar = add_bar(canvas, drawn, f"{surface.variable.name} ({map_unit(surface)})")
    bar.ax.ticklabel_format(style="plain", useOffset=False)
    return canvas


def _trace(
    axes: Axes, raster: Raster, limits: Sequence[float], label: str, colour: str, style: str
) -> None:
    crossed = [at for at in limits if np.nanmin(raster.values) < at < np.nanmax(raster.values)]
    if crossed:
        x, y = (each.reshape(raster.grid.shape) for each in raster.grid.centres().T)
        values, width = np.ma.masked_invalid(raster.values), 1.2 if style == "-" else 0.7
        axes.contour(x, y, values, crossed, colors=colour, linestyles=style, linewidths=width)
        axes.plot([], [], style, color=colour, linewidth=width, label=label)

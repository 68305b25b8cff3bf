"""The maps in a comparison's report. Many wells would hide the colours, so they get their own."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from ..arrays import Floats
from ..jobs.compare import ComparedNetworks
from ..presentation import palette
from ..presentation.figures import (
    Axes,
    Figure,
    colour_map,
    draw_outline,
    draw_raster,
    legend_below,
    new_map,
)
from ..presentation.page import Report
from ..presentation.paper_maps import PAGE_WIDTH
from .map_pair import add_key, is_large, mark_wells, new_unlike_pair
from .surface import dot_size, draw_wells
from .variogram import mapped_name

Painter = Callable[[Axes], None]

_SIDES = {
    "Complies on both maps": "#f0f0f0",
    "In breach on both": palette.GREY,
    "Breach missed": palette.VERMILION,
    "False breach": palette.SKY,
}
_THIN_LINE = 0.3
_COLOURED_PERCENT = 99


def add_maps(report: Report, result: ComparedNetworks) -> None:
    if result.elevation is not None:
        report.paragraph(
            f"The maps are a level slice at {result.elevation:,.1f} m. The figures above are "
            "over all the screened levels."
        )
    maps, name = result.at_cells, mapped_name(result.model, result.subject)
    paint = partial(_paint_values, result)
    painters: dict[str, Painter] = {
        "The full network's map": partial(paint, maps.full, name, palette.VALUE_RAMP),
        "Reduced map minus full map": partial(
            paint, maps.difference, "Difference", palette.DIFFERENCE_RAMP
        ),
        "What certainty is lost": partial(
            paint, maps.added_sd, "Added standard error", palette.UNCERTAINTY_RAMP
        ),
    }
    if result.comparison.limits is not None:
        painters["Where the two maps disagree about the standard"] = partial(_paint_sides, result)
    if not is_large(len(result.wells)):
        for caption, painter in painters.items():
            report.figure(partial(_map_with_wells, result, painter), f"{caption}.")
        return
    wells: tuple[str, Painter] = ("The kept and the dropped wells", partial(_paint_wells, result))
    full, difference, error, *sides = painters.items()
    pairs = [[full, wells], [difference, error], *([each, wells] for each in sides)]
    for pair in map(dict, pairs):
        report.figure(partial(_pair, result, pair), f"{'. '.join(pair)}.", is_large=True)


def _map_with_wells(result: ComparedNetworks, paint: Painter) -> Figure:
    canvas, axes = new_map(np.reshape(result.cells.outline.bounds, (2, 2)))
    paint(axes)
    draw_outline(axes, result.cells.outline)
    xy, size = result.wells.xy, dot_size(len(result.wells))
    look = {"color": palette.WHITE, "edgecolors": palette.BLACK, "linewidths": 0.3}
    axes.scatter(*xy[~result.is_kept].T, size, label="Dropped", **look)
    draw_wells(axes, xy[result.is_kept], 1.3 * size, "Kept")
    legend_below(axes, columns=3)
    return canvas


def _pair(result: ComparedNetworks, painters: dict[str, Painter]) -> Figure:
    outline = result.cells.outline
    canvas, panels = new_unlike_pair(list(painters), np.reshape(outline.bounds, (2, 2)))
    for axes, paint in zip(panels, painters.values()):
        place, drawn_before = axes.get_position(), len(axes.lines)
        paint(axes)
        draw_outline(axes, outline)
        for line in axes.lines[drawn_before:]:
            line.set_linewidth(_THIN_LINE)
        for bar in (image.colorbar for image in axes.images if image.colorbar is not None):
            # The bar took its room from the map, although the sheet has room beside it.
            axes.set_position(place)
            bar.ax.set_position([place.x1 + 2 / PAGE_WIDTH, place.y0, 3 / PAGE_WIDTH, place.height])
            bar.ax.tick_params(labelsize=6.5, length=2, pad=1.5)
            bar.ax.yaxis.label.set_size(7)
    if panels[1].collections:
        add_key(*panels)
    return canvas


def _paint_values(
    result: ComparedNetworks, values: Floats, label: str, ramp: Sequence[str], axes: Axes
) -> None:
    floor = result.floor if ramp == palette.VALUE_RAMP else -math.inf
    if ramp == palette.DIFFERENCE_RAMP and is_large(len(result.wells)):
        # A few cells at outlying wells would leave all the rest without colour.
        reach = np.percentile(np.abs(values), _COLOURED_PERCENT)
        if 0 < reach < np.abs(values).max() / 2:
            values = np.clip(values, -reach, reach)
            label += "\n(the end colours include larger ones)"
    draw_raster(axes, result.cells.picture(values), label, ramp, floor)


def _paint_wells(result: ComparedNetworks, axes: Axes) -> None:
    xy = result.wells.xy
    mark_wells(axes, xy[result.is_kept], xy[~result.is_kept], is_after=True)


def _paint_sides(result: ComparedNetworks, axes: Axes) -> None:
    changes = result.cell_sides
    unchanged = result.comparison.breaks(result.at_cells.full)
    picture = result.cells.picture(np.select([changes < 0, changes > 0], [2, 3], unchanged))
    west, south, east, north = picture.grid.bounds
    axes.imshow(
        picture.values,
        extent=(west, east, south, north),
        cmap=colour_map(list(_SIDES.values())),
        vmin=0,
        vmax=3,
        interpolation="nearest",
    )
    for label, colour in _SIDES.items():
        axes.scatter([], [], 60, color=colour, marker="s", label=label)

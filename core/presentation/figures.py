"""The common look of every figure. `pyplot` hangs QGIS in a task, so it is never used."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from shapely.geometry.base import BaseGeometry

from ..arrays import Floats
from ..geostat.floor import floor_name, is_below
from ..space.grid import Raster
from ..space.shapes import parts
from . import palette
from .fonts import drawable
from .wording import distance, round_down

# matplotlib may be missing, so it is imported only inside what `Report.figure` is given to call.
Figure = Any
Axes = Any


def new_chart(x_label: str, y_label: str, height: float = 3.2) -> tuple[Figure, Axes]:
    canvas, (axes,) = new_panels(1, height)
    axes.set_xlabel(plain(x_label))
    axes.set_ylabel(plain(y_label))
    return canvas, axes


def new_panels(count: int, height: float = 3.2) -> tuple[Figure, list[Axes]]:
    """Return a figure as wide as the report, with charts side by side."""
    from matplotlib.figure import Figure as MatplotlibFigure

    canvas = MatplotlibFigure(figsize=(7.5, height), constrained_layout=True)
    panels = list(canvas.subplots(1, count, squeeze=False)[0])
    for axes in panels:
        axes.set_prop_cycle(color=palette.CATEGORIES)
        axes.spines["top"].set_visible(False)
        axes.spines["right"].set_visible(False)
        axes.grid(color="#e8e8e8", linewidth=0.6)
        axes.set_axisbelow(True)
        axes.tick_params(labelsize=9)
    return canvas, panels


def new_map(xy: Floats) -> tuple[Figure, Axes]:
    """Return a map with a scale bar that frames the points `xy`, in metres."""
    low, high = xy.min(axis=0), xy.max(axis=0)
    margin = 0.06 * (np.max(high - low) or 100.0)
    (west, south), (east, north) = low - margin, high + margin
    height = np.clip(6.5 * (north - south) / (east - west), 2.5, 4.2)
    canvas, (axes,) = new_panels(1, height + 0.4)
    axes.set(xlim=(west, east), ylim=(south - margin / 2, north), aspect="equal")
    axes.set_axis_off()

    length = round_down((east - west) / 4)
    axes.plot([west, west + length], [south] * 2, color=palette.BLACK, solid_capstyle="butt", lw=3)
    label = distance(length)
    axes.annotate(label, (west + length, south), (5, -3), textcoords="offset points", fontsize=9)
    return canvas, axes


def draw_outline(axes: Axes, geometry: BaseGeometry | None, colour: str = palette.GREY) -> None:
    """Draw lines, and the rings of polygons."""
    for part in parts(geometry):
        for line in parts(part.boundary) if part.geom_type == "Polygon" else [part]:
            axes.plot(*line.xy, color=colour, linewidth=0.9)


def draw_raster(
    axes: Axes,
    raster: Raster,
    label: str,
    ramp: Sequence[str] = palette.VALUE_RAMP,
    floor: float = -math.inf,
) -> None:
    """Draw a raster in metres. Its colour bar ends at `floor`; a difference is centred on zero."""
    west, south, east, north = raster.grid.bounds
    limits = {}
    if np.isfinite(raster.values).any():
        low, high = max(np.nanmin(raster.values), floor), np.nanmax(raster.values)
        # Around a constant, matplotlib would make up a range on both sides.
        limits = {"vmin": low, "vmax": high if high > low else low + (abs(low) or 1.0)}
    if ramp == palette.DIFFERENCE_RAMP:
        reach = np.abs(np.nan_to_num(raster.values)).max() or 1.0
        limits = {"vmin": -reach, "vmax": reach}
    image = axes.imshow(
        raster.values, extent=(west, east, south, north), cmap=colour_map(ramp), **limits
    )
    if is_below(raster.values, floor).any():
        label += f"\n(the end colour includes estimates below {floor_name(floor)})"
    colour_bar(axes, image, label)


def mark_wells(axes: Axes, xy: Floats, label: str, colour: str, marker: str = "o") -> None:
    if len(xy):
        axes.scatter(
            *xy.T, 45, colour, marker=marker, edgecolors=palette.WHITE, label=label, zorder=4
        )


def mark_unused(axes: Axes, xy: Floats, label: str) -> None:
    if len(xy):
        axes.scatter(*xy.T, 8, palette.WHITE, edgecolors=palette.BLACK, linewidths=0.5, label=label)


def colour_bar(axes: Axes, drawn: Any, label: str) -> None:
    bar = axes.figure.colorbar(drawn, ax=axes, shrink=0.7)
    bar.set_label(plain(label), fontsize=9)
    bar.ax.tick_params(labelsize=9)


def colour_map(ramp: Sequence[str]) -> Any:
    from matplotlib.colors import LinearSegmentedColormap

    return LinearSegmentedColormap.from_list("wellnet", list(ramp))


def legend_inside(axes: Axes) -> None:
    axes.legend(frameon=False, fontsize=9)


def legend_beside(axes: Axes, *entries: Sequence[Any]) -> None:
    """For a chart that its lines fill. `entries` are the lines and their names, if not labelled."""
    axes.legend(*entries, frameon=False, fontsize=9, loc="upper left", bbox_to_anchor=(1, 1))


def legend_below(axes: Axes, columns: int = 4) -> None:
    """Put a map's legend where it cannot hide a well."""
    key = axes.legend(
        loc="upper center", bbox_to_anchor=(0.5, 0), ncol=columns, frameon=False, fontsize=9
    )
    # The dots of a large network are too small to tell apart in a legend.
    for mark in key.findobj(lambda part: hasattr(part, "set_sizes")):
        mark.set_sizes(np.maximum(mark.get_sizes(), 16))


def stop_at(axes: Axes, floor: float, direction: str = "y") -> None:
    """End an axis at `floor`, if a margin or a fitted line has taken it lower."""
    if getattr(axes, f"get_{direction}lim")()[0] >= floor:
        return
    getattr(axes, f"set_{direction}lim")(floor, None)
    # A reading on the edge is still drawn whole.
    for marks in [*axes.collections, *(ln for ln in axes.lines if ln.get_linestyle() == "None")]:
        marks.set_clip_on(False)
        marks.set_in_layout(False)


def trim_margins(axes: Axes) -> None:
    """Let no automatic margin show negative values of something that has none."""
    for direction, lowest in zip("xy", axes.dataLim.min):
        if lowest >= 0 and getattr(axes, f"get_autoscale{direction}_on")():
            stop_at(axes, 0.0, direction)


def plain(text: str) -> str:
    """Make a user's text fit to draw, and stop matplotlib from reading it as a formula."""
    return drawable(text).replace("$", r"\$")

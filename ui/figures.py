"""The common look of every figure. `pyplot` hangs QGIS in a task, so it is never used."""

from __future__ import annotations

import io
from collections.abc import Sequence
from typing import Any

import numpy as np
from shapely.geometry.base import BaseGeometry

from ..core.arrays import Floats
from ..core.space.grid import Raster
from ..core.space.shapes import parts
from . import palette
from .wording import distance

# matplotlib is imported on first use, to keep it out of QGIS's start-up.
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
    height = np.clip(6.5 * (north - south) / (east - west), 2.5, 5.6)
    canvas, (axes,) = new_panels(1, height + 0.4)
    axes.set(xlim=(west, east), ylim=(south - margin / 2, north), aspect="equal")
    axes.set_axis_off()

    magnitude = 10 ** np.floor(np.log10((east - west) / 4))
    length = max(step * magnitude for step in (1, 2, 5) if step * magnitude <= (east - west) / 4)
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
    axes: Axes, raster: Raster, label: str, ramp: Sequence[str] = palette.VALUE_RAMP
) -> None:
    """Draw a raster in metres, with its colour bar. A difference is centred on zero."""
    west, south, east, north = raster.grid.bounds
    limits = {}
    if ramp == palette.DIFFERENCE_RAMP:
        reach = np.abs(np.nan_to_num(raster.values)).max() or 1.0
        limits = {"vmin": -reach, "vmax": reach}
    image = axes.imshow(
        raster.values, extent=(west, east, south, north), cmap=colour_map(ramp), **limits
    )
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
    axes.legend(
        loc="upper center", bbox_to_anchor=(0.5, 0), ncol=columns, frameon=False, fontsize=9
    )


def plain(text: str) -> str:
    """Stop matplotlib from reading a user's text as a formula."""
    return text.replace("$", r"\$")


def to_png(canvas: Figure) -> bytes:
    image = io.BytesIO()
    canvas.savefig(image, format="png", dpi=140, metadata={"Software": None})
    return image.getvalue()

"""Maps of a kriged surface, for any report."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ..arrays import Floats
from ..presentation import palette
from ..presentation.figures import Axes, Figure, draw_outline, draw_raster, new_map
from ..presentation.thinning import MOST_DRAWN, Thinning
from ..space.cells import Cells


def surface_map(
    cells: Cells, values: Floats, label: str, ramp: Sequence[str], floor: float = -math.inf
) -> tuple[Figure, Axes]:
    canvas, axes = new_map(np.reshape(cells.outline.bounds, (2, 2)))
    draw_raster(axes, cells.picture(values), label, ramp, floor)
    draw_outline(axes, cells.outline)
    return canvas, axes


def dot_size(count: int) -> float:
    """A marker area at which so many wells do not hide the map."""
    return float(np.clip(3000 / max(count, 1), 2 if count <= MOST_DRAWN else 1, 24))


def draw_some_wells(axes: Axes, xy: Floats, network_size: int) -> None:
    """Draw these wells of a network, or a sample of them if it is large."""
    thinning = Thinning(network_size)
    draw_wells(axes, thinning.of(xy), dot_size(network_size))
    thinning.say_on(axes)


def draw_wells(axes: Axes, xy: Floats, size: float, label: str = "") -> None:
    edge = min(0.4, size / 20)
    axes.scatter(
        *xy.T, size, color=palette.BLACK, edgecolors=palette.WHITE, linewidths=edge, label=label
    )

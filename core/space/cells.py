"""The cells of an output raster: a grid in the layer's CRS, and where its cells are in metres."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from shapely.geometry.base import BaseGeometry

from ..arrays import Floats, Mask
from ..errors import InputError
from ..progress import Progress
from .grid import MOST_CELLS, Grid, Raster, covering_grid
from .projection import Projection
from .shapes import contains

_CHUNK = 50_000
_PICTURE_WIDTH = 500


@dataclass(frozen=True)
class Cells:
    """`xy` holds, in metres, the centres of the cells that `inside` marks on `grid`."""

    grid: Grid
    inside: Mask
    xy: Floats
    size: float
    outline: BaseGeometry
    projection: Projection

    def raster(self, values: Floats) -> Raster:
        """Return one value for each cell as a raster in the layer's CRS."""
        filled = np.full(len(self.inside), np.nan)
        filled[self.inside] = values
        return Raster(self.grid, filled.reshape(self.grid.shape))

    def picture(self, values: Floats) -> Raster:
        """Return the same in metres, for a report's map."""
        west, south, east, north = self.outline.bounds
        pixel = max(east - west, north - south) / _PICTURE_WIDTH
        grid = covering_grid(self.outline.bounds, pixel)
        found = self.raster(values).at(self.projection.from_metres(grid.centres()))
        return Raster(grid, found.reshape(grid.shape))


def lay_cells(
    outline: BaseGeometry,
    projection: Projection,
    size: float | None,
    about: int,
    progress: Progress,
) -> Cells:
    """Cover an area with cells of a size in metres; without one, with up to `about` cells."""
    if size is None:
        roomy = max(outline.area / about, 4 * outline.envelope.area / MOST_CELLS)
        size = _round_up(math.sqrt(roomy))
    grid = projection.layer_grid(outline.bounds, size)
    centres = grid.centres()
    inside = np.zeros(len(centres), dtype=bool)
    for start in range(0, len(centres), _CHUNK):
        progress.advance(start / len(centres))
        chunk = slice(start, start + _CHUNK)
        centres[chunk] = projection.to_metres(centres[chunk])
        inside[chunk] = contains(outline, centres[chunk])
    if not inside.any():
        raise InputError(
            f"At a cell size of {size:g} m no cell's centre falls inside the area.",
            "Use a smaller size.",
        )
    return Cells(grid, inside, centres[inside], size, outline, projection)


def _round_up(length: float) -> float:
    """
    >>> _round_up(130.0), _round_up(830.0)
    (150.0, 1000.0)
    """
    magnitude = 10.0 ** math.floor(math.log10(length))
    return next(
        s * magnitude for s in (1, 1.5, 2, 2.5, 3, 4, 5, 7.5, 10) if s * magnitude >= length
    )

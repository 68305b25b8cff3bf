"""Regular grids, and rasters on them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.spatial import cKDTree

from .. import declare
from ..arrays import Floats
from ..errors import InputError

MOST_CELLS = 4_000_000


@dataclass(frozen=True)
class Grid:
    """Cells in rows from north to south, as in a GeoTIFF.

    Parameters
    ----------
    west, north : float
        The outer corner of the first cell, in the unit of the CRS.
    cell_width, cell_height : float
        The size of a cell in that unit. Both are positive.
    columns, rows : int
        The number of cells from west to east, and from north to south.

    Examples
    --------
    >>> grid = Grid(west=0, north=100, cell_width=50, cell_height=50, columns=3, rows=2)
    >>> grid.shape, grid.bounds
    ((2, 3), (0, 0, 150, 100))
    """

    west: float
    north: float
    cell_width: float
    cell_height: float
    columns: int
    rows: int

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows, self.columns

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """West, south, east, north."""
        south = self.north - self.rows * self.cell_height
        return self.west, south, self.west + self.columns * self.cell_width, self.north

    def centres(self) -> Floats:
        """Return the cell centres, row by row."""
        x = self.west + (np.arange(self.columns) + 0.5) * self.cell_width
        y = self.north - (np.arange(self.rows) + 0.5) * self.cell_height
        return np.column_stack([np.tile(x, self.rows), np.repeat(y, self.columns)])


@dataclass(frozen=True)
class Raster:
    """Values on a grid.

    It carries no CRS. In `wellnet.frames`, a raster is in that of the function's main
    frame.

    Parameters
    ----------
    grid : Grid
        Where the cells lie.
    values : ndarray
        In the grid's shape, with the northern row first and NaN for no data.

    Examples
    --------
    >>> raster = Raster(Grid(0, 100, 50, 50, 2, 2), np.array([[1.0, 2.0], [3.0, 4.0]]))
    >>> raster.at(np.array([[75, 25], [500, 25]])).tolist()
    [4.0, nan]
    """

    grid: Grid
    values: Floats

    def at(self, xy: Floats) -> Floats:
        """Return the value of the cell under each point, and NaN outside the grid."""
        grid = self.grid
        column = np.floor((xy[:, 0] - grid.west) / grid.cell_width)
        row = np.floor((grid.north - xy[:, 1]) / grid.cell_height)
        inside = (column >= 0) & (column < grid.columns) & (row >= 0) & (row < grid.rows)
        found = np.full(len(xy), np.nan)
        found[inside] = self.values[row[inside].astype(int), column[inside].astype(int)]
        return found


def covering_grid(
    bounds: Sequence[float],
    cell_width: float,
    cell_height: float | None = None,
    most_cells: int = MOST_CELLS,
) -> Grid:
    """Centre a grid on `bounds` (west, south, east, north), so that it moves with them."""
    cell_height = cell_width if cell_height is None else cell_height
    if not (0 < cell_width < math.inf and 0 < cell_height < math.inf):
        raise InputError(f"The cell size is {cell_width:g}.", "Give a positive size in metres.")
    west, south, east, north = bounds
    # The allowance stops rounding error from adding a row when the cells fit exactly.
    columns = max(1, math.ceil((east - west) / cell_width - 1e-6))
    rows = max(1, math.ceil((north - south) / cell_height - 1e-6))
    if columns * rows > most_cells:
        factor = math.ceil(10 * math.sqrt(columns * rows / most_cells) + 0.1) / 10
        raise InputError(
            f"The grid would have {columns * rows:,} cells, and the limit is {most_cells:,}.",
            f"Make the cell size at least {factor:g} times as large, or the area smaller.",
        )
    left = (west + east - columns * cell_width) / 2
    top = (south + north + rows * cell_height) / 2
    return Grid(left, top, cell_width, cell_height, columns, rows)


def painted(patches: Sequence[tuple[Floats, Floats]], cells_across: int = 400) -> Raster:
    """Turn sets of points and their values into a picture, each point as wide as their spacing."""
    everywhere = np.vstack([xy for xy, _ in patches])
    span = np.ptp(everywhere, axis=0).max() or 100.0
    low, high = everywhere.min(axis=0) - span / 30, everywhere.max(axis=0) + span / 30
    grid = covering_grid([*low, *high], span / cells_across)
    centres, picture = grid.centres(), np.full(grid.rows * grid.columns, np.nan)
    for xy, values in patches:
        tree = cKDTree(xy, balanced_tree=False)
        spacing = np.median(tree.query(xy[:: 1 + len(xy) // 50_000], 2)[0][:, 1])
        reach = np.clip(0.51 * spacing, grid.cell_width, span / 30)
        distance, nearest = tree.query(centres, p=np.inf, distance_upper_bound=reach)
        picture[np.isfinite(distance)] = values[nearest[np.isfinite(distance)]]
    return Raster(grid, picture.reshape(grid.shape))


def declare_cell_size(help: str = "Left empty, a raster has up to 50,000 cells.") -> Any:
    return declare.number("Cell size (m)", help, above=0)

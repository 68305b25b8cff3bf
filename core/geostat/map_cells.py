"""How fine a kriged raster can be for the size of the network."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from shapely.geometry.base import BaseGeometry

from ..errors import InputError
from ..progress import Progress
from ..space.cells import Cells, lay_cells
from ..space.projection import Projection
from .local_kriging import MOST_TOGETHER

_USUAL_CELLS = (5_000, 50_000)
_USUAL_OPERATIONS = 2e11
_MOST_OPERATIONS = 3e13
_OPERATIONS_PER_COVARIANCE = 400
_BLOCK_POINTS = 16
# Local kriging takes no more wells than this for a cell, however many there are.
_LOCAL_WELLS = 1_500


def kriging_cells(
    outline: BaseGeometry,
    projection: Projection,
    cell_size: float | None,
    well_counts: Sequence[int],
    progress: Progress,
    is_block: bool = False,
) -> Cells:
    """Lay out a raster, and refuse at once one that would take more than some twenty minutes.

    `well_counts` are those of the networks that are kriged.
    """
    wells = max(count if count <= MOST_TOGETHER else _LOCAL_WELLS for count in well_counts)
    points = _BLOCK_POINTS if is_block else 1
    per_cell = wells * (wells + points * _OPERATIONS_PER_COVARIANCE)
    about = int(np.clip(_USUAL_OPERATIONS / per_cell, *_USUAL_CELLS))
    smallest = math.sqrt(outline.area * per_cell / _MOST_OPERATIONS)
    if cell_size is not None and 0 < cell_size < smallest:
        # Where the grid is also past the limit for any raster, that limit is the one to give.
        projection.layer_grid(outline.bounds, cell_size)
        raise InputError(
            f"A grid of {cell_size:g} m cells is too large to krige from "
            f"{max(well_counts):,} wells.",
            f"Make the cell size at least {1.05 * smallest:.3g} m, or the area smaller.",
        )
    return lay_cells(outline, projection, cell_size, about, progress)

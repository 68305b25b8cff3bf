"""Tracer at the model's boundaries, where what a sampler sees depends on how they are drawn.

Tracer that leaves through a fixed head is gone, and the water that enters is clean. Where the one
turns into the other, a cell's concentration is the ratio of two flows that are both near zero. Its
sensitivity can then be thousands of times that of the plume, and changes with the cell size.

A few cells further in the sensitivity is still high, but it holds on finer cells: the line between
the two waters really does move with the parameters. Such sites are used, with a warning.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ...arrays import Floats, Mask
from ...checks import Check
from ...percentages import percent
from ..model.aquifer import Aquifer

CLEAR_CELLS = 3  # as far as dispersion reaches in one exchange
_TRACE = 0.01  # of the highest concentration where a sampler could stand


@dataclass(frozen=True)
class BoundaryContact:
    """`share` is the highest concentration at a fixed head, over that where samplers can stand.

    `closed_share` is the same for the edges that pass no water.
    `is_unreliable` marks the fixed heads, and the cells close to those that the tracer reaches.
    """

    share: float
    closed_share: float
    is_unreliable: Mask

    @property
    def reached(self) -> str:
        """The kinds of boundary that the tracer reaches, in words; empty if none."""
        shares = {"a fixed head": self.share, "a closed edge of the aquifer": self.closed_share}
        return " and ".join(kind for kind, share in shares.items() if share > _TRACE)

    @property
    def warning(self) -> str:
        return (
            f"The tracer reaches {self.reached}. The sites and the stated precision depend on "
            "where that boundary was drawn. Unless a real river, drain or barrier lies just "
            "there, draw the aquifer larger and run again."
        )

    @property
    def check(self) -> Check:
        finding = f"It reaches them at {percent(self.share)} of its highest concentration. "
        if self.share <= _TRACE:
            finding += f"The limit is {_TRACE:.0%}."
        else:
            finding += (
                "The model loses tracer there and takes in clean water, so no site within "
                f"{CLEAR_CELLS} cells is used, and sites nearby still depend on that boundary. "
                "Unless it is a real river or drain, draw the aquifer larger; or lower the rates."
            )
        return Check("The tracer stays clear of the fixed heads", self.share <= _TRACE, finding)


def boundary_contact(aquifer: Aquifer, peaks: Floats, is_far_from_source: Mask) -> BoundaryContact:
    """`peaks` is each cell's highest concentration."""
    highest = peaks[is_far_from_source].max(initial=0) or peaks.max() or 1.0
    # A source may be drawn on the edge where the water enters.
    shares = np.where(aquifer.has_fixed_head & ~aquifer.is_source, peaks / highest, 0)
    is_unreliable, positions = aquifer.has_fixed_head, aquifer.mesh.positions
    if shares.max() > _TRACE:
        cells_away = cKDTree(positions[shares > _TRACE]).query(positions)[0]
        is_unreliable = is_unreliable | (cells_away < CLEAR_CELLS)
    faces = aquifer.mesh.faces
    neighbours = np.bincount(np.r_[faces.first, faces.second], minlength=len(peaks))
    is_closed = (neighbours < 4) & ~aquifer.has_fixed_head & ~aquifer.is_source
    closed_share = float(peaks[is_closed].max(initial=0) / highest)
    return BoundaryContact(min(float(shares.max()), 1.0), closed_share, is_unreliable)

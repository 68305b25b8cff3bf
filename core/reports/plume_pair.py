"""A plume before and after, on triangles between its wells, with the standard's outline."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.spatial import Delaunay, cKDTree

from ..arrays import Floats, Ints, Mask
from ..plume.evidence import PlumeReadings
from ..plume.maps import triangulate
from ..plume.outline import area_above, plume_outline
from ..presentation import palette
from ..presentation.figures import Axes, Figure, colour_map
from ..presentation.wording import figure
from ..space.shapes import parts
from .map_pair import OUTLINE, add_bar, add_key, mark_wells, new_pair
from .units import titled

# An outline narrower than this share of the network is enlarged in a second figure.
_SMALL_OUTLINE = 0.15
# More triangles would be smaller than the picture shows, and would take long.
MOST_CORNERS = 10_000
_SMALL_PLUME, _AROUND_A_PLACE = 1_000, 16


class _PlumeMap:
    """`excess` is the logarithm of each place's highest value over the plume's edge."""

    def __init__(self, xy: Floats, values: Floats, plume: PlumeReadings, origin: Floats) -> None:
        self._origin = origin
        self.triangles: Delaunay | None = None
        if len(xy):
            unique, place = np.unique(_as_complex(np.round(xy - origin, 3)), return_inverse=True)
            places = np.column_stack([unique.real, unique.imag])
            highest = np.full(len(places), plume.floor)
            np.maximum.at(highest, place.ravel(), values)
            if len(places) > MOST_CORNERS:
                chosen = np.union1d(
                    _one_in_each_cell(places), _small_plume(places, highest > plume.edge)
                )
                places, highest = places[chosen], highest[chosen]
            self.excess = np.log(highest / max(plume.edge, plume.floor))
            self.triangles = triangulate(places)

    @property
    def area_above(self) -> float:
        return 0.0 if self.triangles is None else area_above(self.triangles, self.excess)

    @cached_property
    def rings(self) -> list[Floats]:
        if self.triangles is None or not self.area_above:
            return []
        shape = plume_outline(self.triangles, self._origin, self.excess, None).shape
        return [np.array(ring.coords) for part in parts(shape) for ring in parts(part.boundary)]

    def fill(self, axes: Axes, levels: Floats) -> Any:
        if self.triangles is None:
            return None
        x, y = (self.triangles.points + self._origin).T
        look = {"levels": levels, "cmap": colour_map(palette.CONCENTRATION_RAMP)}
        excess = np.clip(self.excess, levels[0] + 1e-9, levels[-1] - 1e-9)
        return axes.tricontourf(x, y, self.triangles.simplices, excess, **look)

    def trace(self, axes: Axes, label: str, **look: Any) -> None:
        for at, ring in enumerate(self.rings):
            axes.plot(*ring.T, label=None if at else label, zorder=4, **look)


def _as_complex(xy: Floats) -> np.ndarray:
    """These sort much faster than rows."""
    return xy[:, 0] + 1j * xy[:, 1]


def _one_in_each_cell(places: Floats) -> Ints:
    """The place nearest to each cell's centre. The highest would swell the plume."""
    in_cells = places * math.sqrt(MOST_CORNERS) / np.ptp(places, axis=0).max()
    order = np.argsort(np.linalg.norm(in_cells - in_cells.round(), axis=1), kind="stable")
    return order[np.unique(_as_complex(in_cells[order].round()), return_index=True)[1]]


def _small_plume(places: Floats, exceeds: Mask) -> Ints:
    """Where few places exceed, these and the ones around them: the grid could miss them all."""
    if not 0 < exceeds.sum() <= _SMALL_PLUME:
        return np.empty(0, dtype=int)
    return cKDTree(places, balanced_tree=False).query(places[exceeds], _AROUND_A_PLACE)[1].ravel()


@dataclass(frozen=True)
class PlumePair:
    """The arrays are of one group's wells that have a reading."""

    name: str
    plume: PlumeReadings
    xy: Floats
    values: Floats
    kept: Mask

    @cached_property
    def before(self) -> _PlumeMap:
        return _PlumeMap(self.xy, self.values, self.plume, self.xy.mean(axis=0))

    @cached_property
    def after(self) -> _PlumeMap:
        kept = self.kept
        return _PlumeMap(self.xy[kept], self.values[kept], self.plume, self.xy.mean(axis=0))

    @cached_property
    def close_up(self) -> Floats | None:
        """The corners of a view round outlines that are too small to see in the whole."""
        if not self.before.rings:
            return None
        points = np.vstack(self.before.rings + self.after.rings)
        width = np.ptp(points, axis=0).max()
        if width > _SMALL_OUTLINE * np.ptp(self.xy, axis=0).max():
            return None
        reach = np.array([1.2, 0.7]) * width
        middle = (points.min(axis=0) + points.max(axis=0)) / 2
        return np.array([middle - reach, middle + reach])

    def draw(self, frame: Floats | None) -> Figure:
        counts = len(self.xy), int(self.kept.sum())
        canvas, (left, right) = new_pair(self.name, self.xy if frame is None else frame, counts)
        ticks = self._ticks()
        edge = max(self.plume.edge, self.plume.floor)
        drawn = self.before.fill(left, np.log(ticks / edge))
        self.after.fill(right, np.log(ticks / edge))
        for axes in (left, right):
            mark_wells(axes, self.xy[self.kept], self.xy[~self.kept], axes is right)
        label = "Above the standard" if self.plume.standard else "The plume's edge"
        self.before.trace(left, label, color=OUTLINE, linewidth=1.2)
        self.after.trace(right, label, color=OUTLINE, linewidth=1.2)
        self.before.trace(right, "Outline before", color=palette.BLACK, linewidth=0.7, ls="--")
        add_key(right)
        bar = add_bar(canvas, drawn, titled(self.plume.name, self.plume.unit))
        bar.set_ticks(np.log(ticks / edge))
        bar.set_ticklabels([f"≤ {figure(ticks[0])}", *map(figure, ticks[1:])])
        if self.before.rings:
            bar.ax.axhline(0, color=OUTLINE, linewidth=1.5)
        return canvas

    def _ticks(self) -> Floats:
        """Round values that span the plume in every group, so that their maps compare."""
        low = max(self.plume.floor, float(np.nanmin(self.plume.current)))
        high = max(float(np.nanmax(self.plume.current)), 2 * low)
        powers = 10.0 ** np.arange(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
        steps = [1, 2, 5] if high < 500 * low else [1, 3] if high < 1e5 * low else [1]
        ticks = np.outer(powers, steps).ravel()
        first = np.searchsorted(ticks, low * (1 + 1e-9), "right") - 1
        return ticks[first : np.searchsorted(ticks, high) + 1]

"""An area turned to the flow: laying a grid in it, and measuring the wells already there."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import cKDTree
from shapely.geometry import LineString
from shapely.geometry.base import BaseGeometry

from ...arrays import Floats, Ints
from ...space.grid import covering_grid
from ...space.shapes import contains, parts, transformed

_PIXELS_ACROSS = 600


@dataclass(frozen=True)
class FlowFrame:
    """Coordinates along the flow and to its left. `azimuth` is clockwise from north, in degrees.

    The area stands for a rectangle with its length, its centre line and its size.
    """

    outline: BaseGeometry
    azimuth: float

    @cached_property
    def directions(self) -> Floats:
        east, north = np.sin(np.radians(self.azimuth)), np.cos(np.radians(self.azimuth))
        return np.array([[east, north], [-north, east]])

    @cached_property
    def turned(self) -> BaseGeometry:
        return transformed(self.outline, self.from_map)

    @property
    def length(self) -> float:
        return self.turned.bounds[2] - self.turned.bounds[0]

    @property
    def width(self) -> float:
        return self.outline.area / self.length

    @property
    def corner(self) -> Floats:
        """The rectangle's upstream corner on the right."""
        return np.array([self.turned.bounds[0], -self.width / 2])

    @property
    def fill(self) -> float:
        """The share of its flow-aligned bounding box that the area fills."""
        return self.turned.area / self.turned.envelope.area

    def from_map(self, xy: Floats) -> Floats:
        return (xy - self._centre) @ self.directions.T

    def to_map(self, turned: Floats) -> Floats:
        return turned @ self.directions + self._centre

    def grid(self, transects: int, across: int) -> tuple[Floats, Ints]:
        """Return `transects` × `across` wells inside the area, and the transect of each.

        Transects are evenly spaced, and share the wells in proportion to their lengths.
        """
        start, right, _, left = self.turned.bounds
        stretches = []
        for transect in range(transects):
            along = start + (transect + 0.5) * self.length / transects
            crossing = self.turned.intersection(LineString([(along, right - 1), (along, left + 1)]))
            ends = sorted(piece.bounds[1::2] for piece in parts(crossing))
            stretches += [(transect, along, low, high) for low, high in ends]
        lengths = np.array([high - low for _, _, low, high in stretches])
        shares = np.diff(np.rint(np.r_[0, lengths.cumsum()] / lengths.sum() * transects * across))
        wells = np.array(
            [
                (transect, along, low + (place + 0.5) * (high - low) / count)
                for (transect, along, low, high), count in zip(stretches, shares.astype(int))
                for place in range(count)
            ]
        )
        return self.to_map(wells[:, 1:]), wells[:, 0].astype(int)

    def thiessen(self, xy: Floats) -> tuple[Floats, Floats]:
        """Return each well's Thiessen area, and the equivalent spacing along and across the flow.

        A typical point lies in a large polygon, so sizes and shapes are weighted by area. For a
        regular grid this gives back its spacing.
        """
        start, right, end, left = self.turned.bounds
        pixel = np.array([end - start, left - right]) / _PIXELS_ACROSS
        points = covering_grid(self.turned.bounds, *pixel).centres()
        points = points[contains(self.turned, points)]
        sites, site = np.unique(self.from_map(xy), axis=0, return_inverse=True)
        owner = cKDTree(sites).query(points)[1]
        counts = np.bincount(owner, minlength=len(sites))
        centres = np.column_stack([np.bincount(owner, axis, len(sites)) for axis in points.T])
        offsets = points - centres[owner] / counts[owner, None]
        spread = np.sqrt((offsets**2).mean(axis=0) + pixel**2 / 12)
        areas = counts / len(points) * self.outline.area
        typical = areas @ areas / areas.sum()
        site = site.ravel()
        return (areas / np.bincount(site))[site], spread * np.sqrt(typical / spread.prod())

    @cached_property
    def _centre(self) -> Floats:
        return np.array(self.outline.centroid.coords[0])

"""Choosing the metres to work in. The front doors supply the transformations."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..progress import Progress
from .great_circle import (
    EARTH_RADIUS,
    centre,
    fit_degrees,
    look_like_degrees,
    metres_from_first,
    on_sphere,
)
from .grid import Grid, Raster, covering_grid

Transform = Callable[[Floats], Floats]

LONGITUDE_LATITUDE = "+proj=longlat +datum=WGS84 +no_defs"
_MOST_DISTORTION = 0.02
# Room for that distortion, for the Earth's flattening, and for a step at a datum grid's edge.
_MOST_DISAGREEMENT, _MOST_DISAGREEMENT_METRES = 0.05, 200.0
_PROBE_METRES = 10_000.0


@dataclass(frozen=True)
class LayerCrs:
    """What a front door knows of a CRS.

    `transforms` takes another CRS, as WKT or a PROJ string, and returns the transforms to it and
    back; these give NaN for a point that cannot be transformed.
    """

    name: str
    wkt: str
    is_geographic: bool
    metres_per_unit: float
    transforms: Callable[[str], tuple[Transform, Transform]]


@dataclass(frozen=True)
class Projection:
    """Between the main layer's CRS and the metres that jobs work in.

    `site` is a point amid the main layer, in its CRS, where other layers' metres are checked.
    """

    crs: LayerCrs | None
    description: str
    to_metres: Transform
    from_metres: Transform
    site: Floats | None = None

    def to_metres_from(self, crs: LayerCrs | None, name: str, progress: Progress) -> Transform:
        """Return the transform into the same metres for another layer, called `name`."""
        to_main = self._line_up(crs, name, progress)[0]
        return self.to_metres if to_main is unchanged else lambda xy: self.to_metres(to_main(xy))

    def from_metres_to(self, crs: LayerCrs | None, name: str, progress: Progress) -> Transform:
        """The inverse of `to_metres_from`."""
        from_main = self._line_up(crs, name, progress)[1]
        return lambda metres: from_main(self.from_metres(metres))

    def _line_up(
        self, crs: LayerCrs | None, name: str, progress: Progress
    ) -> tuple[Transform, Transform]:
        """The transforms from another layer's CRS to the main layer's, and back."""
        if crs is not None and self.crs is not None and crs.wkt != self.crs.wkt:
            to_main, from_main = crs.transforms(self.crs.wkt)
            if self.site is not None:
                site = from_main(self.site[None])
                if not np.isfinite(site).all():
                    raise InputError(
                        f"{name} is in {crs.name}, which cannot be lined up with the main layer "
                        f"in {self.crs.name}.",
                        "Assign each layer the CRS that it is really in; on a site grid, give "
                        "all the same one.",
                    )
                _check_metres(crs, site, lambda xy: self.to_metres(to_main(xy)), name)
            return to_main, from_main
        if crs is None and self.crs is not None:
            progress.notice(f"{name} has no CRS; it is taken to be in {self.crs.name}.")
        elif crs is not None and self.crs is None:
            if crs.is_geographic or crs.metres_per_unit != 1:
                raise InputError(
                    f"{name} is in {crs.name}, and cannot be lined up with a layer without a CRS.",
                    "Assign a CRS to the main input layer.",
                )
            progress.notice(f"The main layer has no CRS; it is taken to line up with {name}.")
        return unchanged, unchanged

    def to_degrees(self, metres: Floats) -> Floats:
        """Longitude and latitude on WGS 84; NaN without a CRS."""
        if self.crs is None:
            return np.full_like(metres, np.nan)
        return self.crs.transforms(LONGITUDE_LATITUDE)[0](self.from_metres(metres))

    def place_point(self, xy: Floats, label: str) -> Floats:
        """Return a point in metres. `xy` is one row, in the main layer's CRS."""
        metres = self.to_metres(xy)[0]
        if not np.isfinite(metres).all():
            raise InputError(
                f"The point for '{label}' is not in the main layer's CRS.",
                "Check that x and y are not swapped. Transform the point, or in QGIS give its CRS "
                "after it, as in 8.68,49.41 [EPSG:4326].",
            )
        return metres

    def layer_grid(self, bounds: Sequence[float], cell_size: float) -> Grid:
        """Return a grid in the layer's CRS that covers `bounds`, with both given in metres."""
        west, south, east, north = bounds
        x, y = np.meshgrid(np.linspace(west, east, 9), np.linspace(south, north, 9))
        outline = self.from_metres(np.column_stack([x.ravel(), y.ravel()]))
        low, high = np.nanmin(outline, axis=0), np.nanmax(outline, axis=0)
        metres = _step_lengths(self.to_metres, (low + high) / 2, 1e-3 * np.max(high - low))
        return covering_grid([*low, *high], *(cell_size / metres))

    def layer_raster(self, raster: Raster) -> Raster:
        """Resample a raster in metres to the layer's CRS, by nearest cell."""
        grid = self.layer_grid(raster.grid.bounds, raster.grid.cell_width)
        return Raster(grid, raster.at(self.to_metres(grid.centres())).reshape(grid.shape))


def choose_projection(
    crs: LayerCrs | None, xy: Floats, layer_name: str, progress: Progress
) -> Projection:
    """Keep a projected CRS that measures true distances; otherwise centre one on the points.

    Either way, the metres are compared with distances on the globe.
    """
    xy = xy[np.isfinite(xy).all(axis=1)]
    if crs is None:
        if len(xy) and fit_degrees(xy).all():
            raise InputError(
                f"{layer_name} has no CRS, and its coordinates look like degrees.",
                "Assign its CRS: EPSG:4326 for GPS positions, or any metric CRS for a site grid.",
            )
        progress.notice(f"{layer_name} has no CRS; its coordinates are taken to be metres.")
        return Projection(None, "no CRS, taken as metres", unchanged, unchanged)
    if not len(xy):
        return Projection(crs, crs.name, unchanged, unchanged)

    to_degrees, site = crs.transforms(LONGITUDE_LATITUDE)[0], np.median(xy, axis=0)
    if crs.is_geographic:
        _check_degrees(xy, crs, layer_name)
        reason = "is in degrees"
    else:
        if fit_degrees(xy).all() and look_like_degrees(xy):
            progress.notice(
                f"The coordinates of {layer_name} look like degrees, but {crs.name} is a grid. If "
                "they are degrees, every distance is wrong: assign the CRS that they are in."
            )
        distortion = _distortion(crs, site, to_degrees)
        if not np.isfinite(distortion):
            progress.notice(
                f"{layer_name} cannot be placed on the globe in {crs.name}. It is taken as a "
                "site grid, and its distances are not checked."
            )
            return _kept(crs, site, progress)
        if distortion <= _MOST_DISTORTION:
            return _kept(crs, site, progress)
        reason = f"distorts distances here by {distortion:.0%}"

    degrees = to_degrees(xy)
    progress.check()
    if not np.isfinite(degrees).any():
        raise _not_in_metres(crs, layer_name, "its points cannot be placed on the globe")
    longitude, latitude = centre(degrees)
    local = f"+proj=aeqd +lat_0={latitude:.2f} +lon_0={longitude:.2f} +datum=WGS84 +units=m"
    to_metres, from_metres = crs.transforms(local)
    # This projection is true along every line from its centre, however wide the network.
    site = from_metres(np.zeros((1, 2)))
    _check_metres(crs, np.vstack([site, xy]), to_metres, layer_name)
    progress.check()
    progress.notice(
        f"{crs.name} {reason}, so distances are measured in metres on an azimuthal equidistant "
        f"projection centred on {layer_name}. Outputs keep the layer's CRS."
    )
    if crs.is_geographic:
        from_metres = _unbroken(from_metres, xy[0, 0])
    return Projection(crs, f"{crs.name}, measured in {local}", to_metres, from_metres, site[0])


def _check_metres(crs: LayerCrs, xy: Floats, to_metres: Transform, layer_name: str) -> None:
    """Refuse metres that disagree with great circles, from the first point to the others.

    Two more points are tried, along x and y, so that even one well or a small site is a test.
    """
    degrees_per_unit = _degrees_per_unit(crs)
    unit = np.radians(degrees_per_unit) * EARTH_RADIUS if crs.is_geographic else crs.metres_per_unit
    # Towards the equator, so as not to pass a pole.
    steps = np.eye(2) * np.where(xy[0] > 0, -1, 1) * _PROBE_METRES / unit
    xy = np.vstack([xy, xy[0] + steps])
    if crs.is_geographic:
        on_globe = metres_from_first(xy * degrees_per_unit)
    else:
        on_globe = metres_from_first(crs.transforms(LONGITUDE_LATITUDE)[0](xy))
    metres = to_metres(xy)
    on_map = np.linalg.norm(metres - metres[0], axis=1)
    # A layer's own point that cannot be transformed is left to the caller, who knows its row.
    excess = np.abs(on_map - on_globe) - _MOST_DISAGREEMENT * on_globe
    if not np.isfinite(excess[-2:]).all():
        raise _not_in_metres(crs, layer_name, "its points cannot be transformed")
    worst = np.nanargmax(excess)
    if excess[worst] > _MOST_DISAGREEMENT_METRES:
        raise _not_in_metres(
            crs,
            layer_name,
            f"{on_globe[worst]:,.0f} m on the globe come out as {on_map[worst]:,.2f} m",
        )


def _not_in_metres(crs: LayerCrs, layer_name: str, fault: str) -> InputError:
    return InputError(
        f"{layer_name} cannot be converted from {crs.name} to metres: {fault}.",
        "Check that its CRS is the right one. If it is, reproject the layer to a local CRS in "
        "metres, such as its UTM zone.",
    )


def _degrees_per_unit(crs: LayerCrs) -> float:
    """Some French systems count in grads."""
    radians = re.search(r'CS\[ellipsoidal.*?ANGLEUNIT\["[^"]*",([^,\]]+)', crs.wkt, re.DOTALL)
    return float(np.degrees(float(radians[1]))) if radians else 1.0


def _unbroken(to_degrees: Transform, longitude: float) -> Transform:
    """Stay within half a turn of `longitude`, so that the 180th meridian cuts no grid or line."""

    def transform(xy: Floats) -> Floats:
        degrees = to_degrees(xy)
        return degrees + np.round((longitude - degrees[:, :1]) / 360) * [360, 0]

    return transform


def unchanged(xy: Floats) -> Floats:
    """The transform of a layer that is in the working metres already."""
    return xy


def _kept(crs: LayerCrs, site: Floats, progress: Progress) -> Projection:
    factor = crs.metres_per_unit
    if factor == 1:
        return Projection(crs, crs.name, unchanged, unchanged, site)
    scale = f"{factor:.7g} m to the unit"
    progress.notice(f"{crs.name} is not in metres; coordinates are converted at {scale}.")
    description = f"{crs.name}, at {scale}"
    return Projection(crs, description, lambda xy: xy * factor, lambda xy: xy / factor, site)


def _check_degrees(xy: Floats, crs: LayerCrs, layer_name: str) -> None:
    wrong = xy[~fit_degrees(xy)]
    if len(wrong):
        raise InputError(
            f"{layer_name} is marked as {crs.name}, in degrees, but has a point at "
            f"({wrong[0, 0]:.10g}, {wrong[0, 1]:.10g}).",
            "Assign the CRS that the coordinates are really in, and check that x and y are not "
            "swapped.",
        )


def _step_lengths(transform: Transform, origin: Floats, step: float) -> Floats:
    """How long one unit along x and along y is at `origin`, after `transform`."""
    moved = transform(origin + np.array([[0, 0], [step, 0], [0, step]]))
    return np.linalg.norm(moved[1:] - moved[0], axis=1) / step


def _distortion(crs: LayerCrs, site: Floats, to_degrees: Transform) -> float:
    """The relative error of the CRS's lengths; not finite if it has no place on the globe."""
    radians = _step_lengths(lambda at: on_sphere(to_degrees(at)), site, 100.0)
    with np.errstate(all="ignore"):
        return float(np.abs(crs.metres_per_unit / (radians * EARTH_RADIUS) - 1).max())

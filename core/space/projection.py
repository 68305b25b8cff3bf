"""Choosing the metres to work in. The front doors supply the transformations."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..progress import Progress
from .grid import Grid, Raster, covering_grid

Transform = Callable[[Floats], Floats]

LONGITUDE_LATITUDE = "+proj=longlat +datum=WGS84 +no_defs"
_EARTH_RADIUS = 6_371_000.0
_MOST_DISTORTION = 0.02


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
    """Between the main layer's CRS and the metres that jobs work in."""

    crs: LayerCrs | None
    description: str
    to_metres: Transform
    from_metres: Transform

    def to_metres_from(self, crs: LayerCrs | None, name: str, progress: Progress) -> Transform:
        """Return the transform into the same metres for another layer, called `name`."""
        if crs is not None and self.crs is not None and crs.wkt != self.crs.wkt:
            to_main = crs.transforms(self.crs.wkt)[0]
            return lambda xy: self.to_metres(to_main(xy))
        if crs is None and self.crs is not None:
            progress.notice(f"{name} has no CRS; it is taken to be in {self.crs.name}.")
        elif crs is not None and self.crs is None:
            if crs.is_geographic or crs.metres_per_unit != 1:
                raise InputError(
                    f"{name} is in {crs.name}, and cannot be lined up with a layer without a CRS.",
                    "Assign a CRS to the main input layer.",
                )
            progress.notice(f"The main layer has no CRS; it is taken to line up with {name}.")
        return self.to_metres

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
    """Keep a projected CRS that measures true distances; otherwise centre one on the points."""
    xy = xy[np.isfinite(xy).all(axis=1)]
    if crs is None:
        if len(xy) and _fit_degrees(xy).all():
            raise InputError(
                f"{layer_name} has no CRS, and its coordinates look like degrees.",
                "Assign its CRS: EPSG:4326 for GPS positions, or any metric CRS for a site grid.",
            )
        progress.notice(f"{layer_name} has no CRS; its coordinates are taken to be metres.")
        return _scaled(None, "no CRS, taken as metres", 1.0)
    if not len(xy):
        return _scaled(crs, crs.name, 1.0)

    to_degrees = crs.transforms(LONGITUDE_LATITUDE)[0]
    if crs.is_geographic:
        _check_degrees(xy, crs, layer_name)
        reason = "is in degrees"
    elif (distortion := _distortion(crs, xy, to_degrees)) > _MOST_DISTORTION:
        reason = f"distorts distances here by {distortion:.0%}"
    elif crs.metres_per_unit == 1:
        return _scaled(crs, crs.name, 1.0)
    else:
        factor = f"{crs.metres_per_unit:.7g} m to the unit"
        progress.notice(f"{crs.name} is not in metres; coordinates are converted at {factor}.")
        return _scaled(crs, f"{crs.name}, at {factor}", crs.metres_per_unit)

    longitude, latitude = _centre(to_degrees(xy))
    local = f"+proj=aeqd +lat_0={latitude:.2f} +lon_0={longitude:.2f} +datum=WGS84 +units=m"
    progress.notice(
        f"{crs.name} {reason}, so distances are measured in metres on an azimuthal equidistant "
        f"projection centred on {layer_name}. Outputs keep the layer's CRS."
    )
    to_metres, from_metres = crs.transforms(local)
    if crs.is_geographic:
        from_metres = _unbroken(from_metres, xy[0, 0])
    return Projection(crs, f"{crs.name}, measured in {local}", to_metres, from_metres)


def _unbroken(to_degrees: Transform, longitude: float) -> Transform:
    """Stay within half a turn of `longitude`, so that the 180th meridian cuts no grid or line."""

    def transform(xy: Floats) -> Floats:
        degrees = to_degrees(xy)
        return degrees + np.round((longitude - degrees[:, :1]) / 360) * [360, 0]

    return transform


def unchanged(xy: Floats) -> Floats:
    """The transform of a layer that is in the working metres already."""
    return xy


def _scaled(crs: LayerCrs | None, description: str, factor: float) -> Projection:
    if factor == 1:
        return Projection(crs, description, unchanged, unchanged)
    return Projection(crs, description, lambda xy: xy * factor, lambda xy: xy / factor)


def _fit_degrees(xy: Floats) -> np.ndarray:
    return (xy[:, 0] >= -180) & (xy[:, 0] <= 360) & (np.abs(xy[:, 1]) <= 90)


def _check_degrees(xy: Floats, crs: LayerCrs, layer_name: str) -> None:
    wrong = xy[~_fit_degrees(xy)]
    if len(wrong):
        raise InputError(
            f"{layer_name} is marked as {crs.name}, in degrees, but has a point at "
            f"({wrong[0, 0]:.10g}, {wrong[0, 1]:.10g}).",
            "Assign the CRS that the coordinates are really in, and check that x and y are not "
            "swapped.",
        )


def _on_sphere(degrees: Floats) -> Floats:
    longitude, latitude = np.radians(degrees).T
    ring = np.cos(latitude)
    return np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])


def _centre(degrees: Floats) -> tuple[float, float]:
    # Averaging on the sphere also works across the 180th meridian.
    x, y, z = np.nanmean(_on_sphere(degrees), axis=0)
    return np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(z, np.hypot(x, y)))


def _step_lengths(transform: Transform, origin: Floats, step: float) -> Floats:
    """How long one unit along x and along y is at `origin`, after `transform`."""
    moved = transform(origin + np.array([[0, 0], [step, 0], [0, step]]))
    return np.linalg.norm(moved[1:] - moved[0], axis=1) / step


def _distortion(crs: LayerCrs, xy: Floats, to_degrees: Transform) -> float:
    radians = _step_lengths(lambda at: _on_sphere(to_degrees(at)), np.median(xy, axis=0), 100.0)
    with np.errstate(all="ignore"):
        error = np.abs(crs.metres_per_unit / (radians * _EARTH_RADIUS) - 1).max()
    # A site grid cannot be placed on the globe, and is taken at its word.
    return float(error) if np.isfinite(error) else 0.0

"""Synthetic well layers as GeoDataFrames, and an independent kriging to check results by."""

import numpy as np
from geopandas import GeoDataFrame, points_from_xy

from wellnet import frames

CRS = "EPSG:32631"
ORIGIN = np.array([450_000.0, 5_400_000.0])
VARIOGRAM = "nugget(0.1) + exponential(sill=1, range=400)"


def point_frame(xy, **columns):
    return GeoDataFrame(columns, geometry=points_from_xy(*(xy + ORIGIN).T), crs=CRS)


def coordinates(frame):
    return np.column_stack([frame.geometry.x, frame.geometry.y]) - ORIGIN


def covariance(a, b):
    return np.exp(-np.linalg.norm(a[:, None] - b, axis=2) / 400)


def synthetic_wells(size=30, seed=0):
    """Wells in a square kilometre, whose levels are drawn from `VARIOGRAM`."""
    rng = np.random.default_rng(seed)
    xy = rng.uniform(0, 1000, (size, 2))
    factor = np.linalg.cholesky(covariance(xy, xy) + 0.1 * np.eye(size))
    names = [f"W{number:02}" for number in range(size)]
    return point_frame(xy, name=names, level=20 + factor @ rng.normal(size=size))


def target_lattice():
    steps = np.linspace(50, 950, 6)
    return point_frame(np.array([(x, y) for x in steps for y in steps]))


_TARGETS_XY = coordinates(target_lattice())


def ordinary_kriging(xy, targets_xy):
    """Return the weights and variances under `VARIOGRAM`, straight from the textbook."""
    ones = np.ones((len(xy), 1))
    matrix = np.block([[covariance(xy, xy) + 0.1 * np.eye(len(xy)), ones], [ones.T, 0]])
    right = np.vstack([covariance(xy, targets_xy), np.ones(len(targets_xy))])
    solved = np.linalg.solve(matrix, right)
    return solved[:-1], 1.1 - np.sum(solved * right, axis=0)


def mean_variance(xy):
    return ordinary_kriging(xy, _TARGETS_XY)[1].mean()


def quick_options(**options):
    """Keyword arguments for a fast run on these sites, with the notices collected."""
    usual = {"variogram": VARIOGRAM, "targets": target_lattice(), "effort": "quick"}
    return {"id_field": "name", "progress": frames.Progress(), **usual, **options}


def reduce(wells, count, value="level", **options):
    return frames.reduce(wells, value, count, **quick_options(**options))
